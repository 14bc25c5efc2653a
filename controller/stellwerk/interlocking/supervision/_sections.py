"""Track sections, and following a train through them (rules 5, 6 and 26 to 28)."""

from collections.abc import Iterable, Iterator

from stellwerk.interlocking.model import Phase, Purpose, Reading, Step, Timer, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import line_watch, stranger_in
from stellwerk.interlocking.routes import SIGNALLER_CONFIRMS, Trigger, fire, set_section
from stellwerk.interlocking.routes import selection as routes
from stellwerk.interlocking.supervision import _protection as protection
from stellwerk.interlocking.trains import numbers
from stellwerk.layout import Kind
from stellwerk.table import WATCHED, Claim, Role, plan, plan_alone
from stellwerk.text import Refusal


def read(step: Step, name: str, reading: Reading) -> None:
    """Occupied and unknown count at once; clear only when it has lasted."""
    timer = Timer(Purpose.CLEAR, name)
    before = step.state.sections[name]
    if reading is Reading.CLEAR:
        if before.reading is not Reading.CLEAR and timer not in step.state.timers:
            step.start(timer, step.layout.settings.clear_delay)
        return
    step.cancel(timer)
    if reading is not before.reading:
        set_section(step, name, reading)
        if reading is Reading.UNKNOWN or before.was_clear:
            _tell_the_line(step, name, reading)
    if reading is Reading.OCCUPIED and before.was_clear:
        protection.section_entered(step, name)
        if stranger := stranger_in(step, name):
            protection.alarm(step, f"stranger {name}", stranger)
        for turn, index in _routes_over(step, name):
            _train_reaches(turn, index)


def clear_time_up(step: Step, name: str) -> None:
    if step.state.sections[name].reading is Reading.OCCUPIED:
        _train_leaves_approach(step, name)
    set_section(step, name, Reading.CLEAR)
    _tell_the_line(step, name, Reading.CLEAR)
    for turn, index in _routes_over(step, name):
        # The front has drawn back, or was never there. It must come again before anything behind it is freed.
        if turn.run.released < index == turn.run.reached - 1 and index < len(turn.route.sections) - 1:
            turn.run.reached = index


def confirm(step: Step, names: Iterable[str], clear: bool) -> Refusal | None:
    names = tuple(names)
    for name in names:
        if name not in step.equipment.undetected:
            return Refusal(say.HAS_DETECTOR, SIGNALLER_CONFIRMS, name).within(say.CANNOT_CONFIRM, name=name)
    for name in names:
        set_section(step, name, Reading.CLEAR if clear else Reading.UNKNOWN)
    return None


def confirm_route(step: Step, start: str, end: str) -> Refusal | None:
    """Confirm every section without a detector that the route needs clear."""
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
    return confirm(step, (name for name in needed if name in step.equipment.undetected), clear=True)


def _tell_the_line(step: Step, name: str, reading: Reading) -> None:
    numbers.follow(step, name, reading)
    if stray := line_watch.section_changed(step, name, reading):
        protection.alarm(step, f"stray {name}", stray)


def _routes_over(step: Step, name: str) -> Iterator[tuple[Turn, int]]:
    for hold in step.state.held(Kind.SECTION, name):
        if hold.role is Role.PATH:
            yield routes.turn_of(step, hold.route), hold.stage


def _train_leaves_approach(step: Step, name: str) -> None:
    """Where the section behind a signal cannot see the train pass, the one in front of it can."""
    for signal in step.table.signals_after.get(name, ()):
        run = routes.run_at(step, signal)
        if run and run.shown and (run.state is Phase.ZS1 or not run.entered):
            turn = routes.turn_of(step, run.route)
            if step.is_blind(turn.route.sections[0]):
                fire(Trigger.ENTER, turn)
        if run and run.entered and run.route in step.table.line_uses:
            run.gone = True
            step.routes_to_review[run.route] = None


def _train_reaches(turn: Turn, index: int) -> None:
    """A section of the path, which was clear, has become occupied."""
    step, run, sections = turn.step, turn.run, turn.route.sections
    known, undetected = step.state.sections, step.equipment.undetected
    # It is the train if no working detector lies before it. Anything else is an obstacle, and the guards see to that.
    if run.entered or all(step.is_blind(name) for name in sections[:index]):
        fire(Trigger.ENTER, turn)
    if index >= run.reached and undetected.issuperset(sections[run.reached : index]):
        behind = sections[index - 1]
        if index == 0 or behind in undetected or known[behind].reading is Reading.OCCUPIED:
            run.reached = index + 1
