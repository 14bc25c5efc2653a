"""What keeps a train from being accepted, and what an early departure leaves of its acceptance (rule 36)."""

import pytest

from neighbours.lines import DOUBLE, SINGLE, THEIR_POST, Line, station
from neighbours.room import MQTT, Room
from stellwerk.language import Failure

AUTOMATIC = SINGLE.replace("{name: C}", "{name: C, automatic: true}")
CLOSE = (
    "tell C Kann Gleis von B nach C gesperrt werden?; tell B Ja, mit Sperrung des Gleises von B nach C einverstanden; "
    "tell C Gleis von B nach C gesperrt"
)
# The cause, how the refusal names the way out, and the end of the cause.
CAUSES = {
    "unknown": ("fault section S lost", "'line B-C accept 8' (counted)", "repair section S; wait 1s"),
    "block": ("block section S", "'unblock'", "unblock section S"),
    "reminder": ("reminder add section S men at work", "'reminder remove'", "reminder remove 1"),
    "overrun": ("occupy G1; wait 1s; occupy W1", "past its exit signal", "vacate W1; wait 1s"),
}
causes = pytest.mark.parametrize(("cause", "way_out", "mend"), CAUSES.values(), ids=CAUSES)


@causes
@pytest.mark.parametrize(("before", "what"), [("", "Zug"), ("", "Kleinwagen"), (CLOSE, "Sperrfahrt")])
def test_nothing_is_accepted_while_the_cause_lasts(cause, way_out, mend, before, what):
    play = Line()(before)(cause)(f"tell B Wird {what} 8 angenommen?")
    assert way_out in play.refusal(f"tell C {what} 8 ja")
    play(mend)(f"tell C {what} 8 ja")


@causes
def test_an_automatic_end_says_why_it_waits_and_accepts_when_that_is_over(cause, way_out, mend):
    play = Line(AUTOMATIC)(cause)("tell B Z 8 ag?; wait 5s; expect line B-C offered")
    assert [way_out in it for it in play.log if "does not accept Zug 8 yet" in it] == [True]
    play(mend)("expect line B-C accepted")


@pytest.mark.parametrize("cause", ["fault section S lost", "block section S"])
def test_nor_on_a_condition_but_the_train_that_it_waits_for_may_be_leaving(cause):
    play = Line().accepted(7)("route N1 C").drive("G1 W1")("tell B Wenn Z 7 ak Z 8 ag?")
    play(f"{cause}; refused tell C Wenn Z 7 ak kann Z 8 kommen; repair section S; unblock section S; wait 1s")
    play("tell C Wenn Z 7 ak kann Z 8 kommen")


@pytest.mark.parametrize("sees", ["all", "locos", "passing"])
def test_a_train_whose_route_and_trip_are_gone_is_still_on_its_way_out(sees):
    play = Line(SINGLE + f"settings: {{sees: {sees}, train_length: 80}}").accepted(7)("route N1 C").drive("G1 W1 F0")
    play("release N1; wait 130s")("confirm clear S" * (sees != "all"))("line C clear; tell B Z 8 ag?")
    assert "F0 is past its exit signal" in play.refusal("tell C Z 8 ja")


def test_a_shunting_move_within_the_station_hinders_no_train():
    Line(SINGLE + "signals: {N1: {shunt: true}}")("shunt N1 F0").drive("G1 W1 F0")("wait 20s").accepted(8, "C", "B")


def test_nor_does_a_train_that_leaves_on_the_other_track():
    Line(DOUBLE).accepted(7)("route N1 Out").drive("G1 W1").accepted(8, "C", "B")


def test_the_counted_word_overrules_a_detector_but_not_a_reminder():
    play = Line()("fault section S lost; block section S; refused line C accept 8; tell B Z 8 ag?")
    play("refused line C accept 8; unblock section S; line C accept 8; expect line B-C accepted")
    play("expect counter block 1")


@pytest.mark.parametrize("cause", ["fault section S lost", "block section S", "occupy S"])
def test_a_sperrfahrt_on_sight_may_go_up_to_the_obstacle(cause):
    play = Line()(CLOSE)(cause)("tell B Wird Sperrfahrt 1 angenommen?")
    assert "Vorsichtsbefehl" in play.refusal("tell C Sperrfahrt 1 ja")
    play("order 1 vorsichtsbefehl B; tell B Wird Sperrfahrt 1 angenommen?; tell C Sperrfahrt 1 ja")


def test_a_train_does_not_follow_into_a_first_block_that_holds_a_vehicle():
    play = Line(THEIR_POST).accepted(2, "C", "B")("tell B Z 2 ab; route Bk F").drive("T S")("occupy T; tell B Z 4 ag?")
    assert "T is occupied" in play.refusal("tell C Z 4 ja")


def test_two_automatic_ends_do_not_accept_each_others_trains_at_once(tmp_path):
    room = Room(tmp_path)
    b, c = (
        room.box(one, other, text=station(one, other, MQTT).replace(f"name: {other}", f"name: {other}, automatic: on"))
        for one, other in ("BC", "CB")
    )
    room.deaf = True
    b("tell C Z 7 ag?")
    c("tell B Z 8 ag?")
    room.deaf = False
    b("wait 3s; route N1 C")


@pytest.mark.parametrize("time", ["", "5", "35", "17.35", "17:35 Uhr", "um 17:35 Uhr", "17.35 Müller", "35 Müller"])
def test_a_departure_may_have_a_time_and_then_a_name(time):
    Line().accepted(7)(f"tell C Zug 7 ab {time}; expect line B-C occupied")


@pytest.mark.parametrize("words", ["Banane", "banane", "75", "25.00", "17.75", "um", "35 banane", "35 Nicht", "Uhr"])
def test_nothing_else_is_a_time(words):
    play = Line().accepted(7)
    assert play.bench.execute(f"tell C Zug 7 ab {words}").failure is Failure.INVALID
    play("expect line B-C accepted")


@pytest.mark.parametrize("text", [SINGLE, DOUBLE.replace("Out}", "Out, offers: false}")], ids=["offered", "unoffered"])
def test_after_an_early_departure_the_train_still_gets_its_signal_once(text):
    play, goal, way = (Line().accepted(7), "C", "F0 S") if text == SINGLE else (Line(text), "Out", "SO")
    play(f"occupy G1; tell C Z 7 ab; route N1 {goal}; expect signal N1 hp1").drive(f"G1 W1 {way}")
    play(f"vacate {way.split()[-1]}; wait 1s; refused route N1 {goal}; refused tell C Z 7 kommt nicht; tell B Z 7 hier")
    assert not any(play.box.kernel.state.counters.values())


@pytest.mark.parametrize(("sender", "receiver"), ["BC", "CB"])
def test_or_is_withdrawn(sender, receiver):
    play = Line().accepted(7, sender, receiver)(f"tell {receiver} Z 7 ab; tell {receiver} Z 7 kommt nicht")
    play("expect line B-C free; expect line C-B free")


@pytest.mark.parametrize(
    "then",
    ["route N1 C; occupy W1; vacate W1; release N1; wait 130s", "occupy W1", "fault section S lost; repair section S"],
    ids=["past its signal", "past it at stop", "unseen"],
)
def test_but_not_once_it_may_have_gone(then):
    play = Line().accepted(7)("occupy G1; wait 1s; tell C Z 7 ab")(then)("wait 1s")
    play("refused tell C Z 7 kommt nicht; refused route N2 C")


def test_a_signal_that_a_detector_has_dropped_clears_again_after_it():
    play = Line().accepted(7)("route N1 C; tell C Z 7 ab; fault section S lost; repair section S; wait 1s")
    play("clear-again N1; expect signal N1 hp1")


def test_no_train_is_withdrawn_by_telephone_once_it_is_seen():
    Line().accepted(8, "C", "B")("tell B Z 8 ab; occupy S; refused tell B Z 8 kommt nicht")
