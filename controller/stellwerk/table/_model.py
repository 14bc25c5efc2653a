"""The locking table as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from stellwerk.layout import Aspect, End, Kind, Layout, Lie, Position, Spot
from stellwerk.table._borders import Border


class Protector(NamedTuple):
    """A point, derailer or signal that keeps vehicles away. If it cannot serve, the search goes on at `behind`."""

    kind: Kind
    name: str
    position: Position | None = None
    behind: Spot | None = None
    backs: str | None = None  # the signal to which this one is the second


class Protection(NamedTuple):
    """What one search found. It is `open` if some branch of it ended with no protector."""

    protectors: tuple[Protector, ...]
    space: tuple[str, ...]
    open: bool
    exposed: tuple[str, ...] = ()  # the sections of the open branches


class Flank(NamedTuple):
    leg: End
    protection: Protection


class Stage(NamedTuple):
    """One section of a route's path, with all that is freed together with it."""

    section: str
    lies: tuple[Lie, ...]
    flanks: tuple[Flank, ...]
    signals: tuple[str, ...] = ()  # shunt signals that clear for the train


class Overlap(NamedTuple):
    sections: tuple[str, ...] = ()
    lies: tuple[Lie, ...] = ()
    flanks: tuple[Flank, ...] = ()  # all that the search finds; `Table.overlap_protectors` has what is locked
    far_end: tuple[Lie, ...] = ()  # the derailers with which it ends; `Table.spared` has those that it cannot lock


class RouteKind(StrEnum):
    TRAIN = "train"
    SHUNT = "shunt"


@dataclass(frozen=True, slots=True)
class Route:
    name: str
    kind: RouteKind
    start: str
    end: str
    target: str  # the end as it is typed: `N1`, or `N1/2` for a further path
    end_kind: Kind
    aspect: Aspect
    approach: str | None  # the section in front of the start signal
    sections: tuple[str, ...]
    stages: tuple[Stage, ...]
    junctions: frozenset[str]  # the points and crossings of the path
    overlap: Overlap  # as it lies without an onward route
    excludes: frozenset[str] = frozenset()
    speed: int | None = None  # if the layout gives one
    up_to: str | None = None  # the signal in front of which a shunting route ends
    beyond: str | None = None  # the shunting limit that it passes, which takes a written order

    @property
    def shunts(self) -> bool:
        return self.kind is RouteKind.SHUNT

    @property
    def lies(self) -> tuple[Lie, ...]:
        return tuple(lie for stage in self.stages for lie in stage.lies)

    @property
    def past_points(self) -> int:
        """The number of the first stage beyond its last point, crossing or derailer. At most that of its last."""
        with_points = [number for number, stage in enumerate(self.stages, 1) if stage.lies or stage.flanks]
        return min(with_points[-1], len(self.stages) - 1) if with_points else 0

    def before(self, stage: int) -> str | None:
        """The section from which a train comes into that stage."""
        return self.sections[stage - 1] if stage else self.approach

    def after(self, stage: int) -> str | None:
        """The section into which it goes on, if that is in this route."""
        return self.sections[stage + 1] if stage + 1 < len(self.sections) else None

    def leads_to(self, other: "Route") -> bool:
        """Whether `other` is an onward route of this one."""
        return self.end_kind is Kind.SIGNAL and self.end == other.start and not other.shunts


class Use(StrEnum):
    EXIT = "exit"
    POST = "post"  # from a block signal for trains that have left here
    THEIR_POST = "their post"
    SHUNT = "shunt"


class LineUse(NamedTuple):
    """What a route has to do with a line to a neighbour."""

    end: str
    track: int
    use: Use
    posts: int  # how many of our block signals a train has passed once it is in this route


class Departure(NamedTuple):
    """From a place onto a stretch of the Zugleiter's branch. None where the ties do not say which."""

    place: int | None
    stretch: int | None


class Ties(NamedTuple):
    """Where the Zugleiter's branch lies on the track."""

    part_of: Mapping[str, int]  # by section
    sections: Mapping[int, tuple[str, ...]]  # by part
    departures: Mapping[str, Departure]  # by train route
    arrivals: Mapping[str, int]  # the place that each train route leads into from the line
    limits: Mapping[str, tuple[int, int]]  # the place of each shunting limit, and the stretch beyond it
    signals: Mapping[int, tuple[str, ...]]  # by place, where all of them are known


@dataclass(frozen=True)
class Table:
    layout: Layout
    routes: Mapping[str, Route]
    routes_from: Mapping[str, tuple[Route, ...]]  # for every signal
    follows: Mapping[str, str]  # the main signal of each free-standing distant signal
    distants: Mapping[str, tuple[str, ...]]  # the distant signals whose aspect may change with each main signal
    movables_in: Mapping[str, tuple[str, ...]]  # what cannot move while each section is occupied
    signals_after: Mapping[str, tuple[str, ...]]  # the signals at which a train in each section may wait
    borders: Mapping[str, tuple[Border, ...]]  # the ways out of each section
    guarded_by: Mapping[str, tuple[tuple[str, str], ...]]  # main and covering signals before each, with approaches
    sites_of: Mapping[tuple[Kind, str], tuple[str, ...]]  # the panels, areas and locks that bear on each element
    dependents: Mapping[str, tuple[tuple[Kind, str], ...]]  # the same, by site
    custody: Mapping[str, str]  # the site from which each point is worked, where it has one
    leaves_line: frozenset[str]  # routes from a branch line, after which a train must stop
    enters_line: frozenset[str]  # routes onto a branch line, before which it must
    line_uses: Mapping[str, LineUse]  # by route
    ends_of: Mapping[tuple[Kind, str], tuple[str, ...]]  # the line ends that watch each section and signal
    ties: Ties
    has_unseen_wagons: bool  # some detector does not see every vehicle
    timetable: str = ""  # the text of the file that the layout names
    # By route, and by the lies of each overlap that it can have.
    overlap_protectors: Mapping[tuple[str, tuple[Lie, ...]], tuple[Protector, ...]] = field(default_factory=dict)
    # Routes, each with a derailer that ends its overlap and protects a route which can be set at the same time.
    spared: frozenset[tuple[str, str]] = frozenset()
