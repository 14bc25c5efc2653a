// The signaller's desk: tap a start, then an end.

import { actionsFor, routesFrom, setRoute } from "./actions.js";
import { drawQuestions } from "./arrivals.js";
import { box, command, start, tell } from "./box.js";
import { button, byId, fill, h } from "./dom.js";
import { drawDrawers, drawLegend } from "./drawers.js";
import { Lights, describe } from "./lights.js";
import { drawNeighbours } from "./neighbours.js";
import { explain, frameStretch } from "./unseen.js";
import { Viewport } from "./viewport.js";
import { say } from "./words.js";

const START_LAPSES = 15000; // a start that was forgotten must not set a route with some later tap

const sheet = byId("sheet");
const viewport = new Viewport(sheet);
let drawn = null;
let lights = null;
let selected = null;
let starting = false;
let lapse = null;

const elements = () => [...sheet.querySelectorAll(".element")];
const working = () => box.layout.role === "signaller";

async function connected() {
  const response = await fetch("/api/diagram");
  if (!response.ok) throw new Error(response.statusText);
  const markup = await response.text();
  if (markup !== drawn) {
    const svg = new DOMParser().parseFromString((drawn = markup), "image/svg+xml").documentElement;
    sheet.querySelector("svg")?.remove();
    sheet.append(svg);
    byId("drawing").hidden = true;
    for (const element of elements()) Object.assign(element, { tabIndex: 0, role: "button" });
    viewport.show(svg);
  }
  lights = new Lights(sheet.querySelector("svg"));
  [selected, starting] = [null, false];
  byId("line").hidden = !working();
  drawLegend();
}

function changed() {
  lights.update();
  drawQuestions(elements());
  drawSelection();
  drawNeighbours();
  drawDrawers();
}

// The route from the selected signal that a tap on this element would set. Train routes come first in the list.
function routeTo({ kind, name }) {
  if (!starting) return null;
  return routesFrom(selected.name).find((route) => {
    if (kind === "section") return route.end === name && route.sections.at(-1) === name;
    return kind === "line" || kind === "signal" ? (route.kind === "train" ? route.end : route.up_to) === name : false;
  });
}

function select(element) {
  selected = element && { ...element.dataset };
  starting = working() && selected?.kind === "signal";
  clearTimeout(lapse);
  lapse = setTimeout(() => {
    starting = false;
    if (box.state) drawSelection();
  }, START_LAPSES);
  drawSelection();
}

function drawSelection() {
  for (const element of elements()) {
    const { kind, name } = element.dataset;
    element.classList.toggle("selected", kind === selected?.kind && name === selected.name);
    element.classList.toggle("end", Boolean(routeTo(element.dataset)));
  }
  frameStretch(elements(), selected);
  if (!selected) return fill(byId("actions"), h("p", { class: "note" }, say(working() ? "hint" : "lookOnly")));
  const { kind, name } = selected;
  // A point's own section has no label, and is reached through the point.
  const section = kind === "point" && box.layout.points[name].section;
  fill(
    byId("actions"),
    h("h2", {}, describe(kind, name), explain(selected) && h("small", { class: "note" }, explain(selected))),
    working() && actionsFor(kind, name, () => select(null)),
    section && button(`${say("kind.section")} ${section}…`, () => select({ dataset: { kind: "section", name: section } })),
  );
}

function tap(event) {
  if (event.target.closest("#zoom")) return;
  const element = event.target.closest(".element");
  const same = element?.classList.contains("selected");
  const route = element && !same && routeTo(element.dataset);
  tell("");
  select(route || same ? null : element);
  if (route) setRoute(route);
}

sheet.addEventListener("click", tap);
sheet.addEventListener("keydown", (event) => {
  if (!["Enter", " "].includes(event.key) || !event.target.closest(".element")) return;
  event.preventDefault();
  tap(event);
  byId("actions").querySelector("button")?.focus();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !box.state || byId("question").open) return;
  sheet.querySelector(".selected")?.focus();
  tell("");
  select(null);
});

// A refusal lights up what is in the way: an element, or the start of a route.
document.addEventListener("reply", ({ detail }) => {
  const names = [detail, box.layout?.routes.find((route) => route.name === detail)?.start];
  for (const [name, point] of Object.entries(box.layout?.points ?? {})) {
    if (point.kind === "point" && point.section === detail) names.push(name);
  }
  for (const element of elements()) element.classList.toggle("in-the-way", names.includes(element.dataset.name));
  const first = sheet.querySelector(".in-the-way");
  if (first) viewport.reveal(first);
});

const line = byId("line");
line.command.placeholder = line.command.ariaLabel = say("command");
line.onsubmit = async (event) => {
  event.preventDefault();
  if ((await command(line.command.value)).ok) line.reset();
};

start({ connected, changed });
