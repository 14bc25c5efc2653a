"""What goes into the kernel (commands and reports) and what comes out (effects). Names in them must exist."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from stellwerk.layout import Aspect, Kind, Position
from stellwerk.text import Message


class Reading(StrEnum):
    CLEAR = "clear"
    OCCUPIED = "occupied"
    UNKNOWN = "unknown"


class Purpose(StrEnum):
    THROW = "throw"  # a point is given up
    TRAVEL = "travel"  # a point has had time to move
    CLEAR = "clear"  # a section has read clear for long enough
    MOMENT = "moment"  # since a section reported; other reports within it have no order
    TAIL = "tail"  # a train's tail has had `tail_time` to leave a section
    ASK = "ask"  # a route has waited long enough for detectors that cannot tell
    MAGNET = "magnet"  # a lock's magnet has been on for long enough
    ROUTE = "route"  # whatever the route's present state waits for
    MINUTE = "minute"  # of the model clock


class Timer(NamedTuple):
    purpose: Purpose
    name: str


# Commands, which may be refused


@dataclass(frozen=True, slots=True)
class SetRoute:
    start: str
    end: str  # with "/2" for a further path
    shunt: bool = False


@dataclass(frozen=True, slots=True)
class Stop:
    signal: str


@dataclass(frozen=True, slots=True)
class ClearAgain:
    signal: str


@dataclass(frozen=True, slots=True)
class Cancel:
    signal: str


@dataclass(frozen=True, slots=True)
class Release:
    signal: str
    end: str | None = None


@dataclass(frozen=True, slots=True)
class GiveZs1:
    signal: str


@dataclass(frozen=True, slots=True)
class Move:
    name: str
    position: Position


@dataclass(frozen=True, slots=True)
class Force:
    """A `Move` although the section is not clear."""

    name: str
    position: Position


@dataclass(frozen=True, slots=True)
class Block:
    """`block` and `unblock`, which put a bar on an element and lift it. Named as typed, and as stored."""

    kind: Kind
    name: str
    blocked: bool


@dataclass(frozen=True, slots=True)
class Reset:
    name: str
    kind: Kind = Kind.POINT


@dataclass(frozen=True, slots=True)
class Confirm:
    """The signaller has looked at sections whose detectors cannot tell, or that have none."""

    sections: tuple[str, ...]
    clear: bool


@dataclass(frozen=True, slots=True)
class ConfirmRoute:
    start: str
    end: str


@dataclass(frozen=True, slots=True)
class ConfirmArrival:
    signal: str
    end: str | None = None


@dataclass(frozen=True, slots=True)
class ConfirmStop:
    signal: str


@dataclass(frozen=True, slots=True)
class PermitPassing:
    signal: str
    permitted: bool


@dataclass(frozen=True, slots=True)
class EmergencyStop:
    pass


@dataclass(frozen=True, slots=True)
class LiftEmergency:
    pass


@dataclass(frozen=True, slots=True)
class Acknowledge:
    pass


@dataclass(frozen=True, slots=True)
class PermitShunting:
    """A written order for one move past a shunting limit."""

    limit: str
    permitted: bool


@dataclass(frozen=True, slots=True)
class Remind:
    kind: Kind
    name: str
    text: str


@dataclass(frozen=True, slots=True)
class RemoveReminder:
    number: int


@dataclass(frozen=True, slots=True)
class HandOver:
    area: str
    over: bool


@dataclass(frozen=True, slots=True)
class WorkLocally:
    site: str | None  # None for whichever the point belongs to
    name: str
    position: Position


@dataclass(frozen=True, slots=True)
class Press:
    site: str
    buttons: tuple[str, ...]  # in the order in which they went down


@dataclass(frozen=True, slots=True)
class TurnKey:
    site: str
    inserted: bool
    key: str | None = None


@dataclass(frozen=True, slots=True)
class ReleaseKey:
    site: str
    released: bool


@dataclass(frozen=True, slots=True)
class IssueKey:
    key: str
    signature: str | None  # None takes it back


@dataclass(frozen=True, slots=True)
class LoseKey:
    key: str
    lost: bool


@dataclass(frozen=True, slots=True)
class Dispatch:
    """A line for the Zugleiter's register."""

    verb: str
    action: str
    values: tuple[str, ...]
    by_person: bool  # otherwise the program answers requests


@dataclass(frozen=True, slots=True)
class SetClock:
    word: str
    rate: str = ""


@dataclass(frozen=True, slots=True)
class Telegraph:
    """A line for one end of a line to a neighbour."""

    end: str
    verb: str
    action: str
    values: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Number:
    section: str
    train: str | None


# Reports, which are facts


@dataclass(frozen=True, slots=True)
class Linked:
    """This start of the box has drawn a name, unlike any before."""

    life: str


@dataclass(frozen=True, slots=True)
class Heard:
    end: str
    report: str  # as JSON


@dataclass(frozen=True, slots=True)
class Silent:
    end: str
    why: Message


@dataclass(frozen=True, slots=True)
class ClockHeard:
    minute: int
    rate: float
    running: bool


@dataclass(frozen=True, slots=True)
class Timetable:
    text: str


@dataclass(frozen=True, slots=True)
class Told:
    """Something for the log that happened outside the kernel."""

    level: "Level"
    message: Message


@dataclass(frozen=True, slots=True)
class Started:
    pass


@dataclass(frozen=True, slots=True)
class KeyRead:
    site: str
    inserted: bool | None


@dataclass(frozen=True, slots=True)
class SignalRead:
    name: str
    at_stop: bool | None


@dataclass(frozen=True, slots=True)
class FaultChanged:
    """Something that the operator should know of, but that stops no train by itself."""

    source: str
    fault: Message | None


@dataclass(frozen=True, slots=True)
class SectionRead:
    name: str
    reading: Reading


@dataclass(frozen=True, slots=True)
class PointRead:
    name: str
    position: Position | None


@dataclass(frozen=True, slots=True)
class PointForced:
    name: str


@dataclass(frozen=True, slots=True)
class ThrowSent:
    """A `Throw` has left the bus's queue."""

    name: str
    position: Position


@dataclass(frozen=True, slots=True)
class BusChanged:
    bus: str
    trouble: Message | None


@dataclass(frozen=True, slots=True)
class DiskChanged:
    trouble: Message | None


@dataclass(frozen=True, slots=True)
class Alarm:
    """Something that has happened, and must be acknowledged."""

    source: str
    message: Message


@dataclass(frozen=True, slots=True)
class TimeUp:
    timer: Timer


Event = (
    (SetRoute | Stop | ClearAgain | Cancel | Release | GiveZs1 | Move | Force | Block | Reset | EmergencyStop)
    | (ConfirmStop | PermitPassing)
    | (Confirm | ConfirmRoute | ConfirmArrival | LiftEmergency | Acknowledge | Dispatch | SetClock | Timetable)
    | (PermitShunting | Remind | RemoveReminder | HandOver | WorkLocally | Press)
    | (TurnKey | ReleaseKey | IssueKey | LoseKey | Started | Told | KeyRead | SignalRead | FaultChanged)
    | (Telegraph | Number | Linked | Heard | Silent | ClockHeard)
    | (SectionRead | PointRead | PointForced | ThrowSent | BusChanged | DiskChanged | Alarm | TimeUp)
)


# Effects


@dataclass(frozen=True, slots=True)
class Show:
    signal: str
    aspect: Aspect

    @property
    def restrictive(self) -> bool:
        return self.aspect in (Aspect.HP0, Aspect.VR0, Aspect.DARK)


@dataclass(frozen=True, slots=True)
class Throw:
    """For a point or derailer that has a motor of its own."""

    name: str
    position: Position


@dataclass(frozen=True, slots=True)
class Withdraw:
    """Drop a `Throw` that is still in the queue."""

    name: str


@dataclass(frozen=True, slots=True)
class Energise:
    """A lock's release magnet."""

    site: str
    on: bool


@dataclass(frozen=True, slots=True)
class HaltTrains:
    on: bool


@dataclass(frozen=True, slots=True)
class SetTimer:
    """Send `TimeUp` after `seconds`, in place of any that is due for this timer. None only cancels."""

    timer: Timer
    seconds: float | None


class Level(Enum):
    INFO = auto()
    COUNTED = auto()
    FAULT = auto()


@dataclass(frozen=True, slots=True)
class Notice:
    level: Level
    message: Message


Effect = Show | Throw | Withdraw | Energise | HaltTrains | SetTimer | Notice
