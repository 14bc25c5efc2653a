"""The working space of one event: the state, the effects so far, and what is still to be looked at."""

from dataclasses import dataclass, field
from typing import NamedTuple

from stellwerk.interlocking.model._events import Effect, Level, Notice, Reading, SetTimer, Timer
from stellwerk.interlocking.model._state import Equipment, Run, State
from stellwerk.layout import Kind, Layout
from stellwerk.table import Route, Table
from stellwerk.text import Message, Refusal


class Entered(NamedTuple):
    """A front has come into a section."""

    section: str
    origins: tuple[str, ...]  # where it came from: one section; several if that is in doubt; none if it has appeared
    ordered: bool = True  # False if its origin reported in the same moment, so that it may have been the other way
    presumed_before: bool = False  # it was let go, and has been taken to be there since


class Left(NamedTuple):
    """A train is no longer in a section."""

    section: str
    towards: str | None  # None if nothing shows where it has gone
    rest: tuple[str, ...] = ()  # the sections behind this one in which part of it may have stayed


class Stirred(NamedTuple):
    """Something is newly seen in a section that a train is in already."""

    section: str


class Recounted(NamedTuple):
    """A section counts as something else than before."""

    section: str


Movement = Entered | Left | Stirred | Recounted


@dataclass(slots=True)
class Step:
    table: Table
    equipment: Equipment
    state: State
    effects: list[Effect] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)  # from the model of trains, not yet acted on
    # Dicts serve as ordered sets, so that the same event always gives the same effects in the same order.
    routes_to_review: dict[str, None] = field(default_factory=dict)
    touched: dict[tuple[Kind, str], None] = field(default_factory=dict)  # whatever may look different now
    signals_to_show: dict[str, None] = field(default_factory=dict)

    @property
    def layout(self) -> Layout:
        return self.table.layout

    def changed(self, kind: Kind, name: str) -> None:
        """Have every route that holds this element look at its conditions again, and every signal that covers it."""
        self.touched[kind, name] = None
        for site in self.table.sites_of.get((kind, name), ()):
            self.signals_to_show.update(dict.fromkeys(self.layout.sites[site].signals))
        for hold in self.state.held(kind, name):
            self.routes_to_review[hold.route] = None

    def start(self, timer: Timer, seconds: float) -> None:
        self.state.timers.add(timer)
        self.effects.append(SetTimer(timer, seconds))

    def cancel(self, timer: Timer) -> None:
        if timer in self.state.timers:
            self.state.timers.remove(timer)
            self.effects.append(SetTimer(timer, None))

    def cannot_report_entry(self, section: str) -> bool:
        """It has no working detector, or counts as occupied already."""
        return section in self.equipment.undetected or self.state.sections[section].reading is not Reading.CLEAR

    def tell(self, level: Level, message: Message) -> None:
        self.effects.append(Notice(level, message))

    def set_fault(self, source: str, fault: Message | None) -> None:
        if fault is None:
            self.state.faults.pop(source, None)
        elif fault != self.state.faults.get(source):
            self.state.faults[source] = fault
            self.tell(Level.FAULT, fault)
        self.touched[Kind.FAULT, ""] = None

    def count(self, counter: str) -> int:
        self.state.counters[counter] += 1
        self.touched[Kind.COUNTER, counter] = None
        return self.state.counters[counter]


@dataclass(slots=True)
class Turn:
    """One trigger of one route's machine: what its guards and actions are given."""

    step: Step
    route: Route
    run: Run
    reason: Refusal | None = None  # from the last guard that refused
