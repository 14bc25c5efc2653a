"""Rule 43: a route's locks go before its move is through. Whatever the move may be on stays occupied."""

from collections.abc import Iterator, Sequence

from stellwerk.interlocking.model import Reading, Run, Step, Train
from stellwerk.interlocking.trains._numbers import length_of
from stellwerk.interlocking.trains._occupation import leave_wagons, trains_in
from stellwerk.interlocking.trains._sight import is_seen, lacks_detector, sees
from stellwerk.interlocking.trains._track import borders, stretches
from stellwerk.interlocking.trains._unreported import gives_no_report
from stellwerk.layout import Sees
from stellwerk.table import Route


def route_ends(step: Step, route: Route, run: Run) -> None:
    if not step.table.has_unseen_wagons:
        return
    longest, stages = step.layout.settings.train_length, range(run.released, len(route.sections))
    entered_unseen = (route.sections[stage:] for stage in stages if _loco_may_have_entered_unseen(step, route, stage))
    loco_may_be_in = [section for ahead in entered_unseen for section in _as_far_as_it_may_get(step, ahead)]
    if route.shunts and not run.entered and _something_waits_before(step, route):
        _may_have_run_into(step, route.sections, longest)
    for stage in stages:
        ahead = route.sections[stage:]
        for train in _facing(step, route, stage):
            if train.pushes or route.shunts:
                _may_have_run_into(step, ahead, length_of(step, train))
        if route.shunts and ahead[0] in loco_may_be_in and lacks_detector(step, ahead[0]):
            _may_have_run_into(step, ahead, longest)
    leave_wagons(step, loco_may_be_in)


def _facing(step: Step, route: Route, stage: int) -> list[Train]:
    """The trains that have come up to this stage of the route, and are not known to be in it."""
    return [it for it in trains_in(step, route.before(stage)) if route.sections[stage] not in it.sections]


def _loco_may_have_entered_unseen(step: Step, route: Route, stage: int) -> bool:
    before, section = route.before(stage), route.sections[stage]
    has_come_up, is_out_of_order = bool(_facing(step, route, stage)), gives_no_report(step, section)
    feels_locos = sees(step, before) is Sees.LOCOS
    if not stage:  # a working detector sees it pass the signal, unless it has no contact already
        return is_out_of_order or (has_come_up and feels_locos and not is_seen(step, before))
    would_be_seen = feels_locos and is_seen(step, before) and sees(step, section) is Sees.LOCOS and not is_out_of_order
    return has_come_up and not would_be_seen


def _as_far_as_it_may_get(step: Step, ahead: Sequence[str]) -> Iterator[str]:
    """Past every detector that is or was out of order, and up to a contact. With no current, a train's length."""
    may_roll = step.layout.settings.train_length
    for section in ahead:
        yield section
        if not gives_no_report(step, section):
            may_roll -= step.layout.sections[section].length
            if sees(step, section) is not Sees.LOCOS or may_roll <= 0:
                return


def _something_waits_before(step: Step, route: Route) -> bool:
    """Within a train's length of the signal, so that its wagons could have been pushed past it unseen."""
    ways = [it for it in borders(step, route.sections[0]) if it.into == route.approach]
    near = (it for stretch in stretches(step, Train(route.sections[:1]), ways) for it in stretch)
    return any(step.state.sections[it].reading is Reading.OCCUPIED for it in near)


def _may_have_run_into(step: Step, sections: Sequence[str], length: float) -> None:
    """With wagons first."""
    if sees(step, sections[0]) is Sees.PASSING:
        length += step.layout.sections[sections[0]].length  # its loco may be short of the contact there
    leave_wagons(step, within_length(step, sections, length))


def within_length(step: Step, sections: Sequence[str], length: float) -> Iterator[str]:
    """For that length, at least one section, and up to a detector that sees every vehicle.

    Its loco may be anywhere in a section whose detector is out of order, so the length counts from beyond that.
    """
    for section in sections:
        if lacks_detector(step, section):
            yield section
            continue
        if sees(step, section) is Sees.ALL:
            return
        yield section
        length -= step.layout.sections[section].length
        if length <= 0:
            return
