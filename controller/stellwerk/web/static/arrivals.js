// @ts-check
// The signaller's word that a train has arrived, and the question that a route asks when its detectors cannot tell.

import { command } from "./box.js";
import { button, byId, fill, h } from "./dom.js";
import { known } from "./facts.js";
import { say } from "./words.js";

/** @import { Offer, Route } from "./facts.js" */

/** @type {Map<string, string>} By route: the train that stood at its end when Zs 1 let another one in. */
const stoodThere = new Map();
/** @type {string[]} The signals whose routes ask. A new question comes last, so that no button moves from under a finger. */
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

/**
 * The routes that `confirm arrival` at this signal may mean. Of several, the box takes the oldest.
 * @param {string} signal
 */
function awaited(signal) {
  const routes = setFrom(signal).filter(mayBeEntered);
  const entered = routes.filter((route) => phaseOf(route) !== "cleared");
  return entered.length ? entered : routes;
}

/** @param {Route} route */
function trainOf(route) {
  if (route.kind === "shunt") return say("theShunt");
  const held = route.sections.map((name) => known.state.section[name]).filter((it) => it.routes.includes(route.name));
  // Where every vehicle is seen, a train that had brought its number to the last section would have arrived unasked.
  const own = held.every((it) => it.detector && it.sees === "all") ? held.slice(0, -1) : held;
  const number = own.find((it) => it.train && it.train !== stoodThere.get(route.name))?.train;
  return number ? say("trainNumbered", number) : say("theTrain");
}

/** @param {Route} route */
const trackOf = (route) => route.sections.slice(route.past_points).join("/");

/** @param {Route[]} routes from one signal */
function questionOf(routes) {
  const [route] = routes;
  if (routes.length > 1) return say("askFirstArrived", route.start, routes.map((it) => it.name).join(", "));
  const [wording, place] = route.to_line ? ["askLeft", route.end] : ["askArrived", trackOf(route)];
  return say(wording, trainOf(route), route.start, place, route.last_point);
}

/**
 * @param {string} signal
 * @returns {Offer[]}
 */
export function arrivalAt(signal) {
  const routes = awaited(signal);
  const offer = { label: say("confirmArrival"), line: `confirm arrival ${signal}` };
  if (routes.length > 1) return [{ ...offer, label: `${offer.label}…`, question: questionOf(routes) }];
  return routes.length ? [offer] : [];
}

/**
 * What can be done for the routes over a section. Commands name only the signal, so a route must be the one they mean.
 * @param {string} section
 * @returns {Offer[]}
 */
export function forRoutesOver(section) {
  const holders = known.state.section[section].routes;
  const routes = known.layout.routes.filter((route) => holders.includes(route.name) && route.sections.includes(section));
  return routes.flatMap((route) => {
    const offers = awaited(route.start).includes(route) ? arrivalAt(route.start) : [];
    if (route.kind === "shunt" && setFrom(route.start).length === 1) offers.push({ label: say("cancel"), line: `cancel ${route.start}` });
    return offers.map((offer) => ({ ...offer, label: `${route.name}: ${offer.label}` }));
  });
}

function noteWhatStandsThere() {
  for (const route of known.layout.routes) {
    const phase = phaseOf(route);
    if (phase === "idle") stoodThere.delete(route.name);
    if (phase === "zs1" && !stoodThere.has(route.name)) {
      stoodThere.set(route.name, known.state.section[route.sections[route.sections.length - 1]].train);
    }
  }
}

/** @param {string} signal */
function card(signal) {
  const routes = awaited(signal);
  const line = `confirm arrival ${signal}`;
  // The second click of a double click would answer the question that has moved up.
  const answer = (/** @type {MouseEvent} */ event) => event.detail < 2 && command(line);
  const label = say(routes.length > 1 ? "firstHasArrived" : routes[0].to_line ? "hasLeft" : "hasArrived");
  return h("li", {}, h("p", {}, questionOf(routes)), known.layout.role === "signaller" && button(label, answer, { "data-command": line }));
}

/** @param {Iterable<SVGElement>} elements of the diagram; the signals whose routes ask are framed */
export function drawQuestions(elements) {
  noteWhatStandsThere();
  const now = known.layout.routes.filter((route) => known.state.route[route.name].asks).map((route) => route.start);
  asking = [...new Set([...asking.filter((signal) => now.includes(signal)), ...now])];
  for (const element of elements) {
    element.classList.toggle("asks", element.dataset.kind === "signal" && asking.includes(element.dataset.name ?? ""));
  }
  const area = /** @type {HTMLElement} */ (byId("arrivals"));
  area.hidden = asking.length === 0;
  fill(area, asking.length > 0 && [h("h2", {}, say("questions", asking.length)), h("ul", {}, asking.map(card))]);
}
