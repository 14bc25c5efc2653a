"""The serial port or socket. Opening and reading block, so they have a thread of their own.

Where the loop can watch the port, it reads in that thread's place: a stop then needs no change of threads.
"""

import contextlib
import os
import threading
from functools import partial
from typing import Protocol

import serial

from stellwerk_hardware.real_time._loop import LoopScheduler
from stellwerk_hardware.scheduling import Scheduler

_RETRY = 2.0
_WRITE_TIMEOUT = 0.2


class Listener(Protocol):
    def opened(self) -> None: ...

    def received(self, data: bytes) -> None: ...

    def lost(self, why: str) -> None: ...


class Port(Protocol):
    def open(self, listener: Listener) -> None:
        """Open, and open again whenever it is lost. The listener is called on the scheduler's thread."""

    def write(self, data: bytes) -> None:
        """Never fails: what is lost shows as a missing answer."""

    def close(self) -> None: ...


class SerialPort:
    def __init__(self, url: str, baud: int, scheduler: Scheduler) -> None:
        self._url = url
        self._baud = baud
        self._scheduler = scheduler
        self._serial: serial.Serial | None = None
        self._descriptor: int | None = None  # while the loop has the port; it does not block
        self._lock = threading.Lock()  # keeps a write and a close apart
        self._closing = threading.Event()
        self._watched = contextlib.ExitStack()  # ends the loop's reading

    def open(self, listener: Listener) -> None:
        threading.Thread(target=self._run, args=(listener,), name=f"read {self._url}", daemon=True).start()

    def write(self, data: bytes) -> None:
        if self._descriptor is not None:  # pyserial would first set up its timeout, and a stop would wait for that
            try:  # noqa: SIM105
                data = data[os.write(self._descriptor, data) :]
            except OSError:
                pass
        if data:
            with self._lock, contextlib.suppress(OSError):
                if self._serial:
                    self._serial.write(data)

    def close(self) -> None:
        self._closing.set()
        self._watched.close()
        with self._lock, contextlib.suppress(OSError):
            port, self._serial = self._serial, None
            if port:
                getattr(port, "cancel_read", port.close)()

    def _run(self, listener: Listener) -> None:
        while not self._closing.is_set():
            try:
                self._read(listener)
            except Exception as error:  # pyserial lets the errors of termios and of Windows through
                if not self._closing.is_set():
                    self._scheduler.post(partial(listener.lost, str(error)))
            self._closing.wait(_RETRY)

    def _read(self, listener: Listener) -> None:
        port = serial.serial_for_url(self._url, self._baud, write_timeout=_WRITE_TIMEOUT, exclusive=True)
        try:
            with self._lock:
                self._serial = port
            self._scheduler.post(listener.opened)
            self._lend_to_loop(port, listener)
            while not self._closing.is_set():
                data = port.read(1)
                while len(data) < 4096 and (waiting := port.in_waiting):
                    data += port.read(waiting)
                self._scheduler.post(partial(listener.received, data))
        finally:
            with self._lock:
                self._serial = None
            port.close()

    def _lend_to_loop(self, port: serial.Serial, listener: Listener) -> None:
        """Returns when the port is closed or a read fails. What is wrong is then for pyserial to find and to say."""
        if os.name != "posix" or not isinstance(loop := self._scheduler, LoopScheduler):
            return
        try:
            descriptor = port.fileno()
        except OSError:  # some of pyserial's URLs have none
            return
        returned = threading.Event()

        def watch() -> None:
            self._watched.callback(returned.set)
            with contextlib.suppress(OSError):
                if not self._closing.is_set():
                    loop.watch(descriptor, read)
                    self._watched.callback(unwatch)
                    self._descriptor = descriptor if type(port) is serial.Serial else None
                    return
            self._watched.close()

        def unwatch() -> None:
            self._descriptor = None
            loop.unwatch(descriptor)

        def read() -> None:
            try:
                data = os.read(descriptor, 4096)
            except OSError:
                data = b""
            if data:
                listener.received(data)
            else:
                self._watched.close()

        loop.post(watch)
        returned.wait()
