"""The box's state and its changes, as lines of text."""

from collections.abc import Iterable, Iterator

from stellwerk.interlocking.kernel import Interlocking, Outcome
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.views import VIEWS, Facts
from stellwerk.text import Language, Message

_HEADINGS = {
    "signal": Message("Signals", "Signale"),
    "point": Message("Points", "Weichen"),
    "derailer": Message("Derailers", "Gleissperren"),
    "section": Message("Sections", "Abschnitte"),
    "route": Message("Routes", "Fahrstraßen"),
    "lamp": Message("Lamps", "Melder"),
    "site": Message("Panels and locks", "Bedienstellen"),
    "key": Message("Keys", "Schlüssel"),
    "counter": Message("Counters", "Zählwerke"),
    "line": Message("Lines", "Strecken"),
    "stretch": Message("Stretches", "Streckenabschnitte"),
    "place": Message("Places", "Zuglaufstellen"),
}
_REMARKS = {
    "locked": Message("locked", "verschlossen"),
    "blocked": Message("blocked", "gesperrt"),
    "unproven": Message("unproven", "ohne Rückmeldung"),
    "blinking": Message("blinking", "blinkt"),
    "released": Message("released", "freigegeben"),
    "no_shunting": Message("no shunting", "Rangierverbot"),
    "unknown": Message("not known", "unbekannt"),
    "inferred": Message("inferred, not seen", "vermutet, nicht gemeldet"),
}
_FAULTS = Message("Faults", "Störungen")
_PROCEED = Message("Not at stop", "Nicht auf Halt")
_OCCUPIED = Message("Occupied", "Besetzt")
_INFERRED = Message("Inferred", "Vermutet")
_QUESTIONS = Message("Questions", "Rückfragen")
_HAS_IT_ARRIVED = Message(
    "{route}: is the last vehicle past the points? Then 'confirm arrival {start} {target}'",
    "{route}: ist das letzte Fahrzeug hinter den Weichen? Dann 'confirm arrival {start} {target}'",
)
_SHOWS = Message("{name} shows {aspect}", "{name} zeigt {aspect}")
_PREFIX = {ev.Level.INFO: "", ev.Level.COUNTED: "* ", ev.Level.FAULT: "! "}


def describe_state(kernel: Interlocking, kinds: Iterable[str], language: Language) -> str:
    lines = []
    for kind in kinds:
        view = VIEWS[kind]
        if names := list(view.names(kernel)):
            lines.append(_HEADINGS[kind].render(language))
            width = max(map(len, names))
            lines += [f"  {name:{width}}  {_describe(kind, view.facts(kernel, name), language)}" for name in names]
        if kind == "route" and (questions := _questions(kernel, language)):
            lines += [_QUESTIONS.render(language), *(f"  {question}" for question in questions)]
    if troubles := kernel.state.all_faults().values():
        lines += [_FAULTS.render(language), *(f"  {trouble.render(language)}" for trouble in troubles)]
    return "\n".join(lines)


def _describe(kind: str, facts: Facts, language: Language) -> str:
    remarks = [text.render(language) for key, text in _REMARKS.items() if facts.get(key) and kind != "route"]
    remarks += [str(facts[key]) for key in ("holder", "site", "key", "train") if facts.get(key)]
    remarks += [
        it
        for key in ("reminders", "units", "marks", "trips")
        if isinstance(texts := facts.get(key), list)
        for it in texts
    ]
    return f"{facts['state']} ({', '.join(remarks)})" if remarks else str(facts["state"])


def _questions(kernel: Interlocking, language: Language) -> list[str]:
    asking = (kernel.table.routes[name] for name, run in kernel.state.runs.items() if run.asks)
    return [
        _HAS_IT_ARRIVED(route=route.name, start=route.start, target=route.target).render(language) for route in asking
    ]


def _occupied(kernel: Interlocking, inferred: bool) -> list[str]:
    """`?` marks a section whose state is not known. A train's number follows the section that its front is in."""
    names = (name for name, section in kernel.state.sections.items() if section.reading is not ev.Reading.CLEAR)
    return [
        name + ("?" if facts["unknown"] else "") + (f" ({facts['train']})" if facts["train"] else "")
        for name in names
        if (facts := VIEWS["section"].facts(kernel, name))["inferred"] == inferred
    ]


def summary(kernel: Interlocking, language: Language) -> list[tuple[str, list[str]]]:
    """What a signaller keeps an eye on: a heading and its items for each line of the status bar."""
    state, signals = kernel.state, kernel.table.layout.signals
    points = [
        f"{name} {VIEWS['point'].facts(kernel, name)['state']}{'*' if state.held(it.kind, name) else ''}"
        for name, it in kernel.table.layout.movables.items()
    ]
    rows = [
        (_PROCEED, [f"{name} {aspect}" for name, aspect in state.aspects.items() if aspect is not signals[name].rest]),
        (_HEADINGS["route"], [f"{name} {run.state}" for name, run in state.runs.items()]),
        (_OCCUPIED, _occupied(kernel, inferred=False)),
        *([(_INFERRED, _occupied(kernel, inferred=True))] if kernel.table.has_unseen_wagons else []),
        (_HEADINGS["point"], points),
    ]
    if questions := _questions(kernel, language):
        rows.append((_QUESTIONS, questions))
    if faults := state.all_faults().values():
        rows.append((_FAULTS, [fault.render(language) for fault in faults]))
    return [(heading.render(language), items) for heading, items in rows]


def notices(outcome: Outcome) -> Iterator[ev.Notice]:
    """What the operator is told of one event."""
    for effect in outcome.effects:
        if isinstance(effect, ev.Show):
            yield ev.Notice(ev.Level.INFO, _SHOWS(name=effect.signal, aspect=effect.aspect))
        elif isinstance(effect, ev.Notice):
            yield effect


def log_lines(outcome: Outcome, language: Language) -> Iterator[str]:
    """Faults start with `!`, counted actions with `*`."""
    return (_PREFIX[notice.level] + notice.message.render(language) for notice in notices(outcome))
