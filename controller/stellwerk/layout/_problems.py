"""Mistakes in a user's file, collected so that all can be reported at once."""

from collections.abc import Collection
from dataclasses import dataclass

from stellwerk.text import closest, listed

MOST_ERRORS = 200


@dataclass(frozen=True, slots=True)
class Problem:
    line: int
    cause: str
    hint: str
    warning: bool = False

    def render(self, file: str) -> str:
        return f"{file}:{self.line}: {'warning: ' if self.warning else ''}{self.cause}; {self.hint}"


class GiveUp(Exception):
    """The rest of the file cannot be checked. The reason is among the problems already."""


class Problems:
    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}
        self.errors = 0

    def error(self, line: int, cause: str, hint: str) -> None:
        self._found[Problem(line, cause, hint)] = None
        self.errors += 1
        if self.errors == MOST_ERRORS:
            raise self.fatal(line, f"stopped after {MOST_ERRORS} mistakes", "mend these, then check again")

    def fatal(self, line: int, cause: str, hint: str) -> GiveUp:
        """Note an error past which nothing can be checked. The caller raises the result."""
        self._found[Problem(line, cause, hint)] = None
        self.errors += 1
        return GiveUp()

    def warn(self, line: int, cause: str, hint: str) -> None:
        self._found[Problem(line, cause, hint, warning=True)] = None

    def in_order(self) -> tuple[Problem, ...]:
        return tuple(sorted(self._found, key=lambda problem: (problem.warning, problem.line)))


def suggest(word: str, choices: Collection[str], otherwise: str = "take it out") -> str:
    """A hint for a word that is not among `choices`."""
    if match := closest(word, choices):
        return f"did you mean '{match}'?"
    return f"choose from {listed(choices)}" if choices else otherwise
