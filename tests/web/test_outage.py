"""No command is done twice or late, and a stop gets through, whatever becomes of the web process."""

import contextlib
import http.client
import json
import os
import signal
import socket
import sys
import threading
import time

import pytest

from end_to_end.harness import web_process
from stellwerk.web.host import _host, _timeliness, _waiting_room
from stellwerk.web.host._command_request import LONGEST_REQUEST, Incomplete, command_request
from stellwerk.web.link import messages
from stellwerk.web.server._arrival import Stalls
from support import eventually
from web.hosting import freeze, post

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="they read /proc")
A_WHILE = 2 * _timeliness.SIMULTANEOUS


def answer(client):
    with client, contextlib.closing(http.client.HTTPResponse(client)) as response:
        response.begin()
        return response.status, json.loads(response.read())


def aspect(hosted):
    return hosted.live.copy_of_kernel().state.aspects["A"]


@pytest.fixture
def outage(hosted, mocker):
    """A is cleared, and the web process is dead. The next comes when this is called."""
    over, attend = threading.Event(), _waiting_room.WaitingRoom.attend

    def pause(room, _):
        while not (over.is_set() or hosted.live.ended.done()):
            attend(room, 0.05)

    mocker.patch.object(_waiting_room.WaitingRoom, "attend", pause)
    hosted.host.start()
    hosted.token = hosted.tokens.of("signaller") if hosted.tokens else ""
    hosted.do("route A N1")
    os.kill(web_process(os.getpid()), signal.SIGKILL)
    eventually(lambda: "panel" in hosted.live.copy_of_kernel().state.faults)
    return over.set


@on_linux
def test_what_waited_through_an_outage_is_refused_but_looking_is_not(hosted, outage):
    hosted.execute("stop A")
    late, looking = post(hosted.port, "clear-again A"), post(hosted.port, "expect signal A hp0")
    with socket.create_connection(("127.0.0.1", hosted.port), timeout=60) as page:
        page.sendall(b"GET /api/state HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        time.sleep(A_WHILE)
        outage()
        assert answer(page)[1]["signal"]["A"]["state"] == "hp0"
    status, reply = answer(late)
    assert (status, reply["error"], reply["state"]["signal"]["A"]["state"]) == (200, "late", "hp0")
    assert "web process was down" in reply["reason"]
    assert answer(looking)[1]["ok"]
    assert hosted.do("clear-again A")["signal"]["A"]["state"] == "hp1"


@on_linux
@pytest.mark.parametrize("line", ["emergency-stop", "STOP A"])
def test_the_box_takes_a_stop_itself(hosted, outage, mocker, line):
    mocker.patch.object(_waiting_room, "MOST_WAITING", 4)
    with contextlib.ExitStack() as stack:
        for _ in range(10):  # clients that say nothing
            stack.enter_context(socket.create_connection(("127.0.0.1", hosted.port)))
        status, reply = hosted.command(line)
    assert (status, reply["ok"], reply["state"]["signal"]["A"]["state"], aspect(hosted)) == (200, True, "hp0", "hp0")
    assert {"train", "demo"} <= reply["state"].keys()


@on_linux
def test_a_stop_counts_even_if_its_sender_has_given_up(hosted, outage):
    post(hosted.port, "emergency-stop").close()
    eventually(lambda: aspect(hosted) == "hp0")


@on_linux
@pytest.mark.parametrize("hosted", [True], indirect=True, ids=["tokens"])
def test_the_box_keeps_to_the_rules_of_access(hosted, outage):
    def bearer(role):
        return f"Authorization: Bearer {hosted.tokens.of(role)}\r\n"

    turned_away = [
        post(hosted.port, "emergency-stop"),
        post(hosted.port, "emergency-stop", bearer("viewer")),
        post(hosted.port, "stop A", bearer("zugleiter")),
        post(hosted.port, "emergency-stop", bearer("signaller") + "Origin: http://elsewhere.invalid\r\n"),
    ]
    cookie = f"Cookie: other=1; stellwerk-{hosted.port}={hosted.tokens.of('signaller')}\r\n"
    assert answer(post(hosted.port, "stop F", cookie))[0] == 200
    assert aspect(hosted) == "hp1"
    outage()
    assert [answer(it)[0] for it in turned_away] == [401, 403, 403, 403]
    assert aspect(hosted) == "hp1"


@on_linux
@pytest.mark.parametrize("overtaken", [True, False])
def test_what_waited_through_a_freeze_is_refused_on_an_open_connection_too(hosted, mocker, overtaken):
    hosted.host.start()
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", hosted.port, timeout=60)) as client:

        def send(line):
            client.request("POST", "/api/command", json.dumps({"command": line}))

        send("route A N1")
        assert json.load(client.getresponse())["ok"]
        hosted.execute("stop A")
        freeze(child := web_process(os.getpid()))
        send("clear-again A")
        time.sleep(A_WHILE)
        mocker.patch.object(_timeliness, "LONGEST_DELAY", 600 if overtaken else A_WHILE / 2)
        hosted.execute(*["stop A"] * overtaken)
        os.kill(child, signal.SIGCONT)
        reply = json.load(client.getresponse())
        assert (reply["error"], "a stop was given" in reply["reason"], aspect(hosted)) == ("late", overtaken, "hp0")
        mocker.patch.object(_timeliness, "LONGEST_DELAY", 600)
        send("clear-again A")
        assert json.load(client.getresponse())["ok"]


@on_linux
def test_a_key_outlasts_the_web_process(hosted, mocker):
    mocker.patch.object(_host, "FIRST_PAUSE", 0.01)
    hosted.host.start()
    hosted.do("route A N1; stop A")
    assert hosted.command("clear-again A", Stellwerk_Key="one")[1]["ok"]
    os.kill(web_process(os.getpid()), signal.SIGKILL)
    hosted.execute("stop A")
    eventually(lambda: hosted.host._feed.timeliness._had_outage)
    assert (hosted.command("clear-again A", Stellwerk_Key="one")[1]["ok"], aspect(hosted)) == (True, "hp0")
    assert (hosted.command("clear-again A", Stellwerk_Key="two")[1]["ok"], aspect(hosted)) == (True, "hp1")
    assert hosted.command("clear-again A", Stellwerk_Key="x" * 65)[0] == 400


@pytest.mark.parametrize(
    ("line", "arrived", "key", "after_outage", "why"),
    [
        ("route A N1", 60, None, False, None),  # a script that has started the box
        ("route A N1", 60, "page", False, "was down"),
        ("route A N1", 60, None, True, "was down"),
        ("route A N1", 40, None, False, "a stop was given"),
        ("route A N1", 100.5, "page", True, None),
        ("refused stop A", 60, None, True, "was down"),
        ("stop A", 40, None, True, None),
        ("Emergency-Stop # now", 40, None, True, None),
    ],
)
def test_what_is_in_time(line, arrived, key, after_outage, why):
    timeliness = _timeliness.Timeliness(iter([50, 100, 101]).__next__)
    timeliness.note_stop()
    timeliness.note_serving(after_outage)
    late = timeliness.why_late(messages.Command(0, line, "en", arrived, key))
    assert why in late.render() if why else late is None


def test_where_data_has_no_date_a_stall_counts_against_it():
    stalls = Stalls(iter([0, 1, 1.05, 1.15, 1.25, 4.25, 4.3, 4.4]).__next__)
    assert [stalls.longest_wait() for _ in range(7)] == pytest.approx([1, 1.05, 0, 0, 3, 3.05, 0])


def test_only_a_plain_and_whole_request_is_recognised():
    plain = b'POST /api/command HTTP/1.1\r\nHOST: x\r\nContent-Length: 21\r\n\r\n{"command": "stop A"}'
    assert command_request(plain)[::2] == ({"host": "x", "content-length": "21"}, "stop A")
    for length in range(len(plain)):
        with pytest.raises(Incomplete):
            command_request(plain[:length])
    for old, new in [
        (b"POST", b"GET"),
        (b"/command", b"/commands"),
        (b"HOST: x", b"Host: x\r\nHost: y"),
        (b"HOST: x", b"Transfer-Encoding: chunked"),
        (b"21", b"-1"),
        (b"21", b"20"),
        (b"21", b"9999"),
        (b'"stop A"', b"[1, 234]"),
        (b"stop A", b"s\\nt A"),
        (b"{", b"\xff"),
        (plain, b"x" * LONGEST_REQUEST),
    ]:
        assert command_request(plain.replace(old, new)) is None, new
