"""Showing how far a search has got: a bar on a terminal, and elsewhere a line now and then."""

import time
from collections.abc import Callable
from typing import TextIO

from tqdm import tqdm

from stellwerk.text import Language, Message

QUIET = 30  # seconds before the first line, and between two
_HALF_WAY = 5  # seconds in which the bar creeps over half of the running group's share
_SO_FAR = Message(
    "Searching: {done} of {total} groups done, {time}", "Suche: {done} von {total} Gruppen fertig, {time}"
)


class Progress:
    def __init__(
        self, total: int, stream: TextIO, language: Language, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._total = total
        self._stream = stream
        self._language: Language = language
        self._clock = clock
        self._began = self._last_line = self._last_done = clock()
        self._done = 0
        tqdm.monitor_interval = 0  # its thread must not be running when the workers are forked
        self._bar = None
        if stream.isatty():
            self._bar = tqdm(total=total, file=stream, leave=False, bar_format="{desc} |{bar}|", dynamic_ncols=True)

    def show(self, done: int) -> None:
        """A group's size is not known beforehand, so the bar creeps on, ever more slowly, until it is done."""
        now = self._clock()
        if done != self._done:
            self._done, self._last_done = done, now
        so_far = _SO_FAR(done=done, total=self._total, time=tqdm.format_interval(now - self._began))
        if self._bar is not None:
            running = now - self._last_done
            self._bar.n = min(self._total, done + running / (running + _HALF_WAY))
            self._bar.set_description_str(so_far.render(self._language))
        elif now - self._last_line >= QUIET:
            self._last_line = now
            print(so_far.render(self._language), file=self._stream, flush=True)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
