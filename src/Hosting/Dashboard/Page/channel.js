// Polls a channel's state and shows it.
import { dbfs, drawImpulse, drawPower, drawSpectrum, duration, hertz, throughput } from "./channel-charts.js";
import { api, attempt, byId, element, setText } from "./common.js";
import { showSettings } from "./controls.js";
import { pastValues } from "./history.js";
import { follow, showNotes, showStatus } from "./polling.js";
import { secondBefore, showStages } from "./stages.js";

const POLL_MS = 200;

let state;

const count = (value) => value.toLocaleString("en");
const chosen = (side) => byId(side).selectedIndex;

function offerAntennas(side, antennas) {
  byId(side).replaceChildren(...Array.from({ length: antennas }, (_, antenna) => new Option(`antenna ${antenna}`)));
  byId(side).parentElement.hidden = antennas < 2;
}

function textField([name, help]) {
  const label = Object.assign(element("label", name), { htmlFor: `more-${name}` });
  const input = Object.assign(element("input"), { id: `more-${name}`, name, type: "text", required: true });
  return Object.assign(element("div", label, input), { className: "choice", title: help });
}

/** Lays out what stays the same for a whole run. */
function begin() {
  offerAntennas("input", state.inputs);
  offerAntennas("output", state.outputs);
  byId("hertz-knob").hidden = !("doppler-hz" in state.settings);
  byId("cycles-knob").hidden = "doppler-hz" in state.settings || !("doppler" in state.settings);

  // The slider reaches a power of ten: 1000 Hz at radio rates, and 100 Hz at a sound card's.
  const reach = Math.max(Math.min(1000, state.sample_rate / 1000), state.settings["doppler-hz"] ?? 0, 0.1);
  const max = 10 ** Math.ceil(Math.log10(reach));
  Object.assign(byId("hertz-slider"), { max, step: max / 200 });

  const withoutKnob = Object.entries(state.help).filter(([name]) => !document.querySelector(`.knob [name="${name}"]`));
  byId("more").replaceChildren(...withoutKnob.map(textField));
}

function showFlow(before) {
  const rate = (state.samples - before.samples) / (state.seconds - before.seconds || Infinity);
  const times = rate / state.sample_rate;
  const share = state.sample_rate ? `, ${times < 100 ? times.toPrecision(3) : count(Math.round(times))} times real time` : "";
  setText(byId("rate"), throughput(rate) + share);
  setText(byId("counts"), `${count(state.input_samples)} and ${count(state.samples)}`);
  const time = state.sample_rate && state.latency_samples ? `, ${duration(state.latency_samples / state.sample_rate)}` : "";
  setText(byId("latency"), `${state.latency_samples} samples${time}`);
  setText(byId("transit"), state.transit_s === null ? "–" : duration(Number(state.transit_s.toPrecision(2))));
  const lost = `${state.uncounted_losses ? "at least " : ""}${count(state.lost_samples)} lost`;
  setText(byId("losses"), `${lost}, ${count(state.zeroed_samples)} zeroed, ${count(state.late_samples)} late`);
}

function draw() {
  if (!state || document.hidden) return;
  const [input, output] = [chosen("input"), chosen("output")];
  const { spectrum, paths, sample_rate: sampleRate } = state;
  const curves = [{ label: "input", color: "c1", bins: spectrum?.input[input] }, { label: "output", color: "c0", bins: spectrum?.output[output] }];
  drawSpectrum(byId("spectrum"), curves, sampleRate);
  drawImpulse(byId("impulse"), paths, paths.now?.[output][input]);
  drawPower(byId("power"), input, output);
  for (const side of ["input", "output"]) {
    const level = pastValues(`${side}_${chosen(side)}_power_db`).findLast((value) => value !== null);
    setText(byId(`${side}-power`), level === undefined ? side : `${side} ${dbfs(level)}`);
  }
}

function show(next, askedAt) {
  const isNewRun = next.run !== state?.run;
  state = next;
  if (isNewRun) begin();
  const { samples, spectrum } = state;
  const before = secondBefore(state);
  const stalled = samples === before.samples;
  showStatus(state, stalled ? "No samples flowing" : null);
  setText(byId("link"), state.channel);
  showNotes(state.change_waits && stalled ? [...state.notes, "The change will act when more samples pass"] : state.notes);
  const bins = spectrum?.input[0].length;
  setText(byId("resolution"), !bins ? "waiting for samples" : `${bins} bins${state.sample_rate ? ` of ${hertz(state.sample_rate / bins)}` : ""}`);
  const paths = state.paths.mean.length;
  setText(byId("profile"), paths > 1 ? `${paths} paths, RMS delay ${duration(state.paths.rms_delay_s)}` : "one path");
  if (!state.change_waits) showSettings(state.settings, askedAt);
  showFlow(before);
  showStages(state, before);
  draw();
}

byId("antenna-choice").addEventListener("change", draw);
byId("stop").addEventListener("click", () => attempt(() => api("stop", {})));
follow({ show, redraw: draw, period: () => POLL_MS });
