// The card and the control that only a link with layers has.
import { frameAxis } from "./axes.js";
import { drawChart } from "./chart.js";
import { drawSymbols } from "./charts.js";
import { byId, element, setText } from "./common.js";

const hasLayers = (state) => "most_layers" in state;
const count = (length) => Array.from({ length }, (_, n) => n + 1);

function addCard({ most_layers: most, mcs_rows: isCoded }) {
  if (document.body.classList.contains("has-layers")) return;
  document.body.classList.add("has-layers");
  byId("layer-card").after(byId("layer-card").content.cloneNode(true));
  byId("layer-panels").append(...count(most).map((layer) => {
    const chart = Object.assign(element("div"), { id: `layer-${layer}`, className: "chart", role: "figure", ariaLabel: `The equalised symbols of layer ${layer}` });
    return element("figure", Object.assign(element("figcaption"), { className: "key" }), chart);
  }));
  byId("layers").replaceChildren(...(isCoded ? [new Option("Auto", "auto")] : []), ...count(most).map((layers) => new Option(String(layers))));
}

export function showLayers(state) {
  if (!hasLayers(state)) return;
  addCard(state);
  const { layers } = state.trace;
  setText(byId("mean-layers"), layers.length ? `${(layers.reduce((sum, each) => sum + each) / layers.length).toFixed(2)} on average over these frames` : "");
  for (const layer of count(state.most_layers)) {
    setText(byId(`layer-${layer}`).previousSibling, `Layer ${layer}${state.symbols?.layers[layer - 1] ? "" : ", not in use"}`);
  }
}

export function drawLayers(state) {
  if (!hasLayers(state)) return;
  const y = { title: "Layers", whole: true, range: [0.5, state.most_layers + 0.5] };
  drawChart(byId("rank"), { x: frameAxis(state.trace), y, series: [{ values: state.trace.layers, label: "rank", color: "c0", mark: [2, 3] }] });
  for (const layer of count(state.most_layers)) {
    const own = state.symbols && (state.symbols.layers[layer - 1] ?? { ...state.symbols, right: [], wrong: [] });
    drawSymbols(byId(`layer-${layer}`), own, { standsAlone: true });
  }
}
