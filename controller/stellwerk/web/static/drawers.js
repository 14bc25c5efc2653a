// Below the diagram: what to try, faults, counters, keys, the log and the legend.

import { asks, does } from "./actions.js";
import { box } from "./box.js";
import { byId, fill, h } from "./dom.js";
import { describe, isFaulty } from "./lights.js";
import { language, say, stateWord } from "./words.js";

export function drawDrawers() {
  drawDemo();
  drawFaults();
  drawKeys();
  const entries = [...box.log].reverse();
  const time = (entry) => new Date(entry.time * 1000).toLocaleTimeString("de");
  fill(byId("log"), entries.map((entry) => h("li", { class: entry.level }, h("time", {}, time(entry)), entry[language])));
}

function drawDemo() {
  const playing = box.state.demo.autopilot?.state;
  byId("demo").hidden = !playing || box.layout.role !== "signaller";
  const swap = playing === "on" ? does(say("takeOver"), "autopilot off", { class: "end" }) : does(say("letPlay"), "autopilot on");
  fill(byId("demo"), h("h2", {}, say("tryFirst"), swap), h("ol", {}, ["try1", "try2", "try3"].map((key) => h("li", {}, say(key)))));
}

function drawFaults() {
  const items = Object.entries(box.state.fault).map(([source, fault]) => {
    const ending = source === "emergency" ? does(say("lift"), "emergency-lift") : fault.state === "alarm" && does(say("acknowledge"), "acknowledge");
    return h("li", { class: "fault" }, fault[language], " ", box.layout.role === "signaller" && ending);
  });
  for (const kind of ["signal", "point", "derailer", "section"]) {
    for (const [name, facts] of Object.entries(box.state[kind])) {
      const faulty = isFaulty(kind, facts);
      if (faulty || facts.blocked) items.push(h("li", { class: faulty && "fault" }, describe(kind, name)));
    }
  }
  fill(byId("faults"), items.length ? items : h("li", { class: "note" }, say("noFaults")));
  const counters = Object.entries(box.state.counter).filter(([name]) => name !== "block" || Object.keys(box.state.line).length);
  fill(byId("counters"), counters.map(([name, it]) => h("span", {}, h("b", {}, it.state.padStart(4, "0")), say(`counter.${name}`))));
}

function drawKeys() {
  const { role } = box.layout;
  const row = (name, words, buttons) => h("li", {}, h("span", {}, h("b", {}, name), ` ${words.filter(Boolean).join(", ")}`), buttons);
  const keys = Object.entries(box.state.key).map(([name, key]) => {
    const buttons = {
      stored: [asks(say("issue"), say("askSignature", name), `key issue ${name}`, { typed: true })],
      issued: [does(say("takeBack"), `key return ${name}`), does(say("markLost"), `key lost ${name}`)],
      lost: [does(say("markFound"), `key found ${name}`)],
    }[key.state];
    return row(name, [stateWord(key.state), key.holder, key.site], ["signaller", "zugleiter"].includes(role) && buttons);
  });
  const sites = Object.entries(box.state.site).map(([name, site]) => {
    const away = site.released || site.state === "local";
    const lines = { area: ["hand-over", "take-back"], release: ["key release", "key withhold"] }[site.kind];
    if (!lines && site.state === "out") return null;
    const swap = lines && role === "signaller" && does(say(away ? "takeBack" : "letGo"), `${lines[+away]} ${name}`);
    return row(name, [stateWord(site.state), site.released && stateWord("released")], swap);
  });
  byId("keys").hidden = keys.length + sites.length === 0;
  fill(byId("keys"), h("h2", {}, say("keys")), h("ul", {}, keys, sites));
}

// The samples are drawn by the diagram's own style sheet, so they cannot differ from it.
export function drawLegend() {
  const track = (look) => `<path class="rail" d="M0 10h44"/><path class="light" data-look="${look}" d="M4 10h36"/>`;
  const plate = (flag, text) =>
    `<g data-${flag}=""><rect class="plate" x="8" y="1" width="28" height="18"/><text x="22" y="15">${text}</text><path class="bar" d="M8 19l28-18"/></g>`;
  const looks = ["path", "overlap", "flank", "occupied", box.layout.unseen_wagons && "inferred", "unknown", "moving"].filter(Boolean);
  const samples = Object.fromEntries(looks.map((look) => [look, track(look)]));
  Object.assign(samples, { blocked: plate("blocked", ""), faulty: plate("faulty", "?") });
  fill(
    byId("legend"),
    Object.entries(samples).map(([word, shapes]) => {
      const markup = `<svg xmlns="http://www.w3.org/2000/svg" class="diagram" viewBox="0 0 44 20">${shapes}</svg>`;
      return h("span", {}, new DOMParser().parseFromString(markup, "image/svg+xml").documentElement, stateWord(word));
    }),
  );
}
