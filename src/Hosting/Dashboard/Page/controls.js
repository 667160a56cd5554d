// The settings panel.
import { api, attempt, byId } from "./common.js";

const SLIDER_INTERVAL_MS = 120;
const panel = byId("controls");
const unsent = new Map();

/** Goes with every change, to say which of a broker's routes it is for. */
export const scope = {};
let sending = false;
let lastSentAt = 0;

/** A dragged slider sends only its latest value, a few times a second. */
async function send(input) {
  unsent.set(input.name, { ...scope, [input.name]: input.value });
  if (sending) return;
  sending = true;
  for (const [name, change] of unsent) {
    unsent.delete(name);
    await attempt(() => api("settings", change));
    lastSentAt = performance.now();
    await new Promise((resolve) => setTimeout(resolve, SLIDER_INTERVAL_MS));
  }
  sending = false;
}

panel.addEventListener("input", ({ target }) => {
  if (target.type === "range") {
    byId(target.name).value = target.value;
    send(target);
  } else if (target.type === "number" || target.type === "text") {
    target.dataset.editing = "";
  }
});

panel.addEventListener("change", ({ target }) => {
  if (target.type === "range" || !target.reportValidity()) return;
  delete target.dataset.editing;
  send(target);
});

panel.addEventListener("focusout", ({ target }) => delete target.dataset.editing);

/** `askedAt` is when the state was requested: one from before the latest change must not undo it on screen. */
export function showSettings(values, askedAt) {
  if (sending || askedAt < lastSentAt) return;
  for (const input of panel.elements) {
    const value = String(values[input.name] ?? "");
    if (input.value !== value && !("editing" in input.dataset)) input.value = value;
  }
}
