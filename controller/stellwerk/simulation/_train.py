"""A simulated train. It goes where the points lead it and stops at signals; it knows nothing of routes."""

from collections import deque
from collections.abc import Callable
from typing import Protocol

from stellwerk.layout import Aspect, Kind, Layout, Position, Signal, SignalKind, Spot
from stellwerk.simulation._cells import Cell, look_ahead
from stellwerk.simulation._devices import Blades, Detector, SignalHead
from stellwerk_hardware.scheduling import Countdown, Scheduler


class Surroundings(Protocol):
    """What a train meets on its way."""

    layout: Layout
    scheduler: Scheduler
    blades: dict[str, Blades]
    detectors: dict[str, Detector]
    signals: dict[str, SignalHead]
    trains: list["Train"]
    powered: bool
    held: bool
    when_powered: list[Callable[[], None]]

    def accident(self, what: str) -> None: ...


class Train:
    """It enters one cell every `pace` seconds, and covers two while it moves. At a stand it draws up into one."""

    def __init__(self, field: Surroundings, name: str, signal: str, pace: float = 2.0) -> None:
        """The train is put on the track in front of `signal`, facing it."""
        self._field = field
        self._layout = field.layout
        self._pace = pace
        self._alarm = Countdown(field.scheduler)
        self._cells: deque[Cell] = deque()  # front first
        self.name = name
        self.waiting_at: str | None = None
        self.shunting = False  # then it goes on Sh 1, and stops at shunt signals too
        self.may_pass: set[str] = set()  # signals at stop for which it has an order, good for once
        self.destination: str | None = None  # the section in which it stops by itself
        self.at_buffer = self.gone = self.wrecked = False
        self.halted = field.held
        self.passed: list[str] = []  # the signals that it obeys, in order
        beyond = self._layout.signals[signal].beyond
        cell = look_ahead(self._layout, self._layout.turned(beyond), self._lies).cell if beyond else None
        if cell is None or any(train.covers(cell.place) for train in field.trains):
            raise ValueError(f"there is no free track for a train in front of {signal}")
        field.trains.append(self)
        self._enter(cell.turned())
        self._alarm.set(pace, self._advance)

    @property
    def sections(self) -> list[str]:
        return list(dict.fromkeys(cell.section for cell in self._cells))

    @property
    def front(self) -> Spot:
        return self._cells[0].ahead

    @property
    def standing(self) -> bool:
        return len(self._cells) == 1 and (
            self.waiting_at is not None or self.at_buffer or self.destination in self.sections
        )

    def covers(self, place: object) -> bool:
        return any(cell.place == place for cell in self._cells)

    def halt(self) -> None:
        self.halted = True

    def resume(self) -> None:
        self.halted = self._field.held
        self._alarm.set(0, self._advance)

    def run_to(self, section: str | None) -> None:
        self.destination, self.at_buffer = section, False
        self._alarm.set(self._pace / 2, self._advance)

    def turn_round(self) -> None:
        self._cells = deque(cell.turned() for cell in reversed(self._cells))
        self.waiting_at, self.at_buffer = None, False
        self._alarm.set(0, self._advance)

    def remove(self) -> None:
        self._alarm.cancel()
        self.gone = True
        while self._cells:
            self._leave()
        self._field.trains.remove(self)

    def _advance(self) -> None:
        if self.halted or self.wrecked or self.gone:
            return
        if not self._field.powered:
            self._field.when_powered.append(self.resume)
            return
        self.waiting_at = None
        if self.destination == self._cells[0].section:
            return
        if cell := self._next_cell():
            self._enter(cell)
            self._alarm.set(self._pace / 2, self._draw_up)
        elif not (self.waiting_at or self.at_buffer or self.wrecked):
            self.remove()

    def _draw_up(self) -> None:
        while len(self._cells) > 1:
            self._leave()
        self._alarm.set(self._pace / 2, self._advance)

    def _wake(self) -> None:
        if self.waiting_at:
            self._alarm.set(self._pace / 2, self._advance)

    def _enter(self, cell: Cell) -> None:
        for other in self._field.trains:
            if other is not self and other.covers(cell.place):
                self._wreck(f"ran into train {other.name} in {cell.section}")
        self._cells.appendleft(cell)
        self._field.detectors[cell.section].occupy(self, True)

    def _leave(self) -> None:
        section = self._cells.pop().section
        self._field.detectors[section].occupy(self, section in self.sections)

    def _wreck(self, what: str) -> None:
        self.wrecked = True
        self._field.accident(f"train {self.name} {what}")

    def _lies(self, name: str) -> Position | None:
        return self._field.blades[name].position

    def _next_cell(self) -> Cell | None:
        """None at a signal at stop, a buffer, the end of the layout, or an accident."""
        marks, cell, end = look_ahead(self._layout, self.front, self._lies)
        signals: list[str] = []
        for mark in marks:
            if mark.kind is Kind.DERAILER and self._lies(mark.name) is not Position.OFF:
                self._wreck(f"was derailed by {mark.name}")
                return None
            if mark.applies and self._obeys(self._layout.signals[mark.name]):
                if not self._may_go(self._layout.signals[mark.name]):
                    self.waiting_at = mark.name
                    self._field.signals[mark.name].waiting.append(self._wake)
                    return None
                signals.append(mark.name)
        self.passed += signals
        self.may_pass.difference_update(signals)
        self.at_buffer = cell is None and end.kind is Kind.BUFFER
        if cell is None and end.kind is Kind.POINT:
            lies = self._lies(end.name)
            self._wreck(f"ran through {end.name}" if lies else f"was derailed on {end.name}, which was moving")
            if lies:
                self._field.blades[end.name].force()
        return cell

    def _obeys(self, signal: Signal) -> bool:
        if signal.kind is SignalKind.SHUNT:
            return self.shunting or signal.with_trains
        return signal.kind in (SignalKind.MAIN, SignalKind.COVERING)

    def _may_go(self, signal: Signal) -> bool:
        aspect = self._field.signals[signal.name].aspect
        if signal.kind is SignalKind.MAIN and (aspect is Aspect.SH1) != self.shunting:
            aspect = Aspect.HP0
        return aspect is not Aspect.HP0 or signal.name in self.may_pass
