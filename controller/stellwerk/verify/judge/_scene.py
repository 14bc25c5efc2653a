"""All that the judge may look at: what someone who stands beside the layout can see."""

from collections.abc import Callable, Hashable
from enum import StrEnum
from typing import NamedTuple, Protocol, TypeVar

from stellwerk.layout import Aspect, Layout, Lie, NamedProtector, Position, Spot
from stellwerk.verify.judge._ways import Span

R = TypeVar("R")


class Pace(StrEnum):
    TRAIN = "train"  # too fast to stop for what it sees
    ON_SIGHT = "on sight"  # on Zs 1, or drawing up to a signal: it stops for vehicles, but trusts the points
    SHUNTING = "shunting"
    CREW = "crew"  # between covering signals, where no route is set: it stops for points too


PACES = {Aspect.HP1: Pace.TRAIN, Aspect.HP2: Pace.TRAIN, Aspect.ZS1: Pace.ON_SIGHT, Aspect.SH1: Pace.SHUNTING}


class Authority(NamedTuple):
    """How far a signal lets a movement go. It is read off the track and the blades as the signal is passed."""

    signal: str  # empty for a train that only draws up to one
    pace: Pace
    goal: str | None = None  # the section in which a shunting move has been told to stop
    sections: tuple[str, ...] = ()
    junctions: frozenset[str] = frozenset()  # the points and crossings on the way
    needs: frozenset[Lie] = frozenset()  # how points lie for its way, for its overlap, and to guard its flanks
    named: tuple[NamedProtector, ...] = ()  # what the layout file says will guard its flanks


class Loco(StrEnum):
    """Where in a train the one vehicle is that every kind of detector can see."""

    FIRST = "first"
    LAST = "last"  # it pushes
    GONE = "gone"  # off the layout, with the wagons still on it


class Consist(NamedTuple):
    """A train or a shunting move, where it really is."""

    body: tuple[Span, ...]  # front first; none while it is off the layout
    front: Spot | None = None  # while it has further to run
    waits_at: str | None = None  # the signal in front of it
    authority: Authority | None = None
    loco: Loco = Loco.FIRST
    too_fast: bool = False  # to stop at its signal, which has dropped in front of it
    rolling: bool = False  # it has arrived, but may not stand yet
    halted: bool = False  # on its way, and for good
    going_back: bool = False  # a shunting move, out of its way by the signal that let it in
    short: bool = False  # it has turned out to cover two sections at most
    before_contact: bool = False  # its loco is in a section whose reed contact it has yet to pass

    @property
    def sections(self) -> tuple[str, ...]:
        return tuple(span[0].section for span in self.body)

    @property
    def loco_in(self) -> str | None:
        if not self.body or self.loco is Loco.GONE:
            return None
        return self.body[0 if self.loco is Loco.FIRST else -1][0].section


class Scene(Hashable, Protocol):
    layout: Layout

    def lies(self, name: str) -> Position | None:
        """Where the blades of a point or derailer are. None while they move."""

    def is_damaged(self, name: str) -> bool:
        """It has been run through, or its blades gape."""

    def aspect(self, signal: str) -> Aspect: ...

    def train(self, index: int) -> Consist | None: ...

    def goal(self, signal: str) -> str | None:
        """Where the signaller has told a shunting move from this signal to stop, for as long as that order stands."""

    def named_protectors(self, signal: str) -> tuple[NamedProtector, ...]:
        """Those that the layout file names for the way from this signal."""

    def is_minded(self, signal: str) -> bool:
        """No detector can put it back behind a train. The signaller knows that, and sends no other up to it."""

    def is_shunted_in(self, area: str) -> bool: ...

    def ask(self, question: Callable[..., R], *arguments: Hashable) -> R:
        """The same as calling it, but it is worked out only once for the same sight."""
