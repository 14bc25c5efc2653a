"""Rule 25: before a train is reported in, its entry signal is known to be back at stop."""

from stellwerk.interlocking.model import Level, Step
from stellwerk.layout import Aspect, Kind
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule

_BY_WORD = Rule(25)
_CLEAR = M("{name} is not at stop", "{name} steht nicht auf Halt")
_NO_PROOF = M(
    "{name} does not report stop. If you see it at stop, 'confirm stop {name}' (counted)",
    "{name} meldet nicht Halt. Wer es auf Halt sieht: 'confirm stop {name}' (gezählt)",
)
_CANNOT = M("{name} cannot be confirmed: {cause}", "{name} kann nicht bestätigt werden: {cause}")
_NO_NEED = M("it reports stop itself", "es meldet selbst Halt")
_CONFIRMED = M(
    "Confirmation no. {count}: {name} was seen at stop. That holds for one train",
    "Bestätigung Nr. {count}: {name} wurde auf Halt gesehen. Das gilt für einen Zug",
)


def why_not_known_at_stop(step: Step, signal: str) -> M | None:
    if step.state.aspects[signal] not in (Aspect.HP0, Aspect.SH1):
        return _CLEAR(name=signal)
    return None if _reports_stop(step, signal) or signal in step.state.seen_at_stop else _NO_PROOF(name=signal)


def confirm_stop(step: Step, signal: str) -> Refusal | None:
    """The word holds until a train has been reported in, or the signal clears."""
    if step.state.aspects[signal] not in (Aspect.HP0, Aspect.SH1):
        return Refusal(_CLEAR(name=signal), _BY_WORD, signal).within(_CANNOT, name=signal)
    if _reports_stop(step, signal):
        return Refusal(_NO_NEED, _BY_WORD, signal).within(_CANNOT, name=signal)
    step.state.seen_at_stop.add(signal)
    step.touched[Kind.SIGNAL, signal] = None
    step.tell(Level.COUNTED, _CONFIRMED(count=step.count("confirm"), name=signal))
    return None


def _reports_stop(step: Step, signal: str) -> bool:
    """One that cannot report is believed while its commands get through."""
    return bool(step.state.at_stop.get(signal, not step.state.troubles))
