"""Rules 20 to 25 and 30, by command."""

import pytest

import plans
from stellwerk.interlocking.model import Energise, Show
from stellwerk.simulation import SimulatedTrain
from support import ADORF, BSTADT, FBURG, LINE, Play, layout, routes, table

LINE_TABLE = table(LINE)


def line(script=""):
    return Play(LINE_TABLE)("key issue ZF1 first crew")(script)


def test_20_a_panels_points_answer_to_nothing_else():
    play = Play(ADORF)
    assert play.refusal("panel Adorf W11 left") == "W11 cannot move: no key is in Adorf (rule 20)"
    assert "from the panel Adorf only" in play.refusal("point W11 left")
    play("key insert Adorf; refused point W11 left; refused key insert Adorf; press Adorf W11; wait 2s")
    play("expect point W11 left; refused press Adorf W11 W12")
    assert "not worked from Adorf" in line("key insert Adorf").refusal("panel Adorf W1 right")


def test_20_the_signals_drop_first_and_must_really_have_dropped():
    play = Play(ADORF)("key insert Adorf")
    assert play.effects[:2] == [Show("DA", "hp0"), Show("DF", "hp0")]
    play = Play(ADORF)("fault signal DF stuck; key insert Adorf")
    assert "DF does not report that it shows stop" in play.refusal("panel Adorf W11 left")


def test_20_a_route_uses_a_panels_point_only_as_it_lies_and_without_a_key():
    text = BSTADT + "point_panels: {P: {points: W2}}"
    play = Play(text)("refused route A N2; route A N1; key insert P; expect signal A hp0")
    assert "locked by route A-N1" in play.refusal("panel P W2 left")
    play("refused clear-again A; refused zs1 A; key remove P; clear-again A")


def test_21_a_point_runs_back_behind_vehicles_but_not_before():
    play = Play(ADORF)("key insert Adorf; panel Adorf W11 left; wait 60s; expect point W11 left")
    play("fault section W11 lost; repair section W11; wait 9s; expect point W11 left")
    play("occupy W11; wait 9s; vacate W11; wait 0.5s; occupy W11; wait 9s; expect point W11 left")
    play("vacate W11; wait 1s; expect point W11 moving; wait 2s; expect point W11 right")
    play("panel Adorf W11 left; wait 60s; expect point W11 left")


def test_21_points_on_one_motor_run_back_only_when_both_have_been_run_over():
    text = plans.CROSSOVER.replace("W1.left W2", "W1.left [M] W2") + "point_panels: {P: {points: [W1, W2]}}"
    play = Play(text)("key insert P; panel P W1 left; wait 2s").drive("W1 M")("wait 9s; expect point W2 left")
    play.drive("M W2 E2")("wait 2s; expect point W1 right; expect point W2 right")


def test_21_without_the_key_each_runs_back_as_soon_as_it_is_clear():
    play = Play(ADORF)("key insert Adorf; panel Adorf W11 left; panel Adorf W12 right; wait 2s; occupy W12")
    play("key remove Adorf; wait 9s; expect point W11 right; expect point W12 right; expect signal DA hp0")
    play("vacate W12; wait 2.9s; expect signal DA hp0; wait 0.1s; expect signal DA kennlicht")


@pytest.mark.parametrize(
    ("cause", "cure"),
    [
        ("fault point W12 lost", "repair point W12"),
        ("fault point W12 trailed", "reset point W12"),
        ("block signal DA", "unblock signal DA"),
        ("stop DA", "clear-again DA"),
        ("emergency-stop", "emergency-lift; key insert Adorf; key remove Adorf"),
    ],
)
def test_22_kennlicht_only_while_all_is_in_order(cause, cure):
    Play(ADORF)(f"{cause}; wait 9s; expect signal DA hp0; {cure}; expect signal DA kennlicht")


def test_22_a_train_passes_one_at_stop_only_on_an_order():
    play = Play(ADORF)("key insert Adorf")
    train = SimulatedTrain(play.field, "1", "DA")
    play("wait 20s")
    assert train.waiting_at == "DA"
    train.driver.may_pass.add("DA")
    train.run_to("G11")
    play("wait 20s; expect section G11 occupied")


def test_position_lamps_blink_while_the_point_moves():
    play = Play(ADORF)("expect lamp W11.right on; expect lamp W11.left off; key insert Adorf; panel Adorf W11 left")
    play("expect lamp W11.left blinking; expect lamp W11.right off; wait 2s; expect lamp W11.left not blinking")
    play("fault point W11 lost; expect lamp W11.left blinking; expect lamp W11.right blinking")


def test_23_a_lock_gives_up_its_key_only_in_the_normal_position():
    play = line("refused throw W21 left; refused point W21 left; key insert W21; throw W21 left; wait 2s")
    assert play.refusal("key remove W21") == "W21: W21 is not in its normal position (FV § 21 (4))"
    play("occupy W21; refused throw W21 right; vacate W21; wait 1s; throw W21 right; wait 2s; key remove W21")
    assert "worked from the signal box" in play.refusal("throw W1 right")


def test_23_chained_locks_derailer_then_point_and_back():
    play = line()
    assert "its key is still held in Gs23" in play.refusal("key insert W23")
    play("key insert Gs23; refused key insert W23; throw Gs23 off; wait 2s; refused key insert W23 ZF1")
    play("key insert W23; throw W23 right; wait 2s")
    assert "the key is in W23" in play.refusal("throw Gs23 on")
    play("throw W23 left; wait 2s; key remove W23; refused key remove Gs23; throw Gs23 on; wait 2s; key remove Gs23")


def test_23_a_key_is_in_one_place_at_a_time():
    play = line("key insert Adorf; expect key ZF1 inserted")
    assert "the key is in Adorf" in play.refusal("key insert W21 ZF1")
    play("refused key insert W21; refused key return ZF1; refused key lost ZF1; key remove Adorf; key insert W21")


def test_23_one_freed_key_opens_one_lock_at_a_time():
    text = BSTADT + "key_locks: {S: {kind: release}, a: {points: W2, after: S}, b: {points: W3, after: S}}"
    play = Play(text)("key release S; key remove S; key insert a")
    assert "the key is in a" in play.refusal("key insert b")
    play("refused key insert S; key remove a; key insert b")


def test_23_keys_are_issued_against_a_signature():
    play = Play(LINE_TABLE)("expect key ZF1 stored; refused key return ZF1")
    assert "no key is issued" in play.refusal("key insert Adorf")
    play("key issue ZF1 first crew; refused key insert Adorf ZF2; key issue ZF2 second crew")
    assert "is issued to first crew" in play.refusal("key issue ZF1 third crew")
    assert "say which key: ZF1, ZF2" in play.refusal("key insert Adorf")
    play("key insert Adorf ZF2; key return ZF1; expect key ZF1 stored")
    assert play.facts("key", "ZF2") == {"state": "inserted", "holder": "second crew", "site": "Adorf"}


def test_23_a_lost_key_is_recorded_and_shown():
    play = line("refused key found ZF1; key lost ZF1; expect key ZF1 lost; expect lamp fault blinking")
    assert "40 km/h" in play.bench.execute("show key").text
    play("refused key insert Adorf; refused key return ZF1; key found ZF1; expect lamp fault off; key insert Adorf")


def test_23_the_signal_box_releases_the_key_for_the_siding_on_the_open_line():
    play = line("refused key remove Ssp31; route N1 TC")
    assert "route N1-TC needs" in play.refusal("key release Ssp31")
    play("release N1; wait 30s; key release Ssp31; refused route N1 TC; key withhold Ssp31; key release Ssp31")
    play("refused key insert Gs31; key remove Ssp31; refused key withhold Ssp31; key insert Gs31; throw Gs31 off")
    play("wait 2s; key insert W31; throw W31 right; wait 2s; refused zs1 N1; throw W31 left; wait 2s; key remove W31")
    play("throw Gs31 on; wait 2s; key remove Gs31")
    assert "the key of Ssp31 is released" in play.refusal("route N1 TC")
    play("key insert Ssp31; refused key remove Ssp31; route N1 TC; expect signal N1 hp1")


def test_23_a_signal_can_depend_on_a_lock_off_its_route():
    play = Play(BSTADT + "key_locks: {L: {points: W3, signals: P1}}")("key insert L")
    assert "the lock L is open" in play.refusal("route P1 Adorf")
    play("key remove L; route P1 Adorf; refused key insert L")


def test_23_a_lock_can_have_covering_signals():
    text = ADORF.partition("point_panels")[0] + "key_locks: {L: {points: W11, signals: [DA, DF]}}"
    Play(text)(
        "expect signal DA kennlicht; key insert L; expect signal DF hp0; key remove L; expect signal DF kennlicht"
    )


def test_23_a_magnet_is_on_for_a_bounded_time_and_counts_as_open():
    play = line("refused press Ssp31 request; key release Ssp31; press Ssp31 request; wait 10s")
    assert [it for it in play.effects if isinstance(it, Energise)] == [
        Energise("Ssp31", True),
        Energise("Ssp31", False),
    ]
    Play(BSTADT + "key_locks: {L: {points: W2}}")("press L request; refused route A N1; wait 10s; route A N1")


SPRING = layout(
    "West [S] <F [X] W.tip\nW.right <P1 [G1] buffer\nW.left <P2 [G2] buffer\nEast [T] A> [U] buffer".replace(
        "<F", "B>"
    ),
    "points: {W: {spring: true}}",
)


def test_23_a_spring_point_is_trailed_without_a_fault():
    found = routes(SPRING)
    assert (found["P2-West"]["points"], found["P2-West"]["aspect"], "B-G2" in found) == ({"W": "right"}, "hp2", False)
    play = Play(SPRING)("refused point W left; fault point W trailed; expect point W right; route P2 West")
    train = SimulatedTrain(play.field, "1", "P2")
    play("wait 60s; expect route P2-West idle")
    assert (train.gone, play.field.accidents) == (True, [])


def test_23_a_spring_point_protects_only_as_it_lies():
    text = layout("West [S] A> W1.tip\nW1.right [E] East\nW1.left W.right\nW.left [G] buffer\nW.tip <P [H] buffer")
    assert routes(text)["A-East"]["flank"]["points"] == {"W": "left"}
    assert routes(text + "points: {W: {spring: true}}")["A-East"]["flank"]["signals"] == ["P"]


def test_24_consent_alone_sets_the_route_and_clears():
    play = Play(FBURG)
    assert "no key is in Fburg" in play.refusal("press Fburg route")
    play("key insert Fburg; press Fburg consent; expect signal N5 hp1; expect lamp LM5 on; refused press Fburg route")


WITH_POINTS = BSTADT + "interfaces: {I: {exit_route: N2-Cheim, lamp: LM, entry_signal: F, stop_indicator: SHM}}"


def test_24_the_lamp_waits_for_the_points_and_the_signal_for_consent():
    play = Play(WITH_POINTS)("key insert I; press I route; expect lamp LM off; wait 60s; expect lamp LM on")
    play("expect signal N2 hp0; occupy F0; refused press I consent; vacate F0; wait 1s; press I consent")
    play("expect signal N2 hp2")
    Play(WITH_POINTS)("key insert I; press I route; press I consent; wait 2s; expect signal N2 hp2")


@pytest.mark.parametrize(
    "before", ["press I route; stop N2", "press I route; wait 2s; stop N2", "press I consent; wait 2s; stop N2"]
)
def test_24_the_crew_cannot_undo_the_signallers_stop(before):
    Play(WITH_POINTS)(f"key insert I; {before}; wait 9s; refused press I consent; expect signal N2 hp0; clear-again N2")


def test_24_on_a_route_of_one_section_the_lamp_waits_for_the_tail():
    play = Play(FBURG.replace("[B0] ", ""))("occupy G5; key insert Fburg; press Fburg consent; occupy SF; wait 9s")
    play("expect lamp LM5 on; vacate G5; wait 1s; expect lamp LM5 off")


def test_24_the_signallers_own_route_does_not_light_the_lamp():
    Play(FBURG)("route N5 Adorf; expect signal N5 hp1; expect lamp LM5 off")


def test_24_with_a_zugleiter_the_buttons_need_his_permission():
    play = Play(FBURG + "zlb: {places: [{name: Fburg, kind: boundary}, {name: Adorf}]}")("key insert Fburg")
    assert "no Fahrerlaubnis" in play.refusal("press Fburg route")
    play("train 1 at Fburg; refused route N5 Adorf; say Darf Zug 1 bis Adorf fahren?; press Fburg route")


@pytest.mark.parametrize(("first", "second"), [("A N1", "N1 Cheim"), ("F P1", "P1 Adorf")])
def test_24_no_train_runs_through_onto_or_off_the_line(first, second):
    assert "a train must stop at" in Play(WITH_POINTS)(f"route {first}").refusal(f"route {second}")
    assert "(Ril 436.0001Z01 1 (4))" in Play(WITH_POINTS)(f"route {second}").refusal(f"route {first}")


def test_24_once_it_has_arrived_it_may_go_on():
    Play(WITH_POINTS)("route A N1").drive("A0 W1 W2 G1")("route N1 Cheim")


def test_25_the_signalhaltmelder():
    play = Play(FBURG)("route 60B G5; expect lamp SHM5 off; stop 60B; expect lamp SHM5 on")
    play("zs1 60B; expect lamp SHM5 off; wait 30s; expect lamp SHM5 on")


def test_25_it_follows_the_signals_feedback():
    play = Play(FBURG)("route 60B G5; fault signal 60B stuck; occupy B0; expect signal 60B hp0; expect lamp SHM5 off")
    play("repair signal 60B; expect lamp SHM5 on")


def test_12_a_protecting_signal_that_sticks_at_proceed_protects_nothing():
    play = Play()("route P2 Adorf; wait 2s; fault signal P2 stuck; release P2; wait 30s")
    assert "P2 does not report that it shows stop" in play.refusal("route A N1")


BUTTONS = "A N1 N2 P1 P1.shunt Ls1 A0 G3 Adorf W2 WGT HaGT FHT FRT ErsGT SGT WHT WSpT WESpT"
DESK = BSTADT + "desks:\n  D:\n    buttons:\n" + "".join(f"      {name}: none\n" for name in BUTTONS.split())


@pytest.mark.parametrize(
    "script",
    [
        "press D A N1; expect signal A hp1",
        "press D N1 A; expect signal A hp1",
        "press D P1 Adorf; expect signal P1 hp1",
        "press D P1.shunt A0; expect signal P1 sh1",
        "press D G3 Ls1; wait 2s; expect signal Ls1 sh1",
        "press D WGT W2; wait 2s; expect point W2 left; press D W2 WGT; wait 2s; expect point W2 right",
        "press D A N1; press D HaGT A; expect signal A hp0; press D SGT A; expect signal A hp1",
        "press D A N1; press D FHT A; expect counter release 1; expect route A-N1 releasing",
        "press D A N2; press D FRT A; expect route A-N2 idle",
        "press D ErsGT A; expect signal A zs1; expect counter zs1 1",
        "press D SGT Ls1; expect route Ls1-G1 cleared",
        "press D WSpT W2; refused press D WGT W2; press D WESpT W2; press D WGT W2",
        "fault point W2 trailed; press D WHT W2; expect counter reset 1",
    ],
)
def test_30_two_buttons_together(script):
    Play(DESK)(script)


@pytest.mark.parametrize(
    ("buttons", "cause"),
    [
        ("A", "exactly two"),
        ("A A", "exactly two"),
        ("A N1 N2", "exactly two"),
        ("WGT A", "nothing"),
        ("N1 N2", "nothing"),
    ],
)
def test_30_anything_else_does_nothing(buttons, cause):
    assert cause in Play(DESK).refusal(f"press D {buttons}")
