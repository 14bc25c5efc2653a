"""Rule 1."""

import json

import pytest

import plans
from support import BSTADT, layout, problems, routes, table


def test_bstadt_has_its_eight_routes():
    assert {name: route["aspect"] for name, route in routes(BSTADT).items()} == {
        **dict.fromkeys(("A-N1", "N1-Cheim", "F-P1", "P1-Adorf"), "hp1"),
        **dict.fromkeys(("A-N2", "N2-Cheim", "F-P2", "P2-Adorf"), "hp2"),
    }


def test_a_route_in_full():
    route = routes(BSTADT)["A-N1"]
    assert [it["row"] for it in route.pop("shunting")] == [6, 5, 4]
    assert route.pop("conflicts")[:7] == ["A-N2", "P1-Adorf", "P2-Adorf", "N2-Cheim", "F-P1", "F-P2", "Ls1-G1"]
    assert route == {
        "name": "A-N1",
        "kind": "train",
        "start": "A",
        "end": "N1",
        "aspect": "hp1",
        "sections": ["A0", "W1", "W2", "G1"],
        "points": {"W1": "left", "W2": "right"},
        "derailers": [],
        "overlap": {"sections": ["W4"], "points": {"W4": "left"}, "derailers": []},
        "flank": {"points": {}, "derailers": ["Gs1"], "signals": ["P2"], "sections": [], "unprotected": []},
        "overlap_flank": {"points": {"W3": "left"}, "derailers": [], "signals": []},
        "needs_order": "",
    }


@pytest.mark.parametrize(("name", "count"), [("lite", 19), ("standard", 45), ("full", 160)])
def test_routes_equal_those_published_for_swtbahn(reference, name, count):
    text = (reference / f"layouts/swtbahn-{name}.yaml").read_text()
    published = json.loads((reference / f"layouts/swtbahn-{name}.routes.json").read_text())
    points = table(text).layout.movables.values()
    slips = {a.name for a in points for b in points if a is not b and a.sections == b.sections}

    def key(route):
        plain = sorted(item for item in route["points"].items() if item[0] not in slips)
        return route["start"], route["end"], route["sections"], plain

    derived = routes(text)
    assert len(published) == count
    assert sorted(map(key, derived.values())) == sorted(map(key, published))
    for route in derived.values():
        sharing = {it["name"] for it in derived.values() if set(it["sections"]) & set(route["sections"])}
        assert sharing - {route["name"]} <= set(route["conflicts"])
        assert all(route["name"] in derived[other]["conflicts"] for other in route["conflicts"])


def test_a_route_to_a_buffer_is_named_after_its_last_section():
    assert list(routes(layout("West [S] A> [G4] [G5] buffer"))) == ["A-G5"]


def test_other_signals_do_not_end_a_route():
    text = layout("West [S] A> [G1] <P Ls> D> [G2] East", "signals: {Ls: {kind: shunt}, D: {kind: covering}}")
    assert routes(text)["A-East"]["sections"] == ["G1", "G2"]


def test_a_route_needs_a_section():
    assert list(routes(layout("West [S] A> B> [G] C> buffer"))) == ["B-C"]


def test_straight_need_not_be_normal():
    found = routes(plans.THREE_WAY.replace("normal: left", "normal: left, straight: right"))
    assert (found["A-G2"]["aspect"], found["A-G3"]["aspect"]) == ("hp2", "hp1")


@pytest.mark.parametrize("order", [1, -1])
def test_the_path_with_the_fewest_diverging_points_has_the_plain_name(order):
    lines = ["West [S] A> W1.tip", "W1.left [X] W2.left", "W1.right [Y1] [Y2] W2.right", "W2.tip [G] N> buffer"]
    found = routes(layout("\n".join(lines[::order])))
    assert found["A-N"]["sections"] == ["W1", "Y1", "Y2", "W2", "G"]
    assert found["A-N/2"]["sections"] == ["W1", "X", "W2", "G"]


def test_oval():
    assert set(routes(plans.OVAL)) == {"A-N1", "A-N2", "N1-S", "N2-S", "S-A", "P1-P1", "P1-P2", "P2-P1", "P2-P2"}


def test_ring_without_points():
    found = routes(layout("... [B1] S1> [B2] S2> [B1] ..."))
    assert {name: route["sections"] for name, route in found.items()} == {"S1-S2": ["B2"], "S2-S1": ["B1"]}


def test_reversing_loop_is_never_run_twice():
    assert {name: route["sections"] for name, route in routes(plans.REVERSING_LOOP).items()} == {
        "A-S": ["A0", "W1", "L0", "L1"],
        "S-West": ["L2", "W1", "A0", "SW"],
    }


def test_crossing_leads_straight_on():
    found = routes(plans.CROSSING)
    assert set(found) == {"A-East", "B-South", "F-West", "G-North"}
    assert "B-South" in found["A-East"]["conflicts"]


def test_double_slip_has_four_ways_each_way():
    found = routes(plans.DOUBLE_SLIP)
    assert len(found) == 8
    assert found["B-East"]["sections"] == ["D", "E"]
    assert found["B-East"]["points"] == {"Da": "left", "Db": "right"}


def test_single_slip_has_three_ways():
    text = layout(
        """
        West [W] A> Wa.tip
        Wa.right K.a
        K.b [E] East
        North [N] B> K.c
        K.d Wb.right
        Wa.left Wb.left
        Wb.tip [S] South
        """,
        "points: {Wa: {section: K}, Wb: {section: K}}",
    )
    assert set(routes(text)) == {"A-East", "A-South", "B-South"}


def test_points_on_one_motor_rule_out_mixed_paths():
    text = plans.DOUBLE_SLIP.replace("Db: {section: D}", "Db: {section: D, coupled: Da}")
    assert set(routes(text)) == {"A-East", "B-South", "F-West", "G-North"}


def test_a_path_that_comes_back_into_a_section_is_reported():
    text = layout("West [S] A> [X] [Y] [X] East")
    assert routes(text) == {}
    assert "leaves section X and comes back" in problems(text, warning=True)[0]


def test_a_line_of_thousands_of_sections_needs_no_recursion():
    text = layout("West [S] A> " + " ".join(f"[B{n}]" for n in range(3000)) + " East")
    assert len(table(text).routes["A-East"].sections) == 3000
