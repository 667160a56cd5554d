// The charts of a channel's page. The server sends levels in hundredths of a decibel.
import { Plot } from "./plot.js";

export const POWER_SECONDS = 30;

const HERTZ = [[1e9, "GHz"], [1e6, "MHz"], [1e3, "kHz"], [1, "Hz"]];
const SECONDS = [[1, "s"], [1e-3, "ms"], [1e-6, "µs"], [1e-9, "ns"]];
const SAMPLES = [[1e6, "Msamples/s"], [1e3, "ksamples/s"], [1, "samples/s"]];

/** The level that stands for silence. */
const FLOOR_DB = -300;

const unitFor = (value, units) => units.find(([size]) => value >= size) ?? units.at(-1);
const spelled = (units) => (value) => {
  const [size, name] = unitFor(value, units);
  return `${Number((value / size).toPrecision(4))} ${name}`;
};
export const [hertz, duration, throughput] = [HERTZ, SECONDS, SAMPLES].map(spelled);
export const dbfs = (level) => (level > FLOOR_DB ? `${level.toFixed(1).replace(/^-(?=0\.0)/, "").replace("-", "−")} dBFS` : "silent");

const lastAxes = new Map();

/** An axis around the levels, at most `span` dB high. It keeps its ends while they fit, so that it does not flicker. */
export function levelAxis(canvas, levels, span, title) {
  const heard = levels.filter((level) => level > FLOOR_DB);
  if (!heard.length) return { min: -100, max: 0, title };
  const high = Math.max(...heard);
  const low = Math.max(high - span, Math.min(high - 10, ...heard));
  let { min, max } = lastAxes.get(canvas) ?? {};
  if (!(max >= high && max <= high + 25)) max = 10 * Math.ceil((high + 3) / 10);
  if (!(min <= low && min >= low - 25)) min = 10 * Math.floor((low - 3) / 10);
  lastAxes.set(canvas, { min, max });
  return { min, max, title };
}

export function drawSpectrum(canvas, input, output, sampleRate) {
  const [size, unit] = sampleRate ? unitFor(sampleRate / 2, HERTZ) : [1, "share of the sample rate"];
  const width = (sampleRate ?? 1) / size;
  const points = (levels) => levels.map((level, bin) => [(bin / levels.length - 0.5) * width, level / 100]);
  const [before, after] = [points(input), points(output)];
  const plot = new Plot(
    canvas,
    { min: -width / 2, max: width / 2, title: `Frequency (${unit})` },
    levelAxis(canvas, [...before, ...after].map(([, level]) => level), 100, "Level (dBFS)"),
  );
  plot.line(before, "c1", { width: 1 });
  plot.line(after, "c0", { width: 1 });
}

export function drawImpulse(canvas, paths, gains) {
  const longest = Math.max(...paths.delay_s) || 1e-6;
  const [size, unit] = unitFor(longest, SECONDS);
  const points = (levels) => levels.map((level, path) => [paths.delay_s[path] / size, level / 100]);
  const strongest = Math.max(...paths.mean) / 100;
  const min = Math.max(strongest - 70, Math.min(strongest - 35, Math.min(...paths.mean) / 100 - 15));
  const plot = new Plot(
    canvas,
    { min: (-0.03 * longest) / size, max: (1.03 * longest) / size, title: `Delay (${unit})` },
    { min, max: strongest + 12, title: "Gain (dB)" },
  );
  plot.marks(points(paths.mean), "quiet", 13, 2);
  plot.stems(points(gains), min, "c0");
  plot.marks(points(gains), "c0", 5);
}

/** Points have `seconds`, `input` and `output`. */
export function drawPower(canvas, points, seconds) {
  const now = Math.max(POWER_SECONDS, seconds);
  const plot = new Plot(
    canvas,
    { min: now - POWER_SECONDS, max: now, title: "Run time (s)" },
    levelAxis(canvas, points.flatMap((point) => [point.input, point.output]), 100, "Power (dBFS)"),
  );
  plot.line(points.map((point) => [point.seconds, point.input]), "c1");
  plot.line(points.map((point) => [point.seconds, point.output]), "c0", { width: 2 });
}
