"""Rules 1 to 5: setting a route, and watching it. Unless a test says otherwise, the layout is Bstadt:

                             <P2 ---- G2 ---- N2> W3 ---- G4 ]
                            /                       \\
Adorf -SA- A> -A0- W1 --- W2 <P1 ---- G1 ---- N1> -- W4 -F0- <F -SC- Cheim
                     \\
                      Gs1 <Ls3 ---- G3 ]
"""

import pytest

import plans
from stellwerk.interlocking.model import Show, Throw
from support import BSTADT, Play, layout


def throws(play):
    return [f"{effect.name} {effect.position}" for effect in play.effects if isinstance(effect, Throw)]


def test_1_no_route_leads_into_a_siding():
    assert Play().refusal("route A G3") == (
        "Route A-G3 cannot be set: no train route leads there; from A there are routes to: N1, N2 (rule 1)"
    )


def test_1_a_further_path_is_set_by_its_number():
    play = Play(layout("West [S] A> W1.tip\nW1.left [X] W2.left\nW1.right [Y] W2.right\nW2.tip [E] East"))
    play("route A East/2; wait 2s; expect signal A hp2; expect section X locked; expect route A-East idle")


@pytest.mark.parametrize(
    ("before", "cause"),
    [
        ("occupy G2", "section G2 is occupied (FV § 23 (1))"),
        ("occupy W3", "in the overlap, section W3 is occupied (rule 9)"),
        ("block section G2", "G2 is blocked (FV § 23 (9))"),
        ("block section W3", "W3 is blocked (FV § 23 (9))"),
        ("block point W2", "W2 cannot move: W2 is blocked (FV § 23 (9))"),
        ("route F P1", "section W2 is in the overlap of route F-P1 (rule 10)"),
        ("route P2 Adorf; wait 2s", "section A0 is in the path of route P2-Adorf (rule 2)"),
    ],
)
def test_2_setting_is_all_or_nothing(before, cause):
    play = Play()("derailer Gs1 off; wait 2s")(before)
    play.effects.clear()
    assert play.refusal("route A N2") == f"Route A-N2 cannot be set: {cause}"
    assert play.effects == []


def test_2_a_route_is_not_set_twice():
    assert "is set, its signal at proceed" in Play()("route A N1").refusal("route A N1")


def test_2_points_are_thrown_farthest_first():
    play = Play()("point W1 right; point W3 right; derailer Gs1 off; wait 2s")
    play.effects.clear()
    play("route A N2")
    assert throws(play) == ["W3 left", "W2 left", "Gs1 on", "W1 left"]


def test_2_a_point_on_its_way_is_not_thrown_again():
    play = Play()("point W2 left; wait 1s; route A N2; wait 1s; expect signal A hp2")
    assert throws(play) == ["W2 left"]


def test_2_an_exclusion_in_the_layout_is_enforced_both_ways():
    text = BSTADT + "routes: {N1-Cheim: {excludes: P1-Adorf}}"
    assert "excludes it together with route N1-Cheim" in Play(text)("route N1 Cheim").refusal("route P1 Adorf")
    assert "P1-Adorf" in Play(text)("route P1 Adorf").refusal("route N1 Cheim")


@pytest.mark.parametrize("move", ["point W2 left", "point W4 right", "derailer Gs1 off"])
def test_3_the_signal_waits_for_path_overlap_and_flank(move):
    kind, name, _ = move.split()
    play = Play()(f"{move}; wait 2s; route A N1; expect {kind} {name} locked")
    play("wait 1.9s; expect signal A hp0; wait 0.1s; expect signal A hp1")


def test_3_a_point_that_does_not_arrive_ends_the_attempt():
    play = Play()("fault point W2 stuck; route A N2; wait 5.9s; expect route A-N2 setting; wait 0.1s")
    play("expect route A-N2 idle; expect point W1 unlocked; expect point W2 right; expect signal A hp0")
    assert "! Route A-N2 is given up: W2 did not reach its position (left) (rule 3)" in play.log


def test_3_a_stuck_point_does_not_go_over_when_it_comes_free():
    Play()("fault point W2 stuck; route A N2; wait 7s; repair point W2; wait 9s; expect point W2 right")


def test_3_a_point_that_drops_out_while_setting_ends_the_attempt_too():
    Play()("route A N2; fault point W1 lost; wait 5s; expect route A-N2 setting; wait 1s; expect route A-N2 idle")


def test_3_a_point_that_comes_back_in_time_does_no_harm():
    Play()("route A N2; fault point W1 lost; wait 3s; repair point W1; wait 9s; expect signal A hp2")


def test_3_a_point_with_no_detection_never_gives_a_signal():
    play = Play()("fault point W4 lost; route A N1; wait 9s; expect route A-N1 idle")
    assert not any(isinstance(effect, Show) for effect in play.effects)


FAILURES = [
    ("occupy G1", "vacate G1"),
    ("occupy W4", "vacate W4"),
    ("fault section W2 lost", "repair section W2"),
    ("fault point W2 lost", "repair point W2"),
    ("fault point W4 lost", "repair point W4"),
    ("fault derailer Gs1 lost", "repair derailer Gs1"),
    ("fault point W1 trailed", "reset point W1"),
    ("block section G1", "unblock section G1"),
    ("block signal A", "unblock signal A"),
    ("power off", "power on"),
]


@pytest.mark.parametrize(("failure", "cure"), FAILURES)
def test_4_a_failure_drops_the_signal_for_good(failure, cure):
    play = Play()(f"route A N1; expect signal A hp1; {failure}; expect signal A hp0; expect point W2 locked")
    assert any("A is held at stop, the locks stay" in line for line in play.log)
    play.refusal("clear-again A")
    play(f"{cure}; wait 60s; expect signal A hp0; expect point W2 locked; clear-again A; expect signal A hp1")


def test_4_the_stop_is_the_first_effect():
    play = Play()("route A N1")
    play.effects.clear()
    play("fault point W2 lost")
    assert play.effects[0] == Show("A", "hp0")


def test_4_a_failure_while_setting_holds_the_signal_too():
    play = Play()("route A N2; occupy G2; vacate G2; wait 20s; expect signal A hp0; expect route A-N2 locked")
    play("clear-again A; expect signal A hp2")


def test_4_no_clear_again_once_a_train_has_entered():
    play = Play()("route A N1; occupy A0; vacate A0; wait 5s")
    assert "a train has entered" in play.refusal("clear-again A")
    play("zs1 A; stop A")
    assert "a train has entered" in play.refusal("clear-again A")


def test_5_the_train_puts_the_signal_back_without_an_alarm():
    play = Play()("route A N1; occupy SA; expect signal A hp1; occupy A0; expect signal A hp0")
    assert play.log == ["A shows hp1", "A shows hp0"]


def test_crossing_routes_exclude_each_other():
    assert "of route A-East" in Play(plans.CROSSING)("route A East").refusal("route B South")


def test_a_double_slip_takes_one_route_at_a_time():
    play = Play(plans.DOUBLE_SLIP)("route B South; wait 2s; expect signal B hp2; expect point Db left")
    play.refusal("route A East")
    play.drive("N D S")("expect route B-South idle; route A East; wait 2s; expect signal A hp1")


def test_distant_signals_follow_their_main_signal():
    play = Play(BSTADT.replace("Adorf [SA]", "Adorf a> [SA]").replace("signals:", "signals:\n  a: {kind: distant}"))
    play("expect signal a vr0; route A N1; expect signal a vr1; stop A; expect signal a vr0")
    play("zs1 A; expect signal a vr0; release A; wait 30s; route A N2; wait 2s; expect signal a vr2")
    play("occupy A0; expect signal a vr0")


def test_a_distant_on_a_mast_announces_the_end_of_the_route():
    play = Play(BSTADT.replace("signals:", "signals:\n  n: {at: A}"))
    play("route N2 Cheim; wait 2s; expect signal n dark; route A N2; wait 2s; expect signal n vr2")
    play("stop N2; expect signal n vr0; clear-again N2; expect signal n vr2; occupy A0; expect signal n dark")


def test_emergency_stop_drops_every_signal_and_holds_routes_being_set():
    play = Play()("route N1 Cheim; route A N2; emergency-stop; wait 9s; expect signal N1 hp0; expect signal A hp0")
    play("expect point W4 locked; expect point W2 locked")
    play("refused clear-again N1; emergency-lift; clear-again N1; expect signal N1 hp1")
