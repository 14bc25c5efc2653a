"""The search of one group, from its first state to what came of it."""

import time
from collections.abc import Sequence
from dataclasses import replace

from stellwerk.text import Message
from stellwerk.verify.groups import OrdinaryGroup, Railway, RouteGroup, SiteGroup, UpsetGroup, site_groups
from stellwerk.verify.judge import Accident, Harm
from stellwerk.verify.permissions import LineGroup, open_lines
from stellwerk.verify.states import Call, Group, Search
from stellwerk.verify.telling import Finding, Needs, Task, Verdict, finding_of
from stellwerk.verify.world import World, forget_mishap, signaller, trains

_STAYS_LOCKED = Message(
    "{route} stays locked behind its train until it is released by hand",
    "{route} bleibt hinter dem Zug verschlossen, bis sie hilfsweise aufgelöst wird",
)


def all_tasks(railway: Railway) -> list[Task]:
    world = railway.world
    sites = (Task(sites=it) for it in site_groups(world.layout))
    return [*map(Task, world.table.routes), *sites, *(Task(line=it) for it in open_lines(world.original))]


def search_one(railway: Railway, task: Task, deadline: float) -> Verdict:
    if time.time() > deadline:
        return Verdict(task, 0, complete=False)
    if task.line:
        return _line(railway, task, deadline)
    if task.sites:
        return _with_upsets(railway, task, SiteGroup(railway, task.sites), deadline)
    live = _liveness(railway, task, deadline, stands=True)
    stands = not (live.finding and live.finding.accident.kind is Harm.NEVER_CLEARS)
    if not stands:
        other = _liveness(railway, task, deadline, stands=False)
        if not other.finding or other.finding.accident.kind is not Harm.NEVER_CLEARS:
            live = replace(other, needs=other.needs._replace(empty_approach=True))
    safe = _with_upsets(railway, task, RouteGroup(railway, task.route, stands), deadline)
    complete = safe.complete and live.complete
    return Verdict(task, safe.states + live.states, complete, safe.finding or live.finding, live.needs)


def _with_upsets(railway: Railway, task: Task, group: Group, deadline: float) -> Verdict:
    usual = _safety(railway.world, task, group, deadline)
    if not usual.complete:
        return usual
    upset = _safety(railway.world, task, UpsetGroup(railway, task.route, task.sites), deadline)
    return replace(upset, states=usual.states + upset.states)


def _safety(world: World, task: Task, group: Group, deadline: float) -> Verdict:
    search = Search(world.store, group, deadline, freer=(forget_mishap, world))
    states = sum(1 for _ in search.states())
    found = search.accident and finding_of(world, search.accident, search.story(search.last))
    return Verdict(task, states, search.complete, found)


def _line(railway: Railway, task: Task, deadline: float) -> Verdict:
    """Safety and liveness in one search. An accident counts for more than a line that stays held."""
    table, scope = railway.world.original, railway.scope
    world = World(table, scope.unlit, permissions=True)
    group = LineGroup(world, open_lines(table)[task.line], scope.thorough)
    search, found = Search(world.store, group, deadline), None
    for values in search.states():
        if not found and (held := group.stays_held(values)):
            found = held, search.story(search.last)
    if search.accident:
        found = search.accident, search.story(search.last)
    return Verdict(task, len(search.reached), search.complete, finding_of(world, *found) if found else None)


def _liveness(railway: Railway, task: Task, deadline: float, stands: bool) -> Verdict:
    world, group = railway.world, OrdinaryGroup(railway, task.route, stands)
    search = Search(world.store, group, deadline)
    clears, needs, found = False, Needs(), None
    for values in search.states():
        clears = clears or group.has_cleared(values)
        if rest := group.rest(values):
            arrivals, sections = needs.arrivals.union(rest.arrivals), needs.sections.union(rest.sections)
            needs = Needs(arrivals, sections, needs.complaint or rest.complaint, needs.cancels.union(rest.cancels))
            if rest.stuck and not found:
                accident = Accident(Harm.NEVER_FREED, rest.stuck[0], _STAYS_LOCKED(route=rest.stuck[0]))
                found = accident, search.story(search.last)
    finding = finding_of(world, *found) if found else None
    if search.complete and not clears:
        finding = _never_clears(world, task.route, stands)
    return Verdict(task, len(search.reached), search.complete, finding, needs)


def _never_clears(world: World, route: str, stands: bool) -> Finding:
    story: Sequence[Call] = [
        (trains.place, world, 0, world.table.routes[route].start, stands),
        (signaller.try_route, world, route),
    ]
    why = world.store.run(world.store.run({}, story[0]).after({}), story[1]).value
    return finding_of(world, Accident(Harm.NEVER_CLEARS, route, why), story)
