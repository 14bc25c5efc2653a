"""The overlap beyond a route's end signal (rule 9)."""

from collections.abc import Collection, Mapping, Sequence

from stellwerk.layout import End, Kind, Layout, Lie, Position, Signal, Spot
from stellwerk.table._flank import FlankSearch, unused_legs
from stellwerk.table._model import Overlap


def find_overlap(
    layout: Layout, signal: Signal, path: Sequence[str], junctions: Collection[str], onward: Mapping[str, Position]
) -> Overlap:
    """Facing points lie as `onward` has them, or else normal. It stops short of `path` and its `junctions`."""
    length = int(layout.settings.overlaps) if signal.overlap is None else signal.overlap
    sections: list[str] = []
    lies: list[Lie] = []
    derailers: list[Lie] = []  # taken off only if the overlap goes on beyond them
    legs: list[End] = []
    passed = set(junctions)

    def enter(section: str) -> bool:
        # A signal may stand inside the route's last section. The rest of that section does not count.
        if section != (sections or path)[-1]:
            if len(sections) == length or section in path or section in sections:
                return False
            sections.append(section)
        lies.extend(derailers)
        derailers.clear()
        return True

    def found() -> Overlap:
        flanks = (FlankSearch(layout, (*path, *sections), passed).from_leg(leg) for leg in legs)
        return Overlap(tuple(sections), tuple(lies), tuple(flanks))

    spot = signal.beyond if length else None
    while spot:
        track = layout.tracks[spot.origin]
        for mark in track.marks[spot.passed :]:
            if mark.kind is Kind.DERAILER:
                derailers.append(Lie(mark.name, Position.OFF))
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
