// A uPlot chart that fills an element, shows the values under the pointer, and keeps its zoom when the data changes.
import { axisOptions, bandOptions, clipped, FRAME, PADDING, seriesOptions, spell } from "./chart-options.js";
import { element } from "./common.js";
import { extent, SteadyRange } from "./steady-range.js";
import { darkTheme } from "./theme.js";

/** A drag that strays less than this many pixels from one direction zooms only that axis. */
const STRAIGHT_DRAG = 24;

const charts = new Map();
const resizing = new ResizeObserver((entries) => entries.forEach(({ target }) => charts.get(target)?.redraw()));
darkTheme.addEventListener("change", () => charts.forEach((chart) => chart.redraw()));

/**
 * Draws or updates the chart in `box`. It is described by:
 * - `x`: the rising `values`, a `range` and a `title`.
 * - `y`: a `title`, and a fixed `range` or the rules to `follow` the data by: those of SteadyRange, values that it is
 *   always `including`, and its range when `empty`. `forRange(range)` may give a title and a `spellTick` to suit.
 * - On either axis, perhaps `whole`, `ticks(min, max)`, `spellTick`, and a `spell` for the hover.
 * - `series`: each has `values` and a `color`, and a `label` if the hover is to show it. It is a line of some `width`,
 *   perhaps `dashed` or the `edge` of a band, or else a `mark` of [width, height], perhaps on a `stem`.
 *   `followed` and `hovered` stand in for `values` where the y axis or the hover needs others.
 * - Perhaps `square`; `paint(plot, pen)` to add to the picture; `describe(x, y, plot)` for lines to add to the hover;
 *   a `caption` for screen readers; and `sharesX`, an object that holds the zoom of x for several charts.
 */
export function drawChart(box, description) {
  if (!charts.has(box)) charts.set(box, new Chart(box));
  charts.get(box).show(description);
}

/** Removes the charts in a part of the page, and with them their zoom and the memory of their axes. */
export function forgetCharts(within) {
  for (const [box, chart] of charts) {
    if (!within.contains(box)) continue;
    chart.destroy();
    charts.delete(box);
  }
}

/** Ends the zoom of x that some charts share. */
export function resetSharedZoom(holder) {
  delete holder.x;
  Chart.refit(holder);
}

class Chart {
  #box;
  #plot;
  #shown;
  #yAxis;
  #own = {};
  #steady = new SteadyRange();
  #hover = Object.assign(element("div"), { className: "hover", hidden: true });
  #reset = Object.assign(element("button", "Reset zoom"), { className: "reset", type: "button", hidden: true });

  constructor(box) {
    this.#box = box;
    this.#reset.addEventListener("click", () => this.#zoom({}));
    box.append(this.#hover, this.#reset);
    resizing.observe(box);
  }

  /** Another stretch of x has other values, which y should fit at once. */
  static refit(holder) {
    for (const chart of charts.values()) {
      if (chart.#holderOfX !== holder) continue;
      chart.#steady = new SteadyRange();
      chart.redraw();
    }
  }

  get #holderOfX() {
    return this.#shown.sharesX ?? this.#own;
  }

  show(description) {
    this.#shown = description;
    this.redraw();
  }

  destroy() {
    resizing.unobserve(this.#box);
    this.#plot?.destroy();
    this.#box.replaceChildren();
    delete this.#holderOfX.x;
  }

  redraw() {
    const size = this.#size();
    if (size.width <= FRAME.width || size.height <= FRAME.height) return;
    const { x, y, series, caption } = this.#shown;
    const xRange = this.#holderOfX.x ?? x.range;
    const yRange = this.#own.y ?? y.range ?? this.#follow(xRange);
    this.#yAxis = { ...y, ...y.forRange?.(yRange) };
    const plot = (this.#plot ??= this.#create(size));
    plot.batch(() => {
      if (plot.width !== size.width || plot.height !== size.height) plot.setSize(size);
      plot.setData([x.values, ...series.map(({ values }) => values)], false);
      plot.setScale("x", { min: xRange[0], max: xRange[1] });
      plot.setScale("y", { min: yRange[0], max: yRange[1] });
    });
    this.#reset.hidden = !this.#holderOfX.x && !this.#own.y;
    const span = (axis, range) => `${axis.title} from ${range.map((end) => (axis.spellTick ?? spell)(end, 5)).join(" to ")}`;
    this.#box.ariaDescription = [span(x, xRange), span(this.#yAxis, yRange), caption].filter(Boolean).join("; ");
    this.#showHover();
  }

  #size() {
    const { clientWidth: width, clientHeight: height } = this.#box;
    const side = Math.min(width - FRAME.width, height - FRAME.height);
    return this.#shown.square ? { width: side + FRAME.width, height: side + FRAME.height } : { width, height };
  }

  #follow([left, right]) {
    const { x, y, series } = this.#shown;
    const [first, last] = [x.values.findIndex((value) => value >= left), x.values.findLastIndex((value) => value <= right)];
    const lists = first < 0 ? [] : series.map(({ values, followed = values }) => followed.slice(first, last + 1));
    const needed = extent(lists);
    return needed ? this.#steady.fit(extent([needed, y.follow.including ?? []]), y.follow) : y.follow.empty;
  }

  #create(size) {
    const scale = { time: false, auto: false, range: (_, min, max) => [min, max] };
    const options = {
      ...size,
      padding: PADDING,
      legend: { show: false },
      scales: { x: scale, y: scale },
      axes: [axisOptions(() => this.#shown.x, false), axisOptions(() => this.#yAxis, true)],
      series: [{}, ...this.#shown.series.map(seriesOptions)],
      bands: bandOptions(this.#shown.series),
      cursor: {
        y: !this.#shown.series.some(({ label }) => label),
        points: { show: false },
        drag: { x: true, y: true, uni: STRAIGHT_DRAG, dist: 5, setScale: false },
        bind: { dblclick: () => () => this.#zoom({}) },
      },
      hooks: {
        draw: [(plot) => this.#shown.paint && clipped(plot, (pen) => this.#shown.paint(plot, pen))],
        setCursor: [() => this.#showHover()],
        setSelect: [(plot) => this.#zoomToSelection(plot)],
      },
    };
    return new uPlot(options, options.series.map(() => []), this.#box);
  }

  #zoomToSelection(plot) {
    const { left, top, width, height } = plot.select;
    plot.setSelect({ width: 0, height: 0 }, false);
    if (!width || !height) return;

    // A span that is too fine for the ticks to tell apart is ignored.
    const between = (axis, ...pixels) => {
      const [min, max] = pixels.map((pixel) => plot.posToVal(pixel, axis));
      return max - min > 1e-5 * Math.max(1, Math.abs(max)) ? [min, max] : undefined;
    };
    this.#zoom({
      x: (width < plot.over.clientWidth - 1 && between("x", left, left + width)) || this.#holderOfX.x,
      y: (height < plot.over.clientHeight - 1 && between("y", top + height, top)) || this.#own.y,
    });
  }

  #zoom({ x, y }) {
    [this.#holderOfX.x, this.#own.y] = [x, y];
    Chart.refit(this.#holderOfX);
  }

  #showHover() {
    const plot = this.#plot;
    const lines = plot?.cursor.left >= 0 ? this.#hoverLines(plot) : [];
    this.#hover.hidden = !lines.length;
    if (!lines.length) return;
    this.#hover.replaceChildren(...lines);
    this.#hover.classList.toggle("left", plot.cursor.left > plot.over.clientWidth / 2);
  }

  #hoverLines(plot) {
    const { x, y, series, describe } = this.#shown;
    const [atX, atY] = [plot.posToVal(plot.cursor.left, "x"), plot.posToVal(plot.cursor.top, "y")];
    const more = (describe?.(atX, atY, plot) ?? []).map((text) => element("p", text));
    const labelled = series.filter(({ label }) => label);
    if (!labelled.length || !x.values.length) return more;
    const index = plot.valToIdx(atX);
    const lines = labelled.flatMap(({ label, color, values, hovered = values }) => {
      if (hovered[index] == null) return [];
      const line = element("p", element("span", `${label} ${(y.spell ?? spell)(hovered[index])}`));
      line.className = "key";
      line.style.setProperty("--mark", `var(--${color})`);
      return [line];
    });
    return [element("p", element("strong", x.spell(x.values[index]))), ...lines, ...more];
  }
}
