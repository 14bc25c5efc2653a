"""Which routes have to do with which, and the moves that belong to each."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cache

from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Kind, Lie, SiteKind
from stellwerk.table import Hold, Route, Table, plan_alone
from stellwerk.verify.judge import Judge, along, beside, slip_past
from stellwerk.verify.states import Call
from stellwerk.verify.world import TRAINS, World, mishaps, signaller, times, trains

SMALL = 500  # pairs of routes; on a larger layout, one route stands for all that meet another in the same way


@dataclass(frozen=True)
class Scope:
    thorough: bool = False  # no order is left out for being like another
    overrun: bool = False  # trains slip past signals whose overlap the file waives, too
    unlit: bool = False  # no detector sees a wagon, whatever the file says


class Railway:
    def __init__(self, table: Table, scope: Scope) -> None:
        self.world = world = World(table, scope.unlit)
        self.scope = scope
        self.judge = Judge(world, scope.overrun)
        self.takes: dict[str, frozenset[str]] = {}  # the sections that each route's vehicles could come to
        self.lies: dict[str, frozenset[Lie]] = {}
        self.beside: dict[str, tuple[str, ...]] = {}  # the sections between its way and what could guard that
        self.slips_to: dict[str, tuple[str, ...]] = {}  # the sections that its train could overrun into
        self.touches: dict[str, frozenset[str]] = {}  # all that it has to do with
        self.holds: dict[str, tuple[Hold, ...]] = {}
        self.touching: dict[str, list[str]] = defaultdict(list)
        for route in world.table.routes.values():
            self._survey(route)
        self.is_small = scope.thorough or sum(len(self.partners(it)) + 1 for it in self.touches) // 2 <= SMALL
        self.route_moves = cache(self._route_moves)
        self.plain_moves = cache(self._plain_moves)
        self.faults_of = cache(self._faults_of)
        steps = (trains.advance, trains.draw_up, trains.leave, *[trains.pass_contact] * bool(world.hiding))
        self.steps: list[list[Call]] = [[(step, world, index) for step in steps] for index in TRAINS]
        self.devices: list[Call] = [(it, world) for it in (times.points_arrive, times.points_time_out, mishaps.mend)]

    def _survey(self, route: Route) -> None:
        """What the track says counts as well as what the table says, so that a wrong table hides no partner."""
        name, layout = route.name, self.world.layout
        holds = self.holds[name] = plan_alone(self.world.table, route).holds
        self.lies[name] = frozenset(route.lies + route.overlap.lies)
        approach = [*filter(None, [route.approach])]
        near = self.judge.surroundings([*approach, *route.sections]) if route.shunts else set()
        self.takes[name] = frozenset((*route.sections, *near))
        sides = [] if route.shunts else beside(layout, along(layout, route.start, route.lies, route.sections).cells)
        self.beside[name] = tuple(sorted({section for side in sides for section in side.space}))
        self.slips_to[name] = () if route.shunts else self._slips_to(route)
        guards = (it for side in sides for it in side.names)
        self.touches[name] = self.takes[name].union(
            (it.name for it in holds), approach, self.beside[name], guards, self.slips_to[name]
        )
        for element in self.touches[name]:
            self.touching[element].append(name)

    def _slips_to(self, route: Route) -> tuple[str, ...]:
        """With the points as its overlap has them, or else normal; and the section of one that then lies against it."""
        layout, overlap = self.world.layout, dict(route.overlap.lies)
        end = route.end if route.end_kind is Kind.SIGNAL else None
        way = slip_past(
            layout, lambda it: overlap.get(it, layout.movables[it].normal), end, route.sections, self.scope.overrun
        )
        return (*way.sections, *(layout.movables[way.wrong].sections if way.wrong else ()))

    def partners(self, route: str) -> list[str]:
        return sorted({other for element in self.touches[route] for other in self.touching[element]})

    def searched_with(self, route: str) -> list[str]:
        """On a large layout, the shortest route stands for all that meet this one in the same way."""
        partners = self.partners(route)
        if self.is_small:
            return partners
        longest_first = sorted(partners, key=lambda it: -len(self.world.table.routes[it].sections))
        return sorted({self._meeting(route, other): other for other in longest_first}.values())

    def _meeting(self, route: str, other: str) -> Hashable:
        """What the other holds of all that the route has to do with, and in which order it lets go of that."""
        mine, (one, two) = self.touches[route], (self.world.table.routes[it] for it in (route, other))
        if other in self.world.layout.corrections or other in one.excludes or other == route:
            return other
        holds = [hold for hold in self.holds[other] if hold.name in mine]
        stages = sorted({hold.stage for hold in holds})
        ends = (two.approach in mine and two.approach, two.kind, one.leads_to(two), two.leads_to(one))
        return ends, self.takes[other] & mine, frozenset((stages.index(hold.stage), *hold[2:]) for hold in holds)

    def key_moves(self, sites: Iterable[str]) -> list[Call]:
        found = [self.world.layout.sites[name] for name in sites]
        keys: list[Call] = [(signaller.turn_key, self.world, it.name) for it in found if it.kind is not SiteKind.DESK]
        return keys + [(signaller.release_key, self.world, it.name) for it in found if it.kind is SiteKind.RELEASE]

    def interfaces(self, route: str) -> list[str]:
        return [it.name for it in self.world.layout.sites.values() if it.exit_route and it.exit_route.text == route]

    def held(self, route: str) -> frozenset[str]:
        """What a route has to do with at present."""
        if (run := self.world.state.runs.get(route)) is None:
            return frozenset()
        return frozenset((*(hold.name for hold in run.holds), *self.world.table.routes[route].sections[run.released :]))

    def concern(self, index: int, route: str) -> frozenset[str]:
        """What a route, its signal and its train have to do with at present."""
        ask = self.world.store.ask
        movements = ask(self.judge.train, index), ask(self.judge.signal, self.world.table.routes[route].start)
        return ask(self.held, route).union(*(it.surroundings for it in movements if it))

    def next_routes(self) -> tuple[str, ...]:
        """Those by which the first train could go on from where it has arrived, or go back."""
        train = self.world.trains[0]
        signals = (
            train.waits_at if train.authority and not train.too_fast else None,
            trains.way_back(self.world, 0).signal,
        )
        return tuple(it.name for signal in signals if signal for it in self.world.table.routes_from.get(signal, ()))

    def consents(self, route: str) -> list[Call]:
        presses = (ev.Press(site, ("consent",)) for site in self.interfaces(route))
        return [(signaller.let_go_again, self.world, route, it) for it in presses]

    def _route_moves(self, name: str) -> list[Call]:
        world, route = self.world, self.world.table.routes[name]
        again = [ev.ClearAgain(route.start), *[ev.GiveZs1(route.start)] * (not route.shunts)]
        moves: list[Call] = [
            *((signaller.take_back, world, name, command) for command in (ev.Stop, ev.Cancel, ev.Release)),
            *((signaller.let_go_again, world, name, event) for event in again),
            (signaller.confirm_arrival, world, name),
        ]
        return list(dict.fromkeys(moves + self.consents(name) + self.plain_moves(name)))

    def _plain_moves(self, name: str) -> list[Call]:
        """Its times, and the signaller's word where its detectors cannot tell."""
        world, route = self.world, self.world.table.routes[name]
        sections = (*filter(None, [route.approach]), *route.sections)
        moves = self.times_of(name)
        if not world.needs_a_look.isdisjoint(sections):
            moves += [(signaller.confirm_arrival, world, name), (signaller.look, world, name)]
        return moves

    def times_of(self, name: str) -> list[Call]:
        world, route = self.world, self.world.table.routes[name]
        tails = (*filter(None, [route.approach]), *route.sections) if world.layout.settings.tail_time else ()
        return [(times.route_time_up, world, name), *((times.tail_time_up, world, it) for it in tails)]

    def _faults_of(self, names: frozenset[str]) -> list[Call]:
        faults = dict.fromkeys(fault for name in sorted(names) for fault in mishaps.faults_of(self.world, name))
        return [(mishaps.go_wrong, self.world, self.judge, fault) for fault in faults]
