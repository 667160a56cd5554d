// The cards and controls that only a coded link has.
import { frameAxis, indexAxis, MEGABITS } from "./axes.js";
import { drawChart } from "./chart.js";
import { drawErrorRate } from "./charts.js";
import { byId, setText } from "./common.js";
import { drawOverTime, pastValues } from "./history.js";
import { bitRate } from "./units.js";

const isCoded = (state) => "mcs_rows" in state;
const target = (state) => (state.config.mcs === "auto" ? state.config["target-bler"] : null);
/** With packets, the decoded blocks are what the link could carry: idle ones count too. */
const blockMbps = (state) => ("capacity_mbps" in state ? state.capacity_mbps : (state.goodput_mbps ?? null));
const share = (value) => (!value ? "0" : value < 0.001 ? value.toExponential(2) : value.toPrecision(3));

function addCards() {
  if (document.body.classList.contains("is-coded")) return;
  document.body.classList.add("is-coded");
  byId("block-cards").after(byId("block-cards").content.cloneNode(true));
}

function offerMcs(rows) {
  if (byId("mcs").options.length === rows + 1) return;
  const numbers = Array.from({ length: rows }, (_, row) => new Option(String(row)));
  byId("mcs").replaceChildren(new Option("Auto", "auto"), ...numbers);
}

function showFigures(state) {
  const show = (id, text, otherwise = "") => setText(byId(id), state.blocks ? text() : otherwise);
  const interval = () => (state.block_errors ? `${share(state.bler_low)} to ` : "below ") + share(state.bler_high);
  show("bler", () => (state.block_errors ? share(state.bler) : "No errors"), "–");
  show("bler-interval", () => interval() + (state.bler_too_short ? ", too short to judge" : ""));
  show("mean-mcs", () => state.mean_mcs.toFixed(1), "–");
  show("mcs-detail", () => `on average, with ${state.mean_iterations.toFixed(1)} iterations`);
  const [goodput, unit] = blockMbps(state) === null ? ["–", "Mbit/s"] : bitRate(blockMbps(state)).split(" ");
  show("goodput", () => goodput, "–");
  show("goodput-detail", () => `${unit}, ${state.spectral_efficiency.toFixed(2)} bits per symbol`);
  show("given-up", () => `${state.given_up_blocks.toLocaleString("en")} given up, a residual BLER of ${share(state.residual_bler)}`);
  setText(byId("bler-target"), `target ${target(state)}`);
  byId("bler-target").hidden = target(state) === null;
}

export function showBlocks(state) {
  if (!isCoded(state)) return;
  addCards();
  offerMcs(state.mcs_rows);
  showFigures(state);
}

function drawMcs(box, trace, rows) {
  const frames = (ok) => trace.mcs.map((mcs, n) => (trace.block_ok[n] === ok ? mcs : null));
  const series = [
    { values: frames(true), label: "decoded", color: "c0", mark: [2, 3] },
    { values: frames(false), label: "failed", color: "bad", mark: [2, 9] },
  ];
  const { range: [floor, ceiling], title, whole, spell } = indexAxis(rows, "MCS");
  drawChart(box, { x: frameAxis(trace), y: { title, whole, spell, follow: { least: 8, floor, ceiling, empty: [floor, ceiling] } }, series });
}

export function drawBlocks(state) {
  if (!isCoded(state)) return;
  drawErrorRate(byId("bler-chart"), "Errors per block", "bler", { name: "target_bler", label: "target" });
  drawMcs(byId("mcs-chart"), state.trace, state.mcs_rows);
  const label = "capacity_mbps" in state ? "capacity" : "goodput";
  drawOverTime(byId("goodput-chart"), MEGABITS, () => [{ values: pastValues("decoded_mbps"), label, color: "c0", width: 2 }]);
}
