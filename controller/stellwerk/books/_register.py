"""What the Zugleiter knows, as immutable data. Parts of the branch are numbered as `Branch` does it."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from stellwerk.books._rows import as_row, as_rows, as_tuples, from_row

PAGE = 20  # entries
MOST_ENTRIES = 50 * PAGE  # older pages are left to the journal
MOST_UNITS = 100
MOST_ORDERS = 200


class Unit(NamedTuple):
    """A train, a banking engine or a shunting move."""

    name: str
    at: int  # the place from which it was last reported
    to: int | None = None  # the end of its Fahrerlaubnis
    holds: tuple[int, ...] = ()
    came_from: int | None = None
    secured: int | None = None  # the place of its Fahrwegsicherungsmeldung
    shunts: bool = False
    parked: bool = False
    alone: bool = False  # on a stub branch, with one Fahrerlaubnis for all its journeys
    gone: bool = False  # kept only so that the entry can be struck out
    entry: int = 0  # the last about it
    before: "Unit | None" = None  # that entry; only one step back is known

    @property
    def runs(self) -> bool:
        return self.to is not None or self.alone

    def ended(self) -> "Unit":
        return self._replace(gone=True, holds=(), to=None, alone=False, secured=None)

    def runs_into(self, place: int) -> bool:
        """Or through it; also on its way back to where it set out."""
        return self.runs and place in self.holds and (self.at != place or self.to == place or self.alone)

    def stands_in(self, place: int) -> bool:
        return self.at == place and not self.runs and not self.parked


class Subject(StrEnum):
    CAUTION = "a"
    PASS = "b"
    MEET = "c1"
    STOP = "c2"
    NO_STOP = "c2 first"
    REPORT = "d1"
    SKIP = "d2"
    BEYOND = "e"
    TEXT = "f"
    LOST_KEY = "a f"
    BEFEHL_A = "Befehl A"  # from here on, the written orders of FV § 10
    BEFEHL_B = "Befehl B"
    VORSICHT = "Vorsichtsbefehl"


class Order(NamedTuple):
    number: int
    minute: int
    train: str
    subject: Subject
    text: str
    part: int | None = None
    detail: str = ""  # a reason's number, the other train, or the messages
    received: bool = False
    withdrawn: bool = False
    done: bool = False  # its train has been there, or has ended
    used_by: int = 0  # the entry of that arrival

    @property
    def open(self) -> bool:
        return not self.withdrawn and not self.done


class Entry(NamedTuple):
    number: int
    minute: int
    train: str
    kind: str  # Fe, Ak, Ve, FsE, As and so on
    part: int
    text: str
    red: tuple[int, ...] = ()
    green: tuple[int, ...] = ()
    way: int = 0  # 1 along the branch, -1 against it
    struck: bool = False
    carried: tuple[tuple[str, tuple[int, ...]], ...] = ()  # at the foot of a page: who holds what


class Note(NamedTuple):
    """A small fact: that a part is closed, that a train was accepted, that a keeper was told."""

    kind: str
    train: str = ""
    part: int = -1


class Register(NamedTuple):
    units: tuple[Unit, ...] = ()
    orders: tuple[Order, ...] = ()
    book: tuple[Entry, ...] = ()
    marks: tuple[tuple[Note, int], ...] = ()  # each with a minute, or a delay
    asked: tuple[tuple[str, str], ...] = ()  # by unit or place: requests that wait for a person's answer

    def holders(self, part: int) -> Iterator[Unit]:
        return (unit for unit in self.units if part in unit.holds)

    def is_occupied(self, part: int) -> bool:
        return any(self.holders(part)) or any(mark == Note("closed", "", part) for mark, _ in self.marks)


def with_entry(book: tuple[Entry, ...], entry: Entry, most: int = MOST_ENTRIES) -> tuple[Entry, ...]:
    """A book that is full loses its oldest page."""
    return (*book[PAGE if len(book) >= most + PAGE else 0 :], entry)


def as_data(register: Register) -> dict[str, Any]:
    """For JSON."""

    def unit(it: Unit) -> Sequence[Any]:
        return [unit(value) if isinstance(value, Unit) else value for value in as_row(it)]

    return {
        "units": [unit(it) for it in register.units],
        "orders": as_rows(Order, register.orders),
        "book": as_rows(Entry, register.book),
        "marks": [(as_row(mark), value) for mark, value in register.marks],
        "asked": register.asked,
    }


def from_data(data: Mapping[str, Any]) -> Register:
    def unit(row: Any) -> Unit:
        found = from_row(Unit, row)
        return found._replace(before=found.before and unit(found.before))

    orders = (from_row(Order, row) for row in data["orders"])
    return Register(
        units=tuple(map(unit, data["units"])),
        orders=tuple(it._replace(subject=Subject(it.subject)) for it in orders),
        book=tuple(from_row(Entry, row) for row in data["book"]),
        marks=tuple((from_row(Note, mark), value) for mark, value in data["marks"]),
        asked=as_tuples(data["asked"]),
    )
