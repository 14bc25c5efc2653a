"""The web server. It has a thread and a loop of its own, so no client can delay the kernel."""

import asyncio
import contextlib
import logging
import socket
import threading

from aiohttp import web

from stellwerk.language import Session
from stellwerk.live import LiveBox
from stellwerk.web._access import Tokens
from stellwerk.web._feed import Feed
from stellwerk.web._guard import Guard
from stellwerk.web._routes import Routes


class Server:
    """Make it before the box starts, so that its log begins at the beginning."""

    def __init__(
        self, live: LiveBox, session: Session, listening: socket.socket, tokens: Tokens | None, listen: str | None
    ) -> None:
        self._socket = listening
        self._loop = asyncio.new_event_loop()
        self._feed = Feed(live, session, self._loop)
        self._routes = Routes(live, session, self._feed, Guard(tokens, listening.getsockname()[1], listen), tokens)
        self._stopping = asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="web", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._stopping.set)
            self._thread.join(5)

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        # A malformed request is the client's problem; its traceback is not for the operator's terminal.
        quiet = logging.getLogger("stellwerk.web")
        quiet.addHandler(logging.NullHandler())
        runner = web.AppRunner(self._routes.application(), access_log=None, logger=quiet, shutdown_timeout=0.2)
        await runner.setup()
        await web.SockSite(runner, self._socket).start()
        feeding = asyncio.create_task(self._feed.run())
        await self._stopping.wait()
        for subscriber in self._feed.subscribers:
            subscriber.dropped.set()
        feeding.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await feeding
        await runner.cleanup()
