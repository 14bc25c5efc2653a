"""When a request reached this machine. That may be long before it is read: this process may be new, or have stood."""

import asyncio
import contextlib
import socket
import struct
import sys
import time
from collections.abc import Callable
from contextvars import ContextVar

from aiohttp import web

from stellwerk.web.server._admission import Handler

TICK = 0.1
_LAST_DATA_RECV = struct.Struct("=52xI")  # in Linux's `tcp_info`: milliseconds ago

_connection: ContextVar["TimedConnection"] = ContextVar("connection")


class Stalls:
    """Where the system does not date data, what is read just after a stall is taken to have waited all through it."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._last_tick = self._stall_began = clock()
        self._stall_ended = self._last_tick

    async def watch(self) -> None:
        while True:
            self.tick()
            await asyncio.sleep(TICK)

    def tick(self) -> None:
        now = self._clock()
        if now - self._last_tick > 2 * TICK:
            if self._last_tick > self._stall_ended + TICK:  # else the last one goes on
                self._stall_began = self._last_tick
            self._stall_ended = now
        self._last_tick = now

    def longest_wait(self) -> float:
        self.tick()
        return self._last_tick - self._stall_began if self._last_tick - self._stall_ended < TICK else 0


def time_unread(transport: asyncio.BaseTransport, stalls: Stalls) -> float:
    """For how long the data that has just been read lay waiting."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, struct.error):
            info = transport.get_extra_info("socket").getsockopt(socket.SOL_TCP, socket.TCP_INFO, _LAST_DATA_RECV.size)
            return float(_LAST_DATA_RECV.unpack(info)[0]) / 1000
    return stalls.longest_wait()


class TimedConnection(asyncio.Protocol):
    """It stands between the socket and aiohttp, and notes how long data has waited. A slow sender is not a late one."""

    def __init__(self, http: asyncio.Protocol, stalls: Stalls) -> None:
        self._http = http
        self._stalls = stalls
        self._waited = 0.0  # the longest of any part of the present request
        self.answered = True  # so the next data begins a request
        self.arrived = 0.0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport
        _connection.set(self)  # the tasks that handle its requests inherit this
        self._http.connection_made(transport)

    def data_received(self, data: bytes) -> None:
        now = time.monotonic()  # first: a stall between the two must make it older, not younger
        self._waited = max(time_unread(self._transport, self._stalls), 0 if self.answered else self._waited)
        self.arrived, self.answered = now - self._waited, False
        self._http.data_received(data)

    def eof_received(self) -> bool | None:
        return self._http.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._http.connection_lost(exc)

    def pause_writing(self) -> None:
        self._http.pause_writing()

    def resume_writing(self) -> None:
        self._http.resume_writing()


def arrival() -> float:
    """Of the request that is being handled, by `time.monotonic`."""
    return _connection.get().arrived


@web.middleware
async def part_requests(request: web.Request, handler: Handler) -> web.StreamResponse:
    """So that one request's wait is not held against the next on its connection."""
    try:
        return await handler(request)
    finally:
        _connection.get().answered = True
