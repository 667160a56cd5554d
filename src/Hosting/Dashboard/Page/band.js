// The cards that only an OFDM link has. The server sends maps by slot, and their levels as bytes in half decibels.
import { frameAxis } from "./axes.js";
import { drawSpectrum } from "./sample-charts.js";
import { byId, setText } from "./common.js";
import { drawHeatMap, gradient, spread } from "./heat-map.js";

const GAIN_DB = { min: -25, max: 10 };
const BEAM_DB = { min: -6, max: 0 };
const NO_LEVEL = -128;

/** Up to this many entries each get a numbered swatch; more share a scale. */
const NAMED_ENTRIES = 16;

function levels(base64) {
  const bytes = Int8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return Float32Array.from(bytes, (level) => (level === NO_LEVEL ? NaN : level / 2));
}

function addCards() {
  if (document.body.classList.contains("is-ofdm")) return;
  document.body.classList.add("is-ofdm");
  byId("band-cards").after(byId("band-cards").content.cloneNode(true));
}

export function showBand({ band, trace: { codebook } }) {
  if (!band) return;
  addCards();
  setText(byId("subbands-shown"), !codebook ? "" : codebook.tracks ? "tracked beam against the ideal one" : `entry of ${codebook.name}`);
}

export function drawBand({ band, trace, has_precoder: hasPrecoder }) {
  if (!band) return;
  const slots = frameAxis(trace, "Slot");
  const draw = (id, values, rows, title, scale) => drawHeatMap(byId(id), byId(`${id}-scale`), { values, rows, title }, slots, scale);
  drawSpectrum(byId("band-spectrum"), [{ label: "level", color: "c0", bins: band.spectrum }], band.sample_rate);
  draw("band-gains", levels(band.gains), band.resource_blocks, "Resource block", gradient(GAIN_DB, " dB"));
  if (!hasPrecoder || !trace.codebook) return;
  if (band.beam_gains !== null) return draw("subbands", levels(band.beam_gains), band.subbands, "Subband", gradient(BEAM_DB, " dB"));
  const { entries, from } = trace.codebook;
  const scale = entries <= NAMED_ENTRIES ? spread(entries) : gradient({ min: 0, max: entries - 1 }, "");
  draw("subbands", Float32Array.from(band.precoders).fill(NaN, 0, from * band.subbands), band.subbands, "Subband", scale);
}
