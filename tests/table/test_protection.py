"""Overlaps (rule 9), flank protection (rules 12 to 15) and corrections, as the table lists them."""

import pytest

import plans
from support import BSTADT, Play, layout, problems, routes


def overlap(text, route):
    found = routes(text)[route]["overlap"]
    return found["sections"], found["points"]


def flank(beyond, rest="", more=""):
    """The flank protection of a straight route whose point W1 has `beyond` on its left leg."""
    text = layout(f"West [S] A> W1.tip\nW1.right [E] East\nW1.left {beyond}\n{more}", rest)
    return {key: value for key, value in routes(text)["A-East"]["flank"].items() if value}


def test_overlap_takes_a_facing_point_normal_and_a_trailing_one_to_suit():
    assert overlap(BSTADT, "A-N2") == (["W3"], {"W3": "left"})
    assert overlap(BSTADT, "F-P2") == (["W2"], {"W2": "left"})
    assert overlap(BSTADT, "N1-Cheim") == ([], {})


def test_overlap_can_be_lengthened_or_waived():
    text = BSTADT.replace("signals:", "signals:\n  N1: {overlap: 2}\n  N2: {overlap: none}")
    assert overlap(text, "A-N1") == (["W4", "F0"], {"W4": "left"})
    assert overlap(text, "A-N2") == ([], {})


def test_overlaps_can_be_turned_off_but_for_one_signal():
    text = BSTADT.replace("signals:", "settings: {overlaps: false}\nsignals:\n  N2: {overlap: 1}")
    assert overlap(text, "A-N1") == ([], {})
    assert overlap(text, "A-N2")[0] == ["W3"]


def test_overlap_stops_short_of_its_own_path_on_an_oval():
    text = layout("... S1> [B1] S2> [B2] ...", "signals: {S2: {overlap: 5}}")
    assert overlap(text, "S1-S2") == (["B2"], {})
    assert overlap(plans.OVAL, "P1-P2") == ([], {})


def test_overlap_takes_both_points_of_a_double_slip():
    text = plans.DOUBLE_SLIP.replace("North [N]", "North [N0] C> [N]")
    assert overlap(text, "C-B") == (["D"], {"Da": "left", "Db": "right"})


@pytest.mark.parametrize(
    ("beyond", "rest", "off"),
    [
        ("Gs [X] East", "", ["Gs"]),
        ("[X] Gs [X] [Y] East", "", ["Gs"]),
        ("[X] Gs East", "", ["Gs"]),
        ("[X] Gs buffer", "", ["Gs"]),
        ("[X] Gs [Y] East", "", ["Gs"]),
        ("[X] Gs Gt <F [Y] East", "", ["Gs", "Gt"]),
        ("[X] [Y] Gs <F [Z] East", "signals: {N: {overlap: 2}}", ["Gs"]),
        ("W.tip\nW.right Gs [Y] buffer\nW.left [Z] East", "", ["Gs"]),
        ("[X] Gs <F [Y] East", "local_areas: {R: {points: Gs}}", ["Gs"]),
        ("[X] <F Gs [Y] East", "", []),
        ("[X] Gs [Y] East", "derailers: {Gs: {section: Y}}", []),
        ("[X] Gs W.tip\nW.right [Y] buffer\nW.left [Z] East", "", []),
        ("Gs [X] East", "signals: {N: {overlap: none}}", []),
    ],
)
def test_overlap_takes_off_each_derailer_that_lies_in_it(beyond, rest, off):
    text = layout(f"West [S] A> [G] N> {beyond}", rest)
    assert routes(text)["A-N"]["overlap"]["derailers"] == off
    play = Play(text)("route A N; wait 2s; expect signal A hp1")
    play("expect derailer Gs off; refused derailer Gs on" if off else "expect derailer Gs on; derailer Gs off")


def test_a_crews_derailer_at_the_far_end_of_an_overlap_is_locked_on():
    text = layout("West [S] A> [G] N> [X] Gs <F [Y] buffer", "key_locks: {L: {points: Gs}}")
    assert routes(text)["A-N"]["overlap"]["derailers"] == []
    Play(text)("route A N; expect signal A hp1; expect derailer Gs on; expect derailer Gs locked; refused key insert L")


@pytest.mark.parametrize(
    ("beyond", "rest", "expected"),
    [
        ("<P [G] buffer", "", {"signals": ["P"]}),
        ("[X] [Y] <P [G] buffer", "", {"signals": ["P"], "sections": ["X", "Y"]}),
        ("<P [G] buffer", "signals: {P: {kind: shunt}}", {"signals": ["P"]}),
        ("[X] Gs <P [G] buffer", "", {"derailers": ["Gs"], "sections": ["X"]}),
        ("<D [X] <P [G] buffer", "signals: {D: {kind: covering}}", {"signals": ["P"], "sections": ["X"]}),
        ("[X] v> [Y] <P N> buffer", "signals: {v: {kind: distant}}", {"signals": ["P"], "sections": ["X", "Y"]}),
        ("N> [X] <P [G] buffer", "", {"signals": ["P"], "sections": ["X"]}),
        ("[X] [G] buffer", "", {"unprotected": ["W1.left"]}),
        ("[X] North", "", {"unprotected": ["W1.left"]}),
        ("[X] [G] N> [Y] <P buffer", "", {"unprotected": ["W1.left"]}),
        ("[G] <P [Y] buffer", "sections: {G: {siding: true}}", {"unprotected": ["W1.left"]}),
    ],
)
def test_the_nearest_protector_along_a_line(beyond, rest, expected):
    assert flank(beyond, rest) == expected


def test_a_point_met_at_a_leg_protects_and_its_section_is_no_flank_space():
    more = "W2.right [G] buffer\nW2.tip [H] buffer"
    assert flank("[X] [W2] W2.left", more=more) == {"points": {"W2": "right"}, "sections": ["X"]}


def test_a_point_met_at_its_tip_is_searched_along_both_legs():
    more = "W2.left <P [G] buffer\nW2.right Gs [H] buffer"
    assert flank("W2.tip", more=more) == {"derailers": ["Gs"], "signals": ["P"], "sections": ["W2"]}


def test_one_open_branch_leaves_the_leg_unprotected_and_the_other_guarded():
    more = "W2.left <P [G] buffer\nW2.right [H] buffer"
    assert flank("W2.tip", more=more) == {"signals": ["P"], "sections": ["W2"], "unprotected": ["W1.left"]}


def test_the_search_goes_straight_over_a_crossing():
    more = "K.d <P [G] buffer\nK.a <Q [H] buffer\nK.b <R [I] buffer"
    assert flank("K.c", more=more) == {"signals": ["P"], "sections": ["K"]}


def test_both_unused_ends_of_a_crossing_are_protected():
    found = routes(plans.CROSSING)["A-East"]["flank"]
    assert (found["signals"], found["sections"]) == (["B", "G"], ["B0", "S0"])


def test_both_unused_legs_of_a_double_slip_are_protected():
    assert routes(plans.DOUBLE_SLIP)["A-East"]["flank"]["signals"] == ["B", "G"]


def test_the_search_stops_at_the_routes_own_path():
    text = layout("West [S] A> W1.tip\nW1.left [X] W2.left\nW1.right [Y] W2.right\nW2.tip [E] East")
    found = routes(text)["A-East"]["flank"]
    assert found == {"points": {}, "derailers": [], "signals": [], "sections": ["X"], "unprotected": []}


def test_check_warns_of_an_unprotected_leg():
    (warning,) = problems(BSTADT, warning=True)
    assert warning.startswith("22: W3.left is unprotected")
    assert "N2-Cheim, F-P2" in warning


def own_zwieschutz(behind):
    return layout(
        f"West [S] A> W1.tip\nW1.right W2.right\nW2.tip [E] East\nW1.left Wz.left\nW2.left Wz.right\nWz.tip {behind}"
    )


def test_a_point_that_one_route_wants_both_ways_hands_over():
    found = routes(own_zwieschutz("<Z [Y] buffer"))["A-East"]["flank"]
    assert found == {"points": {}, "derailers": [], "signals": ["Z"], "sections": ["Wz"], "unprotected": []}


def test_with_nothing_behind_it_such_a_point_protects_one_leg():
    found = routes(own_zwieschutz("[Y] buffer"))["A-East"]["flank"]
    assert (found["points"], found["unprotected"]) == ({"Wz": "right"}, ["W2.left"])


def test_a_point_that_the_overlap_needs_hands_over():
    text = layout(
        "West [S] A> W1.tip\nW1.right [G] N> W2.tip\nW1.left W2.left\nW2.right [E] East",
        "points: {W2: {normal: left}}",
    )
    found = routes(text)["A-N"]
    assert found["overlap"]["points"] == {"W2": "left"}
    assert (found["flank"]["points"], found["flank"]["signals"]) == ({}, ["N"])


def test_zwieschutz_is_a_conflict_only_with_no_protector_behind():
    assert "B-East2" not in routes(plans.zwieschutz())["A-East1"]["conflicts"]
    assert "B-East2" in routes(plans.zwieschutz("[Y] buffer"))["A-East1"]["conflicts"]


def test_dropping_a_route_keeps_the_other_names():
    text = layout("West [S] A> W1.tip\nW1.left [X] W2.left\nW1.right [Y] W2.right\nW2.tip [E] East")
    assert list(routes(text + "routes: {A-East: {drop: true}}")) == ["A-East/2"]


def test_an_exclusion_holds_both_ways():
    found = routes(BSTADT + "routes: {N1-Cheim: {excludes: [P2-Adorf]}}")
    assert "P2-Adorf" in found["N1-Cheim"]["conflicts"]
    assert "N1-Cheim" in found["P2-Adorf"]["conflicts"]


def test_a_named_protector_is_added_and_closes_its_leg():
    found = routes(BSTADT + "routes: {N2-Cheim: {protect: {W3.left: [Gs1, W2 left, Ls3]}}}")["N2-Cheim"]["flank"]
    assert found == {
        "points": {"W2": "left"},
        "derailers": ["Gs1"],
        "signals": ["Ls3", "N1"],
        "sections": [],
        "unprotected": [],
    }


def test_an_aspect_can_be_corrected():
    assert routes(BSTADT + "routes: {A-N1: {aspect: hp2}}")["A-N1"]["aspect"] == "hp2"
