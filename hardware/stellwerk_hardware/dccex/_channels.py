"""Channels on a DCC-EX link."""

from collections.abc import Callable, Mapping, Sequence

from stellwerk_hardware.channels import HardwareError, Side, specs
from stellwerk_hardware.dccex import _protocol as wire
from stellwerk_hardware.dccex._link import Link
from stellwerk_hardware.dccex._queue import BASIC_RAIL_TIME, EXTENDED_RAIL_TIME, Command, Lane
from stellwerk_hardware.scheduling import Scheduler


class CommandDrive:
    def __init__(self, link: Link, spec: specs.DriveSpec, scheduler: Scheduler, last: Side | None) -> None:
        self._link = link
        self._scheduler = scheduler
        self._commands = [_move(spec, side) for side in specs.SIDES]
        self._is_pin = isinstance(spec, specs.Relay)
        self._side = last
        self._sent_at = float("-inf")
        self._waiting = False

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        def leaves() -> None:
            self._side, self._sent_at, self._waiting = side, self._scheduler.now(), False
            started()

        self._waiting = True
        self._link.send(self, Lane.URGENT if urgent else Lane.NORMAL, [self._commands[side]], leaves)

    def withdraw(self) -> None:
        self._waiting = False
        self._link.drop(self)

    def restore_pin(self) -> None:
        """A reset has let the pin float."""
        if self._is_pin and self._side is not None:
            self._link.send(self, Lane.URGENT, [self._commands[self._side]])

    def repeat_if_sent_after(self, time: float) -> None:
        if self._side is not None and self._sent_at > time and not self._waiting:
            self._link.send(self, Lane.URGENT, [self._commands[self._side]])


class CommandDisplay:
    """It remembers its picture, since the station forgets it in a reset and drops it while the track is off."""

    def __init__(self, link: Link, spec: specs.DisplaySpec, first: str) -> None:
        self._link = link
        self._pictures = _pictures(spec)
        self._picture = first

    def show(self, picture: str, *, urgent: bool) -> None:
        self._picture = picture
        self.send(Lane.URGENT if urgent else Lane.NORMAL)

    def send(self, lane: Lane) -> None:
        self._link.send(self, lane, self._pictures[self._picture])

    def refresh(self) -> None:
        """Of several commands only the last, since the others would show another picture for a moment."""
        if (last := self._pictures[self._picture][-1]).rail_time:
            self._link.send(self, Lane.NORMAL, [last])


def _basic(address: int, bit: int) -> Command:
    return Command(wire.basic(address, bit), BASIC_RAIL_TIME, address)


def _move(spec: specs.DriveSpec, side: Side) -> Command:
    match spec:
        case specs.Accessory(address, swapped):
            return _basic(address, side ^ swapped)
        case specs.Relay(pin, swapped, inverted):
            return Command(wire.set_pin(pin, bool(side ^ swapped ^ inverted)))
    raise HardwareError(f"a DCC-EX station cannot work {spec}")


def _pictures(spec: specs.DisplaySpec) -> Mapping[str, Sequence[Command]]:
    match spec:
        case specs.DrivenPictures(drive, sides):
            return {name: [_move(drive, side)] for name, side in sides.items()}
        case specs.BasicPictures(outputs):
            return {name: [_basic(*output) for output in picture] for name, picture in outputs.items()}
        case specs.ExtendedPictures(address, numbers):
            return {name: [Command(wire.extended(address, n), EXTENDED_RAIL_TIME)] for name, n in numbers.items()}
        case specs.Lamps():
            return {name: _lamps(spec, lit) for name, lit in spec.pictures.items()}


def _lamps(spec: specs.Lamps, lit: Sequence[int]) -> list[Command]:
    """Old lamps go out before new ones come on."""
    dark = [pin for pin in spec.pins if pin not in lit]
    return [Command(wire.set_pin(pin, (pin in lit) != spec.inverted)) for pin in (*dark, *lit)]
