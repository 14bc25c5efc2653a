// @ts-check
// Train numbers on the diagram: each on a tag at the section that its train's front is in.

import { known } from "./facts.js";

const PADDING = 4;

/** By section. A simulated train that the box has no number for shows its name. */
function numbers() {
  const numbered = Object.entries(known.state.section).filter(([, facts]) => facts.train);
  const given = new Set(numbered.map(([, facts]) => facts.train));
  const found = new Map(numbered.map(([section, facts]) => [section, facts.train]));
  for (const [name, { sections }] of Object.entries(known.state.train)) {
    if (!given.has(name) && !sections.some((it) => given.has(found.get(it) ?? ""))) found.set(sections[0], name);
  }
  return found;
}

/** @param {SVGElement} svg */
export function drawNumbers(svg) {
  const waiting = numbers();
  // Of a section's places, plain track has the most room.
  for (const kind of ["section", "point"]) {
    const places = /** @type {NodeListOf<SVGElement>} */ (svg.querySelectorAll(`.${kind} > .number`));
    for (const place of places) {
      const section = place.dataset.section ?? "";
      const number = waiting.get(section);
      waiting.delete(section);
      place.classList.toggle("shown", Boolean(number));
      write(place, number ?? (kind === "section" && known.state.section[section].unknown ? "?" : ""));
    }
  }
}

/**
 * A number that is too long for its place is set narrower.
 * @param {SVGElement} place
 * @param {string} number
 */
function write(place, number) {
  const [tag, text] = /** @type {[SVGRectElement, SVGTextElement]} */ ([...place.children]);
  if (text.textContent === number) return;
  text.textContent = number;
  text.removeAttribute("textLength");
  if (!number) return;
  const length = Math.min(text.getComputedTextLength(), Number(place.dataset.room) - 2 * PADDING);
  text.setAttribute("textLength", `${length}`);
  text.setAttribute("lengthAdjust", "spacingAndGlyphs");
  tag.setAttribute("x", `${-length / 2 - PADDING}`);
  tag.setAttribute("width", `${length + 2 * PADDING}`);
}
