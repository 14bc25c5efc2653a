"""Rule 32: a stop section has power for a train that may pass its signal, and for one that runs the other way."""

from collections.abc import Iterator

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Step
from stellwerk.interlocking.permissions import has_order_to_pass
from stellwerk.layout import Aspect, Kind, SignalKind
from stellwerk.table import Role, Table


def depends_on(table: Table, signal: str) -> Iterator[tuple[Kind, str]]:
    if approach := _approach_of(table, signal):
        yield from ((Kind.SECTION, it) for it in (approach, *_sections_past(table, signal, approach)))
        yield from ((Kind.SIGNAL, it) for it in table.signals_after[approach])
        yield from ((Kind.ROUTE, name) for name, route in table.routes.items() if approach in route.sections)


def has_power(kernel: Interlocking, signal: str) -> bool:
    state, table = kernel.state, kernel.table
    approach = _approach_of(table, signal)
    if _lets_go(kernel, signal):
        return True
    if state.emergency or approach is None:
        return False
    behind = _sections_past(table, signal, approach)
    if _is_covering(table, signal):
        step = Step(table, kernel.equipment, state)
        if has_order_to_pass(step, signal, approach) or _leaves_with_no_route(kernel, approach, behind):
            return True
    coming = [hold for hold in state.held(Kind.SECTION, approach) if hold.role is Role.PATH]
    for hold in coming:
        route, run = table.routes[hold.route], state.runs[hold.route]
        if route.before(hold.stage) in behind and signal not in (route.end, route.up_to):
            return run.shown
    # A Kennlicht is no sign that a train is leaving.
    at_other_end = (it for it in table.signals_after[approach] if not _is_covering(table, it))
    return not coming and any(_lets_go(kernel, it) for it in at_other_end)


def _lets_go(kernel: Interlocking, signal: str) -> bool:
    return kernel.state.aspects[signal] is not Aspect.HP0 or signal in kernel.state.passing


def _leaves_with_no_route(kernel: Interlocking, approach: str, behind: set[str]) -> bool:
    """A train is about to pass the signal from behind, or has, and none waits in front of it."""
    if waiting := kernel.state.trains.get(approach):
        return all(approach in it.sections and it.behind(it.sections.index(approach)) in behind for it in waiting)
    inside = (train for section in behind for train in kernel.state.trains.get(section, ()) if train.front == section)
    return any(train.behind(0) not in (None, approach) for train in inside)


def _is_covering(table: Table, signal: str) -> bool:
    return table.layout.signals[signal].kind is SignalKind.COVERING


def _approach_of(table: Table, signal: str) -> str | None:
    if _is_covering(table, signal):
        return next((section for section, signals in table.signals_after.items() if signal in signals), None)
    return next((route.approach for route in table.routes_from[signal]), None)


def _sections_past(table: Table, signal: str, approach: str) -> set[str]:
    if _is_covering(table, signal):
        return {it.into for it in table.borders[approach] if signal in it.facing and it.into}
    return {route.sections[0] for route in table.routes_from[signal]}
