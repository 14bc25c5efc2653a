"""Protecting trains from their drivers: the emergency stop, and signals passed at stop (rule 31)."""

from stellwerk.interlocking.elements import EMERGENCY
from stellwerk.interlocking.model import HaltTrains, Level, Reading, Step
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes import Trigger, fire
from stellwerk.interlocking.routes import selection as routes
from stellwerk.layout import Aspect, Kind
from stellwerk.table import Role
from stellwerk.text import Message, Refusal, listed


def emergency_stop(step: Step) -> None:
    step.effects.append(HaltTrains(on=True))
    step.tell(Level.FAULT, say.EMERGENCY)
    step.state.emergency = True
    step.state.passing.clear()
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


def section_entered(step: Step, section: str) -> None:
    """A vehicle has come into a section. If it can only have come past main signals at stop, it has passed one."""
    state = step.state
    occupied = {it for it in step.table.neighbours.get(section, ()) if state.sections[it].reading is Reading.OCCUPIED}
    behind = [(signal, approach) for signal, approach in step.table.guarded_by.get(section, ()) if approach in occupied]
    clear = [signal for signal, _ in behind if state.aspects[signal] is not Aspect.HP0]
    state.passing.update(clear)
    if not behind or clear or occupied - {approach for _, approach in behind} or _is_expected(step, section):
        return
    suspects = [signal for signal, _ in behind]
    if any(signal in state.passing for signal in suspects):
        return  # the rest of a train that was let go, behind a gap in its detection
    signals = listed([it for it in suspects if _lies_open(step, it)] or suspects)
    alarm(step, f"passed {signals}", say.PASSED_AT_STOP(signals=signals, section=section))
    if step.layout.settings.stop_on_overrun and not state.emergency:
        emergency_stop(step)


def _is_expected(step: Step, section: str) -> bool:
    """Whether a movement is under way towards it from elsewhere, or the crew is shunting there."""
    holds = step.state.held(Kind.SECTION, section)
    if any(hold.role is Role.PATH and hold.stage and step.state.runs[hold.route].shown for hold in holds):
        return True
    return any(step.state.slots[site].released for site in step.table.sites_of.get((Kind.SECTION, section), ()))


def _lies_open(step: Step, signal: str) -> bool:
    firsts = (route.stages[0].lies for route in step.table.routes_from[signal])
    return any(all(step.state.points[name].position is position for name, position in lies) for lies in firsts)
