"""The tracks of a place on the Zugleiter's branch, as a train from one stretch meets them."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Step
from stellwerk.layout import Kind
from stellwerk.table import Border, ways_out


def entrances(step: Step, place: int, stretch: int) -> list[Border]:
    ties = step.table.ties
    ways = (way for name in ties.sections.get(stretch, ()) for way in step.table.borders.get(name, ()))
    return [it for it in ways if ties.part_of.get(it.into) == place]


def way_in(step: Step, place: int, stretch: int) -> Iterator[str]:
    """As the points lie, up to those at the far end, where the tracks join again."""
    waiting, passed = entrances(step, place, stretch), set()
    while waiting:
        way = waiting.pop()
        if step.table.ties.part_of.get(way.into) == place and way.into not in passed and not _joins(step, way):
            passed.add(way.into)
            yield way.into
            waiting += ways_out(step.layout, way, lambda name: step.state.points[name].position) or ()


def _joins(step: Step, way: Border) -> bool:
    end = step.layout.tracks[way.spot.origin].end
    return end.kind is Kind.POINT and end.leg != "tip" and step.layout.section_at(end) == way.into


def throat(step: Step, place: int, stretch: int) -> list[str]:
    """What every train to or from that stretch runs over, up to and with the first points. None without points."""
    found: list[str] = []
    ways = entrances(step, place, stretch)
    while len(ways) == 1 and step.table.ties.part_of.get(ways[0].into) == place and ways[0].into not in found:
        found.append(ways[0].into)
        if ways[0].into in step.table.movables_in:
            return found
        ways = ways_out(step.layout, ways[0], lambda _: None) or []
    return []


def is_plain_line(step: Step, place: int, stretch: int) -> bool:
    """A halt with no points, and no board or signal to stop at."""
    ways, sections = entrances(step, place, stretch), step.table.ties.sections.get(place, ())
    has_points = any(it in step.table.movables_in for it in sections)
    return bool(ways) and not has_points and not any(it.boards or it.facing for it in ways)
