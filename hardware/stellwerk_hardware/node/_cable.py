"""One port, and the nodes on it. One request is under way at a time, and the nodes take turns."""

from collections import deque
from typing import Protocol

from stellwerk_hardware.node._frames import Parser, Reply
from stellwerk_hardware.real_time import Port
from stellwerk_hardware.scheduling import Countdown, Scheduler

BAUD = 115200
REPLY_TIME = 0.06


class Node(Protocol):
    address: int

    @property
    def urgent(self) -> bool:
        """Whether a stop waits to be sent."""

    def next_request(self) -> bytes | float:
        """What to send now, or the seconds until there will be something."""

    def heard(self, reply: Reply) -> bool:
        """Whether it was the answer to the request."""

    def port_changed(self, trouble: str | None) -> None: ...


class NodeCable:
    def __init__(self, port: Port, scheduler: Scheduler) -> None:
        self._port = port
        self._nodes: deque[Node] = deque()
        self._parser = Parser()
        self._alarm = Countdown(scheduler)
        self._open = False
        self._asked: Node | None = None

    def join(self, node: Node) -> None:
        self._nodes.append(node)
        if len(self._nodes) == 1:
            self._port.open(self)

    def leave(self, node: Node) -> None:
        if node in self._nodes:
            self._nodes.remove(node)
        if not self._nodes:
            self._alarm.cancel()
            self._port.close()

    def wake(self) -> None:
        if self._open and self._asked is None:
            self._alarm.set(0, self._turn)

    def opened(self) -> None:
        self._set_open(None)

    def lost(self, why: str) -> None:
        self._set_open(why)

    def received(self, data: bytes) -> None:
        for reply in self._parser.feed(data):
            for node in [node for node in self._nodes if node.address == reply.address]:
                if node.heard(reply) and node is self._asked:
                    self._asked = None
                self.wake()

    def _set_open(self, trouble: str | None) -> None:
        self._open, self._asked = trouble is None, None
        self._alarm.cancel()
        for node in list(self._nodes):
            node.port_changed(trouble)
        self.wake()

    def _turn(self) -> None:
        self._asked, waits = None, []
        for node in sorted(self._nodes, key=lambda node: not node.urgent):
            self._asked = node
            self._nodes.remove(node)
            self._nodes.append(node)
            request = node.next_request()
            if isinstance(request, bytes):
                self._port.write(request)
                self._alarm.set(REPLY_TIME, self._turn)
                return
            waits.append(request)
        self._asked = None
        if waits:
            self._alarm.set(min(waits), self._turn)
