"""Channels that are made of simpler ones, on any bus."""

from collections.abc import Callable, Mapping
from functools import partial

from stellwerk_hardware.channels._channels import Drive, Input, Sensed
from stellwerk_hardware.channels._specs import SIDES, Side


class Contacts:
    """A position sensor made of a contact at each end. With one contact only, open stands for the other end."""

    def __init__(self, inputs: Mapping[Side, Input]) -> None:
        self._inputs = inputs
        self._closed: dict[Side, bool | None] = dict.fromkeys(SIDES)
        self._sensed = Sensed.NEITHER

    def watch(self, report: Callable[[Sensed], None]) -> None:
        for side, contact in self._inputs.items():
            contact.watch(partial(self._changed, side, report))

    def _changed(self, side: Side, report: Callable[[Sensed], None], closed: bool | None) -> None:
        self._closed[side] = closed
        if len(self._inputs) == 1:
            self._closed[SIDES[1 - side]] = None if closed is None else not closed
        match self._closed[0], self._closed[1]:
            case True, False:
                sensed = Sensed.SIDE_0
            case False, True:
                sensed = Sensed.SIDE_1
            case _:
                sensed = Sensed.NEITHER
        if sensed is not self._sensed:
            self._sensed = sensed
            report(sensed)


class DrivenDisplay:
    """A display that is moved by a drive, such as an arm."""

    def __init__(self, drive: Drive, pictures: Mapping[str, Side]) -> None:
        self._drive = drive
        self._pictures = pictures

    def show(self, picture: str, *, urgent: bool) -> None:
        self._drive.move(self._pictures[picture], lambda: None, urgent=urgent)
