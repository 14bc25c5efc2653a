"""Time, as drivers see it: real on an asyncio loop, or virtual for tests and simulation."""

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

Callback = Callable[[], None]


class Handle(Protocol):
    def cancel(self) -> None: ...


class Scheduler(Protocol):
    def now(self) -> float:
        """Seconds from an arbitrary start."""

    def later(self, delay: float, callback: Callback) -> Handle: ...

    def post(self, callback: Callback) -> None:
        """Run `callback` on the scheduler's thread. The only method that other threads may call."""

    def offload(self, lane: str, work: Callback) -> None:
        """Run something that blocks on its lane's own thread, in order. It reports through `post`."""

    def failsafe(self, delay: float, callback: Callback) -> Handle:
        """Like `later`, but on time even if the scheduler's thread is stuck. It may run on another thread."""


class Countdown:
    """One timer that can be set again and again; setting it forgets what it was set to."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._handle: Handle | None = None

    def set(self, delay: float, callback: Callback) -> None:
        self.cancel()
        self._handle = self._scheduler.later(delay, callback)

    def cancel(self) -> None:
        if self._handle is not None:
            self._handle.cancel()
            self._handle = None


@dataclass(slots=True)
class _Entry:
    callback: Callback | None

    def cancel(self) -> None:
        self.callback = None


class VirtualClock:
    """Time that passes only in `advance`. It counts whole microseconds, so that ten waits of 0.1 s make 1 s."""

    def __init__(self) -> None:
        self._microseconds = 0
        self._order = itertools.count()
        self._due: list[tuple[int, int, _Entry]] = []

    def now(self) -> float:
        return self._microseconds / 1e6

    def later(self, delay: float, callback: Callback) -> Handle:
        entry = _Entry(callback)
        heapq.heappush(self._due, (self._microseconds + max(0, round(delay * 1e6)), next(self._order), entry))
        return entry

    failsafe = later

    def post(self, callback: Callback) -> None:
        self.later(0, callback)

    def offload(self, lane: str, work: Callback) -> None:
        self.post(work)

    def advance(self, seconds: float = 0) -> None:
        end = self._microseconds + round(seconds * 1e6)
        while self._due and self._due[0][0] <= end:
            self._microseconds, _, entry = heapq.heappop(self._due)
            if entry.callback is not None:
                entry.callback()
        self._microseconds = end
