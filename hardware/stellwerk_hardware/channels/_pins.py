"""Channels made of plain pins, whether those are the Raspberry Pi's own or an expander's."""

from collections.abc import Callable, Mapping
from typing import Protocol

from stellwerk_hardware.channels import _specs as specs
from stellwerk_hardware.channels._channels import Chatter, Display, Drive, HardwareError
from stellwerk_hardware.channels._compound import DrivenDisplay
from stellwerk_hardware.channels._limits import Breaker
from stellwerk_hardware.channels._specs import Side
from stellwerk_hardware.scheduling import Countdown, Scheduler


class Switch(Protocol):
    def set(self, on: bool) -> None: ...


Claim = Callable[[int, bool, bool], Switch]  # a pin's number, whether it is inverted, and whether it starts on


class DebouncedInput:
    """The pin is read again when it has been quiet, so a level that came during the bouncing is not lost."""

    def __init__(
        self, spec: specs.Sense, scheduler: Scheduler, read: Callable[[], bool | None], tell: Callable[[Chatter], None]
    ) -> None:
        self._spec = spec
        self._read = read
        self._tell = tell
        self._breaker = Breaker(scheduler, self._cut_off)
        self._quiet = Countdown(scheduler)
        self._reported: bool | None = None
        self._report: Callable[[bool | None], None] = lambda _: None

    def watch(self, report: Callable[[bool | None], None]) -> None:
        self._report = report

    def changed(self, high: bool | None) -> None:
        self._breaker.count()
        if self._breaker.swallows():
            return
        if high is None or not self._spec.debounce or (high == self._spec.active_high) is self._spec.prompt:
            self._publish(high)  # first, for it may lead to a stop
        self._quiet.set(self._spec.debounce, lambda: self._publish(self._read()))

    def close(self) -> None:
        self._quiet.cancel()

    def _cut_off(self, cut_off: bool) -> None:
        self._quiet.cancel()
        self._publish(None if cut_off else self._read())
        self._tell(Chatter(self._spec.pin, cut_off))

    def _publish(self, high: bool | None) -> None:
        active = None if high is None else high == self._spec.active_high
        if active is not self._reported:
            self._reported = active
            self._report(active)


class ReportedInput:
    """An input that a board at the other end of a line debounces."""

    def __init__(self, spec: specs.Sense, scheduler: Scheduler, tell: Callable[[Chatter], None]) -> None:
        self.spec = spec
        self._tell = tell
        self._breaker = Breaker(scheduler, self._cut_off)
        self._high: bool | None = None
        self._report: Callable[[bool | None], None] = lambda _: None

    def watch(self, report: Callable[[bool | None], None]) -> None:
        self._report = report

    def set_level(self, high: bool | None) -> None:
        if high is not self._high:
            self._high = high
            self._breaker.count()
            if not self._breaker.swallows():
                self._publish(high)

    def _cut_off(self, cut_off: bool) -> None:
        self._publish(None if cut_off else self._high)
        self._tell(Chatter(self.spec.pin, cut_off))

    def _publish(self, high: bool | None) -> None:
        self._report(None if high is None else high == self.spec.active_high)


class Unqueued:
    def withdraw(self) -> None:
        """A move starts at once, so none ever waits."""


class RelayDrive(Unqueued):
    def __init__(self, pin: Switch, swapped: bool) -> None:
        self._pin = pin
        self._swapped = swapped

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        self._pin.set(bool(side) != self._swapped)
        started()


class MotorDrive(Unqueued):
    """Both pins are off until the first move, so the motor stays where it is."""

    def __init__(self, pins: tuple[Switch, Switch]) -> None:
        self._pins = pins

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        self._pins[1 - side].set(False)
        self._pins[side].set(True)
        started()


class LampDisplay:
    def __init__(self, pins: Mapping[int, Switch], pictures: Mapping[str, tuple[int, ...]]) -> None:
        self._pins = pins
        self._pictures = pictures

    def show(self, picture: str, *, urgent: bool) -> None:
        """Old lamps go out before new ones come on, so two pictures never mix."""
        lit = self._pictures[picture]
        for number, pin in self._pins.items():
            if number not in lit:
                pin.set(False)
        for number in lit:
            self._pins[number].set(True)


def pin_drive(spec: specs.DriveSpec, claim: Claim, last: Side | None) -> Drive:
    match spec:
        case specs.Motor((first, second), inverted):
            return MotorDrive((claim(first, inverted, False), claim(second, inverted, False)))
        case specs.Relay(number, swapped, inverted):
            return RelayDrive(claim(number, inverted, last is not None and bool(last) != swapped), swapped)
    raise HardwareError(f"these pins cannot work {spec}")


def pin_display(
    spec: specs.DisplaySpec, first: str, claim: Claim, drive: Callable[[specs.DriveSpec], Drive]
) -> Display:
    """Lamps and relays are claimed at the level of the `first` picture; anything else is sent there."""
    match spec:
        case specs.Lamps(pictures, inverted):
            return LampDisplay({pin: claim(pin, inverted, pin in pictures[first]) for pin in spec.pins}, pictures)
        case specs.DrivenPictures(specs.Relay(number, swapped, inverted), sides):
            return DrivenDisplay(RelayDrive(claim(number, inverted, bool(sides[first]) != swapped), swapped), sides)
        case specs.DrivenPictures(mechanism, sides):
            display = DrivenDisplay(drive(mechanism), sides)
            display.show(first, urgent=True)
            return display
    raise HardwareError(f"these pins cannot work {spec}")
