"""How a test, which blocks, meets a scheduler, which must not."""

from collections.abc import Callable
from threading import Event
from typing import Protocol, TypeVar

from stellwerk_hardware.scheduling import Callback, Scheduler, VirtualClock

R = TypeVar("R")
_STEP = 0.01


class RigClock(Protocol):
    @property
    def scheduler(self) -> Scheduler: ...

    def open(self, on_error: Callable[[BaseException], None], on_exit: Callback) -> None:
        """`on_error` is called on the scheduler's thread; `on_exit` if the program ends before `close`."""

    def call(self, function: Callable[[], R]) -> R:
        """Run it on the scheduler's thread."""

    def wait(self, over: Event) -> None:
        """Let time pass until something on the scheduler sets `over`."""

    def close(self, last: Callback) -> None:
        """Run `last`, which nothing may interrupt, and end."""


class SteppedClock:
    def __init__(self) -> None:
        self.scheduler = VirtualClock()

    def open(self, on_error: Callable[[BaseException], None], on_exit: Callback) -> None:
        """Errors reach the caller directly, and nothing runs behind its back."""

    def call(self, function: Callable[[], R]) -> R:
        return function()

    def wait(self, over: Event) -> None:
        while not over.is_set():
            self.scheduler.advance(_STEP)

    def close(self, last: Callback) -> None:
        last()
