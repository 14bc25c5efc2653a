"""Rules 35 and 48: where the register meets the trains."""

import pytest

from support import CASES, DEMO, Play, layout

TIED = (CASES / "tied.yaml").read_text()
STOP_SECTION = (
    TIED.replace("DA: {kind: covering}", "DA: {kind: covering, stop_section: gpio 4}") + "buses: {gpio: {type: gpio}}"
)
TO_ADORF = "say Darf Zug 2 bis Adorf fahren?"


def at_bstadt(text=TIED):
    return Play(text)(f"train 2 at Bstadt; occupy G1; occupy G2; wait 1s; {TO_ADORF}")


def left_bstadt(sections="SB", text=TIED):
    return at_bstadt(text)("route P1 TF; wait 3s").drive(f"G1 W1 A0 {sections}")


def in_adorf(text=TIED):
    play = Play(text)("train 1 at Fburg; say Darf Zug 1 bis Adorf fahren?").drive("SF A10 W11 G11")
    return play("say Zug 1 in Adorf")


def alarms(play):
    return [it.render() for it in play.box.kernel.state.all_faults().values()]


@pytest.mark.parametrize("command", ["route P2 TF", "zs1 P2"])
def test_35_a_second_train_gets_no_exit_and_the_refusal_names_the_way_out(command):
    play = left_bstadt("SB F10")("wait 20s; point W1 left; wait 3s")
    assert "has used its Fahrerlaubnis" in play.refusal(command)
    assert "vehicles in F10" in play("strike 2").refusal(TO_ADORF)
    play(f"vacate F10; wait 2s; {TO_ADORF}; {command}")


def test_35_a_route_that_no_train_has_entered_leaves_it_good():
    at_bstadt()("route P1 TF; wait 3s; release P1; wait 2min; route P2 TF")


def test_35_where_no_detector_would_see_it_leave_it_may_have():
    text = TIED + "sections: {W1: {detector: none}, A0: {detector: none}, SB: {detector: none}}"
    play = Play(text)(
        f"train 2 at Bstadt; {TO_ADORF}; confirm route P1 TF; route P1 TF; wait 3s; release P1; wait 2min"
    )
    assert "has used" in play("confirm route P2 TF").refusal("route P2 TF")


def test_35_a_train_that_leaves_on_an_order_uses_it_up_too():
    play = at_bstadt()("order 2 pass P1 Bstadt").drive("G1 W1 A0 SB F10")
    assert not alarms(play)
    assert "has used" in play.refusal("route P2 TF")


def test_35_the_signal_is_not_for_a_train_with_another_number():
    assert "4 stands in G2" in at_bstadt()("train 4 at Bstadt; number G2 4").refusal("route P2 TF")


def test_35_a_banking_engine_has_no_fahrerlaubnis_for_the_next_train():
    play = Play(TIED)("train 2 at Bstadt; say Darf Zug 2 bis Adorf fahren mit Schiebelok; say Zug 2 in Adorf")
    play("expect stretch Adorf-Bstadt occupied; refused route P1 TF")


def test_35_a_train_that_is_alone_leaves_again_only_when_it_is_back():
    play = Play(TIED)("train 2 at Bstadt; occupy G1; wait 1s; train 2 alone; route P1 TF; wait 3s")
    assert "last seen in Adorf" in play.drive("G1 W1 A0 SB F10")("wait 20s").refusal("route P2 TF")
    play("route A G2; wait 3s").drive("F10 SB A0 W1 G2")("wait 20s; route P2 TF")


@pytest.mark.parametrize("closed", ["Adorf-Bstadt", "Adorf"])
def test_35_the_signal_drops_when_the_way_is_closed(closed):
    play = at_bstadt()(f"route P1 TF; wait 3s; line close {closed}; expect signal P1 hp0")
    assert "has been closed" in play.refusal("clear-again P1")


def test_35_a_sperrfahrt_gets_its_exit_once_the_keeper_knows():
    play = Play(TIED.replace("{name: Adorf,", "{name: Adorf, keeper: true,"))(
        "line close Adorf-Bstadt; train 9 at Bstadt"
    )
    ask = "say Darf Sperrfahrt 9 bis Adorf fahren?"
    assert "keeper" in play.refusal(ask)
    play(f"say Sperrfahrt 9 in Bstadt voraussichtlich ab 05; {ask}; route P1 TF")


def test_35_a_train_that_follows_with_no_fahrerlaubnis_raises_the_alarm():
    play = Play(TIED)("train 1 at Adorf; occupy G11; wait 1s; say Darf Zug 1 bis Bstadt fahren?; occupy G12; wait 1s")
    play.drive("G11 W12 F10 SB")("route A G1; wait 3s").drive("SB A0 W1 G1")
    assert not alarms(play)
    play("key insert Adorf; panel Adorf W12 right; wait 3s").drive("G12 W12 F10 SB")
    assert "no Fahrerlaubnis has run into SB" in alarms(play)[0]


@pytest.mark.parametrize(
    "command", [TO_ADORF, "say Darf in Adorf rangiert werden?", "permit shunting A", "train 2 alone"]
)
def test_31_nothing_is_permitted_during_an_emergency_stop(command):
    play = Play(TIED)("train 2 at Bstadt; emergency-stop")
    assert "emergency stop" in play.refusal(command)
    play(f"emergency-lift; {command}")


def test_35_an_unlocked_siding_and_a_fahrerlaubnis_exclude_each_other():
    ask = "say Darf Zug 2 bis Bstadt fahren?"
    assert "Ssp31" in Play(DEMO)("train 2 at Cheim; key release Ssp31").refusal(ask)
    play = Play(DEMO)(f"train 2 at Cheim; occupy G21; wait 1s; {ask}")
    assert "2 has Fahrerlaubnis" in play.refusal("key release Ssp31")
    play.drive("G21 W21 C0 SD")("key release Ssp31")


@pytest.mark.parametrize("sections", ["", "SB"])
def test_48_no_arrival_of_a_train_that_is_not_in(sections):
    play = left_bstadt(sections)
    play.refusal("say Zug 2 in Adorf")
    play.drive(f"{sections or 'A0 SB'} F10 W12 G11")("say Zug 2 in Adorf; expect stretch Adorf-Bstadt clear")


def test_48_nor_of_one_that_has_left_wagons_on_the_stretch():
    play = left_bstadt()("occupy F10; wait 1s").drive("F10 W12 G11")
    assert "vehicles in SB" in play.refusal("say Zug 2 in Adorf")


def test_48_nor_while_its_unseen_tail_may_be_there():
    play = Play(TIED + "settings: {sees: locos, train_length: 100}")
    play("train 1 at Fburg; say Darf Zug 1 bis Adorf fahren?; route N5 TA; wait 3s").drive("B0 SF A10 W11 G11")
    assert "'confirm clear SF'" in play.refusal("say Zug 1 in Adorf")
    play("confirm clear G5 B0 SF; say Zug 1 in Adorf; expect counter confirm 0")


@pytest.mark.parametrize("report", ["Zug 1 in Bstadt", "Zug 1 hat Adorf verlassen"])
def test_48_nor_of_one_that_has_not_even_set_out(report):
    assert "still in G11" in in_adorf()("say Darf Zug 1 bis Bstadt fahren?").refusal(f"say {report}")


def test_48_a_dead_detector_is_no_evidence_unless_the_train_was_there():
    left_bstadt("SB F10")("fault section SB lost; say Zug 2 in Adorf")
    left_bstadt()("fault section SB lost").refusal("say Zug 2 in Adorf")


def test_48_a_detector_that_sticks_is_overruled_for_one_train_at_a_time():
    play = Play(TIED)("train 2 at Bstadt; occupy SB")
    assert "'confirm empty Adorf-Bstadt'" in play.refusal(TO_ADORF)
    play(f"confirm empty Adorf-Bstadt; {TO_ADORF}; refused say Zug 2 in Adorf")
    play("confirm empty Adorf-Bstadt; say Zug 2 in Adorf; expect counter confirm 2")


def test_48_a_train_that_was_taken_off_the_register_still_bars_the_stretch():
    assert "SB" in left_bstadt()("train 2 off; train 1 at Adorf").refusal("say Darf Zug 1 bis Bstadt fahren?")


def test_48_parked_only_on_a_siding():
    park = "say Zug 1 in Adorf in Gleis 12 abgestellt"
    assert "G11" in in_adorf().refusal(park)
    play = in_adorf(TIED + "sections: {G12: {siding: true}}")("key insert Adorf").drive("G11 W11 A10")
    play("panel Adorf W11 left; wait 3s").drive("A10 W11 G12")(f"key remove Adorf; {park}; expect place Adorf clear")


def test_48_the_last_train_leaves_nothing_on_the_main_tracks():
    assert "vehicles in G12" in in_adorf()("occupy G12").refusal("say Darf Zug 1 bis Bstadt fahren?")


def test_48_no_way_in_is_secured_into_the_first_trains_track():
    play, secure = in_adorf()("train 2 at Bstadt"), "say Fahrweg für Zug 2 nach Gleis {} gesichert"
    assert "G11" in play.refusal(secure.format(12))
    assert "G11" in play("key insert Adorf; panel Adorf W12 right; wait 3s").refusal(secure.format(11))
    play(f"{secure.format(12)}; {TO_ADORF}")
    assert not alarms(play)
    assert "2 enters Adorf without a stop" in alarms(play("key remove Adorf; wait 3s"))[0]


def test_25_the_signallers_word_on_a_signal_is_for_one_train():
    play = Play(TIED)("refused confirm stop 60B; fault signal 60B lost; confirm stop 60B")
    play("train 1 at Adorf; say Darf Zug 1 bis Fburg fahren?; say Zug 1 in Fburg; expect counter confirm 1")
    assert "'confirm stop 60B'" in play("train 3 at Adorf; say Darf Zug 3 bis Fburg fahren?").refusal(
        "say Zug 3 in Fburg"
    )
    play("confirm stop 60B; route 60B G5; wait 3s; refused confirm stop 60B; stop 60B; refused say Zug 3 in Fburg")


@pytest.mark.parametrize("order", ["permit shunting A", "order 2 shunt-into Adorf-Bstadt"])
@pytest.mark.parametrize("end", ["forbid shunting A", "say Rangieren in Bstadt beendet"])
def test_19_shunting_past_the_limit_is_one_order(order, end):
    ask = "say Darf Zug 1 bis Bstadt fahren?"
    Play(TIED)(f"train 2 at Bstadt; train 1 at Adorf; {ask}").refusal(order)
    play = Play(TIED)(f"train 2 at Bstadt; train 1 at Adorf; refused shunt P1 SB; {order}; expect counter order 1")
    play(f"refused {ask}; shunt P1 SB; wait 3s; expect signal P1 sh1; {end}; expect signal P1 hp0; {ask}")


def test_19_the_stretch_is_held_until_the_move_is_back():
    play = Play(TIED)("occupy G1; wait 1s; permit shunting A; shunt P1 SB; wait 3s").drive("G1 W1 A0 SB")
    play("refused say Rangieren in Bstadt beendet; forbid shunting A; expect stretch Adorf-Bstadt occupied")
    play("vacate SB; wait 2s; say Rangieren in Bstadt beendet; expect stretch Adorf-Bstadt clear")


def before_da():
    play = Play(STOP_SECTION)("train 1 at Fburg; say Darf Zug 1 bis Adorf fahren?; occupy SF; wait 1s")
    return play("expect lamp DA.go on; key insert Adorf; expect lamp DA.go off")


@pytest.mark.parametrize("order", ["order 1 pass da Adorf", "permit passing DA"])
def test_22_an_order_lets_one_train_past_a_covering_signal(order):
    play = before_da()(f"{order}; expect lamp DA.go on; occupy A10; wait 1s; expect lamp DA.go on")
    play.drive("SF A10 W11 G11")("expect lamp DA.go off")
    assert not alarms(play)
    assert "passed DA at stop" in " ".join(alarms(play("occupy SF; wait 1s; occupy A10")))


@pytest.mark.parametrize("order", ["order 1 pass DF Adorf", "train 3 at Fburg; order 3 pass DA Adorf"])
def test_22_an_order_for_another_signal_or_train_does_not(order):
    assert alarms(before_da()(f"{order}; expect lamp DA.go off; occupy A10"))


def test_22_the_order_names_a_signal_of_that_place():
    assert "DA, DF" in before_da().refusal("order 1 pass 60B Adorf")


def test_32_a_train_that_leaves_past_a_red_covering_signal_has_power():
    play = in_adorf(STOP_SECTION)("key insert Adorf; expect lamp DA.go off").drive("G11 W11 A10")
    play("expect lamp DA.go on").drive("A10 SF")("expect lamp DA.go on")


def test_34_a_train_does_not_get_past_a_message_that_it_was_ordered_to_give():
    through, start = "say Darf Zug 2 bis Fburg fahren?", "train 2 at Bstadt; order 2 reports Adorf"
    assert "owes" in Play(TIED)(f"{start} Fe").refusal(through)
    Play(TIED)(f"{start} Fe; order 2 skips Adorf Fe; {through}; refused order 2 reports Adorf Fe")
    play = Play(TIED)(f"{start} Ak+Ve; {through}; refused say Zug 2 in Fburg; refused say Zug 2 hat Adorf verlassen")
    play("say Zug 2 in Adorf; refused say Zug 2 in Fburg; say Zug 2 hat Adorf verlassen; say Zug 2 in Fburg")
    play("say Darf Zug 2 bis Bstadt fahren?; say Zug 2 in Bstadt")
    play = Play(TIED)(f"{start} As; refused {through}; {TO_ADORF}; say Zug 2 in Adorf; refused {through}")
    play(f"say Zug 2 in Adorf in Gleis 3 abgestellt; {through}")


@pytest.mark.parametrize("ended", ["forbid shunting A", "train Rf/3 off", "refused say Rangieren in Bstadt beendet"])
def test_48_a_move_that_is_past_its_signal_is_as_good_as_on_the_stretch(ended):
    play = Play(TIED)("train 1 at Adorf; occupy G1; wait 1s; permit shunting A; shunt P1 SB; wait 3s").drive("G1 W1 A0")
    play(ended).refusal("say Darf Zug 1 bis Bstadt fahren?")


def test_48_and_so_is_a_train_whose_fahrerlaubnis_was_struck():
    play = left_bstadt("")("strike 2; train 1 at Adorf")
    assert "on route P1-TF" in play.refusal("say Darf Zug 1 bis Bstadt fahren?")


def test_48_no_arrival_of_a_train_that_was_followed_and_has_not_been_seen_to_come():
    assert "no detector has seen it" in left_bstadt()("vacate SB; wait 2s").refusal("say Zug 2 in Adorf")
    play = Play(TIED)("train 1 at Fburg; occupy G5; say Darf Zug 1 bis Adorf fahren?")
    assert "no detector has seen it" in play.refusal("say Zug 1 in Adorf")


def test_48_nor_of_a_second_train_that_stands_before_the_points():
    play = in_adorf()("train 2 at Bstadt; occupy G1; wait 1s; order 2 stop-at-trapeztafel Adorf")
    play(f"{TO_ADORF}; route P1 TF; wait 3s").drive("G1 W1 A0 SB F10")
    assert "entry points are not clear" in play.refusal("say Zug 2 in Adorf")
    play("key insert Adorf; panel Adorf W12 right; wait 3s").drive("F10 W12 G12")("say Zug 2 ist in Adorf angekommen")


def test_48_no_fahrerlaubnis_out_past_a_train_that_stands_before_the_points():
    play = in_adorf()("train 2 at Adorf; occupy F10; number F10 2")
    assert "F10" in play.refusal("say Darf Zug 1 bis Bstadt fahren?")


SPRING = TIED.replace("W12: {normal: left}", "W11: {spring: true}\n  W12: {normal: right, spring: true}")
SPRING = SPRING.replace("{name: Adorf,", "{name: Adorf, spring_points: true,").replace(
    "points: [W11, W12], ", "points: [], "
)


def test_48_spring_points_must_not_lead_into_the_train_that_is_there():
    play = in_adorf(SPRING)("train 2 at Bstadt").drive("G11 W12 F10 W12 G12")
    assert "G12" in play.refusal(TO_ADORF)
    play = in_adorf(SPRING)(f"train 2 at Bstadt; {TO_ADORF}")
    assert not alarms(play)
    assert "G12" in alarms(play.drive("G11 W12 F10 W12 G12"))[0]


def test_48_no_train_enters_without_a_stop_where_a_lock_is_open():
    play = Play(DEMO)("key issue ZF1 me; train 1 at Bstadt; key insert W21")
    assert "W21" in play.refusal("say Darf Zug 1 bis Cheim fahren?")
    play("order 1 stop-at-trapeztafel Cheim; say Darf Zug 1 bis Cheim fahren?; refused order 1 pass DF Cheim")


def test_35_no_fahrerlaubnis_over_a_reminder():
    assert "rail lifted" in Play(TIED)("train 2 at Bstadt; reminder add section SB rail lifted").refusal(TO_ADORF)


def test_34_a_halt_with_nothing_to_stop_at_takes_one_train():
    text = TIED.replace("[SB] A>", "[SA] [H] [SB] A>").replace(
        "onward: [SB]}", "onward: [SA]}\n    - {name: Halt, sections: [H], onward: [SB]}"
    )
    play = Play(text)("train 1 at Halt; train 2 at Bstadt; order 2 stop-at-trapeztafel Halt")
    assert "Halt is occupied by 1" in play.refusal("say Darf Zug 2 bis Halt fahren?")


def test_48_nor_of_one_that_has_run_out_onto_a_stretch_with_no_detector():
    play = in_adorf(TIED + "sections: {SB: {detector: none}}")("say Darf Zug 1 bis Bstadt fahren?")
    play.drive("G11 W12 F10")("vacate F10; wait 2s; refused say Zug 1 in Bstadt; route A G1; wait 3s")
    play.drive("A0 W1 G1")("say Zug 1 in Bstadt")


def test_48_the_signallers_word_takes_an_arrival_that_was_not_seen():
    play = left_bstadt()("vacate SB; wait 2s")
    assert "'train 2 arrived Adorf'" in play.refusal("say Zug 2 in Adorf")
    play("train 2 arrived Adorf; expect stretch Adorf-Bstadt clear; expect counter confirm 1")
    left_bstadt().refusal("train 2 arrived Adorf")


def test_19_the_limit_opens_for_a_train_that_is_alone_only_while_it_is_here():
    start = "train 2 at Bstadt; occupy G1; wait 1s; train 2 alone"
    Play(TIED)(f"{start}; permit shunting A")
    Play(TIED)(f"{start}; route P1 TF; wait 3s").drive("G1 W1 A0 SB F10").refusal("permit shunting A")


def test_35_the_train_that_the_points_lie_for_is_the_one_that_leaves():
    play = in_adorf()("train 2 at Adorf; occupy G12; number G12 2; say Darf Zug 1 bis Bstadt fahren?")
    play("key insert Adorf; panel Adorf W12 right; wait 3s").drive("G12 W12 F10 SB")
    assert "no Fahrerlaubnis has run into SB" in alarms(play)[0]


def test_43_a_train_that_is_let_in_with_the_key_turned_leaves_no_wagons_on_the_stretch():
    play = Play(TIED + "settings: {sees: locos, train_length: 100}\nsections: {A10: {length: 110}}")
    play("train 1 at Fburg; say Darf Zug 1 bis Adorf fahren?; route N5 TA; wait 3s").drive("B0 SF")
    play("key insert Adorf; order 1 pass DA Adorf").drive("SF A10 W11 G11")("say Zug 1 in Adorf")


def test_48_vehicles_in_the_place_do_not_stand_for_a_train_that_was_lost_on_the_stretch():
    play = Play(TIED)("occupy G11; train 1 at Adorf; say Darf Zug 1 bis Bstadt fahren?").drive("G11 W12 F10 SB")
    play("occupy G2; wait 1s; vacate SB; wait 2s")
    assert "no detector has seen it come into Bstadt" in play.refusal("say Zug 1 in Bstadt.")
    play("occupy SB; route A G1; wait 3s").drive("SB A0 W1 G1")("say Zug 1 in Bstadt.")


def test_48_a_train_that_is_lost_before_the_end_of_the_layout_has_not_arrived_beyond_it():
    places = "[{name: B, kind: staffed, sections: [G1, F0], onward: [S, T]}, {name: Cheim}]"
    play = Play(layout("buffer [G1] N1> [F0] <F [S] [T] Cheim", f"zlb: {{places: {places}}}"))
    play("occupy G1; train 1 at B; say Darf Zug 1 bis Cheim fahren?; route N1 Cheim").drive("G1 F0 S")
    assert "'train 1 arrived Cheim'" in play("vacate S; wait 2s").refusal("say Zug 1 in Cheim.")
    play.drive("S T")("vacate T; wait 2s; say Zug 1 in Cheim.")


def test_48_a_train_arrives_at_a_halt_although_its_route_goes_further():
    places = (
        "{name: B, kind: staffed, sections: [G1], onward: [S]}, {name: Halt, sections: [H], onward: [T]}, {name: C}"
    )
    play = Play(layout("buffer [G1] N1> [S] [H] [T] C", f"zlb: {{places: [{places}]}}"))
    play("occupy G1; train 1 at B; say Darf Zug 1 bis Halt fahren?; route N1 C").drive("G1 S H")
    play("say Zug 1 in Halt.; expect stretch B-Halt clear")
