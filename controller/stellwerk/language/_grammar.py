"""The command language's forms. Parsing, help and completion all read this one table."""

import contextlib
import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.views import VIEWS
from stellwerk.language._message_forms import MESSAGE_FORMS
from stellwerk.language._place_names import PlaceNames
from stellwerk.layout import Kind, SignalKind, SiteKind
from stellwerk.text import Message as M
from stellwerk.text import closest, listed, quoted

LONGEST_LINE = 1000


class Form(NamedTuple):
    """In `pattern`, capitals stand for a name or value, `a|b` for a choice, and `...` for one or more."""

    pattern: str
    action: str
    help: M


FORMS = (
    Form("route START END", "route", M("set a train route", "Zugstraße einstellen")),
    Form("shunt SHUNTER GOAL", "shunt", M("set a shunting route", "Rangierstraße einstellen")),
    Form("stop SIGNAL", "stop", M("signal to stop; the locks stay", "Signal auf Halt; Verschluss bleibt")),
    Form("clear-again SIGNAL", "clear_again", M("clear a signal that has dropped", "Signal erneut auf Fahrt")),
    Form("cancel SIGNAL", "cancel", M("take back an unused route, or any shunting route", "Fahrstraße zurücknehmen")),
    Form("release SIGNAL", "release", M("free a route after a delay (counted)", "Hilfsauflösung (gezählt)")),
    Form(
        "release SIGNAL TARGET", "release", M("the same, for one of several routes", "dasselbe, für eine von mehreren")
    ),
    Form("zs1 START", "zs1", M("let a train pass a signal at stop (counted)", "Ersatzsignal (gezählt)")),
    Form("point POINT left|right", "move", M("throw a point", "Weiche umstellen")),
    Form("derailer DERAILER on|off", "move", M("put a derailer on or off", "Gleissperre auf- oder ablegen")),
    Form(
        "force point POINT left|right", "force", M("throw it though not clear (counted)", "Hilfsumstellung (gezählt)")
    ),
    Form("force derailer DERAILER on|off", "force", M("the same for a derailer", "dasselbe für eine Gleissperre")),
    Form("block point|derailer|section|signal NAME", "block", M("bar it from use", "sperren")),
    Form("unblock point|derailer|section|signal NAME", "unblock", M("lift that", "entsperren")),
    Form("reset point|derailer NAME", "reset", M("after trailing (counted)", "Auffahrmeldung löschen (gezählt)")),
    Form("confirm clear|occupied SECTION...", "confirm", M("where no detector can tell", "wo kein Melder es erkennt")),
    Form("confirm route SIGNAL TARGET", "confirm_route", M("all of a route's are clear", "der ganze Fahrweg ist frei")),
    Form(
        "confirm arrival SIGNAL",
        "confirm_arrival",
        M("its train is in, past the last point", "Zug ist hinter der letzten Weiche"),
    ),
    Form(
        "confirm arrival SIGNAL TARGET",
        "confirm_arrival",
        M("the same, for one of several routes", "dasselbe, für eine von mehreren"),
    ),
    Form(
        "reminder add point|derailer|section|signal NAME TEXT...",
        "remind",
        M("block it, saying why", "Merkhinweis anbringen"),
    ),
    Form("reminder remove NUMBER", "unremind", M("lift that one", "Merkhinweis entfernen")),
    Form(
        "permit shunting LIMIT",
        "permit",
        M("order one move past the limit (counted)", "Befehl: über die Grenze hinaus"),
    ),
    Form("forbid shunting LIMIT", "forbid", M("withdraw that order", "diesen Befehl zurückziehen")),
    Form(
        "permit passing COVERING",
        "permit_passing",
        M("order one move past it at stop (counted)", "Befehl: vorbei am Deckungssignal"),
    ),
    Form("forbid passing COVERING", "forbid_passing", M("withdraw that order", "diesen Befehl zurückziehen")),
    Form(
        "confirm stop START",
        "confirm_stop",
        M("it does not report stop, but shows it (counted)", "Haltstellung gesehen (gezählt)"),
    ),
    Form("hand-over AREA", "hand_over", M("give an area to local working", "Bereich zur Nahbedienung abgeben")),
    Form("take-back AREA", "take_back", M("take it back", "Bereich zurücknehmen")),
    Form(
        "key release|withhold RELEASE", "release_key", M("free the key in a key release", "Schlüsselsperre freigeben")
    ),
    Form("key issue KEY SIGNATURE...", "issue_key", M("hand out a key", "Schlüssel gegen Unterschrift ausgeben")),
    Form("key return KEY", "return_key", M("take it back", "Schlüssel zurücknehmen")),
    Form("key lost|found KEY", "lose_key", M("record that", "Verlust oder Fund vermerken")),
    Form("key insert|remove SLOT", "turn_key", M("crew: turn a key", "Personal: Schlüssel stecken oder abziehen")),
    Form("key insert SLOT KEY", "turn_key", M("crew: a certain key", "Personal: einen bestimmten Schlüssel")),
    Form(
        "panel SITE MOVABLE POSITION",
        "panel",
        M("crew: work a point from a panel", "Personal: Weiche an der Tafel stellen"),
    ),
    Form("throw MOVABLE POSITION", "throw", M("crew: work a point by hand", "Personal: Weiche von Hand stellen")),
    Form("press SITE BUTTON...", "press", M("press buttons together", "Tasten zugleich drücken")),
    Form("emergency-stop", "emergency_stop", M("stop all signals and trains", "Nothalt für Signale und Züge")),
    Form("emergency-lift", "emergency_lift", M("end the emergency stop", "Nothalt aufheben")),
    Form("acknowledge", "acknowledge", M("take alarms off the list of faults", "Alarme quittieren")),
    Form("power on|off", "power", M("switch track power", "Fahrstrom schalten")),
    *(Form(*form) for form in MESSAGE_FORMS),
    Form("occupy SECTION", "occupy", M("simulation: a vehicle enters", "Simulation: Abschnitt besetzen")),
    Form("vacate SECTION", "vacate", M("simulation: it leaves", "Simulation: Abschnitt räumen")),
    Form("fault point|derailer NAME stuck|lost|trailed", "fault", M("simulation: break it", "Simulation: Störung")),
    Form("fault section NAME lost", "fault", M("simulation: its state is unknown", "Simulation: Meldung fehlt")),
    Form("fault signal NAME stuck", "fault", M("simulation: it keeps its aspect", "Simulation: Signal hängt")),
    Form("fault signal NAME lost", "fault", M("simulation: its feedback is gone", "Simulation: Haltmeldung fehlt")),
    Form(
        "repair point|derailer|section|signal NAME", "repair", M("simulation: mend it", "Simulation: Störung beheben")
    ),
    Form(
        "drive from START",
        "drive",
        M("simulation: put a train before a signal", "Simulation: Zug vor ein Signal stellen"),
    ),
    Form("drive from SIGNAL LENGTH", "drive", M("simulation: one of so many cm", "Simulation: einen von so vielen cm")),
    Form(
        "drive from SIGNAL LENGTH lit",
        "drive",
        M("simulation: with a lit last coach", "Simulation: mit beleuchtetem Schlusswagen"),
    ),
    Form(
        "drive in SECTION",
        "drive",
        M("simulation: a train comes in from the line", "Simulation: Zug kommt von der Strecke"),
    ),
    Form("drive in SECTION LENGTH", "drive", M("simulation: one of so many cm", "Simulation: einer von so vielen cm")),
    Form(
        "drive on|back|off SECTION",
        "drive",
        M(
            "simulation: its train goes on, turns, is lifted off",
            "Simulation: Zug fährt weiter, wendet, wird abgeräumt",
        ),
    ),
    Form(
        "drive halt|turn|stall SECTION",
        "drive",
        M(
            "simulation: it stands, changes ends, loses contact",
            "Simulation: er hält, wechselt die Richtung, verliert den Kontakt",
        ),
    ),
    Form(
        "drive to|shunt SECTION SECTION",
        "drive",
        M("simulation: it runs or shunts to the second", "Simulation: er fährt oder rangiert bis zum zweiten"),
    ),
    Form(
        "drive couple|uncouple SECTION",
        "drive",
        M(
            "simulation: it takes what it touches, leaves its wagons",
            "Simulation: er kuppelt an, lässt seine Wagen stehen",
        ),
    ),
    Form(
        "drive uncouple SECTION NUMBER",
        "drive",
        M("simulation: it leaves so many vehicles", "Simulation: er lässt so viele Fahrzeuge stehen"),
    ),
    Form(
        "hurry point|derailer|section|route NAME",
        "hurry",
        M("simulation: its time alone runs out now", "Simulation: nur seine Zeit läuft jetzt ab"),
    ),
    Form("autopilot on|off", "autopilot", M("demo: let it play, or take over", "Demo: laufen lassen oder übernehmen")),
    Form("wait TIME", "wait", M("let time pass: 5s, 300ms, 2min", "Zeit verstreichen lassen: 5s, 300ms, 2min")),
    Form("expect KIND NAME WORD", "expect", M("check a state", "Zustand prüfen")),
    Form("expect KIND NAME not WORD", "expect", M("check that it is another", "prüfen, dass er ein anderer ist")),
    Form("refused COMMAND...", "refused", M("check that a rule refuses it", "prüfen, dass eine Regel es abweist")),
    Form("show", "show", M("the state of everything", "alle Zustände zeigen")),
    Form("show KIND", "show", M("the state of one kind of element", "Zustände einer Art zeigen")),
    Form("help", "help", M("this list", "diese Liste")),
    Form("quit", "quit", M("put the signals to stop and leave", "Signale auf Halt und beenden")),
)

_ROUTE_ENDS = {"END": (False,), "GOAL": (True,), "TARGET": (False, True)}  # whether their routes shunt
# Those that can hold the name of a place, or one that is made from it.
_PLACE_SLOTS = {"PLACE", "WHERE", "STRETCH", "LINE", "NAME", "SITE", "SLOT", "AREA", "RELEASE", "BUTTON", *_ROUTE_ENDS}

_TOO_LONG = M("the line is longer than the limit of {most} characters", "die Zeile ist länger als {most} Zeichen")
_USAGE = M("write: {forms}", "richtig ist: {forms}")
_UNKNOWN = M("unknown {what} {word}; {hint}", "{what} {word} ist unbekannt; {hint}")
_MEANT = M("did you mean '{word}'?", "ist '{word}' gemeint?")
_CHOOSE = M("choose from {words}", "möglich: {words}")
_NONE = M("this layout has none", "in dieser Anlage gibt es keine")
_SEE_HELP = M("'help' lists the commands", "'help' zeigt die Befehle")
_WHAT = {
    "command": M("command", "Befehl"),
    "start": M("main signal", "Hauptsignal"),
    "end": M("route end", "Ziel"),
    "signal": M("signal", "Signal"),
    "point": M("point", "Weiche"),
    "derailer": M("derailer", "Gleissperre"),
    "section": M("section", "Abschnitt"),
    "route": M("route", "Fahrstraße"),
    "shunter": M("shunt signal", "Sperrsignal"),
    "covering": M("covering signal", "Deckungssignal"),
    "limit": M("shunting limit", "Rangiergrenze"),
    "site": M("panel, lock or desk", "Bedienstelle"),
    "slot": M("panel, interface or lock", "Schloss"),
    "area": M("area", "Bereich"),
    "release": M("key release", "Schlüsselsperre"),
    "key": M("key", "Schlüssel"),
    "movable": M("point or derailer", "Weiche oder Gleissperre"),
    "position": M("position", "Lage"),
    "button": M("button", "Taste"),
    "lamp": M("lamp", "Melder"),
    "counter": M("counter", "Zählwerk"),
    "place": M("place", "Zuglaufstelle"),
    "stretch": M("stretch", "Streckenabschnitt"),
    "line": M("line", "Strecke"),
    "kind": M("kind", "Art"),
    "word": M("state", "Zustand"),
}


class BadCommand(Exception):
    """Not a refusal: the line is no command, or names something that is not there."""

    def __init__(self, message: M) -> None:
        super().__init__(message.render())
        self.message = message


class Parsed(NamedTuple):
    action: str
    values: list[str]  # everything after the first word


def split(line: str) -> list[str]:
    text = line.partition("#")[0]
    if len(text) > LONGEST_LINE:
        raise BadCommand(_TOO_LONG(most=LONGEST_LINE))
    return text.split()


class Grammar:
    def __init__(self, kernel: Interlocking) -> None:
        self._table = kernel.table
        layout = kernel.table.layout
        self._names: dict[str, Collection[str]] = {
            kind: dict.fromkeys(view.names(kernel)) for kind, view in VIEWS.items()
        }
        self._names["start"] = dict.fromkeys(n for n, it in layout.signals.items() if it.kind is SignalKind.MAIN)
        self._names["shunter"] = self._names["signal"]  # one that shows no Sh 1 is for the kernel to refuse
        self._names["limit"] = dict.fromkeys(route.beyond for route in kernel.table.routes.values() if route.beyond)
        self._names["covering"] = [n for n, it in layout.signals.items() if it.kind is SignalKind.COVERING]
        self._names["movable"] = layout.movables
        self._names["slot"] = [name for name, site in layout.sites.items() if site.takes_key]
        for kind in SiteKind.AREA, SiteKind.RELEASE:
            self._names[kind] = [name for name, site in layout.sites.items() if site.kind is kind]
        self._names["kind"] = VIEWS
        self._lines = _names_of_lines(kernel)
        self._names["stretch"] = [name for name, part in layout.branch.by_name.items() if part % 2]
        neighbours = (end.name for end in layout.tracks if end.kind is Kind.LINE)
        self._places = {*layout.signals, *layout.sections, *neighbours}
        self._place_names = PlaceNames(kernel.table, self._lines, self._names["lamp"])
        self._forms: dict[str, list[tuple[Form, list[str]]]] = {}
        for form in FORMS:
            verb, *slots = form.pattern.split()
            self._forms.setdefault(verb, []).append((form, slots))

    def parse(self, words: Sequence[str]) -> Parsed:
        """The language's own words may be in any case. Names are exact, except those of places."""
        verb, given = words[0].lower(), words[1:]
        if verb not in self._forms:
            meant = closest(verb, self._forms)
            hint = _MEANT(word=meant) if meant else _SEE_HELP
            raise BadCommand(_UNKNOWN(what=_WHAT["command"], word=quoted(words[0]), hint=hint))
        for form, pattern in self._forms[verb]:
            items = self._grouped(pattern, given)
            slots = _stretched(pattern, len(items))
            if len(slots) == len(items) and _fixed_words_match(slots, items):
                return Parsed(form.action, self._values(slots, items))
        for form, slots in self._forms[verb] if self._place_names.most_words > 1 else ():
            if (items := _with_surplus_in_place(slots, given)) and _fixed_words_match(slots, items):
                return Parsed(form.action, self._values(slots, items))  # which says that there is no such place
        raise BadCommand(_USAGE(forms=" / ".join(form.pattern for form, _ in self._forms[verb])))

    def complete(self, words: Sequence[str]) -> list[str]:
        """What may follow these whole words; after the first words of a name, the rest of it."""
        found = self._next_items(words)
        for size in range(1, min(len(words), self._place_names.most_words)):
            found += self._place_names.rests(words[-size:], self._next_items(words[:-size]))
        return list(dict.fromkeys(found))

    def _next_items(self, words: Sequence[str]) -> list[str]:
        if not words:
            return list(self._forms)
        verb, given = words[0].lower(), words[1:]
        if verb == "refused":
            return self._next_items(given)
        found: dict[str, None] = {}
        grouped = ((pattern, self._grouped(pattern, given)) for _, pattern in self._forms.get(verb, ()))
        stretched = ((_stretched(pattern, len(items) + 1), items) for pattern, items in grouped)
        fitting = [
            (slots, items) for slots, items in stretched if len(slots) > len(items) and _fixed_words_match(slots, items)
        ]
        # After `order withdraw`, that word is the language's own, and no train's number.
        fixed = [sum(map(str.islower, slots[: len(items)])) for slots, items in fitting]
        for slots, items in itertools.compress(fitting, (count == max(fixed) for count in fixed)):
            with contextlib.suppress(BadCommand):
                slot, values = slots[len(items)], self._values(slots, items)
                choices = self._table.layout.branch.by_name if slot == "WHERE" else self._choices(slot, values)[1]
                found.update(dict.fromkeys(slot.split("|") if slot.islower() else choices or ()))
        return list(found)

    def _grouped(self, pattern: Sequence[str], words: Sequence[str]) -> Sequence[str]:
        """One item for each slot: the words of a name become one."""
        if self._place_names.most_words == 1:
            return words
        slots, items, start = _stretched(pattern, len(words)), list[str](), 0
        while start < len(words):
            names_a_place = len(items) < len(slots) and slots[len(items)] in _PLACE_SLOTS
            size = self._place_names.words_of_first(words[start:]) if names_a_place else 1
            items.append(" ".join(words[start : start + size]))
            start += size
        return items

    def _values(self, slots: Sequence[str], words: Sequence[str]) -> list[str]:
        values: list[str] = []
        for slot, word in zip(slots, words, strict=False):
            values.append(self._checked(slot, word, values))
        return values

    def _choices(self, slot: str, before: Sequence[str]) -> tuple[str, Collection[str] | None]:
        """What a slot holds, and the words that it takes; None for any."""
        layout = self._table.layout
        if slot in _ROUTE_ENDS:
            routes = self._table.routes_from.get(before[-1], ())
            return "end", [route.target for route in routes if route.shunts in _ROUTE_ENDS[slot]]
        if slot == "LINE":
            return "line", self._lines
        if slot == "SITE":
            return "site", layout.sites
        if slot == "BUTTON":
            return "button", layout.sites[before[0]].buttons
        if slot == "POSITION":
            return "position", list(map(str, layout.movables[before[-1]].sides))
        if slot == "WORD":
            view = VIEWS.get(before[0].lower())
            return "word", (*view.words, *view.flags) if view and view.words else None
        what = before[-1].lower() if slot == "NAME" else slot.lower()
        return what, self._names.get(what)

    def _checked(self, slot: str, word: str, before: Sequence[str]) -> str:
        if slot.islower():
            return word.lower()
        if slot in ("KIND", "WORD", "POSITION"):
            word = word.lower()
        what, choices = self._choices(slot, before)
        if choices is not None and word not in choices and not (slot in _ROUTE_ENDS and word in self._places):
            word = self._place_names.meant(word, choices) or word
        # A place that exists but cannot be reached is for the kernel to refuse, by rule 1.
        if choices is None or word in choices or (slot in _ROUTE_ENDS and word in self._places):
            return self._lines[word] if slot == "LINE" else word
        meant = closest(word, choices)
        hint = _MEANT(word=meant) if meant else _CHOOSE(words=listed(choices)) if choices else _NONE
        raise BadCommand(_UNKNOWN(what=_WHAT[what], word=quoted(word), hint=hint))


def _names_of_lines(kernel: Interlocking) -> dict[str, str]:
    """An end is named `From-To`; or `To` alone, if only one that has track here leads there."""
    ends = [kernel.table.layout.ends[name] for name in kernel.state.ends]
    names = {end.name: end.name for end in ends}
    for end in ends:
        others = [it for it in ends if it.neighbour == end.neighbour and it.is_here >= end.is_here]
        names |= {end.neighbour: end.name} if others == [end] else {}
    return names


def _stretched(slots: Sequence[str], length: int) -> list[str]:
    if slots and slots[-1].endswith("..."):
        return [*slots[:-1], *[slots[-1].removesuffix("...")] * max(1, length - len(slots) + 1)]
    return list(slots)


def _with_surplus_in_place(slots: Sequence[str], words: Sequence[str]) -> list[str]:
    """Words that are too many, taken for part of a name. Empty if the form has no place for them."""
    at = next((index for index, slot in enumerate(slots) if slot in _PLACE_SLOTS), None)
    if at is None or len(words) <= len(slots):
        return []
    end = at + 1 + len(words) - len(slots)
    return [*words[:at], " ".join(words[at:end]), *words[end:]]


def _fixed_words_match(slots: Sequence[str], words: Sequence[str]) -> bool:
    return all(word.lower() in slot.split("|") for slot, word in zip(slots, words, strict=False) if slot.islower())
