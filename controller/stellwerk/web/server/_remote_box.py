"""The web process's end of the link to the box."""

import asyncio
import contextlib
import itertools
import socket
import time
from typing import assert_never

from stellwerk.language import Reply
from stellwerk.text import Language
from stellwerk.web.access import Tokens
from stellwerk.web.link import Frames, frame, messages
from stellwerk.web.server._replica import Replica


def receive_setup(link: socket.socket) -> messages.Setup | None:
    """None if the box has ended. It sends nothing more until it is asked."""
    frames = Frames()
    while data := link.recv(65536):
        for message in frames.feed(data):
            setup: messages.Setup = message
            return setup
    return None


class RemoteBox:
    def __init__(self, setup: messages.Setup, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.setup = setup
        self.replica = Replica(setup.table, setup.equipment)
        self.tokens = None if setup.listen is None else Tokens(setup.table.layout, {})
        self.in_step = asyncio.Event()  # the replica can be shown
        self.changed = asyncio.Event()
        self._reader, self._writer = reader, writer
        self._numbers = itertools.count()
        self._asked: dict[int, asyncio.Future[Reply]] = {}
        self._begun = False

    async def command(self, line: str, language: Language, arrived: float, key: str | None) -> Reply:
        """When it returns, the replica shows what the command has done."""
        return await self._ask(messages.Command(next(self._numbers), line, language, arrived, key))

    async def catch_up(self) -> None:
        """It takes a turn of the box's loop, and so does not return while that hangs."""
        await self.command("", self.setup.language, time.monotonic(), None)

    async def keep_tokens(self) -> Reply:
        assert self.tokens
        return await self._ask(messages.KeepTokens(next(self._numbers), self.tokens.known))

    async def show_life(self) -> None:
        while True:
            await asyncio.sleep(messages.ALIVE_EVERY)
            self._send(messages.Alive())

    async def follow(self) -> None:
        """Until the box has ended."""
        self._send(messages.SendFullState())
        frames = Frames()
        with contextlib.suppress(ConnectionError):
            while data := await self._reader.read(65536):
                for batch in frames.feed(data):
                    for message in batch:
                        self._received(message)
                    await asyncio.sleep(0)  # an emergency stop need not wait for a backlog

    def _received(self, message: messages.FromBox) -> None:
        match message:
            case messages.FullState():
                if self.tokens and message.tokens and not self._begun:  # later ones may be older than ours
                    self.tokens.known = message.tokens
                self._begun = True
                self.replica.begin(message)
                self.in_step.set()
            case messages.Happened():
                if self.in_step.is_set() and not self.replica.follow(message):
                    self.in_step.clear()
                    self._send(messages.SendFullState())
            case messages.SimulationFacts(elements):
                self.replica.simulation_facts = elements
            case messages.Answer(number, reply):
                if not (answer := self._asked.pop(number)).cancelled():
                    answer.set_result(reply)
                return
            case _:
                assert_never(message)
        self.changed.set()

    async def _ask(self, request: messages.Command | messages.KeepTokens) -> Reply:
        answer = self._asked[request.number] = asyncio.Future[Reply]()
        self._send(request)
        reply = await answer
        while not self.in_step.is_set():
            await self.in_step.wait()
        return reply

    def _send(self, message: messages.ToBox) -> None:
        if not self._writer.is_closing():
            self._writer.write(frame(message))
