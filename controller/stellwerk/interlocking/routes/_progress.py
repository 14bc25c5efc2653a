"""How far its train has come through each route, as the model of trains reports it (rules 5, 6, 19 and 46)."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Entered, Left, Phase, Purpose, Reading, Step, Timer, Turn
from stellwerk.interlocking.routes._machine import Trigger, fire
from stellwerk.interlocking.routes._selection import run_at, turn_of
from stellwerk.interlocking.trains import hides_wagons, lacks_detector, may_be_ahead_of_its_magnet, trains_in
from stellwerk.layout import Kind
from stellwerk.table import Role


def entered(step: Step, move: Entered) -> None:
    origins = move.origins if move.ordered else ()
    over = list(_routes_over(step, move.section))
    for turn, stage in over:
        _front_reaches(turn, stage, origins)
    is_on_an_onward_route = any(move.section not in turn.run.intruders for turn, _ in over)
    for turn, _ in () if is_on_an_onward_route else _routes_over(step, move.section, Role.OVERLAP):
        if not _has_slipped_into_overlap(turn, move.section, origins):
            _intrude(turn, move.section)
    if len(trains_in(step, move.section)) > 1:
        _second_train_comes_up(step, move.section)
    for origin in origins:
        for turn, stage in _routes_over(step, origin):
            _note_going_back(turn, stage, move.section)


def stirred(step: Step, section: str) -> None:
    """Rule 7: whatever it is that has moved, no release runs out under it."""
    for turn, _ in _routes_over(step, section):
        if turn.run.state is Phase.RELEASING:
            fire(Trigger.ENTER if turn.run.entered else Trigger.INTRUDE, turn)


def left(step: Step, move: Left) -> None:
    _tail_passes_signal(step, move.section)
    for turn, stage in _routes_over(step, move.section):
        route, run = turn.route, turn.run
        step.routes_to_review[route.name] = None
        if _has_fetched_them_unseen(turn, stage, move.towards):
            fire(Trigger.ENTER, turn)
        if move.towards and move.towards == route.after(stage):
            run.left |= {stage}
            _note_joining(turn, stage + 1)
        elif move.towards and move.towards == route.before(stage):
            if run.released < stage == run.reached - 1:
                run.reached = stage  # its front has drawn back, and must come again before more is freed behind it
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
    was_lost_sight_of = route.shunts and not origins and step.state.sections[route.sections[stage]].wagons
    forwards = not stage or route.before(stage) in origins or was_lost_sight_of
    run.left -= {stage}
    run.asks = False
    step.cancel(Timer(Purpose.ASK, route.name))
    step.routes_to_review[route.name] = None
    if _is_its_train(turn, stage, forwards, backwards=stage < run.reached and route.after(stage) in origins):
        run.intruders -= {route.sections[stage]}
        fire(Trigger.ENTER, turn)
    else:
        _intrude(turn, route.sections[stage])
    if forwards:
        run.setting_back = False
        none_was_skipped = all(lacks_detector(step, it) for it in route.sections[run.reached : stage])
        if stage >= run.reached and none_was_skipped:
            run.reached = stage + 1


def _is_its_train(turn: Turn, stage: int, forwards: bool, backwards: bool) -> bool:
    """Rule 46: the first report is, if no earlier section could have seen the train; a later one, if it adjoins."""
    if turn.run.entered:
        return forwards or backwards
    return all(map(turn.step.cannot_report_entry, turn.route.sections[:stage]))


def _has_slipped_into_overlap(turn: Turn, section: str, origins: tuple[str, ...]) -> bool:
    """It comes out of the route, so it is the route's own train."""
    overlap = (it.name for it in turn.run.holds if it.role is Role.OVERLAP and it.kind is Kind.SECTION)
    way = (turn.route.sections[-1], *overlap)
    return not set(origins).isdisjoint(way[: way.index(section, 1)])


def _intrude(turn: Turn, section: str) -> None:
    turn.run.intruders |= {section}
    # Otherwise its guards drop the signal, and say why.
    if turn.run.state is not Phase.CLEARED or turn.route.shunts or may_be_ahead_of_its_magnet(turn.step, section):
        fire(Trigger.INTRUDE, turn)


def _note_going_back(turn: Turn, stage: int, into: str) -> None:
    """Rule 19: a shunting move leaves the first section that is still locked, the way it came."""
    if turn.route.shunts and turn.run.entered and stage == turn.run.released and into == turn.route.before(stage):
        turn.run.setting_back = True
        turn.step.routes_to_review[turn.route.name] = None


def _has_fetched_them_unseen(turn: Turn, stage: int, towards: str | None) -> bool:
    """Rule 19: vehicles leave a shunting route's end towards the move, which has reached them with wagons first."""
    step, route = turn.step, turn.route
    if not route.shunts or turn.run.state is not Phase.CLEARED or not stage or towards != route.before(stage):
        return False
    return not hides_wagons(step, route.sections[stage]) and all(
        hides_wagons(step, it) for it in route.sections[:stage]
    )


def _note_joining(turn: Turn, stage: int) -> None:
    """Rule 19: a shunting move has gone wholly into its last section, where vehicles hid its coming."""
    sections, run = turn.route.sections, turn.run
    only_the_last_is_left = run.entered and run.reached == stage == len(sections) - 1
    if (
        turn.route.shunts
        and only_the_last_is_left
        and turn.step.state.sections[sections[-1]].reading is Reading.OCCUPIED
    ):
        run.reached = len(sections)


def _second_train_comes_up(step: Step, approach: str) -> None:
    """Rule 5: the train that the signal has cleared for may have gone unseen, and it is not for this one."""
    for run in filter(None, (run_at(step, signal) for signal in step.table.signals_after.get(approach, ()))):
        turn = turn_of(step, run.route)
        if run.state in (Phase.CLEARED, Phase.ZS1) and step.cannot_report_entry(turn.route.sections[0]):
            fire(Trigger.STOP, turn)


def _tail_passes_signal(step: Step, approach: str) -> None:
    """Rule 5: where the section behind a signal cannot see the train pass, the one in front of it can."""
    for signal in step.table.signals_after.get(approach, ()):
        if (run := run_at(step, signal)) is None:
            continue
        turn = turn_of(step, run.route)
        if (
            run.shown
            and (run.state is Phase.ZS1 or not run.entered)
            and step.cannot_report_entry(turn.route.sections[0])
        ):
            fire(Trigger.ENTER, turn)
            _note_joining(turn, 0)
        if run.entered and (run.route in step.table.line_uses or not turn.route.past_points):
            run.past_signal = True
            step.routes_to_review[run.route] = None
