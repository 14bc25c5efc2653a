"""A layout while it is put together, and the notes on what was left behind."""

from dataclasses import dataclass, field
from typing import NamedTuple

from stellwerk.importers._names import Names, printable
from stellwerk.layout import Position


class Pixel(NamedTuple):
    """In pixels; y grows downwards."""

    panel: int
    x: float
    y: float


@dataclass(eq=False)
class DraftSection:
    name: str
    block: str = ""  # what the other program calls it, if it has it
    detector: str = ""
    remark: str = ""


@dataclass(eq=False)
class DraftSignal:
    name: str
    mast: str = ""
    head: str = ""  # only where there is no mast
    board: bool = False
    drive: str = ""
    remark: str = ""


@dataclass(eq=False)
class Junction:
    name: str
    section: DraftSection
    place: Pixel


@dataclass(eq=False)
class DraftPoint(Junction):
    straight: Position
    closed: Position  # how it lies while its turnout is closed
    turnout: str = ""
    normal: Position | None = None
    coupled: str = ""
    three_way: str = ""
    drive: str = ""
    remark: str = ""


class Facing(NamedTuple):
    signal: DraftSignal
    onwards: bool


Mark = DraftSection | Facing


def turned(marks: list[Mark]) -> list[Mark]:
    return [Facing(mark.signal, not mark.onwards) if isinstance(mark, Facing) else mark for mark in reversed(marks)]


class DraftEnd(NamedTuple):
    word: str  # a leg if there is a junction
    place: Pixel
    junction: Junction | None = None


@dataclass(eq=False)
class TrackLine:
    start: DraftEnd
    marks: list[Mark]
    end: DraftEnd
    height: float  # where most of it is drawn


class Notes:
    """Each note is a sentence, with the things that it is about."""

    def __init__(self) -> None:
        self._notes: dict[str, dict[str, None]] = {}

    def add(self, sentence: str, *things: str) -> None:
        if things:
            self._notes.setdefault(sentence, {}).update(dict.fromkeys(map(printable, things)))

    def all(self) -> list[tuple[str, list[str]]]:
        return [(sentence, list(things)) for sentence, things in self._notes.items()]


@dataclass
class LayoutDraft:
    panels: list[str]
    names: Names  # of signals, sections and line ends, since a route may be named after any of them
    junction_names: Names
    notes: Notes = field(default_factory=Notes)
    lines: list[TrackLine] = field(default_factory=list)
    junctions: list[Junction] = field(default_factory=list)
    unsafe_ends: set[str] = field(default_factory=set)  # line ends that no route may lead to
    curves: list[tuple[DraftPoint, DraftPoint]] = field(default_factory=list)  # a curve, though both lie straight
    corrections: dict[str, str] = field(default_factory=dict)
    bus: str = ""

    @property
    def points(self) -> list[DraftPoint]:
        return [junction for junction in self.junctions if isinstance(junction, DraftPoint)]

    @property
    def signals(self) -> list[DraftSignal]:
        return [mark.signal for line in self.lines for mark in line.marks if isinstance(mark, Facing)]

    @property
    def sections(self) -> list[DraftSection]:
        along = (mark for line in self.lines for mark in line.marks if isinstance(mark, DraftSection))
        return list(dict.fromkeys((*along, *(junction.section for junction in self.junctions))))
