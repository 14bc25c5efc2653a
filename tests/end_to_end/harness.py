"""A real `stellwerk` process to talk to."""

import contextlib
import http.client
import itertools
import json
import re
import subprocess
import threading
from pathlib import Path

from support import STELLWERK, eventually


def status(pid):
    """Its state and its parent."""
    with contextlib.suppress(OSError):
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        return state, int(parent)
    return "Z", 0


def web_process(parent):
    def find():
        for entry in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if status(entry.name)[1] == parent and b"stellwerk.web" in (entry / "cmdline").read_bytes():
                    return int(entry.name)
        return None

    return eventually(find, "a web process")


class Process:
    def __init__(self, *arguments, program=STELLWERK, **options):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen([*program, *map(str, arguments)], text=True, bufsize=1, **pipes, **options)
        self.lines = []
        self._read = 0
        self._reader = threading.Thread(target=lambda: [self.lines.append(line) for line in self.process.stdout])
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.end()
        self.process.stdin.close()
        self.process.stdout.close()

    def end(self):
        code = self.process.wait(60)
        self._reader.join()
        assert "Traceback" not in "".join(self.lines)
        return code

    def sees(self, text):
        """Wait for a line with this text, after the last one waited for."""

        def found():
            later = itertools.islice(enumerate(self.lines), self._read, None)
            alive = self._reader.is_alive()
            seen = next((index + 1 for index, line in later if text in line), None)
            assert seen or alive, f"it ended without {text!r}: {''.join(self.lines)}"
            return seen

        self._read = eventually(found, lambda: f"{text!r} in {''.join(self.lines)}")

    def type(self, line):
        self.process.stdin.write(line + "\n")

    def ask(self, line):
        """The reply: the next line that is not a message with a time of day."""
        start = len(self.lines)
        self.type(line)
        return eventually(lambda: next((it for it in self.lines[start:] if not it[0].isdigit()), None)).strip()

    def until(self, check):
        eventually(lambda: self.ask(f"expect {check}") == "ok", lambda: f"{check} in {''.join(self.lines[-30:])}")


class Served:
    """A real process, and its API."""

    def __init__(self, process):
        self.process = process
        process.sees("http://")
        self.link = re.search(r"http://\S+", "".join(process.lines))[0]
        self.port = int(re.search(r":(\d+)/", self.link)[1])
        self.url = f"http://127.0.0.1:{self.port}"
        self.token = self.link.partition("token=")[2]

    def request(self, path, body=None, token=None, **headers):
        headers = {key.replace("_", "-"): value for key, value in headers.items()}
        headers |= {"Authorization": f"Bearer {token}"} if token else {}
        data = json.dumps(body) if isinstance(body, dict) else body
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request("GET" if body is None else "POST", path, data, headers)
            response = connection.getresponse()
            text = response.read().decode()
        return response.status, json.loads(text) if "json" in response.getheader("Content-Type", "") else text

    def command(self, line, **options):
        return self.request("/api/command", {"command": line}, **options)

    def do(self, script):
        for line in script.split(";"):
            reply = self.command(line, token=self.token)[1]
            assert reply["ok"], reply["reason"]
        return reply["state"]

    def links(self):
        return {it["role"]: it["link"] for it in self.request("/api/access", token=self.token)[1]["roles"]}

    def token_of(self, role):
        return self.links()[role].partition("token=")[2]
