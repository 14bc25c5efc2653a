"""What the signaller bars and allows by hand: bars on elements, reminders, and orders to shunt past the limit."""

from stellwerk.interlocking.elements import _points as points
from stellwerk.interlocking.model import Level, Reminder, Step
from stellwerk.interlocking.model import words as say
from stellwerk.layout import Kind
from stellwerk.text import Refusal, Rule

MOST_REMINDERS = 10  # on one element


def bar(step: Step, kind: Kind, name: str, barred: bool) -> None:
    (step.state.barred.add if barred else step.state.barred.discard)((kind, name))
    _changed(step, kind, name)


def remind(step: Step, kind: Kind, name: str, text: str) -> Refusal | None:
    """Each reminder bars its element until it is removed itself, so one person cannot lift another's by mistake."""
    state = step.state
    present = state.reminders.get((kind, name), ())
    if len(present) == MOST_REMINDERS:
        return Refusal(say.TOO_MANY_REMINDERS(name=name, most=MOST_REMINDERS), Rule(18), name)
    state.last_reminder += 1
    state.reminders[kind, name] = (*present, Reminder(state.last_reminder, text))
    step.tell(Level.INFO, say.REMINDER_ADDED(number=state.last_reminder, name=name, text=text))
    _changed(step, kind, name)
    return None


def remove_reminder(step: Step, number: int) -> Refusal | None:
    for element, present in step.state.reminders.items():
        if (others := tuple(reminder for reminder in present if reminder.number != number)) != present:
            step.state.reminders[element] = others
            if not others:
                del step.state.reminders[element]
            step.tell(Level.INFO, say.REMINDER_REMOVED(number=number))
            _changed(step, *element)
            return None
    return Refusal(say.NO_SUCH_REMINDER(number=number), Rule(18), "")


def permit_passing(step: Step, limit: str, permitted: bool) -> None:
    """One move may pass a shunting limit, or a covering signal at stop."""
    step.touched[Kind.SIGNAL, limit] = None
    if not permitted:
        step.state.orders.discard(limit)
    elif limit not in step.state.orders:
        step.state.orders.add(limit)
        step.tell(Level.COUNTED, say.ORDER_GIVEN(count=step.count("order"), name=limit))


def _changed(step: Step, kind: Kind, name: str) -> None:
    step.changed(kind, name)
    if kind in (Kind.POINT, Kind.DERAILER):
        points.reconsider(step, name)
