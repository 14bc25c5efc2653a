"""Liveness: the movements of any evening over one route, and whether the box comes to rest after each."""

from typing import NamedTuple

from stellwerk.interlocking.model import Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Kind
from stellwerk.text import Message
from stellwerk.verify.groups._railway import Railway
from stellwerk.verify.groups._routes import starts
from stellwerk.verify.judge import Accident
from stellwerk.verify.states import Call, Options, Values
from stellwerk.verify.world import OVER, Defect, Done, World, signaller, trains


class Rest(NamedTuple):
    """What it takes to bring the box to rest, once nothing moves any more."""

    arrivals: tuple[str, ...] = ()  # the signals for which `confirm arrival` is needed
    sections: tuple[str, ...] = ()  # and the sections for `confirm clear`
    cancels: tuple[str, ...] = ()  # the shunting routes that need `cancel`
    stuck: tuple[str, ...] = ()  # the routes that only a counted release can free
    complaint: Message | None = None  # a fault or an alarm that the box has announced on the way


def allow_only_the_ordinary(world: World) -> Done:
    world.is_ordinary.set(True)
    return True


class OrdinaryGroup:
    """A train of any length runs through, and then on or back. It may stall, and its loco may lose contact.

    A shunting move may also push, go back out, or run up to vehicles. Nothing is judged here; `RouteGroup` does that.
    """

    def __init__(self, railway: Railway, route: str, stands: bool) -> None:
        self._railway = railway
        self._world = world = railway.world
        self._route = found = world.table.routes[route]
        self._starts = starts(world, found, stands)
        self._settings: list[Call] = [
            (signaller.begin, world, route, it) for it in ("route", *railway.interfaces(route))
        ]
        self._parking: list[Call] = [(trains.park, world, found.sections[-1])] * found.shunts
        faults = railway.faults_of(frozenset(found.sections))
        self._dropouts = {it[-1].name: [it] for it in faults if it[-1].how is Defect.DROPOUT}
        self._going_back: list[Call] = [(trains.draw_back, world, 0)] * found.shunts

    def accident(self, values: Values) -> Accident | None:
        return None

    def options(self, values: Values) -> Options:
        world, railway = self._world, self._railway
        world.store.look_at(values)
        routes_set, fault = world.routes_set.get(), world.mishap.get()
        if not world.is_ordinary.get():
            return Options([(allow_only_the_ordinary, world)])
        if 0 not in world.trains:
            return Options(self._starts)
        if not routes_set:
            return Options(self._settings + ([] if 1 in world.trains else self._parking))
        dropouts = [] if fault else self._dropouts.get(world.trains[0].loco_in, [])
        moves = self._by_themselves(values) + [it for route in routes_set for it in railway.consents(route)]
        if len(routes_set) == 1:
            moves += self._going_back + dropouts
            routes = world.store.call(values, (railway.next_routes,)).value if fault in (None, OVER) else ()
            moves += [(signaller.send_on, world, it, "route") for it in routes]
        return Options(moves)

    def _by_themselves(self, values: Values) -> list[Call]:
        """All that will happen if nobody does anything."""
        world, railway = self._world, self._railway
        world.store.look_at(values)
        going_back: list[Call] = [(trains.draw_back, world, 0)] * world.trains[0].going_back
        waits = [it for route in world.routes_set.get() for it in railway.times_of(route)]
        return railway.steps[0] + going_back + railway.devices + waits

    def has_cleared(self, values: Values) -> bool:
        self._world.store.look_at(values)
        return self._world.aspect(self._route.start) is self._route.aspect

    def rest(self, values: Values) -> Rest | None:
        """None unless a train has run, and nothing more will happen by itself."""
        world = self._world
        world.store.look_at(values)
        if 0 not in world.route_of or self._next(values):
            return None
        world.store.look_at(values)
        complaint, last = world.complaint.get(), world.route_of[0]
        routes = world.routes_set.get()[: world.routes_set.get().index(last) + 1]
        arrivals: list[str] = []
        sections: list[str] = []
        for route in routes:
            if self._is_locked(values, route):
                after = self._after(values, (signaller.confirm_arrival, world, route))
                arrivals += [world.table.routes[route].start] * (after is not values)
                values = after
        for route in reversed(routes):
            before = self._doubted(values, route)
            values = self._after(values, (signaller.look, world, route))
            sections += (it for it in before if it not in self._doubted(values, route))
        cancels = tuple(it for it in routes if world.table.routes[it].shunts and self._is_locked(values, it))
        for route in cancels:
            values = self._after(values, (signaller.take_back, world, route, ev.Cancel))
        stuck = tuple(it for it in routes if self._is_locked(values, it))
        sections = [it for it in sections if not self._is_reported_back(it)]
        return Rest(tuple(arrivals), tuple(sections), cancels, stuck, complaint)

    def _next(self, values: Values) -> Values | None:
        results = (self._world.store.call(values, it) for it in self._by_themselves(values))
        return next((it.after(values) for it in results if it.value), None)

    def _after(self, values: Values, move: Call) -> Values:
        """The move, and all that follows by itself; the very same state if it is refused."""
        if not (result := self._world.store.call(values, move)).value:
            return values
        values = result.after(values)
        while following := self._next(values):
            values = following
        return values

    def _is_locked(self, values: Values, route: str) -> bool:
        return bool(self._world.store.call(values, (self._railway.held, route)).value)

    def _doubted(self, values: Values, route: str) -> list[str]:
        world, found = self._world, self._world.table.routes[route]
        world.store.look_at(values)
        sections = (it for it in (found.approach, *found.sections) if it in world.hiding)
        return [
            it
            for it in sections
            if it and not world.vehicles[it] and world.state.sections[it].reading is not Reading.CLEAR
        ]

    def _is_reported_back(self, section: str) -> bool:
        """The neighbour's message frees it, which this group leaves out."""
        return (Kind.SECTION, section) in self._world.original.ends_of
