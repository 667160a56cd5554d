// A map of values by column and row, with its colour scale. A scale has an `id`, a `colorOf`, a `nameOf` and a `key`.
import { drawChart } from "./chart.js";
import { spell } from "./chart-options.js";
import { element } from "./common.js";

/** Viridis, which reads in both themes and without colour vision. */
const STOPS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const SHADES = Array.from({ length: 256 }, (_, shade) => {
  const place = (shade / 256) * (STOPS.length - 1);
  const [below, above] = [STOPS[Math.floor(place)], STOPS[Math.floor(place) + 1]];
  return below.map((part, i) => Math.round(part + (place % 1) * (above[i] - part)));
});

const css = (rgb) => `rgb(${rgb.join()})`;
const shadeAt = (share) => SHADES[Math.round(255 * Math.min(1, Math.max(0, share)))];

/** Values beyond the ends take the ends' colours. */
export function gradient({ min, max }, unit) {
  const nameOf = (value) => spell(value) + unit;
  function key() {
    const bar = element("i");
    bar.style.background = `linear-gradient(to right, ${STOPS.map(css).join()})`;
    return [nameOf(min), bar, nameOf(max)];
  }
  return { id: `${min} to ${max}`, colorOf: (value) => shadeAt((value - min) / (max - min)), nameOf, key };
}

/** A colour for each whole number below `count`. */
export function spread(count) {
  const colorOf = (value) => shadeAt(value / Math.max(1, count - 1));
  const key = () => Array.from({ length: count }, (_, value) => {
    const swatch = element("span", String(value));
    swatch.style.setProperty("--mark", css(colorOf(value)));
    return swatch;
  });
  return { id: String(count), colorOf, nameOf: (value) => `entry ${value}`, key };
}

function picture(values, columns, rows, scale) {
  const image = new ImageData(columns, rows);
  values.forEach((value, n) => {
    if (Number.isNaN(value)) return;
    const pixel = 4 * ((rows - 1 - (n % rows)) * columns + Math.floor(n / rows));
    image.data.set(scale.colorOf(value), pixel);
    image.data[pixel + 3] = 255;
  });
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** `values` holds one column after another, each from the bottom up. NaN leaves a cell empty. */
export function drawHeatMap(box, key, { values, rows, title }, x, scale) {
  if (key.dataset.scale !== scale.id) key.replaceChildren(...scale.key());
  key.dataset.scale = scale.id;
  const columns = values.length / rows;

  function paint(plot, pen) {
    if (!columns) return;
    const [left, right] = [0, columns].map((column) => plot.valToPos(column, "x", true));
    const [top, bottom] = [rows - 0.5, -0.5].map((row) => plot.valToPos(row, "y", true));
    pen.imageSmoothingEnabled = false;
    pen.drawImage(picture(values, columns, rows, scale), left, top, right - left, bottom - top);
  }

  function describe(atX, atY) {
    const [column, row] = [Math.floor(atX), Math.min(rows - 1, Math.max(0, Math.round(atY)))];
    const value = values[column * rows + row];
    return Number.isFinite(value) ? [x.spell(column), `${title} ${row}: ${scale.nameOf(value)}`] : [];
  }

  // uPlot draws an axis only for a scale that some series has.
  const series = [{ values: x.values.map(() => null), color: "ink" }];
  drawChart(box, { x, y: { range: [-0.5, rows - 0.5], whole: true, title }, series, paint, describe });
}
