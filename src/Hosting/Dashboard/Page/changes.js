// The changes of settings on the charts over time: a mark for each, and a label for each stretch between them.
import { spell } from "./chart-options.js";
import { color, FONT } from "./theme.js";
import { unitOf } from "./units.js";

/** Changes of the same settings that follow each other within this time are one move, as of a slider. */
const MOVE_SECONDS = 1.5;
const LABEL_ROWS = 3;

/** The pointer picks a mark from this many pixels away. */
const NEAR = 8;

function summary(settings) {
  const short = (name, value) =>
    typeof value === "number" ? [spell(value), unitOf(name)] : [name === "codebook" ? value.split(/[\\/]/).pop() : (value ?? "off")];
  return Object.entries(settings).map(([name, value]) => [name.replace(/-hz$/, ""), ...short(name, value)].join(" ").trim()).join(", ");
}

/**
 * Each stretch has a `label`, and the seconds `from` and `to` which the move that began it took. The first has no move,
 * and is labelled with what the next one changed.
 */
export function stretchesOf(changes) {
  const moves = [];
  for (const { seconds, settings, before } of changes) {
    const [last, names] = [moves.at(-1), Object.keys(settings).join()];
    if (last?.names === names && seconds - last.to <= MOVE_SECONDS) Object.assign(last, { to: seconds, settings });
    else moves.push({ names, from: seconds, to: seconds, settings, before });
  }
  const first = moves.slice(0, 1).map(({ before }) => ({ from: -Infinity, to: -Infinity, settings: before }));
  return [...first, ...moves].map(({ from, to, settings }) => ({ from, to, label: summary(settings) }));
}

/** A label starts at its mark, in the first row with room. The latest are placed first. */
function paintLabels(shown, { left, top, width }, pen) {
  const pixel = uPlot.pxRatio;
  const [gap, rowHeight] = [4 * pixel, 14 * pixel];
  const freeUntil = Array(LABEL_ROWS).fill(left + width);
  Object.assign(pen, { font: `${11 * pixel}px ${FONT}`, textAlign: "left", textBaseline: "top" });
  for (const { label, end } of shown.toReversed()) {
    // Near the right edge, it points at its mark from the other side.
    const fits = end + pen.measureText(label).width + 2 * gap <= left + width;
    const text = fits ? label : `${label} →`;
    const length = pen.measureText(text).width;
    const x = fits ? end + gap : Math.max(left, end - gap - length);
    const row = freeUntil.findIndex((until) => x + length + gap <= until);
    if (row < 0) continue;
    freeUntil[row] = x - gap;
    pen.fillStyle = `${color("card")}d9`;
    pen.fillRect(x - pixel, top + row * rowHeight + pixel, length + 2 * pixel, rowHeight - pixel);
    pen.fillStyle = color("c3");
    pen.fillText(text, x, top + row * rowHeight + 2 * pixel);
  }
}

/** A line where each stretch begins, with a band before it if the move took some time. */
export function paintStretches(stretches, plot, pen) {
  const { left, top, width, height } = plot.bbox;
  const { min, max } = plot.scales.x;
  const place = (seconds) => Math.min(left + width, Math.round(plot.valToPos(Math.max(min, seconds), "x", true)));
  const shown = stretches
    .filter(({ from }, n) => from <= max && (stretches[n + 1]?.from ?? Infinity) > min)
    .map((stretch) => ({ ...stretch, start: place(stretch.from), end: place(stretch.to) }));
  for (const { start, end } of shown.filter(({ to }) => to >= min)) {
    pen.fillStyle = `${color("c3")}26`;
    pen.fillRect(start, top, end - start, height);
    pen.fillStyle = color("c3");
    pen.fillRect(end, top, uPlot.pxRatio, height);
  }
  paintLabels(shown, plot.bbox, pen);
}

/** The changes near the pointer, or else the one that began the stretch under it. */
export function describeStretches(stretches, seconds, plot) {
  const reach = plot.posToVal(NEAR, "x") - plot.posToVal(0, "x");
  const near = stretches.filter(({ from, to }) => seconds >= from - reach && seconds <= to + reach);
  const told = near.length ? near.slice(-4) : stretches.filter(({ from }) => from <= seconds).slice(-1);
  return told.map(({ to, label }) => `${to < 0 ? "Before the first change" : `Changed at ${to.toFixed(1)} s`}: ${label}`);
}
