"""The port between two web processes. The box takes stops itself, and keeps all other connections for the next one.

It runs on the host's thread, and only peeks at a request until it knows it for a stop.
"""

import contextlib
import json
import socket
import time
from concurrent.futures import wait
from functools import partial

from stellwerk.interlocking.views import snapshot
from stellwerk.language import BadCommand, Reply, Session, split
from stellwerk.live import Ended, LiveBox
from stellwerk.text import LANGUAGES
from stellwerk.web.access import RequestRules, is_stop, may
from stellwerk.web.host._box_feed import BoxFeed
from stellwerk.web.host._command_request import LONGEST_REQUEST, CommandRequest, Incomplete, command_request, response
from stellwerk.web.link import COMMAND_PATH

LOOK_EVERY = 0.02
MOST_WAITING = 100  # connections; beyond that the oldest is closed, so that a stop always gets in
LONGEST_ANSWER = 1.0  # for all the stops of one look together


class WaitingRoom:
    def __init__(
        self, live: LiveBox, session: Session, feed: BoxFeed, listening: socket.socket, rules: RequestRules
    ) -> None:
        self._live = live
        self._session = session
        self._feed = feed
        self._listening = listening
        self._rules = rules
        self.waiting: list[socket.socket] = []  # the oldest first
        self._unjudged: set[socket.socket] = set()

    def attend(self, seconds: float) -> None:
        """For so long, or until the box has ended."""
        self._listening.setblocking(False)
        until = time.monotonic() + seconds
        with contextlib.suppress(Ended):
            while not self._live.ended.done():
                self._accept()
                self._take_stops()
                for client in self.waiting[:-MOST_WAITING]:
                    self._close(client)
                if (left := until - time.monotonic()) <= 0:
                    return
                wait([self._live.ended], min(left, LOOK_EVERY))

    def empty(self) -> None:
        """Once a web process has them, or none will come."""
        for client in list(self.waiting):
            self._close(client)

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            for _ in range(MOST_WAITING // 2):
                client = self._listening.accept()[0]
                self.waiting.append(client)
                self._unjudged.add(client)
                client.setblocking(False)

    def _take_stops(self) -> None:
        replies = {}
        for client in [it for it in self.waiting if it in self._unjudged]:
            if (request := self._peek(client)) and self._is_permitted_stop(request):
                language = next((it for it in LANGUAGES if it == request.language), self._session.language)
                replies[client] = self._live.call(partial(self._session.speaking(language).execute, request.line))
        if replies:
            self._answer(replies)

    def _peek(self, client: socket.socket) -> CommandRequest | None:
        try:
            data = client.recv(LONGEST_REQUEST, socket.MSG_PEEK)
        except BlockingIOError:
            return None
        except OSError:
            data = b""
        if not data:
            self._close(client)
            return None
        try:
            request = command_request(data)
        except Incomplete:
            return None
        self._unjudged.remove(client)
        return request

    def _is_permitted_stop(self, request: CommandRequest) -> bool:
        if self._rules.objection(COMMAND_PATH, request.headers, request.cookies):
            return False
        role = self._rules.role(request.headers, request.cookies) or ""
        with contextlib.suppress(BadCommand):
            words = split(request.line)
            return is_stop(words) and may(role, self._session.grammar, self._live.box.layout, words)
        return False

    def _answer(self, replies: dict[socket.socket, Reply]) -> None:
        state = snapshot(self._live.copy_of_kernel()) | self._live.call(self._feed.simulation_facts).elements
        # Piece by piece, since `dumps` would keep the GIL from the box's loop until it had done.
        shown = "".join(json.JSONEncoder().iterencode(state))
        until = time.monotonic() + LONGEST_ANSWER
        for client, reply in replies.items():
            with contextlib.suppress(OSError):
                client.recv(LONGEST_REQUEST)  # closing with a request unread would reset the connection
                client.settimeout(max(until - time.monotonic(), 0))
                client.sendall(response(f'{json.dumps(reply.as_json())[:-1]}, "state": {shown}}}'.encode()))
            self._close(client)

    def _close(self, client: socket.socket) -> None:
        self.waiting.remove(client)
        self._unjudged.discard(client)
        client.close()
