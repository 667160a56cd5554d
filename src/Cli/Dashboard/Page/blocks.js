// The cards and controls that only a coded link has.
import { drawBer, frameAxis, indexAxis, timeAxis } from "./charts.js";
import { byId, setText } from "./common.js";
import { Plot } from "./plot.js";

const isCoded = (state) => "mcs_rows" in state;
const target = (state) => (state.config.mcs === "auto" ? state.config["target-bler"] : null);
/** With packets, the decoded blocks are what the link could carry: idle ones count too. */
const blockMbps = (state) => ("capacity_mbps" in state ? state.capacity_mbps : (state.goodput_mbps ?? null));
const share = (value) => (value > 0 && value < 0.001 ? value.toExponential(2) : String(Number(value.toPrecision(3))));

/** The next run on the same port may be of the other kind. */
function arrange(coded) {
  if (document.body.classList.contains("is-coded") === coded) return;
  document.body.classList.toggle("is-coded", coded);
  if (coded) byId("block-cards").after(byId("block-cards").content.cloneNode(true));
  else document.querySelectorAll(".card.coded").forEach((card) => card.remove());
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
  show("goodput", () => blockMbps(state)?.toFixed(2) ?? "–", "–");
  show("goodput-detail", () => `Mbit/s, ${state.spectral_efficiency.toFixed(2)} bits per symbol`);
  show("given-up", () => `${state.given_up_blocks.toLocaleString("en")} given up, a residual BLER of ${share(state.residual_bler)}`);
  setText(byId("bler-target"), `target ${target(state)}`);
  byId("bler-target").hidden = target(state) === null;
}

export function showBlocks(state) {
  arrange(isCoded(state));
  if (!isCoded(state)) return;
  offerMcs(state.mcs_rows);
  showFigures(state);
}

/** What the charts keep of a state. */
export function blockHistory(state) {
  const { seconds, bler: ber, bler_low: low = 0, bler_high: high = 1 } = state;
  return { seconds, ber, low, high, theory: target(state), goodput: blockMbps(state) };
}

function drawMcs(canvas, trace, rows) {
  const plot = new Plot(canvas, frameAxis(trace), indexAxis(rows, "MCS"));
  const frames = (ok) => trace.mcs.map((mcs, n) => [n, mcs]).filter(([n]) => trace.block_ok[n] === ok);
  plot.marks(frames(true), "c0", 2, 3);
  plot.marks(frames(false), "bad", 2, 9);
}

function drawGoodput(canvas, history) {
  const max = 1.2 * Math.max(0.01, ...history.map((point) => point.goodput));
  const plot = new Plot(canvas, timeAxis(history), { min: 0, max, title: "Mbit/s" });
  plot.line(history.map((point) => [point.seconds, point.goodput]), "c0", { width: 2 });
}

export function drawBlocks(state, history) {
  if (!isCoded(state)) return;
  drawBer(byId("bler-chart"), history, "Errors per block");
  drawMcs(byId("mcs-chart"), state.trace, state.mcs_rows);
  drawGoodput(byId("goodput-chart"), history);
}
