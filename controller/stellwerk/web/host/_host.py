"""Keeping a web process running for as long as the box runs. Whatever blocks is done on a thread of its own."""

import contextlib
import socket
import threading
import time
from functools import partial

from stellwerk.interlocking.model import FaultChanged
from stellwerk.language import Session
from stellwerk.live import Ended, LiveBox
from stellwerk.text import Message as M
from stellwerk.web.access import RequestRules, TokenFile, Tokens
from stellwerk.web.host._box_feed import BoxFeed
from stellwerk.web.host._child import Child
from stellwerk.web.host._connection import Connection
from stellwerk.web.host._waiting_room import WaitingRoom
from stellwerk.web.link import frame, messages

FIRST_PAUSE, LONGEST_PAUSE = 0.25, 30.0  # before a new process; it doubles with each that does not last
LASTING = 60.0
LONGEST_START = 60.0
LONGEST_GOODBYE = 1.0
TOLD_EVERY = 10  # so many failed starts in a row are all told; then only each tenth, or one with another cause

_DOWN = M(
    "the panel's web process {what}; the box goes on, and starts it again in {seconds:g} s",
    "der Webprozess des Stellpults {what}; das Stellwerk arbeitet weiter und startet ihn in {seconds:g} s neu",
)
_ENDED = M("has ended ({why})", "ist beendet ({why})")
_HUNG = M("does not answer", "antwortet nicht")
_NOT_STARTED = M("cannot be started ({why})", "lässt sich nicht starten ({why})")
_WHILE_STARTING = M("{what} at attempt {number} to start it", "{what}, beim {number}. Startversuch")
_BACK = M("The panel is back", "Das Stellpult ist wieder da")


class Host:
    """Make it before the box starts, so that the log begins at the beginning and no stop waits for the setup."""

    def __init__(
        self,
        live: LiveBox,
        session: Session,
        listening: socket.socket,
        listen: str | None,
        tokens: Tokens | None,
        token_file: TokenFile,
    ) -> None:
        self._live = live
        self._listening = listening
        self._feed = BoxFeed(session, tokens, token_file)
        rules = RequestRules(tokens, listening.getsockname()[1], listen)
        self._waiting_room = WaitingRoom(live, session, self._feed, listening, rules)
        kernel, simulated = live.box.kernel, live.box.channels.simulation is not None
        self._setup = frame(messages.Setup(kernel.table, kernel.equipment, session.language, simulated, listen))
        self._thread = threading.Thread(target=self._keep_running, name="web process", daemon=True)
        self._lock = threading.Lock()  # keeps a start and the end apart
        self._running: tuple[Child, socket.socket] | None = None
        self._serving = self._down = False

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Once the box has ended. The web process may say goodbye to its pages."""
        with self._lock:
            running = self._running
        if running:
            child, link = running
            with contextlib.suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)
            self._thread.join(LONGEST_GOODBYE if self._serving else 0)
            child.kill()
            self._thread.join(LONGEST_GOODBYE)

    def _keep_running(self) -> None:
        """On Linux a web process dies with the thread that has started it."""
        pause, failed_starts, last_cause = FIRST_PAUSE, 0, None
        while not self._live.ended.done():
            began, self._serving = time.monotonic(), False
            try:
                what = self._run_one()
            except OSError as error:
                what = _NOT_STARTED(why=str(error))
            if time.monotonic() - began > LASTING:
                pause = FIRST_PAUSE
            failed_starts = 0 if self._serving else failed_starts + 1
            if failed_starts < TOLD_EVERY or failed_starts % TOLD_EVERY == 0 or what != last_cause:
                told = _WHILE_STARTING(what=what, number=failed_starts) if failed_starts else what
                self._live.submit(partial(self._report, _DOWN(what=told, seconds=pause)))
            self._waiting_room.attend(pause)
            pause, last_cause = min(2 * pause, LONGEST_PAUSE), what
        self._waiting_room.empty()

    def _run_one(self) -> M:
        """Returns what became of it."""
        link, theirs = socket.socketpair()
        with link:
            with theirs, self._lock:
                if self._live.ended.done():
                    return _ENDED(why="")
                child = Child(theirs, self._listening, self._waiting_room.waiting)
                self._running = child, link
            connection = Connection(self._live, self._feed, link, child.kill)
            try:
                link.settimeout(LONGEST_START)
                link.sendall(self._setup)
                if link.recv(1, socket.MSG_PEEK):
                    self._serving = True
                    self._waiting_room.empty()
                    self._live.submit(partial(self._connect, connection))
            except ConnectionError:
                pass  # it is ending, and says why
            except OSError:
                child.kill()
                connection.hung = True
            why = child.wait()
            with contextlib.suppress(Ended):
                self._live.call(connection.close)
        return _HUNG if connection.hung else _ENDED(why=why)

    def _connect(self, connection: Connection) -> None:
        self._feed.timeliness.note_serving(after_outage=self._down)
        connection.open()
        if self._down:
            self._report(None)
            self._live.box.tell(_BACK)

    def _report(self, fault: M | None) -> None:
        self._down = fault is not None
        self._live.box.report(FaultChanged("panel", fault))
