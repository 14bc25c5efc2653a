"""Connections that came while no web process was there."""

import asyncio
import contextlib
import select
import socket
import sys
from collections.abc import Callable


async def admit_latecomers(listening: socket.socket, protocol: Callable[[], asyncio.BaseProtocol]) -> None:
    """Only those whose client still waits. One that has given up must not have its route set half a minute later."""
    listening.setblocking(False)
    clients = []
    with contextlib.suppress(OSError):
        while True:
            clients.append(listening.accept()[0])
    for client in clients:
        if _has_hung_up(client):
            client.close()
        else:
            await asyncio.get_running_loop().connect_accepted_socket(protocol, client)


def _has_hung_up(client: socket.socket) -> bool:
    if sys.platform != "linux":
        return False
    poll = select.poll()
    poll.register(client, select.POLLRDHUP)
    return bool(poll.poll(0))
