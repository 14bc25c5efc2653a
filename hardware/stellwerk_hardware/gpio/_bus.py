"""The GPIO bus."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from stellwerk_hardware.channels import (
    BusStatus,
    Display,
    Drive,
    HardwareError,
    Input,
    Report,
    pin_display,
    pin_drive,
    specs,
)
from stellwerk_hardware.gpio._coils import CoilSupply, TwinCoil
from stellwerk_hardware.gpio._factory import open_factory
from stellwerk_hardware.gpio._pins import InputPin, OutputPin
from stellwerk_hardware.gpio._servo import SERVO_HOLD, ServoDrive
from stellwerk_hardware.scheduling import Scheduler


class GpioBus:
    feeds_track = False

    def __init__(self, spec: specs.GpioSpec, scheduler: Scheduler) -> None:
        self._factory = open_factory(spec.pins)
        self._scheduler = scheduler
        self._supply = CoilSupply(scheduler, spec.coils_at_once, spec.recharge)
        self._report: Report = lambda _: None
        self._inputs: list[InputPin] = []
        self._servos: list[ServoDrive] = []

    def input(self, spec: specs.Sense) -> Input:
        with self._claim(spec.pin) as pin:
            self._inputs.append(InputPin(pin, spec, self._scheduler, lambda chatter: self._report(chatter)))
        return self._inputs[-1]

    def drive(self, spec: specs.DriveSpec, last: specs.Side | None = None) -> Drive:
        match spec:
            case specs.Coils((first, second), pulse, inverted):
                return TwinCoil(self._supply, (self._output(first, inverted), self._output(second, inverted)), pulse)
            case specs.Servo():
                with self._claim(spec.pin) as pin:
                    self._servos.append(ServoDrive(pin, spec, self._scheduler))
                return self._servos[-1]
        return pin_drive(spec, self._output, last)

    def display(self, spec: specs.DisplaySpec, first: str) -> Display:
        return pin_display(spec, first, self._output, self.drive)

    def start(self, report: Report) -> None:
        self._report = report
        self._supply.open()
        try:
            for pin in self._inputs:
                pin.start()
        except Exception as error:
            raise HardwareError(f"the GPIO inputs cannot be watched ({error})") from error
        report(BusStatus())

    def set_power(self, on: bool) -> None:
        """The pins do not feed the track."""

    def emergency_stop(self, on: bool) -> None:
        """The pins drive no trains."""

    def finish(self, done: Callable[[], None]) -> None:
        moving = any(servo.moving for servo in self._servos)

        def coils_done() -> None:
            self._scheduler.later(SERVO_HOLD if moving else 0, done)

        self._supply.finish(coils_done)

    def close(self) -> None:
        """Lamps and relays are left as they are: letting go of their pins would put the red lamps out."""
        self._supply.close()
        for servo in self._servos:
            servo.rest()
        for pin in self._inputs:
            pin.close()

    def _output(self, number: int, inverted: bool, on: bool = False) -> OutputPin:
        with self._claim(number) as pin:
            return OutputPin(pin, inverted, on)

    @contextmanager
    def _claim(self, number: int) -> Iterator[Any]:
        try:
            yield self._factory.pin(number)
        except Exception as error:  # each back end has errors of its own
            raise HardwareError(f"GPIO pin {number} cannot be used ({error}). Is another program using it?") from error
