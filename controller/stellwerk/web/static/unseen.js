// @ts-check
// The signaller's word on sections whose detectors can miss a vehicle, and the forced throw of a point.

import { known } from "./facts.js";
import { say, stateWord } from "./words.js";

/** @import { Offer } from "./facts.js" */

/**
 * The inferred sections that hang together with this one, from one end on. None if it is not inferred.
 * @param {string} section
 */
function stretchOf(section) {
  const isInferred = (/** @type {string} */ name) => known.state.section[name].inferred;
  const spread = (/** @type {string} */ from) => {
    const found = new Set([from]);
    for (const name of found) for (const next of known.layout.borders[name].filter(isInferred)) found.add(next);
    return [...found];
  };
  return isInferred(section) ? spread(spread(section).at(-1) ?? section) : [];
}

/**
 * @param {string} name
 * @returns {Offer[]}
 */
export function forSection(name) {
  const { detector, inferred, sees } = known.state.section[name];
  const stretch = stretchOf(name);
  /** @type {Offer[]} */
  const offers = [];
  if (inferred || !detector) offers.push({ label: say("confirmClear"), line: `confirm clear ${name}` });
  if (stretch.length > 1) {
    offers.push({
      label: say("confirmStretch", stretch.length),
      line: `confirm clear ${stretch.join(" ")}`,
      question: say("askStretch", stretch.join(", ")),
      note: say("stretchNote"),
    });
  }
  if (sees !== "all" || !detector) offers.push({ label: say("confirmOccupied"), line: `confirm occupied ${name}` });
  return offers;
}

/**
 * The ways to move a point or derailer that only its sections keep from moving. The uncounted one comes first.
 * @param {"point" | "derailer"} kind
 * @param {string} name
 * @param {string[]} sides
 * @returns {Offer[]}
 */
export function forMovable(kind, name, sides) {
  const { points } = known.layout;
  const { motor, spring } = points[name];
  const sections = [...new Set(motor.flatMap((mate) => points[mate].sections))];
  const inTheWay = sections.filter((it) => known.state.section[it].state !== "clear");
  if (spring || !inTheWay.length || motor.some((mate) => known.state[points[mate].kind][mate].locked)) return [];

  const { state, unproven } = known.state[kind][name];
  const reasons = inTheWay.map((it) => {
    const { inferred, unknown } = known.state.section[it];
    return say(inferred ? "forceInferred" : unknown ? "forceUnknown" : "forceSeen", it);
  });
  const unseen = inTheWay.filter((it) => known.state.section[it].inferred || !known.state.section[it].detector);
  const confirming = unseen.map((it) => ({ label: say("namedClear", it), line: `confirm clear ${it}` }));
  // Without feedback, it may not lie as it is shown.
  const forcing = sides
    .filter((side) => unproven || side !== state)
    .map((side) => ({
      label: say(`force.${side}`),
      line: `force ${kind} ${name} ${side}`,
      question: say("askForce", name, stateWord(side), reasons.join(" "), motor.join(", ")),
      note: say("counted"),
    }));
  return [...confirming, ...forcing];
}

/**
 * Why a section counts as occupied though nothing is seen there; otherwise nothing.
 * @param {{kind: string, name: string}} selected
 */
export function explain({ kind, name }) {
  const facts = kind === "section" ? known.state.section[name] : null;
  return facts?.inferred ? say(`sees.${facts.sees}`) : "";
}

/**
 * Frames the inferred stretch of the selected section. A point stands for its own section.
 * @param {Iterable<SVGElement>} elements
 * @param {{kind: string, name: string} | null} selected
 */
export function frameStretch(elements, selected) {
  const stretch = selected?.kind === "section" ? stretchOf(selected.name) : [];
  for (const element of elements) {
    const { kind, name = "" } = element.dataset;
    const sections = kind === "point" ? known.layout.points[name].sections : kind === "section" ? [name] : [];
    element.classList.toggle("in-stretch", sections.some((it) => stretch.includes(it)));
  }
}
