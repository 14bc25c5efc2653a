"""An expander as a bus. I2C can hang, so the chip is spoken to on another thread, one exchange at a time."""

from collections.abc import Callable
from functools import partial

from stellwerk_hardware.channels import (
    BusStatus,
    Chatter,
    DebouncedInput,
    Display,
    Drive,
    Input,
    Report,
    Trouble,
    pin_display,
    pin_drive,
    specs,
)
from stellwerk_hardware.mcp23017._chip import Chip, I2c, PinSetup
from stellwerk_hardware.scheduling import Countdown, Scheduler

POLL = 0.02  # without an interrupt line
HEALTH_CHECK = 0.25  # with one, or with no inputs: only asking shows that the chip is still there
ANSWER_TIME = 0.5
RETRY = 1.0


def _open_smbus(number: int) -> I2c:
    from smbus2 import SMBus

    return SMBus(number)


class _Latch:
    def __init__(self, bus: "ExpanderBus", number: int, inverted: bool) -> None:
        self._bus = bus
        self._number = number
        self._inverted = inverted

    def set(self, on: bool) -> None:
        self._bus.write(self._number, on != self._inverted)


class ExpanderBus:
    feeds_track = False

    def __init__(
        self,
        spec: specs.ExpanderSpec,
        scheduler: Scheduler,
        interrupt: Input | None = None,
        open_i2c: Callable[[int], I2c] = _open_smbus,
    ) -> None:
        self._chip = Chip(partial(open_i2c, spec.i2c), spec.address)
        self._scheduler = scheduler
        self._interrupt = interrupt
        self._plan = PinSetup()
        self._latch = 0
        self._inputs: dict[int, DebouncedInput] = {}
        self._levels: int | None = None
        self._report: Report | None = None  # None while it is not running
        self._status = BusStatus(Trouble.STARTING)
        self._alarm = Countdown(scheduler)
        self._busy = self._again = False
        self._when_idle: Callable[[], None] | None = None

    def input(self, spec: specs.Sense) -> Input:
        bit, plan = 1 << spec.pin, self._plan
        self._plan = plan._replace(inputs=plan.inputs | bit, pull_ups=plan.pull_ups | bit * (spec.pull == "up"))
        self._inputs[spec.pin] = DebouncedInput(spec, self._scheduler, partial(self._level, spec.pin), self._tell)
        return self._inputs[spec.pin]

    def drive(self, spec: specs.DriveSpec, last: specs.Side | None = None) -> Drive:
        return pin_drive(spec, self._output, last)

    def display(self, spec: specs.DisplaySpec, first: str) -> Display:
        return pin_display(spec, first, self._output, self.drive)

    def start(self, report: Report) -> None:
        self._report = report
        if self._interrupt:
            self._interrupt.watch(lambda active: self._exchange() if active else None)
        self._exchange()

    def set_power(self, on: bool) -> None:
        """An expander does not feed the track."""

    def emergency_stop(self, on: bool) -> None:
        """An expander drives no trains."""

    def finish(self, done: Callable[[], None]) -> None:
        self._when_idle = done
        self._exchange()

    def close(self) -> None:
        """The outputs keep their levels."""
        self._report = None
        self._alarm.cancel()
        if not self._busy:
            self._chip.close()

    def write(self, number: int, high: bool) -> None:
        """Changes that are made together go out together, so two pictures never mix."""
        self._latch = self._latch & ~(1 << number) | high << number
        if self._report and not self._again:
            self._again = True
            self._scheduler.post(self._exchange)

    def _output(self, number: int, inverted: bool, on: bool) -> _Latch:
        self._plan = self._plan._replace(outputs=self._plan.outputs | 1 << number)
        latch = _Latch(self, number, inverted)
        latch.set(on)
        return latch

    def _level(self, number: int) -> bool | None:
        return None if self._levels is None else bool(self._levels >> number & 1)

    def _exchange(self) -> None:
        self._again = self._busy
        if self._report and not self._busy:
            self._busy = True
            self._alarm.set(ANSWER_TIME, partial(self._failed, "it does not answer"))
            self._scheduler.offload("I2C", partial(self._talk, self._plan, self._latch))

    def _talk(self, plan: PinSetup, latch: int) -> None:
        """On the other thread."""
        try:
            result: list[int] | str = self._chip.exchange(plan, latch)
        except OSError as error:
            result = str(error)
        self._scheduler.post(partial(self._answered, result))

    def _answered(self, result: list[int] | str) -> None:
        self._busy = False
        if not self._report:
            return
        if isinstance(result, str):
            self._failed(result)
            self._alarm.set(RETRY, self._exchange)
        else:
            self._alarm.set(HEALTH_CHECK if self._interrupt or not self._inputs else POLL, self._exchange)
            for levels in result:
                self._publish(levels)
            self._set_status(BusStatus())
        if self._again:
            self._exchange()
        elif self._when_idle:
            done, self._when_idle = self._when_idle, None
            done()

    def _failed(self, why: str) -> None:
        self._set_status(BusStatus(Trouble.GONE, why))
        self._publish(None)

    def _publish(self, levels: int | None) -> None:
        before, self._levels = self._levels, levels
        for number, pin in self._inputs.items():
            if before != levels and (before is None or levels is None or (before ^ levels) >> number & 1):
                pin.changed(self._level(number))

    def _tell(self, chatter: Chatter) -> None:
        if self._report:
            self._report(chatter)

    def _set_status(self, status: BusStatus) -> None:
        if self._report and status != self._status:
            self._status = status
            self._report(status)
