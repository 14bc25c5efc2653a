"""The route machine: every state, trigger and guard, in one table.

All routes share one `transitions.Machine`, and each `Run` carries its own state. For a trigger, the first row whose
guards all pass is taken.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from transitions import EventData, Machine, State, Transition

from stellwerk.interlocking.model import Phase, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import branch_trains as branch
from stellwerk.interlocking.permissions import line_block as block
from stellwerk.interlocking.routes import _actions as do
from stellwerk.interlocking.routes import _guards as guard
from stellwerk.interlocking.routes._actions import Action
from stellwerk.interlocking.routes._guards import Guard
from stellwerk.interlocking.routes._overlap_protection import protect_overlap, protect_overlap_as_points_lie
from stellwerk.layout import Kind
from stellwerk.text import Refusal, Rule


class Trigger(StrEnum):
    SET = "route"
    STOP = "stop"
    CLEAR_AGAIN = "clear-again"
    CANCEL = "cancel"
    RELEASE = "release"
    ZS1 = "zs1"
    CONFIRM_ARRIVAL = "confirm arrival"
    CONSENT = "consent"
    REVIEW = "change"  # something that the route holds has changed
    ENTER = "train enters"
    INTRUDE = "intruder"  # something that is not its train has come into its path
    POINT_FAILED = "point fails"
    TIME_UP = "time up"


@dataclass(frozen=True)
class Unless:
    """Passes as soon as one of its guards refuses, and keeps that reason for the operator."""

    guards: tuple[Guard, ...]


class Row(NamedTuple):
    trigger: Trigger
    sources: tuple[Phase, ...]
    guards: tuple[Guard, ...] | Unless
    dest: Phase | None  # None stays, without leaving the state
    actions: tuple[Action, ...] = ()


IDLE, SETTING, LOCKED, CLEARED, STOPPED, ZS1, OCCUPIED, ARRIVED, RELEASING = Phase
T = Trigger
STANDING = (SETTING, LOCKED, CLEARED, STOPPED, ZS1, OCCUPIED)

IN_HAND = (
    guard.buses_work,
    guard.nothing_barred,
    guard.nothing_worked_locally,
    guard.has_fahrerlaubnis,
    block.line_is_ours,
)
WAY_IS_CLEAR = (*IN_HAND, block.signal_is_for_it, guard.sections_clear, guard.protecting_signals_at_stop)
SAFE_TO_PROCEED = (*WAY_IS_CLEAR, guard.points_in_position)
SAFE_FOR_ZS1 = (*IN_HAND, guard.path_in_position)
AVAILABLE = (guard.may_permit, guard.within_shunting_limit, guard.nothing_held_against, guard.no_running_through)

# fmt: off
TABLE = (
    # Setting (rules 2 and 3)
    Row(T.SET, (IDLE,), (*AVAILABLE, *WAY_IS_CLEAR, guard.points_can_follow),
        SETTING, (block.take_acceptance, branch.name_train, protect_overlap, do.lock, do.throw_points)),
    Row(T.REVIEW, (SETTING,), Unless((guard.may_permit, *WAY_IS_CLEAR)),
        LOCKED, (do.tell_why_held, do.end_wait_for_consent)),
    Row(T.REVIEW, (SETTING,), (guard.points_in_position, guard.consent_given),
        CLEARED),
    Row(T.REVIEW, (SETTING,), (guard.points_in_position,),
        LOCKED, (do.note_proved,)),
    Row(T.REVIEW, (SETTING,), (),
        None, (do.watch_stragglers,)),
    Row(T.POINT_FAILED, (SETTING, LOCKED), (),
        IDLE, (do.tell_why_given_up,)),
    Row(T.TIME_UP, (SETTING,), Unless((guard.points_still_coming,)),
        IDLE, (do.tell_why_given_up,)),

    # Watching (rule 4)
    Row(T.REVIEW, (CLEARED,), Unless(SAFE_TO_PROCEED),
        STOPPED, (do.tell_why_held,)),
    Row(T.CLEAR_AGAIN, (LOCKED, STOPPED),
        (guard.may_permit, guard.no_train_entered, guard.fully_protected, *SAFE_TO_PROCEED),
        CLEARED, (do.end_wait_for_consent,)),

    # The crew's consent at an interface (rule 24)
    Row(T.CONSENT, (SETTING,), (guard.awaits_consent,),
        None, (do.end_wait_for_consent,)),
    Row(T.CONSENT, (LOCKED,), (guard.awaits_consent, guard.may_permit, *SAFE_TO_PROCEED),
        CLEARED, (do.end_wait_for_consent,)),

    # The train (rules 5, 6, 11, 19, 45 and 46)
    Row(T.ENTER, (SETTING, LOCKED, CLEARED, STOPPED, ZS1), (),
        OCCUPIED),
    Row(T.REVIEW, (OCCUPIED, STOPPED, RELEASING), (guard.wholly_arrived, guard.no_overlap_left),
        IDLE),
    Row(T.REVIEW, (OCCUPIED, STOPPED), (guard.wholly_arrived,),
        ARRIVED),
    Row(T.REVIEW, (OCCUPIED, RELEASING), (guard.has_gone_back,),
        IDLE),
    Row(T.INTRUDE, (CLEARED, ZS1), (),
        STOPPED),
    Row(T.INTRUDE, (OCCUPIED,), (),
        None, (do.stop_passed_signals,)),
    Row(T.REVIEW, (OCCUPIED,), Unless((guard.buses_work, guard.points_in_position)),
        None, (do.stop_passed_signals,)),
    Row(T.CONFIRM_ARRIVAL, (CLEARED, STOPPED, ZS1, OCCUPIED), (guard.arrival_is_credible,),
        OCCUPIED, (do.release_on_signallers_word,)),
    Row(T.CONFIRM_ARRIVAL, (ARRIVED,), (),
        None),
    Row(T.TIME_UP, (ARRIVED,), (),
        IDLE),

    # Taking back (rule 7)
    Row(T.STOP, (SETTING, LOCKED), (),
        LOCKED, (do.end_wait_for_consent,)),
    Row(T.STOP, (CLEARED, ZS1), (),
        STOPPED),
    Row(T.STOP, (OCCUPIED,), (),
        None, (do.stop_passed_signals,)),
    Row(T.CANCEL, STANDING, (guard.may_be_cancelled, guard.no_vehicle_inside),
        IDLE),
    Row(T.CANCEL, (ARRIVED, RELEASING), (guard.for_shunting,),
        IDLE),
    Row(T.RELEASE, STANDING, (),
        RELEASING, (do.count_release,)),
    Row(T.ENTER, (RELEASING,), (),
        OCCUPIED, (do.tell_release_dropped,)),
    Row(T.INTRUDE, (RELEASING,), (),
        STOPPED, (do.tell_release_dropped,)),
    Row(T.TIME_UP, (RELEASING,), (),
        IDLE),

    # Zs 1 (rule 8)
    Row(T.ZS1, (IDLE,), (*AVAILABLE, *SAFE_FOR_ZS1),
        ZS1, (do.take_points_as_they_lie, protect_overlap_as_points_lie,
              block.take_acceptance, branch.name_train, do.lock, do.count_zs1)),
    Row(T.ZS1, (SETTING, LOCKED, STOPPED, OCCUPIED, ARRIVED),
        (guard.may_permit, guard.for_a_train, guard.nothing_released, *SAFE_FOR_ZS1),
        ZS1, (do.take_points_as_they_lie, do.count_zs1)),
    Row(T.REVIEW, (ZS1,), Unless(SAFE_FOR_ZS1),
        STOPPED, (do.tell_why_held,)),
    Row(T.TIME_UP, (ZS1,), (),
        STOPPED),
)
# fmt: on

ON_ENTER: dict[Phase, tuple[Action, ...]] = {
    IDLE: (do.hold_what_the_move_may_be_on, do.free, block.give_back_acceptance, branch.route_ends),
    CLEARED: (do.note_shown,),
    ZS1: (do.note_shown,),
    STOPPED: (do.stop_passed_signals,),
    RELEASING: (do.stop_passed_signals,),
    OCCUPIED: (block.block_line, branch.signal_passed, do.note_entered),
    ARRIVED: (do.start_overlap_time,),
}
ON_EXIT: dict[Phase, tuple[Action, ...]] = {CLEARED: (do.doubt_undetected,), ZS1: (do.doubt_undetected,)}

# The rule that is cited when a command comes in a state that has no row for it.
_RULES = {
    T.SET: Rule(2),
    T.CLEAR_AGAIN: Rule(4),
    T.CANCEL: guard.TAKING_BACK,
    T.RELEASE: guard.TAKING_BACK,
    T.ZS1: Rule(8),
    T.CONSENT: Rule(24),
    T.CONFIRM_ARRIVAL: guard.SIGNALLER_CONFIRMS,
}


def fire(trigger: Trigger, turn: Turn) -> Refusal | None:
    """Run one trigger. Returns why no row was taken; then nothing has changed."""
    event = _MACHINE.events[trigger]
    phase = turn.run.state
    if (trigger, phase) not in _HAS_ROW:
        return Refusal(say.IN_PHASE[phase](route=turn.route.name), _RULES.get(trigger, Rule(4)), turn.route.name)
    if not event.trigger(turn.run, turn):
        return turn.reason
    turn.step.touched[Kind.ROUTE, turn.route.name] = None
    turn.step.signals_to_show[turn.route.start] = None
    turn.step.signals_to_show.update((signal, None) for stage in turn.route.stages for signal in stage.signals)
    return None


def _condition(guards: tuple[Guard, ...] | Unless) -> Callable[[Turn], bool]:
    wanted = not isinstance(guards, Unless)
    checks = guards.guards if isinstance(guards, Unless) else guards

    def condition(turn: Turn) -> bool:
        for check in checks:
            if refusal := check(turn):
                turn.reason = refusal
                return not wanted
        return wanted

    return condition


class _Transition(Transition):
    def execute(self, event_data: EventData) -> bool:
        """A row has one condition and no other hook. Most rows that are tried fail, so that is made quick."""
        (condition,) = self.conditions
        if not condition.func(*event_data.args):  # type: ignore[operator]
            return False
        if self.dest:
            self._change_state(event_data)
        event_data.machine.callbacks(self.after, event_data)
        return True


class _Machine(Machine):
    transition_cls = _Transition

    def callbacks(self, funcs: Iterable[Any], event_data: EventData) -> None:
        """Ours are all functions, so none needs looking up by name, or a line in a log."""
        for func in funcs:
            func(*event_data.args)


def _build() -> Machine:
    states = [
        State(phase, on_enter=list(ON_ENTER.get(phase, ())), on_exit=[do.stop_timer, *ON_EXIT.get(phase, ())])
        for phase in Phase
    ]
    # Automatic transitions would add a way into every state that passes no guard.
    machine = _Machine(model=None, states=states, initial=IDLE, auto_transitions=False)
    for row in TABLE:
        conditions = _condition(row.guards)
        machine.add_transition(row.trigger, list(row.sources), row.dest, conditions, after=list(row.actions))
    return machine


_MACHINE = _build()
_HAS_ROW = {(row.trigger, phase) for row in TABLE for phase in row.sources}
