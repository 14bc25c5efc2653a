"""What all groups share: the judge is asked about everything that moves in them."""

from collections.abc import Iterable

from stellwerk.layout import SignalKind, SiteKind
from stellwerk.verify.groups._railway import Railway
from stellwerk.verify.judge import Accident, Movement
from stellwerk.verify.states import Call, Values
from stellwerk.verify.world import TRAINS


class Judged:
    def __init__(self, railway: Railway, sites: Iterable[str]) -> None:
        self._railway = railway
        self._world = world = railway.world
        self._judge = railway.judge
        self._call = world.store.call
        self._sites = [world.layout.sites[name] for name in sorted(sites)]
        signals = {name for site in self._sites for name in site.signals}
        self._covering = sorted(it for it in signals if world.layout.signals[it].kind is SignalKind.COVERING)
        self._key_moves = railway.key_moves(site.name for site in self._sites)
        self._always_asked: list[Call] = [(self._judge.train, index) for index in TRAINS]
        self._always_asked += [(self._judge.area, it.name) for it in self._sites if it.kind is SiteKind.AREA]

    def accident(self, values: Values) -> Accident | None:
        world, judge = self._world, self._judge
        world.store.look_at(values)
        running, fault, routes_set = world.running.get(), world.mishap.get(), world.routes_set.get()
        signals = dict.fromkeys(world.table.routes[it].start for it in routes_set)
        asks = self._always_asked + [(judge.signal, signal) for signal in signals]
        movements: list[Movement] = [movement for ask in asks if (movement := self._call(values, ask).value)]
        for accident in judge.accidents(movements, running, may_slip=fault is None):
            return accident
        no_other_route_needs_a_protector = len(routes_set) == 1
        for movement in movements if no_other_route_needs_a_protector else ():
            if movement.runaway:
                return movement.runaway
        return next(filter(None, (self._call(values, (judge.kennlicht, it)).value for it in self._covering)), None)
