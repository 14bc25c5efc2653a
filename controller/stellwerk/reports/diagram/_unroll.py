"""Making every track run from west to east. What would loop or turn back is cut open."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from stellwerk.layout import LEGS, End, Kind, Layout, Mark


class TrackLine(NamedTuple):
    """A track line as the file has it."""

    start: End
    marks: tuple[Mark, ...]
    end: End


@dataclass(frozen=True, eq=False)
class Link:
    """A track line, or half of one that is cut. A cut end has the kind RING, and the name of its other half."""

    west: End
    marks: tuple[Mark, ...]  # a signal `applies` if it is for eastbound movements
    east: End
    line: int


def is_junction(end: End) -> bool:
    return end.kind in LEGS


def lines_of(layout: Layout) -> list[TrackLine]:
    return [TrackLine(origin, *track) for origin, track in list(layout.tracks.items())[::2]]


def _reversed(marks: Sequence[Mark]) -> tuple[Mark, ...]:
    return tuple(mark._replace(applies=mark.kind is Kind.SIGNAL and not mark.applies) for mark in reversed(marks))


class _Sides:
    """Union-find over things that face one way or the other."""

    def __init__(self) -> None:
        self._parent: dict[str, tuple[str, bool]] = {}

    def find(self, name: str) -> tuple[str, bool]:
        """Its group, and whether it faces the other way from the group's first."""
        root, flipped = name, False
        while root in self._parent:
            root, step = self._parent[root]
            flipped ^= step
        if root != name:
            self._parent[name] = (root, flipped)
        return root, flipped

    def join(self, one: str, other: str, differ: bool) -> bool:
        """False if they are joined already, the other way round."""
        (first, flip), (second, other_flip) = self.find(one), self.find(other)
        if first != second:
            self._parent[second] = (first, flip ^ other_flip ^ differ)
        return first != second or flip ^ other_flip == differ


class Unrolling:
    """Lines are joined in the given order, so the last in each loop is the one that is cut."""

    def __init__(self, lines: Sequence[TrackLine], order: Sequence[int], forced: Collection[int]) -> None:
        self._lines = lines
        self._sides = _Sides()
        self._joined: dict[str, list[tuple[End, End]]] = defaultdict(list)
        inner = [index for index in order if is_junction(lines[index].start) and is_junction(lines[index].end)]
        self._crossed = self._crossed_crossings([lines[index] for index in inner])
        self.cut = [index for index in inner if index in forced or not self._join(lines[index])]
        # Each part is turned so that most of its lines read as they were written.
        self._votes: dict[str, int] = defaultdict(int)
        for line in lines:
            for end, written_east in (line.start, True), (line.end, False):
                if is_junction(end):
                    self._votes[self._sides.find(end.name)[0]] += 1 if self._faces(end) == written_east else -1

    def links(self) -> Iterator[Link]:
        cuts = 0
        for index, line in enumerate(self._lines):
            if index not in self.cut and line.start.kind is not Kind.RING:
                yield self._link(line, index)
                continue
            cuts += 1
            edge = End(Kind.RING, str(cuts), "")
            if line.start.kind is Kind.RING:
                yield Link(edge, line.marks, edge, index)
                continue
            sections = [place for place, mark in enumerate(line.marks) if mark.kind is Kind.SECTION]
            middle = sections[len(sections) // 2] if sections else 0
            yield self._link(TrackLine(line.start, line.marks[: middle + 1], edge), index)
            yield self._link(TrackLine(edge, line.marks[middle + (not sections) :], line.end), index)

    def _link(self, line: TrackLine, index: int) -> Link:
        end = line.start if is_junction(line.start) else line.end
        east = not is_junction(end) or self._faces(end) == (self._votes[self._sides.find(end.name)[0]] >= 0)
        if not is_junction(end) or east == (end is line.start):
            return Link(line.start, line.marks, line.end, index)
        return Link(line.end, _reversed(line.marks), line.start, index)

    def _crossed_crossings(self, lines: Sequence[TrackLine]) -> set[str]:
        """The crossings at which `d`, not `c`, lies on the side of `a`."""
        sides = _Sides()

        def way(end: End) -> str:
            return end.name + " cd" * (end.leg in ("c", "d"))

        for line in lines:
            back = [end.leg in ("tip", "a", "c") for end in (line.start, line.end)]
            sides.join(way(line.start), way(line.end), differ=back[0] == back[1])
        names = dict.fromkeys(end.name for line in lines for end in (line.start, line.end) if end.kind is Kind.CROSSING)
        return {name for name in names if not sides.join(name, f"{name} cd", differ=False)}

    def _is_back(self, end: End) -> bool:
        return end.leg in ("tip", "a", "d" if end.name in self._crossed else "c")

    def _faces(self, end: End) -> bool:
        """Whether a leg points east, as long as its group is not turned."""
        return self._sides.find(end.name)[1] == self._is_back(end)

    def _join(self, line: TrackLine) -> bool:
        start, end = line.start, line.end
        if self._sides.find(start.name)[0] == self._sides.find(end.name)[0]:
            if self._faces(start) == self._faces(end) or self._leads_to(end.name, start.name, self._faces(start)):
                return False
        else:
            self._sides.join(start.name, end.name, differ=self._is_back(start) == self._is_back(end))
        self._joined[start.name].append((start, end))
        self._joined[end.name].append((end, start))
        return True

    def _leads_to(self, origin: str, goal: str, eastwards: bool) -> bool:
        waiting, seen = [origin], {origin}
        while waiting and goal not in seen:
            for near, far in self._joined[waiting.pop()]:
                if self._faces(near) == eastwards and far.name not in seen:
                    seen.add(far.name)
                    waiting.append(far.name)
        return goal in seen


def parts(links: Sequence[Link]) -> list[list[Link]]:
    """The pieces that hang together, in the order of the file."""
    groups = _Sides()
    for link in links:
        if is_junction(link.west) and is_junction(link.east):
            groups.join(link.west.name, link.east.name, differ=False)
    found: dict[object, list[Link]] = defaultdict(list)
    for link in links:
        junction = next(filter(is_junction, (link.west, link.east)), None)
        found[groups.find(junction.name)[0] if junction else link].append(link)
    return list(found.values())
