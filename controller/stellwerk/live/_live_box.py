"""A box in real time. It has a thread of its own, so that a terminal that stalls cannot stall it."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import Any, TypeVar

from stellwerk.broker import Exchange, PahoConnection
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.journal import Folder
from stellwerk.runtime import Box, Systemd, open_buses, simulated, wired
from stellwerk.table import Table
from stellwerk_hardware.real_time import LoopScheduler

R = TypeVar("R")
LONGEST_SHUTDOWN = 15.0


class Ended(Exception):
    """The box has shut down."""


class LiveBox:
    """Raises HardwareError if a bus cannot be set up. `box` is for the loop's thread only: reach it through `call`."""

    def __init__(self, table: Table, simulate: bool, folder: Folder | None = None, files: Path = Path()) -> None:
        """`files` is the layout's folder."""
        self._loop = asyncio.SelectorEventLoop()  # the kind that can watch a socket on every system
        self._loop.set_exception_handler(self._failed)
        self.scheduler = scheduler = LoopScheduler(self._loop)
        layout = table.layout
        commanded = folder.memory.get("commanded") if folder else None
        try:
            connection = layout.broker and PahoConnection(layout.broker, layout.name, files, scheduler)
            if simulate:
                channels = simulated(layout, scheduler)
            else:
                channels = wired(layout, open_buses(layout, scheduler), commanded)
        except BaseException:
            self._loop.close()
            raise
        channels.linked = connection is not None
        self.box = Box(table, channels, scheduler, folder)
        self._exchange = connection and Exchange(self.box, connection)
        self._systemd = Systemd(scheduler)
        self.error: BaseException | None = None  # what brought the box down, if anything did
        self.undelivered = False  # the buses did not finish in time
        self.ended: Future[None] = Future()
        self.stopping = False

    def start(self) -> None:
        self.scheduler.post(self.box.start)
        if self._exchange:
            self.scheduler.post(self._exchange.start)
        self.scheduler.post(self._systemd.start)
        threading.Thread(target=self._run, name="signal box").start()

    def stop(self) -> None:
        """Put the signals to stop and end. From any thread, and from a signal handler."""
        self.scheduler.post(self._shut_down)

    def submit(self, function: Callable[[], R]) -> "Future[R]":
        """Run `function` on the loop's thread. Once the box is stopping it is not run, and the result never comes."""
        result: Future[R] = Future()

        def run() -> None:
            if not self.stopping and result.set_running_or_notify_cancel():
                result.set_result(function())

        self.scheduler.post(run)
        return result

    def call(self, function: Callable[[], R]) -> R:
        """Run `function` on the loop's thread and wait for its result."""
        return self.result_of(self.submit(function))

    def copy_of_kernel(self) -> Interlocking:
        """For work that takes long, on the caller's thread."""
        kernel = self.box.kernel
        return Interlocking(kernel.table, kernel.equipment, self.call(lambda: kernel.state.copy()))

    def result_of(self, result: "Future[R]") -> R:
        either: list[Future[Any]] = [result, self.ended]
        wait(either, return_when=FIRST_COMPLETED)
        if not result.done():
            raise Ended
        return result.result()

    def _run(self) -> None:
        try:
            self._loop.run_forever()
        except BaseException as error:  # asyncio lets SystemExit and its like through
            self._failed(self._loop, {"exception": error})
            self._loop.run_forever()
        finally:
            try:
                self.box.close()
            finally:
                self._loop.close()
                self.ended.set_result(None)

    def _failed(self, _loop: object, context: dict[str, Any]) -> None:
        self.error = self.error or context.get("exception") or RuntimeError(context["message"])
        self.stop()

    def _shut_down(self) -> None:
        if not self.stopping:
            self.stopping = True
            self.scheduler.later(LONGEST_SHUTDOWN, self._give_up)
            self.box.shut_down(self._loop.stop)
            if self._exchange:
                self._exchange.close()
            self._systemd.say("STOPPING=1")

    def _give_up(self) -> None:
        self.undelivered = True
        self._loop.stop()
