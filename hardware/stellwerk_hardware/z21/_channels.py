"""Outputs on a Z21 link."""

from collections.abc import Callable, Mapping, Sequence

from stellwerk_hardware.channels import HardwareError, Side, specs
from stellwerk_hardware.z21._link import Link
from stellwerk_hardware.z21._protocol import Output
from stellwerk_hardware.z21._queue import Command, Lane, accessory


class AccessoryDrive:
    def __init__(self, link: Link, spec: specs.DriveSpec) -> None:
        self._link = link
        self.commands = [_move(spec, side) for side in specs.SIDES]

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        self._link.send(self, Lane.URGENT if urgent else Lane.NORMAL, [self.commands[side]], started)

    def withdraw(self) -> None:
        self._link.drop(self)


class AccessoryDisplay:
    """It remembers its picture, since a decoder hears nothing while the track is off."""

    def __init__(self, link: Link, spec: specs.DisplaySpec, first: str) -> None:
        self._link = link
        self._pictures = _pictures(spec)
        self._picture = first
        self.urgent = True
        self.commands = [command for picture in self._pictures.values() for command in picture]

    def show(self, picture: str, *, urgent: bool) -> None:
        self._picture, self.urgent = picture, urgent
        self.send()

    def send(self) -> None:
        self._link.send(self, Lane.URGENT if self.urgent else Lane.NORMAL, self._pictures[self._picture])

    def refresh(self) -> None:
        """Of several commands only the last, since the others would show another picture for a moment."""
        self._link.send(self, Lane.NORMAL, self._pictures[self._picture][-1:])


def _move(spec: specs.DriveSpec, side: Side) -> Command:
    if not isinstance(spec, specs.Accessory):
        raise HardwareError(f"a Z21 cannot work {spec}")
    return accessory(Output(spec.address), side ^ spec.swapped)


def _pictures(spec: specs.DisplaySpec) -> Mapping[str, Sequence[Command]]:
    match spec:
        case specs.DrivenPictures(drive, sides):
            return {name: [_move(drive, side)] for name, side in sides.items()}
        case specs.BasicPictures(outputs):
            return {name: [accessory(Output(at), bit) for at, bit in picture] for name, picture in outputs.items()}
        case specs.ExtendedPictures(address, numbers):
            return {name: [accessory(Output(address, True), number)] for name, number in numbers.items()}
    raise HardwareError(f"a Z21 cannot work {spec}")
