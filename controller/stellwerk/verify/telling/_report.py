"""All that a search has to tell, ready to be printed or made into a page."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from stellwerk.text import Message
from stellwerk.verify.groups import Railway
from stellwerk.verify.judge import Harm
from stellwerk.verify.permissions import covered_and_assumed
from stellwerk.verify.telling._advice import advice
from stellwerk.verify.telling._causes import Cause, Flaw
from stellwerk.verify.telling._claims import assumed, covered, missed
from stellwerk.verify.telling._finding import findings
from stellwerk.verify.telling._grammar import count, joined, sentence
from stellwerk.verify.telling._harms import name_of
from stellwerk.verify.telling._layout_file import LayoutFile
from stellwerk.verify.telling._notes import notes
from stellwerk.verify.telling._verdict import Finding, Verdict

_SAME_CAUSE = Message("With the same cause", "Mit derselben Ursache")
_UNEXPLAINED = Message("Also unexplained", "Ebenfalls unerklärt")
_TITLE = Message("Finding {number}. {harm}: {element}", "Befund {number}. {harm}: {element}")
_THEN = Message("The accident: {text}", "Der Unfall: {text}")
_CHANGE = Message("What to change in {path}", "Was in {path} zu ändern ist")
_DO = Message("What to do", "Was zu tun ist")
_COVERED = Message("Covered", "Durchsucht")
_ASSUMED = Message("Assumed", "Angenommen")
_MISSED = Message("Not covered", "Nicht durchsucht")
_NOTE = Message("Note", "Hinweis")
_FINDINGS = Message("{number} finding", "{number} Befund"), Message("{number} findings", "{number} Befunde")
_CAUSES = Message("{number} cause", "{number} Ursache"), Message("{number} causes", "{number} Ursachen")
_FOUND = Message("{name}: {findings}.", "{name}: {findings}.")
_FOUND_WITH = Message("{name}: {findings}, with {causes}.", "{name}: {findings} mit {causes}.")
_CLEAN = Message(
    "{name}: no accident in what is covered, under these assumptions.",
    "{name}: kein Unfall in dem, was durchsucht wurde, unter diesen Annahmen.",
)
_CUT_SHORT = Message(
    "{name}: not shown. The search was cut short; give it more time with --seconds.",
    "{name}: kein Ergebnis. Die Suche wurde abgebrochen; mit --seconds bekommt sie mehr Zeit.",
)


class Told(NamedTuple):
    finding: Finding
    title: Message
    story: Message


class Chapter(NamedTuple):
    """The findings that have one cause. The first is the shortest."""

    told: list[Told]
    heading: Message  # of the advice
    advice: Message
    more: Message  # the heading of all but the first


class Report(NamedTuple):
    chapters: list[Chapter]
    lists: dict[Message, list[Message]]  # by heading
    result: Message


def case_name(finding: Finding) -> str:
    """The same in either language."""
    return re.sub(r"[^\w]+", "-", " ".join(finding.accident[:2])) + ".case"


def report(railway: Railway, file: LayoutFile, verdicts: Sequence[Verdict], left_out: int) -> Report:
    by_cause: dict[Cause, list[Finding]] = {}
    for finding in findings(verdicts):
        by_cause.setdefault(finding.cause, []).append(finding)
    chapters: list[Chapter] = []
    for cause, found in by_cause.items():
        told = [_told(it, number) for number, it in enumerate(found, 1 + sum(len(it.told) for it in chapters))]
        heading, more = (_DO, _UNEXPLAINED) if cause.flaw is Flaw.NONE else (_CHANGE(path=file.path), _SAME_CAUSE)
        chapters.append(Chapter(told, heading, advice(railway.world.table, file, found), more))
    lines = [it.task.line for it in verdicts if it.complete and it.task.line]
    covered_on_lines, assumed_on_lines = covered_and_assumed(railway.world.original, lines, railway.scope.thorough)
    lists = {
        _COVERED: [*covered(railway, verdicts), *covered_on_lines],
        _ASSUMED: [*assumed(railway), *assumed_on_lines],
        _MISSED: list(missed(verdicts, left_out)),
        _NOTE: list(notes(railway.world, file, verdicts)),
    }
    result = _result(railway.world.layout.name, by_cause, all(it.complete for it in verdicts))
    return Report(chapters, {heading: points for heading, points in lists.items() if points}, result)


def _told(finding: Finding, number: int) -> Told:
    kind, element, text = finding.accident
    title = _TITLE(number=number, harm=name_of(kind), element=element)
    outcome = sentence(text)
    is_accident = kind not in (Harm.NEVER_CLEARS, Harm.NEVER_FREED, Harm.LINE_NEVER_FREE)
    return Told(finding, title, joined([*finding.story, _THEN(text=outcome) if is_accident else outcome]))


def _result(name: str, by_cause: dict[Cause, list[Finding]], complete: bool) -> Message:
    if not (number := sum(map(len, by_cause.values()))):
        return (_CLEAN if complete else _CUT_SHORT)(name=name)
    is_fewer = len(by_cause) < number and Cause(Flaw.NONE) not in by_cause
    words = _FOUND_WITH if is_fewer else _FOUND
    return words(name=name, findings=count(number, *_FINDINGS), causes=count(len(by_cause), *_CAUSES))
