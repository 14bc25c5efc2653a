"""What the model takes from people and routes, where detectors cannot tell (rules 28, 43 and 45)."""

from collections.abc import Sequence
from itertools import takewhile

from stellwerk.interlocking.model import Left, Reading, Run, Step, Train
from stellwerk.interlocking.trains._cut_short import within_length
from stellwerk.interlocking.trains._fronts import presume_in
from stellwerk.interlocking.trains._numbers import length_of, pass_number
from stellwerk.interlocking.trains._occupation import doubt_lengths, leave_wagons, put, report_left, see, trains_in
from stellwerk.interlocking.trains._sight import hides_wagons, is_seen, lacks_detector, sees
from stellwerk.interlocking.trains._tails import part_at
from stellwerk.interlocking.trains._track import borders, is_shunted, let_go_into, next_in_a_train_route, way_back
from stellwerk.interlocking.trains._unseen_moves import (
    gone_on_into,
    has_run_off,
    hold_for_its_return,
    hold_this_and_the_next_contact,
    keep_as_a_train,
    may_hide_a_train,
)
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT, Route


def confirm_occupied(step: Step, section: str) -> None:
    """Vehicles may stand there, coupled to whatever stands there or next to it."""
    near = (section, *(it.into for it in borders(step, section))) if step.layout.train_lengths else ()
    doubt_lengths(step, (train for it in near for train in trains_in(step, it)))
    doubt(step, section)


def doubt(step: Step, section: str) -> None:
    if hides_wagons(step, section):
        leave_wagons(step, [section])
    else:
        see(step, section, Reading.UNKNOWN)


def confirm_all_clear(step: Step, sections: Sequence[str]) -> None:
    """In any order: a train that is not in one of them may be presumed to have gone on into another."""
    waiting = list(sections)
    for _ in sections:
        for section in waiting:
            confirm_clear(step, section)
        waiting = [it for it in sections if it in step.state.trains or step.state.sections[it].wagons]


def confirm_clear(step: Step, section: str) -> None:
    """The signaller has looked at this section, and at no other."""
    for train in step.state.trains.get(section, ()):
        _take_out(step, train, section)
    leave_wagons(step, [section], left=False)
    if section in step.equipment.undetected:
        see(step, section, Reading.CLEAR)


def _take_out(step: Step, train: Train, section: str) -> None:
    sections = train.sections
    if section not in sections:
        put(step, train, train._replace(reach=tuple(it for it in train.reach if it != section)))
    elif section == train.front and (ahead := gone_on_into(step, train)):
        leave_wagons(step, sections[1:])
        _presume_it_in(step, train, ahead)
        if is_shunted(step, section):
            _may_as_well_have_gone_back(step, train, ahead)
    elif sections == (section,):
        leave_wagons(step, train.reach)
        put(step, train)
        step.movements.append(Left(section, None))
    elif section == train.front and has_run_off(step, train):
        leave_wagons(step, sections[1:])
        put(step, train)
        report_left(step, sections, None)
    elif section == train.front:
        _presume_it_has_drawn_back(step, train)
    else:
        leave_wagons(step, rest := sections[sections.index(section) + 1 :])
        part_at(step, train, sections.index(section))
        if rest and train.pushes and sees(step, train.front) is Sees.ALL:  # what is seen there may be its wagons
            keep_as_a_train(step, train, rest)


def _may_as_well_have_gone_back(step: Step, train: Train, ahead: str) -> None:
    """A shunting move needs no signal for that. It is held on both sides, until a report or a look decides."""
    behind = way_back(step, train)
    if rest := train.sections[1:]:
        keep_as_a_train(step, train, rest)
    elif behind and behind != ahead and sees(step, behind) is Sees.PASSING:
        hold_for_its_return(step, behind, train.front)


def _presume_it_has_drawn_back(step: Step, train: Train) -> None:
    """Unless it is seen further back, a shunting move may as well be running on, and must keep its route."""
    may_run_on = is_shunted(step, train.front) and not any(is_seen(step, it) for it in train.sections)
    if train.front_confirmed:  # what is seen behind may be a lit coach, or a contact that sticks
        leave_wagons(step, next_in_a_train_route(step, train.front))
    rest = train.sections[1:]
    put(step, train, train._replace(sections=rest, front_confirmed=True, set_back_into=rest[0]))
    step.movements.append(Left(train.front, None if may_run_on else rest[0]))


def _presume_it_in(step: Step, train: Train, section: str) -> None:
    """Wholly, and next to where its front was. If that takes it past a signal, the signal goes to stop (rule 5)."""
    passes = section == let_go_into(step, train.front)
    part_at(step, presume_in(step, train, section, passes), 1)


def confirm_arrival(step: Step, route: Route, run: Run) -> None:
    """Rule 45: the signaller has seen its last vehicle past the route's last point."""
    passed, beyond = route.sections[run.released : route.past_points], route.sections[route.past_points :]
    last_stages = range(max(route.past_points - 1, 0), len(route.sections))
    may_have_missed_it = [it for it in last_stages if it >= run.reached and lacks_detector(step, route.sections[it])]
    rear = {route.approach, *route.sections[: route.past_points]} - {*beyond}
    for train in dict.fromkeys(it for name in route.sections[run.released :] for it in trains_in(step, name)):
        if passed[-1:] == (train.front,) and may_hide_a_train(step, beyond[0]) and not lacks_detector(step, beyond[0]):
            _presume_it_in(step, train, beyond[0])
        elif train.front in passed:
            _presume_it_beyond(step, train, route)
        elif train.front not in rear and (behind := [it for it in train.sections if it in rear]):
            front = part_at(step, train, train.sections.index(behind[0]))[0]
            put(step, front, front._replace(front_confirmed=True))
    for stage in may_have_missed_it:
        hold_this_and_the_next_contact(step, route, stage)
    for section in passed:
        confirm_clear(step, section)
    for stage in range(route.past_points, len(route.sections) - 1):
        for train in trains_in(step, route.sections[stage]):
            if train.front == route.sections[stage] and train.behind(0) == route.before(stage):
                _may_push_wagons(step, train, route.sections[stage + 1 :])


def _may_push_wagons(step: Step, train: Train, ahead: Sequence[str]) -> None:
    """A train that seems to have stopped short may have unseen wagons in front."""
    pushed = (it for it in within_length(step, ahead, length_of(step, train)) if hides_wagons(step, it))
    put(step, train, train._replace(reach=tuple(dict.fromkeys((*train.reach, *pushed)))))


def _presume_it_beyond(step: Step, train: Train, route: Route) -> None:
    """No detector has seen it get past the last point. It may be anywhere there, and coupled to what stood there."""
    beyond = route.sections[route.past_points :]
    leave_wagons(step, beyond)
    doubt_lengths(step, (it for section in beyond for it in trains_in(step, section)))
    pass_number(step, train, next((it for it in reversed(beyond) if not trains_in(step, it)), beyond[-1]))
    outside = tuple(it for it in train.sections if it not in route.sections)
    put(step, train, *([Train(outside, train.came_from)] if any(is_seen(step, it) for it in outside) else []))


def report_back(step: Step, line: Sequence[str]) -> None:
    """Rule 41: the neighbour has the whole of the train that has run off the layout over this line."""
    for train in trains_in(step, line[-1]):
        leaves = train.front == line[-1] and train.came_from is not None and train.behind(0) != OFF_LAYOUT
        if leaves and not is_seen(step, train.front):
            gone = tuple(takewhile(lambda it: not is_seen(step, it), train.sections))
            still_seen = train.sections[len(gone) :]
            put(step, train, *([Train(still_seen, train.came_from)] if still_seen else []))
            report_left(step, gone, None)
