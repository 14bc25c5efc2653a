"""Rule 41: when a train is known to have left a section. It never vanishes from one whose detector may miss it."""

from itertools import pairwise

from stellwerk.interlocking.model import Follower, Left, Purpose, Reading, Step, Timer, Train
from stellwerk.interlocking.trains._fronts import presume_in, turn_back
from stellwerk.interlocking.trains._numbers import length_of, pass_number
from stellwerk.interlocking.trains._occupation import doubt_lengths, leave_wagons, put, report_left, trains_in
from stellwerk.interlocking.trains._sight import (
    has_just_reported,
    hides_wagons,
    is_being_vacated,
    is_clearing,
    is_proved_empty,
    is_seen,
    lacks_detector,
    sees,
)
from stellwerk.interlocking.trains._track import (
    at_stop,
    borders,
    is_at_line_end,
    is_shunted,
    let_go_into,
    onward,
    passages,
)
from stellwerk.interlocking.trains._unseen_moves import is_given_to_a_train, keep_as_a_train, only_way_out
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT


def draw_up(step: Step, section: str) -> None:
    """Look again at the trains in a section, until nothing more follows from what the detectors say."""
    waiting = trains_in(step, section)
    while waiting:
        train = waiting.pop()
        if train in trains_in(step, train.front):
            waiting += _conclude(step, train)


def _conclude(step: Step, train: Train) -> list[Train]:
    """Draw one conclusion. Returns what has become of the train; nothing if there was none to draw."""
    if train.follower is Follower.TAIL and not is_seen(step, train.front):
        put(step, train)
        return []
    if train.set_back_into and _has_gone_back(step, train, train.set_back_into):
        return [turn_back(step, train, train.set_back_into)]
    if train.set_back_into and _has_come_forward_again(step, train, train.set_back_into):
        put(step, train, new := train._replace(set_back_into=None))
        return [new]
    index = _rearmost_empty(step, train)
    if index is None:
        _time_tails(step, train)
        return []
    return part_at(step, train, index) if index else _front_has_left(step, train)


def _has_gone_back(step: Step, train: Train, section: str) -> bool:
    """Nothing of it is seen further ahead any more."""
    if section not in train.sections[1:] or has_just_reported(step, section):
        return False
    return not any(is_seen(step, it) for it in train.sections[: train.sections.index(section)])


def _has_come_forward_again(step: Step, train: Train, section: str) -> bool:
    """What was seen behind its front is gone, and its front is still seen.

    A pulse behind a train whose magnet leads is that magnet going back, and its end tells nothing.
    """
    is_gone = (train.pushes or sees(step, section) is not Sees.PASSING) and not is_seen(step, section)
    return is_gone and is_seen(step, train.front) and not is_clearing(step, train.front)


def _rearmost_empty(step: Step, train: Train) -> int | None:
    """The place in `train.sections` of the rearmost one that it is known to have left."""
    for index, section in reversed(list(enumerate(train.sections))):
        if is_clearing(step, section):
            return None  # rule 44: it may have cleared in the same moment as one further ahead
        if is_proved_empty(step, section):
            return None if _may_have_set_back_unseen(step, train, index) else index
        if hides_wagons(step, section):
            if step.state.sections[section].was_clear and _front_is_a_length_beyond(step, train, index):
                return index
        elif lacks_detector(step, section) and section == train.sections[-1] != train.front:
            return index  # it counts as unknown, whatever is held there
    return None


def _may_have_set_back_unseen(step: Step, train: Train, index: int) -> bool:
    """Its front is only presumed beyond this section, and detectors behind would miss it just as well."""
    return index == 1 and not train.front_confirmed and any(hides_wagons(step, it) for it in train.sections[2:])


def _front_is_a_length_beyond(step: Step, train: Train, index: int) -> bool:
    """Its front counts as being at the very beginning of the foremost section that it has certainly reached."""
    if train.came_from is None or train.set_back_into or not (length := length_of(step, train)):
        return False
    certain = [n for n, it in enumerate(train.sections) if (is_seen(step, it) if n else train.front_confirmed)]
    between = train.sections[certain[0] + 1 : index] if certain else ()
    return sum(step.layout.sections[it].length for it in between) >= length


def part_at(step: Step, train: Train, index: int) -> list[Train]:
    """It has left that section forwards, and all behind it. Whatever is still seen there is another train."""
    sections = train.sections
    behind = sections[index + 1 :]
    stays = any(
        not step.state.sections[it].was_clear and not (lacks_detector(step, it) or is_being_vacated(step, it))
        for it in behind
    )
    stays |= train.came_from is None and bool(behind)
    rear = [Train(behind, train.came_from, pushes=train.pushes, length_unknown=train.length_unknown)] if stays else []
    directed = train.came_from is not None or not train.reach
    front = train._replace(sections=sections[:index], came_from=sections[index] if directed else None)
    put(step, train, front, *rear)
    for left in [index] if stays else reversed(range(index, len(sections))):
        step.movements.append(Left(sections[left], sections[left - 1], behind if stays else ()))
    return [front, *rear]


def _front_has_left(step: Step, train: Train) -> list[Train]:
    """A detector that sees every vehicle is clear where its front was, and no other has reported it."""
    ahead = _section_ahead(step, train)
    if ahead and _has_run_on_unseen(step, train, ahead):
        if train.came_from and is_shunted(step, train.front) and not is_given_to_a_train(step, train.came_from):
            leave_wagons(step, [train.came_from])
        passes = hides_wagons(step, ahead) and ahead == let_go_into(step, train.front)  # rule 5
        presumed = presume_in(step, train, ahead, passes)
        if not (hides_wagons(step, ahead) and _may_have_drawn_back(step, train)):
            return [presumed]
        parts = part_at(step, presumed, 1)
        keep_as_a_train(step, train, train.sections[1:])
        return parts
    if _has_drawn_back(step, train, ahead):
        return [drop_front(step, train)]
    joined = _joined_in(step, train, ahead)
    if joined is None and step.table.has_unseen_wagons and (way := only_way_out(step, train)):
        return [presume_in(step, train, way, passes_signal=False)]
    if joined is None and ahead != OFF_LAYOUT:  # it was lifted off, or has gone where no detector sees it
        leave_wagons(step, (it.into for it in borders(step, train.front) if not at_stop(step, it.facing)))
    leave_wagons(step, train.reach)
    pass_number(step, train, joined)
    doubt_lengths(step, trains_in(step, joined) if step.table.has_unseen_wagons else ())
    put(step, train)
    report_left(step, train.sections, joined)
    return []


def _has_run_on_unseen(step: Step, train: Train, ahead: str) -> bool:
    """The next detector need not have seen it. A shunting move may as well have drawn back to its tail."""
    if trains_in(step, ahead):
        return False
    if hides_wagons(step, ahead) and (not _may_have_drawn_back(step, train) or sees(step, ahead) is Sees.PASSING):
        return True  # silence from a contact proves nothing
    return lacks_detector(step, ahead) and not any(is_seen(step, it) for it in train.sections[1:2])


def _may_have_drawn_back(step: Step, train: Train) -> bool:
    """A shunting move needs no signal for that."""
    return is_shunted(step, train.front) and len(train.sections) > 1


def _has_drawn_back(step: Step, train: Train, ahead: str | None) -> bool:
    """It is still seen behind, or there is nowhere ahead that it could have gone."""
    may_be_ahead = ahead == OFF_LAYOUT or is_seen(step, ahead)
    return len(train.sections) > 1 and (is_seen(step, train.sections[1]) or not may_be_ahead)


def drop_front(step: Step, train: Train) -> Train:
    """It has drawn back. At a line end its front part may as well have run off, and left the rest."""
    new = train._replace(sections=train.sections[1:], front_confirmed=True, set_back_into=None)
    put(step, train, new)
    step.movements.append(Left(train.front, new.front, new.sections if is_at_line_end(step, train.front) else ()))
    return new


def _section_ahead(step: Step, train: Train) -> str | None:
    """Where its route, or else its direction, would have taken it."""
    if first := let_go_into(step, train.front):
        return first
    for route, _, stage in passages(step, train.front):
        if stage + 1 < len(route.sections) and train.behind(0) in (None, route.before(stage)):
            return route.sections[stage + 1]
    if train.came_from is None:
        return None
    ways = [it.into for it in onward(step, train.behind(0), train.front) if not at_stop(step, it.facing)]
    return ways[0] if len(ways) == 1 else None


def _joined_in(step: Step, train: Train, ahead: str | None) -> str | None:
    """The section next to it that it has gone into, where another train hid its coming."""
    if trains_in(step, ahead):
        return ahead
    taken = {it.into for it in borders(step, train.front) if trains_in(step, it.into)} - set(train.sections)
    if train.came_from in taken:
        return train.came_from
    return taken.pop() if len(taken) == 1 else None


def _time_tails(step: Step, train: Train) -> None:
    """`tail_time` stands in where `train_length`, or the length of the next section, is missing."""
    settings = step.layout.settings
    for ahead, section in pairwise(train.sections) if settings.tail_time and train.came_from is not None else ():
        timer = Timer(Purpose.TAIL, section)
        measured = settings.train_length and step.layout.sections[ahead].length
        if step.state.sections[section].seen is not Reading.CLEAR or not _is_running(step, train):
            step.cancel(timer)
        elif hides_wagons(step, section) and not measured and timer not in step.state.timers:
            step.start(timer, settings.tail_time)


def _is_running(step: Step, train: Train) -> bool:
    """Nothing shows that it stands. A loco that has lost contact does, unless it has run off the layout."""
    front = train.front
    stalled = sees(step, front) is Sees.LOCOS and not is_seen(step, front) and not is_at_line_end(step, front)
    return train.front_confirmed and not (stalled or step.state.emergency or train.set_back_into)


def tail_time_up(step: Step, section: str) -> None:
    for train in trains_in(step, section):
        if section != train.front and train.came_from is not None and _is_running(step, train):
            part_at(step, train, train.sections.index(section))
