"""Rule 31: a signal passed at stop."""

from stellwerk.interlocking.model import Entered, Purpose, Step, Timer
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import register
from stellwerk.interlocking.routes import run_at
from stellwerk.interlocking.supervision._protection import alarm, emergency_stop
from stellwerk.layout import Aspect, Kind
from stellwerk.text import listed


def watch_for_overrun(step: Step, move: Entered) -> bool:
    """Notes which signals the train is passing. Returns whether it has raised the alarm."""
    signals = [signal for signal, approach in step.table.guarded_by.get(move.section, ()) if approach in move.origins]
    step.state.passing.update(it for it in signals if _lets_go(step, it))
    for signal, approach in step.table.guarded_by.get(move.section, ()):
        if (
            approach in move.origins
            and signal not in step.state.passing
            and register.has_order_to_pass(step, signal, approach)
        ):
            register.use_order_to_pass(step, signal, approach)
            step.state.passing.add(signal)
    if not signals or _has_excuse(step, move, signals):
        return False
    alarm(step, f"passed {listed(signals)}", say.PASSED_AT_STOP(signals=listed(signals), section=move.section))
    if step.layout.settings.stop_on_overrun and not step.state.emergency:
        emergency_stop(step)
    return True


def _lets_go(step: Step, signal: str) -> bool:
    return step.state.aspects[signal] is not Aspect.HP0 or _has_dropped_early(step, signal)


def _has_dropped_early(step: Step, signal: str) -> bool:
    """Rule 44: within this moment, a section further on has reported first. That was the train that it let go."""
    run = run_at(step, signal)
    if run is None or not run.shown or run.entered:
        return False
    return any(Timer(Purpose.MOMENT, section) in step.state.timers for section in run.intruders)


def _has_excuse(step: Step, move: Entered, signals: list[str]) -> bool:
    # A signal is being passed until the tail is through, also where there is a gap in the train's detection.
    was_let_go = move.presumed_before or not step.state.passing.isdisjoint(signals)
    guarded_ways = {approach for _, approach in step.table.guarded_by[move.section]}
    may_have_come_another_way = not move.ordered or not guarded_ways.issuperset(move.origins)
    sites = step.table.sites_of.get((Kind.SECTION, move.section), ())
    crew_shunts_there = any(step.state.slots[site].released for site in sites)
    return was_let_go or may_have_come_another_way or crew_shunts_there
