"""Whose HTTP requests are heard: the right Host, no foreign Origin, and a token where one is needed."""

import ipaddress
import socket
from collections.abc import Mapping
from typing import NamedTuple

from stellwerk.web.access._roles import SIGNALLER
from stellwerk.web.access._tokens import Tokens


class Objection(NamedTuple):
    status: int
    error: str
    reason: str


class RequestRules:
    """The same for the web process, and for the box while there is none. Headers are looked up in lower case."""

    def __init__(self, tokens: Tokens | None, port: int, listen: str | None) -> None:
        self._tokens = tokens
        self.cookie = f"stellwerk-{port}"  # browsers share cookies between the ports of one host
        machine = socket.gethostname().lower()
        self._names = {"localhost"}
        if tokens:
            self._names |= {machine, f"{machine.partition('.')[0]}.local", (listen or "").lower()}

    def role(self, headers: Mapping[str, str], cookies: Mapping[str, str]) -> str | None:
        if self._tokens is None:
            return SIGNALLER
        scheme, _, token = headers.get("authorization", "").partition(" ")
        return self._tokens.role_of(token if scheme.lower() == "bearer" else cookies.get(self.cookie, ""))

    def objection(self, path: str, headers: Mapping[str, str], cookies: Mapping[str, str]) -> Objection | None:
        host = headers.get("host", "").lower()
        if not self._is_ours(host):
            return Objection(403, "forbidden", "this box does not answer to that host name; use its address")
        if path.startswith("/api/"):
            foreign = headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none")
            if foreign or headers.get("origin", f"http://{host}").lower() != f"http://{host}":
                return Objection(403, "forbidden", "requests from other web pages are not accepted")
            if self.role(headers, cookies) is None:
                return Objection(401, "unauthorized", "a valid token is needed; ask the signaller for a QR code")
        return None

    def _is_ours(self, host: str) -> bool:
        """Any other name could be one that someone else's DNS points at us."""
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        try:
            return ipaddress.ip_address(name).is_loopback or self._tokens is not None
        except ValueError:
            return bool(name) and name in self._names
