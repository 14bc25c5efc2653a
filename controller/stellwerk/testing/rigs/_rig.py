"""One box for one test: commands, waiting, and the trace."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from threading import Event

from stellwerk.interlocking.views import VIEWS
from stellwerk.language import BadCommand, Failure, Reply, Session, log_lines
from stellwerk.runtime import Box, Channels, simulated
from stellwerk.table import Table
from stellwerk.testing import Failed, SetupError
from stellwerk.testing.rigs._clock import RigClock, SteppedClock
from stellwerk.testing.rigs._probes import Probes, probed
from stellwerk.testing.rigs._vcd import write_vcd
from stellwerk.text import Language
from stellwerk.text import Message as M

_CONTEXT_LINES = 5
_WAITED = M("{reason}, after waiting {seconds:g} s", "{reason}, nach {seconds:g} s Wartezeit")


class Rig(ABC):
    box: Box
    _session: Session

    def __init__(self, clock: RigClock, language: Language, vcd: str | None) -> None:
        self._clock = clock
        self._language: Language = language
        self._vcd = vcd
        self._probes = Probes(clock.scheduler, recording=vcd is not None)
        self._log: deque[str] = deque(maxlen=_CONTEXT_LINES)
        self._look: Callable[[], None] = lambda: None  # is called at every change
        self._closed = False

    @abstractmethod
    def execute(self, line: str) -> Reply: ...

    @abstractmethod
    def _shut_down(self) -> None: ...

    def state(self, kind: str, name: str) -> str:
        self._must_be_open()
        try:
            kind = self._session.grammar.parse(["show", kind]).values[0]
            self._session.grammar.parse(["expect", kind, name, (*VIEWS[kind].words, "0")[0]])
        except BadCommand as error:
            raise Failed(error.message.render(self._language)) from None
        return str(self._clock.call(lambda: VIEWS[kind].facts(self.box.kernel, name)["state"]))

    def wait_for(self, check: str, seconds: float) -> Reply:
        self._must_be_open()
        reply = Reply()

        def decided() -> bool:
            nonlocal reply
            reply = self._session.execute(check)
            return reply.failure is not Failure.UNEXPECTED

        if self._until(decided, seconds):
            return reply
        return replace(reply, reason=_WAITED(reason=reply.reason, seconds=seconds).render(self._language))

    def with_context(self, reason: str) -> str:
        return "\n".join((reason, *(f"    before: {it}" for it in self._log.copy())))

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        try:
            self._clock.close(self._shut_down)
        finally:
            if self._vcd is not None:
                self._write_trace(Path(self._vcd))

    def _make_box(self, table: Table, channels: Channels) -> None:
        self.box = Box(table, probed(channels, table.layout, self._probes), self._clock.scheduler)
        self._session = Session(self.box, self._language)
        self.box.listeners.append(lambda _, outcome: self._log.extend(log_lines(outcome, self._language)))
        self.box.listeners.append(lambda *_: self._look())

    def _until(self, condition: Callable[[], bool], seconds: float) -> bool:
        """The condition is tried at every change, so it cannot miss a state that is soon over."""
        over, met = Event(), Event()

        def look() -> None:
            if not over.is_set() and condition():
                met.set()
                over.set()

        def begin() -> None:
            self._look = look
            look()
            if not over.is_set():
                self._clock.scheduler.later(seconds, lambda: self._clock.scheduler.post(over.set))

        try:
            self._clock.call(begin)
            self._clock.wait(over)
        finally:
            over.set()
        return met.is_set()

    def _must_be_open(self) -> None:
        if self._closed:
            raise SetupError("this signal box has been closed")

    def _write_trace(self, path: Path) -> None:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("w", encoding="ascii", newline="\n") as file:
                write_vcd(self._probes, file)
        except OSError as error:
            raise SetupError(f"{path}: cannot be written: {error.strerror}") from None


class SimulatedRig(Rig):
    def __init__(self, table: Table, language: Language = "en", vcd: str | None = None) -> None:
        clock = SteppedClock()
        super().__init__(clock, language, vcd)
        self._time = clock.scheduler
        self._make_box(table, simulated(table.layout, self._time))
        self.box.start()
        self._log.clear()

    def execute(self, line: str) -> Reply:
        self._must_be_open()
        reply = self._session.execute(line)
        self._time.advance(reply.wait)
        return reply

    def _shut_down(self) -> None:
        self._time.advance(0.001)  # or the trace would not show what the last line did
        self.box.shut_down(self.box.close)
