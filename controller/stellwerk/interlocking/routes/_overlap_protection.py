"""Flank protection of the overlap (rule 12): a route takes the protectors that can serve, and goes without the rest."""

from stellwerk.interlocking.elements import points
from stellwerk.interlocking.model import Level, Step, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.layout import Lie
from stellwerk.table import Hold, is_held_against, plan_overlap_protection, protects_overlap


def protect_overlap(turn: Turn) -> None:
    """This comes after the guards, so no route is refused for it. What is taken is watched like any protector."""
    _take(turn, may_throw=True)


def protect_overlap_as_points_lie(turn: Turn) -> None:
    """Rule 8: Zs 1 throws nothing."""
    _take(turn, may_throw=False)


def _take(turn: Turn, may_throw: bool) -> None:
    step, run = turn.step, turn.run
    for holds in plan_overlap_protection(step.table, turn.route, step.state.holds):
        if all(_can_serve(step, hold, may_throw) for hold in holds):
            run.holds += tuple(hold for hold in holds if hold not in run.holds)
        else:
            step.tell(Level.INFO, say.OVERLAP_WITHOUT(route=run.route, name=holds[0].name))


def goes_without(turn: Turn, name: str) -> bool:
    """A point or derailer has failed to arrive. If it only protects the overlap, the route lets go of it."""
    step, run = turn.step, turn.run
    element = step.layout.movables[name].kind, name
    mine = [hold for hold in step.state.held(*element) if hold.route == run.route]
    if not mine or not all(protects_overlap(turn.route, hold) for hold in mine):
        return False
    step.changed(*element)
    run.holds = tuple(hold for hold in run.holds if hold not in mine)
    if others := tuple(hold for hold in step.state.held(*element) if hold not in mine):
        step.state.holds[element] = others
    else:
        del step.state.holds[element]
    step.tell(Level.INFO, say.OVERLAP_WITHOUT(route=run.route, name=name))
    return True


def _can_serve(step: Step, hold: Hold, may_throw: bool) -> bool:
    """A signal shows stop. A point or derailer lies right or is on its way, or else is detected and free to move."""
    if is_held_against(step.table, hold, step.state.holds):
        return False
    if hold.position is None:
        return bool(step.state.at_stop.get(hold.name, True))
    if not may_throw:
        return step.state.points[hold.name].position is hold.position
    if points.why_trailed(step, hold.name):
        return False
    if points.is_bound_for(step, Lie(hold.name, hold.position)):
        return True
    return points.is_bound_for(step, Lie(hold.name, hold.position.other)) and not points.why_fixed(step, hold.name)
