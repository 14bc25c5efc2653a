"""Rule 37: a train that the detectors have lost is still on the line, whatever the telephone says."""

import pytest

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
