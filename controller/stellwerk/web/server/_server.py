"""The life of the web process, from the box's setup until the box has ended."""

import asyncio
import contextlib
import gc
import logging
import socket
import sys
from collections.abc import Sequence

from aiohttp import web

from stellwerk.web.access import RequestRules
from stellwerk.web.link import messages
from stellwerk.web.server._admission import Admission
from stellwerk.web.server._arrival import Stalls, TimedConnection
from stellwerk.web.server._endpoints import Endpoints
from stellwerk.web.server._feed import Feed
from stellwerk.web.server._latecomers import admit_latecomers
from stellwerk.web.server._remote_box import RemoteBox, receive_setup

# A request gives up the GIL several times, and each time the thread that draws may keep it for this long.
SWITCH_INTERVAL = 0.0002


def serve(link: socket.socket, listening: socket.socket, waiting: Sequence[socket.socket]) -> None:
    stalls = Stalls()  # starting is the first
    gc.disable()  # the setup is many objects, and no garbage
    if setup := receive_setup(link):
        gc.freeze()
        gc.enable()
        sys.setswitchinterval(SWITCH_INTERVAL)
        # The other loop of Windows would bind the listening socket to this process for good.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(_serve(setup, link, listening, waiting, stalls))


async def _serve(
    setup: messages.Setup,
    link: socket.socket,
    listening: socket.socket,
    waiting: Sequence[socket.socket],
    stalls: Stalls,
) -> None:
    """An error in any of the tasks ends the process, and the box starts another."""
    box = RemoteBox(setup, *await asyncio.open_connection(sock=link))
    feed = Feed(box)
    endpoints = Endpoints(box, feed, Admission(RequestRules(box.tokens, listening.getsockname()[1], setup.listen)))
    # A malformed request is the client's problem; its traceback is not for the operator's terminal.
    quiet = logging.getLogger("stellwerk.web")
    quiet.addHandler(logging.NullHandler())
    runner = web.AppRunner(endpoints.application(), access_log=None, logger=quiet, shutdown_timeout=0.2)
    await runner.setup()

    def connection() -> TimedConnection:
        assert runner.server
        return TimedConnection(runner.server(), stalls)

    async def attend() -> None:
        await box.catch_up()
        await admit_latecomers(listening, waiting, connection)
        server = await asyncio.get_running_loop().create_server(connection, sock=listening, backlog=128)
        with contextlib.closing(server):
            # Linux dates the data itself, which spares an idle box the ticks.
            await asyncio.gather(feed.run(), *([] if sys.platform == "linux" else [stalls.watch()]))

    tasks = [asyncio.create_task(it) for it in (box.follow(), box.show_life(), attend())]
    done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in tasks:
        task.cancel()
    for subscriber in feed.subscribers:
        subscriber.dropped.set()
    await runner.cleanup()
    done.pop().result()
