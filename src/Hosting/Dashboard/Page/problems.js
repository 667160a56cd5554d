// The errors at the foot of the window. Each stays until it is dismissed, or until the same thing is done with success.
import { byId, element } from "./common.js";

const problems = new Map();

function show() {
  byId("problems").hidden = !problems.size;
  byId("problem").replaceChildren(...Array.from(problems.values(), (text) => element("p", text)));
}

/** Takes the place of the last problem with this `topic`. */
export function showProblem(topic, text) {
  if (problems.get(topic) === text) return;
  problems.set(topic, text);
  show();
}

export function clearProblem(topic) {
  if (problems.delete(topic)) show();
}

/** Runs something that the user asked for, and shows why if it fails. */
export async function attempt(topic, action) {
  try {
    await action();
    clearProblem(topic);
  } catch (error) {
    showProblem(topic, error.message);
  }
}

byId("dismiss").addEventListener("click", () => {
  problems.clear();
  show();
});
