"""What the route machine does on its transitions. The guards have passed by then."""

from collections.abc import Callable

from stellwerk.interlocking.elements import points
from stellwerk.interlocking.model import Level, Purpose, Reading, Request, Timer, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.routes._guards import lies_held, points_still_coming
from stellwerk.interlocking.trains import by_word, cut_short, hides_wagons
from stellwerk.layout import Kind, Lie, Position
from stellwerk.table import Role, in_order

Action = Callable[[Turn], None]


def lock(turn: Turn) -> None:
    state = turn.step.state
    state.runs[turn.route.name] = turn.run
    state.orders.discard(turn.route.beyond or "")  # an order is for one move
    for hold in turn.run.holds:
        turn.step.touched[hold.kind, hold.name] = None
        state.holds[hold.kind, hold.name] = in_order((*state.held(hold.kind, hold.name), hold))


def throw_points(turn: Turn) -> None:
    """Rule 2: farthest first."""
    for lie in reversed(list(lies_held(turn))):
        points.bring(turn.step, lie)
    turn.step.routes_to_review[turn.route.name] = None


def watch_stragglers(turn: Turn) -> None:
    """Rule 3: a point that drops out while the route is being set gets `throw_timeout` to come back."""
    if points_still_coming(turn) is None:
        turn.step.cancel(route_timer(turn))
    elif route_timer(turn) not in turn.step.state.timers:
        turn.step.start(route_timer(turn), turn.step.layout.settings.throw_timeout)


def take_points_as_they_lie(turn: Turn) -> None:
    """Rule 8: Zs 1 throws nothing. It locks the protectors that lie right, and names those that do not."""
    state = turn.step.state
    missing = dict.fromkeys(lie for lie in lies_held(turn) if state.points[lie.name].position is not lie.position)
    for name, position in missing:
        turn.step.tell(Level.FAULT, say.ZS1_WITHOUT(name=turn.route.start, point=name, position=say.POSITION[position]))
    if turn.route.name not in state.runs:
        turn.run.holds = tuple(hold for hold in turn.run.holds if (hold.name, hold.position) not in missing)
        turn.run.complete = not missing


def count_zs1(turn: Turn) -> None:
    step, route = turn.step, turn.route
    step.tell(Level.COUNTED, say.ZS1_GIVEN(count=step.count("zs1"), name=route.start, route=route.name))
    step.start(route_timer(turn), step.layout.settings.zs1_time)


def count_release(turn: Turn) -> None:
    step, seconds = turn.step, turn.step.layout.settings.release_time
    step.tell(Level.COUNTED, say.RELEASE_STARTED(count=step.count("release"), route=turn.route.name, seconds=seconds))
    step.start(route_timer(turn), seconds)


def start_overlap_time(turn: Turn) -> None:
    turn.step.start(route_timer(turn), turn.step.layout.settings.overlap_time)


def tell_why_held(turn: Turn) -> None:
    assert turn.reason
    turn.step.tell(Level.FAULT, turn.reason.within(say.HELD_BACK, name=turn.route.start).message)


def tell_why_given_up(turn: Turn) -> None:
    assert turn.reason
    turn.step.tell(Level.FAULT, turn.reason.within(say.GIVEN_UP, route=turn.route.name).message)


def tell_release_dropped(turn: Turn) -> None:
    turn.step.tell(Level.FAULT, say.RELEASE_DROPPED(route=turn.route.name))


def note_shown(turn: Turn) -> None:
    turn.run.shown = turn.run.proved = turn.run.lets_pass = True


def stop_passed_signals(turn: Turn) -> None:
    turn.run.lets_pass = False


def note_proved(turn: Turn) -> None:
    turn.run.proved = True


def end_wait_for_consent(turn: Turn) -> None:
    """Rule 24: from here on only the signaller can clear the signal, unless it is clearing now."""
    if turn.run.request:
        turn.run.request = Request.CONSENT
        turn.step.routes_to_review[turn.route.name] = None


def note_entered(turn: Turn) -> None:
    turn.run.entered = True
    turn.step.routes_to_review[turn.route.name] = None


def stop_timer(turn: Turn) -> None:
    turn.step.cancel(route_timer(turn))


def doubt_undetected(turn: Turn) -> None:
    """Rule 28: once a signal has let a train go, nobody knows what is in the sections that have no detector."""
    for section in turn.route.sections:
        if section in turn.step.equipment.undetected:
            by_word.doubt(turn.step, section)


def release_behind_train(turn: Turn) -> None:
    """Rule 6: section by section, when the train's front is beyond it, its tail has left it, and it is clear."""
    step, run, sections = turn.step, turn.run, turn.route.sections
    while run.reached > run.released + 1:
        section, following = sections[run.released : run.released + 2]
        if step.cannot_report_entry(section) or step.state.sections[following].reading is Reading.UNKNOWN:
            break
        if run.released not in run.left and not hides_wagons(step, section):
            break
        _release_up_to(turn, run.released + 1)


def release_on_signallers_word(turn: Turn) -> None:
    """Rule 45: the train has been seen with its last vehicle past the last point."""
    step, route, run = turn.step, turn.route, turn.run
    by_word.confirm_arrival(step, route, run)
    for section in route.sections[route.past_points : -1] if route.end_kind is Kind.LINE else ():
        if section in step.equipment.undetected:
            by_word.confirm_clear(step, section)  # the train has run on to the line
    if route.sections[-1] in step.equipment.undetected:
        by_word.doubt(step, route.sections[-1])
    run.entered, run.past_signal, run.reached = True, True, len(route.sections)
    stage = max(run.released, route.past_points)
    while stage < len(route.sections) - 1 and not step.cannot_report_entry(route.sections[stage]):
        stage += 1
    _release_up_to(turn, stage)
    run.left = frozenset(range(stage, len(route.sections) - 1))


def hold_what_the_move_may_be_on(turn: Turn) -> None:
    """Rule 43, for a route that ends before its train is through."""
    if turn.run.shown and turn.run.reached < len(turn.route.sections) and not turn.run.setting_back:
        cut_short.route_ends(turn.step, turn.route, turn.run)


def free(turn: Turn) -> None:
    del turn.step.state.runs[turn.route.name]
    turn.step.cancel(Timer(Purpose.ASK, turn.route.name))
    _release_up_to(turn, len(turn.route.sections) + 1)
    turn.step.tell(Level.INFO, say.ROUTE_FREED(route=turn.route.name))


def route_timer(turn: Turn) -> Timer:
    return Timer(Purpose.ROUTE, turn.route.name)


def _release_up_to(turn: Turn, stage: int) -> None:
    step, run = turn.step, turn.run
    freed = [hold for hold in run.holds if hold.stage < stage]
    run.holds, run.released = run.holds[len(freed) :], stage
    run.left = frozenset(it for it in run.left if it >= stage)
    for hold in freed:
        step.touched[hold.kind, hold.name] = None
        if hold.role is Role.PASSED:
            step.signals_to_show[hold.name] = None
        if others := tuple(other for other in step.state.held(hold.kind, hold.name) if other != hold):
            step.state.holds[hold.kind, hold.name] = others
        else:
            del step.state.holds[hold.kind, hold.name]
    for hold in freed:
        if hold.position is Position.OFF:
            points.restore(step, Lie(hold.name, Position.ON))  # FV § 21 (4)
        elif hold.position:
            points.reconsider(step, hold.name)
