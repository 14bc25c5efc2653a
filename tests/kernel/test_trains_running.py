"""Rules 40 to 42 and 44 to 46: where trains are, as each kind of detector tells it."""

import pytest

from support import CASES, Play, layout

SPLIT, UNLIT, REEDS = ((CASES / f"{name}.yaml").read_text() for name in ("split", "unlit", "reeds"))
HIDING = pytest.mark.parametrize("text", [UNLIT, REEDS], ids=["locos", "passing"])
TIMED = SPLIT + "settings: {sees: locos, tail_time: 20}"
OVAL = layout(
    "... [B1] S1> [B2] S2> [B3] S3> [B4] S4> ...",
    "settings: {sees: locos, train_length: 100}\nsections:\n"
    + "".join(f"  B{n}: {{length: 150}}\n" for n in range(1, 5)),
)


class Run(Play):
    def to(self, sections):
        """The first vehicle goes on through these sections, and their detectors report it as their kind does."""
        for name in sections.split():
            self(f"occupy {name}")
            behind, self.at = getattr(self, "at", None), name
            if self.facts("section", name)["sees"] == "passing":
                self(f"vacate {name}")
            self(f"vacate {behind}; wait 2s" if behind else "wait 2s")
        return self

    def comes_in(self, sections):
        self.at = None
        return self.to("SW")("route A N1; wait 3s").to(sections)

    def occupied(self):
        names = self.box.kernel.table.layout.sections
        return {it for it in names if self.facts("section", it)["state"] == "occupied"}

    def alarms(self):
        return [str(it) for it in self.box.kernel.state.alarms.values()]


@HIDING
def test_41_a_section_is_held_until_the_front_is_a_trains_length_beyond(text):
    play = Run(text).comes_in("A0 W1 G1a")("wait 60min")
    assert play.occupied() == {"SW", "A0", "W1", "G1a"}
    assert "W1" in play.refusal("point W1 left")
    assert play.to("G1b").occupied() == {"G1a", "G1b"}
    play("wait 20s; expect route A-N1 idle; point W1 left")
    assert not play.alarms()


def test_41_a_loco_on_dirt_does_not_vanish():
    play = Run(UNLIT).comes_in("A0 W1 G1a G1b")(
        "vacate G1b; wait 60min; expect section G1b inferred; refused route A N1"
    )
    assert play("occupy G1b; wait 2s; expect section G1b not inferred").occupied() == {"G1a", "G1b"}
    assert not play.alarms()


def test_41_a_loco_that_rolls_over_a_short_section_with_no_contact_is_the_same_train():
    play = Run(UNLIT).comes_in("A0")("vacate A0; wait 2s").to("G1a G1b")("wait 20s; expect route A-N1 idle")
    assert not play.alarms()


def test_41_a_later_section_that_sees_all_proves_the_tail():
    play = Run(UNLIT.replace("W1: {length: 25}", "W1: {length: 25, sees: all}")).comes_in("A0 W1")
    assert play.occupied() == {"SW", "A0", "W1"}
    assert play.to("G1a").occupied() == {"G1a"}


def test_41_a_known_train_has_its_own_length():
    text = UNLIT + "trains: {4711: {length: 20}}"
    assert "A0" in Run(text).comes_in("A0 W1 G1a").occupied()
    assert "A0" not in Run(text).comes_in("A0")("number A0 4711").to("W1 G1a").occupied()


def test_41_confirm_clear_frees_only_what_was_looked_at_and_nothing_that_is_seen():
    play = Run(UNLIT).comes_in("A0 W1 G1a")
    assert "section G1a is occupied" in play.refusal("confirm clear G1a")
    assert play("confirm clear SW").occupied() == {"A0", "W1", "G1a"}
    assert play("confirm clear W1").occupied() == {"A0", "G1a"}


def test_41_tail_time_frees_a_point_but_not_behind_a_stalled_loco_or_in_an_emergency():
    Run(TIMED).comes_in("A0 W1 G1a")("wait 15s; refused point W1 left; wait 10s; point W1 left")
    Run(TIMED).comes_in("A0 W1 G1a")("vacate G1a; wait 60min; expect section W1 occupied")
    Run(TIMED).comes_in("A0 W1 G1a")("emergency-stop; wait 60min; emergency-lift; wait 15s; expect section W1 occupied")


def test_41_a_train_goes_round_an_oval_for_good():
    play = Run(OVAL).to("B1")("confirm clear B2 B4")
    for n in [1, 2, 3, 4] * 3:
        play(f"route S{n} S{n % 4 + 1}; wait 12s; expect signal S{n} hp1").to(f"B{n % 4 + 1}")
        assert len(play.occupied()) <= 3


@HIDING
def test_42_a_train_put_on_by_hand_holds_its_length_to_either_side_until_it_moves(text):
    play = Run(text).to("G1a")
    assert play.occupied() == {"SW", "A0", "W1", "G1a", "G1b", "W2", "F0"}
    assert play.to("G1b").occupied().isdisjoint({"W2", "F0"})
    assert not play.alarms()


def test_42_where_all_is_seen_it_holds_just_that():
    play = Run(SPLIT)("occupy G1b; occupy W2; occupy G1a; wait 5s")
    assert (play.occupied(), play.alarms()) == ({"G1a", "G1b", "W2"}, [])


@pytest.mark.parametrize("telegram", ["occupy W1; occupy A0", "occupy G1a; occupy W1; occupy A0"])
def test_44_one_telegram_may_report_sections_in_the_other_order(telegram):
    play = Run(SPLIT)(f"occupy SW; route A N1; wait 3s; {telegram}; wait 2s; occupy G1a; wait 1s; occupy G1b")
    play("vacate W1; vacate A0; vacate SW; wait 20s; expect route A-N1 idle")
    assert not play.alarms()


@HIDING
def test_45_the_box_asks_about_a_train_that_stops_short(text):
    play = Run(text).comes_in("A0 W1 G1a")("wait 20s; expect route A-N1 asks; expect point W1 locked")
    play("confirm arrival A; wait 20s; expect route A-N1 idle; point W1 left; expect counter release 0")
    assert "G1a" in play.occupied()


def test_45_no_arrival_against_the_detectors():
    assert "W1 is occupied" in Run(SPLIT).comes_in("A0 W1")("occupy G1a").refusal("confirm arrival A")
    Run(SPLIT).comes_in("").refusal("confirm arrival A")
    Run(REEDS).comes_in("A0 W1").refusal("confirm arrival A")
    assert "no train has entered" in Run(SPLIT)("occupy G1a; wait 1s; zs1 A").refusal("confirm arrival A")


def test_46_what_rolls_into_a_cleared_route_drops_its_signal_and_raises_an_alarm():
    play = Run(SPLIT).comes_in("")("occupy G1b; expect signal A hp0; wait 1s")
    assert len(play.alarms()) == 1
    assert "G1b" in play.alarms()[0]


def test_46_a_release_does_not_run_out_under_a_train_that_the_first_section_missed():
    Run(SPLIT).comes_in("")("release A; wait 5s; occupy G1a; wait 10min; expect point W1 locked")


def test_46_nothing_is_freed_behind_an_intruder():
    Run(SPLIT).comes_in("A0")("occupy G1b; wait 2s; vacate G1b; wait 1min; expect point W1 locked")


@HIDING
def test_a_number_goes_with_the_front(text):
    play = Run(text).comes_in("A0")("number A0 4711").to("W1 G1a G1b")
    assert play.box.kernel.state.numbers == {"G1b": "4711"}


@pytest.mark.parametrize("trouble", ["occupy W1", "fault section W1 lost"])
def test_47_force_throws_a_point_that_is_not_clear_and_is_counted(trouble):
    Run(SPLIT)(f"{trouble}; refused point W1 left; force point W1 left; wait 5s; expect point W1 left")(
        "expect counter force 1"
    )


@pytest.mark.parametrize("bar", ["route A N1", "route F P1; wait 5s", "block point W1"])
def test_47_force_moves_no_point_that_is_locked_or_barred(bar):
    play = Run(SPLIT)(f"{bar}; fault section W1 lost")
    play.refusal("force point W1 left")
    play("expect counter force 0")


def test_46_an_intruder_in_the_overlap_drops_a_release():
    Run(SPLIT).comes_in("")("release A; occupy W2; wait 10min; expect point W1 locked")


@HIDING
def test_46_so_does_any_report_from_a_section_that_is_held_already(text):
    Run(text).comes_in("A0 W1 G1a")("release A; occupy W1; wait 10min; expect point W1 locked")


def test_31_a_second_train_that_passes_the_signal_into_the_tail_of_the_first_raises_the_alarm():
    play = Run(REEDS).comes_in("A0 W1 G1a").to("SW A0")
    assert list(play.box.kernel.state.alarms) == ["passed A"]


@pytest.mark.parametrize("joins", ["confirm occupied G1a", "zs1 A"])
def test_41_a_train_that_others_may_have_joined_has_no_length_of_its_own(joins):
    play = Run(UNLIT + "trains: {4711: {length: 20}}").comes_in("A0")("number A0 4711").to("W1 G1a G1b")
    play("wait 20s; expect route A-N1 idle")
    play.at = None
    if joins == "zs1 A":
        play.to("SW")(joins).to("A0 W1 G1a")("confirm arrival A; wait 20s")
    else:
        play(joins)
    play.at = "G1b"
    assert "G1b" in play("route N1 East; wait 3s").to("W2 F0").occupied()


def test_45_of_two_trains_from_one_signal_either_can_be_confirmed():
    play = Play(SPLIT + "signals: {N1: {overlap: none}, N2: {overlap: none}}")("route A N1; wait 3s").drive(
        "SW A0 W1 G1a"
    )("number G1a 1")
    play("point W1 left; wait 3s; route A N2").drive("SW A0 W1 G2a")("number G2a 2; wait 20s")
    assert [play.facts("route", it)["train"] for it in ("A-N1", "A-N2")] == ["1", "2"]
    play("confirm arrival A N2; wait 20s; expect route A-N2 idle; expect route A-N1 asks")


@pytest.mark.parametrize("behind", ["occupy W1; wait 2s", "vacate G1a; wait 5s; occupy G1a; occupy W1; wait 1s"])
def test_43_a_stall_after_something_was_seen_behind_the_front_is_no_reversal(behind):
    play = Run(UNLIT).comes_in("A0 W1 G1a")(f"{behind}; vacate W1; wait 2s; vacate G1a; wait 5s; occupy G1a")
    assert play.to("G1b")("wait 20s; expect route A-N1 idle").occupied() == {"G1a", "G1b"}


@pytest.mark.parametrize("telegram", ["occupy SW; occupy A0", "occupy A0; occupy SW"])
def test_44_a_lit_coach_that_has_power_again_with_its_loco_is_no_second_train(telegram):
    play = Run(UNLIT).comes_in("A0")(f"vacate A0; wait 2s; {telegram}; wait 9s; vacate SW; wait 2s")
    assert play.to("W1 G1a G1b").occupied() == {"G1a", "G1b"}


def test_31_a_railcar_that_leaves_the_approach_before_it_reaches_the_next_contact_was_let_go():
    play = Run(REEDS + "  SW: {sees: all}")("occupy SW; route A N1; wait 3s; vacate SW; wait 3s; expect signal A hp0")
    assert not play.to("A0").alarms()


def test_31_a_train_that_only_the_signaller_has_seen_cannot_pass_a_signal_unnoticed():
    assert Run(REEDS)("confirm occupied G1b").to("W2").alarms()


def test_5_a_signal_that_may_have_been_passed_unseen_is_not_for_the_next_train():
    play = Run(UNLIT).to("G1b")("fault section W2 lost; zs1 N1; vacate G1b; wait 1s; zs1 A")
    play.at = None
    play.to("SW A0 W1 G1a G1b")("expect signal N1 hp0")


def test_44_a_contact_may_pulse_after_the_next_detector_has_seen_the_loco():
    text = UNLIT.replace("A0: {length: 40}", "A0: {length: 40, sees: passing}")
    play = Run(text).comes_in("")("occupy W1; expect signal A hp0; wait 2s; occupy A0; vacate A0; wait 10s")
    assert not [it for it in play.log if it.startswith("!")]
    assert Run(text).comes_in("")("occupy W1; wait 6s").alarms()


def test_41_a_contact_that_was_out_of_order_may_have_missed_the_train():
    run = Run(REEDS).comes_in("")("fault section A0 lost; wait 2s; repair section A0; wait 2s; refused clear-again A")
    assert {"A0", "W1"} <= run.occupied()
    run.to("W1 G1a G1b")("confirm clear A0 W1; wait 1min; expect route A-N1 idle")
    assert run.occupied() == {"G1a", "G1b"}


def test_41_if_it_has_not_the_signaller_says_so_and_the_train_runs_as_usual():
    run = Run(REEDS).comes_in("")("fault section A0 lost; wait 2s; repair section A0; wait 2s")
    run("confirm clear A0 W1; clear-again A; expect signal A hp1").to("A0 W1 G1a G1b")
    assert run("wait 1min; expect route A-N1 idle").alarms() == []


def test_43_a_release_does_not_free_what_a_loco_with_no_contact_may_have_rolled_on_to():
    Run(UNLIT).comes_in("A0")("release A; vacate A0; wait 1min; expect route A-N1 idle; refused point W1 left")
    Run(UNLIT).comes_in("A0")("release A; wait 1min; point W1 left")


def test_43_nor_what_lies_beyond_a_contact_that_is_out_of_order():
    Run(REEDS).comes_in("")(
        "release A; fault section A0 lost; wait 1min; expect route A-N1 idle; refused point W1 left"
    )
    Run(REEDS).comes_in("")("release A; wait 1min; point W1 left")


def test_41_a_train_that_is_not_where_it_was_may_have_gone_on_although_a_contact_sticks_behind_it():
    run = Run(REEDS).comes_in("")("occupy A0; wait 2s; occupy W1; vacate W1; wait 2s; confirm clear W1")
    assert "G1a" in run.occupied()


def test_41_a_contact_that_stuck_may_have_missed_a_train_on_zs1():
    run = Run(REEDS)("occupy A0; wait 2s; confirm occupied SW; zs1 A; vacate A0; wait 2s; stop A; confirm clear SW A0")
    assert "W1" in run("refused clear-again A").occupied()


def test_41_a_loco_may_have_run_off_the_layout_over_a_detector_that_was_out_of_order():
    run = Run(UNLIT.replace("[F0] [SE]", "[F0]").replace("N1> W2.left", "W2.left").replace("[F0]", "N> [F0]"))
    run("occupy W2; wait 2s; confirm clear F0; route N East; fault section F0 lost; vacate W2; wait 2s")
    run("repair section F0; wait 2s; refused clear-again N")


def test_43_a_release_holds_what_a_loco_may_have_reached_unseen_beyond_a_contact():
    text = REEDS.replace("W1: {length: 25}", "W1: {length: 25, sees: locos}")
    assert Run(text).comes_in("A0")("release A; wait 1min").occupied() >= {"W1", "G1a"}


def test_43_a_train_that_sets_back_over_a_contact_does_not_vanish_with_its_last_wagon():
    run = Run(REEDS + "  SE: {sees: all}\n")(
        "confirm occupied G1b; occupy G1b; vacate G1b; wait 2s; confirm clear W2 F0"
    )
    run("route N1 East; wait 3s").to("W2 F0")("occupy SE; wait 5s; occupy F0; vacate F0; wait 5s; vacate SE; wait 2s")
    assert "F0" in run.occupied()


def test_45_a_train_that_arrives_over_a_failed_detector_is_there_when_that_works_again():
    run = Run(REEDS).comes_in("A0 W1 G1a")("fault section G1b lost; confirm arrival A; wait 1min")
    assert "G1b" in run("repair section G1b; wait 2s").occupied()


def test_45_a_train_that_is_only_short_of_a_working_contact_leaves_nothing_beyond_it():
    run = Run(REEDS).comes_in("A0 W1")("confirm occupied G1a; confirm arrival A").to("G1a G1b")
    run("route N1 East; wait 3s").to("W2 F0 SE")
    assert "G1b" not in run.occupied()


def test_43_what_looks_like_a_train_setting_back_may_be_a_lit_coach_behind_a_loco_short_of_a_contact():
    mixed = "settings: {sees: passing, train_length: 100}\nsections: {T: {sees: locos}}"
    run = Run(layout("buffer [T] S> [A] [B] buffer", mixed)).to("T")("confirm clear A B; route S B; wait 1s").to("A")
    assert "B" not in run.occupied()
    assert "B" in run("occupy T; wait 2s").occupied()
