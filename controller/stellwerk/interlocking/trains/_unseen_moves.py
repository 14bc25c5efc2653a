"""Where a train has gone, when the signaller says that its front is not where it was last seen (rule 41)."""

from stellwerk.interlocking.model import Step, Train
from stellwerk.interlocking.trains._numbers import number_in
from stellwerk.interlocking.trains._occupation import trains_in
from stellwerk.interlocking.trains._sight import hides_wagons, is_seen, sees
from stellwerk.interlocking.trains._track import at_stop, borders, has_main_signal, let_go_into, onward, passages
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT, Border


def gone_on_into(step: Step, train: Train) -> str | None:
    """The next section, where it is short of the contact or on dirt. None if nothing suggests that it has moved."""
    if train.came_from is None or train.set_back_into or any(is_seen(step, it) for it in train.sections):
        return None
    front, let_go = train.front, let_go_into(step, train.front)
    for route, run, stage in passages(step, front):
        for ahead in route.sections[stage + 1 : stage + 2] if run.entered else ():
            if ahead not in train.sections and hides_wagons(step, ahead):
                return ahead  # also where other vehicles stand
    draws_up = (it.into for it in borders(step, front) if _may_draw_up(step, train, it))
    ways = (*draws_up, *([let_go] if let_go and train.front_confirmed else []), *_by_fahrerlaubnis(step, train))
    return next((it for it in ways if it not in train.sections and may_hide_a_train(step, it)), None)


def _by_fahrerlaubnis(step: Step, train: Train) -> list[str]:
    """On a Zugleiter's branch a train runs with no route: on as it was heading, or at a buffer, back."""
    number = (number_in(step, train.front) or "").casefold()
    if not any(it.runs and it.name.casefold() == number for it in step.state.register.units):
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
