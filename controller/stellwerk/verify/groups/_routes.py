"""One route from before it is set until it is free again, and with it each route that touches it, one at a time."""

from collections.abc import Callable, Iterable

from stellwerk.layout import SiteKind
from stellwerk.table import Role, Route
from stellwerk.verify.groups._depth import Attention, Depth, attention
from stellwerk.verify.groups._judged import Judged
from stellwerk.verify.groups._railway import Railway
from stellwerk.verify.judge import Loco, Movement
from stellwerk.verify.states import Call, Options, Values
from stellwerk.verify.world import OVER, TRAINS, Defect, Done, Fault, World, mishaps, signaller, times, trains

Setting = Callable[[World, str, str], Done]


def starts(world: World, route: Route, stands: bool) -> list[Call]:
    """The ways in which its train may be waiting. A shunting move may have unseen wagons first."""
    pushes = route.shunts and stands and not world.hiding.isdisjoint((route.approach, *route.sections))
    return [(trains.place, world, 0, route.start, stands, it) for it in (Loco.FIRST, *[Loco.LAST] * pushes)]


def _sites_near(railway: Railway, route: Route) -> set[str]:
    world = railway.world
    sites = {site for it in railway.holds[route.name] for site in world.table.sites_of.get((it.kind, it.name), ())}
    for site in world.layout.sites.values():
        could_roll_in = site.kind is SiteKind.AREA and railway.judge.surroundings(site.sections) & set(route.sections)
        if could_roll_in or not railway.touches[route.name].isdisjoint(site.points):
            sites.add(site.name)
    return sites.union(railway.interfaces(route.name))


class RouteGroup(Judged):
    def __init__(self, railway: Railway, route: str, stands: bool) -> None:
        world = railway.world
        self._route = found = world.table.routes[route]
        super().__init__(railway, _sites_near(railway, found))
        self._touches = railway.touches[route]
        self._partners = railway.searched_with(route)
        self._starts = starts(world, found, stands)
        self._settings: list[Call] = [
            (signaller.begin, world, route, it) for it in ("route", "zs1", *railway.interfaces(route))
        ]
        self._by_themselves = railway.steps[0] + railway.devices + railway.times_of(route)
        self._moves = railway.steps[0] + railway.devices + railway.route_moves(route) + self._key_moves
        self._moves += [(trains.draw_back, world, 0)] * found.shunts
        sections = dict.fromkeys(
            (*found.sections, *found.overlap.sections, *railway.slips_to[route], *railway.beside[route])
        )
        self._preparations: list[Call] = [(trains.park, world, section) for section in sections]
        self._preparations.append((signaller.set_against, world, route))
        self._runaways: list[Call] = [(mishaps.run_away, world, section) for section in sections]
        self._overrun: list[Call] = [(mishaps.overrun, world, railway.judge, 0)]
        watched = (hold.name for hold in railway.holds[route] if hold.role is not Role.NO_SHUNTING)
        self._watched = frozenset((*watched, *filter(None, [found.approach])))

    def options(self, values: Values) -> Options:
        world = self._world
        world.store.look_at(values)
        routes_set, fault, parked = world.routes_set.get(), world.mishap.get(), world.trains.get(1)
        if 0 not in world.trains:
            return Options(self._starts)
        if len(routes_set) == 2:
            return self._as_a_pair(values, routes_set[1], fault)
        watched = frozenset(parked.sections) if parked else self._watched
        if not routes_set and not (fault and fault.how is Defect.FLICKER):
            faults = [] if fault else self._railway.faults_of(watched)
            moves = ([] if fault or parked else self._preparations) + self._settings + self._key_moves + faults
            return Options(moves, probes=self._throws(values))
        return (
            self._alone(values, fault, watched, is_parked=bool(parked))
            if routes_set
            else Options(probes=self._settings)
        )

    def _alone(self, values: Values, fault: Fault | None, watched: frozenset[str], is_parked: bool) -> Options:
        railway = self._railway
        concern = self._side(values, 0, self._route.name)
        if fault and fault != OVER and concern.isdisjoint(self._world.layout.motors.get(fault.name, (fault.name,))):
            return Options()
        depth, faults_at = self._attention(values)
        if depth <= Depth.STEPS:
            return Options(railway.steps[0] if depth else ())
        moves, probes = self._moves if depth >= Depth.COMMANDS else self._by_themselves, self._throws(values)
        if fault and fault.how is Defect.FLICKER:  # it is over before anything can move
            moves = []
        elif not fault:
            may_fail = concern & watched if faults_at is None else concern & watched & faults_at
            moves = moves + railway.faults_of(may_fail) + ([] if is_parked else self._overrun)
            probes = probes + ([] if is_parked else self._runaways)
        if not is_parked and (not fault or railway.scope.thorough):
            moves = moves + self._tried(values, signaller.send_on, railway.next_routes)
        if is_parked or depth < Depth.PAIRS:
            crossing = self._crossing if railway.is_small or not fault else self._shortest_crossing
            return Options(moves, probes=probes + self._tried(values, signaller.set_and_wait, crossing))
        joins = self._tried(values, signaller.join, self._touching)
        return Options(moves + joins, probes=probes) if railway.scope.thorough else Options(moves, joins, probes)

    def _attention(self, values: Values) -> Attention:
        found: Attention = self._call(values, (attention, self._railway, self._route.name)).value
        return found

    def _as_a_pair(self, values: Values, partner: str, fault: Fault | None) -> Options:
        railway, thorough = self._railway, self._railway.scope.thorough
        mine, other = self._side(values, 0, self._route.name), self._side(values, 1, partner)
        if not (shared := mine & other):
            return Options()
        throws = self._throws(values, shared)
        if (fault and fault.how is Defect.FLICKER) or self._attention(values).depth < Depth.PAIRS:
            return Options(probes=throws)
        if not thorough and (step := self._step_elsewhere(values, partner, mine, other)):
            return Options([step])
        self._world.store.look_at(values)
        pushes_back = self._world.trains[0].loco is Loco.LAST and not self._route.shunts
        moves = self._moves + railway.steps[1]
        moves += (railway.route_moves if thorough or pushes_back else railway.plain_moves)(partner)
        return Options(moves + (railway.faults_of(mine | other) if thorough and not fault else []), probes=throws)

    def _step_elsewhere(self, values: Values, partner: str, mine: frozenset[str], side: frozenset[str]) -> Call | None:
        """The second route's next step, if it changes nothing that the first has to do with: its time is no matter."""
        world = self._world
        world.store.look_at(values)
        if running := world.running.get():
            return (times.points_arrive, world) if running.isdisjoint(self._touches & mine) else None
        for step in (trains.draw_up, world, 1), (trains.pass_contact, world, 1), (trains.advance, world, 1):
            if (result := self._call(values, step)).value:
                after = result.after(values)
                before, then = (self._call(it, (self._judge.train, 1)).value.covers for it in (values, after))
                changed = (side ^ self._side(after, 1, partner)) | ({*before.values()} ^ {*then.values()})
                return step if changed.isdisjoint(self._touches) else None
        return None

    def _side(self, values: Values, index: int, route: str) -> frozenset[str]:
        side: frozenset[str] = self._call(values, (self._railway.concern, index, route)).value
        return side

    def _throws(self, values: Values, among: frozenset[str] | None = None) -> list[Call]:
        throws: list[Call] = self._call(values, (self._throwable, among)).value
        return throws

    def _movements(self) -> list[Movement]:
        ask = self._world.store.ask
        running = [ask(self._judge.train, index) for index in TRAINS]
        return list(filter(None, [*running, ask(self._judge.signal, self._route.start)]))

    def _concern(self) -> frozenset[str]:
        held = self._world.store.ask(self._railway.held, self._route.name)
        return held.union(*(movement.surroundings for movement in self._movements()))

    def _tried(self, values: Values, step: Setting, candidates: Callable[[], tuple[str, ...]]) -> list[Call]:
        """Nearly all are refused, for reasons that seldom change. So they are tried, and remembered, all at once."""
        routes = self._call(values, (candidates,)).value
        hows = ("route", "zs1") if routes else ()
        return [it for how in hows for it in self._call(values, (self._accepted, step, how, routes)).value]

    def _touching(self) -> tuple[str, ...]:
        names = self._concern()
        return tuple(it for it in self._partners if not names.isdisjoint(self._railway.touches[it]))

    def _crossing(self) -> tuple[str, ...]:
        """The routes that would come into a train's way, or throw a point that it relies on."""
        railway, movements = self._railway, self._movements()
        names = {name for movement in movements for name in movement.names}
        relied_on = {name for movement in movements for name in movement.surroundings}
        wrong = {
            (name, lies.other)
            for name in sorted(relied_on & railway.world.layout.movables.keys())
            if (lies := railway.world.lies(name))
        }
        return tuple(
            it
            for it in self._partners
            if not (names.isdisjoint(railway.takes[it]) and wrong.isdisjoint(railway.lies[it]))
        )

    def _shortest_crossing(self) -> tuple[str, ...]:
        """For each section of a train or its way, the shortest train route and shunting route that lead into it."""
        routes = self._world.table.routes
        longest_first = sorted((routes[it] for it in self._partners), key=lambda it: -len(it.sections))
        names = {name for movement in self._movements() for name in movement.names}
        into = {(section, it.kind): it.name for it in longest_first for section in it.sections if section in names}
        return tuple(sorted({*into.values()}))

    def _accepted(self, step: Setting, how: str, routes: Iterable[str]) -> list[Call]:
        return [(step, self._world, it, how) for it in routes if self._world.store.ask(step, self._world, it, how)]

    def _throwable(self, shared: frozenset[str] | None) -> list[Call]:
        layout, ask = self._world.layout, self._world.store.ask
        names = shared or self._concern()
        points = {mate for name in names & layout.movables.keys() for mate in layout.motors[name]}
        points.update(it.name for it in layout.movables.values() if not names.isdisjoint(it.sections))
        return [call for call in ((signaller.throw, self._world, name) for name in sorted(points)) if ask(*call)]
