"""The event stream: from the replica to the pages that are open."""

import asyncio
import json
from collections.abc import Iterable

from stellwerk.web.link import LogEntry
from stellwerk.web.server._mirror import Mirror
from stellwerk.web.server._remote_box import RemoteBox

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
    def __init__(self, box: RemoteBox) -> None:
        self._box = box
        self.subscribers: set[Subscriber] = set()

    def subscribe(self) -> Subscriber:
        self.subscribers.add(subscriber := Subscriber())
        self._box.changed.set()
        return subscriber

    async def run(self) -> None:
        box, mirror = self._box, Mirror()
        told = 0
        while True:
            try:
                async with asyncio.timeout(HEARTBEAT if self.subscribers else None):
                    await box.changed.wait()
            except TimeoutError:
                await box.catch_up()  # so pages go grey if the box hangs
                for subscriber in self.subscribers:
                    subscriber.send('{"type": "beat"}')
                continue
            if not all(subscriber.greeted for subscriber in self.subscribers):
                await box.catch_up()
            box.changed.clear()
            if not self.subscribers or not box.in_step.is_set():
                continue
            log = box.replica.log
            news = (entry for entry in log.entries if entry.number > told)
            change, told = _message("change", mirror.follow(box.replica.frozen()), news), log.last
            for subscriber in self.subscribers:
                if subscriber.greeted:
                    subscriber.send(change)
                else:
                    subscriber.greeted = True
                    subscriber.send(_message("state", mirror.whole(), log.entries))
            await asyncio.sleep(PAUSE)


def _message(kind: str, state: str, log: Iterable[LogEntry]) -> str:
    entries = [
        {"number": number, "time": seconds, "level": notice.level.name.lower(), **notice.message.in_all_languages()}
        for number, seconds, notice in log
    ]
    return f'{{"type": "{kind}", "state": {state}, "log": {json.dumps(entries)}}}'
