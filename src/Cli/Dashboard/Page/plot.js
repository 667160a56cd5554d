// A pair of axes on a canvas, and the few marks that the page draws on them.

const MARGIN = { left: 56, right: 10, top: 8, bottom: 36 };
const colors = new Map();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => colors.clear());

function color(name) {
  if (!colors.has(name)) colors.set(name, getComputedStyle(document.documentElement).getPropertyValue(`--${name}`));
  return colors.get(name);
}

/** Round values about `spacing` pixels apart. */
function ticks({ min, max, whole }, pixels, spacing) {
  const rough = Math.max(((max - min) * spacing) / pixels, whole ? 1 : 1e-9);
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(15)));
}

export class Plot {
  /** An axis is { min, max, title }, and may add `whole` for integer ticks and `label` to spell a tick. */
  constructor(canvas, x, y, { square = false } = {}) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const [pixelsWide, pixelsHigh] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    if (canvas.width !== pixelsWide || canvas.height !== pixelsHigh) Object.assign(canvas, { width: pixelsWide, height: pixelsHigh });
    const pen = (this.pen = canvas.getContext("2d"));
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);

    let [wide, high] = [Math.max(1, width - MARGIN.left - MARGIN.right), Math.max(1, height - MARGIN.top - MARGIN.bottom)];
    const left = MARGIN.left + (square ? Math.max(0, wide - high) / 2 : 0);
    if (square) wide = high = Math.min(wide, high);
    const bottom = MARGIN.top + high;
    this.x = (value) => left + ((value - x.min) / (x.max - x.min)) * wide;
    this.y = (value) => bottom - ((value - y.min) / (y.max - y.min)) * high;

    const spell = (axis, value) => (axis.label ?? String)(value).replace("-", "−");
    Object.assign(pen, { font: "11px system-ui, sans-serif", textBaseline: "middle", textAlign: "center" });
    const grid = new Path2D();
    pen.fillStyle = color("quiet");
    for (const value of ticks(x, wide, Math.max(45, 9 * spell(x, Math.round(x.max)).length))) {
      grid.rect(Math.round(this.x(value)), MARGIN.top, 1, high);
      pen.fillText(spell(x, value), this.x(value), bottom + 11);
    }
    pen.fillText(x.title, left + wide / 2, bottom + 28);
    pen.textAlign = "right";
    for (const value of ticks(y, high, square ? 45 : 26)) {
      grid.rect(left, Math.round(this.y(value)), wide, 1);
      pen.fillText(spell(y, value), left - 6, this.y(value));
    }
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.textAlign = "center";
    pen.fillText(y.title, -(MARGIN.top + high / 2), left - MARGIN.left + 8);
    pen.restore();
    pen.fillStyle = color("line");
    pen.fill(grid);
    pen.rect(left, MARGIN.top, wide, high);
    pen.clip();
  }

  /** Points are [x, y]; a null y breaks the line. */
  line(points, name, { width = 1.5, dash = [] } = {}) {
    this.pen.beginPath();
    points.forEach(([x, y], i) => y !== null && this.pen[points[i - 1]?.[1] == null ? "moveTo" : "lineTo"](this.x(x), this.y(y)));
    Object.assign(this.pen, { strokeStyle: color(name), lineWidth: width, lineJoin: "bevel" });
    this.pen.setLineDash(dash);
    this.pen.stroke();
  }

  /** Points are [x, low, high]. */
  band(points, name) {
    this.pen.beginPath();
    for (const [x, low] of points) this.pen.lineTo(this.x(x), this.y(low));
    for (const [x, , high] of points.toReversed()) this.pen.lineTo(this.x(x), this.y(high));
    Object.assign(this.pen, { fillStyle: color(name), globalAlpha: 0.2 });
    this.pen.fill();
    this.pen.globalAlpha = 1;
  }

  /** Points are [x, y]; each gets an upright line from `floor`. */
  stems(points, floor, name) {
    this.line(points.flatMap(([x, y]) => [[x, floor], [x, y], [x, null]]), name);
  }

  /** Stretches pixels between two corners, without blurring them. */
  image(pixels, [left, bottom], [right, top]) {
    const source = new OffscreenCanvas(pixels.width, pixels.height);
    source.getContext("2d").putImageData(pixels, 0, 0);
    this.pen.imageSmoothingEnabled = false;
    this.pen.drawImage(source, this.x(left), this.y(top), this.x(right) - this.x(left), this.y(bottom) - this.y(top));
  }

  marks(points, name, width, height = width) {
    this.pen.fillStyle = color(name);
    for (const [x, y] of points) this.pen.fillRect(this.x(x) - width / 2, this.y(y) - height / 2, width, height);
  }
}
