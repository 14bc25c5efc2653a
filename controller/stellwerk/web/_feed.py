"""From the kernel's thread to the pages. The kernel only leaves a copy of its state; all else happens on the web's."""

import asyncio
import json
import time
from collections import deque
from typing import Any

from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import Event, Notice
from stellwerk.language import Session, notices
from stellwerk.live import LiveBox
from stellwerk.web._mirror import Frozen, Mirror, freeze

LOG_LENGTH = 200
MOST_UNSENT = 50  # messages; a client that is further behind is dropped, and starts afresh when it is back
PAUSE = 0.04  # changes that come within this time go out together
HEARTBEAT = 1.0


class Subscriber:
    def __init__(self) -> None:
        self.unsent: asyncio.Queue[str] = asyncio.Queue(MOST_UNSENT)
        self.dropped = asyncio.Event()
        self.greeted = False

    def send(self, text: str) -> None:
        try:
            self.unsent.put_nowait(text)
        except asyncio.QueueFull:
            self.dropped.set()


class Feed:
    def __init__(self, live: LiveBox, session: Session, loop: asyncio.AbstractEventLoop) -> None:
        self._live = live
        self._session = session
        self._loop = loop
        self._log: deque[tuple[int, float, Notice]] = deque(maxlen=LOG_LENGTH)  # these three are the kernel thread's
        self._logged = 0
        self._woken = False
        self._changed = asyncio.Event()
        self.subscribers: set[Subscriber] = set()
        live.box.listeners.append(self._note)

    def subscribe(self) -> Subscriber:
        self.subscribers.add(subscriber := Subscriber())
        self._changed.set()
        return subscriber

    async def run(self) -> None:
        mirror = Mirror()
        told = 0
        while True:
            try:
                await asyncio.wait_for(self._changed.wait(), HEARTBEAT if self.subscribers else None)
            except TimeoutError:
                # The beat comes through the kernel's thread, so pages go grey if that hangs.
                await asyncio.wrap_future(self._live.submit(lambda: None))
                for subscriber in self.subscribers:
                    subscriber.send('{"type": "beat"}')
                continue
            self._changed.clear()
            if not self.subscribers:
                continue
            frozen, log = await asyncio.wrap_future(self._live.submit(self._take))
            news = [_entry(*entry) for entry in log if entry[0] > told]
            change = _message("change", mirror.follow(frozen), news)
            told = log[-1][0] if log else 0
            for subscriber in self.subscribers:
                if subscriber.greeted:
                    subscriber.send(change)
                else:
                    subscriber.greeted = True
                    subscriber.send(_message("state", mirror.whole(), [_entry(*it) for it in log]))
            await asyncio.sleep(PAUSE)

    def _note(self, _: Event, outcome: Outcome) -> None:
        for notice in notices(outcome):
            self._logged += 1
            self._log.append((self._logged, time.time(), notice))
        if not self._woken and not self._loop.is_closed():
            self._woken = True
            self._loop.call_soon_threadsafe(self._changed.set)

    def _take(self) -> tuple[Frozen, list[tuple[int, float, Notice]]]:
        self._woken = False
        return freeze(self._session), list(self._log)


def _message(kind: str, state: str, log: list[dict[str, Any]]) -> str:
    return f'{{"type": "{kind}", "state": {state}, "log": {json.dumps(log)}}}'


def _entry(number: int, seconds: float, notice: Notice) -> dict[str, Any]:
    return {"number": number, "time": seconds, "level": notice.level.name.lower(), **notice.message.in_all_languages()}
