"""What every request must pass: the right Host, no foreign Origin, a token where one is needed, and a bounded rate."""

import time
from collections.abc import Awaitable, Callable

from aiohttp import web

from stellwerk.web.access import RequestRules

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
    def __init__(self, rules: RequestRules) -> None:
        self._rules = rules

    def role(self, request: web.Request) -> str | None:
        return self._rules.role(request.headers, request.cookies)

    def admit(self, response: web.StreamResponse, token: str) -> None:
        response.set_cookie(self._rules.cookie, token, max_age=400 * 86400, httponly=True, samesite="Lax")

    @web.middleware
    async def check(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if objection := self._rules.objection(request.path, request.headers, request.cookies):
            return refusal(*objection)
        return await handler(request)


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
