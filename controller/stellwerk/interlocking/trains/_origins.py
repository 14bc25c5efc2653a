"""Which train explains a new report: the nearest along each way into the section, and the likeliest of those."""

from collections.abc import Iterator
from typing import NamedTuple

from stellwerk.interlocking.model import Phase, Step, Train
from stellwerk.interlocking.trains._occupation import trains_in
from stellwerk.interlocking.trains._sight import (
    has_just_reported,
    hides_wagons,
    sees,
)
from stellwerk.interlocking.trains._track import (
    at_stop,
    back_through,
    borders,
    has_main_signal,
    is_open,
    onward,
    passages,
)
from stellwerk.interlocking.trains._unreported import (
    gives_no_report,
    is_given_to_a_move,
    is_short_enough_to_roll_over,
    may_have_lost_contact,
    pulse_may_be_late,
    sees_sooner,
    wagons_could_span,
)
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT, Border


class Doubts(NamedTuple):
    """What speaks against an explanation, the gravest first."""

    unrouted: bool  # no route leads it here
    past_stop: bool  # it would have passed a main signal at stop
    missed: bool  # a working detector would have missed it
    against_point: bool  # it would be running through a point
    not_heading_here: bool
    head_on: bool = False  # it would be running into a train that comes the other way
    past_limit: bool = False  # with no route, it would have passed the back of a main signal


class Origin(NamedTuple):
    doubts: Doubts
    train: Train | None  # None for one that comes from the line
    end: str  # the section at its end which is nearest
    between: tuple[str, ...] = ()  # those that it has passed with no report, in its order
    loco_is_behind: bool = False  # what is seen may be a wagon that it pushes, so those sections may yet report
    needs_pulse: bool = False  # it explains the report only if the contact in the last of them pulses soon

    @property
    def last(self) -> str:
        """The section from which it has come in."""
        return (self.end, *self.between)[-1]


_UNANNOUNCED = Doubts(unrouted=True, past_stop=False, missed=False, not_heading_here=True, against_point=False)
_FROM_THE_LINE = Origin(_UNANNOUNCED, None, OFF_LAYOUT)


def likeliest(step: Step, section: str) -> list[Origin]:
    """More than one if the detectors cannot tell between them."""
    found = [it for way in borders(step, section) for it in _along(step, section, way)]
    if len(found) < 2:
        return found
    least = min(it.doubts for it in found)
    origins = list({it.train: it for it in found if it.doubts == least}.values())
    # Where detectors miss wagons, trains in one section may be coupled. One goes, and the others hold the section.
    together = len({it.end for it in origins}) == 1 and origins[0].train and step.table.has_unseen_wagons
    return [max(origins, key=lambda it: bool(it.train and it.train.front_confirmed))] if together else origins


def is_fresh(step: Step, train: Train) -> bool:
    """It has appeared within the last moment."""
    return train.came_from is None and any(has_just_reported(step, it) for it in train.sections)


def _along(step: Step, section: str, first: Border) -> Iterator[Origin]:
    """The nearest trains that way, looking back over sections that one could have passed with no report."""
    if first.into == OFF_LAYOUT:
        yield _FROM_THE_LINE
        return
    passed = {section}
    waiting: list[tuple[Border, tuple[str, ...], bool]] = [(first, (), False)]
    while waiting:
        way, between, past_stop = waiting.pop()
        there, trains = way.into, trains_in(step, way.into)
        if (
            there == OFF_LAYOUT
            or there in passed
            or not (trains or _could_be_passed_unseen(step, (there, *between), section))
        ):
            continue
        passed.add(there)
        further, past_stop = back_through(step, way), past_stop or at_stop(step, way.opposing)
        if not trains:
            waiting += [(it, (there, *between), past_stop) for it in further or ()]
        for train in trains if further is not None else ():
            if _has_an_end_in(train, there, section, further):
                doubts = _doubts_about(
                    step, train, (there, *between, section), past_stop, is_open(step, section, first)
                )
                origin = Origin(doubts, train, there, between)
                yield from _if_it_could_be_missed(step, origin, section, past_stop) if doubts.missed else (origin,)


def _if_it_could_be_missed(step: Step, origin: Origin, section: str, past_stop: bool) -> Iterator[Origin]:
    """By the working detectors between it and the section that has reported."""
    train, between = origin.train, [it for it in origin.between if not gives_no_report(step, it)]
    assert train
    is_let_go = not past_stop and is_given_to_a_move(step, between)
    wagons_may_lead = train.pushes or origin.doubts.not_heading_here
    if (
        is_let_go
        and wagons_may_lead
        and sees_sooner(step, section, between)
        and wagons_could_span(step, train, between)
    ):
        yield origin._replace(loco_is_behind=True)
    elif _stands_on(step, train, between) or _has_rolled_over(step, train, between):
        yield origin
    elif is_let_go and pulse_may_be_late(step, section, between) and _is_at_the_contact(step, train, between):
        yield origin._replace(needs_pulse=True)


def _doubts_about(step: Step, train: Train, way: tuple[str, ...], past_stop: bool, points_allow: bool) -> Doubts:
    """`way` leads from where the train was to the section that has reported."""
    routed = _is_routed(step, way[-1], way[-2], train)
    heading_here = train.came_from is not None and train.front == way[0] and train.behind(0) != way[1]
    return Doubts(
        unrouted=not routed,
        past_stop=past_stop and not routed,
        missed=not all(gives_no_report(step, it) for it in way[1:-1]),
        not_heading_here=not heading_here,
        against_point=not points_allow,
        head_on=not routed and _meets_another(step, way[-2], way[-1]),
        past_limit=not routed and step.table.has_unseen_wagons and _passes_back_of_signal(step, *way[:2]),
    )


def _passes_back_of_signal(step: Step, section: str, into: str) -> bool:
    return any(it.into == section and has_main_signal(step, it.facing) for it in borders(step, into))


def _meets_another(step: Step, came_from: str, section: str) -> bool:
    beyond = [it.into for it in onward(step, came_from, section)]
    return any(it.front == name and it.behind(0) != section for name in beyond for it in trains_in(step, name))


def _could_be_passed_unseen(step: Step, between: tuple[str, ...], section: str) -> bool:
    """Whether to look further back than the first of these sections."""
    if gives_no_report(step, between[0]) or between[0] in step.state.trains:
        return True
    if not hides_wagons(step, between[0]):
        return False
    working = [it for it in between if not gives_no_report(step, it)]
    if sees_sooner(step, section, working) and wagons_could_span(step, None, working):
        return True
    return is_short_enough_to_roll_over(step, working[:-1] if pulse_may_be_late(step, section, working) else working)


def _has_an_end_in(train: Train, there: str, section: str, further: list[Border] | None) -> bool:
    """And the rest of it lies beyond, so that this end points towards `section`."""
    sections = train.sections
    if section in sections and (len(sections) < 3 or (there, section) != (sections[0], sections[-1])):
        return False  # only round an oval does a front meet its own tail
    if len(sections) == 1:
        return True
    inner = sections[1] if there == sections[0] else sections[-2] if there == sections[-1] else None
    return any(it.into == inner for it in further or ())


def _stands_on(step: Step, train: Train, between: list[str]) -> bool:
    """Its unseen wagons may be there already: it pushes them, or was put on all at once."""
    return (train.pushes or is_fresh(step, train)) and all(it in train.reach for it in between)


def _is_at_the_contact(step: Step, train: Train, between: list[str]) -> bool:
    """That in the last of these sections is the next detector which must report it."""
    return len(between) == 1 or _has_rolled_over(step, train, between[:-1])


def _has_rolled_over(step: Step, train: Train, between: list[str]) -> bool:
    """With no contact."""
    if train.came_from is None or not may_have_lost_contact(step, train, between):
        return False
    return is_short_enough_to_roll_over(step, between) or all(
        sees(step, it) is Sees.LOCOS and it in step.state.trains for it in between
    )


def _is_routed(step: Step, section: str, came_from: str, train: Train) -> bool:
    for route, run, stage in passages(step, section):
        first_to_come, follows_on_zs1 = stage >= run.reached, run.state is Phase.ZS1
        is_in_the_route = stage > 0 and train.front == came_from
        if run.shown and came_from == route.before(stage) and (first_to_come or follows_on_zs1 or is_in_the_route):
            return True
    return False
