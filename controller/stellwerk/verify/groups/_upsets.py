"""A route until its signal clears, or sites with their keys: in each of those few states, each upset is tried."""

from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Kind
from stellwerk.text import Message
from stellwerk.verify.groups._judged import Judged
from stellwerk.verify.groups._railway import Railway
from stellwerk.verify.judge import Accident, against_block, against_halt
from stellwerk.verify.states import Call, Options, Values, Variable
from stellwerk.verify.world import Done, signaller, times, upsets

_HALTS = (ev.EmergencyStop(), ev.BusChanged("bus", Message("it does not answer", "er antwortet nicht")))


class UpsetGroup(Judged):
    def __init__(self, railway: Railway, route: str, sites: tuple[str, ...]) -> None:
        super().__init__(railway, sites)
        world, layout = self._world, self._world.layout
        found = world.table.routes.get(route)
        self._order: Variable[Event | None] = Variable(world.store, None)
        self._signals = [found.start] if found else sorted({it for site in self._sites for it in site.signals})
        near = sorted(railway.touches[route] if found else {it for site in self._sites for it in site.points})
        self._points = [it for it in near if it in layout.movables]
        self._settings: list[Call] = [(signaller.begin, world, route, it) for it in ("route", "zs1") if found]
        again = (it(signal) for signal in self._signals for it in (ev.ClearAgain, *[ev.GiveZs1] * bool(found)))
        arrive = (times.points_arrive, world)
        attempts = (arrive, *self._settings, *self._key_moves, arrive, *((world.command, it) for it in again))
        blocks = [ev.Block(Kind.SIGNAL, it, True) for it in self._signals]
        blocks += (ev.Block(Kind.SECTION, it, True) for it in (found.sections if found else ()))
        self._probes: list[Call] = [(self._hold_back, it, attempts) for it in (*_HALTS, *blocks)]
        self._probes += ((self._hold_back, ev.Stop(it), (arrive,)) for it in self._signals)
        self._before: list[Call] = []
        if found and found.beyond:
            ask = (world.command, ev.SetRoute(found.start, found.target, found.shunts))
            self._before.append((self._hold_back, ev.PermitShunting(found.beyond, False), (ask, arrive)))
        guards = (layout.signals[it] for it in near if it in layout.signals and it not in self._signals)
        self._probes += (
            (upsets.show_proceed, world, it.name, attempts) for it in guards if it.feedback or not layout.buses
        )

    def options(self, values: Values) -> Options:
        world = self._world
        world.store.look_at(values)
        if world.routes_set.get():
            return Options([(times.points_arrive, world)], probes=self._probes)
        first_key_only = self._key_moves[:1]  # every key is turned within each probe, and in every order by `SiteGroup`
        return Options(self._settings or first_key_only, probes=self._probes + self._before + self._of_points())

    def _of_points(self) -> list[Call]:
        world, probes = self._world, list[Call]()
        for point in (world.layout.movables[it] for it in self._points if world.lies(it)):
            attempts = ((signaller.throw, world, point.name), *self._settings[:1])
            probes.append((self._hold_back, ev.Block(point.kind, point.name, True), attempts))
            probes += ((upsets.enter_before_the_throw, world, point.name, it) for it in point.sections)
        return probes

    def _hold_back(self, order: Event, attempts: tuple[Call, ...]) -> Done:
        self._order.set(order)
        return upsets.hold_back(self._world, order, attempts)

    def accident(self, values: Values) -> Accident | None:
        world = self._world
        world.store.look_at(values)
        if isinstance(order := self._order.get(), ev.Block):
            against = against_block(world, order.kind, order.name, self._signals)
        elif isinstance(order, ev.Stop):
            against = against_halt(world, [order.signal])
        elif isinstance(order, ev.PermitShunting):
            against = against_halt(world, self._signals)
        else:
            against = against_halt(world, world.layout.signals if order else ())
        return next(against, None) or super().accident(values)
