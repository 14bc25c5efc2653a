"""The UDP socket. Looking up a name and reading block, so they have a thread of their own."""

import contextlib
import socket
import threading
from functools import partial

from stellwerk_hardware.real_time import Listener
from stellwerk_hardware.scheduling import Scheduler

_RETRY = 2.0
_TIMEOUT = 0.2
_BACKLOG = 256  # datagrams that may wait for the scheduler's thread; more are lost, as on the network


class UdpPort:
    """It hears only the station's own address and port. Any thread may write."""

    def __init__(self, host: str, port: int, scheduler: Scheduler) -> None:
        self._address = host, port
        self._scheduler = scheduler
        self._socket: socket.socket | None = None
        self._failure: OSError | None = None
        self._room = threading.Semaphore(_BACKLOG)
        self._lock = threading.Lock()  # keeps a write and a close apart
        self._closing = threading.Event()

    def open(self, listener: Listener) -> None:
        threading.Thread(target=self._run, args=(listener,), name=f"read {self._address[0]}", daemon=True).start()

    def write(self, data: bytes) -> None:
        with self._lock:
            for _ in range(2):  # a refusal belongs to an earlier datagram, and this one has not gone
                try:
                    if self._socket:
                        self._socket.send(data)
                except ConnectionError:
                    continue
                except OSError as error:
                    self._failure = error  # this computer may have another address by now
                return

    def close(self) -> None:
        self._closing.set()

    def _run(self, listener: Listener) -> None:
        while not self._closing.is_set():
            try:
                self._read(listener)
            except (OSError, UnicodeError) as error:
                self._scheduler.post(partial(listener.lost, f"{self._address[0]}: {error}"))
            self._closing.wait(_RETRY)

    def _read(self, listener: Listener) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
            udp.settimeout(_TIMEOUT)
            udp.connect((socket.gethostbyname(self._address[0]), self._address[1]))
            with self._lock:
                self._socket, self._failure = udp, None
            try:
                self._scheduler.post(listener.opened)
                while not self._closing.is_set():
                    if self._failure:
                        raise self._failure
                    with contextlib.suppress(TimeoutError, ConnectionError):
                        data = udp.recv(2048)
                        if self._room.acquire(blocking=False):
                            self._scheduler.post(partial(self._deliver, listener, data))
            finally:
                with self._lock:
                    self._socket = None

    def _deliver(self, listener: Listener, data: bytes) -> None:
        self._room.release()
        listener.received(data)
