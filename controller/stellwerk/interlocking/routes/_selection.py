"""Which route a command or a report is meant for. What then happens is in the machine's table."""

from stellwerk.interlocking.elements import rule_for, why_nothing_permitted, why_trailed
from stellwerk.interlocking.model import Phase, Run, Step, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes._actions import release_behind_train
from stellwerk.interlocking.routes._asking import watch_for_arrival
from stellwerk.interlocking.routes._guards import IN_POSITION, TAKING_BACK
from stellwerk.interlocking.routes._machine import Trigger, fire
from stellwerk.interlocking.routes._overlap_protection import goes_without
from stellwerk.interlocking.sites import has_no_route
from stellwerk.layout import Kind
from stellwerk.table import Role, Route
from stellwerk.text import Message, Refusal, Rule, listed


def turn_of(step: Step, route: str) -> Turn:
    return Turn(step, step.table.routes[route], step.state.runs.get(route) or Run(route))


def run_at(step: Step, signal: str) -> Run | None:
    """The route that this signal leads into. It lets go of the signal with its first section."""
    for hold in step.state.held(Kind.SIGNAL, signal):
        if hold.role is Role.PATH:
            return step.state.runs[hold.route]
    return None


def find(step: Step, start: str, end: str, shunt: bool) -> Route | Refusal:
    """A shunting route can also be named by the signal in front of which it ends."""
    routes = [route for route in step.table.routes_from[start] if route.shunts == shunt]
    if found := [route for route in routes if route.target == end] or [it for it in routes if it.up_to == end]:
        return found[0]
    ends = listed(route.target for route in routes) or "-"
    return Refusal(
        (say.NO_SUCH_SHUNT if shunt else say.NO_SUCH_ROUTE)(start=start, ends=ends), Rule(19 if shunt else 1), start
    )


def set_route(step: Step, start: str, end: str, shunt: bool) -> Refusal | None:
    route = find(step, start, end, shunt)
    refusal = route if isinstance(route, Refusal) else fire(Trigger.SET, turn_of(step, route.name))
    return refusal and refusal.within(say.CANNOT_SET, name=f"{start}-{end}")


def stop(step: Step, signal: str) -> None:
    """A shunt signal that has cleared for a train stops that train's route."""
    step.state.passing.discard(signal)
    step.touched[Kind.SIGNAL, signal] = None
    for hold in step.state.held(Kind.SIGNAL, signal):
        if hold.role in (Role.PATH, Role.PASSED):
            fire(Trigger.STOP, turn_of(step, hold.route))
    if has_no_route(step, signal):
        step.state.stopped.add(signal)
        step.signals_to_show[signal] = None


def clear_again(step: Step, signal: str) -> Refusal | None:
    if signal not in step.state.stopped:
        return command(step, Trigger.CLEAR_AGAIN, say.CANNOT_CLEAR, signal)
    if refusal := why_nothing_permitted(step):
        return refusal.within(say.CANNOT_CLEAR, name=signal)
    step.state.stopped.remove(signal)
    step.signals_to_show[signal] = None
    return None


def command(step: Step, trigger: Trigger, frame: Message, signal: str, end: str | None = None) -> Refusal | None:
    """A command for the route from `signal`. Of several, it is the one no train has entered, or else the oldest."""
    runs = [run for route in step.table.routes_from[signal] if (run := step.state.runs.get(route.name))]
    if end is not None:
        runs = [run for run in runs if step.table.routes[run.route].target == end]
    if not runs:
        return Refusal(say.NO_ROUTE_SET, TAKING_BACK, signal).within(frame, name=signal)
    if len(runs) > 1:
        age = list(step.state.runs)
        busy = (Phase.RELEASING, Phase.ARRIVED)
        fresh_first = trigger is not Trigger.CONFIRM_ARRIVAL
        runs.sort(key=lambda run: (run.state in busy, fresh_first and run.entered, age.index(run.route)))
    refusal = fire(trigger, turn_of(step, runs[0].route))
    return refusal and refusal.within(frame, name=signal if trigger is Trigger.CLEAR_AGAIN else runs[0].route)


def give_zs1(step: Step, signal: str) -> Refusal | None:
    run = run_at(step, signal)
    route = step.table.routes[run.route] if run else as_points_lie(step, signal, shunt=False)
    refusal = route if isinstance(route, Refusal) else fire(Trigger.ZS1, turn_of(step, route.name))
    return refusal and refusal.within(say.CANNOT_ZS1, name=signal)


def as_points_lie(step: Step, signal: str, shunt: bool) -> Route | Refusal:
    """Of shunting routes that lie one within the other, the longest."""
    refusal = Refusal(say.LEADS_NOWHERE, Rule(8), signal)
    routes = [route for route in step.table.routes_from[signal] if route.shunts == shunt and not route.beyond]
    for route in sorted(routes, key=lambda route: -len(route.sections)):
        wrong = next((lie for lie in route.lies if step.state.points[lie.name].position is not lie.position), None)
        if wrong is None:
            return route
        if step.state.points[wrong.name].position is None:
            refusal = why_trailed(step, wrong.name) or Refusal(
                say.NO_POSITION(name=wrong.name), rule_for(route, IN_POSITION), wrong.name
            )
    return refusal


def point_failed(step: Step, name: str, failure: Refusal) -> None:
    for route in dict.fromkeys(hold.route for hold in step.state.held(step.layout.movables[name].kind, name)):
        turn = turn_of(step, route)
        turn.reason = failure
        if not goes_without(turn, name):
            fire(Trigger.POINT_FAILED, turn)


def review(step: Step) -> None:
    """Let every route that was touched look at its conditions, until nothing changes any more."""
    while step.routes_to_review:
        route = next(iter(step.routes_to_review))
        del step.routes_to_review[route]
        if route in step.state.runs:
            turn = turn_of(step, route)
            if turn.run.state is not Phase.ZS1:  # while Zs 1 shows, a train may need the whole path
                release_behind_train(turn)
            if turn.run.state is not Phase.ARRIVED:  # that one only waits for its time
                fire(Trigger.REVIEW, turn)
            watch_for_arrival(turn)
