"""Rules 6 to 11: the train, taking a route back, Zs 1, and the overlap. The layout is Bstadt unless one is named."""

import pytest

import plans
from support import BSTADT, Play, layout


def locked(play, names="A0 W1 W2 G1 W4"):
    return " ".join(name for name in names.split() if play.facts("section", name)["locked"])


def test_6_sections_release_one_by_one_with_their_points_and_protectors():
    play = Play()("route A N1").drive("A0 W1")
    assert locked(play) == "W1 W2 G1 W4"
    play("expect derailer Gs1 locked").drive("W1 W2")
    assert locked(play) == "W2 G1 W4"
    play("expect point W1 unlocked; expect derailer Gs1 unlocked; expect signal P2 locked").drive("W2 G1")
    assert locked(play) == "G1 W4"
    play("expect signal P2 unlocked; route P2 Adorf; wait 2s; expect signal P2 hp2")


def test_6_a_long_train_releases_nothing_until_its_tail_moves():
    play = Play()("route A N1; occupy A0; occupy W1; occupy W2; occupy G1; wait 60s")
    assert locked(play) == "A0 W1 W2 G1 W4"
    play("vacate A0; vacate W1; wait 1s")
    assert locked(play) == "W2 G1 W4"


@pytest.mark.parametrize(
    "moves",
    [
        "occupy A0; vacate A0",
        "occupy A0; vacate A0; wait 2s; occupy W1",
        "occupy W1; occupy A0; vacate A0",
        "occupy W1; occupy W2; vacate W1; occupy G1; vacate W2",
        "occupy A0; occupy W2; vacate A0",
        "occupy A0; occupy W1; vacate W1; wait 2s; vacate A0",
        "occupy A0; occupy W1; vacate W1; wait 2s; vacate A0; wait 2s; occupy W1",
        "occupy A0; occupy W1; occupy W2; vacate W1",
        "occupy W1; occupy A0; vacate W1; wait 0.2s; occupy W1; vacate A0",
    ],
)
def test_6_occupation_out_of_order_releases_nothing(moves):
    assert locked(Play()(f"route A N1; {moves}; wait 60s")) == "A0 W1 W2 G1 W4"


def test_6_a_second_train_can_follow_into_what_is_released():
    play = Play()("route A N1").drive("A0 W1 W2 G1")("route A N2; wait 2s; expect signal A hp2")
    play("release A; expect signal A hp0; expect route A-N2 releasing; expect route A-N1 arrived")


def test_6_a_derailer_in_the_path_goes_back_on_behind_the_train():
    play = Play(layout("West [S] A> [X] Gs [Y] [Z] East"))("route A East; wait 2s; expect derailer Gs off")
    play.drive("X Y")("wait 5s; expect derailer Gs off").drive("Y Z")("wait 2s; expect derailer Gs on")


def test_7_stop_keeps_the_locks():
    play = Play()("route A N1; stop A; expect signal A hp0; wait 100s")
    assert locked(play) == "A0 W1 W2 G1 W4"


def test_7_stop_while_setting_keeps_the_signal_from_clearing():
    Play()("route A N2; stop A; wait 9s; expect signal A hp0; cancel A; expect route A-N2 idle")


def test_7_cancel_only_before_the_signal_has_cleared():
    play = Play()("route A N2; cancel A; expect point W2 unlocked; wait 9s; expect signal A hp0; route A N2; stop A")
    assert play.refusal("cancel A") == (
        "A-N2 cannot be cancelled: its signal has cleared, so a train may be coming; use 'release A' (FV § 22 (18))"
    )


def test_7_no_cancel_under_a_vehicle_that_passed_the_signal_at_stop():
    play = Play()("route A N2; occupy A0")
    assert "a vehicle has entered A0" in play.refusal("cancel A")
    play("vacate A0; wait 1s; cancel A")


@pytest.mark.parametrize("command", ["cancel A", "release A", "clear-again A"])
def test_7_nothing_to_take_back(command):
    play = Play()
    assert "no route is set from it" in play.refusal(command)
    play("expect counter release 0")


def test_7_release_is_counted_logged_and_delayed():
    play = Play()("route A N1; release A; expect signal A hp0; expect counter release 1")
    assert "* Release no. 1: route A-N1 is freed in 30 s" in play.log
    for command in "release A", "clear-again A", "zs1 A", "cancel A":
        assert "is being released" in play.refusal(command)
    play("wait 29.9s; expect point W2 locked; wait 0.1s; expect route A-N1 idle; expect point W2 unlocked")


def test_7_a_train_that_enters_drops_the_release():
    play = Play()("route A N1; release A; wait 29s; occupy A0; wait 100s")
    assert "! The release of route A-N1 is dropped, as a train is moving in it; the locks stay" in play.log
    assert locked(play) == "A0 W1 W2 G1 W4"
    play.drive("A0 W1 W2 G1")("wait 10s; expect route A-N1 idle")


def test_7_a_train_that_enters_over_a_dead_detector_drops_the_release():
    Play()("route A N1; fault section A0 lost; release A; occupy W1; wait 100s; expect point W2 locked")


def test_7_a_train_that_leaves_the_approach_for_a_dead_detector_drops_the_release():
    Play()("occupy SA; route A N1; fault section A0 lost; release A; vacate SA; wait 100s; expect point W1 locked")


def test_7_the_time_of_a_dropped_release_does_not_run_on():
    play = Play()("route A N1; release A; occupy A0; wait 1s")
    assert not play.box.kernel.state.timers


def test_7_a_train_that_moves_on_drops_the_release():
    Play()("route A N1").drive("A0 W1")("release A; occupy W2; wait 100s; expect point W2 locked")


def test_7_release_frees_what_a_failed_detector_has_left():
    play = Play()("route A N1").drive("A0 W1")("occupy W2; occupy G1; vacate W2; wait 100s")
    assert locked(play) == "W1 W2 G1 W4"
    play("release A N1; wait 30s; expect route A-N1 idle")


def test_8_zs1_passes_a_failed_detector():
    play = Play()("occupy W2; refused route A N1; zs1 A; expect signal A zs1; expect counter zs1 1")
    assert "* Zs 1 no. 1 at A, for route A-N1" in play.log
    play("expect point W1 locked; expect derailer Gs1 locked; refused cancel A; occupy A0; expect signal A hp0")


def test_8_zs1_goes_out_by_itself_and_the_locks_stay():
    Play()("zs1 A; wait 29.9s; expect signal A zs1; wait 0.1s; expect signal A hp0; wait 99s; expect point W2 locked")


def test_8_zs1_goes_out_at_the_first_detector_that_works():
    play = Play()("route A N1; occupy A0; zs1 A; expect signal A zs1; occupy W1; expect signal A hp0")
    play("expect route A-N1 occupied")


def test_8_zs1_goes_out_when_the_train_has_left_the_approach_for_a_failed_section():
    Play()("occupy SA; occupy A0; zs1 A; vacate SA; wait 1s; expect signal A hp0")


def test_8_zs1_follows_the_points_as_they_lie():
    Play()("point W2 left; wait 2s; zs1 A; expect route A-N2 zs1")


@pytest.mark.parametrize(
    ("before", "cause"),
    [
        ("point W2 left", "W2 is in no end position"),
        ("fault point W2 lost", "W2 is in no end position"),
        ("fault point W2 trailed", "W2 was trailed"),
        ("point W1 right; wait 2s", "they lead to no route"),
        ("route F P1", "route F-P1"),
        ("route P1 Adorf", "route P1-Adorf"),
        ("block section G1", "G1 is blocked"),
        ("block signal A", "A is blocked"),
        ("route A N1", "its signal at proceed"),
        ("route A N2", "W2 is not detected left"),
        ("route A N1; fault point W2 lost", "W2 is not detected right"),
        ("route A N1; occupy A0; occupy W1; vacate A0; wait 1s", "partly released"),
    ],
)
def test_8_zs1_is_refused(before, cause):
    play = Play()(before)
    assert cause in play.refusal("zs1 A")
    play("expect counter zs1 0")


def test_8_zs1_bars_conflicting_routes_and_is_watched():
    Play()("zs1 A; refused route F P1; refused route P2 Adorf; fault point W1 lost; expect signal A hp0")


def test_8_zs1_says_which_protector_it_lacks_and_allows_no_main_aspect_after():
    play = Play()("point W3 right; wait 2s; zs1 N1; expect signal N1 zs1; expect point W3 right")
    assert any("goes without W3" in line for line in play.log)
    assert "without all its protection" in play("stop N1").refusal("clear-again N1")


def test_9_the_overlap_is_locked():
    play = Play()("point W4 right; wait 2s; route A N1; wait 2s; expect point W4 left")
    assert play.refusal("point W4 right") == "W4 cannot move: locked by route A-N1 (FV § 23 (6))"


def test_9_a_facing_point_lies_as_the_onward_route_has_it():
    Play()("route N2 Cheim; route A N2; wait 2s; expect point W3 right; expect signal A hp2; expect signal N2 hp2")


def test_9_the_overlap_keeps_that_lie_when_the_onward_route_goes():
    Play()("route N2 Cheim; route A N2; cancel N2; wait 2s; expect point W3 right; expect point W3 locked")


def test_9_a_waived_overlap_lets_two_trains_enter_at_once():
    Play(BSTADT + "settings: {overlaps: false}")("route A N1; route F P2; wait 2s; expect signal F hp2")


def test_10_the_onward_route_shares_the_overlap_in_the_same_lie():
    Play()("route A N1; route N1 Cheim; expect signal A hp1; expect signal N1 hp1")


def test_10_in_another_lie_the_exit_must_come_first():
    reason = Play()("route A N2").refusal("route N2 Cheim")
    assert reason.endswith("for a train running through, set the exit first (FV § 22 (5))")


def test_10_no_other_route_shares_it_even_in_the_same_lie():
    text = layout("West [S] A> [G1] N> [X] <P [G2] <F [T] East")
    assert "section X is in the overlap of route A-N" in Play(text)("route A N").refusal("route F P")


def test_11_the_overlap_is_freed_after_the_train_has_wholly_arrived():
    play = Play()("route A N1").drive("A0 W1 W2")("occupy G1; wait 60s; expect point W4 locked; vacate W2; wait 1s")
    play("wait 9.9s; expect point W4 locked; wait 0.1s; expect point W4 unlocked; expect route A-N1 idle")


def test_11_a_route_without_an_overlap_is_idle_on_arrival():
    Play()("route N1 Cheim").drive("W4 F0 SC")("expect route N1-Cheim idle")


def test_11_on_a_route_of_one_section_the_tail_must_be_past_the_signal():
    play = Play(plans.BLOCK_LINE)("occupy B0; route S1 S2; occupy B1; wait 60s; expect section B2 locked")
    play("vacate B0; wait 10.9s; expect section B2 locked; wait 0.1s; expect route S1-S2 idle")


def test_11_a_train_running_through_keeps_the_exits_locks():
    play = Play()("route N1 Cheim; route A N1").drive("A0 W1 W2 G1 W4")("wait 20s; expect route A-N1 idle")
    play("expect point W4 locked").drive("W4 F0 SC")("expect point W4 unlocked")


def test_a_train_goes_round_an_oval_twice():
    play = Play(plans.OVAL)("occupy G1")
    for start, track in ("1", "2"), ("2", "1"):
        play(f"route N{start} S; wait 2s; expect signal N{start} not hp0").drive(f"G{start} W2 B1")
        play("route S A; wait 2s; expect signal S hp1").drive("B1 B2")
        play(f"wait 10s; route A N{track}; wait 2s; expect signal A not hp0").drive(f"B2 W1 G{track}")("wait 10s")
    assert not play.box.kernel.state.holds


def test_a_train_turns_in_a_reversing_loop():
    play = Play(plans.REVERSING_LOOP)("route A S; expect signal A hp1; refused route S West").drive("SW A0 W1 L0 L1")
    play("route S West; wait 2s; expect signal S hp2; expect point W1 left").drive("L1 L2 W1 A0 SW")
    play("wait 10s; expect route S-West idle; expect route A-S idle")
