"""The HTTP endpoints."""

import asyncio
import contextlib
import json
import threading
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

from aiohttp import WSCloseCode, web

from stellwerk.interlocking.model import State
from stellwerk.language import BadCommand, Grammar, Reply, printout, split
from stellwerk.reports import Sheet, as_csv
from stellwerk.reports.diagram import diagram_as_utf8, style_sheet
from stellwerk.reports.locking_plan import printable_plan, routes_data
from stellwerk.reports.zlb_papers import PAPERS, book, neighbours_book, neighbours_paper, paper
from stellwerk.text import LANGUAGES, Language
from stellwerk.text import Message as M
from stellwerk.web.access import SIGNALLER, home_of, is_stop, may
from stellwerk.web.link import COMMAND_PATH, LONGEST_BODY
from stellwerk.web.server._admission import Admission, RateLimit, add_headers, refusal
from stellwerk.web.server._arrival import arrival, part_requests
from stellwerk.web.server._description import describe
from stellwerk.web.server._feed import Feed, Subscriber
from stellwerk.web.server._mirror import Mirror
from stellwerk.web.server._remote_box import RemoteBox

LONGEST_KEY = 64
MOST_PAGES = 100
LONGEST_WAIT = 60
PIECE = 65536
STATIC = Path(__file__).parent.parent / "static"
R = TypeVar("R")

_NOT_YOURS = M("Your role ({role}) may not do that", "Ihre Rolle ({role}) darf das nicht")


def _in_background(work: Callable[[], R]) -> "asyncio.Future[R]":
    """On a daemon thread, which cannot hold up the end of the program."""
    result: Future[R] = Future()

    def run() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(work())
            except Exception as error:
                result.set_exception(error)

    threading.Thread(target=run, name="drawing", daemon=True).start()
    return asyncio.wrap_future(result)


class Endpoints:
    def __init__(self, box: RemoteBox, feed: Feed, admission: Admission) -> None:
        self._box = box
        self._table = box.setup.table
        self._grammar = Grammar(box.replica.kernel)
        self._feed = feed
        self._admission = admission
        self._tokens = box.tokens
        self._commands = RateLimit(per_second=50, burst=200)
        self._reads = RateLimit(per_second=200, burst=400)
        self._made: dict[str, asyncio.Future[bytes]] = {}
        self._mirror = Mirror()
        self._pages: dict[Subscriber, web.Request] = {}

    def application(self) -> web.Application:
        app = web.Application(middlewares=[part_requests, self._admission.check], client_max_size=LONGEST_BODY)
        app.on_response_prepare.append(add_headers)
        app.router.add_routes(
            [
                *(web.get(path, self._page) for path in ("/", "/crew", "/line", "/access")),
                web.get("/enter", self._enter),
                web.get("/static/diagram.css", self._diagram_style),
                web.static("/static", STATIC),
                web.get("/api/state", self._state),
                web.post(COMMAND_PATH, self._command),
                web.get("/api/events", self._events),
                web.get("/api/layout", self._layout),
                web.get("/api/diagram", self._diagram),
                web.get("/api/table", self._printable),
                web.get("/api/line/{paper}", self._paper),
                web.get("/api/neighbours/{end}/{paper:book|book.csv}", self._neighbours_book),
                web.get("/api/access", self._access),
                web.post("/api/access/revoke", self._revoke),
            ]
        )
        return app

    async def _page(self, request: web.Request) -> web.StreamResponse:
        usual = "panel" if self._table.layout.tracks else "line"
        return web.FileResponse(STATIC / f"{request.path[1:] or usual}.html")

    async def _diagram_style(self, _: web.Request) -> web.StreamResponse:
        return web.Response(text=style_sheet(), content_type="text/css")

    async def _enter(self, request: web.Request) -> web.StreamResponse:
        """A QR code leads here. The token moves into a cookie, and out of the address bar."""
        token = request.query.get("token", "")
        role = self._tokens.role_of(token) if self._tokens else SIGNALLER
        if role is None:
            text = "This code is no longer valid. Ask the signaller.\nDieser Code gilt nicht mehr. Fdl fragen.\n"
            return web.Response(status=401, text=text)
        response = web.Response(status=303, headers={"Location": home_of(role, self._table.layout)})
        if self._tokens:
            self._admission.admit(response, token)
        return response

    async def _state(self, request: web.Request) -> web.StreamResponse:
        await self._catch_up(request)
        return web.json_response(text=self._state_as_json())

    def _state_as_json(self) -> str:
        self._mirror.follow(self._box.replica.frozen())
        return self._mirror.whole()

    async def _catch_up(self, request: web.Request) -> None:
        while not self._reads.allows(request.remote):  # a script that polls is slowed, not refused
            await asyncio.sleep(0.01)
        await self._box.catch_up()

    async def _copy_of_state(self, request: web.Request) -> State:
        await self._catch_up(request)
        return self._box.replica.frozen().kernel.state

    async def _command(self, request: web.Request) -> web.StreamResponse:
        body = await _json_body(request, "command")
        if isinstance(body, web.Response):
            return body
        line, role = body["command"], self._admission.role(request) or ""
        language = self._language(body.get("lang"))
        words: list[str] = []
        with contextlib.suppress(BadCommand):  # the reply says what is wrong with it
            words = split(line)
            if words and not may(role, self._grammar, self._table.layout, words):
                return refusal(403, "forbidden", _NOT_YOURS(role=role).render(language))
        # A stop has an allowance of its own, so no flood of other commands can use it up.
        if not self._commands.allows((request.remote, role, is_stop(words))):
            return refusal(429, "rate", "more commands than the limit of 50 a second")
        if len(key := request.headers.get("Stellwerk-Key", "")) > LONGEST_KEY:
            return refusal(400, "invalid", f"Stellwerk-Key is longer than the limit of {LONGEST_KEY} characters")
        reply = await self._carry_out(line, language, f"{role} {key}" if key and not is_stop(words) else None)
        if reply.wait > LONGEST_WAIT:
            return refusal(400, "invalid", f"over HTTP, the limit for 'wait' is {LONGEST_WAIT} s")
        if reply.wait:
            await asyncio.sleep(reply.wait)
            await self._box.catch_up()
        return web.json_response(text=_joined(json.dumps(reply.as_json()), f'{{"state": {self._state_as_json()}}}'))

    async def _carry_out(self, line: str, language: Language, key: str | None) -> Reply:
        if not (write := printout(self._grammar, line, language)):
            return await self._box.command(line, language, arrival(), key)
        await self._box.catch_up()
        kernel = self._box.replica.frozen().kernel
        return await _in_background(lambda: write(kernel))

    def _language(self, wanted: object) -> Language:
        return next((language for language in LANGUAGES if language == wanted), self._box.setup.language)

    async def _events(self, request: web.Request) -> web.StreamResponse:
        if len(self._pages) >= MOST_PAGES:
            return refusal(503, "rate", f"more pages are open than the limit of {MOST_PAGES}")
        socket = web.WebSocketResponse(max_msg_size=1024, heartbeat=20, compress=False, timeout=1)
        await socket.prepare(request)
        subscriber = self._feed.subscribe()
        self._pages[subscriber] = request

        async def send() -> None:
            with contextlib.suppress(ConnectionError):
                while True:
                    await socket.send_str(await subscriber.unsent.get())

        # The stream goes one way: whatever a client sends ends it.
        tasks = [asyncio.ensure_future(it) for it in (send(), socket.receive(), subscriber.dropped.wait())]
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            del self._pages[subscriber]
            self._feed.subscribers.discard(subscriber)
            for task in tasks:
                task.cancel()
        if subscriber.unsent.full() and request.transport:
            request.transport.abort()  # it would not read a goodbye either
        await socket.close(code=WSCloseCode.GOING_AWAY, drain=False)
        return socket

    async def _layout(self, request: web.Request) -> web.StreamResponse:
        about = {
            "role": self._admission.role(request),
            "tokens": self._tokens is not None,
            "simulated": self._box.setup.simulated,
        }
        described = await self._once("layout", lambda: json.dumps(describe(self._table)).encode())
        return web.json_response(text=_joined(described.decode(), json.dumps(about)))

    async def _once(self, key: str, make: Callable[[], bytes]) -> bytes:
        """Encoded, so that all responses share one body: each connection keeps its last response."""
        if key not in self._made:
            self._made[key] = _in_background(make)
        return await asyncio.shield(self._made[key])

    async def _drawing(self) -> bytes:
        return await self._once("diagram", lambda: diagram_as_utf8(self._table.layout))

    async def _diagram(self, request: web.Request) -> web.StreamResponse:
        return await _in_pieces(request, await self._drawing(), "image/svg+xml")

    async def _printable(self, request: web.Request) -> web.StreamResponse:
        table, language, drawing = self._table, self._language(request.query.get("lang")), await self._drawing()
        page = await self._once(
            language, lambda: printable_plan(table.layout, routes_data(table), drawing.decode(), language).encode()
        )
        return await _in_pieces(request, page, "text/html")

    async def _paper(self, request: web.Request) -> web.StreamResponse:
        name, layout = request.match_info["paper"], self._table.layout
        if not layout.branch.places or name not in (*PAPERS, "book.csv"):
            return refusal(404, "invalid", "this layout has no such paper")
        state = await self._copy_of_state(request)
        if name == "book.csv":
            return await _to_save(lambda: book(layout.branch, state.plan, state.register))
        return await _to_show(lambda: paper(name, layout, state))

    async def _neighbours_book(self, request: web.Request) -> web.StreamResponse:
        name = request.match_info["end"]
        if (end := (await self._copy_of_state(request)).ends.get(name)) is None:
            return refusal(404, "invalid", "this layout has no such line")
        if request.match_info["paper"] == "book":
            return await _to_show(lambda: neighbours_paper(name, self._table.layout, end.register))
        return await _to_save(lambda: neighbours_book(name, end.register))

    async def _access(self, request: web.Request) -> web.StreamResponse:
        if self._admission.role(request) != SIGNALLER:
            return refusal(403, "forbidden", "only the signaller hands out access")
        import segno  # large, and only this page needs it

        links = (
            {role: f"http://{request.host}/enter?token={self._tokens.of(role)}" for role in self._tokens.roles}
            if self._tokens
            else {}
        )
        codes = [
            {"role": role, "link": link, "qr": segno.make(link).svg_data_uri(light="#fff")}
            for role, link in links.items()
        ]
        return web.json_response({"roles": codes})

    async def _revoke(self, request: web.Request) -> web.StreamResponse:
        body = await _json_body(request, "role")
        if isinstance(body, web.Response):
            return body
        if self._admission.role(request) != SIGNALLER:
            return refusal(403, "forbidden", "only the signaller revokes access")
        if self._tokens is None or body["role"] not in self._tokens.roles:
            return refusal(400, "invalid", "there is no token for that role")
        self._tokens.revoke(body["role"])
        own = self._tokens.of(SIGNALLER)
        for subscriber, opened_with in self._pages.items():
            if self._admission.role(opened_with) is None:
                subscriber.dropped.set()
        if (kept := await self._box.keep_tokens()).ok:
            response = web.json_response({"ok": True})
        else:
            response = refusal(500, "storage", f"revoked, but only until the next start: {kept.reason}")
        # The signaller who revokes his own token is the one who stays in.
        self._admission.admit(response, own)
        return response


async def _in_pieces(request: web.Request, body: bytes, content_type: str) -> web.StreamResponse:
    """Written at once, it would be copied for each client that is still reading."""
    response = web.StreamResponse(headers={"Content-Type": f"{content_type}; charset=utf-8"})
    response.content_length = len(body)
    with contextlib.suppress(ConnectionError):
        await response.prepare(request)
        for start in range(0, len(body), PIECE) if request.method != "HEAD" else ():
            await response.write(body[start : start + PIECE])
    return response


async def _to_show(page: Callable[[], str]) -> web.Response:
    return web.Response(text=await _in_background(page), content_type="text/html")


async def _to_save(sheet: Callable[[], Sheet]) -> web.Response:
    headers = {"Content-Disposition": "attachment; filename=zugmeldebuch.csv"}
    return web.Response(body=await _in_background(lambda: as_csv(sheet())), content_type="text/csv", headers=headers)


def _joined(first: str, second: str) -> str:
    """Two JSON objects as one. Neither may be empty."""
    return f"{first[:-1]}, {second[1:]}"


async def _json_body(request: web.Request, key: str) -> dict[str, str] | web.Response:
    try:
        body = json.loads(await request.read())
    except web.HTTPRequestEntityTooLarge:
        return refusal(413, "invalid", f"the body is larger than the limit of {LONGEST_BODY} bytes")
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict) or not isinstance(text := body.get(key), str) or "\n" in text.strip():
        return refusal(400, "invalid", f'the body must be JSON like {{"{key}": "..."}}, with one line of text')
    return body
