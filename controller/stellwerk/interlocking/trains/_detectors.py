"""What detectors report, and the times that go with it (rules 26 and 27)."""

from stellwerk.interlocking.model import Purpose, Reading, Step, Timer
from stellwerk.interlocking.trains import _fronts as fronts
from stellwerk.interlocking.trains._occupation import see, trains_in
from stellwerk.interlocking.trains._tails import draw_up, tail_time_up
from stellwerk.interlocking.trains._unseen_moves import hold_where_a_train_may_have_passed, may_have_gone_back_from


def read(step: Step, section: str, seen: Reading) -> None:
    """Occupied and unknown count at once; clear only when it has lasted."""
    timer, before = Timer(Purpose.CLEAR, section), step.state.sections[section]
    if seen is Reading.CLEAR:
        if before.seen is not Reading.CLEAR and timer not in step.state.timers:
            step.start(timer, step.layout.settings.clear_delay)
            if step.table.has_unseen_wagons:
                may_have_gone_back_from(step, section)
        return
    was_clearing = timer in step.state.timers
    step.cancel(timer)
    if seen is not before.seen:
        see(step, section, seen)
        if seen is Reading.OCCUPIED and before.was_clear:
            fronts.reported(step, section)
        elif seen is Reading.OCCUPIED and not trains_in(step, section):
            fronts.found(step, section)
    elif was_clearing and seen is Reading.OCCUPIED and not trains_in(step, section):
        fronts.found(step, section)
    draw_up(step, section)


def time_up(step: Step, timer: Timer) -> None:
    if timer.purpose is Purpose.CLEAR:
        hold_where_a_train_may_have_passed(step, timer.name)
        see(step, timer.name, Reading.CLEAR)
    elif timer.purpose is Purpose.MOMENT:
        fronts.moment_over(step, timer.name)
    else:
        tail_time_up(step, timer.name)
    draw_up(step, timer.name)


def halted_or_let_go(step: Step) -> None:
    """`tail_time` does not run during an emergency stop, and begins anew after it."""
    for section in list(step.state.trains) if step.layout.settings.tail_time else ():
        draw_up(step, section)
