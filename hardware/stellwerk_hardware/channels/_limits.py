"""Two limits that every bus keeps: how hot a coil may get, and how restless an input may be."""

from collections.abc import Callable

from stellwerk_hardware.scheduling import Countdown, Scheduler

DUTY = 0.1  # the share of the time that a coil may be on in the long run
COLD_ALLOWANCE = 1.5  # seconds of pulses that a cold coil may take in a row

RESTLESS = 10  # changes in a second; dirty wheels manage that, but not for long
RESTLESS_SECONDS = 10
FRANTIC = 1000  # changes in a single second
QUIET = 5.0


class CoilHeat:
    def __init__(self) -> None:
        self._cold_at = float("-inf")

    def free_at(self, pulse: float) -> float:
        """The earliest time for a pulse of that length."""
        return self._cold_at - (COLD_ALLOWANCE - pulse) / DUTY

    def pulsed(self, now: float, pulse: float) -> None:
        self._cold_at = max(now, self._cold_at) + pulse / DUTY


class Breaker:
    """Cuts off an input that chatters, until it has been still for a while."""

    def __init__(self, scheduler: Scheduler, switched: Callable[[bool], None]) -> None:
        self._scheduler = scheduler
        self._switched = switched
        self._check = Countdown(scheduler)
        self._second = self._changes = self._restless = 0
        self._stirred = False
        self.tripped = False

    def swallows(self) -> bool:
        """Whether a change is to be ignored. Any thread may ask, so that a flood never reaches the loop."""
        self._stirred = True
        return self.tripped

    def count(self) -> None:
        second = int(self._scheduler.now())
        if second != self._second:
            self._restless = self._restless + 1 if second == self._second + 1 and self._changes >= RESTLESS else 0
            self._second, self._changes = second, 0
        self._changes += 1
        if not self.tripped and (self._restless >= RESTLESS_SECONDS or self._changes >= FRANTIC):
            self.tripped = self._stirred = True
            self._switched(True)
            self._look()

    def _look(self) -> None:
        if self._stirred:
            self._stirred = False
            self._check.set(QUIET, self._look)
        else:
            self.tripped = False
            self._changes = self._restless = 0
            self._switched(False)
