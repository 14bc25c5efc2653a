"""The queue that we keep instead of the firmware: in order, paced to the rails, and with stops first.

The firmware has a 64-byte input buffer with no flow control, and a packet queue that grows until it crashes and
that reorders what it holds. So it is given one command at a time, and only when the rails can take it.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from stellwerk_hardware.channels import CoilHeat

BASIC_RAIL_TIME = 0.1  # the rails carry about 15 a second
EXTENDED_RAIL_TIME = 0.04  # and about 28 of these
COIL_TIME = 0.25  # a basic command's OFF follows its ON by some 150 ms; the opposite one must come after that
PULSE = 0.15
URGENT_BACKLOG = 1.0  # urgent commands may run this many seconds ahead of the rails


class Lane(IntEnum):
    EMERGENCY = 0
    URGENT = 1
    NORMAL = 2


class Command(NamedTuple):
    data: bytes
    rail_time: float = 0
    address: int | None = None  # of a basic accessory
    may_fail: bool = False  # a refusal is an answer, not a fault


@dataclass(slots=True)
class Job:
    commands: deque[Command]
    started: Callable[[], None] | None = None


class Queue:
    def __init__(self) -> None:
        self._lanes: dict[Lane, dict[Hashable, Job]] = {lane: {} for lane in Lane}
        self._coil_free: dict[int, float] = {}
        self._heat: dict[int, CoilHeat] = defaultdict(CoilHeat)
        self.rails_free = 0.0

    def put(
        self, owner: Hashable, lane: Lane, commands: Iterable[Command], started: Callable[[], None] | None = None
    ) -> None:
        """A job takes the place of whatever its owner still has waiting."""
        self.drop(owner)
        if waiting := deque(commands):
            self._lanes[lane][owner] = Job(waiting, started)

    def drop(self, owner: Hashable) -> None:
        for jobs in self._lanes.values():
            jobs.pop(owner, None)

    def drop_lane(self, lane: Lane) -> None:
        self._lanes[lane].clear()

    def __bool__(self) -> bool:
        return any(self._lanes.values())

    def take(self, now: float) -> tuple[Command, Callable[[], None] | None] | float | None:
        """The next command and its callback; or the seconds until there is one; or None if nothing waits."""
        later: list[float] = []
        for lane, jobs in self._lanes.items():
            waits = []
            for owner, job in jobs.items():
                wait = self._earliest(lane, job.commands[0]) - now
                if wait <= 1e-6:
                    return self._start(jobs, owner, now)
                waits.append(wait)
                # In order, except that nothing waits for another's coil to cool, and no stop for another's at all.
                if lane is Lane.NORMAL and wait <= max(COIL_TIME, self.rails_free - now + COIL_TIME):
                    break
            if waits and (lane is Lane.NORMAL or min(waits) <= URGENT_BACKLOG):
                return min(waits + later)
            later += waits
        return min(later, default=None)

    def _earliest(self, lane: Lane, command: Command) -> float:
        rails = self.rails_free - (0 if lane is Lane.NORMAL else URGENT_BACKLOG) if command.rail_time else 0
        if lane is Lane.NORMAL and command.address is not None:  # a stop's heat is made up for by the next proceed
            rails = max(rails, self._heat[command.address].free_at(PULSE))
        return rails if command.address is None else max(rails, self._coil_free.get(command.address, 0))

    def _start(
        self, jobs: dict[Hashable, Job], owner: Hashable, now: float
    ) -> tuple[Command, Callable[[], None] | None]:
        job = jobs[owner]
        command, started, job.started = job.commands.popleft(), job.started, None
        if not job.commands:
            del jobs[owner]
        on_rails = max(now, self.rails_free)
        self.rails_free = on_rails + command.rail_time
        if command.address is not None:
            self._heat[command.address].pulsed(on_rails, PULSE)
            self._coil_free[command.address] = on_rails + COIL_TIME
        return command, started
