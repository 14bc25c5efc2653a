"""The box's end of the link to one web process. It runs on the box's loop, in short turns, and never waits."""

import socket
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import assert_never

from stellwerk.language import Reply
from stellwerk.live import LiveBox
from stellwerk.web.host._box_feed import BoxFeed
from stellwerk.web.link import Frames, frame, messages
from stellwerk_hardware.scheduling import Countdown

PAUSE = 0.02  # an event waits this long for others to go with it; an answer does not
# After so much, the loop looks at its ports again.
MOST_BYTES_READ, MOST_MESSAGES_PACKED, MOST_BYTES_WRITTEN = 512, 4, 32768
MOST_UNSENT = 5000  # events; beyond that they are dropped, and the full state is sent when there is room
MOST_MISSED = 5  # signs of life in a row. They are counted, not timed, since the box may have been the one that stood.


class _LinkState(Enum):
    CLOSED = auto()
    STREAMING = auto()  # answers go out, and so do events once the web process has had a full state
    FULL_STATE_DUE = auto()  # as soon as the frame that is under way has been written
    PACKING = auto()  # the full state, on another thread; nothing may overtake it
    PACKING_OUTDATED = auto()  # the same, but events after it have been dropped, so another is due


class Connection:
    def __init__(self, live: LiveBox, feed: BoxFeed, link: socket.socket, kill: Callable[[], None]) -> None:
        self._live = live
        self._scheduler = live.scheduler
        self._feed = feed
        self._link = link
        self._kill = kill
        self._frames = Frames()
        self._queued_messages: deque[messages.FromBox] = deque()
        self._rest_of_frame = memoryview(b"")
        self._simulation_facts: messages.SimulationFacts | None = None
        self._sending = Countdown(self._scheduler)
        self._watching = Countdown(self._scheduler)
        self._missed = 0
        self._state = _LinkState.CLOSED
        self.hung = False

    def open(self) -> None:
        self._state = _LinkState.STREAMING
        self._link.setblocking(False)
        self._scheduler.watch(self._link.fileno(), self._read)
        self._watch()

    def close(self) -> None:
        self._watching.cancel()
        self._hang_up()

    def _hang_up(self) -> None:
        if self._state is not _LinkState.CLOSED:
            self._state, self._feed.follower = _LinkState.CLOSED, None
            self._scheduler.unwatch(self._link.fileno())
            self._queued_messages.clear()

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
            case messages.Command(number):
                self._feed.carry_out(message, partial(self._answer, number))
            case messages.KeepTokens(number, tokens):
                self._feed.keep_tokens(tokens, partial(self._answer, number))
            case messages.SendFullState():
                self._start_afresh()
            case messages.Alive():
                pass
            case _:
                assert_never(message)

    def _note(self, happened: messages.Happened) -> None:
        self._queued_messages.append(happened)
        if len(self._queued_messages) == 1:
            self._sending.set(PAUSE, self._send)
        elif len(self._queued_messages) > MOST_UNSENT:
            self._start_afresh()

    def _answer(self, number: int, reply: Reply) -> None:
        self._queued_messages.append(messages.Answer(number, reply))
        self._sending.set(0, self._send)

    def _start_afresh(self) -> None:
        self._feed.follower = None
        if self._state is _LinkState.STREAMING:
            self._state = _LinkState.FULL_STATE_DUE
        elif self._state is _LinkState.PACKING:
            self._state = _LinkState.PACKING_OUTDATED
        self._queued_messages = deque(it for it in self._queued_messages if isinstance(it, messages.Answer))
        self._sending.set(0, self._send)

    def _send(self) -> None:
        if self._state not in (_LinkState.STREAMING, _LinkState.FULL_STATE_DUE):
            return
        if not self._rest_of_frame:
            if self._state is _LinkState.FULL_STATE_DUE:
                self._state, self._feed.follower = _LinkState.PACKING, self._note
                self._scheduler.offload("state", partial(self._pack, self._feed.full_state()))
                return
            self._rest_of_frame = memoryview(frame(self._batch()))
        try:
            self._rest_of_frame = self._rest_of_frame[self._link.send(self._rest_of_frame[:MOST_BYTES_WRITTEN]) :]
        except OSError:  # it is full; or broken, which the next read finds
            self._sending.set(PAUSE, self._send)
        else:
            if self._rest_of_frame or self._queued_messages or self._state is _LinkState.FULL_STATE_DUE:
                self._sending.set(0, self._send)

    def _batch(self) -> list[messages.FromBox]:
        batch = [self._queued_messages.popleft() for _ in range(min(len(self._queued_messages), MOST_MESSAGES_PACKED))]
        before, self._simulation_facts = self._simulation_facts, self._feed.simulation_facts()
        return batch if before == self._simulation_facts else [self._simulation_facts, *batch]

    def _pack(self, full: messages.FullState) -> None:
        self._scheduler.post(partial(self._packed, frame([full])))

    def _packed(self, data: bytes) -> None:
        if self._state is _LinkState.CLOSED:
            return
        outdated = self._state is _LinkState.PACKING_OUTDATED
        self._state = _LinkState.FULL_STATE_DUE if outdated else _LinkState.STREAMING
        self._rest_of_frame = memoryview(data)
        self._send()
