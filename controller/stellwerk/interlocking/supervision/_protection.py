"""Protecting trains from their drivers: the emergency stop, and signals passed at stop (rule 31)."""

from stellwerk.interlocking.elements import EMERGENCY
from stellwerk.interlocking.model import Entered, HaltTrains, Level, Purpose, Step, Timer
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes import Trigger, fire
from stellwerk.interlocking.routes import selection as routes
from stellwerk.interlocking.trains import detectors
from stellwerk.layout import Aspect, Kind
from stellwerk.text import Message, Refusal, listed


def emergency_stop(step: Step) -> None:
    step.effects.append(HaltTrains(on=True))
    step.tell(Level.FAULT, say.EMERGENCY)
    step.state.emergency = True
    step.state.passing.clear()
    detectors.halted_or_let_go(step)
    step.touched[Kind.FAULT, ""] = None
    for route in list(step.state.runs):
        fire(Trigger.STOP, routes.turn_of(step, route))
    for site in step.layout.sites.values():
        for signal in site.signals:
            routes.stop(step, signal)


def lift(step: Step) -> Refusal | None:
    if not step.state.emergency:
        return Refusal(say.NO_EMERGENCY, EMERGENCY, "")
    step.state.emergency = False
    detectors.halted_or_let_go(step)
    step.touched[Kind.FAULT, ""] = None
    step.effects.append(HaltTrains(on=False))
    step.tell(Level.INFO, say.LIFTED)
    step.signals_to_show.update((signal, None) for site in step.layout.sites.values() for signal in site.signals)
    return None


def alarm(step: Step, source: str, message: Message) -> None:
    """It stays among the faults until it is acknowledged."""
    step.state.alarms[source] = message
    step.touched[Kind.FAULT, ""] = None
    step.tell(Level.FAULT, message)


def acknowledge(step: Step) -> None:
    step.state.alarms.clear()
    step.touched[Kind.FAULT, ""] = None


def watch_for_overrun(step: Step, move: Entered) -> bool:
    """Whether the train has passed a main signal at stop. If its origin is in doubt, each way must lead past one."""
    state = step.state
    guards = step.table.guarded_by.get(move.section, ())
    signals = [signal for signal, approach in guards if approach in move.origins]
    clear = [
        signal for signal in signals if state.aspects[signal] is not Aspect.HP0 or _has_dropped_early(step, signal)
    ]
    state.passing.update(clear)
    if not signals or clear or not move.ordered or set(move.origins) - {approach for _, approach in guards}:
        return False
    if any(signal in state.passing for signal in signals):
        return False  # the rest of a train that was let go, behind a gap in its detection
    if any(state.slots[site].released for site in step.table.sites_of.get((Kind.SECTION, move.section), ())):
        return False  # the crew is shunting there
    alarm(step, f"passed {listed(signals)}", say.PASSED_AT_STOP(signals=listed(signals), section=move.section))
    if step.layout.settings.stop_on_overrun and not state.emergency:
        emergency_stop(step)
    return True


def _has_dropped_early(step: Step, signal: str) -> bool:
    """Rule 44: within this moment, a section further on has reported first. That was the train that it let go."""
    run = routes.run_at(step, signal)
    if run is None or not run.shown or run.entered:
        return False
    return any(Timer(Purpose.MOMENT, section) in step.state.timers for section in run.intruders)
