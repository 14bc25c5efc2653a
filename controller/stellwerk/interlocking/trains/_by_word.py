"""What the model takes from people and routes, where detectors cannot tell (rules 28, 43 and 45)."""

from collections.abc import Sequence

from stellwerk.interlocking.model import Left, Reading, Run, Step, Train
from stellwerk.interlocking.trains._holding import leave_wagons, put, see, trains_in
from stellwerk.interlocking.trains._numbers import length_of, pass_number
from stellwerk.interlocking.trains._sight import hides_wagons, is_seen, sees
from stellwerk.interlocking.trains._tails import drop_front, part_at
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT, Route


def may_be_occupied(step: Step, section: str) -> None:
    if hides_wagons(step, section):
        leave_wagons(step, [section])
    else:
        see(step, section, Reading.UNKNOWN)


def is_clear(step: Step, section: str) -> None:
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
    elif sections == (section,):
        leave_wagons(step, train.reach)
        put(step, train)
        step.movements.append(Left(section, None))
    elif section == train.front:
        drop_front(step, train)
    else:
        leave_wagons(step, sections[sections.index(section) + 1 :])
        part_at(step, train, sections.index(section))


def has_arrived(step: Step, route: Route, run: Run) -> None:
    """Rule 45: the signaller has seen its last vehicle past the route's last point."""
    passed, beyond = route.sections[run.released : route.past_points], route.sections[route.past_points :]
    rear = {route.approach, *route.sections[: route.past_points]} - {*beyond}
    for train in dict.fromkeys(it for name in route.sections[run.released :] for it in trains_in(step, name)):
        index = next((index for index, it in enumerate(train.sections) if it in rear), None)
        if index:
            front = part_at(step, train, index)[0]
            put(step, front, front._replace(sure=True))
        elif index == 0 and train.front in passed:  # no detector has seen it get there
            leave_wagons(step, beyond)
            pass_number(step, train, next((it for it in reversed(beyond) if not trains_in(step, it)), beyond[-1]))
            behind = tuple(it for it in train.sections if it not in route.sections)
            put(step, train, *([Train(behind, train.came_from)] if any(is_seen(step, it) for it in behind) else []))
    for section in passed:
        is_clear(step, section)


def route_ends(step: Step, route: Route, run: Run) -> None:
    """Rule 43: its locks go before its move is through. What the move may be on stays occupied."""
    way = (route.approach, *route.sections)
    for index in range(run.released, len(way) - 1):
        for train in trains_in(step, way[index]):
            ahead = route.sections[index:]
            # Its first vehicle may be short of the contact in the next section.
            unseen = int(sees(step, ahead[0]) is Sees.PASSING and (route.shunts or index > 0))
            pushed = _within(step, ahead[unseen:], length_of(step, train)) if train.pushes or route.shunts else []
            if ahead[0] not in train.sections:
                leave_wagons(step, (*ahead[:unseen], *pushed))


def _within(step: Step, sections: Sequence[str], length: float) -> list[str]:
    found: list[str] = []
    for section in sections:
        if sees(step, section) is Sees.ALL or (found and length <= 0):
            break
        found.append(section)
        length -= step.layout.sections[section].length
    return found


def is_reported_back(step: Step, line: Sequence[str]) -> None:
    """Rule 41: the neighbour has the whole of the train that has run off the layout over this line."""
    for train in trains_in(step, line[-1]):
        leaves = train.front == line[-1] and train.came_from is not None and train.behind(0) != OFF_LAYOUT
        if leaves and not is_seen(step, train.front):
            stays = next((index for index, it in enumerate(train.sections) if is_seen(step, it)), None)
            put(step, train, *([Train(train.sections[stays:], train.came_from)] if stays else []))
            for left, towards in reversed(list(zip(train.sections[:stays], (None, *train.sections), strict=False))):
                step.movements.append(Left(left, towards))
