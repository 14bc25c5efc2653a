"""The Zugmeldungen with the signaller at a boundary (Ril 436.0002 2).

Those that nobody types follow from the book's entries. They go with such an entry, and have no number of their own.
"""

import re
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from stellwerk.books import Entry
from stellwerk.layout import Branch, PlaceKind
from stellwerk.timetable import DAY, Plan, time_of_day
from stellwerk.zlb._wording import BANKED, TAKEN_OFF

_GRANTED = re.compile(r"(?P<who>\S+ \S+) darf (?:bis (?P<goal>.+?)|alle Fahrten bis zur Rückkehr) fahren\.")


class Zugmeldung(StrEnum):
    """Named as the book's entries are."""

    OFFER = "Angebot"
    ACCEPTANCE = "Annahme"
    DEPARTURE = "Abmeldung"
    BACK = "Rm"


class BoundaryMessage(NamedTuple):
    kind: Zugmeldung
    boundary: int
    train: str
    text: str
    by_zugleiter: bool = False  # of one that is not typed
    typed: bool = False  # it is the entry itself

    @property
    def comes_first(self) -> bool:
        """Its entry answers it, or rests on it."""
        return self.kind is Zugmeldung.OFFER or (self.kind is Zugmeldung.ACCEPTANCE and not self.by_zugleiter)


def boundaries(branch: Branch) -> list[int]:
    return [it for it in branch.parts[::2] if branch.place(it).kind is PlaceKind.BOUNDARY]


def boundary_messages(branch: Branch, plan: Plan, book: Iterable[Entry]) -> dict[int, list[BoundaryMessage]]:
    """By the number of their entry, in the order in which they are given."""
    reader = _Reader(branch, plan)
    return {entry.number: found for entry in book if (found := list(reader.read(entry)))}


def messages_with(branch: Branch, plan: Plan, book: Iterable[Entry], entry: Entry) -> list[BoundaryMessage]:
    """Those of one entry. Only its own train's entries are read for that."""
    train = entry.train.removeprefix("Sch")
    names = {train, entry.train, f"Sch{train}", f"Sch{entry.train}"}
    return boundary_messages(branch, plan, (it for it in book if it.train in names)).get(entry.number, [])


class _Journey(NamedTuple):
    """Of a train that has come from a boundary, and is not reported back yet."""

    boundary: int
    who: str
    out: frozenset[str]  # the train, and its banking engine, until each has arrived
    arrived_in: int | None = None


class _Reader:
    """An entry that is struck out keeps its messages, and has no bearing on later ones."""

    def __init__(self, branch: Branch, plan: Plan) -> None:
        self._branch, self._plan, self._ends = branch, plan, boundaries(branch)
        self._said: set[tuple[Zugmeldung, int, str]] = set()
        self._journeys: dict[str, _Journey] = {}

    def read(self, entry: Entry) -> Iterator[BoundaryMessage]:
        if entry.part in self._ends and entry.kind in tuple(Zugmeldung):
            yield from self._typed(entry, Zugmeldung(entry.kind))
        if entry.kind == "Fe" and (granted := _GRANTED.match(entry.text)):
            yield from self._fahrerlaubnis(entry, granted["who"], granted["goal"])
        elif entry.kind in ("Ak", "Rm"):
            yield from self._arrival(entry)
        elif entry.text == TAKEN_OFF.format(entry.train) and not entry.struck:
            self._journeys.pop(entry.train, None)
            self._said = {it for it in self._said if it[2] != entry.train}

    def _typed(self, entry: Entry, kind: Zugmeldung) -> Iterator[BoundaryMessage]:
        if kind is Zugmeldung.ACCEPTANCE:
            yield from self._offer(entry, entry.part, f"Zug {entry.train}", by_zugleiter=True)
            self._said.add((Zugmeldung.OFFER, entry.part, entry.train))
        self._said.add((kind, entry.part, entry.train))
        yield BoundaryMessage(kind, entry.part, entry.train, entry.text, typed=True)

    def _offer(self, entry: Entry, end: int, who: str, by_zugleiter: bool) -> Iterator[BoundaryMessage]:
        if (Zugmeldung.OFFER, end, entry.train) not in self._said:
            yield BoundaryMessage(Zugmeldung.OFFER, end, entry.train, f"Wird {who} angenommen?", by_zugleiter)

    def _fahrerlaubnis(self, entry: Entry, who: str, goal: str | None) -> Iterator[BoundaryMessage]:
        train, start, banked = entry.train, entry.part, entry.text.endswith(BANKED)
        enters, end = start in self._ends, self._branch.by_name.get(goal or "", -1)
        if enters:
            yield from self._offer(entry, start, who, by_zugleiter=False)
        if end in self._ends and (Zugmeldung.ACCEPTANCE, end, train) not in self._said:
            yield from self._offer(entry, end, who, by_zugleiter=True)
            yield BoundaryMessage(Zugmeldung.ACCEPTANCE, end, train, f"{who} ja.")
        if enters:
            goal = goal or f"{self._branch.name(self._branch.parts[-1] - start)} und zurück"
            yield BoundaryMessage(Zugmeldung.ACCEPTANCE, start, train, f"{who} bis {goal} ja.{BANKED * banked}", True)
            yield BoundaryMessage(
                Zugmeldung.DEPARTURE, start, train, f"{who} voraussichtlich ab {self._leaves(entry)}."
            )
        if not entry.struck:
            self._said = {it for it in self._said if it[2] != train or it[1] not in (start, end)}
            if enters:
                self._journeys[train] = _Journey(start, who, frozenset([train, *[f"Sch{train}"] * banked]))

    def _leaves(self, entry: Entry) -> str:
        """By the timetable, unless it is late already."""
        call = self._plan.call(entry.train, entry.part)
        early = (call.leaves - entry.minute) % DAY if call and call.leaves is not None else 0
        return time_of_day(entry.minute + (early if early < DAY // 2 else 0))

    def _arrival(self, entry: Entry) -> Iterator[BoundaryMessage]:
        """The Zugleiter reports a train back after its first Ankunftsmeldung, and that of its banking engine."""
        train = entry.train if entry.train in self._journeys else entry.train.removeprefix("Sch")
        if (journey := self._journeys.get(train)) is None or entry.train not in journey.out:
            return
        out = frozenset() if entry.text.endswith(BANKED) else journey.out - {entry.train}
        place = entry.part if entry.train == train else journey.arrived_in
        if not out and place is not None and place != journey.boundary:
            text = f"{journey.who} in {self._branch.name(place)}."
            yield BoundaryMessage(Zugmeldung.BACK, journey.boundary, train, text, True)
        if not entry.struck:
            self._journeys[train] = journey._replace(out=out, arrived_in=place)
