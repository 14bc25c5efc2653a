"""Short cases of what simulated evenings and random runs with real trains have found in the model of trains."""

import itertools

import pytest

from evenings.railways import TERMINUS
from support import CASES, Play

UNLIT, REEDS = ((CASES / f"{name}.yaml").read_text() for name in ("unlit", "reeds"))


class Loco(Play):
    def pulses(self, sections):
        for name in sections.split():
            self(f"occupy {name}; vacate {name}; wait 2s")
        return self

    def runs(self, sections):
        """Over current detectors, from the first of these sections."""
        names = sections.split()
        self(f"occupy {names[0]}; wait 2s")
        for behind, ahead in itertools.pairwise(names):
            self(f"occupy {ahead}; wait 1s; vacate {behind}; wait 2s")
        return self

    def faults(self):
        return [line for line in self.log if line.startswith("!")]


def test_41_a_train_between_two_contacts_does_not_vanish():
    play = Loco(REEDS).pulses("SW")("route A N1; wait 3s").pulses("A0 W1 G1a")
    play("confirm clear G1a; expect section G1b occupied").pulses("G1b")
    assert play("confirm clear A0 W1; wait 20s; expect route A-N1 idle").faults() == []


def test_41_nor_does_one_that_has_just_passed_its_signal():
    play = Loco(REEDS).pulses("SW")("route A N1; wait 3s; confirm clear SW; expect signal A hp0")
    assert play("expect section A0 occupied").pulses("A0 W1").faults() == []


@pytest.mark.parametrize(
    "words", ["G1b G1a W1 A0 SW", "SW A0 W1 G1a G1b", "G1a; confirm clear W1; confirm clear A0 SW G1b"]
)
def test_41_one_that_is_lifted_off_can_be_confirmed_away_in_any_order(words):
    play = Loco(REEDS).pulses("SW")("route A N1; wait 3s").pulses("A0 W1 G1a")(f"confirm clear {words}")
    assert play.box.kernel.state.trains == {}


def test_41_an_exit_is_freed_when_the_line_end_is_confirmed_clear_first():
    play = Loco(REEDS.replace("F0: {length: 160}", "F0: {length: 60}")).pulses("SW")("route A N1; wait 3s")
    play.pulses("A0 W1 G1a G1b")("route N1 East; wait 3s").pulses("W2 F0 SE")
    play("confirm clear SE; confirm clear F0; confirm clear W2; expect route N1-East idle")


def test_45_a_train_that_seems_to_stop_short_may_have_wagons_in_front():
    play = Loco(UNLIT)("route A N1; wait 3s").runs("SW A0 W1 G1a")("confirm arrival A; wait 20s")
    play("expect route A-N1 idle; expect section G1b occupied; confirm clear G1b; expect section G1b clear")


def test_45_one_that_has_stopped_short_of_the_contact_is_still_known_when_it_goes_on():
    play = Loco(REEDS).pulses("SW")("route A N1; wait 3s").pulses("A0 W1")("confirm occupied G1a; confirm arrival A")
    assert play("route N1 East; wait 3s").pulses("G1a G1b")("expect signal N1 hp1").faults() == []


def test_43_a_second_pulse_holds_the_section_that_the_train_may_be_going_back_into():
    play = Loco(REEDS).pulses("SW")("route A N1; wait 3s").pulses("A0 W1 G1a G1b")
    play("confirm clear G1a; expect section G1a clear").pulses("G1b")("expect section G1a occupied")


def test_43_a_train_on_the_line_is_not_taken_for_the_move_in_the_neck():
    play = Loco(TERMINUS.text("locos"))("occupy G3; wait 2s; confirm route Ls3 A0; shunt Ls3 A0; wait 3s")
    play.runs("G3 W1 A0").runs("Sb Sa")
    assert [it.sections for it in play.box.kernel.state.trains["Sb"]] == [("Sa", "Sb")]
    play("vacate Sa; wait 5s; occupy Sa; wait 5s")  # a stall
    assert [it.sections for it in play.box.kernel.state.trains["Sb"]] == [("Sa", "Sb")]
    assert play.faults() == []


def test_19_a_move_is_seen_to_go_back_while_a_train_waits_behind_the_neck():
    play = Loco(TERMINUS.text("locos"))("occupy G3; wait 2s; confirm route Ls3 A0; shunt Ls3 A0; wait 3s")
    play.runs("G3 W1 A0")("confirm arrival Ls3").runs("Sb Sa")("shunt Ls1 G3; wait 3s").runs("A0 W1 G3 W1 A0")
    play("confirm clear W1; expect route Ls1-G3 idle")


def test_5_a_short_train_may_have_left_the_approach_before_it_reaches_the_first_contact():
    play = Loco(REEDS.replace("West [SW]", "West [SX] [SW]") + "  SW: {sees: all}\n")(
        "route A N1; wait 3s; occupy SX; vacate SX; wait 2s; occupy SW; wait 2s; vacate SW; wait 2s"
    )
    assert play("expect route A-N1 occupied").pulses("A0 W1").faults() == []


@pytest.mark.parametrize(
    "reports",
    [
        "occupy W1; wait 2s; occupy W2",
        "vacate G1a; wait 9s; occupy W2; occupy G1a",
        "vacate G1a; wait 9s; occupy G1a; occupy W2",
    ],
    ids=["lit coach", "stall", "stall, front first"],
)
def test_31_a_trains_own_reports_are_no_overrun_of_the_train_beside_it(reports):
    play = Loco(TERMINUS.text("locos"))
    play("occupy G9; wait 2s; confirm route Ls2 G2a; shunt Ls2 G2a; wait 3s").runs("G9 W3 G2b G2a")
    play("confirm arrival Ls2; confirm route A N1; route A N1; wait 3s").runs("Sb Sa A0 W1 W2 G1a")
    if "W1" in reports:
        play("occupy A0; wait 2s")
    assert play(f"{reports}; wait 2s").faults() == []


def test_31_nor_is_a_move_that_comes_back_into_the_neck():
    play = Loco(TERMINUS.text("passing")).pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3").pulses("Sb Sa")("shunt Ls1 G3; wait 3s").pulses("A0 W1 W1 A0")
    assert play.faults() == []


def test_44_a_stall_on_the_first_two_sections_of_a_line_is_one_train():
    play = Loco(TERMINUS.text("locos")).runs("Sb Sa")("vacate Sa; wait 9s; occupy Sb; occupy Sa; wait 2s")
    assert len(play.box.kernel.state.trains["Sb"]) == 1


def test_43_a_move_that_is_not_where_it_was_last_seen_may_have_gone_back():
    play = Loco(TERMINUS.text("passing")).pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3").pulses("Sb Sa")("shunt Ls1 G3; wait 3s").pulses("A0 W1 W1")("confirm clear W1")
    assert play("expect section G3 occupied").pulses("A0").faults() == []


def test_43_a_move_that_has_left_the_neck_is_not_presumed_on_the_line():
    play = Loco(TERMINUS.text("passing")).pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3; shunt Ls1 G3; wait 3s; confirm clear A0; expect section W1 occupied")
    assert [it for it in play.box.kernel.state.trains.get("Sa", ()) if "Sa" in it.sections] == []


def test_43_a_loco_that_has_crept_up_to_wagons_is_still_known():
    play = Loco(REEDS).pulses("SW")("route A N1; wait 3s").pulses("A0 W1 G1a")("confirm arrival A; wait 20s")
    play("confirm clear G1b; confirm occupied G1b; confirm clear G1a; route N1 East; wait 3s").pulses("G1b")
    assert play("expect signal N1 hp1").faults() == []


def test_19_confirming_the_track_behind_a_move_does_not_free_the_route_ahead():
    play = Loco(TERMINUS.text("passing")).pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3; shunt Ls1 G2b; wait 3s").pulses("A0 W1 W2")("confirm clear W2").pulses("G2a")
    play("confirm clear G2b W1 A0; expect route Ls1-G2b occupied; refused shunt Ls2 G2a")


def test_43_a_move_that_has_joined_a_train_is_followed_when_it_leaves():
    play = Loco(TERMINUS.text("passing"))("route A N1; wait 3s").pulses("Sb Sa A0 W1 W2 G1a")("confirm arrival A")
    play.pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3; shunt Ls1 G1a; wait 3s").pulses("A0 W1 W2 G1a")("confirm arrival Ls1")
    play("confirm clear A0 G3; shunt P1 A0; wait 3s").pulses("G1a W2")
    assert [it.came_from is None for it in play.box.kernel.state.trains["W2"]] == [False]
    assert play.pulses("W1 A0")("expect section G1a occupied").faults() == []


@pytest.mark.parametrize("words", ["", "confirm clear A0; confirm clear W1"])
def test_43_the_neck_is_held_for_a_move_that_turns_on_the_points(words):
    play = Loco(TERMINUS.text("passing")).pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3; shunt Ls1 G3; wait 3s").pulses("A0 W1")("confirm clear A0").pulses("W1")
    play(f"{words}; expect section A0 occupied")


def test_43_a_loco_may_be_among_the_wagons_before_its_contact_tells():
    play = Loco(TERMINUS.text("passing"))("route A N1; wait 3s").pulses("Sb Sa A0 W1 W2 G1a G1b")
    play.pulses("G3")("confirm route Ls3 A0; shunt Ls3 A0; wait 3s").pulses("W1 A0")
    play("confirm arrival Ls3; shunt Ls1 G1a; wait 3s").pulses("A0 W1 W2")("confirm clear W2")
    assert play.pulses("G1a").faults() == []
