"""A layout's corrections, applied to the derived routes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from stellwerk.layout import Kind, Layout, Lie, NamedProtector, Problems, Word
from stellwerk.layout.source import is_known
from stellwerk.table import Flank, Protector, Route


def correct(layout: Layout, derived: Mapping[str, Route], problems: Problems) -> dict[str, Route]:
    """Dropping a route leaves the names of the others as they were."""
    routes = dict(derived)
    excludes: dict[str, set[str]] = defaultdict(set)
    for name, correction in layout.corrections.items():
        others = [word for word in correction.excludes if is_known(problems, word, "route", derived)]
        if not is_known(problems, Word(name, correction.line), "route", derived):
            continue
        if correction.aspect and routes[name].shunts:
            problems.error(correction.line, f"the shunting route {name} cannot show {correction.aspect}", "take it out")
        route = replace(routes[name], aspect=correction.aspect or routes[name].aspect, speed=correction.speed)
        for named in correction.protect:
            route = _with_protector(layout, route, named, problems)
        routes[name] = route
        for other in others:
            if other.text == name:
                problems.error(other.line, f"route {name} cannot exclude itself", "name the other route")
            excludes[name].add(other.text)
            excludes[other.text].add(name)
        if correction.drop:
            del routes[name]
    for name in excludes.keys() & routes.keys():
        routes[name] = replace(routes[name], excludes=frozenset(excludes[name] & routes.keys()))
    for site in layout.sites.values():
        if site.exit_route:
            is_known(problems, site.exit_route, "route", [name for name, route in routes.items() if not route.shunts])
    return routes


def _with_protector(layout: Layout, route: Route, named: NamedProtector, problems: Problems) -> Route:
    """A named protector is held in addition to those found, and its leg then counts as protected."""
    legs = [str(flank.leg) for stage in route.stages for flank in stage.flanks]
    if not is_known(problems, named.leg, f"flank leg of route {route.name}", legs):
        return route
    if named.position:
        needed = {implied for lie in route.lies + route.overlap.lies for implied in layout.implied(lie)}
        contradicts = Lie(named.name, named.position.other) in needed
    else:
        contradicts = named.kind is Kind.SIGNAL and named.name == route.start
    if contradicts:
        cause = f"{named.name} cannot protect route {route.name}, which needs it otherwise"
        problems.error(named.leg.line, cause, "name a protector that lies off the route")
        return route

    def amended(flank: Flank) -> Flank:
        if str(flank.leg) != named.leg.text:
            return flank
        protectors = (*flank.protection.protectors, Protector(named.kind, named.name, named.position))
        return Flank(flank.leg, flank.protection._replace(protectors=protectors, open=False))

    stages = tuple(stage._replace(flanks=tuple(map(amended, stage.flanks))) for stage in route.stages)
    return replace(route, stages=stages)
