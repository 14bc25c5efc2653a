"""Offering, accepting and reporting back, and what they let signals do."""

import pytest

from neighbours.lines import DOUBLE, ONE_FILE, POST, SINGLE, THEIR_POST, Line, station
from runtime.rig import Simulated
from stellwerk.language import Failure
from stellwerk.testing.acceptance import Acceptance
from support import layout, problems, table


def test_36_a_train_from_offer_to_report_back():
    play = Line()("occupy G1; expect line B-C free")
    assert "C has accepted no train" in play.refusal("route N1 C")
    play("tell C Wird Zug 7 angenommen?; expect line B-C offered; expect line C-B offered")
    assert "C has not accepted Zug 7 (FV § 13 (7))" in play.refusal("route N1 C")
    play("tell B Zug 7 ja; expect line B-C accepted; route N1 C; expect signal N1 hp1; refused tell B Zug 7 hier")
    play.drive("G1 W1 F0 S")("vacate S; wait 1s; expect line B-C occupied; expect route N1-C idle")
    assert "has not yet reported Zug 7 back" in play.refusal("route N2 C")
    play("refused tell C Wird Zug 9 angenommen?; refused tell B Wird Zug 8 angenommen?")
    play("tell B Zug 7 hier; expect line B-C free; refused route N2 C")
    assert play.book() == [
        "Wird Zug 7 angenommen?",
        "Zug 7 ja",
        "Abläutesignal für Zug 7",
        "Zug 7 ab 06:00",
        "Zug 7 hier",
    ]
    assert play.book("C-B") == play.book()


def test_36_zs1_needs_an_acceptance_too():
    play = Line()("refused zs1 N1").accepted(7)("zs1 N1; expect signal N1 zs1").drive("G1 W1 F0")
    play.drive("F0 S")("vacate S; wait 1s; refused zs1 N1")


def test_36_an_acceptance_is_for_one_route_at_a_time_and_outlasts_one_that_is_not_used():
    play = Line().accepted(7)("route N1 C; refused tell C Zug 7 kommt nicht; release N1; wait 30s")
    assert play.book()[-1] == "Ruhesignal"
    play(
        "route N2 C; wait 2s; expect signal N2 hp2; release N2; wait 30s; tell C Zug 7 kommt nicht; refused route N1 C"
    )


def test_36_but_not_one_in_which_a_train_may_have_left_unseen():
    play = Line().accepted(7)("route N1 C; fault section S lost; repair section S; release N1; wait 30s")
    play("expect line B-C occupied; refused route N1 C")


def test_37_a_train_is_reported_back_only_when_it_is_wholly_in_behind_a_signal_at_stop():
    play = Line().accepted(8, "C", "B")("tell B Zug 8 ab 5; route F G1; refused tell C Zug 8 hier; occupy S")
    play("fault signal F stuck; occupy F0")
    assert "come in whole" in play.refusal("tell C Zug 8 hier")
    play("vacate S; wait 1s")
    assert "entry signal F is not at stop" in play.refusal("tell C Zug 8 hier")
    play("repair signal F; tell C Zug 8 hier; expect line B-C free")


def test_37_a_detector_that_fails_shows_no_arrival_and_the_way_out_is_counted():
    play = Line().accepted(8, "C", "B")("tell B Zug 8 ab; fault section S lost; occupy F0; vacate F0; wait 1s")
    play("refused tell C Zug 8 hier; repair section S; occupy S; refused line C clear; vacate S; wait 1s")
    play("line C clear; expect counter block 1; expect line B-C free; expect line C-B free; refused line C clear")


def test_37_with_no_detector_it_is_the_signallers_word():
    play = Line(SINGLE + "sections: {S: {detector: none}}").accepted(8, "C", "B")
    play("refused tell C Zug 8 hier; tell B Zug 8 ab; tell C Zug 8 hier")


def test_nein_warten_and_jetzt_ja():
    play = Line()("tell C Z 7 ag?; tell B Nein warten; refused route N1 C; tell B Jetzt Z 7 ja; route N1 C")
    assert play.book()[1:3] == ["Nein warten", "Jetzt Zug 7 ja"]


def test_of_two_offers_that_cross_only_one_is_accepted():
    play = Line()("tell C Z 7 ag?; tell B Z 8 ag?; tell C Z 8 ja")
    assert "our own Zug 8" in play.refusal("tell B Z 7 ja")


def test_a_conditional_acceptance_waits_for_the_opposing_train():
    play = Line().accepted(6, "C", "B")("refused tell C Z 7 ag?; tell C Wenn Z 6 ak Z 7 ag?")
    assert "Wenn Zug 6 angekommen, kann Zug 7 kommen" in play.refusal("tell B Z 7 ja")
    play("tell B Wenn Z 6 ak kann Z 7 kommen; tell B Z 6 ab 0")
    assert "Zug 6 from C is accepted" in play.refusal("route N1 C")
    play("route F G2; wait 2s").drive("S F0 W1 G2")("refused route N1 C; tell C Z 6 hier; route N1 C")


def test_reporting_back_and_offering_in_one_message_is_all_or_nothing():
    play = (
        Line().accepted(8, "C", "B")("tell B Z 8 ab; refused tell C Z 8 hier Z 7 ag?; route F G1").drive("S F0 W1 G1")
    )
    play("tell B Zug 7 fällt aus; refused tell C Z 8 hier Z 7 ag?; expect line B-C occupied; tell C Z 8 hier, Z 9 ag?")
    assert play.book()[-2:] == ["Zug 8 hier", "Wird Zug 9 angenommen?"]


@pytest.mark.parametrize("words", ["Wird Zug 7 angenommen?", "Z 7 ag?", "z7 ag", "Z7ag?", "wird zug nr. 7 angenommen"])
def test_an_offer_may_be_long_or_telegraphic(words):
    assert Line()(f"tell C {words}").book() == ["Wird Zug 7 angenommen?"]


@pytest.mark.parametrize(
    "line", ["tell C Guten Tag", "tell X Z 7 ag?", "tell C Z <b> ag?", "number G1 <b>", "tell C " + "x " * 200]
)
def test_what_is_no_message_is_no_refusal(line):
    assert Line().bench.execute(line).failure is Failure.INVALID


def test_a_vehicle_that_leaves_unaccepted_blocks_the_line():
    play = Line().drive("G1 W1 F0 S")("expect line C-B occupied; refused tell B Z 8 ag?")
    assert any("without being accepted" in line for line in play.log)


def test_a_train_that_leaves_on_a_written_order_uses_its_acceptance():
    play = Line().accepted(7)("order 7 befehl-a C").drive("G1 W1 F0 S")("vacate S; wait 1s; tell B Z 7 hier")
    play("expect line B-C free")
    assert not any("without being accepted" in line for line in play.log)


def test_double_track_has_a_block_for_each_track():
    play = Line(DOUBLE).accepted(8, "C", "B")("tell B Z 8 ab; refused route N1 Out").accepted(7)
    play("route N1 Out; expect signal N1 hp1")


def test_double_track_where_trains_are_not_offered():
    play = Line(DOUBLE.replace("out: Out", "out: SO, offers: false"))("route N1 Out").drive("G1 W1 SO")
    play(
        "vacate SO; wait 1s; refused route N1 Out; tell C Z 7 ab 3; tell B Z 7 hier; route N1 Out; expect signal N1 hp1"
    )


def test_two_stations_in_one_file_with_a_block_post():
    play = Line(ONE_FILE)("refused route Bk1 A; refused route N Bk1").accepted(1)("route N Bk1; refused route P Bk2")
    play("refused route Bk2 F; route Bk1 A; refused tell C Z 3 ag?").drive("GB B0 S1 S2")
    play("tell C Z 1 in Bk Z 3 ag?; tell B Z 3 ja; route N Bk1; route A GC").drive("S2 C0 GC").drive("GB B0 S1")
    assert "C has not yet reported Zug 1 back" in play.refusal("route Bk1 A")
    play("refused tell B Z 3 hier; tell B Z 1 hier; route Bk1 A; expect signal Bk1 hp1; refused tell B Z 2 ag?")


def test_a_block_post_in_the_neighbours_box_frees_the_line_behind_it():
    play = Line(THEIR_POST)("refused route Bk F").accepted(2, "C", "B")("tell B Z 2 ab; route Bk F; occupy T; occupy S")
    play("refused tell B Z 4 ag?; vacate T; wait 1s; tell B Z 4 ag?; tell C Z 4 ja; tell B Z 4 ab")


def test_an_automatic_line_accepts_clears_its_posts_and_reports_back():
    play = Line(ONE_FILE.replace("entry: F", "entry: F, automatic: true"))("tell C Z 1 ag?; route N Bk1; route A GC")
    play("expect signal Bk1 hp1").drive("GB B0 S1 S2 C0 GC")("expect line B-C free; expect signal Bk1 hp0")


def test_a_number_goes_with_its_train():
    play = Line(ONE_FILE)("occupy GB").accepted(1)("route N Bk1; route Bk1 A; route A GC")
    for behind, ahead in ("GB", "B0"), ("B0", "S1"), ("S1", "S2"), ("S2", "C0"), ("C0", "GC"):
        assert play.drive(f"{behind} {ahead}").box.kernel.state.numbers == {ahead: "1"}
    assert play.facts("section", "GC")["train"] == "1"
    assert "Wird Zug 1 angenommen?" not in play.facts("line", "B-C")["messages"]


def test_a_number_comes_in_from_the_line_and_must_match_the_acceptance():
    play = Line().accepted(8, "C", "B")("tell B Z 8 ab; route F G1").drive("S F0 W1 G1")("tell C Z 8 hier").accepted(9)
    assert "train 8 stands in G1, but Zug 9 is accepted" in play.refusal("route N1 C")
    play("number G1 9; route N1 C")


def test_a_line_end_with_no_neighbour_works_as_before():
    Line(SINGLE.replace("neighbours: [{name: C}]", ""))("route N1 C; expect signal N1 hp1")


def test_a_restart_keeps_the_block_the_book_and_the_numbers(tmp_path):
    box = Simulated(tmp_path, SINGLE)("tell C Z 7 ag?; tell B Z 7 ja; occupy G1; route N1 C; wait 1s")
    box.box.close()
    box.folder.close()
    box = Simulated(tmp_path, SINGLE)("expect line B-C accepted; refused tell B Z 8 ag?; clear-again N1")
    box("release N1; wait 30s; expect line B-C occupied")
    assert box.box.kernel.state.ends["B-C"].register.book[0].text == "Wird Zug 7 angenommen?"
    assert box.box.kernel.state.numbers == {"G1": "7"}


@pytest.mark.parametrize("text", [SINGLE, DOUBLE, ONE_FILE], ids=["single", "double", "one file"])
def test_acceptance_cases_ask_the_neighbour(text):
    cases = list(Acceptance(table(text)).cases())
    assert any("angenommen" in line for case in cases for line in case.lines)
    for case in cases:
        Line(text)("\n".join(line.partition("#")[0] for line in case.lines))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SINGLE.replace("{name: C}", "{name: D}"), "no track line ends at D"),
        (SINGLE.replace("{name: C}", "{name: C, entry: FF}"), "did you mean 'F'"),
        (SINGLE.replace("{name: C}", "{name: C}, {name: C}"), "listed twice"),
        (SINGLE.replace("{name: C}", "{name: C, offers: false}"), "every train must be offered"),
        (SINGLE.replace("{name: C}", "{name: C, out: S}"), "on the same track"),
        (SINGLE.replace("{name: C}", "{name: C, entry: N1}"), "no section ends"),
        (SINGLE.replace("[S] C", "[S] <Bk [T] C"), "any of F, Bk could be"),
        (SINGLE.replace("[S] ", ""), "no section ends"),
        (station("Bad <Oldesloe>", "C"), "a name of its own"),
        (layout("... [A] F> [B] ...", "name: B\nneighbours: [{name: C, entry: F}]"), "is a ring"),
        (SINGLE + "mqtt: {port: 1883}", "has no 'host'"),
        (SINGLE + "mqtt: {host: 'tcp://x:1'}", "is no host"),
        (SINGLE + "mqtt: {host: x, prefix: a/+}", "cannot begin a topic"),
        (SINGLE + "timetable: {file: a.csv, stations: [X, Y]}", "no line through this one"),
    ],
)
def test_mistakes_in_the_file(text, cause):
    assert cause in " ".join(problems(text))


@pytest.mark.parametrize("trouble", ["fault section S lost", "occupy S", "wait 1s"])
def test_36_a_train_that_the_lines_detector_misses_has_still_used_its_acceptance(trouble):
    play = Line().accepted(7)(f"{trouble}; occupy G1; zs1 N1").drive("G1 W1 F0")
    play("vacate F0; wait 2s; release N1; wait 130s; repair section S; vacate S; wait 1s")
    assert "has not yet reported Zug 7 back" in play.refusal("route N2 C")
    play("refused tell C Z 7 kommt nicht")


@pytest.mark.parametrize(
    "then", ["vacate F0; wait 1s; vacate S; wait 1s", "vacate S; wait 1s; occupy S"], ids=["draws back", "drops out"]
)
def test_37_a_train_that_has_only_put_its_nose_in_has_not_arrived(then):
    play = Line().accepted(8, "C", "B")(f"tell B Z 8 ab; occupy S; occupy F0; {then}")
    play("refused tell C Z 8 hier; expect line B-C occupied")


def test_37_a_departure_may_be_entered_late():
    play = Line().accepted(8, "C", "B")("route F G1").drive("S F0 W1 G1")
    play("tell B Z 8 ab; tell C Z 8 hier; expect line B-C free")


def test_a_stray_vehicle_blocks_the_line_though_a_train_is_accepted():
    play = Line().accepted(8, "C", "B").drive("G1 W1 F0 S")
    assert "Zug ? from B" in play.refusal("tell B Z 8 ab")


def test_no_train_is_accepted_onto_a_vehicle():
    play = Line()("occupy S; tell B Z 8 ag?")
    assert "S is occupied" in play.refusal("tell C Z 8 ja")
    play("vacate S; wait 1s; tell C Z 8 ja")


def test_a_flicker_beyond_a_block_post_neither_strands_its_train_nor_lets_the_next_one_go():
    play = Line(POST).accepted(7)("route N1 Bk").drive("G1 W1 F0 S")("route Bk C; occupy T").accepted(9)
    assert "S is occupied" in play.refusal("zs1 N1")
    play("vacate T; wait 2s; route Bk C; expect signal Bk hp1")


def test_trains_are_reported_back_in_their_order():
    play = Line(POST).accepted(7)("route N1 Bk; route Bk C").drive("G1 W1 F0 S T").accepted(9)
    play("route N1 Bk").drive("G1 W1 F0 S")
    assert "Zug 7 runs ahead of Zug 9" in play.refusal("tell B Z 9 hier")


def test_no_block_post_clears_by_itself_for_a_stray_vehicle():
    play = Line(ONE_FILE.replace("entry: F", "entry: F, automatic: true")).drive("GB B0 S1")
    play("expect line B-C occupied; expect signal Bk1 hp0")


def test_only_a_name_may_follow_a_message():
    play = Line()("tell C Z 7 ag?")
    for word in "warten", "Warten", "vielleicht":
        assert play.bench.execute(f"tell B Z 7 ja {word}").failure is Failure.INVALID
    play("tell B Z 7 ja Müller; expect line B-C accepted")


@pytest.mark.parametrize("entry", ["", ", entry: F"])
def test_a_point_on_the_open_line_needs_a_key_lock(entry):
    text = SINGLE.replace("[S] C", "[S] W5.tip\n  - W5.left [T] C\n  - W5.right [GA] buffer")
    assert "needs a key lock" in " ".join(problems(text.replace("{name: C}", f"{{name: C{entry}}}")))


def test_a_key_locked_siding_may_lie_on_the_line():
    text = SINGLE.replace("[S] C", "[S] W5.tip\n  - W5.right [T] C\n  - W5.left [GA] buffer")
    play = Line(text + "key_locks: {L5: {points: [W5]}}").accepted(8, "C", "B")("tell B Z 8 ab").drive("T W5 S")
    play("refused tell C Z 8 hier; route F G1").drive("S F0 W1 G1")("tell C Z 8 hier; refused route N1 C")


LONG = SINGLE.replace("[S] C", "[S] [T] C")


@pytest.mark.parametrize("trouble", ["", "sections: {SO: {detector: none}}"])
def test_36_zs1_is_given_again_only_to_the_train_that_still_stands_at_the_signal(trouble):
    play = Line(DOUBLE + trouble).accepted(7)("occupy G1; zs1 N1; occupy W1; expect signal N1 hp0; zs1 N1")
    play("vacate G1; wait 1s; expect signal N1 hp0; occupy G1")
    assert "Zug 7 has used its acceptance" in play.refusal("zs1 N1")


def test_36_no_zs1_past_a_post_into_the_block_of_the_train_ahead():
    play = Line(POST.replace("[T] C", "[T] Bl> [U] C")).accepted(7)("route N1 Bk; route Bk Bl").drive("G1 W1 F0 S T")
    play.accepted(9)("route N1 Bk").drive("G1 W1 F0 S")
    assert "not yet reported Zug 7 back" in play.refusal("zs1 Bk")
    assert "T is occupied" in play("route Bl C; occupy U").refusal("zs1 Bk")
    play("vacate T; wait 1s; zs1 Bk")


def test_36_nor_past_the_neighbours_post():
    play = Line(THEIR_POST).accepted(2, "C", "B")("tell B Z 2 ab; route Bk F").drive("T S").accepted(4, "C", "B")
    assert "S is occupied" in play("tell B Z 4 ab; occupy T; wait 60s").refusal("zs1 Bk")


def test_36_nor_into_a_first_block_of_two_sections():
    play = Line(POST.replace("[S]", "[S] [S2]")).accepted(7)("route N1 Bk; route Bk C").drive("G1 W1 F0 S S2")
    assert "S2 is occupied" in play("occupy T").accepted(9).refusal("zs1 N1")


@pytest.mark.parametrize(("text", "back"), [(LONG, "F0 S T"), (SINGLE, "F0 S")])
def test_37_a_train_that_has_set_back_onto_the_line_is_not_in(text, back):
    play = Line(text).accepted(8, "C", "B")("tell B Z 8 ab; route F G1").drive("S F0").drive(back)
    play(f"vacate {back[-1]}; wait 1s; refused tell C Z 8 hier")


def test_37_no_train_is_reported_back_while_something_stands_farther_out():
    play = Line(LONG).accepted(8, "C", "B")("tell B Z 8 ab; route F G1").drive("S F0 W1 G1")("occupy T")
    assert "T is occupied" in play.refusal("tell C Z 8 hier")
    play("vacate T; wait 1s; tell C Z 8 hier")


def test_a_stray_vehicle_behind_a_train_keeps_the_line_blocked():
    play = Line().accepted(7)("route N1 C").drive("G1 W1 F0 S")("vacate S; wait 2s").drive("G2 W1 F0 S")
    play("vacate S; wait 2s; tell B Z 7 hier; expect line B-C occupied")


def test_a_stray_vehicle_towards_a_train_drops_its_post():
    play = Line(THEIR_POST).accepted(2, "C", "B")("tell B Z 2 ab; route Bk F; occupy F0; occupy S")
    assert any("without being accepted" in line for line in play.log)
    assert "running the other way" in play("expect signal Bk hp0; vacate S; wait 1s").refusal("route Bk F")


def test_a_departure_that_is_told_early_leaves_the_signal_to_its_train():
    play = Line().accepted(7)("occupy G1; route N1 C; tell C Zug 7 ab; expect signal N1 hp1").drive("G1 W1 F0 S")
    play("expect signal N1 hp0; vacate S; wait 1s; tell B Z 7 hier; expect line B-C free")


def test_but_it_drops_the_signal_where_no_detector_would():
    play = Line(SINGLE + "sections: {S: {detector: none}}").accepted(7)
    play("confirm clear S; route N1 C; tell C Zug 7 ab; expect signal N1 hp0")


def test_a_shunting_move_on_double_track_is_not_the_accepted_train():
    play = Line(DOUBLE + "signals: {N1: {shunt: true}}").accepted(7)("shunt N1 SO").drive("G1 W1 SO")
    play.drive("SO W1 G1")("route N1 Out; expect signal N1 hp1")


@pytest.mark.parametrize(
    ("text", "before", "alarms"),
    [
        (SINGLE, "tell C Z 7 ag?; tell B Z 7 ja; route N1 C; occupy W1; occupy F0; occupy S", 0),
        (LONG, "tell B Z 8 ag?; tell C Z 8 ja; tell B Z 8 ab; route F G1; occupy S; occupy F0", 0),
        (SINGLE, "occupy F0; occupy S", 1),
    ],
    ids=["leaving", "coming", "stray"],
)
def test_a_detector_that_drops_out_under_a_vehicle_makes_no_further_stray(text, before, alarms):
    play = Line(text)(before)("vacate S; wait 2s; occupy S")
    assert sum(it.strayed for it in play.box.kernel.state.ends["B-C"].mine) == alarms
