"""Finding the Zugleiter's places and stretches on the track, where the layout does not list their sections.

A stretch is track that trains can leave in just two ways, each past an entry signal or a Trapeztafel, and that no other
track runs round. What lies between the stretches are the places. Names and kinds must then fit in exactly one way.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from stellwerk.layout import Kind, Layout, SignalKind
from stellwerk.table import OFF_LAYOUT, Border, Route

Borders = Mapping[str, tuple[Border, ...]]
Area = frozenset[str]  # sections


class _Link(NamedTuple):
    """What may be a stretch. A station beyond a line end is an area with just that end's name in it."""

    sections: Area
    ends: tuple[Area, Area]
    by_board: tuple[bool | None, ...]  # whether each end is entered past a Trapeztafel; None at a line end


def derive_parts(layout: Layout, routes: Mapping[str, Route], borders: Borders) -> dict[str, int] | None:
    """The part of each section. None if the track does not make that clear."""
    stretches = list(_stretch_like(layout, borders))
    links = _links(layout, borders, stretches)
    between_stations = [it.sections for it in links if it.ends[1] not in _reached(it.ends[0], links, without=it)]
    chain = _in_a_row(_links(layout, borders, between_stations))
    if not chain:
        return None
    named = dict(_named(layout, routes)) | layout.branch.by_section
    starts = range(0, len(layout.branch.parts) - 2 * len(chain), 2)
    fits = (_laid_out(layout, row, start, named) for row in (chain, _reversed(chain)) for start in starts)
    found = [it for it in fits if it is not None]
    if len(found) > 1:  # a desk's signals stand at its place, though a route from one may begin on the line
        found = [it for it in found if any(it.get(name) == part for name, part in _by_desks(layout, routes))]
    return found[0] if len(found) == 1 else None


def _by_desks(layout: Layout, routes: Mapping[str, Route]) -> Iterator[tuple[str, int]]:
    for site in (it for it in layout.sites.values() if it.station in layout.branch.by_name):
        sections = (route.sections[0] for route in routes.values() if route.start in site.buttons)
        yield from ((it, layout.branch.by_name[site.station]) for it in sections)


def _ends_routes(layout: Layout, way: Border) -> bool:
    return bool(way.boards) or any(layout.signals[it].kind is SignalKind.MAIN for it in way.facing)


def _areas(sections: Iterable[str], joined: Mapping[str, Iterable[str]]) -> Iterator[Area]:
    left = dict.fromkeys(sections)
    while left:
        area = [left.popitem()[0]]
        for section in area:
            for neighbour in (it for it in joined.get(section, ()) if it in left):
                del left[neighbour]
                area.append(neighbour)
        yield frozenset(area)


def _stretch_like(layout: Layout, borders: Borders) -> Iterator[Area]:
    cuts = {frozenset((name, it.into)) for name, ways in borders.items() for it in ways if _ends_routes(layout, it)}
    joined = {name: [it.into for it in ways if {name, it.into} not in cuts] for name, ways in borders.items()}
    neighbours_lines = {name for end in layout.ends.values() for track in end.tracks for name in track.sections}
    for area in _areas(layout.sections, joined):
        ways = _ways_out(borders, area)
        to_places = (_ends_routes(layout, it) or _line_end(layout, it) in layout.branch.by_name for it in ways)
        if len(ways) == 2 and all(to_places) and area.isdisjoint(neighbours_lines):
            yield area


def _ways_out(borders: Borders, area: Area) -> list[Border]:
    return [it for name in sorted(area) for it in borders.get(name, ()) if it.into not in area]


def _line_end(layout: Layout, way: Border) -> str:
    end = layout.tracks[way.spot.origin].end
    return end.name if way.into == OFF_LAYOUT and end.kind is Kind.LINE else ""


def _links(layout: Layout, borders: Borders, stretches: list[Area]) -> list[_Link]:
    rest = layout.sections.keys() - frozenset[str]().union(*stretches)
    joined = {name: [it.into for it in ways] for name, ways in borders.items()}
    area_of = {name: area for area in (*_areas(rest, joined), *stretches) for name in area}
    links = []
    for area in stretches:
        ways = _ways_out(borders, area)
        one, other = (area_of.get(it.into) or frozenset({_line_end(layout, it)}) for it in ways)
        links.append(_Link(area, (one, other), tuple(bool(it.boards) if it.into else None for it in ways)))
    return links


def _reached(start: Area, links: list[_Link], without: _Link) -> set[Area]:
    joined: dict[Area, list[Area]] = {}
    for link in links:
        for one, other in (link.ends, link.ends[::-1]) if link is not without else ():
            joined.setdefault(one, []).append(other)
    found, waiting = {start}, [start]
    while waiting:
        new = set(joined.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def _reversed(chain: list[_Link]) -> list[_Link]:
    return [_Link(it.sections, (it.ends[1], it.ends[0]), it.by_board[::-1]) for it in reversed(chain)]


def _in_a_row(links: list[_Link]) -> list[_Link]:
    """Each turned so that it begins where the one before ends. Empty if they branch, or lie apart."""
    chain, left = links[:1], links[1:]
    for _ in range(2):
        while chain and len(onward := [it for it in left if chain[-1].ends[1] in it.ends]) == 1:
            left.remove(onward[0])
            chain += onward if onward[0].ends[0] == chain[-1].ends[1] else _reversed(onward)
        chain = _reversed(chain)
    return [] if left else chain


def _named(layout: Layout, routes: Mapping[str, Route]) -> Iterator[tuple[str, int]]:
    """Sections and line ends that a name puts into a place: those of its panel, locks, interface or desk."""
    places = {place.name: 2 * number for number, place in enumerate(layout.branch.places)}
    yield from ((end.name, places[end.name]) for end in layout.tracks if end.kind is Kind.LINE and end.name in places)
    for site in (it for it in layout.sites.values() if it.station in places):
        worked = (layout.movables[it] for it in (*site.points, *site.buttons) if it in layout.movables)
        sections = [section for it in worked for section in it.sections]
        if site.exit_route and (route := routes.get(site.exit_route.text)) and route.approach:
            sections.append(route.approach)
        yield from ((it, places[site.station]) for it in sections)


def _laid_out(layout: Layout, chain: list[_Link], start: int, named: Mapping[str, int]) -> dict[str, int] | None:
    """With the first station as that part. None if a name or a kind of place speaks against it."""
    parts: dict[str, int] = {}
    for number, link in enumerate(chain):
        stretch = start + 2 * number + 1
        parts |= dict.fromkeys(link.sections, stretch)
        for place, area, by_board in zip((stretch - 1, stretch + 1), link.ends, link.by_board, strict=True):
            if by_board not in (None, layout.branch.place(place).unstaffed):
                return None
            parts |= dict.fromkeys(area, place)
    if any(parts.get(name, part) != part for name, part in named.items()):
        return None
    return {name: parts[name] for name in layout.sections if name in parts}
