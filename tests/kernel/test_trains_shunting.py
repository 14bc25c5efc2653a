"""Rules 19 and 43: moves that push, reverse, and leave or fetch wagons."""

import pytest

from support import Play, layout

YARD = """
West [S] [Z] L> [W1] W1.tip
W1.right <R1 [G1] [H1] buffer
W1.left <R2 [G2] buffer
"""
SIGNALS = "signals: {L: {kind: shunt}, R1: {kind: shunt}, R2: {kind: shunt}}\n"
LENGTHS = "sections: {S: {length: 200}, Z: {length: 120}, W1: {length: 30}, G1: {length: 120}, H1: {length: 120}}\n"
SEEN = layout(YARD, SIGNALS)
UNSEEN = layout(YARD, SIGNALS + LENGTHS + "settings: {sees: locos, train_length: 100}")
LOCO_WAITS = "occupy S; wait 2s; occupy Z; vacate S; wait 2s"


def test_19_a_move_that_goes_back_out_frees_its_route():
    play = Play(SEEN)(f"{LOCO_WAITS}; shunt L H1; wait 1s; occupy W1; wait 1s; occupy G1; wait 5s; vacate G1; wait 1s")
    play("expect point W1 locked; vacate W1; wait 2s; expect route L-H1 idle; expect counter release 0")


def test_19_so_does_one_that_fetches_wagons():
    play = Play(SEEN)(f"occupy G1; {LOCO_WAITS}; shunt L G1; wait 1s; occupy W1; wait 9s; vacate G1; wait 2s")
    play("expect point W1 locked; vacate W1; wait 2s; expect route L-G1 idle")


def test_19_a_move_that_draws_back_a_little_keeps_its_route():
    play = Play(SEEN)(f"{LOCO_WAITS}; shunt L H1; wait 1s; occupy W1; wait 1s; occupy G1; wait 1s; vacate G1; wait 5s")
    play("expect route L-H1 occupied")


def test_43_where_a_move_has_shunted_unseen_wagons_may_be_left():
    play = Play(UNSEEN)(f"{LOCO_WAITS}; shunt L H1; wait 1s").drive("Z W1 G1 H1")
    play("wait 60min; expect section W1 occupied; expect section Z occupied; refused point W1 left")
    play("confirm clear S Z W1; wait 20s; expect route L-H1 idle; point W1 left; expect counter release 0")


def test_43_cancel_frees_nothing_within_a_trains_length_of_the_loco():
    play = Play(UNSEEN)(f"{LOCO_WAITS}; shunt L H1; wait 1s; cancel L; expect route L-H1 idle")
    play("expect section W1 occupied; expect section G1 occupied; expect section H1 clear; refused point W1 left")


def test_43_a_train_that_reverses_may_have_left_wagons_where_it_was():
    play = Play(UNSEEN)(f"{LOCO_WAITS}; occupy S; vacate Z; wait 60min")
    play("expect section Z inferred; confirm clear Z; expect section Z clear")


def test_19_cancel_cuts_a_release_short_only_for_shunting():
    Play()("shunt Ls1 G1; release Ls1; cancel Ls1; expect route Ls1-G1 idle")
    Play()("route A N1; release A; refused cancel A")


@pytest.mark.parametrize("there", ["occupy S; wait 2s; confirm clear Z W1", "confirm occupied Z"])
def test_43_nor_ahead_of_wagons_that_something_further_back_may_have_pushed(there):
    text = UNSEEN.replace("Z: {length: 120}", "Z: {length: 40}")
    Play(text)(f"{there}; shunt L H1; wait 5s; cancel L; refused point W1 left")
    Play(text)("shunt L H1; wait 5s; cancel L; point W1 left")


LONG_WAY = layout(
    "West [S] L> [Z] [M] [N] [G] buffer",
    "signals: {L: {kind: shunt}}\nsettings: {sees: locos, train_length: 100}\n"
    "sections: {S: {length: 200}, Z: {length: 200}, M: {length: 60}, N: {length: 60}, G: {length: 200}}",
)


@pytest.mark.parametrize("then", ["repair section Z; wait 2s", "cancel L"])
def test_43_wagons_may_be_pushed_a_trains_length_beyond_a_detector_that_is_out_of_order(then):
    play = Play(LONG_WAY)(f"shunt L G; wait 3s; fault section Z lost; wait 2s; {then}")
    play("expect section M occupied; expect section N occupied; expect section G clear")


def test_43_so_they_may_beyond_a_contact_that_is_still_out_of_order_when_the_route_is_cancelled():
    play = Play(LONG_WAY.replace("locos", "passing").replace("N: {length: 60}", "N: {length: 200}"))
    play("shunt L G; wait 3s; fault section Z lost; wait 2s; cancel L; expect section G occupied")
