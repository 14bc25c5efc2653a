"""Short cases of what simulated evenings and random runs with real trains have found in the model of trains."""

import itertools
import json

import pytest

from evenings.railways import TERMINUS
from stellwerk.layout import Sees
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


def mixed(**kinds):
    """The terminus, with `locos` wherever nothing else is said."""
    file = json.loads(TERMINUS.text("locos"))
    for kind, names in kinds.items():
        for name in names.split():
            file["sections"][name]["sees"] = kind
    return Loco(json.dumps(file))


def fronts(play):
    return sorted({it.front for held in play.box.kernel.state.trains.values() for it in held})


def in_the_neck(play):
    """A loco has come out of the siding, and has Sh 1 to go back."""
    play("confirm occupied A0; occupy G3; wait 2s; confirm route Ls3 A0; shunt Ls3 A0; wait 3s; occupy W1; vacate G3")
    play("wait 2s; occupy A0; vacate W1; wait 2s")
    if play.box.kernel.state.runs:
        play("confirm arrival Ls3")
    if play.box.layout.sections["A0"].sees is Sees.PASSING:
        play("vacate A0; wait 2s")
    for name in ("Sa", "G3"):
        play.bench.execute(f"confirm clear {name}")
    return play


def test_43_pushed_wagons_are_seen_before_the_loco_reaches_the_detectors_between():
    play = in_the_neck(mixed(all="G1a", passing="W2"))("shunt Ls1 G1a; wait 3s; occupy G1a; wait 9s")
    assert fronts(play) == ["G1a"]
    play("occupy W1; vacate A0; wait 2s; vacate W1").pulses("W2")
    assert (fronts(play), play.faults()) == (["G1a"], [])


def test_46_but_not_by_more_than_a_trains_length():
    play = in_the_neck(mixed(all="G1b"))("shunt Ls1 G1b; wait 3s; occupy G1b; wait 9s")
    assert "not its train has come into G1b" in play.faults()[0]


def test_46_nor_ahead_of_a_train_that_is_not_known_to_push():
    play = mixed(all="G1a")("route A N1; wait 3s").runs("Sb Sa A0")("occupy G1a; wait 1s")
    assert "not its train has come into G1a" in play.faults()[0]


def test_43_a_push_pull_train_leaves_with_its_lit_coach_first():
    play = mixed(all="G1b", passing="W2")("route A N1; wait 3s").runs("Sb Sa A0 W1")("vacate W1").pulses("W2")
    play.runs("G1a G1b")("wait 20s; confirm route P1 A0; shunt P1 A0; wait 3s; vacate G1b; wait 2s")
    play("occupy W1; wait 2s; vacate W1; wait 2s; occupy G1a; wait 2s")
    assert (fronts(play), play.faults()) == (["W1"], [])


@pytest.mark.parametrize("pulse", [True, False])
def test_44_a_late_pulse_is_waited_for_but_not_for_ever(pulse):
    play = mixed(all="G1b G9", passing="W3")("route A N1; wait 3s").runs("Sb Sa A0 W1 W2 G1a G1b")
    play("wait 20s; shunt N1 G9; wait 3s; occupy G9; wait 3s")
    play("occupy W3; vacate W3; wait 3s" if pulse else "wait 3s")
    assert ["not its train has come into G9" in it for it in play.faults()] == ([] if pulse else [True])


def test_41_a_loco_may_lose_contact_behind_a_detector_that_sees_all():
    play = mixed(all="A0 W2")("route A N1; wait 3s").runs("Sb Sa A0")("occupy W2; wait 9s")
    assert (fronts(play), play.faults()) == (["W2"], [])


def test_31_or_regain_it_with_its_nose_on_one():
    play = mixed(all="G1a")("occupy G9; wait 2s; confirm route Ls2 G2a; shunt Ls2 G2a; wait 3s").runs("G9 W3 G2b G2a")
    play("confirm arrival Ls2; confirm route A N1; route A N1; wait 3s").runs("Sb Sa A0 W1 W2 G1a")
    assert play("occupy W2; wait 2s").faults() == []


def test_42_a_train_from_the_line_is_not_taken_for_the_move_in_the_neck():
    play = in_the_neck(mixed(all="Sa")).runs("Sb Sa")
    assert [it.sections for it in play.box.kernel.state.trains["Sa"]] == [("Sa", "Sb")]
    assert fronts(play) == ["A0", "Sa"]


def test_43_a_railcar_that_reverses_towards_a_contact_is_still_known():
    play = mixed(all="G1b", passing="G1a")("route A N1; wait 3s").runs("Sb Sa A0 W1 W2")("vacate W2").pulses("G1a")
    play("occupy G1b; wait 20s; confirm clear G1a; vacate G1b; wait 2s")
    assert fronts(play) == ["G1a"]
    play.pulses("G1a")("expect section W2 clear")


@pytest.mark.parametrize("sees_all", ["", "W1", "G3"])
def test_43_a_move_that_is_lost_sight_of_may_be_back_in_a_neck_with_a_contact(sees_all):
    play = in_the_neck(mixed(all=sees_all, passing="A0"))("shunt Ls1 G3; wait 3s; occupy W1; wait 2s; occupy G3")
    play("confirm clear A0; expect section A0 clear")("wait 2s" if sees_all == "G3" else "vacate G3; wait 2s")
    play("vacate W1; expect section A0 occupied").runs("Sb Sa")
    assert play.pulses("A0").faults() == []


@pytest.mark.parametrize("sees_all", ["W3 G1b", "W3"], ids=["wagons", "lit coach"])
def test_43_a_loco_that_leaves_its_wagons_is_held_short_of_the_next_contact(sees_all):
    play = mixed(all=sees_all, passing="G9")
    play("route A N1; wait 3s").runs("Sb Sa A0 W1 W2 G1a G1b")("wait 20s; shunt N1 G9; wait 3s; occupy W3; wait 1s")
    play("confirm clear G9; vacate W3; wait 2s; expect section G9 occupied")
    assert play.pulses("G9").faults() == []


def test_19_wagons_that_leave_the_siding_show_that_the_move_has_fetched_them():
    play = in_the_neck(mixed(all="G3"))("occupy G3; wait 2s; confirm clear W1; shunt Ls1 G3; wait 3s")
    play("vacate G3; wait 2s; expect route Ls1-G3 occupied; expect signal Ls1 hp0; expect section W1 occupied")


@pytest.mark.parametrize(("then", "held"), [("wait 2s", ["W2"]), ("occupy A0; wait 2s", ["A0", "W2"])])
def test_41_a_look_while_the_detector_behind_is_clearing_leaves_no_second_train(then, held):
    play = mixed(all="A0", passing="W1 W2")("route A N1; wait 3s").runs("Sb Sa A0").pulses("W1")
    assert fronts(play(f"vacate A0; confirm clear W1; {then}")) == held


def test_44_a_late_pulse_counts_also_where_the_train_has_been_presumed_meanwhile():
    play = mixed(all="W2", passing="A0 W1")("route A N1; wait 3s").runs("Sb Sa")("vacate Sa").pulses("A0")
    play("occupy W2; confirm clear A0").pulses("W1")("wait 9s")
    assert (fronts(play), play.faults()) == (["W2"], [])
