"""Two boxes on a virtual clock, with a broker that the test can spoil."""

import json

import pytest

from neighbours.lines import DOUBLE, station
from neighbours.room import MQTT, Room


@pytest.fixture
def room(tmp_path):
    return Room(tmp_path)


@pytest.fixture
def pair(room):
    return room.box("B", "C"), room.box("C", "B")


def send_off(sender, to):
    sender(
        f"occupy G1; route N1 {to}; occupy W1; vacate G1; occupy F0; vacate W1; wait 1s; occupy S; vacate F0; wait 1s"
    )
    sender("vacate S; wait 1s")


def take_in(receiver):
    receiver("route F G1; occupy S; occupy F0; vacate S; occupy W1; vacate F0; occupy G1; vacate W1; wait 1s")


def test_a_train_goes_from_box_to_box(pair):
    b, c = pair
    b("tell C Z 7 ag?")
    c("tell B Z 7 ja")
    send_off(b, "C")
    c("refused tell B Z 7 hier")
    take_in(c)
    c("tell B Z 7 hier")
    b("expect line B-C free")
    assert c.box.kernel.state.numbers == {"G1": "7"}
    assert all(end.mine == end.theirs == () for box in pair for end in box.box.kernel.state.ends.values())


def test_38_a_silent_neighbour_means_no_exit_but_the_station_works_on(room, pair):
    b, c = pair
    b("tell C Z 7 ag?")
    c("tell B Z 7 ja")
    b("route N1 C; expect signal N1 hp1; refused line C send 7")
    room.deaf = True
    b("wait 5s; expect line B-C silent; expect signal N1 hp0; release N1")
    b("wait 30s; route F G2; wait 2s; expect signal F hp2")
    assert "C is silent" in b.why("tell C Z 9 ag?")
    room.deaf = False
    b("wait 2s; expect line B-C accepted")


def test_38_the_way_out_is_counted_and_the_neighbour_learns_of_it(room, pair):
    b, c = pair
    room.deaf = True
    b("wait 5s; refused route N1 C; line C send 7; expect counter block 1")
    send_off(b, "C")
    b("refused line C send 9")
    room.deaf = False
    c("wait 2s; expect line C-B occupied; refused tell B Z 8 ag?")


def test_offers_that_cross_and_are_both_accepted_let_neither_go(room, pair):
    b, c = pair
    b("tell C Z 7 ag?")
    c("tell B Z 8 ag?")
    room.deaf = True
    b("tell C Z 8 ja")
    c("tell B Z 7 ja")
    room.deaf = False
    b("wait 2s; refused route N1 C")
    c("refused route N1 B; tell B Z 8 kommt nicht")
    b("route N1 C")


def test_nothing_is_sent_that_the_journal_has_not_got(room, pair):
    b, c = pair
    b("tell C Z 7 ag?")
    room.clock.hang()
    c("tell B Z 7 ja; wait 2s")
    b("expect line B-C offered")
    room.clock.recover()
    b("wait 2s; expect line B-C accepted")


@pytest.mark.parametrize("folder", ["C", "lost"])
def test_a_box_that_restarts_knows_of_the_train_with_or_without_its_journal(room, pair, folder):
    b, c = pair
    b("tell C Z 7 ag?")
    c("tell B Z 7 ja")
    send_off(b, "C")
    c.kill()
    c = room.box("C", "B", folder)("expect line C-B occupied; refused tell B Z 8 ag?")
    take_in(c)
    c("tell B Z 7 hier")
    b("expect line B-C free")


@pytest.mark.parametrize("comes_back", [False, True])
def test_a_closure_can_be_cleared_by_hand_once_its_box_is_silent_or_has_forgotten_it(room, pair, comes_back):
    b, c = pair
    b("tell C Kann Gleis von B nach C gesperrt werden?")
    c("tell B Ja, mit Sperrung des Gleises von B nach C einverstanden")
    b("tell C Gleis von B nach C gesperrt")
    c("refused line B clear")
    b.kill()
    if comes_back:
        room.box("B", "C", "lost")
        c("wait 10s; expect line C-B closed; line B clear; wait 2s; expect line C-B free")
    else:
        c("wait 10s; expect line C-B silent; line B clear; expect counter block 1")


def test_no_zs1_onto_a_vehicle_behind_a_train_that_is_past_the_neighbours_post(room):
    text = station("C", "B", MQTT).replace("[S] B", "[S] <Bk [T] B").replace("{name: B}", "{name: B, entry: F}")
    b, c = room.box("B", "C"), room.box("C", "B", text=text + "\nsettings: {overlaps: false}")
    b("tell C Z 7 ag?")
    c("tell B Z 7 ja")
    send_off(b, "C")
    c("route Bk F; occupy T; occupy S; vacate T; wait 1s")
    b("tell C Z 9 ag?")
    c("tell B Z 9 ja")
    assert "S is occupied" in b("occupy S").why("zs1 N1")
    b("vacate S; wait 1s; zs1 N1")


@pytest.mark.parametrize("retained", [False, True])
def test_yesterdays_packets_give_no_permission(room, pair, retained):
    b, c = pair
    b("tell C Z 7 ag?")
    c("tell B Z 7 ja")
    old = [it for it in room.sent if it[0] == "C/line/B"]
    b.kill()
    c.kill()
    b = room.box("B", "C")
    for topic, payload in old:
        room.deliver(topic, payload, retained)
    b("wait 1s; expect line B-C silent; refused route N1 C")


@pytest.mark.parametrize("payload", ["", "[", "[]", '{"version": 2}', "[" * 60000, "REPORT"])
def test_a_packet_that_makes_no_sense_only_silences_the_line(room, pair, payload):
    b, _ = pair
    last = json.loads([it for topic, it in room.sent if topic == "C/line/B"][-1])
    room.deliver("C/line/B", json.dumps(last | {"report": [[[1]], [], False, []]}) if payload == "REPORT" else payload)
    assert "not understood" in "".join(b("wait 0s").log)
    b("wait 2s; expect line B-C free")


def test_files_that_disagree_and_twins_are_named(room):
    b, c = room.box("B", "C", text=DOUBLE + MQTT), room.box("C", "B")
    assert "another number of tracks" in c.why("tell B Z 7 ag?")
    b.kill()
    b, _ = room.box("B", "C", "one"), room.box("B", "C", "two")
    assert "also calls itself B" in b("wait 3s").why("tell C Z 7 ag?")


def test_39_boxes_share_one_clock_and_keep_it_going_alone(room, pair):
    b, c = pair
    b("clock 17:30; clock rate 6; wait 25s")
    assert c.box.kernel.state.clock == b.box.kernel.state.clock == (17 * 60 + 32, 6, True)
    assert "is set at B" in c.why("clock stop")
    room.deaf = True
    assert c("wait 10s").box.kernel.state.clock.minute == 17 * 60 + 33


def test_the_state_is_published(room, pair):
    pair[0]("route F G2; wait 3s")
    states = {topic: json.loads(payload).get("state") for topic, payload in room.sent}
    assert (states["B/state/signal/F"], states["B/state/point/W1"], states["B/state/line/B-C"]) == (
        "hp2",
        "left",
        "free",
    )
