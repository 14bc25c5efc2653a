"""Model time, in minutes."""

from typing import NamedTuple

DAY = 24 * 60


class Clock(NamedTuple):
    """The model's time. Nothing that is about safety looks at it."""

    minute: int = 6 * 60
    rate: float = 1
    running: bool = True


def time_of_day(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}"
