"""The groups into which a layout's states are split, and the moves that each is searched with."""

from collections.abc import Callable, Iterable

from stellwerk.layout import SignalKind, SiteKind
from stellwerk.table import Role, plan_alone
from stellwerk.verify import _moves as move
from stellwerk.verify._accidents import Accident, Movement
from stellwerk.verify._moves import TRAINS
from stellwerk.verify._railway import Railway
from stellwerk.verify._search import Options
from stellwerk.verify._store import Call, Values
from stellwerk.verify._world import MENDED, Fault, World

Setting = Callable[[World, str, str], move.Done]
MOST_REVERSED = 3  # of a panel's or an area's points at one time


class _Group:
    def __init__(self, railway: Railway, sites: Iterable[str], signals: Iterable[str] = ()) -> None:
        self._railway = railway
        self._world = world = railway.world
        self._judge = railway.judge
        self._call = world.store.call
        self._sites = [world.layout.sites[name] for name in sorted(sites)]
        named = {*signals, *(name for site in self._sites for name in site.signals)}
        self._covering = sorted(it for it in named if world.layout.signals[it].kind is SignalKind.COVERING)
        self._areas = [site.name for site in self._sites if site.kind is SiteKind.AREA]
        self._key_moves = railway.key_moves(site.name for site in self._sites)

    def accident(self, values: Values) -> Accident | None:
        world, judge = self._world, self._judge
        world.store.look_at(values)
        running, fault, cast = world.running.get(), world.fault.get(), world.cast.get()
        asks: list[Call] = [(judge.train, index) for index in TRAINS]
        asks += [(judge.signal, signal) for signal in dict.fromkeys(world.table.routes[it].start for it in cast)]
        asks += [(judge.area, name) for name in self._areas]
        movements = [movement for ask in asks if (movement := self._call(values, ask).value)]
        for accident in judge.accidents(movements, running, may_slip=fault is None):
            return accident
        return next(filter(None, (self._call(values, (judge.kennlicht, it)).value for it in self._covering)), None)


class RouteGroup(_Group):
    """One route from before it is set until it is free again, and with it each route that touches it, one at a time."""

    def __init__(self, railway: Railway, route: str, stands: bool) -> None:
        world = railway.world
        self._route = found = world.table.routes[route]
        self._touches = railway.touches[route]
        holds = plan_alone(world.table, found).holds
        sites = {site for hold in holds for site in world.table.sites_of.get((hold.kind, hold.name), ())}
        for site in world.layout.sites.values():
            if site.kind is SiteKind.AREA and railway.judge.surroundings(site.sections) & set(found.sections):
                sites.add(site.name)
        super().__init__(railway, sites.union(railway.interfaces(route)))
        self._partners = railway.searched_with(route)
        self._start: list[Call] = [(move.place, world, 0, found.start, stands)]
        self._settings: list[Call] = [
            (move.begin, world, route, it) for it in ("route", "zs1", *railway.interfaces(route))
        ]
        self._own_moves = railway.always + railway.route_moves(route) + self._key_moves
        self._second_steps: list[Call] = [(step, world, 1) for step in (move.draw_up, move.advance)]
        self._moves_alone = [it for it in self._own_moves if it[2:] != (1,)]  # with no steps of a second train
        beside = sorted(railway.judge.flank_space(route))
        sections = dict.fromkeys((*found.sections, *found.overlap.sections, *beside))
        self._preparations: list[Call] = [(move.park, world, section) for section in sections]
        self._preparations.append((move.set_against, world, route))
        self._watched = frozenset(hold.name for hold in holds if hold.role is not Role.NO_SHUNTING).union(
            filter(None, [found.approach])
        )

    def options(self, values: Values) -> Options:
        world = self._world
        world.store.look_at(values)
        cast, fault, parked = world.cast.get(), world.fault.get(), world.trains.get(1)
        if 0 not in world.trains:
            return Options(self._start)
        if len(cast) == 2:
            return self._as_a_pair(values, cast[1], fault)
        watched = frozenset([parked.stretches[0][0].section]) if parked else self._watched
        if not cast:
            faults = [] if fault else self._railway.faults_of(watched)
            moves = self._settings + self._key_moves + faults + ([] if fault or parked else self._preparations)
            return Options(moves, probes=self._call(values, (self._throwable, None)).value)
        concern = self._side(values, 0, cast[0])
        if fault and fault != MENDED and not self._still_bears(fault, concern):
            return Options()
        moves = self._moves_alone + ([] if fault else self._railway.faults_of(concern & watched))
        throws = self._call(values, (self._throwable, None)).value
        if parked or (fault and not self._railway.faults_in_pairs):
            return Options(moves, probes=throws + self._tried(values, move.set_and_wait, self._crossing))
        joins = self._tried(values, move.join, self._touching)
        return Options(moves + joins, probes=throws) if self._railway.scope.thorough else Options(moves, joins, throws)

    def _as_a_pair(self, values: Values, partner: str, fault: Fault | None) -> Options:
        railway = self._railway
        mine, other = self._side(values, 0, self._route.name), self._side(values, 1, partner)
        if not (shared := mine & other):
            return Options()
        if not railway.scope.thorough and (step := self._step_elsewhere(values, partner, mine, other)):
            return Options([step])
        moves = self._own_moves + (railway.route_moves if railway.scope.thorough else railway.plain_moves)(partner)
        if railway.faults_in_pairs and not fault:
            moves += railway.faults_of((mine | other) if railway.scope.thorough else mine & self._watched)
        return Options(moves, probes=self._call(values, (self._throwable, shared)).value)

    def _step_elsewhere(self, values: Values, partner: str, mine: frozenset[str], side: frozenset[str]) -> Call | None:
        """The second route's next step, if it changes nothing that the first has to do with: its time is no matter."""
        self._world.store.look_at(values)
        if running := self._world.running.get():
            return (move.points_arrive, self._world) if running.isdisjoint(self._touches & mine) else None
        for step in self._second_steps:
            if (result := self._call(values, step)).value:
                after = result.after(values)
                before, then = (self._call(it, (self._judge.train, 1)).value.covers for it in (values, after))
                changed = (side ^ self._side(after, 1, partner)) | ({*before.values()} ^ {*then.values()})
                return step if changed.isdisjoint(self._touches) else None
        return None

    def _still_bears(self, fault: Fault, concern: frozenset[str]) -> bool:
        return not concern.isdisjoint(self._world.layout.motors.get(fault.name, (fault.name,)))

    def _side(self, values: Values, index: int, route: str) -> frozenset[str]:
        held: frozenset[str] = self._call(values, (self._railway.held, route)).value
        train: Movement | None = self._call(values, (self._judge.train, index)).value
        held = held | train.surroundings if train else held
        signal = self._call(values, (self._judge.signal, self._world.table.routes[route].start)).value
        return held | signal.surroundings if signal else held

    def _movements(self) -> list[Movement]:
        ask = self._world.store.ask
        trains = [ask(self._judge.train, index) for index in TRAINS]
        return list(filter(None, [*trains, ask(self._judge.signal, self._route.start)]))

    def _concern(self) -> frozenset[str]:
        held = self._world.store.ask(self._railway.held, self._route.name)
        return held.union(*(movement.surroundings for movement in self._movements()))

    def _tried(self, values: Values, step: Setting, candidates: Callable[[], tuple[str, ...]]) -> list[Call]:
        """Nearly all are refused, for reasons that seldom change. So they are tried, and remembered, all at once."""
        routes = self._call(values, (candidates,)).value
        return [it for how in ("route", "zs1") for it in self._call(values, (self._accepted, step, how, routes)).value]

    def _touching(self) -> tuple[str, ...]:
        names = self._concern()
        return tuple(it for it in self._partners if not names.isdisjoint(self._railway.touches[it]))

    def _crossing(self) -> tuple[str, ...]:
        """The routes that would come into a train's way, or throw a point in it."""
        railway, names = self._railway, {name for movement in self._movements() for name in movement.names}
        wrong = {
            (name, lies.other)
            for name in sorted(names & railway.world.layout.movables.keys())
            if (lies := railway.world.lies(name))
        }
        return tuple(
            it
            for it in self._partners
            if not (names.isdisjoint(railway.takes[it]) and wrong.isdisjoint(railway.lies[it]))
        )

    def _accepted(self, step: Setting, how: str, routes: Iterable[str]) -> list[Call]:
        return [(step, self._world, it, how) for it in routes if self._world.store.ask(step, self._world, it, how)]

    def _throwable(self, shared: frozenset[str] | None) -> list[Call]:
        layout, ask = self._world.layout, self._world.store.ask
        names = shared or self._concern()
        points = {mate for name in names & layout.movables.keys() for mate in layout.motors[name]}
        points.update(point for name in names for point in self._world.table.movables_in.get(name, ()))
        return [call for call in ((move.throw, self._world, name) for name in sorted(points)) if ask(*call)]


class SiteGroup(_Group):
    """A panel, an area or a chain of locks, with the crew's train."""

    def __init__(self, railway: Railway, sites: tuple[str, ...]) -> None:
        super().__init__(railway, sites)
        world = railway.world
        covered = (name for signal in self._covering for name in self._judge.covered(signal).parts)
        self._points = sorted({*covered, *(name for site in self._sites for name in site.points)})
        self._throws: list[Call] = [(move.throw, world, name) for name in self._points]
        self._starts: list[Call] = [(move.place, world, 0, signal) for signal in self._covering]
        sections = (section for name in self._points for section in world.layout.movables[name].sections)
        self._faults = railway.faults_of(frozenset((*self._points, *sections)))

    def options(self, values: Values) -> Options:
        world = self._world
        world.store.look_at(values)
        if self._starts and 0 not in world.trains:
            return Options(self._starts)
        reversed_ = [world.lies(name) is not world.layout.movables[name].normal for name in self._points]
        throws = [it for it, off in zip(self._throws, reversed_, strict=True) if off or sum(reversed_) < MOST_REVERSED]
        faults = [] if world.fault.get() else self._faults
        return Options(self._railway.always + self._key_moves + throws + faults, probes=self._throws)
