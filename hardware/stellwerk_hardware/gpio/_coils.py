"""Twin-coil machines. They share one supply, and burn if left on."""

from collections.abc import Callable
from typing import NamedTuple

from stellwerk_hardware.channels import LONGEST_PULSE, CoilHeat, Side
from stellwerk_hardware.gpio._pins import OutputPin
from stellwerk_hardware.scheduling import Countdown, Scheduler

_FAILSAFE_MARGIN = 0.1


class _Request(NamedTuple):
    side: Side
    started: Callable[[], None]
    urgent: bool


class TwinCoil:
    def __init__(self, supply: "CoilSupply", pins: tuple[OutputPin, OutputPin], pulse: float) -> None:
        self._supply = supply
        self.pins = pins
        self.heat = CoilHeat()
        self.pulse = min(pulse, LONGEST_PULSE)

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        self._supply.request(self, _Request(side, started, urgent))

    def withdraw(self) -> None:
        self._supply.withdraw(self)

    def off(self) -> None:
        for pin in self.pins:
            pin.set(False)


class CoilSupply:
    """Lets a few machines pulse at a time. Each keeps its turn while the supply recharges, so its coils never meet."""

    def __init__(self, scheduler: Scheduler, at_once: int, recharge: float) -> None:
        self._scheduler = scheduler
        self._at_once = at_once
        self._recharge = recharge
        self._cooled = Countdown(scheduler)
        self._waiting: dict[TwinCoil, _Request] = {}
        self._busy: set[TwinCoil] = set()
        self._when_idle: Callable[[], None] | None = None
        self._closed = True  # a pulse must not begin before there is a clock to end it

    def open(self) -> None:
        self._closed = False
        self._serve()

    def request(self, coil: TwinCoil, request: _Request) -> None:
        self.withdraw(coil)
        self._waiting[coil] = request
        self._serve()

    def withdraw(self, coil: TwinCoil) -> None:
        self._waiting.pop(coil, None)

    def finish(self, done: Callable[[], None]) -> None:
        self._waiting = {coil: request for coil, request in self._waiting.items() if request.urgent}
        self._when_idle = done
        self._serve()

    def close(self) -> None:
        self._closed = True
        for coil in self._busy:
            coil.off()

    def _serve(self) -> None:
        while len(self._busy) < self._at_once and not self._closed:
            now = self._scheduler.now()
            # A stop does not wait for its coil to cool; the next proceed makes up for it.
            waits = {
                coil: 0 if request.urgent else coil.heat.free_at(coil.pulse) - now
                for coil, request in self._waiting.items()
                if coil not in self._busy
            }
            ready = [coil for coil, wait in waits.items() if wait <= 1e-6]
            if not ready:
                if waits:
                    self._cooled.set(min(waits.values()), self._serve)
                break
            coil = min(ready, key=lambda coil: not self._waiting[coil].urgent)
            self._pulse(coil, self._waiting.pop(coil))
        if self._when_idle and not self._busy and not self._waiting:
            done, self._when_idle = self._when_idle, None
            done()

    def _pulse(self, coil: TwinCoil, request: _Request) -> None:
        def end() -> None:
            coil.off()
            failsafe.cancel()
            self._scheduler.later(self._recharge, recharged)

        def recharged() -> None:
            self._busy.remove(coil)
            self._serve()

        # Both ways of switching off are armed before the coil is switched on.
        self._busy.add(coil)
        coil.heat.pulsed(self._scheduler.now(), coil.pulse)
        failsafe = self._scheduler.failsafe(coil.pulse + _FAILSAFE_MARGIN, coil.off)
        self._scheduler.later(coil.pulse, end)
        coil.pins[request.side].set(True)
        request.started()
