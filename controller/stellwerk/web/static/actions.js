// What the signaller can do with the element that is selected.

import { arrivalAt, forRoutesOver } from "./arrivals.js";
import { ask, box, command } from "./box.js";
import { button, h } from "./dom.js";
import { askBeforeShunting, forSignal } from "./overrides.js";
import { forMovable, forSection } from "./unseen.js";
import { say, stateWord } from "./words.js";

// The command is in the markup too, so that `fill` never keeps a button that looks alike but does something else.
export const does = (label, line, attributes = {}) => button(label, () => command(line), { "data-command": line, ...attributes });

export function asks(label, question, line, options = { note: say("counted") }) {
  const act = async () => {
    const answer = await ask(question, options);
    if (answer) await command(options.typed ? `${line} ${answer}` : line);
  };
  return button(label, act, { "data-command": line });
}

const offer = ({ label, line, question, note }) => (question ? asks(label, question, line, { note }) : does(label, line));

export const routesFrom = (signal) => box.layout.routes.filter((route) => route.start === signal);

export async function setRoute(route) {
  const limit = route.needs_order;
  if (limit) {
    if (!(await askBeforeShunting(limit))) return;
    if (!(await command(`permit shunting ${limit}`)).ok) return;
  }
  await command(`${route.kind === "shunt" ? "shunt" : "route"} ${route.start} ${route.target}`);
}

export function actionsFor(kind, name, done) {
  const facts = box.state[kind]?.[name];
  if (!facts) return [];
  const own = { signal, section }[kind] ?? movable;
  const [working, simulating] = own(kind, name, facts, done);
  const reminders = facts.reminders.map((text) => text.split(":")[0]);
  const barring = [
    !facts.blocked && does(say("block"), `block ${kind} ${name}`),
    facts.blocked && does(say("unblock"), `unblock ${kind} ${name}`),
    asks(say("remind"), say("askText"), `reminder add ${kind} ${name}`, { typed: true }),
    reminders.map((number) => does(say("unremind", number), `reminder remove ${number}`)),
  ];
  const simulated = box.layout.simulated && simulating.some(Boolean);
  return [h("div", {}, working), h("div", {}, barring), simulated && h("div", { class: "simulated" }, say("simulation"), simulating)];
}

function signal(_, name, facts, done) {
  const main = box.layout.signals[name].kind === "main";
  const routes = routesFrom(name);
  const set = routes.filter((route) => box.state.route[route.name].state !== "idle");
  const phases = set.map((route) => box.state.route[route.name].state);
  const ends = routes.map((route) => {
    const label = route.kind === "shunt" ? say("shuntTo", route.target) : `→ ${route.target}`;
    return button(label + (route.needs_order ? "…" : ""), () => (done(), setRoute(route)), { class: "end", "data-route": route.name });
  });
  const mayClear = phases.some((phase) => ["locked", "stopped"].includes(phase)) || (!routes.length && facts.state === "hp0");
  const working = [
    ends,
    box.layout.signals[name].kind !== "distant" && does(say("stop"), `stop ${name}`, { class: "grave" }),
    mayClear && does(say("clearAgain"), `clear-again ${name}`),
    set.length > 0 && does(say("cancel"), `cancel ${name}`),
    set.map((route) => {
      const label = set.length > 1 ? `${route.name}: ${say("release")}` : say("release");
      return asks(label, say("askRelease", route.name), `release ${name} ${route.target}`);
    }),
    arrivalAt(name).map(offer),
    forSignal(name).map(offer),
    main && asks(say("zs1"), say("askZs1", name), `zs1 ${name}`),
  ];
  return [working, [main && does(say("sendTrain"), `drive from ${name}`)]];
}

function movable(kind, name, facts) {
  const sides = kind === "point" ? ["left", "right"] : ["on", "off"];
  const working = [
    sides.map((side) => does(stateWord(side), `${kind} ${name} ${side}`, { class: "end" })),
    forMovable(kind, name, sides).map(offer),
    facts.trailed && asks(say("reset"), say("askReset", name), `reset ${kind} ${name}`),
  ];
  const faults = { jam: "stuck", loseDetection: "lost", trail: "trailed" };
  const breaking = Object.entries(faults).map(([word, fault]) => does(say(word), `fault ${kind} ${name} ${fault}`));
  return [working, [...breaking, does(say("repair"), `repair ${kind} ${name}`)]];
}

function section(_, name, facts) {
  const working = [
    [...forSection(name), ...forRoutesOver(name)].map(offer),
    facts.train ? does(say("unnumber", facts.train), `number ${name} off`) : asks(say("number"), say("askTrain", name), `number ${name}`, { typed: true }),
  ];
  const train = Object.values(box.state.train).some(({ sections }) => sections.includes(name));
  const simulating = train
    ? [does(say("driveOn"), `drive on ${name}`), does(say("driveBack"), `drive back ${name}`), does(say("driveOff"), `drive off ${name}`)]
    : [does(say("occupy"), `occupy ${name}`), does(say("vacate"), `vacate ${name}`)];
  return [working, [...simulating, does(say("breakDetector"), `fault section ${name} lost`), does(say("repair"), `repair section ${name}`)]];
}
