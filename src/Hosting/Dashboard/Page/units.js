// Numbers with their units.
import { spell } from "./chart-options.js";

export const HERTZ = [[1e9, "GHz"], [1e6, "MHz"], [1e3, "kHz"], [1, "Hz"]];
export const SECONDS = [[1, "s"], [1e-3, "ms"], [1e-6, "µs"], [1e-9, "ns"]];
const SAMPLES = [[1e6, "Msamples/s"], [1e3, "ksamples/s"], [1, "samples/s"]];

/** The server gives rates of bits in Mbit/s. */
export const BIT_RATES = [[1, "Mbit/s"], [1e-3, "kbit/s"], [1e-6, "bit/s"]];

export const unitFor = (value, units) => units.find(([size]) => value >= size) ?? units.at(-1);
const spelled = (units, digits = 4) => (value) => {
  const [size, name] = unitFor(value, units);
  return `${spell(value / size, digits)} ${name}`;
};
export const [hertz, duration] = [spelled(HERTZ), spelled(SECONDS)];
export const [throughput, bitRate] = [spelled(SAMPLES, 3), spelled(BIT_RATES, 3)];

let settingUnits = {};

/** Takes the server's list of the live settings' units. */
export const learnUnits = (units) => (settingUnits = units);

/** A broker's history puts the route before the setting's name. */
export const unitOf = (setting) => settingUnits[setting.split(" ").pop()];
