"""The overlap beyond a route's end signal (rule 9)."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from stellwerk.layout import End, Kind, Layout, Lie, Position, Signal, SiteKind, Spot
from stellwerk.table._flank import FlankSearch, unused_legs
from stellwerk.table._model import Overlap, Route


def overlap_with(layout: Layout, route: Route, onward: Route | None) -> Overlap:
    """A route's overlap as it lies if `onward` is set first. A point on one motor with the path has no choice."""
    if not route.overlap.lies:
        return route.overlap
    given = dict(onward.overlap.lies + onward.lies) if onward else {}
    given.update(implied for lie in route.lies for implied in layout.implied(lie))
    if all(given.get(name, position) is position for name, position in route.overlap.lies):
        return route.overlap
    return find_overlap(layout, layout.signals[route.end], route.sections, route.junctions, given)


def find_overlap(
    layout: Layout, signal: Signal, path: Sequence[str], junctions: Collection[str], onward: Mapping[str, Position]
) -> Overlap:
    """Facing points lie as `onward` has them, or else normal. It stops short of `path` and its `junctions`."""
    length = int(layout.settings.overlaps) if signal.overlap is None else signal.overlap
    sections: list[str] = []
    lies: list[Lie] = []
    derailers: list[str] = []  # met since the last section, point or crossing
    legs: list[End] = []
    passed = set(junctions)

    def enter(section: str) -> bool:
        # A signal may stand inside the route's last section. The rest of that section does not count.
        if section != (sections or path)[-1]:
            if len(sections) == length or section in path or section in sections:
                return False
            sections.append(section)
        lies.extend(Lie(name, Position.OFF) for name in derailers)
        derailers.clear()
        return True

    def found() -> Overlap:
        far_end = _at_far_end(layout, derailers, (sections or path)[-1])
        flanks = (FlankSearch(layout, (*path, *sections), passed).from_leg(leg) for leg in legs)
        return Overlap(tuple(sections), tuple(lies), tuple(flanks), tuple(far_end))

    spot = signal.beyond if length else None
    while spot:
        track = layout.tracks[spot.origin]
        for mark in track.marks[spot.passed :]:
            if mark.kind is Kind.DERAILER:
                derailers.append(mark.name)
            elif mark.kind is Kind.SECTION and not enter(mark.name):
                return found()
        end = track.end
        ways = layout.ways_on(end)
        section = layout.section_at(end)
        if not ways or end.name in passed or (section and not enter(section)):
            break
        passed.add(end.name)
        if len(ways) > 1:
            wanted = onward.get(end.name, layout.movables[end.name].normal)
            ways = tuple(way for way in ways if way[1] is wanted)
        way, position = ways[0]
        if position:
            lies.append(Lie(end.name, layout.needs(end.name, position, facing=False) or position))
        legs.extend(unused_legs(end.kind, end.name, (end.leg, way.leg)))
        spot = Spot(way)
    return found()


def _at_far_end(layout: Layout, derailers: Sequence[str], section: str) -> Iterator[Lie]:
    """A derailer that lies in the overlap's last section is taken off too, so that a train can use all of that.

    One that only a crew's key can take off is locked on instead, and the overlap ends in front of it.
    """
    for name in derailers:
        if section in layout.movables[name].sections:
            if any(name in site.points and site.kind is not SiteKind.AREA for site in layout.sites.values()):
                yield Lie(name, Position.ON)
                return
            yield Lie(name, Position.OFF)
