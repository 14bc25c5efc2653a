"""From an accident and the moves that lead to it, to all that is told of it."""

from collections.abc import Iterable, Sequence

from stellwerk.verify.judge import Accident
from stellwerk.verify.states import Call
from stellwerk.verify.telling._case import as_case
from stellwerk.verify.telling._causes import cause_of, slipping_into
from stellwerk.verify.telling._replay import replay
from stellwerk.verify.telling._story import story_of
from stellwerk.verify.telling._tableau import tableau_of
from stellwerk.verify.telling._verdict import Finding, Verdict
from stellwerk.verify.world import World


def finding_of(world: World, accident: Accident, story: Sequence[Call]) -> Finding:
    frames = replay(world, story)
    world.store.look_at(frames[-1].values)
    slipping = slipping_into(world, accident)
    tableau = tableau_of(world, accident, slipping)
    cause = cause_of(world, accident, frames, slipping)
    return Finding(accident, story_of(world, frames), tableau, cause, as_case(world, accident, frames))


def findings(verdicts: Iterable[Verdict]) -> list[Finding]:
    """The shortest for each kind of accident at each element."""
    found: dict[tuple[str, str], Finding] = {}
    for it in sorted(filter(None, (verdict.finding for verdict in verdicts)), key=lambda it: (len(it.case), it.case)):
        found.setdefault(it.accident[:2], it)
    return list(found.values())
