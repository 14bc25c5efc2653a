"""Protecting trains from their drivers: the emergency stop, and alarms (rule 31)."""

from stellwerk.interlocking.elements import EMERGENCY
from stellwerk.interlocking.model import HaltTrains, Level, Step
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes import Trigger, fire
from stellwerk.interlocking.routes import selection as routes
from stellwerk.interlocking.trains import detectors
from stellwerk.layout import Kind
from stellwerk.text import Message, Refusal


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
