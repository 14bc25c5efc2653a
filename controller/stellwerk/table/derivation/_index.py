"""The indexes that let an event find what depends on it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import TypeVar

from stellwerk.layout import Kind, Layout, Problems, Sees, Signal, SignalKind, Site, Spot
from stellwerk.table import Route, Table, find_borders
from stellwerk.table.derivation._line_uses import line_uses, watched_by_ends
from stellwerk.table.derivation._paths import is_main_ahead
from stellwerk.table.derivation._ties import find_ties

K = TypeVar("K")
V = TypeVar("V")


def indexed(layout: Layout, routes: Mapping[str, Route], problems: Problems) -> Table:
    routes_from: dict[str, list[Route]] = {name: [] for name in layout.signals}
    for route in routes.values():
        routes_from[route.start].append(route)
    follows = {
        signal.name: main
        for signal in layout.signals.values()
        if signal.kind is SignalKind.DISTANT and not signal.at
        if (main := signal.follows or _main_ahead(layout, signal, problems))
    }
    distants = [(main, distant) for distant, main in follows.items()]
    for signal in layout.signals.values():
        if signal.at:
            ends = (route.end for route in routes_from.get(signal.at, ()) if route.end_kind is Kind.SIGNAL)
            distants += [(main, signal.name) for main in (signal.at, *ends)]
    sites = layout.sites.values()
    lines = {routes[site.exit_route.text].end for site in sites if site.exit_route and site.exit_route.text in routes}
    entries = {site.entry_signal for site in sites}
    trains = [route for route in routes.values() if not route.shunts]
    bearing = [(it, owner.name) for site in sites for owner in chain(layout, site) for it in _elements_of(layout, site)]
    borders = _index(find_borders(layout))
    covering = [
        (signal, section, way.into)
        for section, ways in borders.items()
        for way in ways
        for signal in way.facing
        if layout.signals[signal].kind is SignalKind.COVERING
    ]
    starts = [(route.start, route.approach, route.sections[0]) for route in trains if route.approach]
    waits_at = [(route.approach, route.start) for route in routes.values() if route.approach]
    return Table(
        layout=layout,
        routes=MappingProxyType(routes),
        routes_from=MappingProxyType({name: tuple(found) for name, found in routes_from.items()}),
        follows=MappingProxyType(follows),
        distants=_index(distants),
        movables_in=_index(
            (section, mate)
            for name, movable in layout.movables.items()
            for section in movable.sections
            for mate in layout.motors[name]
        ),
        signals_after=_index((*waits_at, *((before, signal) for signal, before, _ in covering))),
        borders=borders,
        guarded_by=_index(
            (behind, (signal, before)) for signal, before, behind in starts + covering if before != behind
        ),
        ties=find_ties(layout, routes, borders, problems),
        sites_of=_index(bearing),
        dependents=_index((site, element) for element, site in bearing),
        custody=MappingProxyType({point: site.name for site in sites for point in site.points}),
        leaves_line=frozenset(route.name for route in trains if route.start in entries),
        enters_line=frozenset(route.name for route in trains if route.end in lines),
        line_uses=MappingProxyType(dict(line_uses(layout, routes.values()))),
        has_unseen_wagons=any(it.sees is not Sees.ALL for it in layout.sections.values()),
        ends_of=_index(watched_by_ends(layout, routes.values())),
    )


def chain(layout: Layout, site: Site) -> Iterator[Site]:
    """A site, and the locks through which its key comes."""
    yield site
    while site.after:
        site = layout.sites[site.after]
        yield site


def _elements_of(layout: Layout, site: Site) -> Iterator[tuple[Kind, str]]:
    yield from ((layout.movables[name].kind, name) for name in site.points)
    yield from ((Kind.SIGNAL, name) for name in site.signals)
    yield from ((Kind.SECTION, name) for name in site.sections)


def _index(pairs: Iterable[tuple[K, V]]) -> Mapping[K, tuple[V, ...]]:
    index: dict[K, dict[V, None]] = defaultdict(dict)
    for key, value in pairs:
        index[key][value] = None
    return MappingProxyType({key: tuple(values) for key, values in index.items()})


def _main_ahead(layout: Layout, distant: Signal, problems: Problems) -> str | None:
    spot = distant.beyond
    seen = set()
    while spot and spot not in seen:
        seen.add(spot)
        track = layout.tracks[spot.origin]
        for mark in track.marks[spot.passed :]:
            if is_main_ahead(layout, mark):
                return mark.name
        ways = layout.ways_on(track.end)
        spot = Spot(ways[0][0]) if len(ways) == 1 else None
    problems.error(
        distant.line,
        f"the track does not show which main signal the distant signal {distant.name} belongs to",
        "name it with 'follows', or name the main signal whose mast it shares with 'at'",
    )
    return None
