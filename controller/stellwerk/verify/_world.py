"""The real kernel, with a railway round it that has no clock: blades, detectors, vehicles and one fault."""

from collections import deque
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Equipment, Event, Purpose, Reading, State, Timer
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.trains import MOMENT
from stellwerk.journal import as_command
from stellwerk.layout import Branch, Layout, Lie, Position, Sees, Spot
from stellwerk.table import Table
from stellwerk.text import Refusal
from stellwerk.verify._store import Store
from stellwerk.verify._tracked import Cell, Cells, tracked
from stellwerk.verify._ways import Stretch, cells_by_section


class Pace(StrEnum):
    TRAIN = "train"
    ON_SIGHT = "train on Zs 1"
    SHUNTING = "shunting move"
    CREW = "crew's train"  # between covering signals, where no route is set


class Train(NamedTuple):
    stretches: tuple[Stretch, ...]  # front first; none while it is off the layout
    front: Spot | None = None  # while it runs
    waits_at: str | None = None
    route: str = ""  # on which it was let go
    pace: Pace = Pace.TRAIN
    too_close: bool = False  # to stop at its signal, which was taken back in front of it
    rolling: bool = False  # it has arrived, but may not stand yet
    halted: bool = False  # on its way, because its route was released
    noticed: bool = False  # a detector has seen it move since its route's release began


class Fault(NamedTuple):
    how: str  # stuck, lost or trailed of a point; unknown or false of a section; or mended
    name: str = ""


MENDED = Fault("mended")


class Pause(NamedTuple):
    """In a script: time passes until these timers have run out, or these points have arrived."""

    seconds: float
    elements: tuple[str, ...]


def equipment_of(layout: Layout) -> Equipment:
    """What the wiring has; with no buses, what the simulation has."""
    wired = bool(layout.buses)
    sections, movables = layout.sections.items(), layout.movables.items()
    return Equipment(
        undetected=frozenset(name for name, it in sections if it.no_detector or (wired and not it.detector)),
        unproven=frozenset(name for name, it in movables if it.no_feedback or (wired and not it.feedback)),
    )


class World:
    def __init__(self, table: Table) -> None:
        self.original = table
        # A Zugleiter or a neighbour only ever holds a train back, and so does an emergency stop.
        settings = replace(table.layout.settings, stop_on_overrun=False)
        self.layout = layout = replace(table.layout, branch=Branch(), ends={}, broker=None, settings=settings)
        self.table = replace(table, layout=layout, line_uses={}, ends_of={})
        self.equipment = equipment_of(layout)
        hiding = (name for name, it in layout.sections.items() if it.sees is not Sees.ALL)
        self.needs_a_look = self.equipment.undetected.union(hiding)
        self.cells = cells_by_section(layout)
        self.store = store = Store()
        first = State.at_rest(layout, self.equipment)
        first.points = {name: it._replace(commanded=it.detected) for name, it in first.points.items()}
        Interlocking(self.table, self.equipment, first).handle(ev.Started())
        self.state = tracked(store, first, table.routes)
        self.kernel = Interlocking(self.table, self.equipment, self.state)
        normal = {name: movable.normal for name, movable in layout.movables.items()}
        self.blades: Cells[str, Position] = Cells(store, normal)  # none while they move
        self.sent: Cells[str, Position] = Cells(store, normal)  # where each motor pushes
        self.running: Cell[frozenset[str]] = Cell(store, frozenset())  # motors
        self.point_timers: Cell[frozenset[Timer]] = Cell(store, frozenset())
        self.vehicles: Cells[str, int] = Cells(store, dict.fromkeys(layout.sections, 0))
        self.trains: Cells[int, Train] = Cells(store, {})
        self.asked: Cells[str, str] = Cells(store, {})  # the route that was last set from each signal
        self.unseen: Cells[str, bool] = Cells(store, {})  # routes that a train has entered with no detector to see it
        self.route_times: Cells[str, float] = Cells(store, {})  # of the timers that are running
        self.is_coming_up = Cell(store, False)  # the first train is not yet on the layout
        self.cast: Cell[tuple[str, ...]] = Cell(store, ())  # the routes that have been set
        self.fault: Cell[Fault | None] = Cell(store, None)
        self._broken: Cells[Fault, bool] = Cells(store, {})  # the same, for those who ask about one element only
        self.script: list[str | Pause] | None = None  # while a finding is played again
        self.refusal: Refusal | None = None

    def note(self, line: str | Pause) -> None:
        if self.script is not None:
            self.script.append(line)

    def command(self, event: Event) -> bool:
        self.refusal = self._tell(event)
        if not self.refusal and self.script is not None:
            self.note(as_command(event) or "")
        return not self.refusal

    def time_up(self, timer: Timer) -> None:
        if timer.purpose in (Purpose.THROW, Purpose.TRAVEL):
            self.point_timers.set(self.point_timers.get() - {timer})
        self._tell(ev.TimeUp(timer))

    def lies(self, name: str) -> Position | None:
        position: Position | None = self.blades.get(name)
        return position

    def settle(self) -> bool:
        """All points that are running arrive. Returns whether there were any."""
        motors = sorted(self.running.get())
        timers = sorted(it for it in self.point_timers.get() if it.purpose is Purpose.TRAVEL)
        if names := dict.fromkeys(motors + [timer.name for timer in timers]):
            elements = tuple(f"{self.layout.movables[name].kind} {name}" for name in names)
            self.note(Pause(self.layout.settings.throw_time, elements))
        self.running.set(frozenset())
        for motor in motors:
            for name, position in self.layout.on_one_motor(Lie(motor, self.sent[motor])):
                self.blades[name] = position
                self._tell(self._contacts(name))
        for timer in timers:
            self.time_up(timer)
        return bool(names)

    def occupy(self, section: str, change: int) -> None:
        """A vehicle comes or goes. A clear delay is not waited for: a longer train looks the same to the kernel."""
        count = self.vehicles[section] = self.vehicles[section] + change
        if count == max(change, 0):
            if section in self.equipment.undetected:
                self.note(f"# {section} has no detector, and is {'occupied' if count else 'left'} now")
            elif not self.is_broken("false", section):
                self.note(f"{'occupy' if count else 'vacate'} {section}")
                self._detect(section)

    def is_broken(self, how: str, name: str) -> bool:
        return Fault(how, name) in self._broken

    def set_fault(self, fault: Fault, present: bool) -> None:
        how, name = fault
        self.fault.set(fault if present else MENDED)
        self._broken.put(fault, present or None)
        if how == "false":
            if not self.vehicles[name]:
                self.note(f"occupy {name}  # falsely" if present else f"vacate {name}")
                self._detect(name)
        elif how == "unknown":
            self.note(f"fault section {name} lost" if present else f"repair section {name}")
            self._detect(name)
        elif how == "trailed" and not present:
            self.command(ev.Reset(name, self.layout.movables[name].kind))
        else:
            kind = self.layout.movables[name].kind
            self.note(f"fault {kind} {name} {how}" if present else f"repair {kind} {name}")
            if how == "stuck":
                self.running.set(self.running.get() - {name})
                self._tell(*self._push(name))
            else:
                self._tell(self._contacts(name) if how == "lost" else ev.PointForced(name))

    def _detect(self, section: str) -> None:
        if self.is_broken("unknown", section):
            self._tell(ev.SectionRead(section, Reading.UNKNOWN))
        elif self.vehicles[section] or self.is_broken("false", section):
            self._tell(ev.SectionRead(section, Reading.OCCUPIED))
            if (moment := Timer(Purpose.MOMENT, section)) in self.state.timers:
                self.note(Pause(MOMENT, (f"section {section}",)))
                self._tell(ev.TimeUp(moment))
        else:
            self.note(Pause(self.layout.settings.clear_delay, (f"section {section}",)))
            self._tell(ev.SectionRead(section, Reading.CLEAR), ev.TimeUp(Timer(Purpose.CLEAR, section)))

    def _contacts(self, name: str) -> Event:
        return ev.PointRead(name, None if self.is_broken("lost", name) else self.lies(name))

    def _push(self, motor: str) -> list[Event]:
        if self.lies(motor) is self.sent[motor] or self.is_broken("stuck", motor):
            return []
        self.running.set(self.running.get() | {motor})
        for name in self.layout.motors[motor]:
            del self.blades[name]
        return [self._contacts(name) for name in self.layout.motors[motor]]

    def _tell(self, *events: Event) -> Refusal | None:
        waiting = deque(events)
        while waiting:
            refusal, effects, _ = self.kernel.handle(waiting.popleft())
            if refusal:
                return refusal
            for effect in effects:
                if isinstance(effect, ev.Throw):
                    self.sent[effect.name] = effect.position
                    waiting += (ev.ThrowSent(effect.name, effect.position), *self._push(effect.name))
                elif isinstance(effect, ev.SetTimer) and effect.timer.purpose is Purpose.ROUTE:
                    self.route_times.put(effect.timer.name, effect.seconds)
                elif isinstance(effect, ev.SetTimer) and effect.timer.purpose in (Purpose.THROW, Purpose.TRAVEL):
                    others = self.point_timers.get() - {effect.timer}
                    self.point_timers.set(others if effect.seconds is None else others | {effect.timer})
        return None
