"""No train is reported back against the detectors, and by a program only when they prove it in (rule 37)."""

import pytest

from neighbours.lines import ONE_FILE, POST, SINGLE, THEIR_POST, Line
from stellwerk.simulation import SimulatedTrain, formation
from support import CASES, layout

AUTO = (CASES / "auto.yaml").read_text().replace("Bstadt", "B").replace("Cheim", "C")
KINDS = ("all", "locos", "passing")


def seeing(text, sees):
    sections = ", ".join(f"{it}: {{length: 100}}" for it in ("S1", "S2", "F0", "W1", "G1", "G2"))
    return f"{text}settings: {{sees: {sees}, train_length: 80}}\nsections: {{{sections}}}\n"


def coming(text=AUTO):
    return Line(text)("tell B Z 8 ag?; tell B Z 8 ab").drive("S2 S1")


def faults(play):
    return " ".join(it.render() for it in play.box.kernel.state.all_faults().values())


@pytest.mark.parametrize("sees", KINDS)
def test_a_train_that_comes_in_on_its_route_is_reported_back_by_itself(sees):
    play = coming(seeing(AUTO, sees))("route F G1; expect line B-C occupied").drive("S1 F0 W1 G1")
    play("expect line B-C free; expect counter block 0")
    assert not faults(play)


@pytest.mark.parametrize("sees", KINDS)
@pytest.mark.parametrize("first", [True, False], ids=["shunter first", "train first"])
def test_a_shunter_behind_the_entry_signal_is_not_the_train(sees, first):
    play = Line(seeing(AUTO, sees))("occupy G1; wait 1s")("confirm clear W1" * (sees != "all"))
    for what in ("shunter", "train") if first else ("train", "shunter"):
        if what == "train":
            play("tell B Z 8 ag?; tell B Z 8 ab").drive("S2 S1")
        else:
            play("shunt N1 F0").drive("G1 W1 F0")("confirm clear S1" * (first and sees != "all"))
    play("vacate S1; wait 2s; expect line B-C occupied; refused tell C Z 8 hier")
    assert sees != "all" or any("does not report it back" in it for it in play.log)


@pytest.mark.parametrize("sees", KINDS)
def test_one_that_has_passed_the_entry_signal_at_stop_is_left_to_a_person(sees):
    play = coming(seeing(AUTO, sees)).drive("S1 F0 W1 G1")("expect line B-C occupied")
    assert "not seen to come in on an entry route. Look at the train, then 'tell B-C Zug 8 hier'" in faults(play)
    play("tell C Z 8 hier; expect line B-C free; expect counter block 0")
    assert "by itself" not in faults(play)


def test_one_report_behind_the_signal_is_not_enough():
    play = coming()("route F G1; occupy F0; vacate S1; wait 2s; expect line B-C occupied")
    play.drive("F0 W1")("expect line B-C free")


@pytest.mark.parametrize("sees", KINDS)
def test_it_waits_for_every_detector(sees):
    play = coming(seeing(AUTO, sees))("route F G1; fault section S2 lost").drive("S1 F0 W1 G1")
    assert "detector of S2 is not known" in faults(play("expect line B-C occupied"))
    play("repair section S2; wait 1s; expect line B-C free")


@pytest.mark.parametrize("sees", ["locos", "passing"])
def test_a_tail_that_no_detector_sees_is_confirmed_with_no_count(sees):
    play = Line(SINGLE + f"settings: {{sees: {sees}, train_length: 80}}").accepted(8, "C", "B")(
        "tell B Z 8 ab; route F G1"
    )
    assert "'confirm clear S'" in play.drive("S F0 W1 G1").refusal("tell C Z 8 hier")
    play("confirm clear S; tell C Z 8 hier")


def test_a_train_that_has_parted_keeps_the_line_when_its_wagons_are_no_longer_seen():
    play = coming()("route F G1; occupy F0; occupy W1; vacate F0; wait 1s; occupy G1; vacate W1; wait 1s")
    assert any("Zug 8 may have parted: vehicles have stayed behind in S1" in it for it in play.log)
    play("refused tell C Zug 8 vollständig hier, Gleis geräumt; vacate S1; wait 2s; refused tell C Z 8 hier")
    assert "may have parted" in faults(play)
    play("tell C Zug 8 vollständig hier, Gleis geräumt; expect line B-C free; expect counter block 0")


def test_no_post_clears_for_the_rest_of_a_parted_train():
    play = Line(THEIR_POST.replace("entry: F", "entry: F, automatic: true"))("tell B Z 2 ag?; tell B Z 2 ab; occupy T")
    play("expect signal Bk hp1; route F G1; occupy S; wait 1s").drive("S F0 W1 G1")("expect signal Bk hp0")
    assert "may have parted" in play.refusal("route Bk F")


def test_nor_if_its_front_part_has_run_off_the_layout():
    play = Line(POST.replace("{name: C}", "{name: C, automatic: true}")).accepted(7)("route N1 Bk").drive("G1 W1 F0 S")
    play("expect signal Bk hp1; occupy T; wait 5s; vacate T; wait 5s; expect signal Bk hp0")
    assert "may have parted" in play.refusal("tell B Z 7 hier")


def test_nor_for_the_train_that_follows_it():
    text = ONE_FILE.replace("entry: F", "entry: F, automatic: true").replace("[S2]", "[S2] [S3]")
    play = Line(text)("tell C Z 1 ag?; route N Bk1; route A GC").drive("GB B0 S1 S2")("tell C Z 3 ag?; route N Bk1")
    play.drive("GB B0 S1").drive("S3 C0 GC")("vacate S2; wait 2s; expect signal Bk1 hp0; refused route Bk1 A")
    play("tell B Zug 1 vollständig hier, Gleis geräumt; expect signal Bk1 hp1")


def test_a_wagon_in_the_last_block_is_not_the_train_behind_the_post():
    play = Line(ONE_FILE.replace("[S2]", "[S2] [S3]")).accepted(1)("route N Bk1; route Bk1 A; route A GC")
    play.drive("GB B0 S1 S2").accepted(3)("route N Bk1").drive("S2 S3 C0 GC")
    assert "S2 is occupied" in play("occupy S2").refusal("tell B Z 1 hier")


@pytest.mark.parametrize("sees", KINDS)
def test_the_telephone_is_not_believed_while_the_train_is_here(sees):
    play = Line(seeing(AUTO.replace(", automatic: true", ""), sees))("occupy G1; wait 1s")
    play("confirm clear W1" * (sees != "all")).accepted(7)("route N1 C; tell C Z 7 ab")
    for way in "G1", "G1 W1", "W1 F0 S1", "S1 S2":
        assert f"Zug 7 is still in {way[-2:]}" in play.drive(way).refusal("tell B Z 7 hier")
    play("vacate S2; wait 1s; tell B Z 7 hier")


def test_the_way_out_is_counted_and_ends_one_trip():
    play = Line(POST).accepted(7)("route N1 Bk; route Bk C").drive("G1 W1 F0 S T").accepted(9)
    assert "'line C-B arrived 7' (counted)" in play.refusal("tell B Z 7 hier")
    play("refused line C-B arrived 5; line C-B arrived 7; expect counter block 1; expect line B-C accepted")


@pytest.mark.parametrize("automatic", [False, True])
def test_25_the_signallers_word_stands_in_for_the_entry_signal_once(automatic):
    play = Line(AUTO.replace("automatic: true", f"automatic: {automatic}"))("fault signal F lost")
    for train, track in (8, "G1"), (10, "G2"):
        play(f"tell B Z {train} ag?")(f"tell C Z {train} ja" * (not automatic))(f"tell B Z {train} ab")
        play(f"route F {track}; wait 3s").drive(f"S2 S1 F0 W1 {track}")(f"refused line C arrived {train}")
        assert "'confirm stop F' (counted)" in play.refusal(f"tell C Z {train} hier")
        play("confirm stop F")(f"tell C Z {train} hier" * (not automatic))("expect line B-C free; wait 20s")
        assert not play.box.kernel.state.seen_at_stop
    play("expect counter confirm 2")


def test_an_automatic_post_clears_for_the_second_train_when_its_overlap_is_free():
    text = ONE_FILE.replace("entry: F", "entry: F, automatic: true").replace("[C0] <P", "[C0] <P [C1] [C2]")
    play = Line(text + "signals: {A: {overlap: 2}}")("tell C Z 1 ag?; route N Bk1; route A GC").drive("GB B0 S1 S2")
    play("tell C Z 3 ag?; route N Bk1").drive("GB B0 S1").drive("S2 C0 C1")("wait 15s; expect signal Bk1 hp0")
    play.drive("C1 C2 GC")("expect signal Bk1 hp1")


OVAL = """
    WX.right [HX] NX> VX.right
    WX.left [JX] MX> VX.left
    VX.tip [SX] KX> [TX] AY> WY.tip
    WY.right [HY] NY> VY.right
    WY.left [JY] MY> VY.left
    VY.tip [SY] KY> [TY] AX> WX.tip
"""


@pytest.mark.parametrize("sees", KINDS)
def test_two_trains_keep_running_through_two_stations_round_an_oval(sees):
    sections = ", ".join(f"{it}{name}: {{length: 100}}" for it in "WHVST" for name in "XY")
    rest = "neighbours: [{station: X, name: Y, entry: AX, out: AY, automatic: true}]\n"
    play = Line(layout(OVAL, f"{rest}sections: {{{sections}}}\nsettings: {{sees: {sees}, train_length: 80}}"))
    trains = [SimulatedTrain(play.field, name, signal, formation(70)) for name, signal in (("1", "NX"), ("2", "NY"))]
    play("wait 1s; number HX 1; number HY 2")("confirm clear VX VY" * (sees != "all"))
    for _ in range(200):
        for here, there in "XY", "YX":
            for text in play.facts("line", f"{here}-{there}")["messages"]:
                if text.startswith("Wird"):
                    play.bench.execute(f"tell {here}-{there} {text}")
            play.bench.execute(f"route N{here} K{here}")
            play.bench.execute(f"route A{here} N{here}")
        play("wait 2s")
    assert min(it.driver.passed.count("AX") for it in trains) >= 4
    assert not play.field.accidents
    assert not any(play.box.kernel.state.counters.values())
    assert not faults(play)
