// The Zugleiter's desk, and the crews' telephone: each message that could be true is one tap.

import { asks, does } from "./actions.js";
import { ask, box, command, start } from "./box.js";
import { button, byId, fill, h } from "./dom.js";
import { waysOut } from "./overrides.js";
import { language, say, stateWord } from "./words.js";

const leads = () => ["signaller", "zugleiter"].includes(box.layout.role);
const speaks = () => box.layout.role !== "viewer";
const says = (text, attributes) => does(text, `say ${text}`, attributes);
const place = (name) => box.layout.places.find((it) => it.name === name);
let shown = null;

function connected() {
  shown = null;
  const link = (path, word) => h("a", { href: `/api/line/${path}`, target: "_blank" }, word);
  const papers = { book: "Zugmeldebuch", "book.csv": "CSV", telephone: "Fernsprechbuch", orders: "ZLB-Befehle", timetable: "Fahrpläne" };
  fill(byId("papers"), Object.entries(papers).map(([path, word]) => link(path, word)));
  const input = byId("speak").elements.command;
  byId("speak").hidden = !speaks();
  input.placeholder = input.ariaLabel = say("typeMessage");
  byId("speak").onsubmit = async (event) => {
    event.preventDefault();
    const line = /^((train|order|line|strike|clock|say|confirm) |emergency-)/i.test(input.value) ? input.value : `say ${input.value}`;
    if ((await command(line)).ok) input.value = "";
  };
}

function changed() {
  const clock = box.state.clock.model;
  if (!box.layout.places.length) return fill(byId("parts"), say("noLine"));
  fill(byId("troubles"), Object.entries(box.state.fault).map(drawFault));
  const pause = leads() && does(say(clock.running ? "pause" : "resume"), `clock ${clock.running ? "stop" : "go"}`);
  fill(byId("parts"), h("p", { class: "clock" }, clock.state, h("small", {}, `1:${clock.rate}`), pause), box.layout.places.map(drawPlace));
  fill(byId("requests"), Object.entries(box.state.request).map(drawRequest));
  fill(byId("units"), Object.entries(box.state.unit).map(drawUnit), leads() && drawNewTrain());
  const moment = `${clock.state} ${clock.entries}`;
  if (moment !== shown) drawPapers((shown = moment));
}

function drawFault([source, fault]) {
  const { role, tracks } = box.layout;
  if (source !== "emergency") return !tracks && h("p", {}, fault[language], role === "signaller" && fault.state === "alarm" && does(say("acknowledge"), "acknowledge"));
  return h("p", {}, fault[language], (tracks ? role === "signaller" : leads()) && does(say("lift"), "emergency-lift"));
}

function drawPlace({ name }, index) {
  const next = box.layout.places[index + 1];
  const part = (label, facts, kind) => {
    const words = [...facts.units, ...facts.marks.map((it) => say(`mark.${it}`))].join(", ");
    const kept = kind === "stretch" || kind === "unstaffed";
    return h("p", { class: kind, "data-part": label, "data-state": kept && facts.state }, h("b", {}, kind === "stretch" ? "" : label), kept ? words || stateWord("clear") : say(`place.${kind}`));
  };
  const stretch = next && `${name}-${next.name}`;
  return [part(name, box.state.place[name], place(name).kind), next && part(stretch, box.state.stretch[stretch], "stretch")];
}

function drawRequest([name, request]) {
  const grant = request.state === "grant";
  const answers = [grant && says(request.answer, { class: "end" }), does("Nein, warten.", `say ${name} Nein, warten.`)];
  return h("p", { "data-request": name }, h("b", {}, say("asks", name)), !grant && request[language], leads() && answers, !grant && waysOut(request[language]));
}

function drawUnit([name, unit]) {
  const orders = Object.entries(box.state.order).filter(([, order]) => order.train === name);
  const where = `${unit.at}${unit.to ? ` → ${unit.to}` : ""}, ${say(`unit.${unit.state}`)}${unit.late ? `, +${unit.late} min` : ""}`;
  return h(
    "article",
    { "data-unit": name },
    h("h2", {}, name, h("small", {}, where)),
    unit.owes.length > 0 && h("p", { class: "note" }, say("owes", unit.owes.join(", "))),
    orders.map(([number, order]) =>
      h("p", { class: "order" }, `Befehl ${number}: ${order.text} `, order.state === "written" && speaks() && does(say("received"), `order received ${number}`, { class: "end" })),
    ),
    speaks() && h("div", {}, messages(name, unit)),
    leads() && h("div", { class: "leading" }, duties(name, unit)),
  );
}

// The places that one Fahrerlaubnis can reach.
function reachable(from) {
  const { places } = box.layout;
  return [-1, 1].flatMap((way) => {
    const found = [];
    for (let at = places.indexOf(place(from)) + way; places[at] && (found.at(-1)?.kind ?? "unstaffed") === "unstaffed"; at += way) found.push(places[at]);
    return found;
  });
}

function withTrack(label, wording) {
  const act = async () => {
    const track = await ask(say("askTrack"), { typed: true });
    if (track) await command(`say ${wording(track)}`);
  };
  return button(label, act, { "data-command": wording("…") });
}

function messages(name, unit) {
  const unstaffed = place(unit.at).kind === "unstaffed";
  if (unit.state === "running") {
    const ahead = [...new Set([...unit.holds.filter((it) => place(it) && it !== unit.at), unit.to].filter(Boolean))];
    const leaves = unit.holds.includes(unit.at) && unit.to !== unit.at;
    const departs = place(unit.at).kind === "boundary" && says(`Zug ${name} ab.`);
    return [departs, ahead.map((it) => says(`Zug ${name} in ${it}.`)), leaves && says(`Zug ${name} hat ${unit.at} verlassen.`)];
  }
  if (unit.state === "shunting" && unit.holds.some((it) => !place(it))) return says(`Rangieren in ${unit.at} beendet.`);
  const who = unit.state === "shunting" ? `${name} Rangierfahrt` : `Zug ${name}`;
  const others = Object.keys(box.state.unit).filter((it) => it !== name && box.state.unit[it].at !== unit.at);
  return [
    unit.state !== "shunting" && reachable(unit.at).map((it) => says(`Darf Zug ${name} bis ${it.name} fahren?`)),
    unstaffed && unit.state === "parked" && says(`Darf in ${unit.at} rangiert werden?`),
    unstaffed && unit.state !== "parked" && withTrack("Abgestellt …", (track) => `${who} in ${unit.at} in Gleis ${track} abgestellt.`),
    unstaffed && unit.state === "standing" && others.map((it) => withTrack(`Fahrweg für ${it} …`, (track) => `Fahrweg für Zug ${it} in ${unit.at} nach Gleis ${track} gesichert.`)),
  ];
}

function duties(name, unit) {
  const stops = reachable(unit.at).filter((it) => it.kind === "unstaffed" && unit.state !== "shunting");
  return [
    stops.map((it) => does(say("stopBefore", it.name), `order ${name} stop-at-trapeztafel ${it.name}`)),
    asks(say("strike"), say("askStrike", unit.entry), `strike ${unit.entry}`, {}),
    asks(say("takeOff"), say("askTakeOff", name), `train ${name} off`, {}),
  ];
}

function drawNewTrain() {
  const enter = (name) => async () => {
    const number = await ask(say("askTrain", name), { typed: true });
    if (number) await command(`train ${number} at ${name}`);
  };
  return h("article", {}, h("h2", {}, say("newTrain")), h("div", {}, box.layout.places.map(({ name }) => button(name, enter(name)))));
}

async function drawPapers(moment) {
  try {
    const page = await (await fetch("/api/line/live")).text();
    if (moment === shown) byId("live").replaceChildren(new DOMParser().parseFromString(page, "text/html").querySelector(".paper") ?? "");
  } catch {
    shown = null; // the page is greyed out by now, and asks again when it is back
  }
}

start({ connected, changed });
