"""The web process. The box starts it, with its own process id and the descriptors of the link and the port."""

import contextlib
import os
import signal
import socket
import sys

_PR_SET_PDEATHSIG = 1
# Where cores are short the box comes first. A lower priority would let other programs starve a page's emergency stop.
_NICENESS = 5


def _main(box: int, link: int, port: int) -> None:
    # The end of the link ends this process too, but not while it hangs, and the next box needs the port.
    if sys.platform == "linux":
        with contextlib.suppress(ImportError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != box:
            return
    if sys.platform != "win32":
        os.nice(_NICENESS)

    from stellwerk.web.server import serve  # slow to import, and the box may die meanwhile

    serve(socket.socket(fileno=link), socket.socket(fileno=port))
    os._exit(0)  # it has nothing to save, and the box waits


_main(*map(int, sys.argv[1:]))
