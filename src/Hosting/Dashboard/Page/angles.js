// The card that only a channel with angles has: where its power leaves the transmitter, and where the beam points.
import { counting, fromHundredths, inDecibels } from "./axes.js";
import { drawChart } from "./chart.js";
import { spell } from "./chart-options.js";
import { byId } from "./common.js";

const RANGE_DB = [-30, 1];

export function drawAngles({ angles }) {
  if (!angles) return;
  if (!byId("angles")) byId("angle-card").after(byId("angle-card").content.cloneNode(true));
  const step = 360 / (angles.power.length - 1);
  const x = {
    values: counting(angles.power.length).map((n) => n * step - 180),
    range: [-180, 180],
    ticks: () => [-180, -120, -60, 0, 60, 120, 180],
    title: "Azimuth of departure (degrees)",
    spell: (value) => `${spell(value)}°`,
  };
  const power = fromHundredths(angles.power).map((level) => (level > RANGE_DB[0] ? level : null));
  const series = [{ values: power, label: "paths", color: "c0", mark: [5], stem: true }];
  if (angles.beam) series.push({ values: fromHundredths(angles.beam), label: "beam", color: "c1", width: 2 });
  drawChart(byId("angles"), { x, y: { title: "Against the peak (dB)", spell: inDecibels("dB"), range: RANGE_DB }, series });
}
