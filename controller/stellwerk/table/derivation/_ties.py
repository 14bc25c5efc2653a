"""What the Zugleiter's branch has to do with routes, shunting limits and signals."""

from collections.abc import Iterator, Mapping

from stellwerk.layout import Branch, Kind, Layout, Problems, SiteKind, is_place, is_stretch
from stellwerk.table import Departure, Route, Ties
from stellwerk.table.derivation._branch_on_track import Borders, derive_parts
from stellwerk.text import listed


def find_ties(layout: Layout, routes: Mapping[str, Route], borders: Borders, problems: Problems) -> Ties:
    branch = layout.branch
    if not branch.places or not layout.sections:
        return Ties({}, {}, {}, {}, {}, {})
    derived = derive_parts(layout, routes, borders)
    part_of = (derived or {}) | branch.by_section
    sections = {part: found for part in branch.parts if (found := tuple(it for it in part_of if part_of[it] == part))}
    if derived is None:
        _warn_of_loose_parts(branch, sections, problems)
    trains = [it for it in routes.values() if not it.shunts]
    signals = ((place, _signals(layout, borders, sections, place)) for place in branch.parts[::2])
    return Ties(
        part_of,
        sections,
        departures={it.name: way for it in trains if (way := _departure(layout, routes, it, part_of))},
        arrivals={it.name: place for it in trains if (place := _arrival(layout, it, part_of)) is not None},
        limits=dict(it for route in routes.values() for it in _limit(layout, route, borders, part_of)),
        signals={place: found for place, found in signals if found or place in sections},
    )


def _warn_of_loose_parts(branch: Branch, sections: Mapping[int, tuple[str, ...]], problems: Problems) -> None:
    """A stretch with no tied place next to it may lie off the layout."""
    near = (it for it in branch.parts[1::2] if not sections or it - 1 in sections or it + 1 in sections)
    if loose := [branch.name(it) for it in near if it not in sections]:
        problems.warn(
            branch.line,
            f"the track does not show where {listed(loose)} of 'zlb' lies, so exits clear with no Fahrerlaubnis",
            "give each place its 'sections', and those of the next stretch as 'onward'",
        )


def _towards(place: int, part: int) -> int:
    """The stretch that leads from a place to that part."""
    return place + (1 if part > place else -1)


def _departure(
    layout: Layout, routes: Mapping[str, Route], route: Route, part_of: Mapping[str, int]
) -> Departure | None:
    branch, here = layout.branch, part_of.get(route.approach or "")
    parts = [part_of[it] for it in route.sections if it in part_of]
    parts += [branch.by_name[route.end]] if route.end_kind is Kind.LINE and route.end in branch.by_name else []
    for part in parts:
        if here is not None and is_place(here) and part != here:
            return Departure(here, _towards(here, part))
        if is_stretch(part) and part != here:
            return Departure(None if here is None else (here + part) // 2, part)
        here = part
    for site in layout.sites.values():
        if site.exit_route and (onto := routes.get(site.exit_route.text)) and onto.end == route.end:
            place = branch.by_name.get(site.station, here)
            stretches = [it for it in branch.parts if place is not None and abs(it - place) == 1]
            return Departure(place, stretches[0] if len(stretches) == 1 else None)
    return None


def _arrival(layout: Layout, route: Route, part_of: Mapping[str, int]) -> int | None:
    before, last = part_of.get(route.approach or ""), part_of.get(route.sections[-1])
    if last is not None and is_place(last):
        return last if before is not None and before != last else None
    entries = (site for site in layout.sites.values() if site.entry_signal == route.start)
    return next((layout.branch.by_name.get(site.station) for site in entries), None)


def _limit(
    layout: Layout, route: Route, borders: Borders, part_of: Mapping[str, int]
) -> Iterator[tuple[str, tuple[int, int]]]:
    """The route may end before the stretch, so the track is followed on from it."""
    place = part_of.get(route.approach or route.sections[0])
    if not route.beyond or place is None or is_stretch(place):
        return
    passed, onward = {route.approach, *route.sections}, [*route.sections]
    for section in onward:
        if part_of.get(section, place) != place:
            yield route.beyond, (place, _towards(place, part_of[section]))
            return
        for way in borders.get(section, ()) if section not in route.sections[:-1] else ():
            end = layout.tracks[way.spot.origin].end
            if not way.into and layout.branch.by_name.get(end.name, place) != place:
                yield route.beyond, (place, _towards(place, layout.branch.by_name[end.name]))
            elif way.into and way.into not in passed:
                passed.add(way.into)
                onward.append(way.into)


def _signals(layout: Layout, borders: Borders, sections: Mapping[int, tuple[str, ...]], place: int) -> tuple[str, ...]:
    """Those at its sections. If it has none, a Weichenbedientafel's are all that an unstaffed place has."""
    ways = (way for name in sections.get(place, ()) for way in borders.get(name, ()))
    found = [signal for way in ways for signal in (*way.facing, *way.opposing)]
    sites = [it for it in layout.sites.values() if it.station == layout.branch.name(place)]
    if found or any(it.kind is SiteKind.PANEL for it in sites):
        found += [signal for it in sites for signal in (*it.signals, it.entry_signal) if signal]
    return tuple(dict.fromkeys(found))
