"""Rows and columns for one connected part.

Whatever joins straight on forms a *strand*, which lies on one row. Diverging legs step between rows at 45°.
An order of the strands from top to bottom decides everything else, and a search improves that order.
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from stellwerk.layout import End, Kind, Layout
from stellwerk.reports.diagram._sizes import BEND, ROW, end_width, mark_width
from stellwerk.reports.diagram._unroll import Link, is_junction

_PATIENCE = 15  # tries for each strand without a gain, before the search gives up
_GAP = 30  # between two strands on one row


class Slope(NamedTuple):
    west: float
    west_row: float
    east: float
    east_row: float


class Placed(NamedTuple):
    """A link's course: from `west`, over a level stretch from `start` to `stop` on `row`, to `east`."""

    link: Link
    west: float
    west_row: int
    start: float
    row: float
    stop: float
    east: float
    east_row: int


class Arrangement(NamedTuple):
    cost: float
    flaws: int  # what a better order might mend
    order: list[int]
    placed: list[Placed]

    @property
    def width(self) -> float:
        return max(it.east for it in self.placed) - min(it.west for it in self.placed)


class Part:
    def __init__(self, layout: Layout, links: Sequence[Link]) -> None:
        self._layout = layout
        self._links = links
        self._steep_ways = self._choose_steep_ways()
        self._strand, self._home = self._find_strands()
        self.strands = 1 + max(strand for strand in (*self._strand.values(), *self._home) if strand is not None)
        self._length = [self._level_length(link) for link in links]
        self._inner = [index for index, link in enumerate(links) if is_junction(link.west) and is_junction(link.east)]
        before: dict[str, list[str]] = {name: [] for name in self._strand}
        for index in self._inner:
            before[links[index].east.name].append(links[index].west.name)
        self._west_to_east = list(TopologicalSorter(before).static_order())
        self._neighbours: list[list[int]] = [[] for _ in range(self.strands)]
        self._above: list[tuple[int, int]] = []  # as the hands of the points would have it
        self._crossings: dict[str, list[int]] = defaultdict(list)  # where the two steep legs of each lead
        self._find_steps()
        self._hinted = self._find_hints()

    # What does not depend on the order

    def _choose_steep_ways(self) -> dict[str, tuple[str, str]]:
        """Of a crossing's two ways, the one that runs between diverging legs is the one that is drawn sloping."""
        score: dict[str, int] = defaultdict(int)
        for link in self._links:
            for near, far in (link.west, link.east), (link.east, link.west):
                if near.kind is Kind.CROSSING:
                    diverging = far.kind is Kind.POINT and self._is_steep(far) and not link.marks
                    score[near.name] += diverging * (1 if near.leg in "ab" else -1)
        return {name: ("a", "b") if value > 0 else ("c", "d") for name, value in score.items()}

    def _is_steep(self, end: End) -> bool:
        if end.kind is Kind.POINT:
            return end.leg not in ("tip", self._layout.movables[end.name].straight)
        return end.kind is Kind.CROSSING and end.leg in self._steep_ways[end.name]

    def _find_strands(self) -> tuple[dict[str, int], list[int | None]]:
        """The strand of each junction, and of each link; None for a bare crossover, which only slopes."""
        level = [
            [end.name for end in (it.west, it.east) if is_junction(end) and not self._is_steep(end)]
            for it in self._links
        ]
        onward = {ends[0]: ends[1] for ends in level if len(ends) == 2}
        reached = set(onward.values())
        firsts = dict.fromkeys(name for ends in level for name in ends if name not in reached)
        strand = {}
        for number, first in enumerate(firsts):
            name: str | None = first
            while name:
                strand[name], name = number, onward.get(name)
        numbers = itertools.count(len(firsts))
        homes: list[int | None] = []
        for link, ends in zip(self._links, level, strict=True):
            bare = not link.marks and is_junction(link.west) and is_junction(link.east)
            if ends:
                homes.append(strand[ends[0]])
            else:
                homes.append(None if bare and strand[link.west.name] != strand[link.east.name] else next(numbers))
        return strand, homes

    def _level_length(self, link: Link) -> int:
        ends = sum(BEND if self._is_steep(end) else end_width(end) for end in (link.west, link.east))
        return max(ends + sum(map(mark_width, link.marks)), 44)

    def _find_steps(self) -> None:
        for link, home in zip(self._links, self._home, strict=True):
            for near, far, eastwards in (link.west, link.east, True), (link.east, link.west, False):
                if not self._is_steep(near):
                    continue
                here, there = self._strand[near.name], self._strand[far.name] if home is None else home
                self._neighbours[here].append(there)
                self._neighbours[there].append(here)
                if near.kind is Kind.CROSSING:
                    self._crossings[near.name].append(there)
                else:
                    self._above.append((there, here) if (near.leg == "left") == eastwards else (here, there))

    def _find_hints(self) -> list[tuple[int, int]]:
        """Pairs of strands, of which the file wants the first higher."""
        rows = self._layout.hints.rows
        wanted = {strand: rows[name] for name, strand in self._strand.items() if name in rows}
        for link, home in zip(self._links, self._home, strict=True):
            for mark in link.marks:
                if mark.name in rows and home is not None:
                    wanted[home] = rows[mark.name]
        return [(one, other) for one, other in itertools.permutations(wanted, 2) if wanted[one] < wanted[other]]

    def first_order(self) -> list[int]:
        """As the hints and the hands of the points have it, where they agree."""
        higher: list[list[int]] = [[] for _ in range(self.strands)]
        for upper, lower in (*self._above, *self._hinted):
            if (lower, upper) not in self._hinted:
                higher[lower].append(upper)
        order: list[int] = []
        seen = set()
        waiting = [(strand, False) for strand in reversed(range(self.strands))]
        while waiting:
            strand, ready = waiting.pop()
            if ready:
                order.append(strand)
            elif strand not in seen:
                seen.add(strand)
                waiting += [(strand, True), *((upper, False) for upper in higher[strand])]
        return order

    # The search

    def improve(self, best: Arrangement, tries: int, rng: random.Random) -> Arrangement:
        last_gain = 0
        for number in range(tries):
            if not best.flaws or self.strands < 2 or number - last_gain > _PATIENCE * self.strands:
                break
            order = list(best.order)
            if rng.random() < 0.25:
                first, last = sorted(rng.sample(range(self.strands + 1), 2))
                order[first:last] = reversed(order[first:last])
            else:
                strand = order.pop(rng.randrange(self.strands))
                others = [it for it in self._neighbours[strand] if it != strand] or order
                order.insert(order.index(rng.choice(others)) + rng.randrange(2), strand)
            if (tried := self.arrange(order)).cost <= best.cost:
                last_gain, best = number if tried.cost < best.cost else last_gain, tried
        return best

    def arrange(self, order: list[int]) -> Arrangement:
        """Rows depend on which strands overlap, and that on how wide the steps are; so go round until both hold."""
        apart = [set(strands) - {strand} for strand, strands in enumerate(self._neighbours)]
        for one, other in self._hinted:
            apart[one].add(other)
            apart[other].add(one)
        while True:
            rows = self._rows(order, apart)
            placed = self._place(rows, self._columns(rows))
            spans = self._spans(placed)
            clashes = [(one, other) for one, other in _overlapping(spans) if other not in apart[one]]
            if all(rows[one] != rows[other] for one, other in clashes):
                return self._judge(order, rows, spans, placed)
            for one, other in clashes:
                apart[one].add(other)
                apart[other].add(one)

    def _rows(self, order: Sequence[int], apart: Sequence[set[int]]) -> dict[int, int]:
        rows: dict[int, int] = {}
        for strand in order:
            rows[strand] = 1 + max((rows[other] for other in apart[strand] if other in rows), default=-1)
        for strand in reversed(order):
            pull = sum(1 if rows[other] > rows[strand] else -1 for other in self._neighbours[strand] if other != strand)
            if pull > 0:
                rows[strand] = min(rows[other] for other in apart[strand] if rows[other] > rows[strand]) - 1
        return rows

    def _course(self, index: int, rows: Mapping[int, int]) -> tuple[int, float, int, float]:
        """The rows of a link's west end, its level stretch and its east end; and its least width."""
        link, home = self._links[index], self._home[index]
        west, east = (rows[self._strand[it.name] if is_junction(it) else home or 0] for it in (link.west, link.east))
        if home is None:
            return west, (west + east) // 2 + 0.5 if west != east else west, east, abs(west - east) * ROW
        row: float = rows[home]
        if west == east == row and self._is_steep(link.west) != self._is_steep(link.east) and index in self._inner:
            row -= 0.5  # from a diverging leg back onto its own strand
        return west, row, east, (abs(west - row) + abs(east - row)) * ROW + self._length[index]

    def _columns(self, rows: Mapping[int, int]) -> dict[str, float]:
        after: dict[str, list[tuple[str, float]]] = defaultdict(list)
        entering: dict[str, int] = defaultdict(int)
        crossovers = []
        for index in self._inner:
            link, width = self._links[index], self._course(index, rows)[3]
            after[link.west.name].append((link.east.name, width))
            entering[link.east.name] += 1
            if self._home[index] is None:
                crossovers.append((link.west.name, link.east.name, width))
        x = {name: float(self._layout.hints.columns.get(name, 0) * ROW) for name in self._west_to_east}
        for name in self._west_to_east:
            for other, width in after[name]:
                x[other] = max(x[other], x[name] + width)
        fixed = set(self._layout.hints.columns)
        for west, east, width in crossovers:
            if _push(x, after, west, x[east] - width, anchor=east):
                after[east].append((west, -width))
                fixed |= {west, east}
        for name in reversed(self._west_to_east):
            if name not in fixed and len(after[name]) > entering[name]:
                x[name] = min(x[other] - width for other, width in after[name])
        return x

    def _place(self, rows: Mapping[int, int], x: Mapping[str, float]) -> list[Placed]:
        placed = []
        for index, link in enumerate(self._links):
            west_row, row, east_row, width = self._course(index, rows)
            west = (
                x[link.west.name]
                if is_junction(link.west)
                else x[link.east.name] - width
                if is_junction(link.east)
                else 0
            )
            east = x[link.east.name] if is_junction(link.east) else west + width
            start, stop = west + abs(west_row - row) * ROW, east - abs(east_row - row) * ROW
            placed.append(Placed(link, west, west_row, start, row, stop, east, east_row))
        return placed

    def _spans(self, placed: Sequence[Placed]) -> dict[int, tuple[float, float]]:
        spans: dict[int, tuple[float, float]] = {}
        for it, home in zip(placed, self._home, strict=True):
            if home is not None:
                start, stop = spans.get(home, (it.start, it.stop))
                spans[home] = min(start, it.start), max(stop, it.stop)
        return spans

    def _judge(
        self, order: list[int], rows: Mapping[int, int], spans: Mapping[int, tuple[float, float]], placed: list[Placed]
    ) -> Arrangement:
        slopes = [Slope(it.west, it.west_row, it.start, it.row) for it in placed if it.west_row != it.row]
        slopes += [Slope(it.stop, it.row, it.east, it.east_row) for it in placed if it.east_row != it.row]
        jogs = [it for it in placed if it.row % 1 and it.stop > it.start]
        levels = [
            *((rows[strand], *span) for strand, span in spans.items()),
            *((it.row, it.start, it.stop) for it in jogs),
        ]
        crossed = _count_crossings(slopes, levels)
        kinks = sum(
            (rows[a] < rows[self._strand[name]]) == (rows[b] < rows[self._strand[name]])
            for name, (a, b) in self._crossings.items()
        )
        wrong_hand, ignored = (sum(rows[a] >= rows[b] for a, b in pairs) for pairs in (self._above, self._hinted))
        height = max(rows.values()) - min(rows.values())
        result = Arrangement(0, crossed + kinks + len(jogs) + wrong_hand + ignored, order, placed)
        cost: float = 500 * ignored + 40 * crossed + 30 * kinks + 8 * len(jogs) + 3 * wrong_hand + 2 * height
        cost += 2 * sum(abs(slope.east_row - slope.west_row) for slope in slopes)
        return result._replace(cost=cost + (result.width + sum(it.stop - it.start for it in placed) / 4) / ROW)


def _push(x: dict[str, float], after: Mapping[str, list[tuple[str, float]]], name: str, to: float, anchor: str) -> bool:
    """Move a junction east, and all that must follow it. Nothing moves if the `anchor` would have to."""
    moved: dict[str, float] = {}
    waiting = [(name, to)]
    while waiting:
        name, to = waiting.pop()
        if to > moved.get(name, x[name]):
            if name == anchor:
                return False
            moved[name] = to
            waiting += [(other, to + width) for other, width in after.get(name, ())]
    x.update(moved)
    return True


def _overlapping(spans: Mapping[int, tuple[float, float]]) -> list[tuple[int, int]]:
    pairs, present = [], list[int]()
    for strand in sorted(spans, key=spans.__getitem__):
        present = [other for other in present if spans[other][1] + _GAP > spans[strand][0]]
        pairs += [(other, strand) for other in present]
        present.append(strand)
    return pairs


def _count_crossings(slopes: list[Slope], levels: Sequence[tuple[float, float, float]]) -> int:
    count = 0
    for west, west_row, _, east_row in slopes:
        low, high = sorted((west_row, east_row))
        if high - low > 0.5:
            count += sum(
                low < row < high and start - _GAP < west + abs(row - west_row) * ROW < stop + _GAP
                for row, start, stop in levels
            )
    present: list[Slope] = []
    for slope in sorted(slopes):
        present = [other for other in present if other.east > slope.west]
        for other in present:
            gaps = [_row_at(slope, x) - _row_at(other, x) for x in (slope.west, min(slope.east, other.east))]
            count += gaps[0] * gaps[1] < 0 or max(map(abs, gaps)) < 0.3
        present.append(slope)
    return count


def _row_at(slope: Slope, x: float) -> float:
    return slope.west_row + (x - slope.west) / ROW * (1 if slope.east_row > slope.west_row else -1)
