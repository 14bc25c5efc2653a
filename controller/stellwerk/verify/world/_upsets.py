"""What is tried once and judged, but not searched further: orders to hold trains back, and faults in the wiring.

The states of the search have no room for these. Each gets a kernel of its own, on the same state with that room added.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from stellwerk.interlocking.kernel import Interlocking, Outcome
from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Aspect
from stellwerk.verify.states import Call
from stellwerk.verify.world import _trains as trains
from stellwerk.verify.world import _words as say
from stellwerk.verify.world._faults import OVER
from stellwerk.verify.world._world import Done, World


class _SlowBus(Interlocking):
    """Throws wait in a queue, until it is let go with the next event."""

    queue: tuple[ev.Throw, ...] = ()
    is_busy = True

    def handle(self, event: Event) -> Outcome:
        outcome = super().handle(event)
        withdrawn = {it.name for it in outcome.effects if isinstance(it, ev.Withdraw)}
        throws = (*self.queue, *(it for it in outcome.effects if isinstance(it, ev.Throw)))
        throws = tuple(it for it in throws if it.name not in withdrawn)
        self.queue, sent = (throws, ()) if self.is_busy else ((), throws)
        others = tuple(it for it in outcome.effects if not isinstance(it, ev.Throw))
        return outcome._replace(effects=(*sent, *others))


@contextmanager
def _kernel(world: World, kind: type[Interlocking] = Interlocking) -> Iterator[None]:
    usual, state = world.kernel, type("UpsetState", (type(world.state),), {})()
    state.barred, state.troubles, state.at_stop, state.passing = set(), {}, {}, set()
    if world.layout.settings.tail_time:  # an emergency stop goes through all trains then
        state.trains = {it: there for it in world.layout.sections if (there := world.state.trains.get(it))}
    world.kernel = kind(world.table, world.equipment, state)
    world.mishap.set(OVER)
    try:
        yield
    finally:
        world.kernel = usual


def hold_back(world: World, event: Event, attempts: Sequence[Call]) -> Done:
    """An order to stop, a block, or a bus in trouble. Then each attempt is made to get past it."""
    with _kernel(world):
        if isinstance(event, ev.BusChanged):
            world.note(say.BUS_FAILS)
            world.tell(event)
        else:
            world.command(event)
        _make(world, attempts)
    return True


def show_proceed(world: World, signal: str, attempts: Sequence[Call]) -> Done:
    """A signal does so untold, and its feedback says so. A train can still stop for what follows from that."""
    with _kernel(world):
        world.note(say.SHOWS_PROCEED(signal=signal))
        world.shown[signal] = Aspect.SH1 if world.layout.signals[signal].shunts else Aspect.HP1
        world.tell(ev.SignalRead(signal, at_stop=False))
        _make(world, attempts)
    return True


def _make(world: World, attempts: Sequence[Call]) -> None:
    world.stop_in_time(0)
    for attempt, *arguments in attempts:
        attempt(*arguments)


def enter_before_the_throw(world: World, name: str, section: str) -> Done:
    """A vehicle comes into a point's section while the command to throw it is waiting for its bus."""
    with _kernel(world, _SlowBus):
        bus = world.kernel
        assert isinstance(bus, _SlowBus)
        if not (lies := world.lies(name)) or not world.command(ev.Move(name, lies.other)):
            return None
        world.note(say.THROW_WAITS(name=name))
        if not trains.park(world, section):
            return None
        bus.is_busy = False
        world.tell(ev.Acknowledge())
    return True
