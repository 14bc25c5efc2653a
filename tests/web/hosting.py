"""A box in the test's own process, and ways to upset its web process."""

import json
import os
import signal
import socket

from end_to_end.harness import Served, status
from stellwerk.interlocking.views import snapshot
from stellwerk.language import Session
from stellwerk.live import LiveBox
from stellwerk.web.access import TokenFile, Tokens
from stellwerk.web.host import Host
from support import BSTADT, eventually, table


def freeze(pid):
    os.kill(pid, signal.SIGSTOP)
    eventually(lambda: status(pid)[0] in "TZ")


def post(port, line, headers=""):
    body = json.dumps({"command": line})
    client = socket.create_connection(("127.0.0.1", port), timeout=60)
    client.sendall(
        f"POST /api/command HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}Content-Length: {len(body)}\r\n\r\n{body}".encode()
    )
    return client


class Hosted(Served):
    """A box in this process, with a real web process."""

    token = ""

    def __init__(self, listening, with_tokens):
        self.port = listening.getsockname()[1]
        self.live = LiveBox(table(BSTADT), simulate=True)
        self.session = Session(self.live.box)
        self.tokens = Tokens(self.live.box.layout, {}) if with_tokens else None
        listen = "127.0.0.1" if with_tokens else None
        self.host = Host(self.live, self.session, listening, listen, self.tokens, TokenFile(None))

    def execute(self, *lines):
        assert self.live.call(lambda: all(self.session.execute(line).ok for line in lines))

    def is_shown_truly(self):
        shown = self.request("/api/state")[1]
        return shown == json.loads(json.dumps(snapshot(self.live.copy_of_kernel()))) | {"train": {}, "demo": {}}
