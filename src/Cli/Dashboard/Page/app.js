// Polls the link's state and shows it.
import { BER_SECONDS, drawBer, drawFading, drawPrecoder, drawSnr, drawSymbols } from "./charts.js";
import { api, byId, element, setText } from "./common.js";
import { enableControls, showControls } from "./controls.js";
import { drawFrame, showWorst } from "./frames.js";

const PACED_POLL_MS = 100;

// An unpaced link competes with the browser for the cores, and no eye can follow it anyway.
const SLOW_POLL_MS = 2000;

const ENDINGS = {
  completed: "Run ended",
  stopped: "Run ended: stopped",
  input_ended: "Run ended: payload sent",
  channel_ended: "Run ended: trace over",
  failed: "Run ended: failed",
};

let state;
let history = [];
let nextPoll;

const rate = (value) => value.toExponential(2).replace("e+0", "");

function showStatus(kind, text) {
  byId("state").dataset.state = kind;
  setText(byId("state"), text);
  enableControls(kind === "running" || kind === "paused");
}

function showBer() {
  setText(byId("ber"), !state.bits ? "–" : state.bit_errors ? rate(state.ber) : "No errors");
  const interval = state.bit_errors ? `${rate(state.ber_low)} to ${rate(state.ber_high)}` : `below ${rate(state.ber_high)}`;
  setText(byId("ber-interval"), !state.bits ? "" : interval + (state.too_short ? ", too short to judge" : ""));
  setText(byId("ber-theory"), state.ber_theory === null ? "no theory for these settings" : `theory ${rate(state.ber_theory)}`);
}

/** Loads and the rate are those of about the last second. */
function showStages() {
  const before = history.findLast((point) => point.seconds <= state.seconds - 0.9) ?? { seconds: 0, samples: 0, stages: [] };
  const seconds = state.seconds - before.seconds || Infinity;
  const msps = (state.samples - before.samples) / seconds / 1e6;
  setText(byId("rate"), `${msps.toPrecision(3)} Msamples/s, ${state.frames.toLocaleString("en")} frames`);

  const body = byId("stages");
  if (body.rows.length !== state.stages.length) {
    const bar = () => Object.assign(element("div"), { className: "bar" });
    body.replaceChildren(...state.stages.map(() => element("tr", element("td"), element("td", bar()), element("td"), element("td"))));
  }
  const percents = state.stages.map((stage, index) => Math.min(100, (100 * (stage.busy_s - (before.stages[index]?.busy_s ?? 0))) / seconds));
  state.stages.forEach((stage, index) => {
    const [name, bar, load, queue] = body.rows[index].cells;
    setText(name, stage.name);
    bar.firstChild.style.setProperty("--load", `${Math.round((100 * percents[index]) / Math.max(1e-9, ...percents))}%`);
    setText(load, percents[index].toFixed(2));
    setText(queue, String(stage.queue));
  });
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
  if (!state) return;
  drawSymbols(byId("symbols"), state.symbols);
  drawBer(byId("ber-chart"), history);
  drawFading(byId("fading"), state.trace);
  drawSnr(byId("snr-chart"), state.trace, state.sample_snr_db);
  drawPrecoder(byId("precoder"), state.trace, state.entries);
}

function show(next, askedAt) {
  history = next.run === state?.run ? history.filter((point) => point.seconds > next.seconds - BER_SECONDS - 1) : [];
  state = next;
  const { seconds, samples, stages, ber, ber_low: low, ber_high: high, ber_theory: theory, trace } = state;
  if (seconds !== history.at(-1)?.seconds) history.push({ seconds, samples, stages, ber, low, high, theory });

  const paused = state.state === "paused";
  showStatus(state.ended ? "ended" : paused ? "paused" : "running", ENDINGS[state.state] ?? (paused ? "Paused" : "Running"));
  setText(byId("link"), state.link);
  setText(byId("notes"), state.notes.join(". "));
  byId("notes").hidden = !state.notes.length;
  setText(byId("symbols-frame"), state.symbols ? `frame ${state.symbols.frame}` : "");
  const hits = trace.precoder.filter((entry, n) => entry === trace.best_precoder[n]).length;
  setText(byId("hit-rate"), trace.precoder.length ? `the best one in ${Math.round((100 * hits) / trace.precoder.length)}% of these frames` : "");
  showAntennas(trace.fading.length);
  showControls(state, askedAt);
  showBer();
  showStages();
  showWorst(state.worst);
  if (!document.hidden) draw();
}

/** After the end it only looks, now and then, for a new run on the same port. */
async function poll() {
  nextPoll = undefined;
  const askedAt = performance.now();
  const next = await api("state").catch(() => null);
  if (next) show(next, askedAt);
  else if (!state?.ended) showStatus("lost", "Reconnecting");
  const lively = next && !document.hidden && next.config.rate !== "max";
  nextPoll = setTimeout(poll, state?.ended ? 2 * SLOW_POLL_MS : lively ? PACED_POLL_MS : SLOW_POLL_MS);
}

/** The effect of a change should not wait for a slow poll. */
function pollSoon() {
  if (nextPoll === undefined) return;
  clearTimeout(nextPoll);
  nextPoll = setTimeout(poll, PACED_POLL_MS);
}

function redraw() {
  draw();
  drawFrame();
}

addEventListener("link-changed", pollSoon);
addEventListener("resize", redraw);
document.addEventListener("visibilitychange", redraw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
poll();
