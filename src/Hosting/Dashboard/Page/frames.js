// The table of the worst frames, and the dialog that explains one.
import { forgetCharts } from "./chart.js";
import { drawChannel, drawFeedback, drawSymbols } from "./charts.js";
import { api, attempt, byId, element } from "./common.js";

const table = byId("worst");
const dialog = byId("frame");
let listed = "";

async function open(number) {
  const opened = await api(`frames/${number}`);
  byId("frame-title").textContent = `Frame ${opened.frame}`;
  byId("facts").replaceChildren(...opened.facts.flatMap(([label, value]) => [element("dt", label), element("dd", value)]));
  byId("estimated").hidden = !opened.h_estimate;
  dialog.showModal();
  forgetCharts(dialog);
  drawSymbols(byId("frame-symbols"), opened.symbols, { standsAlone: true });
  drawChannel(byId("frame-channel"), opened);
  drawFeedback(byId("frame-feedback"), opened);
}

function row(frame) {
  const button = element("button", String(frame.frame));
  button.setAttribute("aria-label", `Open frame ${frame.frame}`);
  const block = "mcs" in frame ? [String(frame.mcs), String(frame.transmission), frame.given_up ? "yes" : "no"] : [];
  const cells = [button, ...block, String(frame.bit_errors), frame.snr_db.toFixed(1), frame.selection_loss_db.toFixed(1)];
  const tr = element("tr", ...cells.map((cell) => element("td", cell)));
  tr.lastChild.className = "precoded";
  tr.addEventListener("click", () => attempt(() => open(frame.frame)));
  return tr;
}

export function showWorst(frames) {
  // The rows hold still while someone is about to pick one. On a touch screen, hovering would never end.
  const pointedAt = matchMedia("(hover: hover)").matches && table.matches(":hover");
  const numbers = frames.map((frame) => frame.frame).join();
  if (numbers === listed || pointedAt || dialog.open || table.querySelector(":focus-visible")) return;
  listed = numbers;
  table.replaceChildren(...frames.map(row));
  byId("no-errors").hidden = frames.length > 0;
}

byId("close").addEventListener("click", () => dialog.close());
