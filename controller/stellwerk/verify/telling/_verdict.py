"""What is searched, and what comes of it. It is plain data, which travels between processes."""

from dataclasses import dataclass
from typing import NamedTuple

from stellwerk.text import Language, Message
from stellwerk.verify.judge import Accident
from stellwerk.verify.telling._causes import Cause
from stellwerk.verify.telling._tableau import Tableau


class Task(NamedTuple):
    """One group: a route, sites that belong together, or the line between two stations or places."""

    route: str = ""
    sites: tuple[str, ...] = ()
    line: str = ""  # a line end such as `Bstadt-Cheim`, or a stretch of the Zugleiter's branch

    def __str__(self) -> str:
        return self.route or self.line or " + ".join(self.sites)


class Finding(NamedTuple):
    accident: Accident
    story: tuple[Message, ...]  # the sentences that lead up to it
    tableau: Tableau
    cause: Cause
    script: tuple[str | Message, ...]  # commands, checks and comments

    @property
    def case(self) -> list[str]:
        return self.case_in("en")

    def case_in(self, language: Language) -> list[str]:
        return [it if isinstance(it, str) else f"# {it.render(language)}" for it in self.script]


class Needs(NamedTuple):
    """What ordinary movements over a route ask of the signaller. None of it is counted."""

    arrivals: frozenset[str] = frozenset()  # `confirm arrival` for these signals
    sections: frozenset[str] = frozenset()  # `confirm clear` for these
    complaint: Message | None = None  # a fault or an alarm that the box announces, with nothing wrong
    cancels: frozenset[str] = frozenset()  # `cancel` for these shunting routes
    empty_approach: bool = False  # it cannot be set for a train that stands in front of its signal


@dataclass(frozen=True)
class Verdict:
    task: Task
    states: int
    complete: bool
    finding: Finding | None = None
    needs: Needs = Needs()  # noqa: RUF009
