// Polls the link's state and shows it.
import { drawAngles } from "./angles.js";
import { errorRate as rate } from "./axes.js";
import { drawBand, showBand } from "./band.js";
import { drawBlocks, showBlocks } from "./blocks.js";
import { drawErrorRate, drawFading, drawPrecoder, drawSnr, drawSymbols } from "./charts.js";
import { api, byId, element, setText } from "./common.js";
import { showSettings } from "./controls.js";
import { showWorst } from "./frames.js";
import { drawLayers, showLayers } from "./layers.js";
import { follow, SLOW_POLL_MS, showNotes, showStatus } from "./polling.js";
import { attempt } from "./problems.js";
import { secondBefore, showStages } from "./stages.js";
import { drawTraffic, showTraffic } from "./traffic.js";
import { throughput } from "./units.js";

const PACED_POLL_MS = 100;

/** A wide OFDM link needs the cores, and takes 0.3 s to fill the charts anew. */
const OFDM_POLL_MS = 350;

let state;

function showBer() {
  setText(byId("ber"), !state.bits ? "–" : state.bit_errors ? rate(state.ber) : "No errors");
  const interval = state.bit_errors ? `${rate(state.ber_low)} to ${rate(state.ber_high)}` : `below ${rate(state.ber_high)}`;
  setText(byId("ber-interval"), !state.bits ? "" : interval + (state.too_short ? ", too short to judge" : ""));
  setText(byId("ber-theory"), state.ber_theory === null ? "no theory for these settings" : `theory ${rate(state.ber_theory)}`);
  byId("ber-theory").className = state.ber_theory === null ? "unmarked" : "theory";
}

function showLoad() {
  const before = secondBefore(state);
  const perSecond = (state.samples - before.samples) / (state.seconds - before.seconds || Infinity);
  const late = state.late_frames ? `, ${state.late_frames.toLocaleString("en")} late` : "";
  setText(byId("rate"), `${throughput(perSecond)}, ${state.frames.toLocaleString("en")} frames${late}`);
  showStages(state, before);
}

function showControls(askedAt) {
  setText(byId("pause"), state.state === "paused" ? "Resume" : "Pause");
  const codebooks = byId("codebook");
  if (state.codebooks.join() !== Array.from(codebooks.options, (option) => option.value).join()) {
    codebooks.replaceChildren(...state.codebooks.map((name) => new Option(name.split(/[\\/]/).pop(), name)));
  }
  document.body.classList.toggle("has-carrier", "motion" in state);
  document.body.classList.toggle("has-own-doppler", "own_doppler" in state);
  showSettings({ ...state.config, ...state.motion, "doppler-hz": state.band?.doppler_hz }, askedAt);
}

/** It goes by the codebook that the charted frames had, which a change during a pause has yet to replace. */
function showHitRate({ precoder, best_precoder: best, codebook }) {
  if (!codebook) return;
  const hits = precoder.filter((entry, n) => n >= codebook.from && entry === best[n]).length;
  const result = codebook.tracks && state.beam_share
    ? `a tracked beam with ${Math.round(100 * state.beam_share)}% of the power`
    : `the best one in ${Math.round((100 * hits) / (precoder.length - codebook.from))}% of these frames`;
  setText(byId("hit-rate"), `${codebook.name}: ${result}`);
}

function showAntennas(count) {
  if (byId("antennas").children.length === count) return;
  byId("antennas").replaceChildren(...Array.from({ length: count }, (_, antenna) => {
    const key = element("span", antenna ? String(antenna) : "antenna 0");
    key.style.setProperty("--mark", `var(--c${antenna})`);
    return key;
  }));
}

function draw() {
  if (!state || document.hidden) return;
  drawSymbols(byId("symbols"), state.symbols);
  drawErrorRate(byId("ber-chart"), "Errors per bit", "ber", { name: "ber_theory", label: "theory" });
  drawBlocks(state);
  drawLayers(state);
  drawAngles(state);
  drawTraffic(state);
  drawBand(state);
  drawFading(byId("fading"), state.trace);
  drawSnr(byId("snr-chart"), state.trace, state.has_precoder);
  drawPrecoder(byId("precoder"), state.trace);
}

function show(next, askedAt) {
  state = next;
  const { trace } = state;
  showStatus(state, state.state === "paused" ? "Paused" : null);
  setText(byId("link"), state.link);
  showNotes(state.notes);
  const order = state.symbols?.qam === 4 ? "QPSK" : `${state.symbols?.qam}-QAM`;
  setText(byId("symbols-frame"), state.symbols ? `frame ${state.symbols.frame}${state.mcs_rows ? `, ${order}` : ""}` : "");
  showHitRate(trace);
  showAntennas(trace.fading.length);
  const meanOver = [state.band && "the band", state.receive_antennas > 1 && "the receive antennas"].filter(Boolean);
  setText(byId("fading-mean"), meanOver.length ? `mean over ${meanOver.join(" and ")}` : "");
  document.body.classList.toggle("is-plain", !state.has_precoder);
  showBlocks(state);
  showLayers(state);
  showTraffic(state);
  showBand(state);
  showControls(askedAt);
  showBer();
  showLoad();
  showWorst(state.worst, state.ended);
  draw();
}

byId("pause").addEventListener("click", () => attempt("pause", () => api("pause", { paused: state.state !== "paused" })));

// An unpaced link competes with the browser for the cores, and no eye can follow it anyway.
const period = () => (state.config.rate === "max" ? SLOW_POLL_MS : state.band ? OFDM_POLL_MS : PACED_POLL_MS);
follow({ show, redraw: draw, period });
