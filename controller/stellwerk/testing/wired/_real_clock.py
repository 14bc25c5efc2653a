"""Real time. The loop has a thread of its own, so that a test that stalls cannot stall a coil."""

import asyncio
import atexit
import signal
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from stellwerk_hardware.real_time import LoopScheduler
from stellwerk_hardware.scheduling import Callback

R = TypeVar("R")
_ENDING = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
_FREEZING = ("SIGTSTP", "SIGTTIN", "SIGTTOU")


class RealClock:
    """While it is open, whatever would end the program raises KeyboardInterrupt, and Ctrl-Z is ignored."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self.scheduler = LoopScheduler(self._loop)
        self._thread = threading.Thread(target=self._loop.run_forever, name="bench", daemon=True)
        self._handlers: dict[int, Any] = {}
        self._closing = self._interrupted = False

    def open(self, on_error: Callable[[BaseException], None], on_exit: Callback) -> None:
        self._on_exit = on_exit
        self._loop.set_exception_handler(lambda _, it: on_error(it.get("exception") or RuntimeError(it["message"])))
        self._thread.start()
        atexit.register(on_exit)
        for name in (*_ENDING, *_FREEZING) if _on_main_thread() else ():
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                self._handlers[number] = signal.signal(number, self._interrupt if name in _ENDING else signal.SIG_IGN)

    def call(self, function: Callable[[], R]) -> R:
        async def run() -> R:
            return function()

        return asyncio.run_coroutine_threadsafe(run(), self._loop).result()

    def wait(self, over: threading.Event) -> None:
        while not over.wait(1):  # Windows delivers Ctrl-C only between waits
            pass

    def close(self, last: Callback) -> None:
        self._closing = True
        try:
            last()
        finally:
            self.scheduler.post(self._loop.stop)
            self._thread.join()
            self._loop.close()
            atexit.unregister(self._on_exit)
            for number, handler in self._handlers.items() if _on_main_thread() else ():
                signal.signal(number, handler)
        if self._interrupted:
            raise KeyboardInterrupt

    def _interrupt(self, *_: object) -> None:
        self._interrupted = self._closing
        if not self._closing:
            raise KeyboardInterrupt


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
