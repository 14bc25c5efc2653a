"""The stand-in on a pseudo-terminal, in real time. POSIX only."""

import asyncio
import contextlib
import os
import threading
import tty
from collections.abc import Callable
from typing import TypeVar

from stellwerk_hardware.dccex.standin._firmware import Firmware
from stellwerk_hardware.real_time import LoopScheduler

R = TypeVar("R")


class PtyStation:
    """Give `path` to the driver as its port. Use as a context manager."""

    def __init__(self) -> None:
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.path = os.ttyname(self._far)
        self.received = b""
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="DCC-EX stand-in", daemon=True)
        self._firmware = Firmware(LoopScheduler(self._loop), self._write)
        self._loop.add_reader(self._near, self._read)

    def __enter__(self) -> "PtyStation":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        os.close(self._near)
        os.close(self._far)

    def call(self, function: Callable[[Firmware], R]) -> R:
        """Look at the firmware, or do something to it, on its own thread."""

        async def run() -> R:
            return function(self._firmware)

        return asyncio.run_coroutine_threadsafe(run(), self._loop).result()

    def wire_to(self, other: "PtyStation") -> None:
        """Each output pin of this station feeds the other's pin of the same number."""
        scheduler = LoopScheduler(other._loop)
        self._firmware.on_output = lambda pin, high: scheduler.post(lambda: other._firmware.pull(pin, not high))

    def _read(self) -> None:
        data = os.read(self._near, 4096)
        self.received += data
        self._firmware.receive(data)

    def _write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):  # nobody is reading, and a serial line does not wait
            os.write(self._near, data)
