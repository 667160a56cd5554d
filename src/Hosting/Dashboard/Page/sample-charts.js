// The charts of a stream of samples. The server sends levels in hundredths of a decibel.
import { counting, fromHundredths, inDecibels, levelAxis, levels } from "./axes.js";
import { drawChart } from "./chart.js";
import { spell } from "./chart-options.js";
import { drawOverTime, pastValues } from "./history.js";
import { duration, HERTZ, SECONDS, unitFor } from "./units.js";

export const dbfs = inDecibels("dBFS");
export const SIDES = [{ label: "input", color: "c1" }, { label: "output", color: "c0", width: 2 }];

/** Each of the `curves` has a `label`, a `color`, and its `bins` unless there are none yet. */
export function drawSpectrum(box, curves, sampleRate) {
  const [size, unit] = sampleRate ? unitFor(sampleRate / 2, HERTZ) : [1, "share of the sample rate"];
  const width = (sampleRate ?? 1) / size;
  const count = curves[0].bins?.length ?? 0;
  const x = {
    values: counting(count).map((bin) => (bin / count - 0.5) * width),
    range: [-width / 2, width / 2],
    title: `Frequency (${unit})`,
    spell: (value) => `${spell(value, 4)} ${sampleRate ? unit : "of the sample rate"}`,
  };
  const series = curves.map(({ label, color, bins }) => ({ ...levels(fromHundredths(bins ?? [])), label, color, width: 1 }));
  drawChart(box, { x, y: levelAxis("Level", "dBFS", 100), series });
}

export function drawImpulse(box, paths, gains) {
  const longest = Math.max(...paths.delay_s) || 1e-6;
  const [size, unit] = unitFor(longest, SECONDS);
  const byDelay = counting(paths.delay_s.length).sort((a, b) => paths.delay_s[a] - paths.delay_s[b]);
  const inOrder = (hundredths) => byDelay.map((path) => (hundredths ? hundredths[path] / 100 : null));
  const x = {
    values: byDelay.map((path) => paths.delay_s[path] / size),
    range: [(-0.03 * longest) / size, (1.03 * longest) / size],
    title: `Delay (${unit})`,
    spell: (value) => duration(value * size),
  };

  // The axis goes by the mean powers, with room for the fading about them, so it is still while the paths fade.
  const mean = inOrder(paths.mean);
  const y = levelAxis("Gain", "dB", 80);
  y.follow.including = [Math.min(...mean) - 20, Math.max(...mean) + 10];
  const series = [
    { values: mean, label: "mean power", color: "quiet", mark: [13, 2] },
    { values: inOrder(gains), followed: [], label: "now", color: "c0", mark: [5], stem: true },
  ];
  drawChart(box, { x, y, series });
}

/** Each of the `lines` has the `name` of its series in the history. */
export function drawPower(box, lines) {
  const series = () => lines.map((line) => ({ ...levels(pastValues(line.name)), ...line }));
  drawOverTime(box, levelAxis("Power", "dBFS", 100), series, lines.map(({ name }) => name).join());
}
