"""A lock on the open line stays shut while a train has been let go over it."""

from stellwerk.interlocking.model import Step
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions._branch_trains import why_lock_is_needed
from stellwerk.interlocking.permissions._ends import end_draft, put_back
from stellwerk.interlocking.permissions._sidings import key_opens, lines_that_need, locks_on
from stellwerk.interlocking.sites import is_at_rest, why_open
from stellwerk.line_block import DANGER
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule

_FORCED = M(
    "Danger: {site} has been opened while a train may run over it. Stop the trains on the line {end}. "
    "When it is shut again, 'tell {end} Betriebsgefahr beseitigt'",
    "Gefahr: {site} wurde geöffnet, obwohl ein Zug darüber fahren kann. Züge auf der Strecke {end} anhalten. "
    "Ist wieder verschlossen: 'tell {end} Betriebsgefahr beseitigt'",
)
_FORCED_ON_BRANCH = M("Danger: {site} has been opened, but {cause}", "Gefahr: {site} wurde geöffnet, aber {cause}")


def why_stays_shut(step: Step, site: str) -> Refusal | None:
    """Before a key is freed or turned. Once the lock is open, that has been settled."""
    if why_open(step, site):
        return None
    if step.layout.branch.places and (cause := why_lock_is_needed(step, site)):
        return Refusal(cause, Rule(35), site).within(say.CANNOT_WORK, name=site)
    for _, cause in lines_that_need(step, site):
        return Refusal(cause, Rule(36), site).within(say.CANNOT_WORK, name=site)
    return None


def key_turns(step: Step, site: str, inserted: bool | None) -> M | None:
    """A real key cannot be refused. Betriebsgefahr drops the signals at both ends of the line. Returns the alarm."""
    opens = key_opens(step, site, inserted)
    for end, _ in lines_that_need(step, site) if opens else ():
        draft = end_draft(step, end.name)
        draft.state = draft.state._replace(danger=True)
        draft.write("", "Gefahr", DANGER)
        put_back(step, draft)
        return _FORCED(site=site, end=end.name)
    if opens and step.layout.branch.places and not why_open(step, site) and (why := why_lock_is_needed(step, site)):
        return _FORCED_ON_BRANCH(site=site, cause=why)
    return None


def note_open_locks(step: Step, name: str) -> None:
    """So that the neighbour hears of them."""
    tracks = step.layout.ends[name].tracks
    locks = tuple(next((it for it in locks_on(step, track) if not is_at_rest(step, it)), "") for track in tracks)
    if (unlocked := locks if any(locks) else ()) != step.state.ends[name].watch.unlocked:
        draft = end_draft(step, name)
        draft.notice(unlocked=unlocked)
        put_back(step, draft)
