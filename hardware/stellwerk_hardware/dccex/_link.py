"""The conversation with the command station: finding it, one command at a time, and noticing when it is gone."""

from collections.abc import Callable, Hashable, Sequence
from enum import Enum, auto
from typing import Protocol

from stellwerk_hardware.channels import Trouble
from stellwerk_hardware.dccex import _protocol as wire
from stellwerk_hardware.dccex._queue import BASIC_RAIL_TIME, Command, Lane, Queue
from stellwerk_hardware.real_time import Port
from stellwerk_hardware.scheduling import Countdown, Scheduler

ANSWER_TIME = 1.0
HEARTBEAT = 1.0
SILENCE = 6.5  # any byte holds the bootloader for 5 s more
LONGEST_BOOT = 45.0  # joining a WiFi network is slow


class Phase(Enum):
    CLOSED = auto()
    BOOTING = auto()  # nothing at all is sent
    MUTE = auto()  # it does not answer, but may still hear: urgent commands go out blind
    PROBING = auto()
    UP = auto()


class Station(Protocol):
    def link_up(self) -> None: ...

    def link_down(self, trouble: Trouble, detail: str) -> None: ...

    def heard(self, reply: wire.News) -> None: ...


def _goes_at_once(commands: Sequence[Command]) -> bool:
    """Whether an empty queue would have nothing to pace or to note."""
    return len(commands) == 1 and not commands[0].rail_time


class Link:
    """Every command is followed by `<#>`. Its answer shows that the command was parsed and the next may go."""

    def __init__(self, port: Port, scheduler: Scheduler, station: Station, boot_wait: float) -> None:
        self._port = port
        self._scheduler = scheduler
        self._station = station
        self._boot_wait = boot_wait
        self._parser = wire.Parser()
        self._queue = Queue()
        self._alarm = Countdown(scheduler)  # whatever comes next: an answer's deadline, a command's turn, a probe
        self._phase = Phase.CLOSED
        self._unanswered: Command | None = None
        self._answered: Callable[[], None] | None = None
        self._when_idle: Callable[[], None] | None = None

    def open(self) -> None:
        self._port.open(self)

    def close(self) -> None:
        self._be_silent(Phase.CLOSED, None)
        self._port.close()

    def send(
        self, owner: Hashable, lane: Lane, commands: Sequence[Command], started: Callable[[], None] | None = None
    ) -> None:
        """A command that cannot go out in the link's present phase is dropped, not kept for later."""
        if self._phase is Phase.UP and not (self._unanswered or self._queue) and _goes_at_once(commands):
            self._write(commands[0])
            if started:
                started()
        elif self._phase is Phase.UP or (lane is not Lane.NORMAL and self._phase in (Phase.MUTE, Phase.PROBING)):
            self._queue.put(owner, lane, commands, started)
            self._pump()
        else:
            self._queue.drop(owner)

    def after_answer(self, callback: Callable[[], None]) -> None:
        """To be called from a `started` callback: run `callback` once that command has been answered."""
        self._answered = callback

    @property
    def idle(self) -> bool:
        return self._phase is Phase.UP and not self._queue

    def drop(self, owner: Hashable) -> None:
        self._queue.drop(owner)

    def drop_normal(self) -> None:
        self._queue.drop_lane(Lane.NORMAL)

    def finish(self, done: Callable[[], None]) -> None:
        self.drop_normal()
        self._when_idle = done
        self._pump()

    # From the port

    def opened(self) -> None:
        self._parser = wire.Parser()
        self._be_silent(Phase.BOOTING, self._boot_wait)  # opening the port resets most boards

    def lost(self, why: str) -> None:
        self._be_silent(Phase.CLOSED, None)
        self._down(Trouble.NO_PORT, why)

    def received(self, data: bytes) -> None:
        for reply in self._parser.feed(data):
            if self._phase is Phase.CLOSED:
                return
            if isinstance(reply, wire.Word):
                self._word(reply)
            elif self._phase is Phase.UP:
                self._station.heard(reply)

    def _word(self, word: wire.Word) -> None:
        up, asked = self._phase is Phase.UP, self._unanswered.data if self._unanswered else None
        if word is wire.Word.BOOTING or (word is wire.Word.IDENTITY and up and asked != wire.STATUS):
            self._be_silent(Phase.BOOTING, LONGEST_BOOT if word is wire.Word.BOOTING else SILENCE)
            if up:
                self._down(Trouble.RESTARTED)
        elif word is wire.Word.READY and self._phase in (Phase.BOOTING, Phase.MUTE):
            self._probe()
        elif word is wire.Word.HOST_LOST and up:
            self._be_silent(Phase.MUTE, ANSWER_TIME)
            self._down(Trouble.WATCHDOG)
        elif word is wire.Word.REJECTED and up and asked and not (self._unanswered and self._unanswered.may_fail):
            self._be_silent(Phase.MUTE, SILENCE)
            self._down(Trouble.REJECTED, asked.decode())
        elif word is wire.Word.PONG and self._phase is Phase.PROBING:
            self._phase = Phase.UP
            self._station.link_up()
            self._pump()
        elif word is wire.Word.PONG and up and self._unanswered:
            answered, self._answered, self._unanswered = self._answered, None, None
            if answered:
                answered()
            self._pump()

    def _be_silent(self, phase: Phase, seconds: float | None) -> None:
        self._phase = phase
        self._unanswered = self._answered = None
        for lane in (Lane.NORMAL,) if phase is Phase.MUTE else Lane:
            self._queue.drop_lane(lane)
        self._alarm.cancel()
        if seconds is not None:
            self._alarm.set(seconds, self._probe)

    def _probe(self) -> None:
        self._phase = Phase.PROBING
        self._unanswered = None
        self._port.write(wire.PING)
        self._alarm.set(ANSWER_TIME, self._no_answer)

    def _no_answer(self) -> None:
        self._parser = wire.Parser()  # a diagnostic that lost its end would swallow every answer
        self._be_silent(Phase.MUTE, SILENCE)
        self._down(Trouble.NO_ANSWER)

    def _down(self, trouble: Trouble, detail: str = "") -> None:
        self._station.link_down(trouble, detail)
        self._pump()

    def _pump(self) -> None:
        if self._unanswered or self._phase is Phase.PROBING:
            return
        now = self._scheduler.now()
        match self._queue.take(now):
            case None:
                self._idle(now)
            case (command, started):
                self._write(command)
                if started:
                    started()
            case wait if wait > HEARTBEAT and self._phase is Phase.UP:  # a coil is cooling
                self._alarm.set(HEARTBEAT, self._beat)
            case wait:
                self._alarm.set(wait, self._pump)

    def _idle(self, now: float) -> None:
        if self._when_idle:
            # Closing the port can reset the board, so the rails must have carried everything first.
            self._scheduler.later(max(0, self._queue.rails_free - now), self._when_idle)
            self._when_idle = None
        if self._phase is Phase.UP:
            self._alarm.set(HEARTBEAT, self._beat)

    def _beat(self) -> None:
        self._write(Command(b""))

    def _write(self, command: Command) -> None:
        self._unanswered = command
        if self._phase is Phase.UP:
            self._port.write(command.data + wire.PING)
            self._alarm.set(ANSWER_TIME, self._no_answer)
        else:
            self._port.write(command.data)
            self._alarm.set(BASIC_RAIL_TIME, self._blind_pause_over)

    def _blind_pause_over(self) -> None:
        self._be_silent(Phase.MUTE, SILENCE)
        self._pump()
