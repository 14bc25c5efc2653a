"""What the box and the web process tell each other. Each side reads them in the order in which they were sent."""

from typing import NamedTuple

from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import Equipment, Event, State
from stellwerk.interlocking.views import Facts
from stellwerk.language import Reply
from stellwerk.table import Table
from stellwerk.text import Language
from stellwerk.web.link._log import LogEntry

ALIVE_EVERY = 1.0

# From the box


class Setup(NamedTuple):
    """First: what stays the same as long as the box runs."""

    table: Table
    equipment: Equipment
    language: Language
    simulated: bool
    listen: str | None


class FullState(NamedTuple):
    """The state from which the events that follow go on."""

    state: State
    log: tuple[LogEntry, ...]
    tokens: dict[str, str] | None


class Happened(NamedTuple):
    time: float
    event: Event
    outcome: Outcome


class SimulationFacts(NamedTuple):
    """What the pages show that is not the kernel's, by kind and name. It is sent when it has changed."""

    elements: dict[str, dict[str, Facts]]


class Answer(NamedTuple):
    """It comes after every event that has happened before it."""

    number: int
    reply: Reply


FromBox = FullState | Happened | SimulationFacts | Answer

# From the web process


class SendFullState(NamedTuple):
    """Asks for the `FullState`."""


class Alive(NamedTuple):
    pass


class Command(NamedTuple):
    """An empty line does nothing, and its answer shows that the box is working and all its events have come."""

    number: int
    line: str
    language: Language
    arrived: float  # at this machine, by `time.monotonic`, which is the same in all its processes
    key: str | None  # the sender's name for it; the same line is done only once under one key


class KeepTokens(NamedTuple):
    """Its answer says whether they are on the disk."""

    number: int
    tokens: dict[str, str]


ToBox = SendFullState | Alive | Command | KeepTokens
