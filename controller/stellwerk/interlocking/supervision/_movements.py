"""Telling routes, points, lines and alarms what the model of trains has found."""

from stellwerk.interlocking.elements import points
from stellwerk.interlocking.model import Entered, Left, Purpose, Reading, Step, Stirred, Timer
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import branch_trains, line_watch
from stellwerk.interlocking.routes import progress
from stellwerk.interlocking.sites import vehicles_pass
from stellwerk.interlocking.supervision import _protection as protection
from stellwerk.interlocking.supervision._overrun import watch_for_overrun
from stellwerk.interlocking.trains import drop_number, is_seen
from stellwerk.layout import Kind


def follow(step: Step) -> None:
    while step.movements:
        move = step.movements.pop(0)
        if isinstance(move, Entered):
            _entered(step, move)
        elif isinstance(move, Left):
            _left(step, move)
        elif isinstance(move, Stirred):
            progress.stirred(step, move.section)
        else:
            _recounted(step, move.section)


def watch_secured_ways(step: Step) -> None:
    """Rule 48. The fault lasts as long as its cause."""
    if (fault := branch_trains.why_not_secured(step)) != step.state.faults.get("way in"):
        step.set_fault("way in", fault)


def raise_intruder_alarm(step: Step, section: str) -> None:
    """Rule 46."""
    for route in progress.intruded(step, section)[:1]:
        protection.alarm(step, f"intruder {section}", say.INTRUDER(section=section, route=route))


def _entered(step: Step, move: Entered) -> None:
    section = move.section
    for point in step.table.movables_in.get(section, ()):
        vehicles_pass(step, point, section)
    if step.state.ends and (stray := line_watch.entered(step, move)):
        protection.alarm(step, f"stray {section}", stray)
    overrun = watch_for_overrun(step, move)
    if stranger := branch_trains.entered(step, move):
        protection.alarm(step, f"stranger {section}", stranger)
    progress.entered(step, move)
    # What has appeared from nowhere may yet turn out to be the train, reported early (rule 44).
    if not overrun and Timer(Purpose.MOMENT, section) not in step.state.timers:
        raise_intruder_alarm(step, section)


def _left(step: Step, move: Left) -> None:
    step.state.passing.difference_update(signals := step.table.signals_after.get(move.section, ()))
    step.touched.update(((Kind.SIGNAL, signal), None) for signal in signals)
    progress.left(step, move)
    if step.state.ends:
        line_watch.left(step, move)
    if step.layout.branch.places:
        branch_trains.left(step, move)


def _recounted(step: Step, section: str) -> None:
    reading = step.state.sections[section].reading
    step.changed(Kind.SECTION, section)
    for signal in step.table.signals_after.get(section, ()):
        step.changed(Kind.SIGNAL, signal)
        if reading is Reading.CLEAR:
            step.state.passing.discard(signal)
    if reading is Reading.CLEAR and section not in step.state.trains:
        drop_number(step, section)
    elif reading is Reading.UNKNOWN and section not in step.equipment.undetected:
        line_watch.lost(step, section)
    for point in step.table.movables_in.get(section, ()):
        if is_seen(step, section):
            vehicles_pass(step, point, section)
        points.reconsider(step, point)
