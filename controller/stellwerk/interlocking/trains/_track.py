"""The track round a train, as the points lie and the signals stand."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from stellwerk.interlocking.model import Phase, Run, Step, Train
from stellwerk.interlocking.trains._numbers import length_of
from stellwerk.interlocking.trains._sight import hides_wagons, sees
from stellwerk.layout import Aspect, Kind, Sees, SignalKind
from stellwerk.table import OFF_LAYOUT, Border, Role, Route, ways_out


class Passage(NamedTuple):
    """A set route's way through one section."""

    route: Route
    run: Run
    stage: int


def passages(step: Step, section: str) -> Iterator[Passage]:
    for hold in step.state.held(Kind.SECTION, section):
        if hold.role is Role.PATH:
            yield Passage(step.table.routes[hold.route], step.state.runs[hold.route], hold.stage)


def awaiting_a_train(step: Step, section: str) -> Iterator[Passage]:
    """Those whose signal has let a movement go, which is not known to have got this far."""
    return (it for it in passages(step, section) if it.run.shown and it.stage >= it.run.reached)


def next_in_a_train_route(step: Step, section: str) -> list[str]:
    """The section after this one, in a train route that its train has entered."""
    entered = (it for it in passages(step, section) if it.run.entered and not it.route.shunts)
    return list(filter(None, (it.route.after(it.stage) for it in entered)))


def borders(step: Step, section: str) -> tuple[Border, ...]:
    return step.table.borders.get(section, ())


def through(step: Step, entry: Border) -> list[Border] | None:
    return ways_out(step.layout, entry, lambda name: step.state.points[name].position)


def back_through(step: Step, entry: Border) -> list[Border] | None:
    """Where a move that leaves over this border may have come in: over a spring point, by either leg."""
    movables, points = step.layout.movables, step.state.points
    return ways_out(step.layout, entry, lambda name: None if movables[name].spring else points[name].position)


def is_at_line_end(step: Step, section: str) -> bool:
    return any(it.into == OFF_LAYOUT for it in borders(step, section))


def at_stop(step: Step, signals: Iterable[str]) -> bool:
    """Whether a main signal among these shows stop."""
    return any(
        step.state.aspects[it] is Aspect.HP0 and step.layout.signals[it].kind is SignalKind.MAIN for it in signals
    )


def has_main_signal(step: Step, signals: Iterable[str]) -> bool:
    return any(step.layout.signals[it].kind is SignalKind.MAIN for it in signals)


def onward(step: Step, came_from: str | None, section: str) -> list[Border]:
    """The ways out of a section for a move that came from there."""
    entries = [it for it in borders(step, came_from) if it.into == section] if came_from else []
    if entries:
        return [way for entry in entries for way in through(step, entry) or ()]
    return [it for it in borders(step, section) if it.into != came_from]


def way_back(step: Step, train: Train) -> str | None:
    """The section behind its front, if it could go back there with no signal, and stay within the shunting limit."""
    ways = (it for it in borders(step, train.front) if it.into == train.behind(0) != OFF_LAYOUT)
    return next((it.into for it in ways if not it.facing and not has_main_signal(step, it.opposing)), None)


def let_go_into(step: Step, section: str) -> str | None:
    """The first section of a route whose signal has cleared for what stands in `section`."""
    for signal in step.table.signals_after.get(section, ()):
        for hold in step.state.held(Kind.SIGNAL, signal):
            run = step.state.runs[hold.route]
            if hold.role is Role.PATH and run.shown and (not run.entered or run.state is Phase.ZS1):
                first = step.table.routes[hold.route].sections[0]
                return first if first != section else None
    return None


def is_shunted(step: Step, section: str) -> bool:
    """It lies in a shunting route, or where a crew works the points."""
    if any(it.route.shunts for it in passages(step, section)):
        return True
    points = ((step.layout.movables[it].kind, it) for it in step.table.movables_in.get(section, ()))
    sites = (site for element in ((Kind.SECTION, section), *points) for site in step.table.sites_of.get(element, ()))
    return any(
        step.state.slots[site].released or (step.state.slots[site].inserted and step.layout.sites[site].points)
        for site in sites
    )


def stretches(step: Step, train: Train, ways: Iterable[Border], to_signal: bool = False) -> list[tuple[str, ...]]:
    """The sections over which unseen wagons could stand out along these ways, nearest first; one stretch for each fork.

    A stretch ends after a train's length, or before a detector that would have seen them. With no length, it is one
    section.
    """
    found: list[tuple[str, ...]] = []
    passed, length = set(train.sections), length_of(step, train)
    waiting: list[tuple[Border, tuple[str, ...], float]] = [(way, (), 0) for way in ways]
    while waiting:
        way, stretch, distance = waiting.pop()
        section = way.into
        if section == OFF_LAYOUT or section in passed or sees(step, section) is Sees.ALL or (to_signal and way.facing):
            found.append(stretch)
            continue
        passed.add(section)
        stretch, distance = (*stretch, section), distance + step.layout.sections[section].length
        further = through(step, way) if distance < length else None
        waiting += [(it, stretch, distance) for it in further or ()]
        found += [] if further else [stretch]
    return [it for it in found if it]


def reach_of(step: Step, train: Train) -> tuple[str, ...]:
    """Rule 42: to either side while its direction is not known. Rule 43: ahead, as far as a signal, if it pushes."""
    sections = train.sections
    if train.came_from is None and len(sections) == 1:
        ways = [it for it in borders(step, train.front) if is_open(step, train.front, it)]
    elif train.came_from is None:
        ways = onward(step, sections[1], sections[0]) + onward(step, sections[-2], sections[-1])
    else:
        ways = onward(step, train.behind(0), train.front) if train.pushes else []
    found = stretches(step, train, ways, to_signal=train.came_from is not None)
    return tuple(dict.fromkeys(it for stretch in found for it in stretch if hides_wagons(step, it)))


def is_open(step: Step, section: str, way: Border) -> bool:
    """Whether what stands in a section could leave it that way, with no point lying against it."""
    if section not in step.table.movables_in:
        return True
    back = [it for it in borders(step, way.into) if it.into == section]
    return not back or any(through(step, it) is not None for it in back)


def may_be_ahead_of_its_magnet(step: Step, section: str) -> bool:
    """Rule 44: a train's first axle can be in this section before its magnet is over the contact in the last one."""
    contacts = [it.into for it in borders(step, section) if sees(step, it.into) is Sees.PASSING]
    before = (way.into for contact in contacts for way in borders(step, contact) if way.into != section)
    return sees(step, section) is not Sees.PASSING and any(it in step.state.trains for it in before)
