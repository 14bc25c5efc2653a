"""Where vehicles would go, read off the track and the blades."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from stellwerk.layout import LEGS, Cell, End, Kind, Layout, Lie, Position, SignalKind, Spot, look_ahead

Lies = Callable[[str], Position | None]
Span = tuple[Cell, ...]  # cells of one section, in a row

TRAINS_OBEY = (SignalKind.MAIN, SignalKind.TRAPEZTAFEL)
SHUNTERS_OBEY = (SignalKind.MAIN, SignalKind.SHUNT)
CREWS_OBEY = (*SHUNTERS_OBEY, SignalKind.COVERING, SignalKind.TRAPEZTAFEL)


class Way(NamedTuple):
    spans: tuple[Span, ...] = ()
    parts: tuple[str, ...] = ()  # its points and derailers
    signal: str | None = None  # at which it ends
    wrong: str | None = None  # the point or derailer at which it ends, because that does not lie right
    leaves: bool = False  # it leads off the layout

    @property
    def sections(self) -> tuple[str, ...]:
        return tuple(span[0].section for span in self.spans)

    @property
    def cells(self) -> list[Cell]:
        return [cell for span in self.spans for cell in span]


def beyond(layout: Layout, signal: str) -> Spot:
    spot = layout.signals[signal].beyond
    assert spot
    return spot


def follow(
    layout: Layout,
    lies: Lies,
    spot: Spot,
    obeys: Collection[SignalKind],
    ends: Callable[[list[str], str], bool] = lambda _sections, _next: False,
) -> Way:
    """Up to the next signal that is obeyed, or until `ends` says so of the sections so far and the next."""
    spans: list[Span] = []
    sections: list[str] = []
    parts: list[str] = []
    seen = set()

    def way(signal: str | None = None, wrong: str | None = None, leaves: bool = False) -> Way:
        return Way(tuple(spans), tuple(parts), signal, wrong, leaves)

    while spot not in seen:
        seen.add(spot)
        marks, cell, end = look_ahead(layout, spot, lies)
        section = cell.section if cell else layout.section_at(end)
        over = section is not None and [section] != sections[-1:] and ends(sections, section)
        for mark in marks:
            if mark.applies and layout.signals[mark.name].kind in obeys:
                return way(signal=mark.name)
            if mark.kind is Kind.DERAILER and not over:
                parts.append(mark.name)
                if lies(mark.name) is not Position.OFF:
                    return way(wrong=mark.name)
        if over:
            break
        if cell is None:
            return way(wrong=end.name) if end.kind is Kind.POINT else way(leaves=end.kind is Kind.LINE)
        if cell.place in layout.movables:
            parts.append(end.name)
        if [cell.section] == sections[-1:]:
            spans[-1] += (cell,)
        else:
            spans.append((cell,))
            sections.append(cell.section)
        spot = cell.ahead
    return way()


def along(layout: Layout, signal: str, lies: Iterable[Lie], sections: Collection[str]) -> Way:
    """From a signal through these sections, with the points lying so."""
    return follow(layout, dict(lies).get, beyond(layout, signal), (), lambda _, it: it not in sections)


def roll(layout: Layout, lies: Lies, bars: Callable[[str], bool], spots: Iterable[Spot]) -> Iterator[End]:
    """The legs by which vehicles that roll away from these spots would come to points and crossings.

    A signal that `bars` them, a derailer or a point that leads them off keeps them away. They come to rest in the first
    siding, or in the first section that has a signal at its far end. A point that is in no position leads both ways.
    """
    waiting, seen = list(spots), set()
    while waiting:
        spot = waiting.pop()
        if spot in seen:
            continue
        seen.add(spot)
        track, resting = layout.tracks[spot.origin], False
        for mark in track.marks[spot.passed :]:
            if mark.kind is Kind.SIGNAL:
                kind = layout.signals[mark.name].kind
                resting |= not mark.applies and kind in CREWS_OBEY
                stopped = mark.applies and kind in SHUNTERS_OBEY and bars(mark.name)
            elif mark.kind is Kind.DERAILER:
                stopped = lies(mark.name) is Position.ON
            else:
                stopped = resting or layout.sections[mark.name].siding
            if stopped:
                break
        else:
            section = layout.section_at(track.end)
            if section:
                yield track.end
            if not resting and not (section and layout.sections[section].siding):
                ways = layout.ways_on(track.end)
                waiting += (Spot(way) for way, side in ways if len(ways) == 1 or lies(way.name) in (None, side))


def cells_by_section(layout: Layout) -> dict[str, list[Cell]]:
    """Each cell once for each way out of it."""
    found: dict[str, list[Cell]] = defaultdict(list)
    for origin, track in layout.tracks.items():
        if origin.kind in LEGS and (section := layout.section_at(origin)):
            found[section].append(Cell(origin.name, section, Spot(origin), Spot(origin)))
        for index, mark in enumerate(track.marks):
            if mark.kind is Kind.SECTION and (cell := look_ahead(layout, Spot(origin, index), lambda _: None).cell):
                found[mark.name].append(cell)
    return found
