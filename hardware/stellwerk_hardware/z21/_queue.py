"""What waits for the station: in order, with stops first, and no faster than a coil can cool."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from stellwerk_hardware.channels import CoilHeat
from stellwerk_hardware.z21 import _protocol as wire

PULSE = 0.15


class Lane(IntEnum):
    EMERGENCY = 0
    URGENT = 1
    NORMAL = 2


class Command(NamedTuple):
    data: bytes = b""
    proofs: tuple[wire.Reply, ...] = ()  # the station must then say one of these
    output: wire.Output | None = None
    off: bytes = b""  # what must follow `data` after a pulse
    name: str = ""  # for a fault


def accessory(output: wire.Output, value: int) -> Command:
    address, proofs = output.address, (wire.Memory(output, value),)
    if output.extended:
        return Command(wire.extended(address, value), proofs, output, name=f"extended {address}")
    return Command(
        wire.basic(address, value, True), proofs, output, wire.basic(address, value, False), f"DCC {address}"
    )


@dataclass(slots=True)
class _Job:
    commands: deque[Command]
    started: Callable[[], None] | None


class Turn(NamedTuple):
    owner: Hashable
    lane: Lane
    command: Command
    started: Callable[[], None] | None = None


class Queue:
    def __init__(self) -> None:
        self._lanes: dict[Lane, dict[Hashable, _Job]] = {lane: {} for lane in Lane}
        self.heat: dict[wire.Output | None, CoilHeat] = defaultdict(CoilHeat)

    def put(self, owner: Hashable, lane: Lane, commands: Iterable[Command], started: Callable[[], None] | None) -> None:
        """A job takes the place of whatever its owner still has waiting."""
        self.drop(owner)
        self._lanes[lane][owner] = _Job(deque(commands), started)

    def drop(self, owner: Hashable) -> None:
        for jobs in self._lanes.values():
            jobs.pop(owner, None)

    def drop_normal(self) -> None:
        self._lanes[Lane.NORMAL].clear()

    def __bool__(self) -> bool:
        return any(self._lanes.values())

    def take(self, now: float) -> Turn | None:
        """Nothing waits for another's coil to cool. A stop does not wait for its own: the next proceed does."""
        for lane, jobs in self._lanes.items():
            for owner, job in jobs.items():
                command = job.commands[0]
                if lane is Lane.NORMAL and command.off and self.heat[command.output].free_at(PULSE) > now:
                    continue
                started, job.started = job.started, None
                job.commands.popleft()
                if not job.commands:
                    del jobs[owner]
                return Turn(owner, lane, command, started)
        return None
