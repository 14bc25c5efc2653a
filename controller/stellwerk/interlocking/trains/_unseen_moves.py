"""Where a train has gone, when it is not where it was last seen and no detector reports it (rules 41 and 43)."""

from stellwerk.interlocking.model import Reading, Step, Train
from stellwerk.interlocking.trains._cut_short import within_length
from stellwerk.interlocking.trains._numbers import has_fahrerlaubnis
from stellwerk.interlocking.trains._occupation import leave_wagons, put, trains_in
from stellwerk.interlocking.trains._sight import hides_wagons, is_being_vacated, is_loco_seen, is_seen, sees
from stellwerk.interlocking.trains._track import (
    at_stop,
    awaiting_a_train,
    borders,
    has_main_signal,
    is_open,
    is_shunted,
    let_go_into,
    onward,
    passages,
)
from stellwerk.layout import Kind, Sees
from stellwerk.table import OFF_LAYOUT, Border, Route


def gone_on_into(step: Step, train: Train) -> str | None:
    """The next section, where it is short of the contact or on dirt. None if nothing suggests that it has moved."""
    if train.came_from is None or train.set_back_into or _is_seen_to_be_there(step, train):
        return None
    front, let_go = train.front, let_go_into(step, train.front)
    for route, run, stage in passages(step, front):
        for ahead in route.sections[stage + 1 : stage + 2] if run.entered else ():
            if ahead not in train.sections and hides_wagons(step, ahead):
                return ahead  # also where other vehicles stand
    draws_up = (it.into for it in borders(step, front) if _may_draw_up(step, train, it))
    ways = (*draws_up, *([let_go] if let_go and train.front_confirmed else []), *_by_fahrerlaubnis(step, train))
    return next((it for it in ways if it not in train.sections and may_hide_a_train(step, it)), None)


def _is_seen_to_be_there(step: Step, train: Train) -> bool:
    """What a detector that sees all reports behind a shunting move may be wagons that it has left."""
    if is_shunted(step, train.front):
        return is_loco_seen(step, train.sections)
    return any(is_seen(step, it) and not is_being_vacated(step, it) for it in train.sections)


def may_have_gone_back_from(step: Step, section: str) -> None:
    """A shunting move is no longer seen there. It can turn at any time, and be short of the contact behind it."""
    for train in trains_in(step, section) if _is_being_shunted(step, section) else ():
        behind = train.behind(train.sections.index(section))
        is_just_a_pulse = sees(step, section) is Sees.PASSING and train.set_back_into != section
        if not behind or sees(step, behind) is not Sees.PASSING or is_just_a_pulse:
            continue
        if behind in train.sections:
            leave_wagons(step, [behind])
            if sees(step, section) is Sees.ALL and section != train.front:
                keep_as_a_train(step, train, train.sections[train.sections.index(behind) :])
        else:
            hold_for_its_return(step, behind, section)


def hold_where_a_train_may_have_passed(step: Step, section: str) -> None:
    """A detector is about to count as clear, and has not reported the train that was let go towards it.

    If it was out of order, or stuck at occupied, that train may be past it, and short of the next contact.
    """
    if not step.table.has_unseen_wagons:
        return
    was_out_of_order = step.state.sections[section].seen is Reading.UNKNOWN
    for route, run, stage in awaiting_a_train(step, section):
        may_have_stuck = not route.shunts  # a shunting route may lead to vehicles, which explain the report
        may_have_got_here = all(map(step.cannot_report_entry, route.sections[run.reached : stage]))
        if may_have_got_here and (was_out_of_order or may_have_stuck):
            hold_this_and_the_next_contact(step, route, stage)
            if route.shunts:
                leave_wagons(step, within_length(step, route.sections[stage + 1 :], step.layout.settings.train_length))


def hold_this_and_the_next_contact(step: Step, route: Route, stage: int) -> None:
    """A train that this section's detector has missed may be in it, or in the next and short of the contact there."""
    short_of_contact = (it for it in route.sections[stage + 1 : stage + 2] if sees(step, it) is Sees.PASSING)
    leave_wagons(step, (route.sections[stage], *short_of_contact))


def _is_being_shunted(step: Step, section: str) -> bool:
    return is_shunted(step, section) and all(it.run.entered for it in passages(step, section))


def hold_for_its_return(step: Step, section: str, came_from: str) -> None:
    """Until a report or a look decides, the move counts as being there too."""
    if not trains_in(step, section) and not is_given_to_a_train(step, section):
        put(step, None, Train((section,), came_from, pushes=True, length_unknown=True, set_back_into=section))


def keep_as_a_train(step: Step, train: Train, rest: tuple[str, ...]) -> None:
    """Its loco may be in these sections, behind one that has been found clear."""
    if not any(it.sections == rest for it in trains_in(step, rest[0])):
        put(step, None, train._replace(sections=rest, reach=(), set_back_into=rest[0], yet_to_report=()))


def is_given_to_a_train(step: Step, section: str) -> bool:
    """A train route holds it, so a shunting move must keep out."""
    return any(not step.table.routes[it.route].shunts for it in step.state.held(Kind.SECTION, section))


def only_way_out(step: Step, train: Train) -> str | None:
    """The next section, if signals and points leave it no other, and its detector need not have seen it come."""
    ways = [
        it.into for it in borders(step, train.front) if not at_stop(step, it.facing) and is_open(step, train.front, it)
    ]
    return ways[0] if len(ways) == 1 and may_hide_a_train(step, ways[0]) else None


def _by_fahrerlaubnis(step: Step, train: Train) -> list[str]:
    """On a Zugleiter's branch a train runs with no route: on as it was heading, or at a buffer, back."""
    if not has_fahrerlaubnis(step, train):
        return []
    ways = onward(step, train.behind(0), train.front) or borders(step, train.front)
    return [it.into for it in ways if not at_stop(step, it.facing)]


def _may_draw_up(step: Step, train: Train, way: Border) -> bool:
    """With no route, into a section that counts as occupied already or has a signal cleared for it."""
    section = way.into
    if section == OFF_LAYOUT or sees(step, section) is not Sees.PASSING:
        return False
    expected = section in train.reach or step.state.sections[section].wagons or let_go_into(step, section)
    return bool(expected) and not has_main_signal(step, (*way.facing, *way.opposing))


def has_run_off(step: Step, train: Train) -> bool:
    """It was heading for the line end, and nothing of it is seen."""
    ways = onward(step, train.behind(0), train.front) if train.came_from is not None else []
    return [it.into for it in ways] == [OFF_LAYOUT] and not any(is_seen(step, it) for it in train.sections)


def may_hide_a_train(step: Step, section: str) -> bool:
    """And none is known there, whose reports could be taken for its own."""
    return hides_wagons(step, section) and not trains_in(step, section)
