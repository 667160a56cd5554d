// A map of values by column and row, with its colour scale. A scale has an `id`, a `colorOf` and a `key`.
import { element } from "./common.js";
import { Plot } from "./plot.js";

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
  const spell = (value) => `${value}${unit}`.replace("-", "−");
  function key() {
    const bar = element("i");
    bar.style.background = `linear-gradient(to right, ${STOPS.map(css).join()})`;
    return [spell(min), bar, spell(max)];
  }
  return { id: `${min} to ${max}`, colorOf: (value) => shadeAt((value - min) / (max - min)), key };
}

/** A colour for each whole number below `count`. */
export function spread(count) {
  const colorOf = (value) => shadeAt(value / Math.max(1, count - 1));
  const key = () => Array.from({ length: count }, (_, value) => {
    const swatch = element("span", String(value));
    swatch.style.setProperty("--mark", css(colorOf(value)));
    return swatch;
  });
  return { id: String(count), colorOf, key };
}

/** `values` holds one column after another, each from the bottom up. NaN leaves a cell empty. */
export function drawHeatMap(canvas, key, { values, rows, title }, xAxis, scale) {
  if (key.dataset.scale !== scale.id) key.replaceChildren(...scale.key());
  key.dataset.scale = scale.id;
  const plot = new Plot(canvas, xAxis, { min: -0.5, max: rows - 0.5, whole: true, title });
  const columns = values.length / rows;
  if (!columns) return;
  const image = new ImageData(columns, rows);
  values.forEach((value, n) => {
    if (Number.isNaN(value)) return;
    const pixel = 4 * ((rows - 1 - (n % rows)) * columns + Math.floor(n / rows));
    image.data.set(scale.colorOf(value), pixel);
    image.data[pixel + 3] = 255;
  });
  plot.image(image, [0, -0.5], [columns, rows - 0.5]);
}
