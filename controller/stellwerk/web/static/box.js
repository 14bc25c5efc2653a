// The connection to the signal box, and what every page has: the head, the emergency stop, replies and questions.

import { button, byId, fill, h } from "./dom.js";
import { insist } from "./emergency.js";
import { language, roleWord, say, switchLanguage } from "./words.js";

const SILENCE = 2500; // the box sends something every second
const RETRY = 1000;
const LOG_LENGTH = 200;

export const box = { layout: null, state: null, log: [] };

// `page.connected()` runs each time the layout has been fetched, `page.changed(changes)` after each message.
export function start(page) {
  document.documentElement.lang = language;
  for (const element of document.querySelectorAll("[data-say]")) element.textContent = say(element.dataset.say);
  document.body.prepend(h("header", { id: "head" }), h("p", { id: "offline", role: "alert" }));
  document.body.append(h("div", { id: "reply", role: "alert", onclick: () => tell("") }), h("dialog", { id: "question" }));
  document.querySelector("main").inert = true;
  connect(page);
}

async function connect(page) {
  const retry = (why) => {
    setOffline(why);
    setTimeout(() => connect(page), RETRY);
  };
  try {
    const response = await fetch("/api/layout", { signal: AbortSignal.timeout(10000) });
    if (!response.ok) return retry(response.status === 401 ? "noToken" : "offline");
    box.layout = await response.json();
    box.state = null;
    drawHead();
    await page.connected();
  } catch {
    return retry("offline");
  }
  const socket = new WebSocket(`ws://${location.host}/api/events`);
  let watchdog = setTimeout(lost, 4 * SILENCE);
  function lost() {
    clearTimeout(watchdog);
    socket.onclose = socket.onmessage = null;
    socket.close();
    retry("offline");
  }
  socket.onclose = lost;
  socket.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENCE);
    const message = JSON.parse(data);
    if (message.type === "beat") return;
    if (message.type === "state") Object.assign(box, { state: {}, log: [] });
    for (const [kind, elements] of Object.entries(message.state)) {
      box.state[kind] ??= Object.create(null); // an element may be called "constructor"
      for (const [name, facts] of Object.entries(elements)) {
        if (facts) box.state[kind][name] = facts;
        else delete box.state[kind][name];
      }
    }
    box.log = [...box.log, ...message.log].slice(-LOG_LENGTH);
    byId("emergency")?.setAttribute("aria-pressed", "emergency" in box.state.fault);
    page.changed(message.state);
    setOffline(null);
  };
}

function setOffline(why) {
  document.body.classList.toggle("offline", why !== null);
  document.querySelector("main").inert = why !== null;
  byId("offline").textContent = why ? say(why) : "";
  if (why) byId("question").close();
}

function drawHead() {
  const { name, role, simulated, sites, places, tracks } = box.layout;
  const link = (href, word) => h("a", { href, "aria-current": href === location.pathname && "page" }, say(word));
  document.title = `${name} · Stellwerk`;
  fill(
    byId("head"),
    h("h1", {}, name),
    h("span", { class: "role" }, roleWord(role), simulated && ` · ${say("simulated")}`),
    h(
      "nav",
      {},
      tracks && link("/", "panel"),
      Object.keys(sites).length > 0 && link("/crew", "crew"),
      places.length > 0 && link("/line", "line"),
      tracks && link(`/api/table?lang=${language}`, "table"),
      role === "signaller" && link("/access", "access"),
      button(language === "de" ? "English" : "Deutsch", switchLanguage),
    ),
    role !== "viewer" && button(say("emergency"), () => command("emergency-stop"), { id: "emergency" }),
  );
}

export async function post(path, body, timeout = 8000) {
  try {
    const headers = { "Content-Type": "application/json", "Stellwerk-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
    const options = { method: "POST", headers, body: JSON.stringify(body) };
    return await (await fetch(path, { ...options, signal: AbortSignal.timeout(timeout) })).json();
  } catch {
    return { ok: false, reason: say("noAnswer") };
  }
}

export async function command(line) {
  const send = (timeout) => post("/api/command", { command: line, lang: language }, timeout);
  const reply = await (/^\s*emergency-stop\s*(#|$)/i.test(line) ? insist(send) : send());
  tell(reply.reason ?? reply.text ?? "", reply.ok, reply.element);
  return reply;
}

export function tell(text, ok = true, element = "") {
  const area = byId("reply");
  area.className = ok ? "" : "refused";
  area.replaceChildren(...(text ? [h("span", {}, text), button("×", null, { "aria-label": say("close") })] : []));
  document.dispatchEvent(new CustomEvent("reply", { detail: element }));
}

// Resolves to false for no; for yes, to true or to the text that was typed.
export function ask(question, { note = "", typed = false } = {}) {
  const dialog = byId("question");
  const input = typed && h("input", { required: true, maxlength: 200, pattern: "[^#]*", "aria-label": question });
  dialog.replaceChildren(
    h(
      "form",
      { method: "dialog" },
      h("p", {}, question),
      note && h("p", { class: "note" }, note),
      input,
      button(say("no"), () => dialog.close(), { autofocus: !typed }),
      h("button", { value: "yes", class: "grave" }, say("yes")),
    ),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes" && (typed ? input.value : true));
  });
}
