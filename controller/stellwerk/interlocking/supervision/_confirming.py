"""The signaller's word on sections (rules 28 and 41)."""

from collections.abc import Iterable

from stellwerk.interlocking.model import Step
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes import SIGNALLER_CONFIRMS
from stellwerk.interlocking.routes import selection as routes
from stellwerk.interlocking.trains import by_word, hides_wagons, is_seen
from stellwerk.layout import Kind
from stellwerk.table import WATCHED, Claim, plan, plan_alone
from stellwerk.text import Refusal


def confirm(step: Step, names: Iterable[str], clear: bool) -> Refusal | None:
    names = tuple(names)
    for name in names:
        if not _needs_looking_at(step, name):
            return Refusal(say.HAS_DETECTOR, SIGNALLER_CONFIRMS, name).within(say.CANNOT_CONFIRM, name=name)
        if clear and is_seen(step, name):
            return Refusal(say.OCCUPIED(name=name), SIGNALLER_CONFIRMS, name).within(say.CANNOT_CONFIRM, name=name)
    if clear:
        by_word.confirm_all_clear(step, names)
    else:
        for name in names:
            by_word.confirm_occupied(step, name)
    return None


def _needs_looking_at(step: Step, section: str) -> bool:
    return section in step.equipment.undetected or hides_wagons(step, section)


def confirm_route(step: Step, start: str, end: str) -> Refusal | None:
    """Confirm every section that the route needs clear, and that no detector can prove so."""
    route = routes.find(step, start, end, shunt=False)
    if isinstance(route, Refusal) and not isinstance(shunting := routes.find(step, start, end, shunt=True), Refusal):
        route = shunting
    if isinstance(route, Refusal):
        return route.within(say.CANNOT_CONFIRM, name=f"{start}-{end}")
    if run := step.state.runs.get(route.name):
        holds = run.holds
    else:
        claim = plan(step.table, route, step.state.holds)
        holds = (claim if isinstance(claim, Claim) else plan_alone(step.table, route)).holds
    needed = [hold.name for hold in holds if hold.kind is Kind.SECTION and hold.role in WATCHED]
    if route.shunts:
        needed = [name for name in needed if name != route.sections[-1]]  # vehicles may stand there
    return confirm(step, (name for name in needed if _needs_looking_at(step, name)), clear=True)
