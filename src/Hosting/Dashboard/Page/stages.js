// The table of the stages' loads.
import { byId, element, setText } from "./common.js";

let recent = [];

/** Loads and rates are those of about the last second, so they are measured from this point. Give it every state. */
export function secondBefore({ run, seconds, samples, stages }) {
  recent = recent.filter((point) => point.run === run && point.seconds < seconds);
  const start = recent.findLastIndex((point) => point.seconds <= seconds - 0.9);
  recent = [...recent.slice(Math.max(0, start)), { run, seconds, samples, stages }];
  return start < 0 ? { seconds: 0, samples: 0, stages: [] } : recent[0];
}

export function showStages(state, before) {
  const seconds = state.seconds - before.seconds || Infinity;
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
