"""The paths that a train or a shunting move can take from a signal (rules 1 and 19)."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from stellwerk.layout import LEGS, End, Kind, Layout, Mark, Position, Signal, SignalKind, Spot
from stellwerk.table.derivation._budget import MOST_PATHS, Budget, TooMuch

_STOP_AT = (SignalKind.MAIN, SignalKind.SHUNT, SignalKind.COVERING, SignalKind.TRAPEZTAFEL)
_SEND_BACK = (SignalKind.MAIN, SignalKind.SHUNT)
_ENTRIES = (SignalKind.MAIN, SignalKind.TRAPEZTAFEL)


class Passage(NamedTuple):
    """Something on a path. A derailer or a signal has no section of its own."""

    kind: Kind
    name: str
    section: str | None = None
    position: Position | None = None
    legs: tuple[str, ...] = ()  # those that the path uses


@dataclass(frozen=True, slots=True)
class Path:
    end: str
    end_kind: Kind
    passages: tuple[Passage, ...]
    up_to: str | None = None
    beyond: str | None = None


def is_main_ahead(layout: Layout, mark: Mark) -> bool:
    """Whether a mark is a main signal that a train moving this way must obey."""
    return mark.applies and layout.signals[mark.name].kind is SignalKind.MAIN


def section_ahead(layout: Layout, spot: Spot) -> str | None:
    for _ in range(2):  # a ring is read to its end, and once more from its start
        track = layout.tracks[spot.origin]
        for mark in track.marks[spot.passed :]:
            if mark.kind is Kind.SECTION:
                return mark.name
        if track.end.kind is not Kind.RING:
            return layout.section_at(track.end)
        spot = Spot(spot.origin)
    return None


class PathSearch(ABC):
    """Depth first, with one trail that grows and shrinks; long lines need no recursion."""

    _uses_sidings: bool

    def __init__(self, layout: Layout, signal: Signal, budget: Budget) -> None:
        self._layout = layout
        self._signal = signal
        self._budget = budget
        self._trail: list[Passage] = []
        self._sections: dict[str, int] = {}  # in order, each with the length of the trail when it was entered
        self._junctions: set[str] = set()
        self.repeated: dict[str, None] = {}  # sections that a path left and came back to on other track

    def paths(self) -> Iterator[Path]:
        assert self._signal.beyond
        found: Counter[str] = Counter()
        waiting: list[tuple[int, Passage | None, Spot]] = [(0, None, self._signal.beyond)]
        while waiting:
            length, junction, spot = waiting.pop()
            self._back_to(length)
            if junction and not self._add(junction):
                continue
            for step in self._follow(spot):
                if isinstance(step, Path):
                    found[step.end] += 1
                    if found[step.end] > MOST_PATHS:
                        ends = f"from {self._signal.name} to {step.end}"
                        raise TooMuch(f"there are more paths {ends} than the limit of {MOST_PATHS}")
                    yield step
                elif step.name not in self._junctions:
                    waiting += [(len(self._trail), *way) for way in reversed(list(self._ways(step)))]

    @abstractmethod
    def _follow(self, spot: Spot) -> Iterator[Path | End]:
        """Along one line: the paths that end on it, and the junction at its end if the search goes on."""

    def _ways(self, end: End) -> Iterator[tuple[Passage | None, Spot]]:
        self._budget.spend(4)
        section = self._layout.section_at(end)
        for way, position in self._layout.ways_on(end):
            lie = position and self._layout.needs(end.name, position, facing=end.leg == "tip")
            if lie or not position:
                yield Passage(end.kind, end.name, section, lie, (end.leg, way.leg)) if section else None, Spot(way)

    def _pass(self, mark: Mark) -> bool:
        self._budget.spend(1)
        if mark.kind is Kind.SECTION:
            return self._add(Passage(mark.kind, mark.name, mark.name))
        if mark.kind is Kind.DERAILER:
            return self._add(Passage(mark.kind, mark.name, position=Position.OFF))
        return not (mark.applies and self._layout.signals[mark.name].with_trains) or self._add(Passage(*mark[:2]))

    def _path(self, end: str | None, kind: Kind, up_to: str | None = None, beyond: str | None = None) -> Iterator[Path]:
        """With no `end`, the path is named after its last section. A path needs a section."""
        self._budget.spend(4 * len(self._trail))
        if self._sections:
            yield Path(end or next(reversed(self._sections)), kind, tuple(self._trail), up_to, beyond)

    def _add(self, passage: Passage) -> bool:
        section = passage.section
        if section is not None and section != next(reversed(self._sections), None):
            if self._layout.sections[section].siding and not self._uses_sidings:
                return False
            if section in self._sections:
                self.repeated[section] = None
                return False
            self._sections[section] = len(self._trail)
        if passage.legs:
            self._junctions.add(passage.name)
        self._trail.append(passage)
        return True

    def _back_to(self, length: int) -> None:
        while len(self._trail) > length:
            passage = self._trail.pop()
            if passage.legs:
                self._junctions.discard(passage.name)
            if passage.section is not None and self._sections[passage.section] == len(self._trail):
                del self._sections[passage.section]


class TrainPaths(PathSearch):
    _uses_sidings = False

    def _follow(self, spot: Spot) -> Iterator[Path | End]:
        track = self._layout.tracks[spot.origin]
        for mark in track.marks[spot.passed :]:
            if is_main_ahead(self._layout, mark):
                return (yield from self._path(mark.name, Kind.SIGNAL))
            if mark.applies and self._layout.signals[mark.name].kind is SignalKind.TRAPEZTAFEL:
                return (yield from self._path(mark.name, Kind.LINE))
            if not self._pass(mark):
                return None
        if track.end.kind in (Kind.LINE, Kind.BUFFER):
            return (yield from self._path(track.end.name if track.end.kind is Kind.LINE else None, track.end.kind))
        yield track.end


class ShuntingPaths(PathSearch):
    """A move may end in any section of its last line, or behind a signal that can send it back."""

    _uses_sidings = True

    def _follow(self, spot: Spot) -> Iterator[Path | End]:
        track = self._layout.tracks[spot.origin]
        marks = track.marks[spot.passed :]
        stop = self._first(marks, True, _STOP_AT)
        up_to = None if stop is None else marks[stop].name
        limit = self._limit(marks, spot.origin, track.end)
        marks, limit = marks[:stop], limit if limit is not None and (stop is None or limit < stop) else None
        last_line = up_to is not None or limit is not None or not self._layout.ways_on(track.end)
        ends = self._section_ends(marks, limit, last_line, self._layout.section_at(track.end))
        may_end, beyond, ended = last_line, None, False
        for index, mark in enumerate(marks):
            if index == limit:
                if not ended:
                    yield from self._path(None, Kind.SECTION)
                beyond, ended = mark.name, True
            if not self._pass(mark):
                return
            may_end |= self._first([mark], False, _SEND_BACK) is not None
            if index in ends and may_end:
                ended = True
                yield from self._path(None, Kind.SECTION, up_to if index == ends[-1] else None, beyond)
        if not last_line:
            yield track.end
        elif not ended and spot != self._signal.beyond:
            yield from self._path(None, Kind.SECTION, up_to)

    def _section_ends(self, marks: Sequence[Mark], limit: int | None, last_line: bool, onward: str | None) -> list[int]:
        """The last mark of each section, so that a route holds all that lies in the section where it ends."""
        sections = [(index, mark.name) for index, mark in enumerate(marks) if mark.kind is Kind.SECTION]
        following = [*(name for _, name in sections[1:]), None if last_line else onward]
        ends = [index for (index, name), after in zip(sections, following, strict=False) if name != after]
        if ends and last_line and (limit is None or limit < ends[-1]):
            ends[-1] = len(marks) - 1
        return ends

    def _first(self, marks: Sequence[Mark], applies: bool, kinds: Collection[SignalKind]) -> int | None:
        for index, mark in enumerate(marks):
            if mark.kind is Kind.SIGNAL and mark.applies is applies and self._layout.signals[mark.name].kind in kinds:
                return index
        return None

    def _limit(self, marks: Sequence[Mark], origin: End, end: End) -> int | None:
        """Where shunting must stop: at a limit board (FV § 80 (2)), or else at the back of the entry signal.

        Any main signal seen from behind counts as one, unless its track is plainly a station track.
        """
        if (board := self._first(marks, True, (SignalKind.LIMIT,))) is not None:
            return board
        entry = self._first(marks, False, _ENTRIES)
        if entry is None or self._layout.signals[marks[entry].name].kind is SignalKind.TRAPEZTAFEL:
            return entry
        legs = sum(it.kind in LEGS and it.leg != "tip" for it in (origin, end))
        ahead = marks[entry:]
        onto_line = self._first(ahead, True, (SignalKind.TRAPEZTAFEL, SignalKind.COVERING)) is not None
        if not onto_line and (end.kind is Kind.BUFFER or legs == 2):
            return None
        # So is a track between two exit signals that a point's leg leads to, if the open line begins only later.
        exit_signal = self._first(ahead, True, _SEND_BACK)
        if exit_signal is None or not legs:
            return entry
        outer = self._first(ahead[exit_signal:], False, _ENTRIES)
        room = outer is not None and any(mark.kind is Kind.SECTION for mark in ahead[exit_signal:][:outer])
        return None if room or (end.kind in LEGS and not onto_line) else entry
