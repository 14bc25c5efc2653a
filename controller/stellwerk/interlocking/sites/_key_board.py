"""The named Zugführerschlüssel: who has which, and where it is (Ril 436.0001 2 (13), 436.0005 5)."""

from stellwerk.interlocking.model import KeyState, Level, Step
from stellwerk.interlocking.model import words as say
from stellwerk.text import Refusal, Rule, listed

SIGNED_FOR = Rule(23, "Ril 436.0001 2 (13)")


def issue(step: Step, key: str, signature: str | None) -> Refusal | None:
    holder = step.state.keys[key].holder
    if signature and holder:
        return Refusal(say.ISSUED_TO(key=key, holder=holder), Rule(23), key)
    if refusal := _why_lost(step, key) if signature else why_not_in_hand(step, key):
        return refusal
    step.state.keys[key] = KeyState(signature)
    step.tell(Level.INFO, say.ISSUED_TO(key=key, holder=signature) if signature else say.RETURNED(key=key))
    return None


def lose(step: Step, key: str, lost: bool) -> Refusal | None:
    known = step.state.keys[key]
    if not lost and not known.lost:
        return Refusal(say.NOT_LOST(key=key), Rule(23), key)
    if lost and (refusal := _why_lost(step, key) or _why_inserted(step, key)):
        return refusal
    step.state.keys[key] = known._replace(lost=lost)
    step.set_fault(f"key {key}", say.LOST(key=key) if lost else None)
    if not lost:
        step.tell(Level.INFO, say.FOUND(key=key))
    return None


def why_not_in_hand(step: Step, key: str) -> Refusal | None:
    not_issued = None if step.state.keys[key].holder else Refusal(say.NOT_ISSUED(key=key), SIGNED_FOR, key)
    return _why_lost(step, key) or not_issued or _why_inserted(step, key)


def only_key_in_hand(step: Step) -> str | Refusal:
    """For a key that is turned without being named."""
    free = [key for key in step.state.keys if not why_not_in_hand(step, key)]
    if len(free) == 1:
        return free[0]
    return Refusal(say.WHICH_KEY(keys=listed(free)), Rule(23), "") if free else Refusal(say.NO_KEY_FREE, SIGNED_FOR, "")


def _why_lost(step: Step, key: str) -> Refusal | None:
    return Refusal(say.IS_LOST(key=key), Rule(23), key) if step.state.keys[key].lost else None


def _why_inserted(step: Step, key: str) -> Refusal | None:
    for site, slot in step.state.slots.items():
        if slot.key == key:
            return Refusal(say.KEY_ELSEWHERE(site=site), Rule(23), site)
    return None
