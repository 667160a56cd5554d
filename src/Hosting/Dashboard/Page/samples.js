// The page of channel, broker, tx and rx. A card is shown if the state has the field that it `needs`.
import { levelAxis, MEGABITS } from "./axes.js";
import { drawSymbols } from "./charts.js";
import { api, byId, element, setText } from "./common.js";
import { scope, showSettings } from "./controls.js";
import { drawOverTime, hasSeries, pastValues } from "./history.js";
import { follow, showNotes, showStatus } from "./polling.js";
import { attempt } from "./problems.js";
import { showReadings } from "./readings.js";
import { chosenRoute, showRoutes } from "./routes.js";
import { dbfs, drawImpulse, drawPower, drawSpectrum, SIDES } from "./sample-charts.js";
import { secondBefore, showStages } from "./stages.js";
import { duration, hertz, throughput, unitOf } from "./units.js";

const POLL_MS = 200;
const PAYLOADS = [
  { name: "lost_mbps", label: "lost", color: "bad" },
  { name: "received_mbps", label: "received", color: "c0", width: 2 },
  { name: "sent_mbps", label: "sent", color: "c0", width: 2 },
];
const RECEPTION = { searching: "Searching", signal_lost: "Signal lost", losing_data: "Losing data" };

/** For a broker, it has the fields of the chosen route too. */
let state;

const chosen = (side) => Math.max(0, byId(side).selectedIndex);
const sides = () => SIDES.filter(({ label }) => state[`${label}s`]);
const powerSeries = (side) => `${"route" in state ? `route_${state.route}_` : ""}${side}_${chosen(side)}_power_db`;

/** The receiver gives one antenna's levels, and the others those of each side and antenna. */
const spectra = () =>
  "locked" in state
    ? [{ label: "input", color: "c0", bins: state.spectrum }]
    : sides().map((side) => ({ ...side, bins: state.spectrum?.[side.label][chosen(side.label)] }));

function textField([name, help]) {
  const label = Object.assign(element("label", `${name} `, element("small", unitOf(name) ?? "")), { htmlFor: `more-${name}` });
  const input = Object.assign(element("input"), { id: `more-${name}`, name, type: "text", autocomplete: "off" });
  return Object.assign(element("div", label, input), { className: "choice", title: help });
}

function layOutSettings({ next_settings: settings, help, sample_rate: sampleRate }) {
  byId("hertz-knob").hidden = !("doppler-hz" in settings);
  byId("cycles-knob").hidden = "doppler-hz" in settings || !("doppler" in settings);

  // The slider reaches a power of ten: 1000 Hz at radio rates, and 100 Hz at a sound card's.
  const reach = Math.max(Math.min(1000, sampleRate / 1000), settings["doppler-hz"] ?? 0, 0.1);
  const max = 10 ** Math.ceil(Math.log10(reach));
  Object.assign(byId("hertz-slider"), { max, step: max / 200 });

  const withoutKnob = Object.entries(help).filter(([name]) => !document.querySelector(`.knob [name="${name}"]`));
  byId("more").replaceChildren(...withoutKnob.map(textField));
}

/** Lays out what stays the same for a whole run, or for a broker's route. */
function layOut() {
  for (const part of document.querySelectorAll("[data-needs]")) part.hidden = !part.dataset.needs.split(" ").some((field) => field in state);
  document.body.classList.toggle("is-modem", !state.settings);
  for (const { label: side } of SIDES) {
    const antennas = state[`${side}s`] ?? 0;
    byId(side).replaceChildren(...Array.from({ length: antennas }, (_, antenna) => new Option(`antenna ${antenna}`)));
    byId(side).parentElement.hidden = antennas < 2;
  }
  if (state.settings) layOutSettings(state);
}

function draw() {
  if (!state || document.hidden) return;
  drawSpectrum(byId("spectrum"), spectra(), state.sample_rate);
  if (state.paths) drawImpulse(byId("impulse"), state.paths, state.paths.now?.[chosen("output")][chosen("input")]);
  if (state.outputs) drawPower(byId("power"), sides().map((side) => ({ ...side, name: powerSeries(side.label) })));
  for (const { label: side } of sides()) {
    const level = pastValues(powerSeries(side)).findLast((value) => value !== null);
    setText(byId(`${side}-power`), level === undefined ? side : `${side} ${dbfs(level)}`);
  }
  if ("locked" in state) {
    drawSymbols(byId("symbols"), state.symbols);
    drawOverTime(byId("snr-history"), levelAxis("SNR", "dB", 100), () => [{ values: pastValues("snr_db"), label: "SNR", color: "c0" }]);
  }
  if ("payload_bytes" in state) {
    drawOverTime(byId("payload"), MEGABITS, () => PAYLOADS.filter(({ name }) => hasSeries(name)).map((line) => ({ ...line, values: pastValues(line.name) })));
  }
}

function showTitles(before) {
  const rate = (state.samples - before.samples) / (state.seconds - before.seconds || Infinity);
  const times = rate / state.sample_rate;
  const share = state.sample_rate ? `, ${times < 100 ? times.toPrecision(3) : Math.round(times).toLocaleString("en")} times real time` : "";
  const bins = spectra()[0].bins?.length;
  const paths = state.paths?.mean.length;
  const titles = {
    link: state.title ?? state.channel,
    rate: throughput(rate) + share,
    resolution: !bins ? "waiting for samples" : `${bins} bins${state.sample_rate ? ` of ${hertz(state.sample_rate / bins)}` : ""}`,
    profile: paths > 1 ? `${paths} paths, RMS delay ${duration(state.paths.rms_delay_s)}` : "one path",
    "symbols-frame": state.symbols ? `frame ${state.symbols.frame.toLocaleString("en")}` : "",
  };
  for (const [id, text] of Object.entries(titles)) setText(byId(id), text);
}

function show(next, askedAt) {
  const isNew = !state || next.route !== state.route;
  state = next;
  if (isNew) layOut();
  if ("route" in state) Object.assign(scope, showRoutes(state));
  const before = secondBefore({ ...state, run: `${state.run} ${state.route}` });
  const stalled = state.samples === before.samples;
  showStatus(state, stalled ? "No samples flowing" : RECEPTION[state.reception]);
  showNotes(state.change_waits && stalled && !state.ended ? [...state.notes, "The change will act when more samples pass"] : state.notes);
  if (state.settings) showSettings(state.ended ? state.settings : state.next_settings, askedAt, isNew);
  showTitles(before);
  showReadings(state.readings, state);
  showStages(state, before);
  draw();
}

/** A broker's state lists its routes, and each one's charts and settings are asked for apart. */
async function withRoute(next) {
  if (!next.downlink) return next;

  // The tool exits once a page has seen the run's end, so the last charts stay.
  const isOver = next.ended && state !== undefined;
  const route = isOver ? state.route : chosenRoute();
  const details = isOver ? { readings: state.readings } : await api(`routes/${route}`);
  return { ...(isOver && state), ...next, ...details, ...[...next.downlink, ...next.uplink][route], route };
}

byId("antenna-choice").addEventListener("change", draw);
byId("stop").addEventListener("click", () => attempt("stop", () => api("stop", {})));
follow({ show, redraw: draw, period: () => POLL_MS, complete: withRoute });
