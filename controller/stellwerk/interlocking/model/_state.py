"""Everything the kernel knows, as plain data that can be copied and compared. It holds no time of day."""

from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any, NamedTuple

from stellwerk.books import Register
from stellwerk.interlocking.model._events import Reading, Timer
from stellwerk.layout import COUNTERS, Aspect, Kind, Layout, Position, SiteKind
from stellwerk.line_block import EndState
from stellwerk.table import Hold
from stellwerk.text import Message
from stellwerk.timetable import Clock, Plan

LATCHED = Message(
    "the emergency stop is on; 'emergency-lift' ends it", "der Nothalt besteht; 'emergency-lift' hebt ihn auf"
)

NOT_HEARD = Message("{name} has not been heard yet", "{name} hat sich noch nicht gemeldet")


@dataclass(frozen=True)
class Equipment:
    """What the field has and lacks."""

    undetected: frozenset[str] = frozenset()  # sections with no detector
    unproven: frozenset[str] = frozenset()  # points and derailers with no feedback
    undriven: frozenset[str] = frozenset()  # points and derailers that the box cannot move
    key_switches: frozenset[str] = frozenset()  # sites whose key is seen by a contact
    proven_signals: frozenset[str] = frozenset()  # signals that report whether they show stop
    linked: frozenset[str] = frozenset()  # line ends whose neighbour is another box; any other is played here


class PointState(NamedTuple):
    """Of a point or a derailer."""

    detected: Position | None = None  # by its contacts; without any, by the time that has passed
    expected: Position | None = None  # where it ought to be; None accepts any position
    commanded: Position | None = None  # where its drive was last sent
    target: Position | None = None  # set while a throw is under way
    sent: bool = False  # that throw has left the queue
    trailed: bool = False
    run_over: bool = False  # since it was last thrown; kept for a panel's points only
    restore: Position | None = None  # where it goes by itself, as soon as it may
    retries: int = 0  # throws in a row that a failing bus has cut short
    forced: bool = False  # the throw under way goes on whatever its section reads

    @property
    def position(self) -> Position | None:
        """The position that can be relied on."""
        if self.trailed or self.target or self.expected not in (None, self.detected):
            return None
        return self.detected


class SectionState(NamedTuple):
    reading: Reading = Reading.UNKNOWN  # as it counts for every rule: occupied wherever a vehicle is or may be
    seen: Reading = Reading.UNKNOWN  # by its detector, after the clear delay; with none, by the signaller
    was_clear: bool = False  # when it was last seen; only then is an occupation something new
    wagons: bool = False  # unseen wagons may have been left in it


class Follower(StrEnum):
    """What it is that has come in from the line close behind a train."""

    OWN_TRAIN = "train"  # a train of its own, as every train is that has not come so
    TRAIN_OR_TAIL = "train or tail"
    TAIL = "tail"  # a vehicle of that train which draws current


class Train(NamedTuple):
    """Vehicles that move together, and where they are or may be."""

    sections: tuple[str, ...]  # front first, each next to the one before
    came_from: str | None = None  # the section behind its tail; None while its direction is not known
    reach: tuple[str, ...] = ()  # further sections into which its unseen wagons may stand out
    front_confirmed: bool = True  # False while it is only presumed that its front has reached the first section
    pushes: bool = False  # it has shunted or reversed, so unseen wagons may run ahead of what is seen
    length_unknown: bool = False  # it has shunted or joined since it got its number, so its own length no longer holds
    set_back_into: str | None = None  # a section behind its front that it seems to have gone back into
    follower: Follower = Follower.OWN_TRAIN
    yet_to_report: tuple[str, ...] = ()  # sections that its front has got into or past, but not yet its loco or magnet

    @property
    def front(self) -> str:
        return self.sections[0]

    def behind(self, index: int) -> str | None:
        """The section from which it came into the one at `index`."""
        return self.sections[index + 1] if index + 1 < len(self.sections) else self.came_from


class Slot(NamedTuple):
    """The state of a panel, area, interface, lock or key release."""

    inserted: bool | None = False  # None while a key switch is between its positions, or not known
    key: str | None = None  # which Zugführerschlüssel, if that is known
    released: bool = False  # the signal box has let go of its key, or of the area
    magnet: bool = False


class KeyState(NamedTuple):
    holder: str | None = None  # who signed for it; None on the key board
    lost: bool = False


class Reminder(NamedTuple):
    number: int
    text: str


class Request(StrEnum):
    """What a crew has asked of a route at an interface."""

    ROUTE = "route"  # its signal waits for their consent
    CONSENT = "consent"


class Phase(StrEnum):
    """The states of a route's machine."""

    IDLE = "idle"
    SETTING = "setting"
    LOCKED = "locked"
    CLEARED = "cleared"
    STOPPED = "stopped"
    ZS1 = "zs1"
    OCCUPIED = "occupied"
    ARRIVED = "arrived"
    RELEASING = "releasing"


@dataclass(slots=True)
class Run:
    """One use of a route, from setting to idle; the model of its machine."""

    route: str
    state: Phase = Phase.IDLE
    holds: tuple[Hold, ...] = ()
    shown: bool = False  # its signal has let a train go
    lets_pass: bool = False  # the shunt signals on its way show Sh 1
    entered: bool = False
    complete: bool = True  # False if Zs 1 set it without some protector or overlap point
    request: Request | None = None
    proved: bool = False  # its points have all been in position
    reached: int = 0  # sections that the train's front has entered in order
    left: frozenset[int] = frozenset()  # stages, not yet freed, that its tail has left forwards
    released: int = 0  # sections freed behind it
    past_signal: bool = False  # all of its train is past the signal
    setting_back: bool = False  # its shunting move is going back out the way it came
    intruders: frozenset[str] = frozenset()  # sections in which something other than its train has turned up
    asks: bool = False  # the signaller has been asked whether its train has arrived


@dataclass(slots=True)
class State:
    points: dict[str, PointState]
    sections: dict[str, SectionState]
    aspects: dict[str, Aspect]
    runs: dict[str, Run] = field(default_factory=dict)  # only routes that are not idle, oldest first
    holds: dict[tuple[Kind, str], tuple[Hold, ...]] = field(default_factory=dict)  # an index of the runs' holds
    barred: set[tuple[Kind, str]] = field(default_factory=set)
    timers: set[Timer] = field(default_factory=set)
    troubles: dict[str, Message] = field(default_factory=dict)  # by bus
    counters: dict[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTERS, 0))
    faults: dict[str, Message] = field(default_factory=dict)  # by source
    at_stop: dict[str, bool | None] = field(default_factory=dict)  # as signals report it
    seen_at_stop: set[str] = field(default_factory=set)  # by the signaller, where they do not; for one train
    slots: dict[str, Slot] = field(default_factory=dict)
    keys: dict[str, KeyState] = field(default_factory=dict)
    stopped: set[str] = field(default_factory=set)  # signals of panels, areas and locks that were put to stop by hand
    orders: set[str] = field(default_factory=set)  # shunting limits and covering signals that the next move may pass
    reminders: dict[tuple[Kind, str], tuple[Reminder, ...]] = field(default_factory=dict)
    last_reminder: int = 0
    emergency: bool = False
    disk_trouble: Message | None = None
    alarms: dict[str, Message] = field(default_factory=dict)  # by source, until they are acknowledged
    passing: set[str] = field(default_factory=set)  # main signals that a train has been let past, and is still passing
    register: Register = field(default_factory=Register)
    clock: Clock = field(default_factory=Clock)
    plan: Plan = field(default_factory=Plan)
    answer: str = ""  # the Zugleiter's, to the last message
    ends: dict[str, EndState] = field(default_factory=dict)
    life: str = ""
    trains: dict[str, tuple[Train, ...]] = field(default_factory=dict)  # under each section that they hold
    numbers: dict[str, str] = field(default_factory=dict)  # by the section that a train's front is in

    @classmethod
    def unknown(cls, layout: Layout, equipment: Equipment) -> "State":
        """At power-on (rules 27 to 29): signals at stop, nothing known, points without feedback due to be thrown."""
        due = equipment.unproven - equipment.undriven
        state = cls(
            {name: PointState(restore=it.normal if name in due else None) for name, it in layout.movables.items()},
            dict.fromkeys(layout.sections, SectionState()),
            {name: signal.rest for name, signal in layout.signals.items()},
            at_stop=dict.fromkeys(sorted(equipment.proven_signals)),
            keys=dict.fromkeys(layout.keys, KeyState()),
        )
        for name, end in layout.ends.items():
            if end.opposite not in equipment.linked:
                state.ends[name] = EndState(silent=NOT_HEARD(name=end.neighbour) if name in equipment.linked else None)
        held_normal = [name for name, movable in layout.movables.items() if movable.spring]
        for name, site in layout.sites.items():
            state.slots[name] = Slot(None if name in equipment.key_switches else site.kind is SiteKind.RELEASE)
            if site.kind is SiteKind.LOCK and name not in equipment.key_switches:
                held_normal += site.points
        for name in equipment.unproven.intersection(equipment.undriven, held_normal):
            state.points[name] = PointState(layout.movables[name].normal)
        return state

    @classmethod
    def at_rest(cls, layout: Layout, equipment: Equipment) -> "State":
        """As a simulation starts: every point normal, every detector clear."""
        state = cls.unknown(layout, equipment)
        state.points = {name: PointState(it.normal, it.normal) for name, it in layout.movables.items()}
        state.at_stop = dict.fromkeys(state.at_stop, True)
        for name in layout.sections.keys() - equipment.undetected:
            state.sections[name] = SectionState(Reading.CLEAR, Reading.CLEAR, was_clear=True)
        return state

    def copy(self) -> "State":
        """Every field holds immutable values, but for the runs."""
        values = ((it.name, getattr(self, it.name)) for it in fields(self))
        copies: dict[str, Any] = {key: it.copy() if isinstance(it, dict | set) else it for key, it in values}
        state = State(**copies)
        state.runs = {name: replace(run) for name, run in self.runs.items()}
        return state

    def held(self, kind: Kind, name: str) -> tuple[Hold, ...]:
        return self.holds.get((kind, name), ())

    def all_faults(self) -> dict[str, Message]:
        """By source, the gravest first."""
        grave = {"emergency": LATCHED if self.emergency else None, "disk": self.disk_trouble}
        buses = {f"bus {bus}": trouble for bus, trouble in self.troubles.items()}
        buses |= {f"line {name}": end.silent for name, end in self.ends.items() if end.silent}
        return {source: fault for source, fault in grave.items() if fault} | buses | self.alarms | self.faults
