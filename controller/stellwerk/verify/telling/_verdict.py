"""What is searched, and what comes of it. It is plain data, which travels between processes."""

from dataclasses import dataclass
from typing import NamedTuple

from stellwerk.text import Message
from stellwerk.verify.judge import Accident


class Task(NamedTuple):
    """One group: a route, or sites that belong together."""

    route: str = ""
    sites: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.route or " + ".join(self.sites)


class Finding(NamedTuple):
    accident: Accident
    case: list[str]


class Needs(NamedTuple):
    """What ordinary movements over a route ask of the signaller. None of it is counted."""

    arrivals: frozenset[str] = frozenset()  # `confirm arrival` for these signals
    sections: frozenset[str] = frozenset()  # `confirm clear` for these
    complaint: Message | None = None  # a fault or an alarm that the box announces, with nothing wrong
    empty_approach: bool = False  # it cannot be set for a train that stands in front of its signal


@dataclass(frozen=True)
class Verdict:
    task: Task
    states: int
    complete: bool
    finding: Finding | None = None
    needs: Needs = Needs()  # noqa: RUF009
