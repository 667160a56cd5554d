// Asks for the run's state again and again, and shows in the header whether it still runs.
import { api, byId, setText } from "./common.js";
import { resetTimeZoom, updateHistory } from "./history.js";
import { clearProblem, showProblem } from "./problems.js";
import { learnUnits } from "./units.js";

export const SLOW_POLL_MS = 2000;
const SOON_MS = 100;

/** A tab in the background can sleep through the end, and a run that is killed tells nobody. */
const GONE_MS = 10000;

/** The tool waits at its end until each tab has heard of it. */
const TAB = Math.random().toString(36).slice(2);

const ENDINGS = {
  completed: "Run ended",
  stopped: "Run ended: stopped",
  input_ended: "Run ended: payload sent",
  channel_ended: "Run ended: trace over",
  failed: "Run ended: failed",
};

function setStatus(kind, text) {
  byId("state").dataset.state = kind;
  setText(byId("state"), text);
  const isOver = kind !== "running" && kind !== "paused";
  document.body.classList.toggle("is-over", isOver);
  for (const control of document.querySelectorAll("#controls, body > header button, #worst button")) control.disabled = isOver;
  if (isOver) clearProblem("frame");
}

/** `trouble` says why a run that has not ended is not simply running, if it is not. */
export function showStatus(state, trouble) {
  if (state.ended) setStatus(state.error ? "failed" : "ended", ENDINGS[state.state]);
  else setStatus(trouble ? "paused" : "running", trouble ?? "Running");
  if (state.error) showProblem("run", `The run failed: ${state.error}`);
}

export function showNotes(notes) {
  setText(byId("notes"), notes.join("; "));
  byId("notes").hidden = !notes.length;
}

/**
 * Gives `show` each state and the time that it was asked for. `period` gives the milliseconds until the next, and
 * `complete` may fetch more and add it to the state.
 */
export function follow({ show, redraw, period, complete }) {
  let ended = false;
  let run;
  let nextPoll;
  let answeredAt = performance.now();

  /** Another run on the same port may be of another command or version, so it gets its own page. */
  async function fetchState() {
    // The history comes first, because the tool exits once the pages have seen the run's end.
    await updateHistory();
    const state = await api(`state?tab=${TAB}`);
    if (state.run === (run ?? state.run)) return complete?.(state) ?? state;
    if (!state.ended) location.reload();
    return null;
  }

  // After the end it only looks, now and then, for a new run on the same port.
  async function poll() {
    nextPoll = undefined;
    const askedAt = performance.now();
    const state = await fetchState().catch(() => null);
    if (state) {
      ({ run, ended } = state);
      answeredAt = performance.now();
      learnUnits(state.units);
      show(state, askedAt);
    } else if (!ended) {
      setStatus("lost", askedAt - answeredAt < GONE_MS ? "Reconnecting" : "Run ended or out of reach");
    }
    nextPoll = setTimeout(poll, ended ? 2 * SLOW_POLL_MS : state && !document.hidden ? period() : SLOW_POLL_MS);
  }

  // The effect of a change should not wait for a slow poll.
  addEventListener("run-changed", () => {
    if (nextPoll === undefined) return;
    clearTimeout(nextPoll);
    nextPoll = setTimeout(poll, SOON_MS);
  });
  byId("span").value = sessionStorage.span ?? byId("span").value;
  byId("span").addEventListener("change", () => {
    sessionStorage.span = byId("span").value;
    redraw();
    resetTimeZoom();
  });
  document.addEventListener("visibilitychange", redraw);
  poll();
}
