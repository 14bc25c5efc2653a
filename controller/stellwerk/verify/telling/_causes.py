"""What in the layout file has led to an accident. Each question looks at the state in which it happens."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from stellwerk.interlocking.model import Reading
from stellwerk.layout import Aspect, Kind, Sees, SiteKind
from stellwerk.table import plan_alone
from stellwerk.table.derivation import why_never_freed
from stellwerk.verify.judge import Accident, Harm, Judge, Movement
from stellwerk.verify.telling._replay import Frame
from stellwerk.verify.telling._tableau import movements
from stellwerk.verify.world import World


class Flaw(Enum):
    """The comments say what a cause's `name` and `other` are."""

    UNSEEN_WAGONS = auto()
    WAIVED_OVERLAP = auto()  # the signal, or nothing if the settings waive it
    ONE_MOTOR = auto()  # the point that has `coupled`, and the one that it names
    IDLE_PROTECTOR = auto()  # the route, and the leg
    POINT_LEFT_OUT = auto()  # the point, and the site that lacks it
    SIGNAL_LEFT_OUT = auto()  # the covering signal, and the site that lacks it
    WRONG_NORMAL = auto()  # the point
    DERAILER_IN_THE_WAY = auto()  # the derailer
    POINT_UNDER_KEY = auto()  # the point, and its site
    BLIND_ROUTE = auto()  # the route
    NONE = auto()


class Cause(NamedTuple):
    """Findings that have the same one are mended by the same change."""

    flaw: Flaw
    name: str = ""
    other: str = ""


def slipping_into(world: World, accident: Accident) -> Movement | None:
    """The movement that has this accident only past its signal."""
    for judge in Judge(world), Judge(world, overrun=True):
        moving, motors = movements(world, judge), world.running.get()
        for it in moving:
            alone = [other._replace(slip={}, slip_wreck=None) if other is it else other for other in moving]
            with_slip, without = (accident in judge.accidents(each, motors, may_slip=True) for each in (moving, alone))
            if with_slip and not without:
                return it
    return None


def cause_of(world: World, accident: Accident, frames: Sequence[Frame], slipping: Movement | None) -> Cause:
    world.store.look_at(frames[-1].values)
    return (
        (_in_overlap(world, accident, slipping) if slipping else None)
        or _named_in_vain(world, accident)
        or _behind_covering_signal(world, accident)
        or _of_route(world, accident)
        or _unseen_wagons(world, frames)
        or Cause(Flaw.NONE)
    )


def _in_overlap(world: World, accident: Accident, slipping: Movement) -> Cause | None:
    layout = world.layout
    signal = layout.signals[slipping.end or ""]
    if signal.overlap == 0:
        return Cause(Flaw.WAIVED_OVERLAP, signal.name)
    if signal.overlap is None and not layout.settings.overlaps:
        return Cause(Flaw.WAIVED_OVERLAP)
    mates = layout.motors.get(accident.element, ()) if accident.kind is Harm.RUN_THROUGH else ()
    for mate in (it for it in mates if it != accident.element and it in slipping.surroundings):
        follower = layout.movables[accident.element if layout.movables[accident.element].coupled else mate]
        return Cause(Flaw.ONE_MOTOR, follower.name, follower.coupled or "")
    return None


def _named_in_vain(world: World, accident: Accident) -> Cause | None:
    for route in world.routes_set.get() if accident.kind is Harm.FLANK_COLLISION else ():
        correction = world.layout.corrections.get(route)
        if correction and any(it.leg.text == accident.element for it in correction.protect):
            return Cause(Flaw.IDLE_PROTECTOR, route, accident.element)
    return None


def _behind_covering_signal(world: World, accident: Accident) -> Cause | None:
    layout, name, judge = world.layout, accident.element, Judge(world)
    keeper = next((it for it in layout.sites.values() if name in it.points), None)
    for site in layout.sites.values() if name in layout.movables else ():
        for signal in (it for it in site.signals if world.aspect(it) is Aspect.KENNLICHT):
            way = judge.covered(signal)
            if name == way.wrong:
                is_point = layout.movables[name].kind is Kind.POINT
                return Cause(Flaw.WRONG_NORMAL if is_point else Flaw.DERAILER_IN_THE_WAY, name)
            is_covered = name in way.parts or name in judge.derailers_beside(signal)
            if is_covered and not keeper:
                return Cause(Flaw.POINT_LEFT_OUT, name, site.name)
            if is_covered and keeper and signal not in keeper.signals:
                return Cause(Flaw.SIGNAL_LEFT_OUT, signal, keeper.name)
    return None


def _of_route(world: World, accident: Accident) -> Cause | None:
    table, layout = world.table, world.layout
    if accident.kind is Harm.NEVER_FREED and why_never_freed(table, table.routes[accident.element]):
        return Cause(Flaw.BLIND_ROUTE, accident.element)
    for hold in plan_alone(table, table.routes[accident.element]).holds if accident.kind is Harm.NEVER_CLEARS else ():
        site = layout.sites.get(table.custody.get(hold.name, "")) if hold.position else None
        if site and site.kind is not SiteKind.AREA and hold.position is not layout.movables[hold.name].normal:
            return Cause(Flaw.POINT_UNDER_KEY, hold.name, site.name)
    return None


def _unseen_wagons(world: World, frames: Sequence[Frame]) -> Cause | None:
    """At some time the box has taken a section for empty, on the word of `sees: all`, with wagons in it."""
    for frame in frames:
        world.store.look_at(frame.values)
        for name in (it for train in frame.trains.values() for it in train.sections if it in world.hiding):
            is_trusted = world.layout.sections[name].sees is Sees.ALL
            if is_trusted and not world.seen[name] and world.state.sections[name].reading is Reading.CLEAR:
                return Cause(Flaw.UNSEEN_WAGONS)
    return None
