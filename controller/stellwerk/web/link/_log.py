"""The pages' log. The box keeps it too, so that it outlasts the web process."""

from collections import deque
from typing import NamedTuple

from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import Notice
from stellwerk.language import notices

LOG_LENGTH = 200


class LogEntry(NamedTuple):
    number: int
    time: float
    notice: Notice


class Log:
    def __init__(self, entries: tuple[LogEntry, ...] = ()) -> None:
        self.entries = deque(entries, LOG_LENGTH)

    @property
    def last(self) -> int:
        return self.entries[-1].number if self.entries else 0

    def note(self, time: float, outcome: Outcome) -> None:
        for notice in notices(outcome):
            self.entries.append(LogEntry(self.last + 1, time, notice))
