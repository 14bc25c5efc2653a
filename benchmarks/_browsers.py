"""`URL PAGES STATIONS`: pages that follow a box, and a signaller who sets routes in the stations from 1 to STATIONS.

It starts with a line of input, says when the diagram is "drawn" and when all pages are "open", and ends with the next
line. It says "done" only if every command was accepted and every page saw every route clear.
"""

import asyncio
import itertools
import json
import os
import sys

import aiohttp

from benchmarks._report import require

GAP = 0.1  # from one command to the next


async def _follow(socket: aiohttp.ClientWebSocketResponse, cleared: set[str]) -> None:
    async for message in socket:
        if '"cleared"' in message.data:
            routes = json.loads(message.data)["state"].get("route", {})
            cleared.update(name for name, facts in routes.items() if facts["state"] == "cleared")


async def _command(session: aiohttp.ClientSession, line: str) -> None:
    pause = asyncio.create_task(asyncio.sleep(GAP))
    async with session.post("/api/command", json={"command": line}) as response:
        reply = await response.read()
    require(reply.startswith(b'{"ok": true'), f"{line}: {reply[:200]!r}")
    await pause


async def _until(pages: list[set[str]], route: str) -> None:
    async with asyncio.timeout(30):
        while not all(route in cleared for cleared in pages):
            await asyncio.sleep(0.01)
    for cleared in pages:
        cleared.remove(route)


async def _main(url: str, count: int, stations: int) -> None:
    async with aiohttp.ClientSession(url, raise_for_status=True) as session:
        pages: list[set[str]] = [set() for _ in range(count)]
        following: list[asyncio.Task[None]] = []
        for cleared in pages:
            for path in "/api/layout", "/api/diagram":
                await (await session.get(path)).read()
            if not following:
                print("drawn", flush=True)
            socket = await session.ws_connect("/api/events", max_msg_size=0)
            require((await socket.receive_str()).startswith('{"type": "state"'), "a page got no state")
            following.append(asyncio.create_task(_follow(socket, cleared)))
        state = await (await session.get("/api/state")).json()
        print("open", flush=True)
        ended = asyncio.create_task(asyncio.to_thread(sys.stdin.readline))
        for n in itertools.cycle(range(1, stations + 1)):
            lies = state["point"][f"W{n}"]  # the route is the one for which it must move
            track, lies["state"] = ("b", "left") if lies["state"] == "right" else ("a", "right")
            await _command(session, f"route A{n} N{n}{track}")
            await _until(pages, f"A{n}-N{n}{track}")
            await _command(session, f"release A{n}")
            if ended.done():
                break
        await ended
        require(not any(task.done() for task in following), "a page was dropped")
    print("done", flush=True)


os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))  # real browsers have cores of their own
print("ready", flush=True)
sys.stdin.readline()
asyncio.run(_main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
