// The ends of an axis that follows its data without jittering.

/** An axis makes room at once, but gives it up only after it has gone unused for this long. */
const HOLD_MS = 6000;

/** It also keeps its ends while the data needs this share of it. */
const SHARE_NEEDED = 0.65;

/** The least and the greatest of some lists, without their nulls. Null if there is no number. */
export function extent(lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (const value of values) {
      if (value === null) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : null;
}

function roundedOut(low, high, { least = 0, step, floor = -Infinity, ceiling = Infinity }) {
  const margin = Math.max((least - (high - low)) / 2, 0.04 * (high - low)) || 1;
  const rough = (high - low + 2 * margin) / 12;
  step ??= [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  return [Math.max(floor, step * Math.floor((low - margin) / step)), Math.min(ceiling, step * Math.ceil((high + margin) / step))];
}

export class SteadyRange {
  #recent = [];
  #ends;

  /**
   * The ends for data from `low` to `high`. The rules may give the `least` span, the `most` that is shown below the
   * highest value, a `step` to round to, and a `floor` and a `ceiling`.
   */
  fit([low, high], rules, now = performance.now()) {
    low = Math.max(low, high - (rules.most ?? Infinity));
    this.#recent = [...this.#recent.filter(({ at }) => at > now - HOLD_MS), { at: now, needs: [low, high] }];
    const wanted = roundedOut(...extent(this.#recent.map(({ needs }) => needs)), rules);
    const [min, max] = this.#ends ?? wanted;
    if (low < min || high > max) this.#ends = [Math.min(min, wanted[0]), Math.max(max, wanted[1])];
    else if (!this.#ends || wanted[1] - wanted[0] < SHARE_NEEDED * (max - min)) this.#ends = wanted;
    return this.#ends;
  }
}
