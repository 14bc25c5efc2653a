"""The web process may die or hang, and the box goes on; if the box dies, it ends too."""

import asyncio
import gc
import os
import re
import signal
import socket
import sys

import aiohttp
import pytest

from end_to_end.harness import status, web_process
from stellwerk.interlocking.model import Reading, SectionState
from stellwerk.language import Session, log_lines
from stellwerk.text import Message
from stellwerk.web.host import _connection, _host
from stellwerk.web.link import messages
from support import BSTADT, LINE, eventually
from web.hosting import freeze, post

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they read /proc")


def test_a_killed_one_is_replaced_with_the_same_port_tokens_and_log(serve):
    box = serve(LINE, "--simulate", "--listen", "127.0.0.1")
    kept, revoked = box.token_of("viewer"), box.token_of("zugleiter")
    assert box.request("/api/access/revoke", {"role": "zugleiter"}, token=box.token)[0] == 200
    fresh = box.token_of("zugleiter")
    box.do("route A N1")
    os.kill(web_process(box.process.process.pid), signal.SIGKILL)
    box.process.sees("! the panel's web process has ended (Killed); the box goes on, and starts it again in 0.25 s")
    box.process.type("stop A")
    box.process.sees("A shows hp0")
    assert [box.request("/api/state", token=it)[0] for it in (kept, fresh, revoked)] == [200, 200, 401]

    async def greeting():
        cookie = {"Cookie": f"stellwerk-{box.port}={kept}"}
        async with aiohttp.ClientSession(headers=cookie) as session, session.ws_connect(box.url + "/api/events") as it:
            return await it.receive_json()

    first = asyncio.run(greeting())
    assert (first["state"]["route"]["A-N1"]["state"], first["state"]["fault"]) == ("stopped", {})
    assert [it["number"] for it in first["log"]] == list(range(1, len(first["log"]) + 1))
    assert {"A shows hp1", "A shows hp0", "The panel is back"} <= {it["en"] for it in first["log"]}


def test_one_that_hangs_delays_no_stop_and_is_replaced(serve):
    box = serve(BSTADT, "--lang", "de")
    box.do("route A N1")
    freeze(hung := web_process(box.process.process.pid))
    post(box.port, "block point W4").close()  # its sender has given up
    with post(box.port, "emergency-stop") as waiting:
        box.process.type("occupy A0")
        box.process.sees("A zeigt hp0")
        box.process.sees("der Webprozess des Stellpults antwortet nicht")
        assert waiting.recv(12) == b"HTTP/1.1 200"
    state = box.request("/api/state")[1]
    assert (list(state["fault"]), state["point"]["W4"]["blocked"]) == (["emergency"], False)
    assert web_process(box.process.process.pid) != hung


@pytest.mark.parametrize(
    ("ending", "hangs"), [(signal.SIGKILL, False), (signal.SIGKILL, True), (signal.SIGTERM, True)], ids=str
)
def test_it_ends_with_the_box_and_frees_the_port(serve, ending, hangs):
    box = serve()
    assert box.request("/api/state")[0] == 200
    child = web_process(box.process.process.pid)
    if hangs:
        freeze(child)
    box.process.process.send_signal(ending)
    assert box.process.end() == (0 if ending == signal.SIGTERM else -ending)
    eventually(lambda: status(child)[0] == "Z")
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", box.port))


def test_it_ends_if_the_box_is_killed_while_it_starts(serve):
    box = serve()
    child = web_process(box.process.process.pid)
    box.process.process.kill()
    eventually(lambda: status(child)[0] == "Z")


def test_it_leaves_a_sigterm_for_both_to_the_box(serve):
    """As systemd sends it."""
    box = serve()
    assert box.request("/api/state")[0] == 200
    os.kill(child := web_process(box.process.process.pid), signal.SIGTERM)
    assert box.request("/api/state")[0] == 200
    assert web_process(box.process.process.pid) == child
    box.process.process.terminate()
    assert box.process.end() == 0
    assert not [line for line in box.process.lines if "web process" in line]
    eventually(lambda: status(child)[0] == "Z")


def test_it_gives_way_to_the_box(serve):
    box = serve()
    assert box.request("/api/state")[0] == 200
    child = web_process(box.process.process.pid)
    assert os.getpriority(os.PRIO_PROCESS, child) == min(19, os.nice(0) + 5)
    assert os.sched_getscheduler(child) == os.SCHED_OTHER


def test_pages_see_where_the_kernel_takes_a_train_to_be(serve):
    box = serve(BSTADT + "settings: {sees: locos, tail_time: 600}\n")

    async def seen(*steps):
        async with aiohttp.ClientSession() as session, session.ws_connect(box.url + "/api/events") as page:
            state = (await page.receive_json())["state"]
            for script, kind, name, fact, value in steps:
                assert state[kind][name][fact] != value
                box.do(script)
                async with asyncio.timeout(60):
                    while state[kind][name][fact] != value:
                        for changed, elements in (await page.receive_json()).get("state", {}).items():
                            state[changed] |= elements

    asyncio.run(
        seen(
            ("occupy SA; number SA 4711", "section", "SA", "train", "4711"),
            ("route A N1; occupy A0; vacate SA", "section", "SA", "inferred", True),
            ("occupy W1", "section", "W1", "train", "4711"),
        )
    )


def test_events_for_one_that_does_not_read_do_not_pile_up(hosted, mocker):
    mocker.patch.object(_connection, "MOST_UNSENT", 100)
    hosted.host.start()
    assert hosted.is_shown_truly()
    freeze(child := web_process(os.getpid()))
    for number in range(3000):  # far more than the socket holds
        hosted.live.call(lambda number=number: hosted.live.box.tell(Message.verbatim(f"{number:1000}", "")))
    hosted.execute("route A N1", "block point W4")
    assert sum(type(it) is messages.Happened for it in gc.get_objects()) <= 101
    os.kill(child, signal.SIGCONT)
    assert hosted.is_shown_truly()
    assert hosted.do("stop A")["route"]["A-N1"]["state"] == "stopped"
    assert web_process(os.getpid()) == child


def test_the_state_is_sent_once_and_again_only_if_an_event_comes_out_differently(hosted, mocker):
    full_state = mocker.spy(hosted.host._feed, "full_state")
    hosted.host.start()
    hosted.do("route A N1; stop A; reminder add point W4 look; emergency-stop; emergency-lift")
    assert (hosted.is_shown_truly(), full_state.call_count) == (True, 1)
    hosted.live.call(lambda: hosted.live.box.kernel.state.sections.update(G2=SectionState(Reading.OCCUPIED)))
    hosted.execute("occupy G2")
    assert (hosted.is_shown_truly(), full_state.call_count) == (True, 2)


def test_text_and_misspelt_names_are_not_worked_out_on_the_loop(hosted, mocker):
    execute = mocker.spy(Session, "execute")
    hosted.host.start()
    hosted.do("route A N1")
    assert "hp1" in hosted.command("show signal")[1]["text"]
    assert "emergency-stop" in hosted.command("help")[1]["text"]
    assert "did you mean" in hosted.command("refused point W22 left")[1]["reason"]
    assert {call.args[1] for call in execute.call_args_list} == {"", "route A N1"}


DRAWS_FOR_EVER = """#!{python}
import pathlib, runpy, sys
from stellwerk.web.server import _endpoints

def draw(_):
    pathlib.Path(__file__ + ".draws").touch()
    while True:
        pass

_endpoints.diagram_as_utf8 = draw
del sys.argv[1:4]
runpy.run_module("stellwerk.web", run_name="__main__")
"""


def test_an_emergency_stop_does_not_wait_for_a_drawing(hosted, mocker, tmp_path):
    (program := tmp_path / "python").write_text(DRAWS_FOR_EVER.format(python=sys.executable))
    program.chmod(0o700)
    mocker.patch.object(sys, "executable", str(program))
    hosted.host.start()
    hosted.do("route A N1")
    with socket.create_connection(("127.0.0.1", hosted.port)) as page:
        page.sendall(b"GET /api/diagram HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        eventually((tmp_path / "python.draws").exists)
        state = hosted.do("emergency-stop")
    assert (list(state["fault"]), state["signal"]["A"]["state"]) == (["emergency"], "hp0")


@pytest.mark.parametrize(("program", "why"), [("/bin/false", "has ended (exit 1)"), ("/none", "cannot be started")])
def test_the_pause_doubles_while_it_does_not_last(hosted, mocker, program, why):
    mocker.patch.object(sys, "executable", program)
    mocker.patch.multiple(_host, FIRST_PAUSE=0.01, LONGEST_PAUSE=0.04)
    told = []
    hosted.live.call(lambda: hosted.live.box.listeners.append(lambda event, _: told.append(event.fault.render())))
    hosted.host.start()
    eventually(lambda: len(told) >= 4)
    assert [it.split()[-2] for it in told[:4]] == ["0.01", "0.02", "0.04", "0.04"]
    assert why in told[0]


def test_failed_starts_are_told_without_flooding(hosted, mocker):
    mocker.patch.object(sys, "executable", "/bin/false")
    mocker.patch.multiple(_host, FIRST_PAUSE=0.001, LONGEST_PAUSE=0.001)
    told = []
    hosted.live.call(lambda: hosted.live.box.listeners.append(lambda _, outcome: told.extend(log_lines(outcome, "en"))))
    hosted.host.start()
    eventually(lambda: len(told) >= 12)
    assert [int(re.search(r"at attempt (\d+)", it)[1]) for it in told[:12]] == [*range(1, 11), 20, 30]
