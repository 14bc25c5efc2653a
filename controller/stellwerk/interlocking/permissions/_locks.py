"""A lock on the open line stays shut while a train has been let go over it."""

from stellwerk.interlocking.model import Step
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions._branch_trains import why_lock_is_needed
from stellwerk.interlocking.sites import why_open
from stellwerk.text import Refusal, Rule


def why_stays_shut(step: Step, site: str) -> Refusal | None:
    """Before a key is freed or turned. Once the lock is open, that has been settled."""
    if not step.layout.branch.places or why_open(step, site):
        return None
    cause = why_lock_is_needed(step, site)
    return Refusal(cause, Rule(35), site).within(say.CANNOT_WORK, name=site) if cause else None
