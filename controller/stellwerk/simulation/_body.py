"""Where a train's vehicles are, and what detectors see of them. Places are in cm along the way that it faces."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from stellwerk.layout import Cell, Sees
from stellwerk.simulation._vehicles import Vehicle

HAIR = 1e-6  # places that differ by less are the same
MAGNET = 2.0  # a reed contact is closed for this many cm

Extent = tuple[float, float]  # from, to


class Span(NamedTuple):
    """A cell under a train. Beyond a line end, it has no section and nothing sees it."""

    cell: Cell
    start: float
    end: float
    sees: Sees | None
    watched: Extent  # by its detector

    def turned(self) -> "Span":
        return Span(self.cell.turned(), -self.end, -self.start, self.sees, (-self.watched[1], -self.watched[0]))

    def shifted(self, by: float) -> "Span":
        first, last = self.watched
        return Span(self.cell, self.start + by, self.end + by, self.sees, (first + by, last + by))

    def runs_with(self, other: "Span") -> bool:
        return (self.cell.ahead, self.cell.behind) == (other.cell.ahead, other.cell.behind)


class Body:
    def __init__(
        self,
        vehicles: Sequence[Vehicle],
        front: float,
        spans: Iterable[Span] = (),
        derailers: Iterable[tuple[str, float]] = (),
    ) -> None:
        self.vehicles = tuple(vehicles)  # front first
        self.front = front
        self.spans = list(spans)  # front first
        self.derailers = list(derailers)
        self.length = 0.0
        # What each kind of detector reacts to, measured back from the front.
        self._parts: dict[Sees | None, list[Extent]] = {None: [], Sees.LOCOS: [], Sees.PASSING: []}
        self._lit: list[Extent] = []
        for vehicle in vehicles:
            extent, middle = (self.length, self.length + vehicle.length), self.length + vehicle.length / 2
            if vehicle.loco:
                self._parts[Sees.PASSING].append((middle - MAGNET / 2, middle + MAGNET / 2))
            if vehicle.loco or vehicle.lit:
                self._parts[Sees.LOCOS].append(extent)
            if vehicle.lit:
                self._lit.append(extent)
            self.length += vehicle.length
        self._parts[Sees.ALL] = [(0, self.length)]

    @property
    def tail(self) -> float:
        return self.front - self.length

    @property
    def room(self) -> float:
        """From the front to the end of its cell."""
        return self.spans[0].end - self.front

    def enter(self, span: Span, derailers: Iterable[str]) -> None:
        """`span` begins at 0, and is laid in front of the others."""
        start = self.spans[0].end if self.spans else 0
        self.spans.insert(0, span.shifted(start))
        self.derailers += [(name, start) for name in derailers]

    def draw_up(self) -> None:
        """Forget the track that the tail has left."""
        tail = self.tail + HAIR
        while self.spans[-1].end <= tail:
            self.spans.pop()
        if self.derailers:
            self.derailers = [it for it in self.derailers if it[1] > tail]

    def seen(self, contact: bool) -> list[str]:
        """The sections whose detectors react to it, front first. Without `contact`, its locos draw no current."""
        front = self.front + HAIR
        return [
            span.cell.section
            for span in self.spans
            for near, far in (self._lit if span.sees is Sees.LOCOS and not contact else self._parts[span.sees])
            if front - near >= span.watched[0] and front - far < span.watched[1]
        ]

    def uneventful(self) -> float:
        """How far it can go before it meets or leaves a cell, or a detector may change."""
        front, least = self.front, min(self.room, self.spans[-1].end - self.tail)
        for span in self.spans:
            for near, far in self._parts[span.sees]:
                for distance in span.watched[0] + near - front, span.watched[1] + far - front:
                    if HAIR < distance < least:
                        least = distance
        return least

    def turned(self) -> "Body":
        spans = (span.turned() for span in reversed(self.spans))
        return Body(self.vehicles[::-1], -self.tail, spans, ((name, -at) for name, at in self.derailers))

    def split(self, count: int) -> tuple["Body", "Body"]:
        """Its first `count` vehicles, and the rest."""
        first = Body(self.vehicles[:count], self.front, self.spans, self.derailers)
        cut = first.tail
        spans = (span for span in self.spans if span.start < cut - HAIR)
        rest = Body(self.vehicles[count:], cut, spans, (it for it in self.derailers if it[1] < cut - HAIR))
        first.draw_up()
        return first, rest

    def fouls(self, other: "Body") -> bool:
        """Whether `other` is on the point or crossing under the front, by another way over it."""
        head = self.spans[0]
        return any(not (it.runs_with(head) or it.turned().runs_with(head)) for it in self._shared(other))

    def ahead(self, other: "Body") -> "Body | None":
        """`other` as this one measures and faces, if some of it is before the front, in the same cell."""
        head = self.spans[0]
        for span in self._shared(other):
            same = span.runs_with(head)
            body, by = other if same else other.turned(), head.start - (span.start if same else -span.end)
            if body.front + by > self.front + HAIR:
                spans, derailers = (it.shifted(by) for it in body.spans), ((n, at + by) for n, at in body.derailers)
                return Body(body.vehicles, body.front + by, spans, derailers)
        return None

    def joined(self, ahead: "Body") -> "Body":
        """With what `ahead` returned. This one closes up to it."""
        spans = [it for it in ahead.spans if it.start > self.spans[0].start + HAIR] + self.spans
        return Body(ahead.vehicles + self.vehicles, ahead.front, spans, ahead.derailers + self.derailers)

    def _shared(self, other: "Body") -> Iterator[Span]:
        """On a short loop, a train can meet its own tail."""
        head = self.spans[0]
        return (span for span in other.spans if span.cell.place == head.cell.place and span is not head)
