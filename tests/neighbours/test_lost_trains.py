"""Rule 37: a train that the detectors have lost is still on the line, whatever the telephone says."""

import pytest

from neighbours.lines import POST, THEIR_POST, Line
from support import CASES, Play

AUTO = (CASES / "auto.yaml").read_text()
PHONE = AUTO.replace(", automatic: true", "")


@pytest.mark.parametrize("told", ["tell Cheim-Bstadt Zug 8 ab", ""])
def test_a_train_that_was_seen_to_come_cannot_be_withdrawn(told):
    play = Play(PHONE)(f"tell Cheim-Bstadt Wird Zug 8 angenommen?; tell Cheim Zug 8 ja; {told}")
    play.drive("S2 S1")("vacate S1; wait 5s")
    assert "'line Bstadt-Cheim clear'" in play.refusal("tell Cheim-Bstadt Zug 8 kommt nicht")
    play("line Bstadt-Cheim clear; expect line Bstadt-Cheim free")


@pytest.mark.parametrize(("way", "rest"), [("G1 W1 F0", "F0 S1 S2"), ("G1 W1 F0 S1", "S1 S2")])
def test_a_train_that_was_lost_on_its_way_out_is_not_reported_back_until_it_has_gone_on(way, rest):
    play = Play(PHONE)("tell Cheim Wird Zug 1 angenommen?; tell Cheim-Bstadt Zug 1 ja; route N1 Cheim; wait 3s")
    play.drive(way)(f"vacate {way.split()[-1]}; wait 5s")
    assert "was lost" in play.refusal("tell Cheim-Bstadt Zug 1 hier")
    play.drive(rest)("vacate S2; wait 2s; tell Cheim-Bstadt Zug 1 hier")


def test_one_that_is_found_again_beside_a_shunter_is_no_stray():
    play = Play(AUTO)("occupy G1; tell Cheim-Bstadt Wird Zug 8 angenommen?; tell Cheim-Bstadt Zug 8 ab").drive("S2 S1")
    play("shunt N1 F0; wait 3s").drive("G1 W1 F0")("vacate S1; wait 2s; occupy S1; wait 2s")
    assert not any("without being accepted" in it for it in play.log)


def test_one_whose_detector_has_failed_under_it_is_not_reported_back():
    play = Play(PHONE)("tell Cheim Wird Zug 1 angenommen?; tell Cheim-Bstadt Zug 1 ja; route N1 Cheim; wait 3s")
    play.drive("G1 W1 F0 S1")("fault section S1 lost")
    assert "is still in S1" in play.refusal("tell Cheim-Bstadt Zug 1 hier")
    play("repair section S1").drive("S1 S2")("vacate S2; wait 2s; tell Cheim-Bstadt Zug 1 hier")


def test_nor_is_one_that_stands_at_its_signal_after_a_detector_of_the_line_was_unknown():
    play = Play(PHONE)("occupy G1; tell Cheim Wird Zug 1 angenommen?; tell Cheim-Bstadt Zug 1 ja; route N1 Cheim")
    play("wait 3s; fault section S1 lost; repair section S1; wait 2s; tell Cheim Zug 1 ab")
    assert "is still in G1" in play.refusal("tell Cheim-Bstadt Zug 1 hier")


def test_one_that_has_come_in_over_a_failed_detector_cannot_be_withdrawn():
    play = Play(PHONE)(
        "tell Cheim-Bstadt Wird Zug 8 angenommen?; tell Cheim Zug 8 ja; fault section S2 lost; occupy S1"
    )
    assert "'line Bstadt-Cheim clear'" in play.refusal("tell Cheim-Bstadt Zug 8 kommt nicht")


def test_a_train_behind_it_does_not_explain_where_it_has_gone():
    play = Line(POST.replace("[T] C", "[T] [U] [V] C")).accepted(1)("route N1 Bk; wait 3s").drive("G1 W1 F0 S")
    play("route Bk C").drive("S T U").accepted(2)("route N1 Bk; wait 3s").drive("G1 W1 F0 S")("vacate U; wait 2s")
    assert "has not been seen to reach V" in play.refusal("tell C-B Zug 1 hier")
    assert "is still in V" in play.drive("U V").refusal("tell C-B Zug 1 hier")
    play("vacate V; wait 2s; tell C-B Zug 1 hier")


def _two_trains_from_the_neighbour():
    """The first is between the post and the entry signal. Nobody has told of the departure of the second."""
    play = Line(THEIR_POST).accepted(1, "C", "B")("tell C-B Zug 1 ab; occupy T; route Bk F")
    return play.drive("T S").accepted(2, "C", "B")("occupy T; wait 1s")


def test_no_zs1_lets_the_neighbours_second_train_into_the_block_of_the_first():
    assert "S is occupied" in _two_trains_from_the_neighbour().refusal("zs1 Bk")


def test_nor_is_that_block_free_because_its_detector_has_lost_the_first():
    play = _two_trains_from_the_neighbour()("vacate S; wait 2s")
    assert "has not yet reported Zug 1 back" in play.refusal("route Bk F")
    play("line B-C arrived 1; route Bk F")
