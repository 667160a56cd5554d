// The kinds of axis that several charts share.
import { spell, withMinus } from "./chart-options.js";
import { BIT_RATES, bitRate, unitFor } from "./units.js";

const TRACE_FRAMES = 300;

/** The level that stands for silence. */
export const FLOOR_DB = -300;

export const counting = (count) => Array.from({ length: count }, (_, n) => n);
export const fromHundredths = (values) => values.map((value) => value / 100);
export const inDecibels = (unit) => (level) => (level > FLOOR_DB ? `${withMinus(level.toFixed(1).replace(/^-(?=0\.0)/, ""))} ${unit}` : "silent");

/** A series of levels whose silence is drawn at the bottom, and does not stretch the axis. */
export const levels = (values) => ({ values, followed: values.map((level) => (level > FLOOR_DB ? level : null)) });

/** It shows at most `most` dB below the highest level. */
export const levelAxis = (name, unit, most) => ({
  title: `${name} (${unit})`,
  spell: inDecibels(unit),
  follow: { least: 6, most, empty: [-10, 10] },
});

/** Its series are in Mbit/s, and its ticks in whichever unit suits them. */
export const MEGABITS = {
  forRange([, max]) {
    const [size, title] = unitFor(max, BIT_RATES);
    return { title, spellTick: (value) => spell(value / size, 5) };
  },
  spell: bitRate,
  follow: { least: 0.001, floor: 0, including: [0], empty: [0, 1] },
};

/** For things that are numbered from 0, on either axis. */
export const indexAxis = (count, title, name = title) => ({
  values: counting(count),
  range: [-0.5 - count / 40, count - 0.5 + count / 40],
  whole: true,
  title,
  spell: (index) => `${name} ${index}`.trim(),
});

export const frameAxis = (trace, name = "Frame") => ({
  values: counting(trace.snr.length),
  range: [0, TRACE_FRAMES],
  whole: true,
  title: `${name}s from ${trace.first_frame.toLocaleString("en")}`,
  spell: (index) => `${name} ${(trace.first_frame + index).toLocaleString("en")}`,
});

/** The sparsest of these that gives three ticks. They are the leading digits within each power of ten. */
const TICK_DIGITS = [[1], [1, 2, 5], counting(9).map((n) => n + 1), counting(90).map((n) => 1 + n / 10)];

function logTicks(min, max) {
  const powers = counting(Math.ceil(max) - Math.floor(min) + 1).map((n) => Math.ceil(max) - n);
  const ticksOf = (digits) => powers.flatMap((power) => digits.map((digit) => power + Math.log10(digit))).filter((tick) => tick >= min && tick <= max);
  const choices = TICK_DIGITS.map(ticksOf);
  const ticks = (choices.find((choice) => choice.length >= 3) ?? choices.at(-1)).sort((a, b) => b - a);
  return ticks.filter((_, n) => n % Math.ceil(ticks.length / 7) === 0).reverse();
}

export const errorRate = (value) => value.toExponential(2).replace("e+0", "");

/** Its series are drawn as logarithms, and hovered as the rates themselves. */
export const errorRateAxis = (title) => ({
  title,
  ticks: logTicks,
  spellTick: (power) => withMinus((10 ** power).toExponential(1).replace(".0", "").replace("e+0", "")),
  spell: (value) => (value ? errorRate(value) : "0"),
  follow: { least: 0.4, most: 10, step: 1, ceiling: 0, empty: [-3, 0] },
});
