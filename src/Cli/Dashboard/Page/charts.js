// The page's charts. The server sends levels and coordinates in hundredths.
import { Plot } from "./plot.js";

const TRACE_FRAMES = 300;
export const BER_SECONDS = 30;

const decibels = ([re, im]) => 10 * Math.log10(re * re + im * im + 1e-30);
const indexed = (values) => values.map((value, index) => [index, value]);
const byFrame = (hundredths) => indexed(hundredths.map((value) => value / 100));
export const indexAxis = (count, title) => ({ min: -0.5 - count / 40, max: count - 0.5 + count / 40, whole: true, title });
export const frameAxis = (trace) => ({ min: 0, max: TRACE_FRAMES, title: `Frames from ${trace.first_frame.toLocaleString("en")}` });
const around = (values, title) => ({ min: Math.min(...values) - 2, max: Math.max(...values) + 2, title });

export function drawSymbols(canvas, symbols, evmPercent = 0) {
  const reach = Math.min(6, Math.max(1.5, 1 + evmPercent / 50));
  const axis = (title) => ({ min: -reach, max: reach, title });
  const plot = new Plot(canvas, axis("I (RMS symbol = 1)"), axis("Q"), { square: true });
  if (!symbols) return;
  const points = (flat) => Array.from({ length: flat.length / 2 }, (_, n) => [flat[2 * n] / 100, flat[2 * n + 1] / 100]);
  plot.marks(points(symbols.right), "c0", 2);
  plot.marks(points(symbols.wrong), "bad", 3);

  const side = Math.sqrt(symbols.qam);
  const level = (index) => (2 * index - side + 1) * Math.sqrt(1.5 / (symbols.qam - 1));
  const ideal = Array.from({ length: symbols.qam }, (_, n) => [level(n % side), level(Math.floor(n / side))]);
  const arm = side > 8 ? 3 : 7;
  plot.marks(ideal, "ink", arm, 1);
  plot.marks(ideal, "ink", 1, arm);
}

export function timeAxis(history) {
  const now = Math.max(BER_SECONDS, history.at(-1)?.seconds ?? 0);
  return { min: now - BER_SECONDS, max: now, title: "Run time (s)" };
}

export function drawBer(canvas, history, title = "Errors per bit") {
  const log = (value) => (value > 0 ? Math.log10(value) : null);
  const shown = history.flatMap((point) => [log(point.ber || point.high), log(point.theory)]).filter((value) => value !== null);
  const min = Math.max(-10, Math.floor(Math.min(-3, ...shown) - 0.5));
  const plot = new Plot(
    canvas,
    timeAxis(history),
    { min, max: 0, whole: true, title, label: (power) => (power ? `1e${power}` : "1") },
  );
  plot.band(history.map((point) => [point.seconds, log(point.low) ?? min, log(point.high) ?? 0]), "c0");
  plot.line(history.map((point) => [point.seconds, log(point.ber)]), "c0", { width: 2 });
  plot.line(history.map((point) => [point.seconds, log(point.theory)]), "ink", { dash: [5, 4] });
}

export function drawFading(canvas, trace) {
  const plot = new Plot(canvas, frameAxis(trace), { min: -30, max: 10, title: "Gain (dB)" });
  trace.fading.forEach((gains, antenna) => plot.line(byFrame(gains), `c${antenna}`));
}

export function drawSnr(canvas, trace, setDb) {
  const plot = new Plot(canvas, frameAxis(trace), { min: setDb - 15, max: setDb + 12, title: "SNR (dB)" });
  plot.line(byFrame(trace.best_snr), "c2");
  plot.line(byFrame(trace.snr), "c0", { width: 2 });
}

export function drawPrecoder(canvas, trace, entries, label) {
  const plot = new Plot(canvas, frameAxis(trace), indexAxis(entries, label));
  plot.marks(indexed(trace.best_precoder), "c2", 2, 9);
  plot.marks(indexed(trace.precoder), "c0", 2, 3);
}

function drawResponse(canvas, blocks, gains, estimates) {
  const firstPair = (values) => values.filter((_, n) => n % (gains.length / blocks) === 0);
  const [truth, estimated] = [firstPair(gains), firstPair(estimates)];
  const band = indexAxis(blocks, "Resource block, between the first antennas");
  const plot = new Plot(canvas, band, around([0, ...truth, ...estimated], "Gain (dB)"));
  plot.line(indexed(truth), "c0", { width: 2 });
  plot.marks(indexed(estimated), "c1", 3);
}

export function drawChannel(canvas, frame) {
  const [gains, estimates] = [frame.h.map(decibels), (frame.h_estimate ?? []).map(decibels)];
  if (frame.resource_blocks > 1) return drawResponse(canvas, frame.resource_blocks, gains, estimates);
  const title = gains.length > frame.antennas ? "Transmit antenna, for each receive antenna" : "Antenna";
  const plot = new Plot(canvas, indexAxis(gains.length, title), around([0, ...gains, ...estimates], "Gain (dB)"));
  plot.marks(indexed(gains), "c0", 10);
  plot.marks(indexed(estimates), "c1", 22, 2);
}

export function drawFeedback(canvas, frame) {
  const snr = frame.snr_db_by_precoder;
  const title = frame.subband_precoders?.length > 1 ? "Codebook entry, in the first subband" : "Codebook entry";
  const plot = new Plot(canvas, indexAxis(snr.length, title), around(snr, "SNR after combining (dB)"));
  plot.marks(indexed(snr), "quiet", 4);
  plot.marks([[frame.best_precoder, snr[frame.best_precoder]]], "c2", 13);
  plot.marks([[frame.precoder, snr[frame.precoder]]], "c0", 9);
}
