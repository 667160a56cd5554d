// Polls a modem receiver's state and shows it.
import { levelAxis, MEGABITS } from "./axes.js";
import { dbfs, drawSpectrum } from "./channel-charts.js";
import { drawSymbols } from "./charts.js";
import { api, attempt, byId, setText } from "./common.js";
import { drawOverTime, pastValues } from "./history.js";
import { follow, showNotes, showStatus } from "./polling.js";
import { secondBefore, showStages } from "./stages.js";

const POLL_MS = 200;

let state;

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
    lost: state.last_gap ? `${count(state.lost_bytes)} bytes; most recently ${state.last_gap}` : "nothing",
    samples: `${count(state.samples)}, with ${state.uncounted_losses ? "at least " : ""}${count(state.lost_samples)} lost and ${count(state.zeroed_samples)} zeroed`,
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
  drawSymbols(byId("symbols"), state.symbols);
  drawSpectrum(byId("spectrum"), [{ label: "level", color: "c0", bins: state.spectrum }], state.sample_rate);
  drawOverTime(byId("snr"), levelAxis("SNR", "dB", 100), () => [{ values: pastValues("snr_db"), label: "SNR", color: "c0" }]);
  drawOverTime(byId("payload"), MEGABITS, () => [
    { values: pastValues("lost_mbps"), label: "lost", color: "bad" },
    { values: pastValues("received_mbps"), label: "received", color: "c0", width: 2 },
  ]);
}

function show(next) {
  state = next;
  const before = secondBefore(state);
  showStatus(state, state.samples === before.samples ? "No samples flowing" : state.locked ? null : "Searching");
  setText(byId("link"), `Receiver, ${state.waveform}`);
  showNotes(state.notes);
  showFacts();
  showStages(state, before);
  draw();
}

byId("stop").addEventListener("click", () => attempt(() => api("stop", {})));
follow({ show, redraw: draw, period: () => POLL_MS });
