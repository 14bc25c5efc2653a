"""What all groups of one layout share: which routes touch which, and the moves that belong to each."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cache

from stellwerk.interlocking.model import Phase
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Kind, Lie, SiteKind
from stellwerk.table import Hold, plan_alone
from stellwerk.table.derivation import chain
from stellwerk.verify import _moves as move
from stellwerk.verify._accidents import Judge
from stellwerk.verify._moves import TRAINS
from stellwerk.verify._store import Call
from stellwerk.verify._world import Fault, World

SMALL = 500  # pairs of routes; on a larger layout, a fault in each pair would take hours


@dataclass(frozen=True)
class Scope:
    thorough: bool = False  # the second route is taken back too, and no order is left out for being like another
    overrun: bool = False


class Railway:
    def __init__(self, world: World, scope: Scope) -> None:
        self.world = world
        self.scope = scope
        self.judge = Judge(world, scope.overrun)
        self.takes: dict[str, frozenset[str]] = {}  # the sections that each route's vehicles could come to
        self.lies: dict[str, frozenset[Lie]] = {}
        self.touches: dict[str, frozenset[str]] = {}  # all that it has to do with
        self._holds: dict[str, tuple[Hold, ...]] = {}
        self.touching: dict[str, list[str]] = defaultdict(list)
        for name, route in world.table.routes.items():
            holds = self._holds[name] = plan_alone(world.table, route).holds
            self.lies[name] = frozenset(route.lies + route.overlap.lies)
            near = (
                self.judge.surroundings([*filter(None, [route.approach]), *route.sections]) if route.shunts else set()
            )
            self.takes[name] = frozenset((*route.sections, *near))
            self.touches[name] = self.takes[name].union((it.name for it in holds), filter(None, [route.approach]))
            for element in self.touches[name]:
                self.touching[element].append(name)
        pairs = sum(len(self.partners(name)) + 1 for name in self.touches) // 2
        self.faults_in_pairs = scope.thorough or pairs <= SMALL
        self.route_moves = cache(self._route_moves)
        self.plain_moves = cache(self._plain_moves)
        self.faults_of = cache(self._faults_of)
        self.always: list[Call] = [
            *((step, world, index) for index in TRAINS for step in (move.advance, move.draw_up, move.leave)),
            *((step, world) for step in (move.points_arrive, move.points_time_out, move.mend)),
        ]

    def partners(self, route: str) -> list[str]:
        return sorted({other for element in self.touches[route] for other in self.touching[element]})

    def searched_with(self, route: str) -> list[str]:
        """On a large layout, the shortest route stands for all that meet this one in the same way."""
        partners = self.partners(route)
        if self.faults_in_pairs:
            return partners
        longest_first = sorted(partners, key=lambda it: -len(self.world.table.routes[it].sections))
        return sorted({self._meeting(route, other): other for other in longest_first}.values())

    def _meeting(self, route: str, other: str) -> Hashable:
        """What the other holds of all that the route has to do with, and in which order it lets go of that."""
        mine, (one, two) = self.touches[route], (self.world.table.routes[it] for it in (route, other))
        if other in self.world.layout.corrections or other in one.excludes or other == route:
            return other
        holds = [hold for hold in self._holds[other] if hold.name in mine]
        stages = sorted({hold.stage for hold in holds})
        ends = (two.approach in mine and two.approach, two.kind, one.leads_to(two), two.leads_to(one))
        return ends, self.takes[other] & mine, frozenset((stages.index(hold.stage), *hold[2:]) for hold in holds)

    def key_moves(self, sites: Iterable[str]) -> list[Call]:
        found = [self.world.layout.sites[name] for name in sites]
        keys: list[Call] = [(move.turn_key, self.world, it.name) for it in found if it.kind is not SiteKind.DESK]
        return keys + [(move.release_key, self.world, it.name) for it in found if it.kind is SiteKind.RELEASE]

    def interfaces(self, route: str) -> list[str]:
        return [it.name for it in self.world.layout.sites.values() if it.exit_route and it.exit_route.text == route]

    def phase(self, route: str) -> Phase:
        run = self.world.state.runs.get(route)
        return run.state if run else Phase.IDLE

    def held(self, route: str) -> frozenset[str]:
        """What a route has to do with at present."""
        if (run := self.world.state.runs.get(route)) is None:
            return frozenset()
        return frozenset((*(hold.name for hold in run.holds), *self.world.table.routes[route].sections[run.released :]))

    def _route_moves(self, name: str) -> list[Call]:
        world, route = self.world, self.world.table.routes[name]
        again = [ev.ClearAgain(route.start), ev.GiveZs1(route.start)]
        moves: list[Call] = [
            *((move.take_back, world, name, command) for command in (ev.Stop, ev.Cancel, ev.Release)),
            *((move.let_go_again, world, name, event) for event in again),
            *((move.let_go_again, world, name, ev.Press(site, ("consent",))) for site in self.interfaces(name)),
        ]
        return moves + self.plain_moves(name)

    def _plain_moves(self, name: str) -> list[Call]:
        blind = not self.world.equipment.undetected.isdisjoint(self.world.table.routes[name].sections)
        return [(step, self.world, name) for step in (move.route_time_up, move.confirm_arrival)[: 1 + blind]]

    def _faults_of(self, names: frozenset[str]) -> list[Call]:
        layout, equipment = self.world.layout, self.world.equipment
        faults = []
        for name in sorted(names):
            if name in layout.sections and name not in equipment.undetected:
                faults += [Fault("unknown", name), Fault("false", name)]
            if name in layout.movables and equipment.unproven.isdisjoint(layout.motors[name]):
                faults += [Fault("lost", name), Fault("trailed", name), Fault("stuck", layout.motors[name][0])]
        return [(move.go_wrong, self.world, fault) for fault in dict.fromkeys(faults)]


def site_groups(world: World) -> list[tuple[str, ...]]:
    """Sites belong together if one's key comes from the other, or if they share a signal."""
    groups: list[set[tuple[Kind, str]]] = []
    for site in world.layout.sites.values():
        if site.points or site.kind is SiteKind.RELEASE:
            mine = {(Kind.SITE, it.name) for it in chain(world.layout, site)} | {
                (Kind.SIGNAL, it) for it in site.signals
            }
            groups = [it for it in groups if not it & mine] + [mine.union(*(it for it in groups if it & mine))]
    return [tuple(sorted(name for kind, name in group if kind is Kind.SITE)) for group in groups]
