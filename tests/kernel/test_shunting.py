"""Rule 19, shunting prohibitions (rule 14), local areas and reminders. The layout is Bstadt unless one is named."""

import pytest

import plans
from support import BSTADT, LINE, Play, layout, routes, table

LINE_TABLE = table(LINE)


def test_19_shunting_routes_are_derived_from_the_track():
    found = routes(BSTADT, "shunt")
    assert list(found) == ["Ls1-G1", "Ls1-G2", "Ls1-G3", "Ls3-A0", "Ls3-SA", "P1-A0", "P1-SA", "P2-A0", "P2-SA"]
    route = found["Ls1-G3"]
    assert (route["aspect"], route["sections"], route["derailers"]) == ("sh1", ["W1", "G3"], ["Gs1"])
    assert all(route["overlap"]["sections"] == [] for route in found.values())


def test_19_a_move_may_end_behind_a_signal_that_can_send_it_back():
    text = layout(
        "buffer [G0] L> [X] <M [Y] W.tip\nW.left [G1] [G2] N> buffer\nW.right [G3] buffer",
        "signals: {L: {kind: shunt}, M: {kind: shunt}}",
    )
    assert {name for name in routes(text, "shunt") if name[0] == "L"} == {"L-Y", "L-G1", "L-G2", "L-G3"}
    Play(text)("shunt L N; expect route L-G2 not idle")


def test_19_a_signal_with_both_kinds_of_route_to_one_buffer():
    play = Play(layout("West [S] A> [G] buffer", "signals: {A: {shunt: true}}"))
    play("shunt A G; expect signal A sh1; expect route A-G/Sh cleared; cancel A; route A G; expect signal A hp1")


def test_19_a_move_releases_behind_it_and_the_derailer_goes_back_on():
    play = Play()("occupy G3; shunt Ls3 A0; wait 2s; expect signal Ls3 sh1; occupy W1; expect signal Ls3 hp0")
    play("vacate G3; occupy A0; wait 5s; expect derailer Gs1 off; vacate W1; wait 3s")
    play("expect derailer Gs1 on; expect route Ls3-A0 idle")


def test_19_a_move_onto_standing_wagons_releases_too():
    play = Play()("occupy G3; occupy A0; shunt Ls1 G3; wait 2s").drive("A0 W1")
    play("wait 9s; expect point W1 locked; vacate W1; wait 1s; expect route Ls1-G3 idle")


def test_19_with_only_an_occupied_section_the_signal_drops_as_the_move_leaves():
    play = Play(layout("buffer [G0] L> [G1] buffer", "signals: {L: {kind: shunt}}"))
    play("occupy G0; occupy G1; shunt L G1; expect signal L sh1; vacate G0; wait 1s; expect route L-G1 idle")


def test_19_only_the_last_section_may_be_occupied():
    assert "section W2 is occupied" in Play()("occupy W2").refusal("shunt Ls1 G1")


def test_19_cancel_works_at_any_time_and_the_point_under_the_move_stays():
    play = Play()("occupy A0; shunt Ls1 G1; wait 2s; occupy W1; cancel Ls1; expect route Ls1-G1 idle")
    assert "section W1 is occupied" in play.refusal("point W1 right")
    play("point W2 right; expect counter release 0")


def test_19_shunting_and_trains_exclude_each_other():
    Play()("route A N1; refused shunt P2 A0; refused shunt Ls3 A0")
    Play()("shunt Ls1 G1; refused route F P1; route N2 Cheim")
    assert "no shunting route leads there" in Play().refusal("shunt N1 F0")


def test_19_a_main_signal_shows_sh1_but_no_zs1_on_it():
    assert "the shunting route P1-A0 is set" in Play()("shunt P1 A0; expect signal P1 sh1; stop P1").refusal("zs1 P1")


def test_19_past_the_entry_signal_only_on_an_order_and_only_once():
    play = Play()
    assert play.refusal("shunt P1 SA").endswith("that takes a written order: 'permit shunting A' (FV § 80 (2))")
    play("permit shunting A; forbid shunting A; refused shunt P1 SA; permit shunting A; expect counter order 2")
    play("shunt P1 SA; expect signal P1 sh1; cancel P1; refused shunt P1 SA")


def test_19_a_limit_board_comes_before_the_entry_signal():
    text = layout("buffer [G] N> [X] R> [Y] <F [S] East", "signals: {N: {shunt: true}, R: {kind: limit}}")
    assert {name: route["needs_order"] for name, route in routes(text, "shunt").items()} == {
        "N-X": "",
        "N-Y": "R",
        "N-S": "R",
    }


def test_a_shunt_signal_can_clear_with_the_train():
    play = Play(LINE_TABLE)("route A N1; expect signal Ls1 sh1; stop Ls1; expect signal A hp0; expect signal Ls1 hp0")
    play("clear-again A").drive("A0 W1")("expect signal Ls1 sh1").drive("W1 W2")("expect signal Ls1 hp0")
    for reason in "emergency-stop", "fault point W2 lost":
        Play(LINE_TABLE)(f"route A N1; occupy A0; expect signal Ls1 sh1; {reason}; expect signal Ls1 hp0")


def beside(track, rest="", more="", speed=60, overlap=False):
    """A train runs from A past W1, which lies in its path or its overlap. The siding has its own shunting, from L."""
    start = "West [S] A> [G] N> W1.tip" if overlap else "West [S] A> W1.tip"
    return layout(
        f"{start}\nW1.right [E] East\nW1.left {track}\n{more}",
        f"settings: {{speed: {speed}}}\nsignals:\n  L: {{kind: shunt}}\n" + rest,
    )


YARD = "[Y] L> [Z] buffer"
GUARDS = {
    "nothing": (YARD, "", ""),
    "signal at a hazard": (f"<P {YARD}", "  P: {hazard: local}", ""),
    "derailer at a hazard": (f"Gs {YARD}", "derailers: {Gs: {hazard: local}}", ""),
    "derailer that throws vehicles foul": (f"Gs {YARD}", "derailers: {Gs: {hazard: derailing}}", ""),
    "signal": (f"<P {YARD}", "", ""),
    "derailer": (f"Gs {YARD}", "", ""),
    "point": ("W2.left", "", f"W2.right [H] buffer\nW2.tip {YARD}"),
    "two signals": (f"<P [X] <Q {YARD}", "  P: {backed_by: Q}", ""),
}


@pytest.mark.parametrize(
    ("row", "speed", "guard", "beside_path", "beside_overlap"),
    [
        (1, 60, "nothing", True, True),
        (2, 60, "signal at a hazard", True, False),
        (2, 60, "derailer at a hazard", True, False),
        (3, 60, "derailer that throws vehicles foul", True, False),
        (4, 60, "signal", False, False),
        (5, 60, "derailer", False, False),
        (6, 60, "point", False, False),
        (8, 60, "two signals", False, False),
        (9, 61, "nothing", True, True),
        (10, 61, "signal at a hazard", True, False),
        (10, 61, "derailer at a hazard", True, False),
        (11, 61, "derailer that throws vehicles foul", True, False),
        (12, 61, "signal", True, False),
        (13, 61, "two signals", False, False),
        (14, 61, "derailer", False, False),
        (15, 61, "point", False, False),
    ],
)
@pytest.mark.parametrize("overlap", [False, True], ids=["path", "overlap"])
def test_14_row(row, speed, guard, beside_path, beside_overlap, overlap):
    text, end = beside(*GUARDS[guard], speed, overlap), "N" if overlap else "East"
    prohibited = beside_overlap if overlap else beside_path
    (verdict,) = routes(text)[f"A-{end}"]["shunting"]
    assert (verdict["row"], verdict["prohibited"], "Y" in verdict["sections"]) == (row, prohibited, True)
    for first, second in (f"route A {end}", "shunt L Z"), ("shunt L Z", f"route A {end}"):
        play = Play(text)(first)
        if prohibited:
            assert play.refusal(second).endswith("(Ril 408.5841 63)")
        else:
            play(second)


@pytest.mark.parametrize(("row", "speed", "behind"), [(7, 60, 4), (16, 100, 12)])
def test_14_row_of_a_zwieschutzweiche(row, speed, behind):
    text = plans.zwieschutz("<Z [Y] L> [Y2] buffer").replace("{Z:", "{L: {kind: shunt}, Z:")
    text += f"settings: {{speed: {speed}}}"
    assert [(it["row"], it["prohibited"], it["unless"]) for it in routes(text)["B-East2"]["shunting"]] == [
        (row, False, ""),
        (behind, speed > 60, "Wz left"),
    ]
    Play(text)("route B East2; shunt L Y2")
    Play(text)(f"route A East1; route B East2; {'refused' * (speed > 60)} shunt L Y2")


def test_14_the_speed_is_the_routes():
    text = beside(*GUARDS["signal"], speed=100)
    assert routes(text + "routes: {A-East: {speed: 50}}")["A-East"]["shunting"][0]["row"] == 4
    assert routes(text + "routes: {A-East: {aspect: hp2}}")["A-East"]["shunting"][0]["row"] == 4


def test_14_the_prohibition_ends_behind_the_train_and_needs_no_clear_track():
    play = Play(beside(YARD))("occupy Y; route A East; expect signal A hp1; expect section Y unlocked")
    assert play.refusal("shunt L Z").endswith("prohibited while route A-East is set (Ril 408.5841 63)")
    play.drive("W1 E")("shunt L Z")


def test_an_area_is_handed_over_and_taken_back():
    play = Play(LINE_TABLE)("refused panel Yard W5 right; refused take-back Yard; hand-over Yard")
    play("expect site Yard local; expect signal Ls5 sh1; panel Yard W5 right; wait 2s; expect point W5 right")
    assert "Yard is handed over to local working" in play.refusal("point W5 left")
    play("refused shunt Ls5 G7; emergency-stop; expect signal Ls5 hp0; refused clear-again Ls5")
    play("emergency-lift; expect signal Ls5 hp0; clear-again Ls5; expect signal Ls5 sh1")
    play("take-back Yard; expect signal Ls5 hp0; refused panel Yard W5 left; point W5 left")


def test_an_area_that_a_route_needs_is_not_handed_over():
    assert "route Ls5-G6 needs" in Play(LINE_TABLE)("shunt Ls5 G6").refusal("hand-over Yard")
    assert "G7 is blocked" in Play(LINE_TABLE)("block section G7").refusal("hand-over Yard")


def test_14_local_working_is_shunting_too():
    text = beside("W5.tip", "local_areas: {Yard: {points: W5}}", f"W5.left {YARD}\nW5.right [H] buffer")
    assert "shunting in W5 is prohibited" in Play(text)("route A East").refusal("hand-over Yard")
    assert "Yard is handed over" in Play(text)("hand-over Yard").refusal("route A East")


def test_18_a_reminder_blocks_until_it_is_removed_itself():
    play = Play()("route A N1; reminder add section G1 Wagons <b>{left}; expect signal A hp0")
    play("reminder add section G1 Cleaners; unblock section G1; reminder remove 2")
    assert "G1 carries reminder 1, 'Wagons <b>{left}' (FV § 23 (9))" in play.refusal("clear-again A")
    play("refused reminder remove 2; reminder remove 1; expect section G1 not blocked; clear-again A")
    play("reminder add point W3 loose blade; refused point W3 right")


def test_18_reminders_have_a_limit():
    assert "which is the limit" in Play()("reminder add signal A x;" * 10).refusal("reminder add signal A x")


@pytest.mark.parametrize(
    ("beyond", "limit"),
    [
        ("W.tip [F0] <F [S] East", "F"),
        ("W.tip [F0] <F [S] V.tip; V.left East; V.right [Q] buffer", "F"),
        ("W.tip [F0] <F [S] V.left; V.tip East; V.right [Q] buffer", "F"),
        ("W.tip [F0] <F [S] A2> V.tip; V.left East; V.right [Q] buffer", "F"),
        ("W.tip [F0] <F [S] D> [Q] buffer", "F"),
        ("W.tip V.tip; V.left <F [S] B> <B2 [Q] East; V.right [R] buffer", "F"),
        ("W.tip V.tip; V.left <P [S] N> [F0] <F [Q] East; V.right [R] buffer", ""),
        ("W.tip V.tip; V.left <P [S] buffer; V.right [R] buffer", ""),
        ("W.tip V.tip; V.left <P [S] U.left; V.right [R] U.right; U.tip buffer", ""),
        ("W.tip <P [S] N> V.left; V.tip East; V.right [Q] buffer", ""),
    ],
)
def test_19_which_signal_is_the_entry_signal(beyond, limit):
    covering = ", D: {kind: covering}" * ("D>" in beyond)
    tracks = "buffer [G] L> W.right; buffer [H] W.left;" + beyond
    text = layout(tracks.replace(";", "\n"), f"signals: {{L: {{kind: shunt}}{covering}}}")
    assert routes(text, "shunt")["L-S"]["needs_order"] == limit


@pytest.mark.parametrize("rest", ["Gs N> [G4] buffer", "Gs [G3] buffer"])
def test_19_a_derailer_inside_the_last_section_is_taken_off(rest):
    text = layout(f"buffer [Z] L> [G3] {rest}", "signals: {L: {kind: shunt}}")
    assert routes(text, "shunt")["L-G3"]["derailers"] == ["Gs"]


def test_19_no_route_ends_in_a_section_whose_point_it_does_not_hold():
    text = layout(
        "buffer [Z] L> [A] <P [G] W.tip\nW.left [G1] buffer\nW.right [G2] buffer",
        "signals: {L: {kind: shunt}, P: {kind: shunt}}\npoints: {W: {section: G}}",
    )
    assert [name for name in routes(text, "shunt") if name[0] == "L"] == ["L-G2", "L-G1"]


def test_23_a_shunt_signal_that_clears_for_trains_depends_on_its_lock_too():
    text = BSTADT.replace("Ls1: {kind: shunt", "Ls1: {with_trains: true, kind: shunt")
    assert "K is open" in Play(text + "key_locks: {K: {points: W3, signals: Ls1}}")("key insert K").refusal(
        "route A N1"
    )
