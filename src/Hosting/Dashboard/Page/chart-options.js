// Turns the description of a chart into uPlot's series and axes.
import { color, FONT } from "./theme.js";

const [TITLE_SIZE, X_TICKS_SIZE, Y_TICKS_SIZE] = [16, 20, 42];
export const PADDING = [8, 14, 0, 0];

/** What the axes and the padding take from a chart's size. */
export const FRAME = { width: TITLE_SIZE + Y_TICKS_SIZE + PADDING[1], height: TITLE_SIZE + X_TICKS_SIZE + PADDING[0] };

const STEPS = Array.from({ length: 16 }, (_, n) => [1, 2, 5].map((factor) => Number(`${factor}e${n - 7}`))).flat();
const WHOLE_STEPS = STEPS.filter((step) => step >= 1);

export const withMinus = (text) => text.replace("-", "−");
export const spell = (value, digits = 7) => withMinus(String(Number(value.toPrecision(digits))));

/** Draws within the axes, and leaves the pen as uPlot last set it. */
export function clipped({ ctx: pen, bbox }, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  pen.clip();
  draw(pen);
  pen.restore();
}

/** Rectangles, since thousands of uPlot's round points are slow without a graphics card. */
function marks({ color: name, mark: [width, height = width], stem }) {
  return (plot, index, first, last) => {
    const [wide, high] = [width * uPlot.pxRatio, height * uPlot.pxRatio];
    clipped(plot, (pen) => {
      pen.fillStyle = color(name);
      for (let n = first; n <= last; n++) {
        if (plot.data[index][n] == null) continue;
        const [x, y] = [plot.valToPos(plot.data[0][n], "x", true), plot.valToPos(plot.data[index][n], "y", true)];
        pen.fillRect(x - wide / 2, y - high / 2, wide, high);
        if (stem) pen.fillRect(x - wide / 6, y, wide / 3, Math.max(0, plot.bbox.top + plot.bbox.height - y));
      }
    });
    return null;
  };
}

/** A value with none on either side makes no line, so it is drawn as a dot. */
function lonePoints(plot, index) {
  const values = plot.data[index];
  const lone = [];
  values.forEach((value, n) => value != null && values[n - 1] == null && values[n + 1] == null && lone.push(n));
  return lone.length ? lone : null;
}

export function seriesOptions(series) {
  const { color: name, width = 1.5, dashed, mark } = series;
  const common = { stroke: () => color(name), points: { show: false } };
  if (mark) return { ...common, paths: marks(series) };
  const dots = { show: false, filter: lonePoints, size: 4, width: 0, fill: common.stroke };
  return { ...common, ...(width > 0 && { points: dots }), width, pxAlign: 0, dash: dashed ? [5, 4].map((length) => length * uPlot.pxRatio) : [] };
}

/** Shades from the series that is the `high` edge down to the `low` one. */
export function bandOptions(series) {
  const [high, low] = ["high", "low"].map((edge) => series.findIndex((each) => each.edge === edge));
  return high < 0 ? [] : [{ series: [high + 1, low + 1], fill: () => `${color(series[high].color)}33` }];
}

/** `current` gives the axis as it is now described, since its title may change with every drawing. */
export function axisOptions(current, upright) {
  const spellTick = (value) => (current().spellTick ?? spell)(value);
  const widest = (plot, _, min, max) => Math.max(45, 9 * spellTick(Math.round(Math.max(-min, max))).length);
  return {
    label: () => current().title,
    labelSize: TITLE_SIZE,
    labelFont: `11px ${FONT}`,
    font: `11px ${FONT}`,
    size: upright ? Y_TICKS_SIZE : X_TICKS_SIZE,
    gap: 4,
    space: upright ? 24 : widest,
    stroke: () => color("quiet"),
    grid: { stroke: () => color("line"), width: 1 },
    ticks: { show: false },
    incrs: () => (current().whole ? WHOLE_STEPS : STEPS),
    values: (_, ticks) => ticks.map(spellTick),
    ...(current().ticks && { splits: (_, __, min, max) => current().ticks(min, max) }),
  };
}
