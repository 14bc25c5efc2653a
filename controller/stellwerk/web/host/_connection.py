"""The box's end of the link to one web process. It runs on the box's loop, in short turns, and never waits."""

import socket
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import assert_never

from stellwerk.language import Reply
from stellwerk.live import LiveBox
from stellwerk.web.host._source import Source
from stellwerk.web.link import Frames, frame, messages
from stellwerk_hardware.scheduling import Countdown

PAUSE = 0.02  # an event waits this long for others to go with it; an answer does not
# After so much, the loop looks at its ports again.
MOST_BYTES_READ, MOST_MESSAGES_PACKED, MOST_BYTES_WRITTEN = 512, 4, 32768
MOST_UNSENT = 5000  # events; beyond that they are dropped, and the whole state is sent when there is room
MOST_MISSED = 5  # signs of life in a row. They are counted, not timed, since the box may have been the one that stood.


class Connection:
    def __init__(self, live: LiveBox, source: Source, link: socket.socket, kill: Callable[[], None]) -> None:
        self._live = live
        self._scheduler = live.scheduler
        self._source = source
        self._link = link
        self._kill = kill
        self._frames = Frames()
        self._unsent: deque[messages.FromBox] = deque()
        self._unwritten = memoryview(b"")
        self._beside: messages.Beside | None = None
        self._sending = Countdown(self._scheduler)
        self._watching = Countdown(self._scheduler)
        self._missed = 0
        self._open = False
        self._whole_due = False
        self._packing = False  # the whole state, on another thread
        self.hung = False

    def open(self) -> None:
        self._open = True
        self._link.setblocking(False)
        self._scheduler.watch(self._link.fileno(), self._read)
        self._watch()

    def close(self) -> None:
        self._watching.cancel()
        self._hang_up()

    def _hang_up(self) -> None:
        if self._open:
            self._open, self._source.follower = False, None
            self._scheduler.unwatch(self._link.fileno())
            self._unsent.clear()

    def _watch(self) -> None:
        self._missed += 1
        if self._missed > MOST_MISSED:
            self.hung = True
            self._hang_up()
            self._kill()
        else:
            self._watching.set(messages.ALIVE_EVERY, self._watch)

    def _read(self) -> None:
        try:
            data = self._link.recv(MOST_BYTES_READ)
        except BlockingIOError:
            return None
        except OSError:
            data = b""
        if not data:
            return self._hang_up()
        self._missed = 0
        for message in self._frames.feed(data):
            if not self._live.stopping:
                self._received(message)
        return None

    def _received(self, message: messages.ToBox) -> None:
        match message:
            case messages.Command(number, line, language):
                self._source.carry_out(line, language, partial(self._answer, number))
            case messages.KeepTokens(number, tokens):
                self._source.keep_tokens(tokens, partial(self._answer, number))
            case messages.Follow():
                self._start_afresh()
            case messages.Alive():
                pass
            case _:
                assert_never(message)

    def _note(self, happened: messages.Happened) -> None:
        self._unsent.append(happened)
        if len(self._unsent) == 1:
            self._sending.set(PAUSE, self._send)
        elif len(self._unsent) > MOST_UNSENT:
            self._start_afresh()

    def _answer(self, number: int, reply: Reply) -> None:
        self._unsent.append(messages.Answer(number, reply))
        self._sending.set(0, self._send)

    def _start_afresh(self) -> None:
        self._source.follower, self._whole_due = None, True
        self._unsent = deque(it for it in self._unsent if isinstance(it, messages.Answer))
        self._sending.set(0, self._send)

    def _send(self) -> None:
        if not self._open or self._packing:
            return
        if not self._unwritten:
            if self._whole_due:
                self._source.follower, self._whole_due, self._packing = self._note, False, True
                self._scheduler.offload("state", partial(self._pack, self._source.whole()))
                return
            self._unwritten = memoryview(frame(self._batch()))
        try:
            self._unwritten = self._unwritten[self._link.send(self._unwritten[:MOST_BYTES_WRITTEN]) :]
        except OSError:  # it is full; or broken, which the next read finds
            self._sending.set(PAUSE, self._send)
        else:
            if self._unwritten or self._unsent or self._whole_due:
                self._sending.set(0, self._send)

    def _batch(self) -> list[messages.FromBox]:
        batch = [self._unsent.popleft() for _ in range(min(len(self._unsent), MOST_MESSAGES_PACKED))]
        before, self._beside = self._beside, self._source.beside()
        return batch if before == self._beside else [self._beside, *batch]

    def _pack(self, whole: messages.Whole) -> None:
        self._scheduler.post(partial(self._packed, frame([whole])))

    def _packed(self, data: bytes) -> None:
        self._packing, self._unwritten = False, memoryview(data)
        self._send()
