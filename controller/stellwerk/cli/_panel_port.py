"""Opening the web panel's port, and telling the operator where it is."""

import errno
import io
import socket
from argparse import Namespace
from pathlib import Path

from stellwerk.cli._files import Exit
from stellwerk.language import Session
from stellwerk.layout import Layout
from stellwerk.live import LiveBox
from stellwerk.text import Message as M
from stellwerk.web.access import SIGNALLER, TokenFile, Tokens, TokensUnreadable
from stellwerk.web.host import Host

USUAL_PORTS = range(8080, 8100)

_LOCAL = M("The panel is at {url}", "Das Stellpult: {url}")
_OPEN = M(
    "The signaller's panel is at {url}\nKeep that link to yourself. The others' codes are under 'Access'.",
    "Das Stellpult des Fahrdienstleiters: {url}\nDen Link nicht weitergeben. Weitere Codes unter 'Zugang'.",
)


class PanelPort:
    """It stays open, on the same port and with the same tokens, from one box to the next."""

    def __init__(self, options: Namespace) -> None:
        self._options = options
        self._tokens: Tokens | None = None
        self._token_file = TokenFile(None)
        self._socket: socket.socket | None = None

    def open(self) -> None:
        self._socket = _listen(self._options.listen or "127.0.0.1", self._options.port)

    def load_tokens(self, layout: Layout, folder: Path | None) -> None:
        if self._options.listen is not None:
            # They outlast a restart, or every phone in the room would have to scan anew.
            self._token_file = TokenFile(folder / "access.json" if folder else None)
            try:
                self._tokens = self._token_file.open(layout, self._tokens)
            except TokensUnreadable as error:
                raise Exit(2, f"stellwerk: {error}") from error

    def host(self, live: LiveBox, session: Session) -> Host:
        assert self._socket
        return Host(live, session, self._socket, self._options.listen, self._tokens, self._token_file)

    def close(self) -> None:
        if self._socket:
            self._socket.close()

    def directions(self) -> str:
        assert self._socket
        host, port = self._socket.getsockname()[:2]
        if host in ("0.0.0.0", "::"):
            host = socket.gethostname().partition(".")[0] + ".local"
        url = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        if self._tokens is None:
            return _LOCAL(url=url).render(self._options.lang)
        import segno  # slow to import, and only a panel with tokens needs it

        url += f"enter?token={self._tokens.of(SIGNALLER)}"
        code = io.StringIO()
        segno.make(url).terminal(code, compact=True)
        return code.getvalue() + _OPEN(url=url).render(self._options.lang)


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for number in (*USUAL_PORTS, 0) if port is None else (port,):
        try:
            return socket.create_server((host, number), family=family)
        except OSError as error:
            failure = error
            if error.errno != errno.EADDRINUSE:
                break
    hint = (
        "is another box running? Choose another with --port"
        if failure.errno == errno.EADDRINUSE
        else "check --listen and --port"
    )
    raise Exit(1, f"stellwerk: port {number} on {host} cannot be opened ({failure.strerror}); {hint}")
