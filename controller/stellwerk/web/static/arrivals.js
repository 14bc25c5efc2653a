// @ts-check
// The signaller's word that a train has arrived, and the question that a route asks when its detectors cannot tell.

import { command } from "./box.js";
import { button, byId, fill, h } from "./dom.js";
import { known } from "./facts.js";
import { say } from "./words.js";

/** @import { Offer, Route } from "./facts.js" */

/** @type {string[]} The routes that ask. A new question comes last, so that no button moves from under a finger. */
let asking = [];

/** @param {Route} route */
const phaseOf = (route) => known.state.route[route.name].state;

/** @param {string} signal */
const setFrom = (signal) => known.layout.routes.filter((route) => route.start === signal && phaseOf(route) !== "idle");

/** @param {Route} route */
function mayBeEntered(route) {
  const sections = route.sections.map((name) => known.state.section[name]);
  const phase = phaseOf(route);
  if (phase === "occupied" || known.state.route[route.name].asks) return true;
  if (phase === "cleared") return sections.some((it) => !it.detector);
  return ["stopped", "zs1"].includes(phase) && sections.some((it) => !it.detector || it.state === "occupied");
}

/** @param {Route} route */
function trainOf(route) {
  if (route.kind === "shunt") return say("theShunt");
  const number = known.state.route[route.name].train;
  return number ? say("trainNumbered", number) : say("theTrain");
}

/** @param {Route} route */
const trackOf = (route) => route.sections.slice(route.past_points).join("/");

/** @param {Route} route */
const lineFor = (route) => `confirm arrival ${route.start} ${route.target}`;

/** @param {Route} route */
function questionOf(route) {
  const [wording, place] = route.to_line ? ["askLeft", route.end] : ["askArrived", trackOf(route)];
  return say(wording, trainOf(route), route.start, place, route.last_point);
}

/**
 * @param {string} signal
 * @returns {Offer[]}
 */
export function arrivalAt(signal) {
  const routes = setFrom(signal).filter(mayBeEntered);
  return routes.map((route) => ({
    label: routes.length > 1 ? `${route.name}: ${say("confirmArrival")}` : say("confirmArrival"),
    line: lineFor(route),
  }));
}

/**
 * What can be done for the routes over a section. `cancel` names only the signal, so it must have just one route.
 * @param {string} section
 * @returns {Offer[]}
 */
export function forRoutesOver(section) {
  const holders = known.state.section[section].routes;
  const routes = known.layout.routes.filter((route) => holders.includes(route.name) && route.sections.includes(section));
  return routes.flatMap((route) => {
    const offers = mayBeEntered(route) ? [{ label: say("confirmArrival"), line: lineFor(route) }] : [];
    if (route.kind === "shunt" && setFrom(route.start).length === 1) offers.push({ label: say("cancel"), line: `cancel ${route.start}` });
    return offers.map((offer) => ({ ...offer, label: `${route.name}: ${offer.label}` }));
  });
}

/** @param {Route} route */
function card(route) {
  const line = lineFor(route);
  // The second click of a double click would answer the question that has moved up.
  const answer = (/** @type {MouseEvent} */ event) => event.detail < 2 && command(line);
  const label = say(route.to_line ? "hasLeft" : "hasArrived");
  return h("li", {}, h("p", {}, questionOf(route)), known.layout.role === "signaller" && button(label, answer, { "data-command": line }));
}

/** @param {Iterable<SVGElement>} elements of the diagram; the signals whose routes ask are framed */
export function drawQuestions(elements) {
  const now = known.layout.routes.filter((route) => known.state.route[route.name].asks);
  asking = [...new Set([...asking, ...now.map((route) => route.name)])].filter((name) => now.some((it) => it.name === name));
  for (const element of elements) {
    element.classList.toggle("asks", element.dataset.kind === "signal" && now.some((it) => it.start === element.dataset.name));
  }
  const cards = asking.flatMap((name) => now.filter((it) => it.name === name)).map(card);
  const area = /** @type {HTMLElement} */ (byId("arrivals"));
  area.hidden = cards.length === 0;
  fill(area, cards.length > 0 && [h("h2", {}, say("questions", cards.length)), h("ul", {}, cards)]);
}
