"""The operator's side of a live box: lines in, messages out."""

import contextlib
import queue
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, wait
from functools import partial

from stellwerk.cli._files import input_lines
from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import Event
from stellwerk.language import Reply, Session, log_lines, printout
from stellwerk.live import Ended, LiveBox
from stellwerk.text import Language

_MOST_UNREAD = 10_000


class Dialogue:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._unread: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._skipped = 0
        self._reader = threading.Thread(target=self._read, name="commands", daemon=True)

    def attach(self, live: LiveBox) -> None:
        """To the first box, or to one that takes the place of one that has ended."""
        self._answers: deque[list[Reply]] = deque()  # each is empty until it may be given
        self.session = Session(live.box, self.language, live.box.layout.branch.by_person)
        self.live = live
        live.box.listeners.append(self._log)
        live.ended.add_done_callback(lambda _: self._unread.put(None))

    def work_without_prompt(self) -> None:
        """Until the box has ended. The end of piped input does not end it: a service has no input at all."""
        if self._reader.ident is None:
            self._reader.start()
        for text in self.messages():
            print(text, flush=True)

    def say(self, text: str) -> None:
        """From any thread. It never waits: what nobody reads is counted and dropped."""
        if self._unread.qsize() >= _MOST_UNREAD:
            self._skipped += 1
            return
        if self._skipped:
            self._unread.put(f"... ({self._skipped})")
            self._skipped = 0
        self._unread.put(text)

    def messages(self) -> Iterator[str]:
        while (text := self._unread.get()) is not None:
            yield text

    def execute(self, line: str, wait_for_time: bool = True) -> None:
        """The answer may have to wait for the disk. The next line does not: it may be a stop."""
        if not line.partition("#")[0].strip():
            return
        with contextlib.suppress(Ended):
            if write := printout(self.session.grammar, line, self.language):
                self.live.call(partial(self._answer, write(self.live.copy_of_kernel())))
                return
            reply = self.live.call(lambda: self._carry_out(line))
            if reply.wait:
                stored: Future[bool] = Future()
                if wait_for_time:
                    self.live.submit(lambda: self.live.box.when_stored(stored.set_result))
                    self.live.result_of(stored)
                    wait([self.live.ended], reply.wait)
                self.live.call(lambda: self._answer(reply))
            if reply.quit:
                self.live.stop()

    def _carry_out(self, line: str) -> Reply:
        reply = self.session.execute(line)
        if not reply.wait:
            self._answer(reply)
        return reply

    def _answer(self, reply: Reply) -> None:
        """Answers are given in the order of their lines."""
        final: list[Reply] = []
        self._answers.append(final)

        def give(reply: Reply) -> None:
            final.append(reply)
            while self._answers and self._answers[0]:
                [due] = self._answers.popleft()
                self.say(due.reason or due.text or "ok")

        self.session.once_stored(reply, give)

    def _read(self) -> None:
        with contextlib.suppress(OSError):
            for line in input_lines():
                self.execute(line)

    def _log(self, _: Event, outcome: Outcome) -> None:
        for line in log_lines(outcome, self.language):
            self.say(f"{time.strftime('%H:%M:%S')} {line}")
