"""A key-locked point on the line and an acceptance exclude each other (rule 36)."""

import json

import pytest

from neighbours.lines import DOUBLE, Line, station
from neighbours.room import MQTT, Room
from stellwerk.interlocking.model import events as ev
from support import layout

LOCK = "\nsections: {G9: {siding: true}}\nkey_locks: {L: {points: [W9]}}\n"


def with_siding(text, section="S", goal="C"):
    return text.replace(f"[{section}] {goal}", f"[{section}] W9.tip\n  - W9.right [T] {goal}\n  - W9.left [G9] buffer")


PHONE = with_siding(station("B", "C")) + LOCK
CHAINED = PHONE.replace("{L: {points: [W9]}}", "{L: {kind: release}, L9: {points: [W9], after: L}}")
ONE_FILE = layout(
    "buffer [G1] N1> [F0] <F [S] W9.tip\nW9.left [G9] buffer\nW9.right [T] A> [C0] <P [GC] buffer",
    "neighbours: [{station: B, name: C, entry: F}]" + LOCK,
)


class Pair:
    """B has the siding. Each command goes to the station whose letter stands before it."""

    def __init__(self, where, path):
        if where == "other box":
            self.room = Room(path)
            b, c = self.room.box("B", "C", text=PHONE + MQTT), self.room.box("C", "B")
        else:
            b = c = Line(PHONE if where == "telephone" else ONE_FILE)
        self.at = {"B": b, "C": c}

    def __call__(self, script):
        for line in script.split(";"):
            self.at[line.strip()[0]](line.strip()[2:])
        return self


places = pytest.mark.parametrize("where", ["telephone", "same file", "other box"])
directions = pytest.mark.parametrize(("one", "other"), ["BC", "CB"])


@places
@directions
def test_whichever_comes_first(tmp_path, where, one, other):
    pair = Pair(where, tmp_path)(f"B key insert L; {one} tell {one}-{other} Z 7 ag?")
    pair(f"{other} refused tell {other}-{one} Z 7 ja; B key remove L; {other} tell {other}-{one} Z 7 ja")
    pair(f"B refused key insert L; {one} tell {one}-{other} Z 7 ab; B refused key insert L")
    pair(f"{one} tell {one}-{other} Z 7 kommt nicht; B key insert L")


def test_a_key_and_an_acceptance_that_cross_between_boxes_let_no_train_go(tmp_path):
    pair = Pair("other box", tmp_path)("B tell C Z 7 ag?")
    pair.room.deaf = True
    pair("B key insert L; C tell B Z 7 ja")
    pair.room.deaf = False
    pair("B wait 2s; B expect line B-C accepted; B refused route N1 C; B refused zs1 N1")
    pair("B key remove L; B route N1 C")


def test_an_automatic_end_accepts_when_the_siding_is_shut():
    play = Line(PHONE.replace("{name: C}", "{name: C, automatic: true}"))("key insert L; tell B Z 8 ag?")
    play("expect line B-C offered; key remove L; expect line B-C accepted")


def test_a_key_that_is_released_counts_as_out():
    play = Line(CHAINED)("key release L; tell B Z 8 ag?; refused tell C Z 8 ja; refused line C accept 8")
    play("key withhold L; tell C Z 8 ja; refused key release L")


def test_a_point_that_is_not_detected_needs_the_counted_word():
    play = Line(PHONE)("fault point W9 lost; tell B Z 8 ag?")
    assert "'line B-C accept 8' (counted)" in play.refusal("tell C Z 8 ja")
    play("line C accept 8")


@pytest.mark.parametrize(("text", "way"), [(PHONE, "key insert L"), (CHAINED, "key release L; key remove L")])
def test_a_train_serves_the_siding_once_it_has_run_over_the_point(text, way):
    play = Line(text).accepted(8, "C", "B")("tell B Z 8 ab; occupy T")(f"refused {way.split(';')[0]}").drive("T W9 S")
    play(way)("key insert L9" * (text == CHAINED))("throw W9 left; wait 3s")
    play("occupy W9; occupy G9; vacate W9; wait 2s; occupy W9; vacate G9; wait 2s; vacate W9; wait 2s")
    play("throw W9 right; wait 3s; route F G1").drive("S F0 W1 G1")("tell C Z 8 hier; expect counter block 0")


def test_one_that_stops_short_of_it_has_the_track_closed():
    play = Line(PHONE).accepted(8, "C", "B")("tell B Z 8 ab; occupy T")
    assert "'tell B-C Gleis von B nach C gesperrt'" in play.refusal("key insert L")
    play("tell B-C Gleis von B nach C gesperrt; key insert L")


def test_a_sperrfahrt_serves_it_when_it_is_there():
    play = Line(PHONE)("tell C Kann Gleis von B nach C gesperrt werden?")
    play("tell B Ja, mit Sperrung des Gleises von B nach C einverstanden; tell C Gleis von B nach C gesperrt")
    play("tell B Wird Sperrfahrt 1 angenommen?; tell C Sperrfahrt 1 ja; refused key insert L")
    play("tell B Sperrfahrt 1 ab; refused key insert L; occupy T; key insert L; throw W9 left")


def test_not_while_an_opposing_train_is_accepted_on_a_condition():
    play = Line(PHONE).accepted(7)("route N1 C").drive("G1 W1 F0 S W9 T")
    play("tell B Wenn Z 7 ak Z 8 ag?; tell C Wenn Z 7 ak kann Z 8 kommen")
    assert "Zug 8 is accepted" in play.refusal("key insert L")
    play("tell B Z 8 kommt nicht; key insert L")


def test_where_trains_come_unoffered_the_track_is_closed_first():
    play = Line(with_siding(DOUBLE, "SI", "In").replace("Out}", "Out, offers: false}") + LOCK)
    assert "Kann Gleis von C nach B gesperrt werden?" in play.refusal("key insert L")
    play("tell C Kann Gleis von C nach B gesperrt werden?")
    play("tell B Ja, mit Sperrung des Gleises von C nach B einverstanden; tell C Gleis von C nach B gesperrt")
    play("key insert L; tell C Sperrung des Gleises von C nach B aufgehoben; refused tell B Z 8 ab; route N1 Out")


def as_the_first_release(room):
    """It neither sends nor reads what follows the first four parts of a report."""
    deliver = room.deliver

    def cut_short(topic, payload, retained=False):
        packet = json.loads(payload)
        deliver(topic, json.dumps(packet | {"report": packet["report"][:4]}) if "/line/" in topic else payload)

    room.deliver = lambda topic, payload: cut_short(topic, payload) if "/state/" not in topic else None


@pytest.mark.parametrize("first_release", [False, True])
def test_a_real_key_that_is_turned_regardless_drops_the_neighbours_signal(tmp_path, first_release):
    pair = Pair("other box", tmp_path)
    if first_release:
        as_the_first_release(pair.room)
    pair("C tell B Z 8 ag?; B tell C Z 8 ja; C route N1 B; C expect signal N1 hp1")
    pair.at["B"].box.report(ev.KeyRead("L", True))
    pair("C wait 0s; C expect signal N1 hp0; C refused clear-again N1")
    assert "L has been opened while a train may run over it" in pair.at["B"].faults()
    pair.at["B"].box.report(ev.KeyRead("L", False))
    pair("B tell C Betriebsgefahr beseitigt; C clear-again N1")


def test_a_contact_that_says_nothing_drops_it_with_no_alarm(tmp_path):
    pair = Pair("other box", tmp_path)("C tell B Z 8 ag?; B tell C Z 8 ja; C route N1 B")
    pair.at["B"].box.report(ev.KeyRead("L", None))
    pair("C wait 0s; C expect signal N1 hp0; C zs1 N1")
    assert not pair.at["B"].faults()


def test_the_serving_crews_real_key_raises_no_alarm():
    play = Line(PHONE).accepted(8, "C", "B")("tell B Z 8 ab").drive("T W9 S")
    play.box.report(ev.KeyRead("L", True))
    assert not play("expect line B-C occupied").box.kernel.state.alarms
