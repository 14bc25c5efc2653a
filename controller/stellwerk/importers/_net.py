"""Pieces of track, joined end to end into track lines."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from stellwerk.importers._draft import DraftEnd, DraftSection, Facing, LayoutDraft, Mark, Pixel, TrackLine, turned
from stellwerk.layout.reading import RING


class Joint(NamedTuple):
    """Where at most two pieces meet."""

    panel: int
    owner: str
    part: str


class _Way(NamedTuple):
    piece: int
    to: Joint
    marks: list[Mark]


class Net:
    def __init__(self, plan: LayoutDraft) -> None:
        self._plan = plan
        self._ways: dict[Joint, list[_Way]] = defaultdict(list)
        self._pieces = 0
        self._walked: set[int] = set()
        self.ends: dict[Joint, DraftEnd] = {}
        self.places: dict[Joint, Pixel] = {}

    def join(self, one: Joint, other: Joint, *marks: Mark) -> None:
        self._pieces += 1
        self._ways[one].append(_Way(self._pieces, other, list(marks)))
        self._ways[other].append(_Way(self._pieces, one, turned(list(marks))))

    def line_end(self, joint: Joint, name: str, safe: bool) -> DraftEnd:
        name = self._plan.names.new(name.replace(".", "_"))
        while name in self._plan.junction_names or name.casefold() == "buffer":
            name = self._plan.names.new(name)
        if not safe:
            self._plan.unsafe_ends.add(name)
        return DraftEnd(name, self.places[joint])

    def loose(self) -> list[Joint]:
        return [joint for joint, ways in self._ways.items() if len(ways) == 1 and joint not in self.ends]

    def lines(self) -> Iterator[TrackLine]:
        """Each from west to east. Every loose joint must have been given an end."""
        for joint in (*self.ends, *self._ways):
            if any(way.piece not in self._walked for way in self._ways.get(joint, ())):
                line = self._walk(joint)
                if line.start.place > line.end.place:
                    line = TrackLine(line.end, turned(line.marks), line.start, line.height)
                yield line

    def _walk(self, start: Joint) -> TrackLine:
        joints, marks = [start], []
        while way := next((it for it in self._ways[joints[-1]] if it.piece not in self._walked), None):
            self._walked.add(way.piece)
            joints.append(way.to)
            marks += way.marks
        places = [self.places[joint] for joint in joints if joint in self.places]
        stretches = [(abs(a.x - b.x), (a.y + b.y) / 2) for a, b in pairwise(places) if a.panel == b.panel]
        first, last = (self.ends.get(joint, DraftEnd(RING, places[0])) for joint in (start, joints[-1]))
        return TrackLine(first, _once(marks), last, max(stretches, default=(0, places[0].y))[1])


def _once(marks: list[Mark]) -> list[Mark]:
    """Neighbouring pieces repeat their section, and both sides of a panel's edge repeat its signals."""
    kept: list[Mark] = []
    here: list[Facing] = []
    for mark in marks:
        if isinstance(mark, DraftSection):
            here = []
            last = kept[-1] if kept else None
            if not (last is mark or (isinstance(last, DraftSection) and not last.block and not mark.block)):
                kept.append(mark)
        elif mark not in here:
            here.append(mark)
            kept.append(mark)
    # At one joint, a train meets the signal that it must obey before it passes the back of the other.
    for index in range(len(kept) - 1):
        one, other = kept[index : index + 2]
        if isinstance(one, Facing) and isinstance(other, Facing) and other.onwards and not one.onwards:
            kept[index : index + 2] = other, one
    return kept
