"""A layout as data: the track graph, its elements, and what the file says about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar

from stellwerk.layout._branch import Branch
from stellwerk.layout._ends import Broker, LineEnd
from stellwerk_hardware.channels import BusSpec, DisplaySpec, DriveSpec, Sense, Side


class Kind(StrEnum):
    POINT = "point"
    CROSSING = "crossing"
    DERAILER = "derailer"
    SIGNAL = "signal"
    SECTION = "section"
    BUFFER = "buffer"
    LINE = "line"
    RING = "ring"
    ROUTE = "route"
    SITE = "site"
    COUNTER = "counter"
    FAULT = "fault"
    END = "end"  # of a line to a neighbour
    BELL = "bell"


class Position(StrEnum):
    LEFT = "left"
    RIGHT = "right"
    ON = "on"
    OFF = "off"

    @property
    def other(self) -> "Position":
        return _OTHER[self]


_OTHER = {
    Position.LEFT: Position.RIGHT,
    Position.RIGHT: Position.LEFT,
    Position.ON: Position.OFF,
    Position.OFF: Position.ON,
}


class SignalKind(StrEnum):
    MAIN = "main"
    SHUNT = "shunt"
    COVERING = "covering"
    DISTANT = "distant"
    TRAPEZTAFEL = "trapeztafel"  # a board in place of an entry signal; train routes end at it
    LIMIT = "limit"  # the board that shunting must not pass (Ra 10)


BOARDS = (SignalKind.TRAPEZTAFEL, SignalKind.LIMIT)


class Hazard(StrEnum):
    """What makes a signal or derailer a weaker protector (Ril 408.5841 63)."""

    NONE = "none"
    LOCAL = "local"
    DERAILING = "derailing"


class Sees(StrEnum):
    """What a section's detector sees of a train."""

    ALL = "all"  # every vehicle
    LOCOS = "locos"  # its first vehicle, except while that has lost contact; the rest may be unseen
    PASSING = "passing"  # one pulse, as its first vehicle passes somewhere in the section


class Aspect(StrEnum):
    HP0 = "hp0"
    HP1 = "hp1"
    HP2 = "hp2"
    ZS1 = "zs1"
    SH1 = "sh1"
    KENNLICHT = "kennlicht"
    VR0 = "vr0"
    VR1 = "vr1"
    VR2 = "vr2"
    DARK = "dark"


LEGS = {Kind.POINT: ("tip", "left", "right"), Kind.CROSSING: ("a", "b", "c", "d")}
ACROSS = {"a": "b", "b": "a", "c": "d", "d": "c"}


class End(NamedTuple):
    """One end of a track line. Where that is no point or crossing, `leg` only tells the ends apart."""

    kind: Kind
    name: str
    leg: str

    def __str__(self) -> str:
        return f"{self.name}.{self.leg}" if self.kind in LEGS else self.name


class Mark(NamedTuple):
    """A section, signal or derailer along a line. A signal `applies` to the direction in which the line is read."""

    kind: Kind
    name: str
    applies: bool = False


class Track(NamedTuple):
    """A track line, read in one of its two directions."""

    marks: tuple[Mark, ...]
    end: End


class Spot(NamedTuple):
    """A place and a direction: on the line that leaves `origin`, with `passed` of its marks behind."""

    origin: End
    passed: int = 0


class Lie(NamedTuple):
    """A point or derailer in one position."""

    name: str
    position: Position


S = TypeVar("S", covariant=True)


@dataclass(frozen=True, slots=True)
class Wire(Generic[S]):
    bus: str
    spec: S
    line: int
    text: str = ""  # the phrase, with plain spacing


@dataclass(frozen=True, slots=True)
class Movable:
    """A point or a derailer. `sections` must be clear for it to move; a point has exactly one."""

    kind: Kind
    name: str
    line: int
    sections: tuple[str, ...]
    normal: Position
    straight: Position
    coupled: str | None = None  # the point whose motor moves this one too
    three_way: str | None = None  # the other half of a three-way point
    drive: Wire[DriveSpec] | None = None
    feedback: Wire[Mapping[Side, Sense]] | None = None
    no_feedback: bool = False  # said so in the file, so the simulation has none either
    spring: bool = False
    hazard: Hazard = Hazard.NONE

    @property
    def sides(self) -> tuple[Position, Position]:
        """The positions that side 0 and side 1 of its channels stand for."""
        return self.straight, self.straight.other


@dataclass(frozen=True, slots=True)
class Section:
    name: str
    line: int
    siding: bool = False
    detector: Wire[Sense] | None = None
    no_detector: bool = False  # said so in the file, so the simulation has none either
    needs_track_power: bool = True
    sees: Sees = Sees.ALL
    length: float = 0  # in cm, along the shortest way through it


@dataclass(frozen=True, slots=True)
class Signal:
    name: str
    line: int
    kind: SignalKind
    beyond: Spot | None  # just past it; a distant signal need not stand in a track line
    shunt: bool = False
    overlap: int | None = None  # sections; None leaves it to the settings
    follows: str | None = None  # a distant signal's main signal
    at: str | None = None  # the main signal whose mast a distant signal shares
    drive: Wire[DisplaySpec] | None = None
    feedback: Wire[Sense] | None = None  # active while it really shows stop
    stop_section: Wire[DisplaySpec] | None = None  # on while trains may run past it
    with_trains: bool = False  # a shunt signal that clears for train routes too
    hazard: Hazard = Hazard.NONE
    backed_by: str | None = None  # a second protecting signal, at least 50 m before it

    @property
    def shunts(self) -> bool:
        return self.shunt or self.kind is SignalKind.SHUNT

    @property
    def rest(self) -> Aspect:
        if self.kind in BOARDS:
            return Aspect.DARK
        if self.kind is not SignalKind.DISTANT:
            return Aspect.HP0
        return Aspect.DARK if self.at else Aspect.VR0


@dataclass(frozen=True, slots=True)
class Settings:
    throw_time: float = 2
    throw_timeout: float = 6
    clear_delay: float = 1
    overlap_time: float = 10
    release_time: float = 30
    zs1_time: float = 30
    overlaps: bool = True
    stop_on_overrun: bool = False
    speed: int = 60  # of an Hp 1 route, in km/h
    sees: Sees = Sees.ALL  # of a section that does not say
    train_length: float = 0  # of the longest train, in cm; 0 if the file gives none
    tail_time: float = 0  # for a tail to leave a section, where lengths cannot tell; 0 if the file gives none


class Word(NamedTuple):
    """Text from the file that can only be checked later, with its line."""

    text: str
    line: int


class NamedProtector(NamedTuple):
    leg: Word
    kind: Kind
    name: str
    position: Position | None


@dataclass(frozen=True, slots=True)
class Correction:
    """What the file changes about one derived route."""

    line: int
    drop: bool = False
    aspect: Aspect | None = None
    speed: int | None = None
    protect: tuple[NamedProtector, ...] = ()
    excludes: tuple[Word, ...] = ()


class SiteKind(StrEnum):
    PANEL = "panel"  # a Weichenbedientafel
    AREA = "area"  # can be handed over to local working
    INTERFACE = "interface"  # ESTW-ZLB
    LOCK = "lock"  # holds hand-worked points
    RELEASE = "release"  # a Schlüsselsperre, which holds a key for the signal box
    DESK = "desk"


@dataclass(frozen=True, slots=True)
class Site:
    """A place where someone turns a key or presses a button."""

    kind: SiteKind
    name: str
    line: int
    points: tuple[str, ...] = ()  # and derailers
    signals: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    station: str = ""  # whose crew may work it from a phone
    after: str | None = None  # the lock or release whose key opens this lock
    exit_route: Word | None = None
    entry_signal: str | None = None
    buttons: Mapping[str, Wire[Sense] | None] = field(default_factory=dict)
    key: Wire[Mapping[Side, Sense]] | None = None  # side 0 is out, side 1 is in
    magnet: Wire[DisplaySpec] | None = None

    @property
    def takes_key(self) -> bool:
        return self.kind not in (SiteKind.AREA, SiteKind.DESK)


@dataclass(frozen=True, slots=True)
class Lamp:
    """It `shows` one fact about one element."""

    kind: Kind
    element: str
    shows: str
    wire: Wire[DisplaySpec] | None = None


@dataclass(frozen=True)
class Hints:
    """Wishes for the track diagram."""

    rows: Mapping[str, int] = field(default_factory=dict)  # a smaller number lies higher
    columns: Mapping[str, int] = field(default_factory=dict)  # of points and crossings
    cuts: frozenset[str] = frozenset()  # sections


@dataclass(frozen=True)
class Layout:
    name: str
    tracks: Mapping[End, Track]
    movables: Mapping[str, Movable]
    crossings: Mapping[str, str]  # the section of each
    signals: Mapping[str, Signal]
    sections: Mapping[str, Section]
    motors: Mapping[str, tuple[str, ...]]  # all that moves with each point or derailer, the driven one first
    settings: Settings = field(default_factory=Settings)
    corrections: Mapping[str, Correction] = field(default_factory=dict)
    sites: Mapping[str, Site] = field(default_factory=dict)
    keys: tuple[str, ...] = ()  # the Zugführerschlüssel; with none named, there are as many as needed
    lamps: Mapping[str, Lamp] = field(default_factory=dict)
    hints: Hints = field(default_factory=Hints)
    branch: Branch = field(default_factory=Branch)  # with no places, there is no Zugleiter
    schedule: Branch = field(default_factory=Branch)  # the timetable's places and file: the Zugleiter's, or its own
    ends: Mapping[str, LineEnd] = field(default_factory=dict)  # both of each line to a neighbour
    broker: Broker | None = None
    buses: Mapping[str, BusSpec] = field(default_factory=dict)
    track_power: Wire[Sense] | None = None
    heartbeat: Wire[DisplaySpec] | None = None
    interrupts: Mapping[str, Wire[Sense]] = field(default_factory=dict)  # by expander
    train_lengths: Mapping[str, float] = field(default_factory=dict)  # by train number, casefolded

    def section_at(self, end: End) -> str | None:
        """The section of the point or crossing at an end."""
        if end.kind is Kind.POINT:
            return self.movables[end.name].sections[0]
        return self.crossings[end.name] if end.kind is Kind.CROSSING else None

    def ways_on(self, end: End) -> tuple[tuple[End, Position | None], ...]:
        """Where a movement that arrives at `end` can leave, and how a point must lie for that. Straight first."""
        if end.kind is Kind.POINT:
            if end.leg != "tip":
                return ((End(end.kind, end.name, "tip"), Position(end.leg)),)
            return tuple((End(end.kind, end.name, side.value), side) for side in self.movables[end.name].sides)
        if end.kind in (Kind.CROSSING, Kind.RING):
            return ((End(end.kind, end.name, ACROSS[end.leg]), None),)
        return ()

    def needs(self, point: str, position: Position, facing: bool) -> Position | None:
        """How a point must lie for a way over it. A spring point stays normal; None if it bars that way."""
        movable = self.movables[point]
        if not movable.spring or position is movable.normal:
            return position
        return None if facing else movable.normal

    def turned(self, spot: Spot) -> Spot:
        """The same place, looking the other way."""
        track = self.tracks[spot.origin]
        return Spot(track.end, len(track.marks) - spot.passed)

    def on_one_motor(self, lie: Lie) -> tuple[Lie, ...]:
        """How everything on the same motor lies when this does: all normal, or none. The driven one is first."""
        normal = lie.position is self.movables[lie.name].normal
        mates = (self.movables[name] for name in self.motors[lie.name])
        return tuple(Lie(mate.name, mate.normal if normal else mate.normal.other) for mate in mates)

    def implied(self, lie: Lie) -> tuple[Lie, ...]:
        """All that `lie` brings with it, itself included, in the order in which it must be thrown."""
        movable = self.movables[lie.name]
        if movable.three_way and lie.position is not movable.straight:
            return Lie(movable.three_way, self.movables[movable.three_way].straight), lie
        return self.on_one_motor(lie) if len(self.motors[lie.name]) > 1 else (lie,)


TRAIN_NUMBER = r"[^\W_]{1,12}"
COUNTERS = ("release", "zs1", "reset", "order", "block", "force", "confirm")
