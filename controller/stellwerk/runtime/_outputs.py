"""From the kernel's effects to the channels. What permits movement waits for the journal; nothing else does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import assert_never

from stellwerk.interlocking.model import Effect, Event, Timer
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Layout
from stellwerk.runtime._channels import Channels
from stellwerk_hardware.channels import SIDES
from stellwerk_hardware.scheduling import Handle, Scheduler


def _subject(effect: Effect) -> tuple[tuple[str, str], bool] | None:
    """The output that an effect is for, and whether it permits movement."""
    match effect:
        case ev.Show(signal):
            return ("signal", signal), not effect.restrictive
        case ev.Throw(name) | ev.Withdraw(name):
            return ("drive", name), isinstance(effect, ev.Throw)
        case ev.Energise(site, on):
            return ("magnet", site), on
        case ev.HaltTrains(on):
            return ("trains", ""), not on
    return None


class Outputs:
    def __init__(self, layout: Layout, channels: Channels, scheduler: Scheduler, post: Callable[[Event], None]) -> None:
        self._layout = layout
        self._channels = channels
        self._scheduler = scheduler
        self._post = post
        self._timers: dict[Timer, Handle] = {}
        self.held_back: dict[tuple[str, str], tuple[int, Effect]] = {}  # in order, each with its journal entry

    def stops_first(self, effects: Sequence[Effect], done: Sequence[ev.Show]) -> int:
        """Carries out the stops with which the effects begin, unless they are `done`, and returns their number."""
        for count, effect in enumerate(effects):
            if not (isinstance(effect, ev.Show) and effect.restrictive):
                return count
            if effect not in done:
                self.stop(effect)
        return len(effects)

    def stop(self, show: ev.Show) -> None:
        self._show(show, urgent=True)
        self.held_back.pop(("signal", show.signal), None)

    def apply(self, effect: Effect, entry: int | None) -> None:
        """`entry` is None without a journal. Any effect takes the place of one that is held back for its output."""
        if subject := _subject(effect):
            output, permits = subject
            self.held_back.pop(output, None)
            if permits and entry is not None:
                self.held_back[output] = (entry, effect)
                if isinstance(effect, ev.Throw):  # an older throw must not leave the queue in its place
                    self._channels.drives[effect.name].withdraw()
                return
        self._carry_out(effect)

    def stored(self, entry: int) -> None:
        while self.held_back:
            output, (needed, effect) = next(iter(self.held_back.items()))
            if needed > entry:
                break
            del self.held_back[output]
            self._carry_out(effect)

    def _show(self, show: ev.Show, urgent: bool) -> None:
        if display := self._channels.displays.get(show.signal):
            signal = self._layout.signals[show.signal]
            if signal.drive and not self._channels.simulation and show.aspect not in signal.drive.spec.pictures:
                display.show(signal.rest, urgent=True)  # a Zs 1 with no lamp
            else:
                display.show(show.aspect, urgent=urgent)

    def _carry_out(self, effect: Effect) -> None:
        channels = self._channels
        match effect:
            case ev.Show():
                self._show(effect, effect.restrictive)
            case ev.Throw(name, position):
                side = SIDES[self._layout.movables[name].sides.index(position)]
                channels.drives[name].move(side, partial(self._post, ev.ThrowSent(name, position)))
            case ev.Withdraw(name):
                channels.drives[name].withdraw()
            case ev.Energise(site, on):
                if magnet := channels.magnets.get(site):
                    magnet.show("on" if on else "off", urgent=not on)
            case ev.SetTimer(timer, seconds):
                if running := self._timers.pop(timer, None):
                    running.cancel()
                if seconds is not None:
                    self._timers[timer] = self._scheduler.later(seconds, partial(self._post, ev.TimeUp(timer)))
            case ev.HaltTrains(on):
                for bus in channels.buses.values():
                    bus.emergency_stop(on)
                if channels.simulation:
                    channels.simulation.hold_trains(on)
            case ev.Notice():
                pass
            case _:
                assert_never(effect)
