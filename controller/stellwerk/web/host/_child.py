"""One web process, as the operating system has it."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

# For glibc. It would keep a heap for each thread, and never give back the room of a drawing or of a page's first state.
_THRIFTY = {"MALLOC_ARENA_MAX": "1", "MALLOC_MMAP_THRESHOLD_": "131072"}


class Child:
    """It inherits the listening socket, which the box keeps open, and the clients that came between two children."""

    def __init__(self, link: socket.socket, listening: socket.socket, waiting: Sequence[socket.socket]) -> None:
        sockets = [link, listening, *waiting]
        shared = [it.fileno() for it in sockets]
        if sys.platform == "win32":
            for it in sockets:
                it.set_inheritable(True)
            options = {
                "startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": shared}),
                "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP,
            }
        else:
            options: dict[str, Any] = {"pass_fds": shared, "process_group": 0}  # the terminal's Ctrl-C is for the box
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "stellwerk.web", *map(str, (os.getpid(), *shared))],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=_THRIFTY | os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # the same code as the box's
            **options,
        )

    def kill(self) -> None:
        """From any thread."""
        self._process.kill()

    def wait(self) -> str:
        """Until it has ended. Returns the signal that ended it, or its last words."""
        last = ""
        with self._process as process:
            for line in process.stderr or ():
                last = line.decode(errors="replace").rstrip() or last
                if os.environ.get("STELLWERK_DEBUG"):
                    print(last, file=sys.stderr)
        code = process.returncode
        return (signal.strsignal(-code) or "") if code < 0 else last[:200] or f"exit {code}"
