"""The stand-in's packet queue, and what reaches the rails when."""

from collections import deque
from typing import NamedTuple

from stellwerk_hardware.scheduling import Countdown, Scheduler

_DURATION = {"on": 0.045, "off": 0.015, "extended": 0.036, "estop": 0.036}
_OFF_AFTER = 0.14


class Packet(NamedTuple):
    kind: str  # on, off, extended or estop
    address: int = 0
    value: int = 0


class Sent(NamedTuple):
    time: float
    packet: Packet
    powered: bool


class Rails:
    """Timed accessory commands wait in one queue; everything else is in another, which overtakes them."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._alarm = Countdown(scheduler)
        self.log: list[Sent] = []
        self.reset()

    def reset(self) -> None:
        self._alarm.cancel()
        self._first: deque[Packet] = deque()
        self._timed: deque[Packet] = deque()
        self._offs: deque[tuple[float, Packet]] = deque()
        self._on_air = 0  # a timed command's slot is counted with its OFF instead
        self._busy = False
        self.powered = False

    @property
    def waiting(self) -> int:
        return len(self._first) + len(self._timed) + len(self._offs) + self._on_air

    def put(self, packet: Packet, timed: bool = False) -> None:
        if packet.kind == "estop":
            self._first.appendleft(packet)
        else:
            (self._timed if timed else self._first).append(packet)
        if not self._busy:
            self._next()

    def _next(self) -> None:
        now = self._scheduler.now()
        self._busy, self._on_air = False, 0
        if self._first:
            packet, self._on_air = self._first.popleft(), 1
        elif self._offs and self._offs[0][0] <= now + 1e-6:
            packet = self._offs.popleft()[1]
        elif self._timed:
            packet = self._timed.popleft()
            self._offs.append((now + _OFF_AFTER, packet._replace(kind="off")))
        else:
            if self._offs:
                self._alarm.set(self._offs[0][0] - now, self._next)
            return
        self._busy = True
        self.log.append(Sent(now, packet, self.powered))
        self._alarm.set(_DURATION[packet.kind], self._next)
