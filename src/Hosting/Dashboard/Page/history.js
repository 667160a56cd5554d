// The page's copy of the server's history, and the charts over time that show it.
import { describeStretches, paintStretches, stretchesOf } from "./changes.js";
import { drawChart, resetSharedZoom } from "./chart.js";
import { api, byId } from "./common.js";

/** The server adds a point this often, so asking sooner would bring nothing. */
const POINT_MS = 250;
const LEAST_SECONDS = 30;

let history = { next: 0, seconds: [], series: {}, changes: [] };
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
  const reply = await api(`history/${history.next}`);
  if (reply.run === (history.run ?? reply.run)) append(reply);
}

export const resetTimeZoom = () => resetSharedZoom(timeZoom);
export const hasSeries = (name) => name in history.series;
export const pastValues = (name) => history.series[name] ?? history.seconds.map(() => null);

function timeAxis() {
  const { seconds } = history;
  const end = Math.max(LEAST_SECONDS, seconds.at(-1) ?? 0);
  const oldest = history.next > seconds.length ? seconds[0] : 0;
  const start = Math.max(oldest, end - Number(byId("span").value));
  return { values: seconds, range: [start, end], title: "Run time (s)", spell: (value) => `${value.toFixed(1)} s` };
}

/** `makeSeries` is called only if there is something new to draw. A change of `variant` counts as new. */
export function drawOverTime(box, y, makeSeries, variant = "") {
  const stamp = [history.next, byId("span").value, variant].join();
  if (drawn.get(box) === stamp) return;
  drawn.set(box, stamp);
  const stretches = stretchesOf(history.changes);
  drawChart(box, {
    x: timeAxis(),
    y,
    series: makeSeries(),
    sharesX: timeZoom,
    caption: stretches.slice(-10).map(({ label }) => label).join(", then "),
    paint: (plot, pen) => paintStretches(stretches, plot, pen),
    describe: (seconds, _, plot) => describeStretches(stretches, seconds, plot),
  });
}
