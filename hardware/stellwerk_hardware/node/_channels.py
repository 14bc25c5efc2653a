"""A node's outputs, and the commands that wait for it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from stellwerk_hardware.channels import Coils, DriveSpec, Servo, Side


class Command(NamedTuple):
    verb: str
    values: tuple[int, ...]
    urgent: bool = False
    sent: Callable[[bool], None] | None = None  # with whether it was acknowledged; if not, it may have been done


Put = Callable[[Command | None], None]  # in place of the command that waits for this channel


class NodeLamps:
    def __init__(self, put: Put, pictures: Mapping[str, int], first: str) -> None:
        self._put = put
        self._pictures = pictures
        self._shown = (pictures[first], 0)

    def show(self, picture: str, *, urgent: bool) -> None:
        self._shown = (self._pictures[picture], 0)
        self._put(Command("S", self._shown, urgent))

    def blink(self, picture: str) -> None:
        self._shown = (0, self._pictures[picture])
        self._put(Command("S", self._shown))

    def restoring(self) -> Command | None:
        return Command("S", self._shown)


class NodeDrive:
    def __init__(self, put: Put, spec: DriveSpec, last: Side | None) -> None:
        self._put = put
        self._spec = spec
        self._side = last if isinstance(spec, Servo) else None

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        def sent(acknowledged: bool) -> None:
            self._side = side if acknowledged else None
            started()

        self._put(Command("M", (side, urgent), urgent, sent))

    def withdraw(self) -> None:
        self._put(None)

    def hold(self, microseconds: int) -> None:
        self._put(Command("W", (microseconds,)))

    def restoring(self) -> Command | None:
        """A node that was reset has forgotten its servos' sides, and its motors are off."""
        if self._side is None or isinstance(self._spec, Coils):
            return None
        return Command("K", (self._side,)) if isinstance(self._spec, Servo) else Command("M", (self._side, 0))
