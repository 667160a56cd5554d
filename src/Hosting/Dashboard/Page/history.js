// The page's copy of the server's history, and the charts over time that show it.
import { drawChart, resetSharedZoom } from "./chart.js";
import { spell } from "./chart-options.js";
import { api, byId } from "./common.js";
import { color, FONT } from "./theme.js";

/** The server adds a point this often, so asking sooner would bring nothing. */
const POINT_MS = 250;
const LEAST_SECONDS = 30;

/** The pointer picks a change from this many pixels away. */
const NEAR = 8;

const empty = () => ({ next: 0, seconds: [], series: {}, changes: [] });
let history = empty();
let fetchedAt = -Infinity;
const timeZoom = {};

/** What each chart last showed. Polls come faster than points. */
const drawn = new WeakMap();

function append(reply) {
  const latest = (held, added) => held.concat(added).slice(-reply.most_points);
  const seconds = latest(history.seconds, reply.seconds);
  const series = Object.entries(reply.series).map(([name, values]) => [name, latest(history.series[name] ?? [], values)]);
  const changes = history.changes.concat(reply.changes).filter((change) => change.seconds >= seconds[0]);
  history = { run: reply.run, next: reply.next, seconds, series: Object.fromEntries(series), changes };
}

/** Fetches only the points that the page lacks. */
export async function updateHistory() {
  if (performance.now() - fetchedAt < POINT_MS) return;
  fetchedAt = performance.now();
  let reply = await api(`history/${history.next}`);
  if (history.run && reply.run !== history.run) {
    history = empty();
    reply = await api("history/0");
  }
  append(reply);
}

export const resetTimeZoom = () => resetSharedZoom(timeZoom);
export const hasSeries = (name) => name in history.series;
export const pastValues = (name) => history.series[name] ?? history.seconds.map(() => null);

function summary({ settings }) {
  const short = (name, value) => (typeof value === "number" ? spell(value) : name === "codebook" ? value.split(/[\\/]/).pop() : value);
  return Object.entries(settings).map(([name, value]) => `${name} ${short(name, value)}`).join(", ");
}

/** A line for each change. Its name goes over the stretch that it began, if there is room. */
function paintChanges(plot, pen) {
  const { left, top, width, height } = plot.bbox;
  const [pixel, gap] = [uPlot.pxRatio, 4 * uPlot.pxRatio];
  const marks = history.changes
    .map((change) => ({ change, x: Math.round(plot.valToPos(change.seconds, "x", true)) }))
    .filter(({ x }) => x >= left && x <= left + width);
  Object.assign(pen, { font: `${11 * pixel}px ${FONT}`, textAlign: "left", textBaseline: "top", fillStyle: color("c3") });
  marks.forEach(({ change, x }, n) => {
    pen.fillRect(x, top, pixel, height);
    const [text, next] = [summary(change), marks[n + 1]];
    if (x + pen.measureText(text).width + 2 * gap <= (next?.x ?? left + width)) {
      pen.fillText(text, x + gap, top + 2 * pixel);
    } else if (!next) {
      // The latest has no room at first, so it points at its line from a row of its own.
      pen.textAlign = "right";
      pen.fillText(`${text} →`, x - gap, top + 15 * pixel);
    }
  });
}

function describeChanges(seconds, _, plot) {
  const isNear = (change) => Math.abs(plot.valToPos(change.seconds, "x") - plot.valToPos(seconds, "x")) <= NEAR;
  return history.changes.filter(isNear).slice(-4).map((change) => `Changed at ${change.seconds.toFixed(1)} s: ${summary(change)}`);
}

function timeAxis() {
  const { seconds } = history;
  const end = Math.max(LEAST_SECONDS, seconds.at(-1) ?? 0);
  const oldest = history.next > seconds.length ? seconds[0] : 0;
  const start = Math.max(oldest, end - Number(byId("span").value));
  return { values: seconds, range: [start, end], title: "Run time (s)", spell: (value) => `${value.toFixed(1)} s` };
}

/** `makeSeries` is called only if there is something new to draw. A change of `variant` counts as new. */
export function drawOverTime(box, y, makeSeries, variant = "") {
  const stamp = [history.run, history.next, byId("span").value, variant].join();

  // A box is empty once its chart has been forgotten.
  if (drawn.get(box) === stamp && box.firstChild) return;
  drawn.set(box, stamp);
  drawChart(box, { x: timeAxis(), y, series: makeSeries(), sharesX: timeZoom, paint: paintChanges, describe: describeChanges });
}
