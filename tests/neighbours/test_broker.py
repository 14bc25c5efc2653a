"""Two real boxes and a real Mosquitto, with TLS, passwords and the access list."""

import contextlib
import itertools
import json

import pytest
import trustme
from paho.mqtt import client as paho

from end_to_end.harness import Process, Served
from neighbours.lines import station
from neighbours.mosquitto import Mosquitto
from support import eventually, run_cli

pytestmark = pytest.mark.broker
QUICK = "settings: {clear_delay: 0, throw_time: 0.05, overlap_time: 0.05, release_time: 0.05}\n"


@pytest.fixture
def broker(tmp_path):
    broker = Mosquitto(tmp_path, ["B", "C", "display"])
    broker.start()
    yield broker
    broker.kill()


class Box(Served):
    def until(self, check):
        eventually(lambda: self.command(f"expect {check}")[1]["ok"], lambda: f"{check}: {''.join(self.process.lines)}")
        return self

    def run(self, sections):
        for behind, ahead in itertools.pairwise(sections.split()):
            self.do(f"occupy {behind}; occupy {ahead}; vacate {behind}")
            self.until(f"section {behind} clear")

    def kill(self):
        self.process.process.kill()
        self.process.end()


@pytest.fixture
def start(broker, tmp_path):
    with contextlib.ExitStack() as stack:

        def start(name, neighbour, **mqtt):
            path = tmp_path / f"{name}.yaml"
            path.write_text(station(name, neighbour, QUICK + broker.settings(name, clock="B", **mqtt)))
            process = Process("run", path, "--simulate", "--state", tmp_path / name, "--port", 0)
            return Box(stack.enter_context(process))

        yield start


def send(sender, receiver, train, there, here):
    sender.do(f"tell {there} Z {train} ag?")
    receiver.until(f"line {there}-{here} offered").do(f"tell {here} Z {train} ja")
    sender.until(f"line {here}-{there} accepted").do(f"route N1 {there}")
    sender.until("signal N1 hp1").run("G1 W1 F0 S")
    sender.do("vacate S")
    receiver.until(f"line {there}-{here} occupied")


def take_in(receiver):
    receiver.until("section G1 clear").do("route F G1")
    receiver.until("signal F hp1").run("S F0 W1 G1")
    receiver.until("route F-G1 idle")


def test_trains_pass_both_ways_while_the_broker_and_each_box_are_killed(broker, start):
    b, c = start("B", "C"), start("C", "B")
    b.until("line B-C free")
    c.until("line C-B free")

    send(b, c, 7, "C", "B")
    broker.kill()
    b.until("line B-C silent").do("refused route N1 C")
    take_in(c.until("line C-B silent"))
    c.do("tell B Z 7 hier; refused tell B Z 8 ag?")
    broker.start()
    b.until("line B-C free")

    c.until("line C-B free").do("number G1 8")
    send(c, b, 8, "B", "C")
    b.kill()
    b = start("B", "C").until("line B-C occupied")
    b.do("refused tell C Z 9 ag?")
    c.kill()
    take_in(b)
    b.do("tell C Z 8 hier")
    c = start("C", "B").until("line C-B free")
    b.until("line B-C free").do("clock 17:30")
    eventually(lambda: c.do("show")["clock"]["model"]["state"] == "17:30")


def test_a_display_reads_the_state_and_cannot_speak_for_a_box(broker, start, tmp_path):
    b = start("B", "C")
    b.do("route F G2")
    seen = {}
    display = paho.Client(paho.CallbackAPIVersion.VERSION2)
    display.tls_set(str(tmp_path / "ca.crt"))
    display.username_pw_set("display", "secret of display")
    display.on_message = lambda _, __, message: seen.update({message.topic: message.payload})
    display.connect("127.0.0.1", broker.port)
    display.subscribe("stellwerk/#")
    display.publish("stellwerk/C/status", "online")
    display.loop_start()
    try:
        eventually(lambda: json.loads(seen.get("stellwerk/B/state/signal/F", "{}")).get("state") == "hp2", seen)
        assert seen["stellwerk/B/status"] == b"online"
        b.kill()
        eventually(lambda: seen["stellwerk/B/status"] == b"offline")
        assert "stellwerk/C/status" not in seen
    finally:
        display.disconnect()
        display.loop_stop()


def test_a_wrong_password_or_certificate_is_named_and_the_station_works(start, tmp_path):
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.crt")
    b, c = start("B", "C", password_file="C.password"), start("C", "B", ca_file="other.crt")
    for box, words in (b, "check 'username'"), (c, "certificate"):
        eventually(lambda box=box, words=words: words in "".join(box.process.lines), box.process.lines)
        box.do("route F G1; expect signal F hp1")


def test_a_missing_file_is_named(tmp_path):
    (tmp_path / "b.yaml").write_text(station("B", "C", "mqtt: {host: 127.0.0.1, username: B, password_file: none}"))
    done = run_cli("run", tmp_path / "b.yaml", "--port", 0)
    assert (done.returncode, "check 'password_file'" in done.stderr) == (1, True)


def test_names_of_two_words_and_the_access_list(tmp_path):
    names = {"ems": "Bad Ems", "goar": "St. Goar"}
    broker = Mosquitto(tmp_path, names)
    with (tmp_path / "acl").open("a") as acl:
        acl.write("user ems\ntopic write stellwerk/Bad%20Ems/#\nuser goar\ntopic write stellwerk/St.%20Goar/#\n")
    broker.start()
    with contextlib.ExitStack() as stack:
        stack.callback(broker.kill)
        boxes = []
        for (user, name), other in zip(names.items(), reversed(names.values()), strict=True):
            (path := tmp_path / f"{user}.yaml").write_text(station(name, other, QUICK + broker.settings(user)))
            process = Process("run", path, "--simulate", "--state", tmp_path / user, "--port", 0)
            boxes.append(Box(stack.enter_context(process)))
        boxes[0].until("line Bad Ems-St. Goar free")
        send(*boxes, 7, "St. Goar", "Bad Ems")
