// Asks for the run's state again and again, and shows in the header whether it still runs.
import { forgetCharts } from "./chart.js";
import { api, byId, setText } from "./common.js";
import { resetTimeZoom, updateHistory } from "./history.js";

export const SLOW_POLL_MS = 2000;
const SOON_MS = 100;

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
  for (const control of document.querySelectorAll("#controls, body > header button")) control.disabled = kind !== "running" && kind !== "paused";
}

/** `idle` says why a run that has not ended stands still, if it does. */
export function showStatus(state, idle) {
  if (state.ended) setStatus("ended", ENDINGS[state.state]);
  else setStatus(idle ? "paused" : "running", idle ?? "Running");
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

  // After the end it only looks, now and then, for a new run on the same port.
  async function poll() {
    nextPoll = undefined;
    const askedAt = performance.now();

    // The history comes first, because the tool exits once a page has seen the run's end.
    const state = await updateHistory().then(() => api("state")).then(complete).catch(() => null);
    if (state) {
      if (state.run !== run) forgetCharts(document.querySelector("main"));
      ({ run, ended } = state);
      show(state, askedAt);
    } else if (!ended) {
      setStatus("lost", "Reconnecting");
    }
    nextPoll = setTimeout(poll, ended ? 2 * SLOW_POLL_MS : state && !document.hidden ? period() : SLOW_POLL_MS);
  }

  // The effect of a change should not wait for a slow poll.
  addEventListener("run-changed", () => {
    if (nextPoll === undefined) return;
    clearTimeout(nextPoll);
    nextPoll = setTimeout(poll, SOON_MS);
  });
  byId("span").addEventListener("change", () => {
    redraw();
    resetTimeZoom();
  });
  document.addEventListener("visibilitychange", redraw);
  poll();
}
