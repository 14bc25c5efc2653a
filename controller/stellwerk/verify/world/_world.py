"""The real kernel, with devices round it that have no clock: blades, signals, detectors and one fault."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Literal, NamedTuple, TypeVar

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Effect, Equipment, Event, Level, Purpose, Reading, State, Timer
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.trains import MOMENT
from stellwerk.journal import as_command
from stellwerk.layout import Aspect, Branch, Layout, Lie, NamedProtector, Position, Sees
from stellwerk.table import Table
from stellwerk.text import Message, Refusal
from stellwerk.verify.judge import PACES, Consist, Pace, authority_from, cells_by_section
from stellwerk.verify.states import Store, Variable, Variables, tracked
from stellwerk.verify.world import _words as say
from stellwerk.verify.world._faults import OVER, Defect, Fault

R = TypeVar("R")
Done = Literal[True] | None
TRAINS = (0, 1)
_AWAITED = (Purpose.THROW, Purpose.TRAVEL, Purpose.TAIL)


class Pause(NamedTuple):
    """Time passes until these timers have run out, or these points have arrived."""

    seconds: float
    elements: tuple[str, ...]


ScriptRow = str | Pause | Message  # of a script: a command, a wait, or what really happens


def equipment_of(layout: Layout) -> Equipment:
    """What the wiring has; with no buses, what the simulation has."""
    wired = bool(layout.buses)
    sections, movables = layout.sections.items(), layout.movables.items()
    return Equipment(
        undetected=frozenset(name for name, it in sections if it.no_detector or (wired and not it.detector)),
        unproven=frozenset(name for name, it in movables if it.no_feedback or (wired and not it.feedback)),
    )


def _without_emergency_stop(table: Table) -> Table:
    """It only ever holds a train back."""
    settings = replace(table.layout.settings, stop_on_overrun=False)
    return replace(table, layout=replace(table.layout, settings=settings))


def _without_permissions(table: Table) -> Table:
    """A Zugleiter or a neighbour only ever holds a train back."""
    layout = replace(table.layout, branch=Branch(), ends={}, broker=None)
    return replace(table, layout=layout, line_uses={}, ends_of={})


class World:
    """It is also the judge's `Scene`."""

    def __init__(self, table: Table, unlit: bool = False, permissions: bool = False) -> None:
        """With `unlit`, no detector sees a wagon, whatever the file has told the box.

        With `permissions`, the kernel keeps its neighbours and its Zugleiter.
        """
        self.original = table
        self.table = _without_emergency_stop(table if permissions else _without_permissions(table))
        self.layout = layout = self.table.layout
        self.unlit = unlit
        self.equipment = equipment = equipment_of(layout)
        declared = {name: it.sees for name, it in layout.sections.items() if name not in equipment.undetected}
        self.sees = {name: Sees.LOCOS if unlit and it is Sees.ALL else it for name, it in declared.items()}  # really
        self.hiding = frozenset(name for name, it in self.sees.items() if it is not Sees.ALL)
        self.needs_a_look = equipment.undetected.union(name for name, it in declared.items() if it is not Sees.ALL)
        self.cells = cells_by_section(layout)
        self.store = store = Store()
        first = State.at_rest(layout, equipment)
        first.points = {name: it._replace(commanded=it.detected) for name, it in first.points.items()}
        Interlocking(self.table, equipment, first).handle(ev.Started())
        self.state = tracked(store, first, table.routes, books=permissions)
        self.kernel = Interlocking(self.table, equipment, self.state)
        normal = {name: movable.normal for name, movable in layout.movables.items()}
        self.blades: Variables[str, Position] = Variables(store, normal)  # none while they move
        self.sent: Variables[str, Position] = Variables(store, normal)  # where each motor pushes
        self.running: Variable[frozenset[str]] = Variable(store, frozenset())  # motors
        self.shown: Variables[str, Aspect] = Variables(store, first.aspects)
        self.timers: Variable[frozenset[Timer]] = Variable(store, frozenset())  # of points and tails
        self.route_times: Variables[str, float] = Variables(store, {})  # of the routes' timers that are running
        self.trains: Variables[int, Consist] = Variables(store, {})
        self.vehicles: Variables[str, int] = Variables(store, dict.fromkeys(layout.sections, 0))  # trains in each
        self.seen: Variables[str, int] = Variables(store, dict.fromkeys(layout.sections, 0))  # that its detector feels
        self.route_of: Variables[int, str] = Variables(store, {})  # on which each train was let go
        self.noticed: Variables[int, bool] = Variables(store, {})  # it was seen to move since its release began
        self.asked: Variables[str, str] = Variables(store, {})  # the route that was last set from each signal
        self.unseen: Variables[str, bool] = Variables(store, {})  # signals passed with no detector behind them
        self.is_coming_up = Variable(store, False)  # the first train is not yet on the layout
        self.routes_set: Variable[tuple[str, ...]] = Variable(store, ())  # the routes that have been set
        self.mishap: Variable[Fault | None] = Variable(store, None)
        self.failing: Variables[str, Defect] = Variables(store, {})  # the same, for those who ask about one element
        self.is_ordinary = Variable(store, False)  # nothing may happen but what any evening has
        self.complaint: Variable[Message | None] = Variable(store, None)  # the box's first, on such an evening
        self.script: list[ScriptRow] | None = None  # while a finding is played again
        self.refusal: Refusal | None = None

    # What the judge sees

    def lies(self, name: str) -> Position | None:
        position: Position | None = self.blades.get(name)
        return position

    def is_damaged(self, name: str) -> bool:
        return self.failing.get(f"point {name}") in (Defect.LOST, Defect.TRAILED)

    def aspect(self, signal: str) -> Aspect:
        return self.shown[signal]

    def train(self, index: int) -> Consist | None:
        train: Consist | None = self.trains.get(index)
        return train

    def goal(self, signal: str) -> str | None:
        route = self.asked.get(signal)
        return self.table.routes[route].sections[-1] if route and route in self.state.runs else None

    def named_protectors(self, signal: str) -> tuple[NamedProtector, ...]:
        correction = self.layout.corrections and self.layout.corrections.get(self.asked.get(signal, ""))
        return correction.protect if correction else ()

    def is_minded(self, signal: str) -> bool:
        return bool(self.equipment.undetected) and signal in self.unseen and self.shown[signal] in PACES

    def is_shunted_in(self, area: str) -> bool:
        return self.state.slots[area].released

    def ask(self, question: Callable[..., R], *arguments: Hashable) -> R:
        return self.store.ask(question, *arguments)

    # What the moves do

    def note(self, line: ScriptRow) -> None:
        if self.script is not None:
            self.script.append(line)

    def command(self, event: Event) -> bool:
        self.refusal = self.tell(event)
        if not self.refusal and self.script is not None:
            self.note(as_command(event) or "")
        return not self.refusal

    def time_up(self, timer: Timer) -> None:
        if timer.purpose in _AWAITED:
            self.timers.set(self.timers.get() - {timer})
        self.tell(ev.TimeUp(timer))

    def settle(self) -> bool:
        """All points that are running arrive. Returns whether there were any."""
        motors = sorted(self.running.get())
        timers = sorted(it for it in self.timers.get() if it.purpose is Purpose.TRAVEL)
        if names := dict.fromkeys(motors + [timer.name for timer in timers]):
            elements = tuple(f"{self.layout.movables[name].kind} {name}" for name in names)
            self.note(Pause(self.layout.settings.throw_time, elements))
        self.running.set(frozenset())
        for motor in motors:
            for name, position in self.layout.on_one_motor(Lie(motor, self.sent[motor])):
                self.blades[name] = position
                self.tell(self.contacts(name))
        for timer in timers:
            self.time_up(timer)
        return bool(names)

    def contacts(self, name: str) -> Event:
        return ev.PointRead(name, None if self.failing.get(f"point {name}") is Defect.LOST else self.lies(name))

    def push(self, motor: str) -> list[Event]:
        """The motor runs, unless its blades are where it pushes them."""
        lies = self.layout.on_one_motor(Lie(motor, self.sent[motor]))
        if all(self.lies(name) is it for name, it in lies) or self.failing.get(f"point {motor}") is Defect.STUCK:
            return []
        self.running.set(self.running.get() | {motor})
        for name, _ in lies:
            del self.blades[name]
        return [self.contacts(name) for name, _ in lies]

    def reading(self, section: str) -> Reading:
        """What its detector puts out."""
        failure = self.failing.get(f"section {section}")
        if failure is Defect.UNKNOWN:
            return Reading.UNKNOWN
        is_seen = self.seen[section] if failure is None else failure is Defect.FALSE
        return Reading.OCCUPIED if is_seen else Reading.CLEAR

    def feel(self, sections: Iterable[str], change: int) -> None:
        """Something that their detectors can see comes or goes."""
        for section in sections:
            before = self.reading(section)
            self.seen[section] += change
            if self.script is not None and self.seen[section] == max(change, 0):
                hushed = self.failing.get(f"section {section}") not in (None, Defect.UNKNOWN)
                self.script += [] if hushed else [f"{'occupy' if change > 0 else 'vacate'} {section}"]
            if self.reading(section) is not before:
                self.report(section)

    def report(self, section: str) -> None:
        """Each report is alone in its moment. A clear delay is not waited for: a longer train would look the same."""
        self.tell(ev.SectionRead(section, self.reading(section)))
        for purpose, seconds in (Purpose.MOMENT, MOMENT), (Purpose.CLEAR, self.layout.settings.clear_delay):
            timer = Timer(purpose, section)
            if timer in self.state.timers and self.failing.get(f"section {section}") is not Defect.FLICKER:
                self.note(Pause(seconds, (f"section {section}",)))
                self.tell(ev.TimeUp(timer))

    def tell(self, *events: Event) -> Refusal | None:
        waiting = deque(events)
        while waiting:
            refusal, effects, _ = self.kernel.handle(waiting.popleft())
            if refusal:
                return refusal
            for effect in effects:
                waiting += self._carry_out(effect)
        return None

    def _carry_out(self, effect: Effect) -> Iterable[Event]:
        if isinstance(effect, ev.SetTimer):
            if effect.timer.purpose is Purpose.ROUTE:
                self.route_times.put(effect.timer.name, effect.seconds)
            elif effect.timer.purpose in _AWAITED:
                others = self.timers.get() - {effect.timer}
                self.timers.set(others if effect.seconds is None else others | {effect.timer})
        elif isinstance(effect, ev.Show):
            self._show(effect.signal, effect.aspect)
        elif isinstance(effect, ev.Throw):
            self.sent[effect.name] = effect.position
            return (ev.ThrowSent(effect.name, effect.position), *self.push(effect.name))
        elif isinstance(effect, ev.Notice) and effect.level is Level.FAULT and self.is_ordinary.get():
            self.complaint.set(self.complaint.get() or effect.message)
        return ()

    def _show(self, signal: str, aspect: Aspect) -> None:
        """A train that is running up to a signal when it drops may be too fast to stop, whatever made it drop."""
        pace, self.shown[signal] = PACES.get(self.shown[signal]), aspect
        for index in TRAINS:
            if (train := self.trains.get(index)) is None or train.waits_at != signal:
                continue
            if train.authority and train.authority.signal == signal and not train.too_fast:
                continue  # it has come round a loop, and has just put that signal back itself
            if aspect in PACES and train.too_fast:
                self.stop_in_time(index)
            elif aspect not in PACES and pace in (Pace.TRAIN, Pace.ON_SIGHT) and not train.before_contact:
                self.note(say.TOO_FAST(number=index + 1, signal=signal))
                authority = authority_from(self, signal, pace)
                self.trains[index] = train._replace(too_fast=True, rolling=False, authority=authority)
                self.route_of.put(index, self.asked.get(signal))

    def stop_in_time(self, index: int) -> None:
        """If it was too fast for its signal, it has come to a stand there after all."""
        if (train := self.trains.get(index)) and train.too_fast:
            self.trains[index] = train._replace(too_fast=False, authority=None)
            del self.route_of[index]


def forget_mishap(world: World) -> Done:
    """The same state, but with its one fault still to come."""
    if world.mishap.get() != OVER:
        return None
    world.mishap.set(None)
    return True
