"""Putting a train's body on the track, and laying the next cell under it."""

from collections.abc import Callable, Sequence

from stellwerk.layout import Ahead, Cell, End, Kind, Layout, Position, Sees, Spot, look_ahead
from stellwerk.simulation._body import HAIR, Body, Span
from stellwerk.simulation._survey import Survey
from stellwerk.simulation._vehicles import Vehicle

_OUTSIDE = 1e6  # cm of track beyond a line end: more than any train needs


class Rails:
    """The track as the points now lie."""

    def __init__(self, layout: Layout, survey: Survey, lies: Callable[[str], Position | None]) -> None:
        self._layout = layout
        self._survey = survey
        self.lies = lies

    def look(self, spot: Spot) -> Ahead:
        return look_ahead(self._layout, spot, self.lies)

    def extend(self, body: Body, ahead: Ahead) -> bool:
        """Whether there is track to go on to."""
        if ahead.cell is None and ahead.end.kind is not Kind.LINE:
            return False
        span = self._span(ahead.cell) if ahead.cell else _outside(ahead.end)
        body.enter(span, (mark.name for mark in ahead.marks if mark.kind is Kind.DERAILER))
        return True

    def before(self, signal: str, vehicles: Sequence[Vehicle]) -> Body | None:
        """Facing the signal, with the wagons behind as the points lead, and beyond a line end if need be."""
        beyond = self._layout.signals[signal].beyond
        if beyond is None or (ahead := self.look(self._layout.turned(beyond))).cell is None:
            return None
        body = Body(vehicles[::-1], sum(it.length for it in vehicles))
        self.extend(body, ahead._replace(marks=()))
        while body.room < -HAIR:
            if not self.extend(body, self.look(body.spans[0].cell.ahead)):
                return None
        fits = len({span.cell.place for span in body.spans}) == len(body.spans)
        return body.turned() if fits and all(self.lies(it) is Position.OFF for it, _ in body.derailers) else None

    def beyond(self, end: End, vehicles: Sequence[Vehicle]) -> Body:
        """About to come in over a line end."""
        return Body(vehicles, 0, [_outside(end).shifted(-_OUTSIDE)])

    def _span(self, cell: Cell) -> Span:
        length, sees = self._survey.length(cell), self._survey.sees(cell.section)
        if sees is not Sees.PASSING:
            return Span(cell, 0, length, sees, (0, length))
        reed = self._survey.reed(cell)
        return Span(cell, 0, length, None if reed is None else sees, (reed or 0, reed or 0))


def _outside(end: End) -> Span:
    return Span(Cell(object(), "", Spot(end), Spot(end)), 0, _OUTSIDE, None, (0, 0))
