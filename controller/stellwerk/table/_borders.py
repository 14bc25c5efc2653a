"""Where one section ends and the next begins, and how a section is run through as its points lie."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from stellwerk.layout import Kind, Layout, Position, SignalKind, Spot

OFF_LAYOUT = ""  # in place of a section, beyond a line end
_STOPPING = (SignalKind.MAIN, SignalKind.SHUNT, SignalKind.COVERING)


class Border(NamedTuple):
    """A way out of a section."""

    into: str
    spot: Spot  # at the end of the section that is left
    facing: tuple[str, ...]  # the signals there that could stop a move on its way out
    opposing: tuple[str, ...]  # and one on its way in
    boards: tuple[str, ...]  # the Trapeztafeln that a train meets on its way out


def find_borders(layout: Layout) -> Iterator[tuple[str, Border]]:
    for origin, track in layout.tracks.items():
        marks = ((it.name, passed) for passed, it in enumerate(track.marks, 1) if it.kind is Kind.SECTION)
        for section, passed in ((layout.section_at(origin), 0), *marks):
            if section and (border := _border_at(layout, Spot(origin, passed))) and border.into != section:
                yield section, border


def ways_out(layout: Layout, entry: Border, lies: Callable[[str], Position | None]) -> list[Border] | None:
    """Where a move that comes in over `entry` can leave again. None if it meets a point that lies against it at once.

    The list is empty where it ends at a buffer or a line end. A point that is not known may lead either way.
    """
    if entry.into == OFF_LAYOUT:
        return []
    waiting = _past_next_piece(layout, entry.spot, lies)
    if not waiting:
        return None
    found, passed = [], set(waiting)
    while waiting:
        border = _border_at(layout, waiting.pop())
        if border and border.into != entry.into:
            found.append(border)
        elif border:
            onward = [spot for spot in _past_next_piece(layout, border.spot, lies) if spot not in passed]
            passed.update(onward)
            waiting += onward
    return found


def _border_at(layout: Layout, spot: Spot) -> Border | None:
    """With the section of the next piece of track, which may be the same one. None in front of a buffer."""
    track = layout.tracks[spot.origin]
    marks = track.marks[spot.passed :] + (track.marks if track.end.kind is Kind.RING else ())
    into = OFF_LAYOUT if track.end.kind is Kind.LINE else layout.section_at(track.end)
    facing: list[str] = []
    opposing: list[str] = []
    boards: list[str] = []
    for mark in marks:
        if mark.kind is Kind.SECTION:
            into = mark.name
            break
        if mark.kind is Kind.SIGNAL and layout.signals[mark.name].kind in _STOPPING:
            (facing if mark.applies else opposing).append(mark.name)
        elif mark.kind is Kind.SIGNAL and mark.applies and layout.signals[mark.name].kind is SignalKind.TRAPEZTAFEL:
            boards.append(mark.name)
    return None if into is None else Border(into, spot, tuple(facing), tuple(opposing), tuple(boards))


def _past_next_piece(layout: Layout, spot: Spot, lies: Callable[[str], Position | None]) -> list[Spot]:
    track = layout.tracks[spot.origin]
    for index in range(spot.passed, len(track.marks)):
        if track.marks[index].kind is Kind.SECTION:
            return [Spot(spot.origin, index + 1)]
    end = track.end
    if end.kind is Kind.RING:
        return _past_next_piece(layout, Spot(spot.origin), lies)
    passable_as_it_lies = end.kind is not Kind.POINT or (end.leg != "tip" and layout.movables[end.name].spring)
    lie = None if passable_as_it_lies else lies(end.name)
    return [Spot(way) for way, position in layout.ways_on(end) if lie in (None, position)]
