"""Which train explains a new report: the nearest along each way into the section, and the likeliest of those."""

from collections.abc import Iterator
from typing import NamedTuple

from stellwerk.interlocking.model import Phase, Step, Train
from stellwerk.interlocking.trains._holding import trains_in
from stellwerk.interlocking.trains._sight import has_just_reported, is_clearing, is_dark, is_seen, sees
from stellwerk.interlocking.trains._track import at_stop, back_through, borders, is_open, passages
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT, Border


class Doubts(NamedTuple):
    """What speaks against an explanation, the gravest first."""

    unrouted: bool  # no route leads it here
    past_stop: bool  # it would have passed a main signal at stop
    missed: bool  # a working detector would have missed it
    not_heading_here: bool
    against_point: bool


class Origin(NamedTuple):
    doubts: Doubts
    train: Train | None  # None for one that comes from the line
    end: str  # the section at its end which is nearest
    between: tuple[str, ...] = ()  # those that it has passed with no report, in its order

    @property
    def last(self) -> str:
        """The section from which it has come in."""
        return (self.end, *self.between)[-1]


_FROM_THE_LINE = Origin(Doubts(True, False, False, True, False), None, OFF_LAYOUT)


def likeliest(step: Step, section: str) -> list[Origin]:
    """More than one if the detectors cannot tell between them."""
    found = [it for way in borders(step, section) for it in _along(step, section, way)]
    if len(found) < 2:
        return found
    least = min(it.doubts for it in found)
    return list({it.train: it for it in found if it.doubts == least}.values())


def is_fresh(step: Step, train: Train) -> bool:
    """It has appeared within the last moment."""
    return train.came_from is None and any(has_just_reported(step, it) for it in train.sections)


def _along(step: Step, section: str, first: Border) -> Iterator[Origin]:
    if first.into == OFF_LAYOUT:
        yield _FROM_THE_LINE
        return
    passed = {section}
    waiting: list[tuple[Border, tuple[str, ...], bool]] = [(first, (), False)]
    while waiting:
        way, between, past_stop = waiting.pop()
        there, past_stop = way.into, past_stop or at_stop(step, way.opposing)
        if there == OFF_LAYOUT or there in passed:
            continue
        passed.add(there)
        trains = trains_in(step, there)
        if not trains and not _could_be_passed_unseen(step, there, between):
            continue
        further = back_through(step, way)
        if not trains:
            waiting += [(it, (there, *between), past_stop) for it in further or ()]
        for train in trains if further is not None else ():
            nearer = (*between, section)[0]
            missed = [it for it in between if not is_dark(step, it)]
            if _has_an_end_in(train, there, section, further) and (not missed or _may_be_missed(step, train, missed)):
                heading_here = train.came_from is not None and train.front == there and train.behind(0) != nearer
                routed = _is_routed(step, section, (there, *between)[-1], train)
                against = not is_open(step, section, first)
                doubts = Doubts(not routed, past_stop and not routed, bool(missed), not heading_here, against)
                yield Origin(doubts, train, there, between)


def _could_be_passed_unseen(step: Step, section: str, between: tuple[str, ...]) -> bool:
    if is_dark(step, section) or section in step.state.trains:
        return True
    length = sum(step.layout.sections[it].length for it in (section, *between))
    return sees(step, section) is Sees.LOCOS and length < step.layout.settings.train_length and len(between) < 2


def _has_an_end_in(train: Train, there: str, section: str, further: list[Border] | None) -> bool:
    """And the rest of it lies beyond, so that this end points towards `section`."""
    sections = train.sections
    if section in sections and (len(sections) < 3 or (there, section) != (sections[0], sections[-1])):
        return False  # only round an oval does a front meet its own tail
    if len(sections) == 1:
        return True
    inner = sections[1] if there == sections[0] else sections[-2] if there == sections[-1] else None
    return any(it.into == inner for it in further or ())


def _may_be_missed(step: Step, train: Train, sections: list[str]) -> bool:
    """It was put on all at once, or pushes wagons there, or its loco has rolled on with no contact."""
    if (train.pushes or is_fresh(step, train)) and all(it in train.reach for it in sections):
        return True
    lost_contact = not is_seen(step, train.front) or is_clearing(step, train.front)
    return train.came_from is not None and lost_contact and all(sees(step, it) is Sees.LOCOS for it in sections)


def _is_routed(step: Step, section: str, came_from: str, train: Train) -> bool:
    return any(
        run.shown
        and came_from == route.before(stage)
        and (stage >= run.reached or run.state is Phase.ZS1 or (stage > 0 and train.front == came_from))
        for route, run, stage in passages(step, section)
    )
