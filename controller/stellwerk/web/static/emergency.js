// @ts-check
// The emergency stop: it is sent again and again until the box confirms it, and until then the page says so.

import { button, byId, h } from "./dom.js";
import { say } from "./words.js";

/** @typedef {{ok: boolean, reason?: string, error?: string}} Reply */

const USUAL = 250; // an answer within this time needs no warning
const PATIENCE = 3000;
const AGAIN = 250;
const FINAL = ["forbidden", "unauthorized", "invalid"];

/** @type {Promise<Reply> | null} */
let underWay = null;

/**
 * Resolves once the box has confirmed it, or has refused this sender.
 * @param {(timeout: number) => Promise<Reply>} send
 */
export function insist(send) {
  underWay ??= keepSending(send).finally(() => {
    underWay = null;
  });
  return underWay;
}

/** @param {(timeout: number) => Promise<Reply>} send */
async function keepSending(send) {
  const warning = setTimeout(() => warn(say("stillTrying")), document.body.classList.contains("offline") ? 0 : USUAL);
  addEventListener("beforeunload", stay);
  let reply = await send(PATIENCE);
  while (!reply.ok && !FINAL.includes(reply.error ?? "")) {
    await new Promise((resolve) => setTimeout(resolve, AGAIN));
    reply = await send(PATIENCE);
  }
  removeEventListener("beforeunload", stay);
  clearTimeout(warning);
  if (reply.ok) withdraw();
  else warn(reply.reason ?? "", button(say("close"), withdraw));
  return reply;
}

/**
 * Leaving the page would end the trying.
 * @param {Event} event
 */
function stay(event) {
  event.preventDefault();
}

/** @param {(string | HTMLElement)[]} more */
function warn(...more) {
  withdraw();
  const parts = [h("strong", {}, say("notArrived")), h("p", {}, say("stopOtherwise")), h("p", {}, ...more)];
  byId("head")?.after(h("div", { id: "not-arrived", role: "alert" }, ...parts));
}

function withdraw() {
  byId("not-arrived")?.remove();
}
