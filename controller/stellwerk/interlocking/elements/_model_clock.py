"""The model clock, and the timetable that sets it at first."""

import re

from stellwerk.books import UNCLEAR
from stellwerk.interlocking.model import Purpose, Step, Timer
from stellwerk.layout import Layout
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule, quoted
from stellwerk.timetable import Clock, plan_from

MINUTE = Timer(Purpose.MINUTE, "")
FASTEST = 60
_BAD_CLOCK = M(
    "{word} is no time like 17:35, or no rate from 0.1 to 60",
    "{word} ist keine Zeit wie 17:35 oder kein Faktor von 0.1 bis 60",
)
_NOT_OUR_CLOCK = M("the model clock is set at {name}", "die Modelluhr wird in {name} gestellt")


def load_timetable(step: Step, text: str) -> None:
    """A clock that was never set starts a little before the first train."""
    state = step.state
    state.plan = plan_from(text, step.layout.schedule)[0]
    begun = state.register.book or any(end.register.book for end in state.ends.values())
    if state.plan.trains and state.clock == Clock() and not begun:
        state.clock = Clock(min(calls[0].leaves or 0 for calls in state.plan.trains.values()) - 5)


def set_clock(step: Step, word: str, rate: str) -> Refusal | None:
    clock, broker = step.state.clock, step.layout.broker
    if step.state.life and broker and broker.clock not in (None, step.layout.name):
        return Refusal(_NOT_OUR_CLOCK(name=broker.clock), Rule(39), "")
    if word in ("stop", "go"):
        clock = clock._replace(running=word == "go")
    elif rate and re.fullmatch(r"[0-9]{1,2}(\.[0-9]{1,2})?", rate) and 0.1 <= float(rate) <= FASTEST:
        clock = clock._replace(rate=float(rate))
    elif found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])", word):
        clock = clock._replace(minute=int(found[1]) * 60 + int(found[2]))
    else:
        return Refusal(_BAD_CLOCK(word=quoted(rate or word)), UNCLEAR, "")
    step.state.clock = clock
    wind_clock(step)
    return None


def follow_clock(step: Step, clock: Clock) -> None:
    step.state.clock = clock
    wind_clock(step)


def has_clock(layout: Layout) -> bool:
    return bool(layout.branch.places or layout.ends or layout.broker)


def wind_clock(step: Step, minutes: int = 0) -> None:
    clock = step.state.clock = step.state.clock._replace(minute=step.state.clock.minute + minutes)
    if clock.running and has_clock(step.layout):
        step.start(MINUTE, 60 / clock.rate)
    else:
        step.cancel(MINUTE)
