"""Rule 41: when a train is known to have left a section. It never vanishes from one whose detector may miss it."""

from itertools import pairwise

from stellwerk.interlocking.model import Follower, Left, Purpose, Reading, Step, Timer, Train
from stellwerk.interlocking.trains._fronts import advance, turn_back
from stellwerk.interlocking.trains._holding import leave_wagons, put, trains_in
from stellwerk.interlocking.trains._numbers import length_of, pass_number
from stellwerk.interlocking.trains._sight import (
    has_just_reported,
    hides_wagons,
    is_clearing,
    is_dark,
    is_proved_empty,
    is_seen,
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
    if train.back_in and _has_gone_back(step, train, train.back_in):
        return [turn_back(step, train, train.back_in)]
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


def _rearmost_empty(step: Step, train: Train) -> int | None:
    sections = train.sections
    for index in reversed(range(len(sections))):
        section = sections[index]
        if is_clearing(step, section):
            return None  # rule 44: it may have cleared in the same moment as one further ahead
        if is_proved_empty(step, section):
            # Until its front is seen beyond, it may as well have gone back among the detectors that miss it.
            in_doubt = index == 1 and not train.sure and any(hides_wagons(step, it) for it in sections[2:])
            return None if in_doubt else index
        if hides_wagons(step, section):
            if step.state.sections[section].was_clear and _is_a_length_beyond(step, train, index):
                return index
        elif index == len(sections) - 1 and index and is_dark(step, section):
            return index
    return None


def _is_a_length_beyond(step: Step, train: Train, index: int) -> bool:
    """Its front counts as being at the very beginning of the last section that it is known to have reached."""
    if train.came_from is None or train.back_in or not (length := length_of(step, train)):
        return False
    known = 0 if train.sure else next((n for n, it in enumerate(train.sections) if n and is_seen(step, it)), None)
    return (
        known is not None and sum(step.layout.sections[it].length for it in train.sections[known + 1 : index]) >= length
    )


def part_at(step: Step, train: Train, index: int) -> list[Train]:
    """It has left that section forwards, and all behind it. Whatever is still seen there is another train."""
    sections = train.sections
    behind = sections[index + 1 :]
    stays = any(not step.state.sections[it].was_clear and not is_dark(step, it) for it in behind)
    stays |= train.came_from is None and bool(behind)
    rear = [Train(behind, train.came_from, pushes=train.pushes, altered=train.altered)] if stays else []
    directed = train.came_from is not None or not train.reach
    front = train._replace(sections=sections[:index], came_from=sections[index] if directed else None)
    put(step, train, front, *rear)
    for left in [index] if stays else reversed(range(index, len(sections))):
        step.movements.append(Left(sections[left], sections[left - 1]))
    return [front, *rear]


def _front_has_left(step: Step, train: Train) -> list[Train]:
    """A detector that sees every vehicle is clear where its front was, and no other has reported it."""
    section, rest = train.front, train.sections[1:]
    ahead = _section_ahead(step, train)
    if ahead and not trains_in(step, ahead):
        unseen_there = hides_wagons(step, ahead) and not is_shunted(step, section)
        if unseen_there or (is_dark(step, ahead) and not is_seen(step, train.behind(0) if rest else None)):
            return [advance(step, train, section, (ahead,), sure=False, reported=False)]
    if rest and (is_seen(step, rest[0]) or not (ahead == OFF_LAYOUT or is_seen(step, ahead))):
        return [drop_front(step, train)]
    joined = _joined_in(step, train, ahead)
    if joined is None and ahead != OFF_LAYOUT:
        leave_wagons(step, (it.into for it in borders(step, section) if not at_stop(step, it.facing)))
    leave_wagons(step, train.reach)
    pass_number(step, train, joined)
    for other in trains_in(step, joined) if step.table.has_unseen_wagons else ():
        put(step, other, other._replace(altered=True))
    put(step, train)
    for left, towards in reversed(list(zip(train.sections, (joined, *train.sections), strict=False))):
        step.movements.append(Left(left, towards))
    return []


def drop_front(step: Step, train: Train) -> Train:
    """It has drawn back."""
    new = train._replace(sections=train.sections[1:], sure=True, back_in=None)
    put(step, train, new)
    step.movements.append(Left(train.front, new.front))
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
    return train.came_from if train.came_from in taken else taken.pop() if len(taken) == 1 else None


def _time_tails(step: Step, train: Train) -> None:
    """`tail_time` stands in where lengths cannot tell."""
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
    return train.sure and not (stalled or step.state.emergency or train.back_in)


def tail_time_up(step: Step, section: str) -> None:
    for train in trains_in(step, section):
        if section != train.front and train.came_from is not None and _is_running(step, train):
            part_at(step, train, train.sections.index(section))
