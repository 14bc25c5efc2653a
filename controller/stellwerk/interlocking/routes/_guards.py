"""The guards of the route machine. Each passes with None, or says why not and by which rule."""

from collections.abc import Callable, Iterator

from stellwerk.interlocking.elements import points
from stellwerk.interlocking.model import Phase, Reading, Request, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import branch_trains, may_shunt_past
from stellwerk.interlocking.sites import depends, why_open
from stellwerk.interlocking.trains import hides_wagons, is_seen
from stellwerk.layout import Kind, Lie
from stellwerk.table import WATCHED, Cause, Clash, Hold, Role, plan
from stellwerk.text import Refusal, Rule, listed

Guard = Callable[[Turn], Refusal | None]

IN_POSITION = Rule(3, "FV § 23 (1)")
TAKING_BACK = Rule(7)
SIGNALLER_CONFIRMS = Rule(45)
SHUNTING_LIMIT = Rule(19, "FV § 80 (2)")
NO_SHUNTING = Rule(14, "Ril 408.5841 63")
NO_RUNNING_THROUGH = Rule(24, "Ril 436.0001Z01 1 (4)")
_MUST_BE_CLEAR = {Role.PATH: Rule(2, "FV § 23 (1)"), Role.OVERLAP: Rule(9), Role.FLANK: Rule(13, "FV § 80 (4)")}


def buses_work(turn: Turn) -> Refusal | None:
    """Rule 27."""
    return points.why_no_bus(turn.step)


def may_permit(turn: Turn) -> Refusal | None:
    """Rules 31 and 33: no emergency stop is on, and the journal can be written."""
    return points.why_nothing_permitted(turn.step)


def has_fahrerlaubnis(turn: Turn) -> Refusal | None:
    """Rule 35."""
    return branch_trains.why_no_permission(turn.step, turn.route)


def nothing_held_against(turn: Turn) -> Refusal | None:
    """Rules 2, 10 and 15. This is the dry run: it leaves the holds on the run, for the guards after it to look at."""
    claim = plan(turn.step.table, turn.route, turn.step.state.holds)
    if isinstance(claim, Clash):
        return _explain(turn, claim)
    turn.run.holds = claim.holds
    return None


def nothing_barred(turn: Turn) -> Refusal | None:
    """Rule 18. A barred point may be used as it lies, and a barred signal still protects."""
    state = turn.step.state
    for hold in turn.run.holds if state.barred or state.reminders else ():
        bars = hold.role in (WATCHED if hold.kind is Kind.SECTION else (Role.PATH, Role.PASSED)) and not hold.position
        if bars and (why := points.why_barred(turn.step, hold.kind, hold.name)):
            return why
    return None


def nothing_worked_locally(turn: Turn) -> Refusal | None:
    """Rules 19, 20 and 23: no key is turned, and no area is handed over, that the route depends on."""
    for hold in turn.run.holds if turn.step.table.sites_of else ():
        for site in turn.step.table.sites_of.get((hold.kind, hold.name), ()):
            if depends(turn.step, site, hold) and (why := why_open(turn.step, site)):
                return why
    return None


def protecting_signals_at_stop(turn: Turn) -> Refusal | None:
    """Rule 12, for signals that report what they show."""
    for hold in turn.run.holds if turn.step.state.at_stop else ():
        if hold.role is Role.FLANK and hold.kind is Kind.SIGNAL and not turn.step.state.at_stop.get(hold.name, True):
            return Refusal(say.NOT_AT_STOP(name=hold.name), Rule(12), hold.name)
    return None


def within_shunting_limit(turn: Turn) -> Refusal | None:
    """Rule 19."""
    limit = turn.route.beyond
    if limit and not may_shunt_past(turn.step, limit):
        return Refusal(say.PAST_LIMIT(name=limit), SHUNTING_LIMIT, limit)
    return None


def no_running_through(turn: Turn) -> Refusal | None:
    """Rule 24: a train stops between a branch line and the rest of the station, whichever way it goes."""
    step, table = turn.step, turn.step.table
    for run in step.state.runs.values() if table.enters_line or table.leaves_line else ():
        other = table.routes[run.route]
        pairs = [(other, turn.route)] if run.state is not Phase.ARRIVED else []
        for first, second in pairs + ([] if run.entered else [(turn.route, other)]):
            if first.leads_to(second) and (first.name in table.leaves_line or second.name in table.enters_line):
                return Refusal(say.MUST_STOP(name=first.end, route=run.route), NO_RUNNING_THROUGH, run.route)
    return None


def consent_given(turn: Turn) -> Refusal | None:
    """Rule 24."""
    if turn.run.request is Request.ROUTE:
        return Refusal(say.IN_PHASE[Phase.LOCKED](route=turn.route.name), Rule(24), turn.route.start)
    return None


def awaits_consent(turn: Turn) -> Refusal | None:
    """Rule 24: the crew cannot clear a signal that the signaller or a fault has held."""
    if turn.run.request is not Request.ROUTE:
        return Refusal(say.NOT_THE_CREWS(name=turn.route.start), Rule(24), turn.route.start)
    return None


def for_a_train(turn: Turn) -> Refusal | None:
    """Rule 8."""
    return Refusal(say.IS_SHUNTING(route=turn.route.name), Rule(8), turn.route.name) if turn.route.shunts else None


def for_shunting(turn: Turn) -> Refusal | None:
    """Rule 19: only a shunting route is cancelled while its time runs."""
    why = say.IN_PHASE[turn.run.state](route=turn.route.name)
    return None if turn.route.shunts else Refusal(why, TAKING_BACK, turn.route.name)


def sections_clear(turn: Turn) -> Refusal | None:
    """Rules 2, 9 and 13: path, overlap and flank space. Rule 19: a shunting move may end on vehicles."""
    exempt = turn.route.sections[-1] if turn.route.shunts else None
    known = turn.step.state.sections
    for _, _, role, kind, name, _ in turn.run.holds:
        if kind is not Kind.SECTION or role not in WATCHED or name == exempt or known[name].reading is Reading.CLEAR:
            continue
        if why := points.why_not_clear(turn.step, name, points.rule_for(turn.route, _MUST_BE_CLEAR[role])):
            return why if role is Role.PATH else why.within(say.IN_PART, part=say.PART[role])
    return None


def points_can_follow(turn: Turn) -> Refusal | None:
    """Rules 2, 16 and 17: each point lies right, is on its way, or may be thrown."""
    for lie in lies_held(turn):
        why = points.why_trailed(turn.step, lie.name)
        if not why and not points.is_bound_for(turn.step, lie):
            why = points.why_not_the_signallers(turn.step, lie.name) or points.why_fixed(turn.step, lie.name)
        if why:
            return why
    return None


def points_in_position(turn: Turn) -> Refusal | None:
    """Rule 3: every point and derailer of path, overlap and flank."""
    return _first_out_of_position(turn, lies_held(turn))


def path_in_position(turn: Turn) -> Refusal | None:
    """Rule 8: Zs 1 needs the points that the train will run over."""
    lies = (implied for lie in turn.route.lies for implied in turn.step.layout.implied(lie))
    return _first_out_of_position(turn, lies)


def points_still_coming(turn: Turn) -> Refusal | None:
    """Rule 3: none has dropped out while the others were moving."""
    return _first_out_of_position(turn, (lie for lie in lies_held(turn) if not points.is_bound_for(turn.step, lie)))


def may_be_cancelled(turn: Turn) -> Refusal | None:
    """Rule 7: once a driver may have seen proceed, only the counted release frees a train route.

    Rule 19: a shunting route can be cancelled at any time.
    """
    if turn.run.shown and not turn.route.shunts:
        return Refusal(say.HAS_CLEARED(start=turn.route.start), Rule(7, "FV § 22 (18)"), turn.route.start)
    return None


def no_vehicle_inside(turn: Turn) -> Refusal | None:
    """Rule 7: a vehicle that has passed a train route's signal at stop keeps the locks too."""
    for section in turn.route.sections[turn.run.released :] if turn.run.entered and not turn.route.shunts else ():
        if turn.step.state.sections[section].reading is not Reading.CLEAR:
            return Refusal(say.VEHICLE_INSIDE(name=section, start=turn.route.start), TAKING_BACK, section)
    return None


def no_train_entered(turn: Turn) -> Refusal | None:
    """Rule 4."""
    if turn.run.entered:
        return Refusal(say.IN_PHASE[Phase.OCCUPIED](route=turn.route.name), Rule(4), turn.route.name)
    return None


def fully_protected(turn: Turn) -> Refusal | None:
    """Rule 3: what is enough for Zs 1 is not enough for a main aspect."""
    return None if turn.run.complete else Refusal(say.INCOMPLETE(route=turn.route.name), Rule(3), turn.route.name)


def nothing_released(turn: Turn) -> Refusal | None:
    """Rule 8: Zs 1 needs the whole path locked."""
    if turn.run.released:
        return Refusal(say.PARTLY_RELEASED(route=turn.route.name), Rule(8), turn.route.name)
    return None


def wholly_arrived(turn: Turn) -> Refusal | None:
    """Rule 11: the train's front is in the last section, and its tail is past the last point.

    Rule 24: a crew's route waits until their train is wholly in its last section.
    """
    route, run, step = turn.route, turn.run, turn.step
    last = route.sections[-1]
    behind_tail = len(route.sections) - 1 if run.request else route.past_points
    if run.reached < len(route.sections) or run.released < behind_tail:
        return Refusal(say.NOT_ARRIVED(name=last), Rule(11), last)
    # With no point to pass, the tail must be past the signal; unless the route holds nothing but the train's section.
    needs_tail = not run.released and not run.past_signal and (len(route.sections) > 1 or lingers(turn) or run.request)
    if needs_tail and route.approach and route.approach != last and route.approach not in step.equipment.undetected:
        return points.why_not_clear(step, route.approach, Rule(11))
    return None


def has_gone_back(turn: Turn) -> Refusal | None:
    """Rule 19: a shunting move has left the way it came, and nothing is on the route's points."""
    route, run = turn.route, turn.run
    if not run.setting_back:
        return Refusal(say.NOT_WITHDRAWN, Rule(19), route.name)
    on_points = route.sections[run.released : route.past_points]
    return next(filter(None, (points.why_not_clear(turn.step, it, Rule(19)) for it in on_points)), None)


def lingers(turn: Turn) -> bool:
    """Rule 11: an overlap, or points in the last section, stay locked while the train comes to a stand."""
    last = len(turn.route.sections) - 1
    return any(
        hold.stage > last or (hold.stage == last and (hold.position or hold.role is Role.FLANK))
        for hold in turn.run.holds
    )


def no_overlap_left(turn: Turn) -> Refusal | None:
    """Rule 11."""
    return (
        Refusal(say.IN_PHASE[Phase.ARRIVED](route=turn.route.name), Rule(11), turn.route.name)
        if lingers(turn)
        else None
    )


def arrival_is_credible(turn: Turn) -> Refusal | None:
    """Rule 45: the signaller's word stands in where detectors cannot tell, never against what they see."""
    step, route, run = turn.step, turn.route, turn.run
    passed, beyond = route.sections[run.released : route.past_points], route.sections[route.past_points :]
    for section in passed:
        if is_seen(step, section):
            return Refusal(say.OCCUPIED(name=section), SIGNALLER_CONFIRMS, section)
    may_be_beyond = run.reached == len(route.sections) or any(map(step.cannot_report_entry, beyond))
    if not may_be_beyond:
        if unseen := [it for it in beyond if hides_wagons(step, it)]:
            return Refusal(say.NOT_BEYOND(names=listed(beyond), name=unseen[0]), SIGNALLER_CONFIRMS, unseen[0])
        return Refusal(say.NOT_ARRIVED(name=beyond[0]), SIGNALLER_CONFIRMS, beyond[0])
    would_have_seen = any(not step.cannot_report_entry(it) and not hides_wagons(step, it) for it in passed)
    worked_by_eye = not step.equipment.undetected.isdisjoint(route.sections) and not is_seen(step, route.approach)
    if would_have_seen and not (run.entered or run.intruders or worked_by_eye):
        return Refusal(say.NOT_ENTERED, SIGNALLER_CONFIRMS, route.name)
    return None


def lies_held(turn: Turn) -> Iterator[Lie]:
    """Nearest first."""
    return (Lie(hold.name, hold.position) for hold in turn.run.holds if hold.position)


def _first_out_of_position(turn: Turn, lies: Iterator[Lie]) -> Refusal | None:
    for name, position in lies:
        if turn.step.state.points[name].position is not position:
            why = say.NOT_IN_POSITION(name=name, position=say.POSITION[position])
            return points.why_trailed(turn.step, name) or Refusal(why, points.rule_for(turn.route, IN_POSITION), name)
    return None


def _explain(turn: Turn, clash: Clash) -> Refusal:
    held = clash.held
    if clash.cause is Cause.EXCLUDED:
        return Refusal(say.EXCLUDED(route=held.route), Rule(2), held.route)
    if Role.NO_SHUNTING in (held.role, clash.role):
        wording = say.NO_SHUNTING if held.role is Role.NO_SHUNTING else say.BEING_SHUNTED
        return Refusal(wording(name=held.name, route=held.route), NO_SHUNTING, held.name)
    if held.kind is Kind.SECTION:
        rule = Rule(10) if held.role is Role.OVERLAP else Rule(2)
        return Refusal(say.HELD(name=held.name, part=say.PART[held.role], route=held.route), rule, held.name)
    if held.kind is Kind.SIGNAL:
        wording = say.HELD_AT_STOP if held.role is Role.FLANK else say.SIGNAL_IN_USE
        return Refusal(wording(name=held.name, route=held.route), Rule(12), held.name)
    return _point_held(turn, clash.cause, held).within(say.CANNOT_MOVE, name=held.name)


def _point_held(turn: Turn, cause: Cause, held: Hold) -> Refusal:
    if cause is Cause.WANTED_BOTH_WAYS:
        return Refusal(say.WANTED_BOTH_WAYS(route=held.route), Rule(15), held.name)
    if held.role is Role.OVERLAP and turn.step.table.routes[held.route].leads_to(turn.route):
        return Refusal(say.LOCKED_BY_OVERLAP(route=held.route), Rule(10, "FV § 22 (5)"), held.name)
    rule = points.rule_for(turn.step.table.routes[held.route], points.LOCKED)
    return Refusal(say.LOCKED_BY(route=held.route), rule, held.name)
