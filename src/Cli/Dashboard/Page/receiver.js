// Polls a modem receiver's state and shows it.
import { dbfs, drawSpectrum, levelAxis } from "./channel-charts.js";
import { BER_SECONDS, drawSymbols, timeAxis } from "./charts.js";
import { api, attempt, byId, setText } from "./common.js";
import { Plot } from "./plot.js";
import { follow, showNotes, showStatus } from "./polling.js";
import { secondBefore, showStages } from "./stages.js";

const POLL_MS = 200;

let state;
let history = [];

const count = (value) => value.toLocaleString("en");
const signed = (value, digits) => value.toLocaleString("en", { signDisplay: "exceptZero", maximumFractionDigits: digits }).replace("-", "−");

function describeHeader({ frame, mcs, payload_bytes: bytes, antennas, codebook, precoder }) {
  const precoding = antennas > 1 ? `${antennas} antennas, ${codebook} entry ${precoder}` : "one antenna";
  return `frame ${count(frame)}, ${bytes ? `MCS ${mcs}` : "idle"}, ${precoding}`;
}

function showFacts() {
  const last = state.last_frame;
  const facts = {
    received: `${count(state.payload_bytes)} bytes`,
    lost: state.last_gap ? `${count(state.lost_bytes)} bytes; last, ${state.last_gap}` : "nothing",
    frames: `${count(state.frames)} found, ${count(state.missed_frames)} missed`,
    blocks: `${count(state.blocks)}, of which ${count(state.block_errors)} failed at first`,
    header: last && describeHeader(last),
    level: last && dbfs(last.level_db),
    carrier: last && `${signed(last.carrier_offset_hz, 0)} Hz`,
    clock: last && `${signed(last.clock_offset_ppm, 1)} ppm`,
    loop: state.closed_loop ? "closed" : "open",
  };
  for (const [id, text] of Object.entries(facts)) setText(byId(id), text ?? "–");
  setText(byId("symbols-frame"), state.symbols ? `frame ${count(state.symbols.frame)}` : "");
}

function draw() {
  if (!state || document.hidden) return;
  drawSymbols(byId("symbols"), state.symbols, state.last_frame?.evm_percent);
  drawSpectrum(byId("spectrum"), [], state.spectrum ?? [], state.sample_rate);
  const series = (name) => history.map((point) => [point.seconds, point[name]]);
  const snrs = history.map((point) => point.snr).filter((snr) => snr !== null);
  new Plot(byId("snr"), timeAxis(history), levelAxis(byId("snr"), snrs.length ? snrs : [10], 100, "SNR (dB)")).line(series("snr"), "c0");
  const most = Math.max(0.1, ...history.flatMap((point) => [point.received, point.lost]));
  const plot = new Plot(byId("payload"), timeAxis(history), { min: 0, max: 1.1 * most, title: "Mbit/s" });
  plot.line(series("lost"), "bad");
  plot.line(series("received"), "c0", { width: 2 });
}

function show(next) {
  if (next.run !== state?.run) history = [];
  state = next;
  const before = secondBefore(history, state);
  const { seconds, samples, stages, frames, payload_bytes: bytes, lost_bytes: lostBytes } = state;
  const rate = (now, then) => (samples > before.samples ? (8e-6 * (now - (then ?? 0)) * state.sample_rate) / (samples - before.samples) : null);
  const isHeard = frames > (history.at(-1)?.frames ?? 0);
  const point = { snr: isHeard ? state.last_frame.snr_db : null, received: rate(bytes, before.bytes), lost: rate(lostBytes, before.lostBytes) };
  history = [...history.filter((old) => old.seconds > seconds - BER_SECONDS - 1), { seconds, samples, stages, frames, bytes, lostBytes, ...point }];

  showStatus(state, samples === before.samples ? "No samples flowing" : state.locked ? null : "Searching");
  setText(byId("link"), `Receiver, ${state.waveform}`);
  showNotes(state.notes);
  showFacts();
  showStages(state, before);
  draw();
}

byId("stop").addEventListener("click", () => attempt(() => api("stop", {})));
follow({ show, redraw: draw, period: () => POLL_MS });
