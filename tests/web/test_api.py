"""The HTTP API and who may use it, against a real process on loopback."""

import asyncio
import socket
import stat

import aiohttp

from stellwerk.web.server._admission import RateLimit
from stellwerk.web.server._feed import MOST_UNSENT, Subscriber
from support import BSTADT, CASES, LINE, run_cli

OPEN = ("--simulate", "--listen", "127.0.0.1")


def test_state_and_commands(serve):
    box = serve()
    assert box.request("/api/state")[1]["signal"]["A"]["state"] == "hp0"
    assert box.do("derailer Gs1 off; wait 2.2s")["derailer"]["Gs1"]["state"] == "off"
    box.do("derailer Gs1 on; wait 2.2s")
    status, reply = box.command("route A N1")
    assert (status, reply["ok"], reply["state"]["signal"]["A"]["state"]) == (200, True, "hp1")
    status, reply = box.command("point W2 left")
    assert (status, reply["ok"], reply["rule"], reply["element"]) == (200, False, "FV § 23 (6)", "W2")
    assert "verschlossen" in box.request("/api/command", {"command": "point W2 left", "lang": "de"})[1]["reason"]
    assert box.command("nonsense")[1]["error"] == "invalid"
    assert (box.command("quit")[0], box.command("wait 2min")[0]) == (403, 400)
    assert "Verschlussplan" in box.request("/api/table")[1]


def test_bad_bodies(serve):
    box = serve()
    for body in (
        "",
        "route A N1",
        "[]",
        '{"command": 1}',
        '{"command": "stop A\\nroute A N1"}',
        "[" * 8000,
        b"\xff\xfe\xff",
    ):
        assert box.request("/api/command", body)[0] == 400
    assert box.command("x" * 9000)[0] == 413
    assert box.command("stop \ud800")[1]["error"] == "invalid"
    with socket.create_connection(("127.0.0.1", box.port)) as raw:
        raw.sendall(b"\x00 no http\r\n\r\n")
        assert b"400" in raw.recv(100)
    assert box.do("route A N1")["route"]["A-N1"]["state"] == "cleared"


def test_another_web_page_cannot_throw_points(serve):
    box = serve()
    for headers in (
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Host": f"elsewhere.example:{box.port}", "Origin": f"http://elsewhere.example:{box.port}"},
        {"Host": "localhost.elsewhere.example"},
    ):
        assert box.command("point W2 left", **headers)[0] == 403
        assert box.request("/api/events", Connection="Upgrade", Upgrade="websocket", **headers)[0] == 403
    assert box.request("/api/state")[1]["point"]["W2"]["state"] == "right"
    assert box.command("point W2 left", Origin=box.url)[1]["ok"]
    assert box.request("/", Host=f"localhost:{box.port}")[0] == 200
    assert box.request("/static/..%2f__main__.py")[0] in (403, 404)


def test_on_real_hardware_the_field_and_the_keys_cannot_be_faked(serve):
    box = serve(BSTADT + "buses: {gpio: {type: gpio, pins: mock}}\npoint_panels: {P: {points: W2, key: gpio out=5}}")
    for line in "vacate G1", "repair point W1", "drive from A":
        assert "for the simulation" in box.command(line)[1]["reason"]
    assert "real key switch" in box.command("key remove P")[1]["reason"]


def test_each_role_keeps_to_its_own(serve):
    box = serve(LINE, *OPEN)
    for path in (
        "/api/state",
        "/api/layout",
        "/api/diagram",
        "/api/table",
        "/api/events",
        "/api/access",
        "/enter?token=x",
    ):
        assert box.request(path)[0] == box.request(path, token="wrong")[0] == 401
    allowed = {
        "expect signal A hp0": "signaller zugleiter crew:Adorf crew:Cheim viewer",
        "emergency-stop": "signaller zugleiter crew:Adorf crew:Cheim",
        "key issue ZF1 a crew": "signaller zugleiter",
        "key insert Adorf": "signaller crew:Adorf",
        "panel Adorf W11 left": "signaller crew:Adorf",
        "throw W21 left": "signaller crew:Cheim",
        "press Gs23 request": "signaller crew:Cheim",
        **dict.fromkeys(("route A N1", "refused route A N1", "press Bstadt A N1", "occupy G1"), "signaller"),
        "key release Ssp31": "signaller",
    }
    for role in "signaller", "zugleiter", "crew:Adorf", "crew:Cheim", "viewer":
        token = box.token_of(role)
        for line, roles in allowed.items():
            assert box.command(line, token=token)[0] == (200 if role in roles.split() else 403), (role, line)
        if role != "signaller":
            assert box.request("/api/access", token=token)[0] == 403
            assert box.request("/api/access/revoke", {"role": "signaller"}, token=token)[0] == 403


def test_tokens_outlast_a_restart_and_so_does_revoking(serve, tmp_path):
    flags = (*OPEN, "--state", tmp_path / "state")
    box = serve(LINE, *flags)
    kept, revoked = box.token_of("viewer"), box.token_of("zugleiter")
    assert box.request("/api/access/revoke", {"role": "zugleiter"}, token=box.token)[0] == 200
    assert stat.S_IMODE((tmp_path / "state/access.json").stat().st_mode) == 0o600
    assert [box.request("/api/state", token=it)[0] for it in (kept, revoked)] == [200, 401]
    box.process.type("quit")
    box.process.end()
    box = serve(LINE, *flags)
    assert [box.request("/api/state", token=it)[0] for it in (kept, revoked)] == [200, 401]


def test_a_damaged_token_file_is_named_and_left_alone(tmp_path):
    (tmp_path / "access.json").write_text("{")
    done = run_cli("run", CASES / "bstadt.yaml", *OPEN, "--state", tmp_path)
    assert (done.returncode, (tmp_path / "access.json").read_text()) == (2, "{")
    assert "access.json cannot be used" in done.stderr


def test_a_port_that_is_taken(serve, tmp_path):
    done = run_cli("run", CASES / "bstadt.yaml", "--port", serve().port, "--state", tmp_path / "fresh")
    assert (done.returncode, (tmp_path / "fresh").exists()) == (1, False)
    assert "is another box running?" in done.stderr


def test_the_event_stream(serve):
    box = serve()

    async def listen():
        async with aiohttp.ClientSession() as session, session.ws_connect(box.url + "/api/events") as stream:
            messages = [await stream.receive_json()]
            box.do("route A N1")
            while len(messages) < 2 or messages[-1]["type"] != "beat":
                messages.append(await stream.receive_json())
            await stream.send_str("anything")
            async for _ in stream:
                pass
            return messages

    first, *later = asyncio.run(listen())
    (change,) = [message for message in later if message.get("log")]
    assert (first["type"], first["state"]["signal"]["A"]["state"]) == ("state", "hp0")
    assert (set(change["state"]["signal"]), change["state"]["signal"]["A"]["state"]) == ({"A", "P2"}, "hp1")
    assert [(entry["en"], entry["de"]) for entry in change["log"]] == [("A shows hp1", "A zeigt hp1")]


def test_clients_that_never_read_hold_nothing_up(serve):
    box = serve()
    greeting = (
        f"GET /api/events HTTP/1.1\r\nHost: 127.0.0.1:{box.port}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
        "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
    )
    deaf = [socket.create_connection(("127.0.0.1", box.port)) for _ in range(101)]
    statuses = []
    for client in deaf:
        client.sendall(greeting.encode())
        statuses.append(client.recv(12)[-3:])
    assert statuses == [b"101"] * 100 + [b"503"]
    assert box.do("route A N1; occupy A0")["signal"]["A"]["state"] == "hp0"
    box.process.type("quit")
    assert box.process.end() == 0
    for client in deaf:
        client.close()


def test_a_client_that_falls_behind_is_dropped():
    subscriber = Subscriber()
    for _ in range(MOST_UNSENT):
        subscriber.send("change")
    assert not subscriber.dropped.is_set()
    subscriber.send("change")
    assert subscriber.dropped.is_set()


def test_the_rate_limit():
    now = [0.0]
    limit = RateLimit(per_second=10, burst=5, clock=lambda: now[0])
    assert [limit.allows("a") for _ in range(6)] == [True] * 5 + [False]
    assert limit.allows("b")
    now[0] = 0.2
    assert [limit.allows("a") for _ in range(3)] == [True, True, False]


def test_a_flood_is_refused_but_a_stop_gets_through(serve):
    box = serve()
    assert 429 in (box.command("expect signal A hp0")[0] for _ in range(5000))
    assert box.command("emergency-stop")[0] == 200
