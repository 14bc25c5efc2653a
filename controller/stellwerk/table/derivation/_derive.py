"""From a layout to its table."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from stellwerk.layout import Aspect, Kind, Layout, Lie, Position, Problems, Signal, SignalKind
from stellwerk.table import Flank, FlankSearch, Overlap, Route, RouteKind, Stage, Table, find_overlap, unused_legs
from stellwerk.table.derivation._budget import MOST_ROUTES, Budget, TooMuch
from stellwerk.table.derivation._correct import correct
from stellwerk.table.derivation._index import indexed
from stellwerk.table.derivation._overlap_protection import with_overlap_protection
from stellwerk.table.derivation._paths import Passage, Path, ShuntingPaths, TrainPaths, section_ahead


def derive(layout: Layout, problems: Problems) -> Table:
    budget = Budget()
    routes: dict[str, Route] = {}
    starts = [(signal, RouteKind.TRAIN) for signal in layout.signals.values() if signal.kind is SignalKind.MAIN]
    starts += [(signal, RouteKind.SHUNT) for signal in layout.signals.values() if signal.shunts]
    for signal, kind in starts:
        if signal.beyond is None:
            continue
        try:
            for route in _routes_from(layout, signal, kind, budget, problems):
                if route.shunts and route.name in routes and not routes[route.name].shunts:
                    route = replace(route, name=f"{route.name}/Sh")  # a train route leads to the same buffer
                if routes.setdefault(route.name, route) is not route:
                    hint = "take the '-' or '/' out of the names of their ends"
                    problems.error(signal.line, f"two routes would both be called {route.name}", hint)
                if len(routes) > MOST_ROUTES:
                    raise TooMuch(f"there are more routes than the limit of {MOST_ROUTES}")
        except TooMuch as error:
            hint = f"add main signals beyond {signal.name}, or mark tracks that trains do not use as sidings"
            raise problems.fatal(signal.line, str(error), hint) from error
    return with_overlap_protection(indexed(layout, correct(layout, routes, problems), problems))


def _routes_from(
    layout: Layout, signal: Signal, kind: RouteKind, budget: Budget, problems: Problems
) -> Iterator[Route]:
    search = (TrainPaths if kind is RouteKind.TRAIN else ShuntingPaths)(layout, signal, budget)
    by_end: dict[str, list[Path]] = defaultdict(list)
    for path in search.paths():
        if _can_lie(layout, path) and path not in by_end[path.end]:
            by_end[path.end].append(path)
    for section in search.repeated:
        problems.warn(
            layout.sections[section].line,
            f"a path from {signal.name} leaves section {section} and comes back into it, so it is no route",
            "if trains should run there, give each stretch its own section",
        )
    for end, paths in by_end.items():
        # The sort is stable and the search goes straight first, so of two equals the one that turns later wins.
        paths.sort(key=lambda path: _diverging(layout, path))
        for number, path in enumerate(paths, 1):
            yield _route(layout, kind, f"{end}/{number}" if number > 1 else end, signal, path, budget)


def _can_lie(layout: Layout, path: Path) -> bool:
    """Points on one motor cannot take every combination."""
    positions: dict[str, Position] = {}
    lies = (Lie(passage.name, passage.position) for passage in path.passages if passage.position)
    return all(positions.setdefault(name, wanted) is wanted for lie in lies for name, wanted in layout.implied(lie))


def _diverging(layout: Layout, path: Path) -> int:
    points = (passage for passage in path.passages if passage.kind is Kind.POINT)
    return sum(layout.movables[point.name].straight not in point.legs for point in points)


def _route(layout: Layout, kind: RouteKind, target: str, signal: Signal, path: Path, budget: Budget) -> Route:
    assert signal.beyond
    groups = _by_section(layout, path)
    sections = tuple(groups)
    junctions = frozenset(passage.name for passage in path.passages if passage.legs)

    def flanks(passage: Passage) -> Iterator[Flank]:
        for leg in unused_legs(passage.kind, passage.name, passage.legs):
            search = FlankSearch(layout, groups, junctions)
            yield search.from_leg(leg)
            budget.spend(search.steps)

    stages = tuple(
        Stage(
            section,
            tuple(Lie(passage.name, passage.position) for passage in passages if passage.position),
            tuple(flank for passage in passages for flank in flanks(passage)),
            tuple(passage.name for passage in passages if passage.kind is Kind.SIGNAL),
        )
        for section, passages in groups.items()
    )
    ends_at_signal = path.end_kind is Kind.SIGNAL
    return Route(
        name=f"{signal.name}-{target}",
        kind=kind,
        start=signal.name,
        end=path.end,
        target=target,
        up_to=path.up_to,
        beyond=path.beyond,
        end_kind=path.end_kind,
        aspect=Aspect.SH1 if kind is RouteKind.SHUNT else Aspect.HP2 if _diverging(layout, path) else Aspect.HP1,
        approach=section_ahead(layout, layout.turned(signal.beyond)),
        sections=sections,
        stages=stages,
        junctions=junctions,
        overlap=find_overlap(layout, layout.signals[path.end], sections, junctions, {})
        if ends_at_signal
        else Overlap(),
    )


def _by_section(layout: Layout, path: Path) -> dict[str, list[Passage]]:
    """A derailer goes with the last of its sections on the path, so it stays off until the train is over it."""
    groups: dict[str, list[Passage]] = {passage.section: [] for passage in path.passages if passage.section}
    ahead = next(reversed(groups))
    for passage in reversed(path.passages):
        ahead = home = passage.section or ahead
        if passage.kind is Kind.DERAILER:
            own = layout.movables[passage.name].sections
            home = next((section for section in reversed(groups) if section in own), ahead)
        groups[home].insert(0, passage)
    return groups
