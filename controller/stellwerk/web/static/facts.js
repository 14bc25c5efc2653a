// @ts-check
// What the box tells a page about its track, with types.

import { box } from "./box.js";

/**
 * @typedef {object} Route
 * @property {string} name
 * @property {"train" | "shunt"} kind
 * @property {string} start
 * @property {string} end
 * @property {string} target its end, as it is typed
 * @property {boolean} to_line whether it ends at a line end
 * @property {string[]} sections
 * @property {number} past_points the index of its first section beyond `last_point`
 * @property {string} last_point what a train's tail must have passed; with no point in the route, its signal
 *
 * @typedef {object} Layout
 * @property {string} role
 * @property {Route[]} routes
 * @property {Record<string, {kind: string}>} signals
 * @property {{name: string}[]} places the Zugleiter's
 * @property {{name: string, place: string, stretch: string}[]} tied_limits the shunting limits that lead onto his branch
 * @property {Record<string, Movable>} points with the derailers
 * @property {Record<string, string[]>} borders the sections next to each
 *
 * @typedef {object} Movable
 * @property {"point" | "derailer"} kind
 * @property {boolean} spring
 * @property {string[]} sections
 * @property {string[]} motor all that moves with it, itself included
 *
 * @typedef {object} SectionFacts
 * @property {"clear" | "occupied"} state
 * @property {boolean} inferred
 * @property {boolean} unknown
 * @property {boolean} detector
 * @property {"all" | "locos" | "passing"} sees
 * @property {string} train
 * @property {string[]} routes
 *
 * @typedef {{state: string, locked: boolean, unproven: boolean}} MovableFacts
 *
 * @typedef {object} State
 * @property {Record<string, SectionFacts>} section
 * @property {Record<string, {state: string, faulty: boolean}>} signal
 * @property {Record<string, {units: string[]}>} place
 * @property {Record<string, {units: string[]}>} stretch
 * @property {Record<string, {state: string, at: string}>} unit
 * @property {Record<string, MovableFacts>} point
 * @property {Record<string, MovableFacts>} derailer
 * @property {Record<string, {state: string, asks: boolean, train: string}>} route
 * @property {Record<string, {sections: string[]}>} train the simulation's
 *
 * @typedef {object} Offer A button for a command.
 * @property {string} label
 * @property {string} line
 * @property {string} [question] asked first
 * @property {string} [note] under the question
 */

export const known = /** @type {{layout: Layout, state: State}} */ (/** @type {unknown} */ (box));
