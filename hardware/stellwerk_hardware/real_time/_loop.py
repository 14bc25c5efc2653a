"""The scheduler for real time."""

import asyncio
import contextlib
import queue
import threading
from functools import partial

from stellwerk_hardware.scheduling import Callback, Handle


class LoopScheduler:
    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._lanes: dict[str, queue.SimpleQueue[Callback]] = {}

    def now(self) -> float:
        return self._loop.time()

    def later(self, delay: float, callback: Callback) -> Handle:
        return self._loop.call_later(delay, callback)

    def post(self, callback: Callback) -> None:
        with contextlib.suppress(RuntimeError):  # a pin or a port may still report after the loop has closed
            self._loop.call_soon_threadsafe(callback)

    def watch(self, descriptor: int, readable: Callback) -> None:
        """On Windows only for sockets, and only on a selector loop."""
        self._loop.add_reader(descriptor, readable)

    def unwatch(self, descriptor: int) -> None:
        self._loop.remove_reader(descriptor)

    def offload(self, lane: str, work: Callback) -> None:
        if lane not in self._lanes:
            self._lanes[lane] = queue.SimpleQueue()
            # A daemon, unlike a pool's thread, cannot keep the program from ending if it hangs.
            threading.Thread(target=self._serve, args=(self._lanes[lane],), name=lane, daemon=True).start()
        self._lanes[lane].put(work)

    def _serve(self, work: "queue.SimpleQueue[Callback]") -> None:
        while True:
            try:
                work.get()()
            except Exception as error:
                self.post(partial(self._loop.call_exception_handler, {"message": "blocking work", "exception": error}))

    def failsafe(self, delay: float, callback: Callback) -> Handle:
        timer = threading.Timer(delay, callback)
        timer.start()
        return timer
