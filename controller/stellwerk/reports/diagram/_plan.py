"""Choosing where to cut, and stacking the parts on one sheet. The same layout always gives the same sheet."""

import math
import random
from collections.abc import Collection, Sequence
from typing import NamedTuple

from stellwerk.layout import Kind, Layout
from stellwerk.reports.diagram._arrange import Arrangement, Part, Placed
from stellwerk.reports.diagram._sizes import ROW
from stellwerk.reports.diagram._unroll import TrackLine, Unrolling, is_junction, lines_of, parts

WIDEST = 1500  # a longer part goes on in a new row, if there is a place where few tracks cross
EFFORT = 150_000  # arrangements tried, times the number of track lines
_CUTTINGS = 24
_CUT_COST = 30


class Cutting(NamedTuple):
    cuts: frozenset[int]
    parts: list[tuple[Part, Arrangement]]

    @property
    def cost(self) -> float:
        return _CUT_COST * len(self.cuts) + sum(arrangement.cost for _, arrangement in self.parts)

    def improved(self, tries: int, rng: random.Random) -> "Cutting":
        return self._replace(parts=[(part, part.improve(best, tries, rng)) for part, best in self.parts])


def plan(layout: Layout) -> list[Placed]:
    lines = lines_of(layout)
    if not lines:
        return []
    rng = random.Random(0)
    forced = {index for index, line in enumerate(lines) if any(mark.name in layout.hints.cuts for mark in line.marks)}
    tries = min(3000, EFFORT // len(lines) if len(lines) < 300 else 0)
    cuttings = {(first := _cut(layout, lines, forced, None)).cuts: first}
    for _ in range(min(_CUTTINGS, tries // 20) if first.cuts - forced else 0):
        cutting = _cut(layout, lines, forced, rng)
        cuttings.setdefault(cutting.cuts, cutting)
    # Half of the candidates drop out in each round.
    left = list(cuttings.values())
    rounds = len(left).bit_length()
    for _ in range(rounds):
        left = sorted((it.improved(tries // rounds // len(left), rng) for it in left), key=lambda it: it.cost)
        left = left[: max(1, len(left) // 2)]
    best = left[0]
    if wraps := {index for _, arrangement in best.parts for index in _wraps(arrangement)}:
        best = _cut(layout, lines, best.cuts | wraps, None).improved(tries // 2, rng)
    return _stacked([arrangement for _, arrangement in best.parts])


def _cut(layout: Layout, lines: Sequence[TrackLine], forced: Collection[int], rng: random.Random | None) -> Cutting:
    def cuttable(index: int) -> float:
        """Bare links stay whole, and so do station tracks if a single line will do."""
        line = lines[index]
        sections = sum(mark.kind is Kind.SECTION for mark in line.marks)
        tips = (line.start.leg == "tip") + (line.end.leg == "tip")
        return sections and 1 + tips + sections / 10 + (rng.uniform(0, 4) if rng else 0)

    unrolling = Unrolling(lines, sorted(range(len(lines)), key=cuttable), forced)
    found = [Part(layout, links) for links in parts(list(unrolling.links()))]
    return Cutting(frozenset(unrolling.cut), [(part, part.arrange(part.first_order())) for part in found])


def _wraps(arrangement: Arrangement) -> list[int]:
    """Lines at which to break a long part into rows of about equal length. The longer it is, the more may be cut."""
    width, placed = arrangement.width, arrangement.placed
    rows = math.ceil(width / max(WIDEST, math.sqrt(2 * width * ROW * _height(placed))))
    west = min(it.west for it in placed)
    cuts: list[int] = []
    for row in range(1, rows):
        wanted = west + width * row / rows
        near = [it for it in placed if it.east > wanted - width / rows and it.west < wanted + width / rows]
        options = []
        for x in ((it.start + it.stop) / 2 for it in near):
            crossed = [it.link for it in near if it.west <= x <= it.east]
            whole = all(is_junction(link.west) and is_junction(link.east) for link in crossed)
            if whole and len(crossed) <= (1 if width < 3 * WIDEST else 4) and abs(x - wanted) < width / rows / 2:
                bare = sum(not link.marks for link in crossed)
                options.append(((len(crossed) + bare) * 300 + abs(x - wanted), [link.line for link in crossed]))
        cuts += min(options, default=(0, list[int]()))[1]
    return cuts


def _height(placed: Sequence[Placed]) -> float:
    return max(it.row for it in placed) - min(it.row for it in placed) + 2


def _stacked(arrangements: Sequence[Arrangement]) -> list[Placed]:
    stacked, top = [], 0
    for arrangement in arrangements:
        rows = [row for it in arrangement.placed for row in (it.west_row, it.east_row, int(it.row))]
        dx, dy = -min(it.west for it in arrangement.placed), top - min(rows)
        stacked += [
            Placed(
                it.link,
                it.west + dx,
                it.west_row + dy,
                it.start + dx,
                it.row + dy,
                it.stop + dx,
                it.east + dx,
                it.east_row + dy,
            )
            for it in arrangement.placed
        ]
        top += max(rows) - min(rows) + 2
    return stacked
