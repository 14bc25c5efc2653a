"""What the detector of a section can and cannot tell."""

from collections.abc import Iterable

from stellwerk.interlocking.model import Purpose, Reading, Step, Timer
from stellwerk.layout import Sees

MOMENT = 0.5  # seconds within which reports have no order
LATE_PULSE = 5  # and by which a contact may pulse after the next detector has reported


def sees(step: Step, section: str | None) -> Sees | None:
    """None where there is no detector."""
    return step.layout.sections[section].sees if section and section not in step.equipment.undetected else None


def hides_wagons(step: Step, section: str | None) -> bool:
    """Its detector may read clear under a vehicle."""
    return step.table.has_unseen_wagons and sees(step, section) in (Sees.LOCOS, Sees.PASSING)


def is_seen(step: Step, section: str | None) -> bool:
    """Its detector reports a vehicle."""
    return bool(section and step.state.sections[section].seen is Reading.OCCUPIED)


def lacks_detector(step: Step, section: str) -> bool:
    """A train can pass it with no report: it has no detector, or that was lost while it was clear."""
    known = step.state.sections[section]
    return section in step.equipment.undetected or (known.seen is Reading.UNKNOWN and known.was_clear)


def is_clearing(step: Step, section: str) -> bool:
    """Its detector reads clear, but not yet for `clear_delay`."""
    return Timer(Purpose.CLEAR, section) in step.state.timers


def is_being_vacated(step: Step, section: str) -> bool:
    """Its detector sees all, and has begun to read clear."""
    return is_clearing(step, section) and sees(step, section) is Sees.ALL


def is_loco_seen(step: Step, sections: Iterable[str]) -> bool:
    """By a detector there that does not see mere wagons."""
    return any(is_seen(step, it) and hides_wagons(step, it) for it in sections)


def is_proved_empty(step: Step, section: str) -> bool:
    return step.state.sections[section].seen is Reading.CLEAR and sees(step, section) is Sees.ALL


def has_just_reported(step: Step, section: str) -> bool:
    return Timer(Purpose.MOMENT, section) in step.state.timers
