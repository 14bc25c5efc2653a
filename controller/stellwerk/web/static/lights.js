// From the box's state to the diagram's `data-` attributes. diagram.css does the rest.

import { box } from "./box.js";
import { drawNumbers } from "./numbers.js";
import { say, stateWord } from "./words.js";

export function isFaulty(kind, facts) {
  if (kind === "section") return facts.unknown && facts.detector;
  return facts.faulty || facts.trailed || facts.state === "unknown";
}

// An element's state in words, for the action bar and for screen readers.
export function describe(kind, name) {
  const facts = box.state[kind]?.[name];
  const title = `${say(`kind.${kind}`)} ${name}`;
  if (!facts) return title;
  const words = [facts.trailed ? "trailed" : facts.unknown ? "unknown" : facts.inferred ? "inferred" : facts.state];
  words.push(...["blocked", "faulty", "unproven", "no_shunting"].filter((flag) => facts[flag]));
  const use = facts.use && `${stateWord(facts.use)} (${facts.routes.join(", ")})`;
  return `${title}: ${[...words.map(stateWord), facts.train && say("trainNumbered", facts.train), use, ...facts.reminders].filter(Boolean).join(", ")}`;
}

export class Lights {
  #svg;
  #routes;

  constructor(svg) {
    this.#svg = svg;
    this.#routes = new Map(box.layout.routes.map((route) => [route.name, route]));
  }

  update() {
    drawNumbers(this.#svg);
    for (const element of this.#svg.querySelectorAll(".element")) {
      const { kind, name } = element.dataset;
      const facts = box.state[kind]?.[name];
      set(element, "aria-label", describe(kind, name));
      if (!facts) continue;
      const faulty = isFaulty(kind, facts);
      set(element, "data-state", facts.state);
      set(element, "data-use", facts.use || null);
      set(element, "data-blocked", facts.blocked ? "" : null);
      set(element, "data-faulty", faulty ? "" : null);
      const badge = kind !== "section" && element.querySelector(".badge");
      const text = facts.trailed ? "!" : faulty ? "?" : "";
      if (badge && badge.textContent !== text) badge.textContent = text;
    }
    for (const light of this.#svg.querySelectorAll(".light")) set(light, "data-look", this.#look(light.dataset));
  }

  #look({ section, legs, point, leg }) {
    const facts = box.state.section[section];
    const blade = point && leg !== "tip" && box.state.point[point];
    if (blade && (blade.state === "moving" ? blade.target === leg : !isSide(blade.state))) return "moving";
    // Light shows only where vehicles can run: not on a leg that a point lies away from.
    const ends = legs.split(" ").filter(Boolean);
    const away = ends.some((end) => liesAway(end));
    if (facts.state === "occupied" && !away) return facts.unknown ? "unknown" : facts.inferred ? "inferred" : "occupied";
    if (facts.use === "flank") return "flank";
    const unused = facts.routes.some((name) => ends.some((end) => this.#routes.get(name).unused_legs.includes(end) && !isPoint(end)));
    if (facts.use && !away && !unused) return facts.use;
    return blade && blade.state === leg ? "lies" : null;
  }
}

const isSide = (word) => word === "left" || word === "right";
const split = (end) => [end.slice(0, end.lastIndexOf(".")), end.slice(end.lastIndexOf(".") + 1)];
const isPoint = (end) => split(end)[0] in box.state.point;

function liesAway(end) {
  const [name, leg] = split(end);
  const point = box.state.point[name];
  const lies = point && (point.target || point.state);
  return isSide(leg) && isSide(lies) && lies !== leg && !box.layout.points[name].spring;
}

function set(element, attribute, value) {
  if (value === null) element.removeAttribute(attribute);
  else if (element.getAttribute(attribute) !== value) element.setAttribute(attribute, value);
}
