"""Which protectors and derailers an overlap can lock without barring another route (rules 9 and 12).

A protector is locked for as long as the overlap and the last section are, which is after the rest of the path is free
again. So it is taken only if these alone keep out every route that could want it otherwise.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache
from types import MappingProxyType
from typing import NamedTuple

from stellwerk.layout import Kind, Layout, Lie, Position, SiteKind
from stellwerk.table import FlankSearch, Overlap, Protector, Route, Table, overlap_with, search_behind

_MOST_FOLLOWED = 48  # protectors for one route; a duty can pass along the whole of a track that has no signals


class _Need(NamedTuple):
    """A point or derailer in one position; or, with none, a signal off stop."""

    name: str
    position: Position | None


class _Setting(NamedTuple):
    """One way in which a route can be set: with its overlap in one lie."""

    route: Route
    overlap: Overlap
    lies: frozenset[Lie]  # all that the overlap locks
    after: tuple[Route, ...]  # the onward routes of which one must be set for that; none for the usual lie


def with_overlap_protection(table: Table) -> Table:
    offer = _Offer(table)
    found = {(it.route.name, it.overlap.lies): tuple(offer.protectors(it)) for it in offer.settings}
    protectors = MappingProxyType({key: it for key, it in found.items() if it})
    return replace(table, overlap_protectors=protectors, spared=frozenset(offer.spared()))


class _Offer:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._layout = table.layout
        self._onward = cache(self._onward_alike)
        self._paths = {name: _implied(table.layout, route.lies) for name, route in table.routes.items()}
        self.settings: list[_Setting] = []
        self._needed_by: dict[_Need, list[_Setting]] = defaultdict(list)
        self._far_off: set[Protector] = set()  # too far behind a route's own protectors to keep track of which
        self._needed_by_any: set[_Need] = set()
        for route in table.routes.values():
            needs = set(self._needs(route))
            for setting in self._settings(route):
                self.settings.append(setting)
                for need in needs.union(_Need(*lie) for lie in (*setting.lies, *setting.overlap.far_end)):
                    self._needed_by[need].append(setting)

    def spared(self) -> Iterator[tuple[str, str]]:
        for mine in self.settings:
            for name, position in mine.overlap.far_end:
                if position is Position.OFF and not self._is_unwanted(mine, _Need(name, Position.ON)):
                    yield mine.route.name, name

    def protectors(self, mine: _Setting) -> Iterator[Protector]:
        """A point or derailer that is not to be had passes its duty to those behind it."""
        waiting = [it for flank in reversed(mine.overlap.flanks) for it in reversed(flank.protection.protectors)]
        seen: set[Protector] = set()
        taken: set[Lie] = set()
        while waiting and len(seen) < _MOST_FOLLOWED:
            protector = waiting.pop()
            movable = self._layout.movables[protector.name] if protector.position else None
            if protector in seen or (movable and movable.spring):  # a spring point lies away with no lock
                continue
            seen.add(protector)
            lies = _implied(self._layout, [Lie(protector.name, protector.position)] if protector.position else [])
            if self._is_the_signallers(protector, lies) and not _contradict(lies, taken):
                against = [_Need(name, position.other) for name, position in lies] or [_Need(protector.name, None)]
                if all(self._is_unwanted(mine, need) for need in against):
                    taken |= lies
                    yield protector
                    continue
            if protector.behind:
                junctions = mine.route.junctions.union(flank.leg.name for flank in mine.overlap.flanks)
                search = FlankSearch(self._layout, (*mine.route.sections, *mine.overlap.sections), junctions)
                waiting += reversed(search.run(protector.behind).protectors)

    def _is_the_signallers(self, protector: Protector, lies: Iterable[Lie]) -> bool:
        """A lock on anything that a crew can work would keep their key in, or bar the route while that is out."""
        layout, sites_of = self._layout, self._table.sites_of
        if protector.kind is Kind.SIGNAL:
            sites = (layout.sites[name] for name in sites_of.get((Kind.SIGNAL, protector.name), ()))
            return not any(site.kind is SiteKind.AREA for site in sites)
        return all(
            (protector.kind, name) not in sites_of
            and not layout.movables[name].spring
            and (not layout.buses or layout.movables[layout.motors[name][0]].drive)
            for name, _ in lies
        )

    # What cannot be set anyway

    def _is_unwanted(self, mine: _Setting, need: _Need) -> bool:
        others = self._needed_by.get(need, ())
        return need not in self._needed_by_any and all(self._keeps_out(mine, other) for other in others)

    def _keeps_out(self, mine: _Setting, other: _Setting) -> bool:
        """Whether `other` cannot be set so, for as long as my overlap is held."""
        if other.route is mine.route:
            return other is not mine
        if self._bars_path(mine, other.route) or self._bars_overlap(mine, other):
            return True
        return bool(other.after) and all(it is not mine.route and self._bars_path(mine, it) for it in other.after)

    def _bars_path(self, mine: _Setting, route: Route) -> bool:
        """Rule 10: the onward route may share the overlap, but only in the same lie."""
        kept = (mine.route.sections[-1], *(() if mine.route.leads_to(route) else mine.overlap.sections))
        return (
            route.name in mine.route.excludes
            or any(section in route.sections for section in kept)
            or _contradict(mine.lies, self._paths[route.name])
        )

    def _bars_overlap(self, mine: _Setting, other: _Setting) -> bool:
        kept = (mine.route.sections[-1], *(() if mine.route.leads_to(other.route) else mine.overlap.sections))
        meets = not other.route.leads_to(mine.route) and any(section in other.overlap.sections for section in kept)
        return meets or _contradict(mine.lies, other.lies)

    # What each route could want

    def _needs(self, route: Route) -> Iterator[_Need]:
        """Of its path and flanks, and of all that would stand in for a protector that is held otherwise (rule 15)."""
        yield from (_Need(*lie) for lie in self._paths[route.name])
        yield _Need(route.start, None)
        yield from (_Need(signal, None) for stage in route.stages for signal in stage.signals)
        waiting = deque(it for stage in route.stages for flank in stage.flanks for it in flank.protection.protectors)
        seen: set[Protector] = set()
        most = len(waiting) + _MOST_FOLLOWED
        while waiting and len(seen) < most:
            protector = waiting.popleft()
            if protector.position and protector not in seen:
                seen.add(protector)
                yield from (_Need(*lie) for lie in self._layout.implied(Lie(protector.name, protector.position)))
                waiting += search_behind(self._layout, route, protector).protectors
        self._note_far_off(waiting)

    def _note_far_off(self, waiting: deque[Protector]) -> None:
        """These and all behind them count as needed by every route, so each is followed only once."""
        while waiting:
            protector = waiting.pop()
            if protector.position and protector not in self._far_off:
                self._far_off.add(protector)
                lies = self._layout.implied(Lie(protector.name, protector.position))
                self._needed_by_any.update(_Need(*lie) for lie in lies)
                if protector.behind:
                    waiting += FlankSearch(self._layout, (), ()).run(protector.behind).protectors

    def _settings(self, route: Route) -> Iterator[_Setting]:
        usual = overlap_with(self._layout, route, None)
        overlaps: dict[tuple[Lie, ...], tuple[Overlap, list[Route]]] = {usual.lies: (usual, [])}
        for alike in self._onward(route.end) if usual.lies else ():
            overlap = overlap_with(self._layout, route, alike[0])
            if overlap.lies != usual.lies:
                overlaps.setdefault(overlap.lies, (overlap, []))[1].extend(alike)
        for overlap, after in overlaps.values():
            # Of points on one motor, those that the path or an earlier point needs otherwise are not locked.
            locked: set[Lie] = set()
            for lie in overlap.lies:
                lies = _implied(self._layout, [lie])
                if not _contradict(lies, self._paths[route.name]) and not _contradict(lies, locked):
                    locked |= lies
            yield _Setting(route, overlap, frozenset(locked), tuple(after))

    def _onward_alike(self, signal: str) -> list[list[Route]]:
        """The train routes from a signal, in groups that do not part within the length of its overlap."""
        reach = (self._layout.signals[signal].overlap or 1) + 1
        groups: dict[tuple[Lie, ...], list[Route]] = defaultdict(list)
        for route in self._table.routes_from[signal]:
            if not route.shunts:
                near = tuple(lie for stage in route.stages[:reach] for lie in stage.lies)
                groups[near + (route.overlap.lies if len(route.stages) < reach else ())].append(route)
        return list(groups.values())


def _implied(layout: Layout, lies: Iterable[Lie]) -> frozenset[Lie]:
    return frozenset(implied for lie in lies for implied in layout.implied(lie))


def _contradict(few: Iterable[Lie], others: Collection[Lie]) -> bool:
    return any(Lie(name, position.other) in others for name, position in few)
