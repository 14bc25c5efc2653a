"""How a train can have got past working detectors with no report from them (rules 43 and 44).

`between` are those sections, in the train's order, and `section` is the one beyond them that has reported.
"""

from collections.abc import Sequence

from stellwerk.interlocking.model import Step, Train
from stellwerk.interlocking.trains._numbers import length_of
from stellwerk.interlocking.trains._sight import hides_wagons, is_clearing, is_seen, lacks_detector, sees
from stellwerk.interlocking.trains._track import awaiting_a_train, passages
from stellwerk.layout import Sees

MOST_SECTIONS_WITHOUT_CONTACT = 2  # that a loco is believed to roll over, and only for less than a train's length


def is_short_enough_to_roll_over(step: Step, between: Sequence[str]) -> bool:
    """With no contact, unnoticed by current detectors."""
    if len(between) > MOST_SECTIONS_WITHOUT_CONTACT or any(sees(step, it) is not Sees.LOCOS for it in between):
        return False
    return _length(step, between) < step.layout.settings.train_length


def may_have_lost_contact(step: Step, train: Train, between: Sequence[str]) -> bool:
    """Its loco is not seen. A detector that sees all cannot tell that, so there it is believed only on a route."""
    if sees(step, train.front) is Sees.ALL and is_given_to_a_move(step, between):
        return True
    return not is_seen(step, train.front) or is_clearing(step, train.front)


def is_given_to_a_move(step: Step, between: Sequence[str]) -> bool:
    """A signal has let a train or a shunting move go over these sections."""
    return all(any(it.run.shown for it in passages(step, name)) for name in between)


def sees_sooner(step: Step, section: str, between: Sequence[str]) -> bool:
    """Its detector can see a vehicle that they miss: any wagon, or a lit one that has no magnet."""
    if sees(step, section) is Sees.ALL:
        return all(hides_wagons(step, it) for it in between)
    return sees(step, section) is Sees.LOCOS and all(sees(step, it) is Sees.PASSING for it in between)


def wagons_could_span(step: Step, train: Train | None, between: Sequence[str]) -> bool:
    """While the loco that pushes them is before these sections, or in the first and short of its contact."""
    spanned = between[1:] if sees(step, between[0]) is Sees.PASSING else between
    return _length(step, spanned) < (length_of(step, train) if train else step.layout.settings.train_length)


def pulse_may_be_late(step: Step, section: str, between: Sequence[str]) -> bool:
    """A loco's first axle can be in the next section before its magnet is over the contact."""
    return sees(step, between[-1]) is Sees.PASSING and sees(step, section) is not Sees.PASSING


def _length(step: Step, sections: Sequence[str]) -> float:
    return sum(step.layout.sections[it].length for it in sections)


def gives_no_report(step: Step, section: str) -> bool:
    """It has no working detector; or one that a train, let go towards it, may have passed while it had none."""
    if lacks_detector(step, section):
        return True
    return step.state.sections[section].wagons and any(not it.route.shunts for it in awaiting_a_train(step, section))
