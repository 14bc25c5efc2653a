"""Where vehicles would go, read off the track and the blades. Nothing here knows of the locking table."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from stellwerk.layout import LEGS, End, Kind, Layout, Position, SignalKind, Spot
from stellwerk.simulation import Cell, look_ahead

Lies = Callable[[str], Position | None]
Stretch = tuple[Cell, ...]  # cells of one section, in a row

TRAINS_OBEY = (SignalKind.MAIN, SignalKind.TRAPEZTAFEL)
SHUNTERS_OBEY = (SignalKind.MAIN, SignalKind.SHUNT)
CREWS_OBEY = (*SHUNTERS_OBEY, SignalKind.COVERING, SignalKind.TRAPEZTAFEL)


class Way(NamedTuple):
    stretches: tuple[Stretch, ...] = ()
    parts: tuple[str, ...] = ()  # its points and derailers
    signal: str | None = None  # at which it ends
    wrong: str | None = None  # the point or derailer at which it ends, because that does not lie right
    leaves: bool = False  # it leads off the layout


def follow(
    layout: Layout, lies: Lies, spot: Spot, obeys: Collection[SignalKind], ends: Callable[[list[str], str], bool]
) -> Way:
    """Up to the next signal that is obeyed, or until `ends` says so of the sections so far and the next."""
    stretches: list[Stretch] = []
    sections: list[str] = []
    parts: list[str] = []
    seen = set()

    def way(signal: str | None = None, wrong: str | None = None, leaves: bool = False) -> Way:
        return Way(tuple(stretches), tuple(parts), signal, wrong, leaves)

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
            stretches[-1] += (cell,)
        else:
            stretches.append((cell,))
            sections.append(cell.section)
        spot = cell.ahead
    return way()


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


class Flank(NamedTuple):
    space: frozenset[str]  # the sections between the leg and what protects it
    parts: frozenset[str]  # the points, derailers and signals that protect it, or could
    open_to: str | None  # where vehicles stand that nothing keeps away


def flank(
    layout: Layout, keeps_off: Callable[[str, Position | None], bool], leg: End, own: Collection[object]
) -> Flank:
    """Outwards from a leg. `keeps_off` says whether something has the position, or aspect, in which it protects."""
    space: set[str] = set()
    parts: set[str] = set()
    open_to = None
    waiting: list[tuple[Spot, tuple[str, ...]]] = [(Spot(leg), ())]
    seen = set()

    def protects(name: str, position: Position | None, passed: Iterable[str]) -> bool:
        parts.add(name)
        if works := keeps_off(name, position):
            space.update(passed)
        return works

    while waiting:
        spot, passed = waiting.pop()
        if spot in seen:
            continue
        seen.add(spot)
        track = layout.tracks[spot.origin]
        end, section = track.end, layout.section_at(track.end)
        for mark in track.marks:
            kind = layout.signals[mark.name].kind if mark.kind is Kind.SIGNAL else None
            if mark.kind is Kind.DERAILER or (kind in SHUNTERS_OBEY and not mark.applies):
                if protects(mark.name, None if kind else Position.ON, passed):
                    break
            elif mark.kind is Kind.SECTION:
                passed += (mark.name,)
            waits = mark.applies and kind in CREWS_OBEY and passed and passed[-1] not in own
            if waits or (mark.kind is Kind.SECTION and layout.sections[mark.name].siding):
                open_to = open_to or passed[-1]
                break
        else:
            at_leg = end.kind is Kind.POINT and end.leg != "tip"
            if end.name in own and end.kind in LEGS:
                space.update(passed)
            elif at_leg and protects(end.name, Position(end.leg).other, (it for it in passed if it != section)):
                continue
            elif section is None or layout.sections[section].siding:
                open_to = open_to or section or (passed[-1] if passed else end.name)
            else:
                waiting += ((Spot(way), (*passed, section)) for way, _ in layout.ways_on(end))
    return Flank(frozenset(space), frozenset(parts), open_to)


def protectors_beyond(layout: Layout, leg: End) -> Iterator[tuple[str, Position | None]]:
    """All that could keep vehicles from a leg, however far out, each with the position in which it would."""
    waiting, seen = [leg], {leg}
    while waiting:
        marks, end = layout.tracks[waiting.pop()]
        yield from ((it.name, Position.ON) for it in marks if it.kind is Kind.DERAILER)
        yield from ((it.name, None) for it in marks if it.kind is Kind.SIGNAL and not it.applies)
        if end.kind is Kind.POINT and end.leg != "tip":
            yield end.name, Position(end.leg).other
        onward = {way for way, _ in layout.ways_on(end)} - seen
        seen |= onward
        waiting += sorted(onward)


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
