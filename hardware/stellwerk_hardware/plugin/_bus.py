"""The bus round another package's driver, which may block or fail at any call."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from stellwerk_hardware.channels import (
    BusStatus,
    Chatter,
    DebouncedInput,
    Display,
    Drive,
    Input,
    Report,
    Switch,
    Trouble,
    pin_display,
    pin_drive,
    specs,
)
from stellwerk_hardware.driver import Driver
from stellwerk_hardware.plugin._finding import cause_of
from stellwerk_hardware.scheduling import Countdown, Scheduler

POLL = 0.02
PATIENCE = 0.75
RETRY = 1.0


class _Output:
    def __init__(self, write: Callable[[bool], None]) -> None:
        self._write = write

    def set(self, on: bool) -> None:
        self._write(on)


class PluginBus:
    feeds_track = False

    def __init__(self, driver: Driver, scheduler: Scheduler) -> None:
        self._driver = driver
        self._scheduler = scheduler
        self._lane = f"driver {id(self)}"
        self._inputs: dict[int, DebouncedInput] = {}
        self._levels: dict[int, bool | None] = {}
        self._inverted: dict[int, bool] = {}
        self._on: dict[int, bool] = {}
        self._unwritten: set[int] = set()
        self._report: Report | None = None  # None while it is not running
        self._status: BusStatus | None = None
        self._alarm = Countdown(scheduler)
        self._busy = self._hung = False
        self._opened = False  # for the driver's thread only
        self._when_idle: Callable[[], None] | None = None

    def input(self, spec: specs.Sense) -> Input:
        self._inputs[spec.pin] = DebouncedInput(spec, self._scheduler, lambda: self._levels.get(spec.pin), self._tell)
        return self._inputs[spec.pin]

    def drive(self, spec: specs.DriveSpec, last: specs.Side | None = None) -> Drive:
        return pin_drive(spec, self._output, last)

    def display(self, spec: specs.DisplaySpec, first: str) -> Display:
        return pin_display(spec, first, self._output, self.drive)

    def start(self, report: Report) -> None:
        self._report = report
        self._set_status(BusStatus(Trouble.STARTING))
        self._exchange()

    def set_power(self, on: bool) -> None:
        """The pins do not feed the track."""

    def emergency_stop(self, on: bool) -> None:
        """The pins drive no trains."""

    def finish(self, done: Callable[[], None]) -> None:
        self._when_idle = done
        if self._hung or not self._report:
            self._end()
        else:
            self._exchange()

    def close(self) -> None:
        self._report = None
        self._alarm.cancel()
        for each in self._inputs.values():
            each.close()
        self._scheduler.offload(self._lane, self._let_go)

    def _output(self, pin: int, inverted: bool, on: bool) -> Switch:
        self._inverted[pin] = inverted
        self._set(pin, on)
        return _Output(partial(self._set, pin))

    def _set(self, pin: int, on: bool) -> None:
        if self._on.get(pin) != on:
            self._on[pin] = on
            self._unwritten.add(pin)
            if not self._busy and self._status == BusStatus():
                self._alarm.set(0, self._exchange)

    def _exchange(self) -> None:
        if self._busy or not self._report:
            return
        pins = self._unwritten if self._status == BusStatus() else self._on
        # What goes off comes first, so that two pictures never mix.
        writes = [(pin, self._on[pin] != self._inverted[pin]) for pin in sorted(pins, key=self._on.__getitem__)]
        self._busy, self._unwritten = True, set()
        self._alarm.set(PATIENCE, self._no_answer)
        self._scheduler.offload(self._lane, partial(self._work, writes, self._status != BusStatus()))

    def _work(self, writes: Sequence[tuple[int, bool]], in_trouble: bool) -> None:
        try:
            if not self._opened:
                self._opened = True
                self._driver.open(frozenset(self._inputs))
            self._write(writes, in_trouble)
            read = self._driver.read()
            levels = {pin: bool(read[pin]) for pin in self._inputs if isinstance(read.get(pin), int)}
        except BaseException as error:  # whatever ended this thread would leave a signal at proceed
            self._let_go()
            self._scheduler.post(partial(self._done, {}, BusStatus(Trouble.DRIVER_FAILED, cause_of(error))))
        else:
            self._scheduler.post(partial(self._done, levels, BusStatus()))

    def _write(self, writes: Sequence[tuple[int, bool]], in_trouble: bool) -> None:
        """In trouble every picture is stop, and one dead pin must not keep that from the others."""
        errors = []
        for pin, high in writes:
            try:
                self._driver.write(pin, high)
            except BaseException as error:
                errors.append(error)
                if not in_trouble:
                    break
        if errors:
            raise errors[0]

    def _let_go(self) -> None:
        opened, self._opened = self._opened, False
        with contextlib.suppress(BaseException):  # what has failed may well fail to close
            if opened:
                self._driver.close()

    def _done(self, levels: Mapping[int, bool], status: BusStatus) -> None:
        late, self._busy, self._hung = self._hung, False, False
        if not self._report:
            return
        if late and not status.trouble:  # what it has read and written is old by now
            self._exchange()
            return
        again = status.trouble and self._status != BusStatus()  # after a first failure, the stops must go out soon
        self._set_status(status)
        self._set_levels(levels)
        self._alarm.set(RETRY if again else 0 if self._unwritten and not status.trouble else POLL, self._exchange)
        if status.trouble or not self._unwritten:
            self._end()

    def _no_answer(self) -> None:
        self._hung = True
        self._set_status(BusStatus(Trouble.DRIVER_HUNG))
        self._set_levels({})
        self._end()

    def _end(self) -> None:
        done, self._when_idle = self._when_idle, None
        if done:
            done()

    def _set_levels(self, levels: Mapping[int, bool]) -> None:
        for pin, each in self._inputs.items():
            if (high := levels.get(pin)) is not self._levels.get(pin):
                self._levels[pin] = high
                each.changed(high)

    def _set_status(self, status: BusStatus) -> None:
        if status != self._status:
            self._status = status
            self._tell(status)

    def _tell(self, news: BusStatus | Chatter) -> None:
        if self._report:
            self._report(news)
