// @ts-check
// The signaller's word against a detector or a signal, and his orders. Each is counted, so each asks first.

import { ask, command } from "./box.js";
import { button, byId } from "./dom.js";
import { known } from "./facts.js";
import { say } from "./words.js";

/** @import { Offer } from "./facts.js" */

/**
 * @param {string} signal
 * @returns {Offer}
 */
const confirmStop = (signal) => ({
  label: say("confirmStop", signal),
  line: `confirm stop ${signal}`,
  question: say("askConfirmStop", signal),
  note: say("counted"),
});

/**
 * @param {string} part a place or a stretch
 * @returns {Offer}
 */
const confirmEmpty = (part) => ({
  label: say("confirmEmpty", part),
  line: `confirm empty ${part}`,
  question: say("askConfirmEmpty", part),
  note: say("counted"),
});

/**
 * Buttons for the ways out that a refusal names, in either language. Only the signaller has any.
 * @param {string} refusal
 */
export function waysOut(refusal) {
  if (known.layout.role !== "signaller") return [];
  const parts = [...Object.keys(known.state.place), ...Object.keys(known.state.stretch)];
  const offers = [...Object.keys(known.state.signal).map(confirmStop), ...parts.map(confirmEmpty)];
  return offers
    .filter(({ line }) => refusal.includes(`'${line}'`))
    .map(({ label, line, question, note }) => {
      const act = async () => (await ask(question, { note })) && command(line);
      return button(label, act, { "data-command": line });
    });
}

// A refusal is on the page by the time that this event comes.
document.addEventListener("reply", () => {
  const text = byId("reply")?.querySelector(".refused > span");
  text?.after(...waysOut(text.textContent ?? ""));
});

/**
 * What is asked before `permit shunting`. Onto the Zugleiter's branch, that writes an order of his.
 * @param {string} limit
 */
export function askBeforeShunting(limit) {
  const tie = tieOf(limit);
  if (!tie) return ask(say("askOrder", limit), { note: say("counted") });
  return ask(say("askZlbOrder", limit, tie.stretch, tie.place), { note: say("countedOnce") });
}

/** @param {string} limit */
const tieOf = (limit) => known.layout.tied_limits.find((it) => it.name === limit);

/**
 * @param {string} name
 * @returns {Offer[]}
 */
export function forSignal(name) {
  const { state, faulty } = known.state.signal[name];
  const { kind } = known.layout.signals[name];
  /** @type {Offer[]} */
  const offers = kind === "main" && faulty ? [confirmStop(name)] : [];
  // Where there is a Zugleiter, his ZLB-Befehl b) does this.
  if (kind === "covering" && !known.layout.places.length) {
    const asking = { question: say("askPassing", name), note: say("counted") };
    if (state === "hp0") offers.push({ label: say("permitPassing"), line: `permit passing ${name}`, ...asking });
    offers.push({ label: say("forbidPassing"), line: `forbid passing ${name}` });
  }
  const tie = tieOf(name);
  const isOut = (/** @type {string} */ unit) => known.state.unit[unit].state === "shunting" && known.state.unit[unit].at === tie?.place;
  if (tie && known.state.stretch[tie.stretch].units.some(isOut)) offers.push({ label: say("endZlbOrder"), line: `forbid shunting ${name}` });
  return offers;
}
