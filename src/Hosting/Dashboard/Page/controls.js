// The settings panel. Its boxes hold text for the tool to read, since a browser's number box turns 12,5 into 125.
import { api, byId } from "./common.js";
import { attempt } from "./problems.js";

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
    await attempt(name, () => api("settings", change));
    lastSentAt = performance.now();
    await new Promise((resolve) => setTimeout(resolve, SLIDER_INTERVAL_MS));
  }
  sending = false;
}

panel.addEventListener("input", ({ target }) => {
  if (target.type === "range") {
    byId(target.name).value = target.value;
    send(target);
  } else if (target.type === "text") {
    target.dataset.editing = "";
  }
});

panel.addEventListener("change", ({ target }) => {
  if (target.type === "range") return;
  delete target.dataset.editing;
  send(target);
});

// The arrow keys move a number by its slider's step. A slider that starts at 0 is for one that cannot be negative.
panel.addEventListener("keydown", (event) => {
  const box = event.target;
  const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (!direction || !box.matches("fieldset > div > [type=text]") || !Number.isFinite(Number(box.value))) return;
  event.preventDefault();
  const slider = box.parentElement.querySelector("[type=range]");
  const stepped = Number(box.value) + direction * Number(slider?.step || 1);
  box.value = Number(Math.max(slider?.min === "0" ? 0 : -Infinity, stepped).toPrecision(12));
  delete box.dataset.editing;
  send(box);
});

panel.addEventListener("focusout", ({ target }) => delete target.dataset.editing);

/**
 * `askedAt` is when the state was requested: one from before the latest change must not undo it on screen. Controls
 * that `areNew`, as for another route, have nothing to keep.
 */
export function showSettings(values, askedAt, areNew = false) {
  if (!areNew && (sending || askedAt < lastSentAt)) return;
  for (const input of panel.elements) {
    const value = String(values[input.name] ?? "");
    if (input.value !== value && !("editing" in input.dataset)) input.value = value;
  }
}
