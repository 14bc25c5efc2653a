"""Keeping the register true: trains that begin, join and end; closed tracks; entries that were wrong."""

import re

from stellwerk.books import Note, Unit, unclear
from stellwerk.text import Message as M
from stellwerk.text import quoted
from stellwerk.timetable import TRAIN_NUMBER
from stellwerk.zlb._draft import RegisterDraft, refuse, whole
from stellwerk.zlb._evidence import check_empty
from stellwerk.zlb._permissions import STAFFED, check_nobody_runs_in
from stellwerk.zlb._reports import IS_LATE, LATE
from stellwerk.zlb._wording import TAKEN_OFF

_BAD_NUMBER = M(
    "{word} is no train number; use up to 12 letters and digits",
    "{word} ist keine Zugnummer; bis zu 12 Buchstaben und Ziffern",
)
_EXISTS = M("{train} is in the register already", "{train} steht schon im Zugmeldebuch")
_RUNS = M("{train} has not reported its arrival", "für {train} fehlt die Ankunftsmeldung")
_APART = M("{train} and {other} do not stand in one place", "{train} und {other} stehen nicht am selben Ort")
_NOT_PLANNED = M("the timetable has no train {train}", "Zug {train} steht nicht im Fahrplan")
_HELD = M("{part} is occupied by {name}", "{part} ist durch {name} besetzt")
_ALREADY = M("that is in the register already", "das steht schon so im Zugmeldebuch")
_WARN = M(
    "{name} is in {part}, or has Fahrerlaubnis into it: tell its crew",
    "{name} ist in {part} oder hat Fahrerlaubnis dorthin: Personal verständigen",
)
_NOT_LAST = M(
    "entry {number} is not the last about a train; an order is withdrawn, and a closure lifted",
    "Eintrag {number} ist nicht der letzte zu einem Zug; Befehle werden zurückgezogen, Sperrungen aufgehoben",
)
_MARKS = {
    "closed": ("gesperrt", "Sperrung aufgehoben"),
    "narrowed": ("Kreuzungsgleis gesperrt", "Sperrung des Kreuzungsgleises aufgehoben"),
    "work": ("Arbeiten begonnen", "Arbeiten beendet"),
    "magnet": ("2000-Hz-Magnet gestört", "2000-Hz-Magnet entstört"),
}


def enter(draft: RegisterDraft, train: str, _: str, where: str) -> None:
    place, known = draft.part(where), draft.find(train)
    if known and (known.holds or known.runs):
        refuse(_EXISTS(train=known.name), element=known.name)
    train = _new(draft, known.name if known else train)
    check_nobody_runs_in(draft, place)
    draft.marks[Note("reached", train, place)] = draft.minute
    special = "Sonderzug" if draft.plan.trains and train not in draft.plan.trains else "Zug"
    draft.write(
        train,
        "Vermerk",
        place,
        f"{special} {train} steht in {draft.branch.name(place)}.",
        Unit(train, place, holds=draft.kept([place])),
    )


def turn_into(draft: RegisterDraft, train: str, _: str, earlier: str) -> None:
    old = _standing(draft, earlier)
    if draft.find(train):
        refuse(_EXISTS(train=train), element=train)
    _forget(draft, old.name)
    train = _new(draft, train)
    new = Unit(train, old.at, holds=old.holds, came_from=old.came_from, parked=old.parked)
    draft.marks[Note("reached", train, old.at)] = draft.minute
    draft.write(train, "Vermerk", old.at, f"Aus {old.name} wird Zug {train}.", old.ended(), new)


def join(draft: RegisterDraft, train: str, _: str, other: str) -> None:
    unit, host = _standing(draft, train), _standing(draft, other)
    if unit is host or unit.at != host.at or host.parked:
        refuse(_APART(train=unit.name, other=host.name), element=unit.name)
    _forget(draft, unit.name)
    host = host._replace(holds=draft.kept(host.holds + unit.holds))
    draft.write(host.name, "Vermerk", host.at, f"{unit.name} mit Zug {host.name} vereinigt.", unit.ended(), host)


def take_off(draft: RegisterDraft, train: str, _: str) -> None:
    unit = draft.unit(train)
    _forget(draft, unit.name)
    draft.write(unit.name, "Vermerk", unit.at, TAKEN_OFF.format(unit.name), unit.ended())


def cancel(draft: RegisterDraft, train: str, _: str) -> None:
    if train not in draft.plan.trains:
        refuse(_NOT_PLANNED(train=train), element=train)
    if draft.find(train):
        refuse(_EXISTS(train=train), element=train)
    draft.marks[Note("cancelled", train)] = draft.minute
    draft.write(train, "Vermerk", draft.plan.trains[train][0].place, f"Zug {train} fällt aus.")


def late(draft: RegisterDraft, train: str, _: str, minutes: str) -> None:
    unit, delay = draft.unit(train), whole(minutes, 0, 720)
    draft.marks[Note("late", unit.name)] = delay
    draft.warnings += [IS_LATE(train=unit.name, minutes=delay)] * (delay >= LATE)
    draft.write(unit.name, "Vermerk", unit.at, f"Zug {unit.name} etwa {delay} Minuten später.")


def close(draft: RegisterDraft, word: str, where: str, loop: str = "") -> None:
    part = draft.part(where, False if loop else None)
    if not draft.branch.is_kept(part):
        refuse(STAFFED(part=draft.branch.name(part)), "0005 1 (1)")
    if word == "open" and part % 2:
        _check_clear(draft, part)
        check_empty(draft, part)
    if word == "close":
        draft.warnings += [_WARN(name=it.name, part=draft.branch.name(part)) for it in draft.others(part) if it.runs]
    _set(draft, "narrowed" if loop else "closed", part, word == "close")


def work(draft: RegisterDraft, kind: str, where: str, word: str) -> None:
    part, on = draft.part(where, True), word in ("begins", "failed")
    if on and kind == "work":
        _check_clear(draft, part, "0002 3 (3)")
    _set(draft, kind, part, on)


def strike(draft: RegisterDraft, word: str) -> None:
    """The units are as they were before it, even if that shows a danger."""
    number = whole(word, 1, 10**8)
    entry = next((it for it in draft.book if it.number == number and not it.struck and it.kind != "Befehl"), None)
    units = [it for it in draft.units.values() if it.entry == number]
    earlier = [it.before for it in units if it.before]
    partly = any(it.before and it.before.entry == number for it in draft.units.values())
    if entry is None or not earlier or len(earlier) < len(units) or partly:
        refuse(_NOT_LAST(number=number))
    draft.book = tuple(it._replace(struck=True) if it is entry else it for it in draft.book)
    for now, then in zip(units, earlier, strict=True):
        _undo_progress(draft, now, then)
    draft.write(entry.train, "Vermerk", entry.part, f"Eintrag {number} gestrichen.", *earlier)
    draft.units |= {it.name: draft.units[it.name]._replace(entry=it.entry, before=None) for it in earlier}
    for part in sorted({part for it in earlier for part in it.holds}):
        draft.warn_of_danger(part)


def _undo_progress(draft: RegisterDraft, now: Unit, then: Unit) -> None:
    if then.gone:
        _forget(draft, then.name, history=True)
    passed = [part for part in range(min(now.at, then.at), max(now.at, then.at) + 1) if part != then.at]
    for part in passed:
        draft.marks.pop(Note("reached", now.name, part), None)
    draft.orders = [it._replace(done=False, used_by=0) if it.used_by == now.entry else it for it in draft.orders]


def _set(draft: RegisterDraft, kind: str, part: int, on: bool) -> None:
    if draft.has(kind, part) == on:
        refuse(_ALREADY)
    if on:
        draft.marks[Note(kind, "", part)] = draft.minute
    else:
        del draft.marks[Note(kind, "", part)]
    label = {"closed": "Sperrung", "narrowed": "Teilsperrung"}.get(kind, "Vermerk")
    red = [part] * (on and label != "Vermerk")
    draft.write("", label, part, f"{draft.branch.name(part)}: {_MARKS[kind][not on]}.", red=red)


def _check_clear(draft: RegisterDraft, part: int, source: str = "") -> None:
    for unit in draft.others(part):
        refuse(_HELD(part=draft.branch.name(part), name=unit.name), source, unit.name)


def _standing(draft: RegisterDraft, name: str) -> Unit:
    unit = draft.unit(name)
    if unit.runs:
        refuse(_RUNS(train=unit.name), element=unit.name)
    return unit


def _new(draft: RegisterDraft, train: str) -> str:
    if not re.fullmatch(TRAIN_NUMBER, train):
        unclear(_BAD_NUMBER(word=quoted(train)))
    train = next((it for it in draft.units if it.casefold() == train.casefold()), train)
    _forget(draft, train, history=True)
    return train


def _forget(draft: RegisterDraft, train: str, history: bool = False) -> None:
    """Where a train of the timetable has been is kept, for those that were to meet it."""
    draft.asked.pop(train, None)
    draft.orders = [it._replace(done=True) if it.train == train else it for it in draft.orders]
    lasting = () if history or train not in draft.plan.trains else ("reached",)
    draft.marks = {it: value for it, value in draft.marks.items() if it.train != train or it.kind in lasting}
