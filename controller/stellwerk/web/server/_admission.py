"""What every request must pass: the right Host, no foreign Origin, a token where one is needed, and a bounded rate."""

import ipaddress
import socket
import time
from collections.abc import Awaitable, Callable

from aiohttp import web

from stellwerk.web.access import SIGNALLER, Tokens

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_MOST_CLIENTS = 1000
_HEADERS = {
    # Styles may be inline for the printable table. Scripts never are.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def refusal(status: int, error: str, reason: str) -> web.Response:
    return web.json_response({"ok": False, "reason": reason, "rule": "", "error": error}, status=status)


class RateLimit:
    """A token bucket for each client."""

    def __init__(self, per_second: float, burst: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._interval = 1 / per_second
        self._allowance = burst / per_second
        self._clock = clock
        self._full_at: dict[object, float] = {}

    def allows(self, client: object) -> bool:
        now = self._clock()
        full_at = max(now, self._full_at.pop(client, now))
        allowed = full_at + self._interval - now <= self._allowance + 1e-9
        self._full_at[client] = full_at + self._interval * allowed
        if len(self._full_at) > _MOST_CLIENTS:
            del self._full_at[next(iter(self._full_at))]
        return allowed


class Admission:
    def __init__(self, tokens: Tokens | None, port: int, listen: str | None) -> None:
        self._tokens = tokens
        self._cookie = f"stellwerk-{port}"  # browsers share cookies between the ports of one host
        machine = socket.gethostname().lower()
        self._names = {"localhost"}
        if tokens:
            self._names |= {machine, f"{machine.partition('.')[0]}.local", (listen or "").lower()}

    def role(self, request: web.Request) -> str | None:
        if self._tokens is None:
            return SIGNALLER
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        return self._tokens.role_of(token if scheme.lower() == "bearer" else request.cookies.get(self._cookie, ""))

    def admit(self, response: web.StreamResponse, token: str) -> None:
        response.set_cookie(self._cookie, token, max_age=400 * 86400, httponly=True, samesite="Lax")

    @web.middleware
    async def check(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "").lower()
        if not self._is_ours(host):
            return refusal(403, "forbidden", "this box does not answer to that host name; use its address")
        if request.path.startswith("/api/"):
            foreign = request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")
            if foreign or request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}":
                return refusal(403, "forbidden", "requests from other web pages are not accepted")
            if self.role(request) is None:
                return refusal(401, "unauthorized", "a valid token is needed; ask the signaller for a QR code")
        return await handler(request)

    def _is_ours(self, host: str) -> bool:
        """Any other name could be one that someone else's DNS points at us."""
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        try:
            return ipaddress.ip_address(name).is_loopback or self._tokens is not None
        except ValueError:
            return bool(name) and name in self._names


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
