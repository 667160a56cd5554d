// Lists a run's table of readings.
import { byId, element, setText } from "./common.js";
import { duration } from "./units.js";

/** OpenTelemetry's spellings. Any other unit in braces only says what is counted. */
const UNITS = { By: " bytes", "{ppm}": " ppm", "%": "%", 1: "" };

export function spellReading(value, unit) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return value ?? "–";
  if (unit === "s") return duration(Number(value.toPrecision(2)));

  // A small share or Doppler must not read as none.
  const digits = Math.abs(value) < 1 && (unit === "%" || unit === "Hz") ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 1 };
  const number = value.toLocaleString("en", { ...digits, signDisplay: "negative" }).replace("-", "−");
  return number + (UNITS[unit] ?? (!unit || unit.startsWith("{") ? "" : ` ${unit}`));
}

/** `legend` has each reading's name, label, unit and help. */
export function showReadings(legend, values) {
  const list = byId("readings");
  const names = legend.map(({ name }) => name).join();
  if (list.dataset.names !== names) {
    list.dataset.names = names;
    const label = ({ label, help }) => Object.assign(element("dt", label.replace(/\b(snr|mcs)\b/, (word) => word.toUpperCase())), { title: help });
    list.replaceChildren(...legend.flatMap((reading) => [label(reading), Object.assign(element("dd"), { id: `reading-${reading.name}` })]));
  }
  for (const { name, unit } of legend) {
    const isShare = name.endsWith("_share") && values[name] !== null;
    setText(byId(`reading-${name}`), isShare ? spellReading(100 * values[name], "%") : spellReading(values[name], unit));
  }
}
