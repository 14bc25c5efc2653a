"""How far its train has come through each route, as the model of trains reports it (rules 5, 6, 19 and 46)."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Entered, Left, Phase, Purpose, Reading, Step, Timer, Turn
from stellwerk.interlocking.routes._machine import Trigger, fire
from stellwerk.interlocking.routes._selection import run_at, turn_of
from stellwerk.interlocking.trains import is_dark
from stellwerk.layout import Kind
from stellwerk.table import Role


def entered(step: Step, move: Entered) -> None:
    origins = move.origins if move.ordered else ()
    over = list(_routes_over(step, move.section))
    for turn, stage in over:
        _front_reaches(turn, stage, origins)
    for turn, _ in _routes_over(step, move.section, Role.OVERLAP):
        runs_on = any(move.section not in it.run.intruders for it, _ in over)
        way = (turn.route.sections[-1], *(it.name for it in turn.run.holds if it.role is Role.OVERLAP))
        if not runs_on and not set(origins) & set(way[: way.index(move.section, 1)]):
            turn.run.intruders |= {move.section}
    for origin in origins:
        for turn, stage in _routes_over(step, origin):
            _note_going_back(turn, stage, move.section)


def left(step: Step, move: Left) -> None:
    _tail_passes_signal(step, move.section)
    for turn, stage in _routes_over(step, move.section):
        route, run = turn.route, turn.run
        step.routes_to_review[route.name] = None
        if (move.towards,) == route.sections[stage + 1 : stage + 2]:
            run.left |= {stage}
            _note_joining(turn, stage + 1)
        elif move.towards and move.towards == route.before(stage):
            # The front has drawn back, or was never there. It must come again before anything behind it is freed.
            run.reached = stage if run.released < stage == run.reached - 1 else run.reached
            _note_going_back(turn, stage, move.towards)


def intruded(step: Step, section: str) -> list[str]:
    """The routes into which something other than their train has come in this section."""
    holds = step.state.held(Kind.SECTION, section)
    return list(dict.fromkeys(it.route for it in holds if section in step.state.runs[it.route].intruders))


def _routes_over(step: Step, section: str, role: Role = Role.PATH) -> Iterator[tuple[Turn, int]]:
    for hold in step.state.held(Kind.SECTION, section):
        if hold.role is role:
            yield turn_of(step, hold.route), hold.stage


def _front_reaches(turn: Turn, stage: int, origins: tuple[str, ...]) -> None:
    step, route, run = turn.step, turn.route, turn.run
    section = route.sections[stage]
    nothing_would_see = all(map(step.is_blind, route.sections[:stage]))
    forwards = not stage or route.before(stage) in origins
    back = run.entered and stage < run.reached and not set(origins).isdisjoint(route.sections[stage + 1 : stage + 2])
    run.left -= {stage}
    run.asks = False
    step.cancel(Timer(Purpose.ASK, route.name))
    step.routes_to_review[route.name] = None
    if (run.entered and (forwards or back)) or (not run.entered and nothing_would_see):
        run.intruders -= {section}
        fire(Trigger.ENTER, turn)
    else:
        run.intruders |= {section}
        if run.state is not Phase.CLEARED or route.shunts:  # otherwise its guards drop the signal, and say why
            fire(Trigger.INTRUDE, turn)
    if forwards:
        run.backed = False
        if stage >= run.reached and all(is_dark(step, it) for it in route.sections[run.reached : stage]):
            run.reached = stage + 1


def _note_going_back(turn: Turn, stage: int, into: str) -> None:
    """Rule 19: a shunting move leaves the first section that is still locked, the way it came."""
    if turn.route.shunts and turn.run.entered and stage == turn.run.released and into == turn.route.before(stage):
        turn.run.backed = True
        turn.step.routes_to_review[turn.route.name] = None


def _note_joining(turn: Turn, stage: int) -> None:
    """Rule 19: a shunting move has gone wholly into its last section, where vehicles hid its coming."""
    sections, run = turn.route.sections, turn.run
    if turn.route.shunts and run.entered and run.reached == stage == len(sections) - 1:
        run.reached += turn.step.state.sections[sections[-1]].reading is Reading.OCCUPIED


def _tail_passes_signal(step: Step, approach: str) -> None:
    """Rule 5: where the section behind a signal cannot see the train pass, the one in front of it can."""
    for signal in step.table.signals_after.get(approach, ()):
        if (run := run_at(step, signal)) is None:
            continue
        turn = turn_of(step, run.route)
        if run.shown and (run.state is Phase.ZS1 or not run.entered) and step.is_blind(turn.route.sections[0]):
            fire(Trigger.ENTER, turn)
            _note_joining(turn, 0)
        if run.entered and (run.route in step.table.line_uses or not turn.route.past_points):
            run.gone = True
            step.routes_to_review[run.route] = None
