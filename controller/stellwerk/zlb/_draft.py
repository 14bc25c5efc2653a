"""The working copy of the register for one message. A refusal is raised, and the copy is then thrown away."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NoReturn, Protocol

from stellwerk.books import (
    MOST_UNITS,
    PAGE,
    Entry,
    No,
    Note,
    Order,
    Register,
    Subject,
    Unit,
    name_meant,
    unclear,
    with_entry,
)
from stellwerk.layout import Branch
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule, closest, listed, quoted
from stellwerk.timetable import Plan

_NO_TRAIN = M(
    "the register has no train {name}; enter it with 'train {name} at PLACE'",
    "Zug {name} steht nicht im Zugmeldebuch; eintragen mit 'train {name} at ORT'",
)
_NO_PART = M("{word} is not on the line; choose from {names}", "{word} liegt nicht an der Strecke; möglich: {names}")
_NO_NUMBER = M("{word} is no number from {least} to {most}", "{word} ist keine Zahl von {least} bis {most}")
_DANGER = M(
    "Danger: {train} and {name} may meet in {part}. Stop them",
    "Gefahr: {train} und {name} können sich in {part} treffen. Anhalten",
)
_TOO_MANY = M("{most} trains are the limit; take some off", "mehr als {most} Züge gehen nicht; einige austragen")


def refuse(cause: M, source: str = "", element: str = "") -> NoReturn:
    """`source` is the paragraph of Ril 436 that says so, if one does."""
    raise No(Refusal(cause, Rule(34, source and f"Ril 436.{source}"), element))


def whole(word: str, least: int, most: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word) or not least <= int(word) <= most:
        unclear(_NO_NUMBER(word=quoted(word), least=least, most=most))
    return int(word)


class TrackFacts(Protocol):
    """What the interlocking can tell of the branch. It answers None wherever it has no evidence."""

    def why_halted(self) -> M | None: ...

    def lost_key(self) -> str | None: ...

    def why_unlocked(self, part: int, to_enter: bool = False) -> M | None:
        """A key is in there, or a hand-locked point is off normal. Deckungssignale guard a train that is to enter."""

    def why_barred(self, stretch: int) -> M | None:
        """A block or a reminder lies on it."""

    def why_not_at_stop(self, place: int) -> M | None:
        """The Signalhaltmelder of its entry signal is not lit."""

    def why_not_empty(self, part: int, but: Unit | None = None) -> M | None:
        """Vehicles are on its main tracks, other than the train of that unit, which is to leave."""

    def why_still_there(self, unit: Unit, part: int) -> M | None:
        """The train with that unit's number is on its main tracks."""

    def why_more_trains(self, place: int, than: int) -> M | None: ...

    def why_route_leads_onto(self, stretch: int) -> M | None:
        """A move is past its signal, and so as good as on the stretch."""

    def why_no_way_in(self, unit: Unit, place: int, stretch: int, track: str) -> M | None:
        """Vehicles stand in that track, or where the points lead a train from that stretch."""

    def is_known_in(self, unit: Unit) -> bool:
        """Detectors have its train, by its number or as the only one where the unit stands."""

    def why_not_there(self, place: int, others: int) -> M | None:
        """All its detectors work, and show no more trains than so many others explain."""

    def why_not_come_from(self, place: int, stretch: int) -> M | None:
        """The detectors by which a train comes in from that stretch work and see every vehicle."""

    def why_not_clear_of_points(self, unit: Unit, place: int, stretch: int) -> M | None:
        """That unit's train has come from that stretch, but is not past the first points."""

    def why_another_fouls_points(self, unit: Unit, stretch: int) -> M | None:
        """Another train stands between that unit's and that stretch."""

    def is_plain_line(self, place: int, stretch: int) -> bool:
        """It has no points, and nothing to stop at on the way in."""

    def signals_of(self, place: int) -> tuple[str, ...] | None:
        """None if they are not known."""


class RegisterDraft:
    def __init__(
        self, branch: Branch, plan: Plan, register: Register, minute: int, track: TrackFacts, by_person: bool
    ) -> None:
        self.branch, self.plan, self.minute, self.track, self.by_person = branch, plan, minute, track, by_person
        self.units = {unit.name: unit for unit in register.units}
        self.orders = list(register.orders)
        self.book = register.book
        self.marks = dict(register.marks)
        self.asked = dict(register.asked)
        self.answer = ""
        self.warnings: list[M] = []
        self._occupied = set(filter(register.is_occupied, branch.parts))

    @property
    def next_number(self) -> int:
        return self.book[-1].number + 1 if self.book else 1

    def result(self) -> Register:
        return Register(
            tuple(self.units.values()),
            tuple(self.orders),
            self.book,
            tuple(self.marks.items()),
            tuple(self.asked.items()),
        )

    def part(self, word: str, stretch: bool | None = False) -> int:  # noqa: RET503
        """In any spelling. With `stretch` None, it may be a place or a stretch."""
        names = {name: it for name, it in self.branch.by_name.items() if stretch in (None, bool(it % 2))}
        if name := word if word in names else name_meant(word, names):
            return names[name]
        meant = closest(word, names)
        unclear(
            _NO_PART(
                word=quoted(word), names=meant or listed(list(dict.fromkeys(map(self.branch.name, names.values()))))
            )
        )

    def find(self, name: str) -> Unit | None:
        return next((it for it in self.present() if it.name.casefold() == name.casefold()), None)

    def unit(self, name: str) -> Unit:
        return self.find(name) or refuse(_NO_TRAIN(name=name), element=name)

    def present(self) -> Iterator[Unit]:
        return (unit for unit in self.units.values() if not unit.gone)

    def others(self, part: int, name: str = "") -> list[Unit]:
        return [unit for unit in self.units.values() if part in unit.holds and unit.name != name]

    def has(self, kind: str, part: int = -1, train: str = "") -> bool:
        return Note(kind, train, part) in self.marks

    def forget(self, kind: str, train: str) -> None:
        self.marks = {it: value for it, value in self.marks.items() if (it.kind, it.train) != (kind, train)}

    def in_force(self, train: str, subject: Subject) -> list[Order]:
        return [it for it in self.orders if (it.train, it.subject) == (train, subject) and it.open and it.received]

    def stops_before(self, train: str, place: int) -> bool:
        """At the Trapeztafel: by its last order about that place, or else by the timetable."""
        orders = [
            it for kind in (Subject.STOP, Subject.NO_STOP) for it in self.in_force(train, kind) if it.part == place
        ]
        if orders:
            return max(orders).subject is Subject.STOP
        call = self.plan.call(train, place)
        return bool(call and call.stops_outside == train)

    def has_first_train(self, second: Unit, part: int) -> bool:
        """One that can secure the way in for the second."""
        place, others = self.branch.place(part), self.others(part, second.name)
        taken = any(it.secured == part for it in self.present() if it.name != second.name) or self.has("narrowed", part)
        alone = len(others) == 1 and others[0].stands_in(part) and not others[0].shunts
        return place.unstaffed and not place.spring_points and alone and not taken

    def warn_of_danger(self, part: int) -> None:
        """After a report or a correction, which is taken even if it shows that a Fahrerlaubnis was wrong."""
        for one, other in itertools.permutations(self.others(part), 2):
            if f"Sch{one.name}" == other.name or f"Sch{other.name}" == one.name:
                continue
            guarded = self.stops_before(one.name, part) or one.secured == part or self.branch.place(part).spring_points
            meets = one.runs_into(part) and other.at == part and not (one.to == part and guarded)
            if one.name < other.name if part % 2 else meets:
                self.warnings.append(_DANGER(train=one.name, name=other.name, part=self.branch.name(part)))

    def kept(self, parts: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted(filter(self.branch.is_kept, set(parts))))

    def write(self, train: str, kind: str, part: int, text: str, *changed: Unit, red: Iterable[int] = ()) -> None:
        """One entry, and the units as they are after it."""
        number = self.next_number
        taken, way = set(red), 0
        for unit in changed:
            before = self.units.pop(unit.name, unit.ended())
            taken |= set(unit.holds) - set(before.holds)
            self.units[unit.name] = unit._replace(entry=number, before=before._replace(before=None))
            way = way or (0 if unit.to is None else (unit.to > unit.at) - (unit.to < unit.at))
        for unit in self.units.values():
            if unit.secured not in (None, unit.to) and not self.has_first_train(unit, unit.secured or 0):
                self.units[unit.name] = unit._replace(secured=None)  # nobody vouches for its way in any more
        self._make_room()
        now = self.result()
        occupied = set(filter(now.is_occupied, self.branch.parts))
        entry = Entry(
            number, self.minute, train, kind, part, text, self.kept(taken), self.kept(self._occupied - occupied), way
        )
        self._occupied = occupied
        if number % PAGE == 0:
            closed = [("gesperrt", (mark.part,)) for mark in self.marks if mark.kind == "closed"]
            entry = entry._replace(carried=(*((it.name, it.holds) for it in now.units if it.holds), *closed))
        self.book = with_entry(self.book, entry)

    def _make_room(self) -> None:
        if len(self.units) > MOST_UNITS:
            idle = [it for it in self.units.values() if it.gone]
            if not idle:
                refuse(_TOO_MANY(most=MOST_UNITS))
            del self.units[idle[0].name]
