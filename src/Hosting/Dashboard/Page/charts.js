// The charts of a link. The server sends levels and coordinates in hundredths.
import { errorRateAxis, frameAxis, fromHundredths, indexAxis, levelAxis, levels } from "./axes.js";
import { drawChart } from "./chart.js";
import { spell } from "./chart-options.js";
import { drawOverTime, pastValues } from "./history.js";
import { SteadyRange } from "./steady-range.js";

/** The logarithm that stands for a rate of 0: below any axis. */
const NO_ERRORS = -50;

const decibels = ([re, im]) => 10 * Math.log10(re * re + im * im + 1e-30);
const liveReach = new SteadyRange();

function idealPoints(qam) {
  const side = Math.sqrt(qam);
  const level = (index) => (2 * index - side + 1) * Math.sqrt(1.5 / (qam - 1));
  return Array.from({ length: qam }, (_, n) => ({ i: level(n % side), q: level(Math.floor(n / side)), kind: "ideal" }));
}

/** Wide enough for all but a few strays, which a deep fade throws far out. */
function reachOf(points, steady) {
  const distances = Float32Array.from(points, ({ i, q }) => Math.max(Math.abs(i), Math.abs(q))).sort();
  const needed = Math.min(5.5, Math.max(1.4, distances[Math.floor(0.9 * distances.length)] ?? 0));
  return steady.fit([0, needed], { step: 0.5, floor: 0 })[1];
}

/** The axes go by recent frames too, unless this one `standsAlone`. */
export function drawSymbols(box, symbols, { standsAlone = false } = {}) {
  const pointsOf = (kind) => Array.from({ length: symbols[kind].length / 2 }, (_, n) => ({ i: symbols[kind][2 * n] / 100, q: symbols[kind][2 * n + 1] / 100, kind }));
  const points = symbols ? [...pointsOf("right"), ...pointsOf("wrong"), ...idealPoints(symbols.qam)].sort((a, b) => a.i - b.i) : [];
  const only = (wanted) => points.map(({ q, kind }) => (kind === wanted ? q : null));
  const reach = reachOf(points, standsAlone ? new SteadyRange() : liveReach);
  const [ideal, arm] = [only("ideal"), symbols?.qam > 64 ? 3 : 7];
  drawChart(box, {
    square: true,
    x: { values: points.map(({ i }) => i), range: [-reach, reach], title: "I (RMS symbol = 1)" },
    y: { range: [-reach, reach], title: "Q" },
    series: [
      { values: only("right"), color: "c0", mark: [2] },
      { values: only("wrong"), color: "bad", mark: [3] },
      { values: ideal, color: "ink", mark: [arm, 1] },
      { values: ideal, color: "ink", mark: [1, arm] },
    ],
    describe: (i, q) => [`I ${spell(Number(i.toFixed(2)))}, Q ${spell(Number(q.toFixed(2)))}`],
  });
}

/** `name` is the history's series, which has `_low` and `_high` beside it. `reference` is the dashed line's. */
export function drawErrorRate(box, title, name, reference) {
  drawOverTime(box, errorRateAxis(title), () => {
    const logs = (series, ofZero = null) => {
      const hovered = pastValues(series);
      return { hovered, values: hovered.map((rate) => (rate === null ? null : rate > 0 ? Math.log10(rate) : ofZero)) };
    };
    const [measured, high] = [logs(name), logs(`${name}_high`)];

    // The interval of an estimate's first moments is wide, so it sets the axis only while there is no error.
    const bounds = high.values.map((bound, n) => (measured.values[n] === null ? bound : null));
    return [
      { ...measured, label: "measured", color: "c0", width: 2 },
      { ...high, followed: bounds, label: "at most", color: "c0", width: 0, edge: "high" },
      { ...logs(`${name}_low`, NO_ERRORS), followed: [], label: "at least", color: "c0", width: 0, edge: "low" },
      { ...logs(reference.name), label: reference.label, color: "ink", dashed: true },
    ];
  });
}

export function drawFading(box, trace) {
  const series = trace.fading.map((gains, antenna) => ({ ...levels(fromHundredths(gains)), label: `antenna ${antenna}:`, color: `c${antenna}` }));
  drawChart(box, { x: frameAxis(trace), y: levelAxis("Gain", "dB", 35), series });
}

export function drawSnr(box, trace, hasPrecoder) {
  const used = { ...levels(fromHundredths(trace.snr)), label: hasPrecoder ? "precoder used" : "SNR", color: "c0", width: 2 };
  const best = { ...levels(fromHundredths(trace.best_snr)), label: "best precoder", color: "c2" };
  drawChart(box, { x: frameAxis(trace), y: levelAxis("SNR", "dB", 60), series: hasPrecoder ? [best, used] : [used] });
}

/** The frames of an earlier codebook are left out, since their numbers stand for other precoders. */
export function drawPrecoder(box, trace) {
  const { entries = 1, from = 0, tracks } = trace.codebook ?? {};
  const title = tracks ? "Report" : "Codebook entry";
  const series = [
    { values: trace.best_precoder.slice().fill(null, 0, from), label: "best", color: "c2", mark: [2, 9] },
    { values: trace.precoder.slice().fill(null, 0, from), label: "used", color: "c0", mark: [2, 3] },
  ];
  drawChart(box, { x: frameAxis(trace), y: indexAxis(entries, title, ""), series });
}

export function drawChannel(box, frame) {
  const blocks = frame.resource_blocks;
  const isShown = (_, n) => blocks === 1 || n % (frame.h.length / blocks) === 0;
  const gains = frame.h.filter(isShown).map(decibels);
  const estimates = frame.h_estimate?.filter(isShown).map(decibels) ?? gains.map(() => null);
  const x = blocks > 1
    ? indexAxis(blocks, "Resource block, between the first antennas", "Resource block")
    : indexAxis(gains.length, gains.length > frame.antennas ? "Transmit antenna, for each receive antenna" : "Antenna", "Antenna");
  const series = [
    { ...levels(gains), label: "true", color: "c0", ...(blocks > 1 ? { width: 2 } : { mark: [10] }) },
    { ...levels(estimates), label: "estimated", color: "c1", mark: blocks > 1 ? [3] : [22, 2] },
  ];
  drawChart(box, { x, y: levelAxis("Gain", "dB", 100), series });
}

export function drawFeedback(box, frame) {
  const snr = frame.snr_db_by_precoder;
  const only = (entry) => snr.map((level, n) => (n === entry ? level : null));
  const title = frame.subband_precoders?.length > 1 ? "Codebook entry, in the first subband" : "Codebook entry";
  const series = [
    { values: snr, label: "SNR", color: "quiet", mark: [4] },
    { values: only(frame.best_precoder), label: "best", color: "c2", mark: [13] },
    { values: only(frame.precoder), label: "used", color: "c0", mark: [9] },
  ];
  drawChart(box, { x: indexAxis(snr.length, title, "Entry"), y: levelAxis("SNR after combining", "dB", 100), series });
}
