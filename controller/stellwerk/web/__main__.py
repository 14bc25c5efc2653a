"""The web process. The box starts it, with its own process id and the descriptors of link, port and clients."""

import os
import socket
import sys

from stellwerk.web._standing import end_with, give_way


def _main(box: int, link: int, port: int, *waiting: int) -> None:
    if not end_with(box):
        return
    give_way()
    # It speaks no TLS, and without this module aiohttp loads no certificates.
    sys.modules.setdefault("ssl", None)  # type: ignore[arg-type]

    from stellwerk.web.server import serve  # slow to import, and the box may die meanwhile

    serve(socket.socket(fileno=link), socket.socket(fileno=port), [socket.socket(fileno=it) for it in waiting])
    os._exit(0)  # it has nothing to save, and the box waits


_main(*map(int, sys.argv[1:]))
