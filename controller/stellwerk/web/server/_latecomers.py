"""Connections that came while no web process was there."""

import asyncio
import contextlib
import select
import socket
import sys
from collections.abc import Callable, Sequence


async def admit_latecomers(
    listening: socket.socket, waiting: Sequence[socket.socket], protocol: Callable[[], asyncio.BaseProtocol]
) -> None:
    """Those that the box has kept `waiting`, and those at the port. But only if their client has not given up."""
    listening.setblocking(False)
    clients = list(waiting)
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
