// A broker's table of terminals, from which one route is chosen for the rest of the page.
import { byId, element, setText } from "./common.js";
import { spellReading } from "./readings.js";

const COLUMNS = [["snr_db", "dB"], ["doppler_hz", "Hz"], ["input_power_db", "dBFS"], ["samples"], ["lost_samples"]];

let chosen = 0;

export const chosenRoute = () => chosen;

function chooseRoute(index) {
  chosen = index;
  dispatchEvent(new Event("run-changed"));
}

function rowFor(_, index) {
  const row = element("tr", element("td", Object.assign(element("button"), { type: "button" })), ...COLUMNS.map(() => element("td")));
  row.addEventListener("click", () => chooseRoute(index));
  return row;
}

/** Returns the terminal and the direction of the route that the state shows. */
export function showRoutes(state) {
  const routes = ["downlink", "uplink"].flatMap((direction) => state[direction].map((route) => ({ ...route, direction })));
  const body = byId("routes");
  if (body.rows.length !== routes.length) body.replaceChildren(...routes.map(rowFor));
  routes.forEach((route, index) => {
    const [name, ...cells] = body.rows[index].cells;
    setText(name.firstChild, `${route.terminal} ${route.direction}`);
    Object.assign(name.firstChild, { ariaPressed: String(index === state.route), disabled: state.ended });
    COLUMNS.forEach(([field, unit], column) => setText(cells[column], spellReading(route[field], unit)));
  });
  const { terminal, direction } = routes[state.route];
  setText(byId("route"), `${terminal} ${direction}: ${state.channel}`);
  return { terminal, direction };
}
