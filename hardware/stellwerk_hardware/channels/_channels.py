"""The typed channels that every bus offers. All calls and all callbacks happen on the scheduler's thread."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol, runtime_checkable

from stellwerk_hardware.channels._specs import DisplaySpec, DriveSpec, Sense, Side


class HardwareError(Exception):
    """A bus cannot be set up. The text says why, and what to do."""


class Input(Protocol):
    def watch(self, report: Callable[[bool | None], None]) -> None:
        """Report every change from now on. None means not known, which is also how an input starts."""


class Sensed(Enum):
    """What is known of something with two end positions."""

    SIDE_0 = auto()
    SIDE_1 = auto()
    NEITHER = auto()
    FORCED = auto()  # pushed over from outside; only some sensors can tell


class PositionSensor(Protocol):
    def watch(self, report: Callable[[Sensed], None]) -> None:
        """Report every change from now on. A sensor starts as NEITHER."""


class Drive(Protocol):
    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        """Queue a move in place of any that still waits. `started` is called when it leaves the queue."""

    def withdraw(self) -> None:
        """Drop a move that still waits."""


class Display(Protocol):
    def show(self, picture: str, *, urgent: bool) -> None:
        """Show a picture in place of any that still waits. An urgent one goes ahead of all that is not."""


@runtime_checkable
class Blinker(Protocol):
    def blink(self, picture: str) -> None:
        """For a display that can blink by itself, until the next `show`."""


@runtime_checkable
class Adjustable(Protocol):
    def hold(self, microseconds: int) -> None:
        """For a servo's drive: go to any pulse width."""


class Trouble(Enum):
    STARTING = auto()
    NO_PORT = auto()
    NO_ANSWER = auto()
    RESTARTED = auto()
    REJECTED = auto()
    GONE = auto()
    WATCHDOG = auto()
    NODE_SILENT = auto()
    NODE_LOST = auto()
    NODE_VERSION = auto()
    NODE_REFUSED = auto()
    POWER_OFF = auto()
    OVERLOAD = auto()
    NO_NETWORK = auto()
    UNCONFIRMED = auto()
    LOCKED = auto()
    STOPPED = auto()
    PROGRAMMING = auto()
    DRIVER_FAILED = auto()
    DRIVER_HUNG = auto()


@dataclass(frozen=True, slots=True)
class BusStatus:
    """With `trouble`, outputs may not arrive, and moves that were waiting have been dropped."""

    trouble: Trouble | None = None
    detail: str = ""


@dataclass(frozen=True, slots=True)
class Chatter:
    """An input has been cut off and is unknown, or is back."""

    pin: int
    cut_off: bool


@dataclass(frozen=True, slots=True)
class Meddled:
    """Someone else has worked an accessory address."""

    address: int
    extended: bool = False


Report = Callable[[BusStatus | Chatter | Meddled], None]


class Bus(Protocol):
    """Make every channel first, then call `start`."""

    @property
    def feeds_track(self) -> bool:
        """Whether the track has power only while this bus is free of trouble."""

    def input(self, spec: Sense) -> Input: ...

    def drive(self, spec: DriveSpec, last: Side | None = None) -> Drive:
        """`last` is where it was sent before this start. A relay must take that side at once, or it would move."""

    def display(self, spec: DisplaySpec, first: str) -> Display:
        """A display that shows the picture `first` from the start."""

    def start(self, report: Report) -> None: ...

    def set_power(self, on: bool) -> None: ...

    def emergency_stop(self, on: bool) -> None:
        """Stop all trains and hold them. When it is lifted they stay at a stand until they are driven again."""

    def finish(self, done: Callable[[], None]) -> None:
        """Drop what is not urgent, deliver what is, then call `done`."""

    def close(self) -> None:
        """Let go of the hardware at once, with nothing left on that could burn."""
