"""Simulated point machines, detectors and signals. They offer the same channels as a bus."""

from collections.abc import Callable

from stellwerk.layout import Aspect, Movable, Position, Signal, SignalKind
from stellwerk_hardware.channels import SIDES, Sensed, Side
from stellwerk_hardware.scheduling import Countdown, Scheduler


class Blades:
    """One point or derailer, and its end-position contacts."""

    def __init__(self, movable: Movable) -> None:
        self.movable = movable
        self.position: Position | None = movable.normal  # None between its ends
        self._lost = False
        self._report: Callable[[Sensed], None] = lambda _: None

    def watch(self, report: Callable[[Sensed], None]) -> None:
        self._report = report
        self._tell()

    def lie(self, position: Position | None) -> None:
        self.position = position
        self._tell()

    def lose_detection(self, lost: bool) -> None:
        self._lost = lost
        self._tell()

    def force(self) -> None:
        """Pushed over by a wheel, and sprung back."""
        self._report(Sensed.FORCED)

    def _tell(self) -> None:
        if self._lost or self.position is None:
            self._report(Sensed.NEITHER)
        else:
            self._report(Sensed.SIDE_0 if self.position is self.movable.straight else Sensed.SIDE_1)


class PointMachine:
    """A stall motor, which keeps pushing towards its last command. The first of its blades gives the sides."""

    def __init__(self, blades: list[Blades], scheduler: Scheduler, seconds: float, moving: Callable[[str], None]):
        self._blades = blades
        self._seconds = seconds
        self._moving = moving
        self._arrival = Countdown(scheduler)
        self._stuck = False
        driven = blades[0].movable
        self._normal = self._wanted = SIDES[driven.sides.index(driven.normal)]
        self._side: Side | None = self._normal

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        self._wanted = side
        started()
        self._push()

    def withdraw(self) -> None:
        """A move starts at once, so none ever waits."""

    def lay(self, side: Side) -> None:
        self._wanted = side
        self._arrive()

    def hurry(self) -> bool:
        """Whether it was running, and so has arrived now."""
        running = self._side is None and not self._stuck
        if running:
            self._arrival.cancel()
            self._arrive()
        return running

    def jam(self, stuck: bool) -> None:
        if stuck != self._stuck:
            self._stuck = stuck
            self._arrival.cancel()
            self._push()

    def _push(self) -> None:
        if self._stuck or self._side == self._wanted:
            return
        self._side = None
        for blades in self._blades:
            self._moving(blades.movable.name)
            blades.lie(None)
        self._arrival.set(self._seconds, self._arrive)

    def _arrive(self) -> None:
        self._side = self._wanted
        for blades in self._blades:
            normal = blades.movable.normal
            blades.lie(normal if self._side == self._normal else normal.other)


class Detector:
    def __init__(self) -> None:
        self._causes: set[object] = set()
        self._lost = False
        self._report: Callable[[bool | None], None] = lambda _: None

    def watch(self, report: Callable[[bool | None], None]) -> None:
        self._report = report
        self._tell()

    def occupy(self, cause: object, occupied: bool) -> None:
        """The section reads occupied while any cause remains: a train, or a hand on the rails."""
        (self._causes.add if occupied else self._causes.discard)(cause)
        self._tell()

    def lose(self, lost: bool) -> None:
        self._lost = lost
        self._tell()

    def _tell(self) -> None:
        self._report(None if self._lost else bool(self._causes))


class SignalHead:
    """A signal, and the contact that reports whether it shows stop."""

    def __init__(self, signal: Signal) -> None:
        self.aspect = self._wanted = signal.rest
        self.waiting: list[Callable[[], None]] = []  # each is called once, at the next change
        self._stops = (Aspect.HP0, Aspect.ZS1, Aspect.SH1) if signal.kind is SignalKind.MAIN else (Aspect.HP0,)
        self._stuck = self._lost = False
        self._report: Callable[[bool | None], None] = lambda _: None

    def watch(self, report: Callable[[bool | None], None]) -> None:
        self._report = report

    def show(self, picture: str, *, urgent: bool) -> None:
        self._wanted = Aspect(picture)
        if not self._stuck:
            self.aspect = self._wanted
            self._tell()
            waiting, self.waiting = self.waiting, []
            for wake in waiting:
                wake()

    def jam(self, stuck: bool) -> None:
        self._stuck = stuck
        self.show(self._wanted, urgent=False)

    def lose_feedback(self, lost: bool) -> None:
        self._lost = lost
        self._tell()

    def _tell(self) -> None:
        self._report(None if self._lost else self.aspect in self._stops)
