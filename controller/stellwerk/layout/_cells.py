"""The track as a wheel meets it: one cell after another, wherever the points lead."""

from collections.abc import Callable
from typing import NamedTuple

from stellwerk.layout._model import End, Kind, Layout, Mark, Position, Spot


class Cell(NamedTuple):
    """A stretch of a section, a point or a crossing: the unit in which track is measured."""

    place: object  # the same from either direction
    section: str
    ahead: Spot
    behind: Spot  # where a train that turns round goes on

    def turned(self) -> "Cell":
        return self._replace(ahead=self.behind, behind=self.ahead)


class Ahead(NamedTuple):
    marks: tuple[Mark, ...]  # the signals and derailers before the cell
    cell: Cell | None
    end: End  # with no cell: the buffer, the line end, or the point that does not lie right


def look_ahead(layout: Layout, spot: Spot, lies: Callable[[str], Position | None]) -> Ahead:
    track = layout.tracks[spot.origin]
    end = track.end
    for index in range(spot.passed, len(track.marks)):
        if (mark := track.marks[index]).kind is Kind.SECTION:
            ahead, behind = Spot(spot.origin, index + 1), layout.turned(Spot(spot.origin, index))
            cell = Cell(frozenset((ahead, behind)), mark.name, ahead, behind)
            return Ahead(track.marks[spot.passed : index], cell, end)
    marks = track.marks[spot.passed :]
    if end.kind is Kind.RING and spot.passed:
        onward = look_ahead(layout, Spot(spot.origin), lies)
        return onward._replace(marks=marks + onward.marks)
    if section := layout.section_at(end):
        blades = lies(end.name) if end.kind is Kind.POINT else None
        springs = blades and end.leg != "tip" and layout.movables[end.name].spring
        for way, position in layout.ways_on(end):
            if position is blades or springs:
                return Ahead(marks, Cell(end.name, section, Spot(way), Spot(end)), end)
    return Ahead(marks, None, end)
