// The table of the worst frames, and the dialog that explains one.
import { forgetCharts } from "./chart.js";
import { withMinus } from "./chart-options.js";
import { drawChannel, drawFeedback, drawSymbols } from "./charts.js";
import { api, byId, element, setText } from "./common.js";
import { attempt } from "./problems.js";

const table = byId("worst");
const dialog = byId("frame");

/** The rows hold still while someone is about to pick one, by mouse or by keyboard. */
let isHeld = false;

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

function hold(held) {
  isHeld = held;
  byId("held").hidden = !held;
}

const decibels = (level) => withMinus((Number(level.toFixed(1)) + 0).toFixed(1));

function cellsOf(frame) {
  const block = "mcs" in frame ? [frame.mcs, frame.transmission, frame.given_up ? "yes" : "no"] : [];
  return [...block, frame.bit_errors, decibels(frame.snr_db), decibels(frame.selection_loss_db)].map(String);
}

function addRow(frame) {
  const button = element("button");
  const row = element("tr", element("td", button), ...cellsOf(frame).map(() => element("td")));
  row.lastChild.className = "precoded";
  row.addEventListener("click", () => button.disabled || attempt("frame", () => open(button.textContent)));
  return table.appendChild(row);
}

/** Rows are filled in place, so that the keyboard's focus stays where it is. */
export function showWorst(frames, ended) {
  if (isHeld || dialog.open) return;
  while (table.rows.length > frames.length) table.deleteRow(-1);
  frames.forEach((frame, index) => {
    const [{ firstChild: button }, ...cells] = (table.rows[index] ?? addRow(frame)).cells;
    setText(button, String(frame.frame));
    Object.assign(button, { ariaLabel: `Open frame ${frame.frame}`, disabled: ended });
    cellsOf(frame).forEach((text, column) => setText(cells[column], text));
  });
  byId("no-errors").hidden = frames.length > 0;
}

table.addEventListener("pointermove", ({ pointerType }) => hold(pointerType === "mouse"));
table.addEventListener("pointerleave", () => hold(false));
table.addEventListener("focusin", ({ target }) => hold(isHeld || target.matches(":focus-visible")));
table.addEventListener("focusout", ({ relatedTarget }) => hold(isHeld && table.contains(relatedTarget)));

// Closing gives the focus back to the table, which is no sign that another frame is wanted.
dialog.addEventListener("close", () => hold(false));
byId("close").addEventListener("click", () => dialog.close());
