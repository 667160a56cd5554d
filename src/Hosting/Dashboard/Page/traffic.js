// The cards that only `net` has: the packets of each direction.
import { MEGABITS } from "./axes.js";
import { byId, setText } from "./common.js";
import { drawOverTime, pastValues } from "./history.js";
import { bitRate } from "./units.js";

const DIRECTIONS = { forward: "Forward", reverse: "Reverse" };
const carriesPackets = (state) => "forward" in state;

function createCard([direction, title]) {
  const card = byId("traffic-card").content.firstElementChild.cloneNode(true);
  card.id = direction;
  card.querySelector("h2").prepend(`${title} `);
  card.querySelector(".chart").ariaLabel = `${title} goodput over time`;
  return card;
}

function addCards() {
  if (document.body.classList.contains("is-net")) return;
  document.body.classList.add("is-net");
  byId("traffic-card").after(...Object.entries(DIRECTIONS).map(createCard));
}

function showDirection(card, traffic) {
  const delay = traffic.recent_delay_ms === null ? "" : `, with ${traffic.recent_delay_ms.toFixed(1)} ms of delay`;
  setText(card.querySelector("h2 small"), `${traffic.from} to ${traffic.to}`);
  const [goodput, unit] = bitRate(traffic.recent_goodput_mbps).split(" ");
  setText(card.querySelector(".headline strong"), goodput);
  setText(card.querySelector(".headline span"), `${unit} in the last second${delay}`);
  for (const cell of card.querySelectorAll("[data-count]")) setText(cell, traffic[cell.dataset.count].toLocaleString("en"));
}

export function showTraffic(state) {
  if (!carriesPackets(state)) return;
  addCards();
  for (const direction in DIRECTIONS) showDirection(byId(direction), state[direction]);
}

export function drawTraffic(state) {
  if (!carriesPackets(state)) return;
  for (const direction in DIRECTIONS) {
    drawOverTime(byId(direction).querySelector(".chart"), MEGABITS, () => [
      { values: pastValues(`${direction}_capacity_mbps`), label: "capacity", color: "ink", dashed: true },
      { values: pastValues(`${direction}_goodput_mbps`), label: "goodput", color: "c0", width: 2 },
    ]);
  }
}
