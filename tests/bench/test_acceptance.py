"""The generated cases pass on a sound box, and fail on one that is not."""

import re

import pytest

from random_runs.generator import generate
from stellwerk.cli._cases import _run_lines
from stellwerk.interlocking.elements import points as _points
from stellwerk.interlocking.routes import _guards
from stellwerk.reports.locking_plan import routes_data
from stellwerk.runtime._inputs import Inputs
from stellwerk.table import Clash, plan
from stellwerk.testing.acceptance import Acceptance
from stellwerk.testing.opening import open_layout
from stellwerk.testing.rigs import SimulatedRig
from support import BSTADT, CASES, EXAMPLES, layout, run_cli, table


def failures(cases, locking):
    results = {case.name: _run_lines(SimulatedRig(locking), case.lines) for case in cases}
    assert results
    return {name: reason for name, (verdict, reason) in results.items() if verdict != "ok"}


@pytest.mark.parametrize("path", sorted([*CASES.glob("*.yaml"), *EXAMPLES.glob("*.yaml")]), ids=lambda it: it.stem)
def test_they_pass_on_our_layouts(path):
    locking = open_layout(str(path))
    assert failures(Acceptance(locking).cases(), locking) == {}


def test_they_pass_on_swtbahn(reference):
    locking = open_layout(str(reference / "layouts/swtbahn-lite.yaml"))
    assert failures(Acceptance(locking).cases(), locking) == {}


@pytest.mark.parametrize("seed", range(4))
def test_they_pass_on_random_layouts(seed):
    locking = table(generate(seed).text())
    assert failures(Acceptance(locking).cases(), locking) == {}


@pytest.mark.parametrize("blind", ["A0", "W2", "G1"])
def test_they_pass_with_a_section_and_a_point_that_are_not_detected(blind):
    text = BSTADT.replace("W2: {normal: right}", "W2: {normal: right, feedback: none}")
    locking = table(f"{text}  {blind}: {{detector: none}}\n")
    plan = Acceptance(locking)
    assert failures(plan.cases(), locking) == {}
    assert list(plan.gaps()) == [f"section {blind}: it has no detector to lose", "point W2: it has no feedback to lose"]


ZLB = """
zlb:
  places:
    - {name: Adorf, kind: boundary, onward: [SA]}
    - {name: Bstadt, kind: staffed, sections: [G1, G2], onward: [SC]}
    - {name: Cheim, kind: boundary}
"""


def test_routes_onto_a_zugleiters_line_get_their_fahrerlaubnis():
    locking = table(BSTADT + ZLB)
    plan = Acceptance(locking)
    cases = list(plan.cases())
    assert list(plan.gaps()) == []
    assert "say Darf Zug 90001 bis Cheim fahren?" in dict(cases)["route-N1-Cheim"]
    assert failures(cases, locking) == {}


def test_no_conflict_hides_behind_a_missing_fahrerlaubnis():
    text = BSTADT + "routes: {N1-Cheim: {excludes: [P2-Adorf]}}" + ZLB
    cases = [case for case in Acceptance(table(text)).cases() if case.name.startswith("conflicts")]
    assert failures(cases, table(text)) == {}
    assert failures(cases, table(BSTADT + ZLB)).keys() == {"conflicts-N1-Cheim", "conflicts-P2-Adorf"}


def test_every_route_conflict_and_detection_is_there():
    locking = table(BSTADT)
    cases = dict(Acceptance(locking).cases())
    for route in routes_data(locking):
        name = route["name"]
        assert f"expect signal {route['start']} {route['aspect']}" in cases[f"route-{name}"]
        refused = ["-".join(line.split()[2:]) for line in cases[f"conflicts-{name}"] if line.startswith("refused")]
        assert refused == route["conflicts"]
        if route["kind"] == "train":
            lost = set(re.findall(r"fault \w+ (\S+) lost", "\n".join(cases[f"lost-{name}"])))
            parts = (route, route["overlap"], route["flank"], route["overlap_flank"] | {"sections": []})
            assert lost == {it for part in parts for key in ("sections", "points", "derailers") for it in part[key]}


def test_a_conflict_dropped_from_the_layout_fails():
    two = layout("West [S1] A> [G1] East\nNorth [S2] B> [G2] South")
    cases = Acceptance(table(two + "routes: {A-East: {excludes: [B-South]}}")).cases()
    failed = failures(cases, table(two))
    assert failed.keys() == {"conflicts-A-East", "conflicts-B-South"}
    assert "expected a refusal" in failed["conflicts-A-East"]


def test_a_conflict_dropped_from_the_box_fails(monkeypatch):
    def careless(locking, route, holds):
        claim = plan(locking, route, holds)
        dropped = isinstance(claim, Clash) and (claim.held.route, route.name) == ("A-N1", "F-P1")
        return plan(locking, route, {}) if dropped else claim

    cases = list(Acceptance(table(BSTADT)).cases())
    monkeypatch.setattr(_guards, "plan", careless)
    assert failures(cases, table(BSTADT)).keys() == {"conflicts-A-N1"}


def test_a_box_that_takes_lost_for_clear_fails(monkeypatch):
    cases = list(Acceptance(table(BSTADT)).cases())
    changed = Inputs._detector_changed
    monkeypatch.setattr(Inputs, "_detector_changed", lambda self, name, on: changed(self, name, bool(on)))
    assert {"section-G4", "lost-A-N1"} <= failures(cases, table(BSTADT)).keys()


def test_a_box_that_moves_locked_points_fails(monkeypatch):
    cases = list(Acceptance(table(BSTADT)).cases())
    monkeypatch.setattr(_points, "why_locked", lambda *_: None)
    assert "route-A-N1" in failures(cases, table(BSTADT))


def test_the_command_replaces_only_its_own_cases(tmp_path):
    assert run_cli("acceptance", CASES / "adorf.yaml", "--out", tmp_path).stdout == f"Wrote 10 cases to {tmp_path}\n"
    (tmp_path / "mine.case").write_text("show")
    assert run_cli("acceptance", CASES / "fburg.yaml", "--out", tmp_path).returncode == 0
    assert run_cli("test", CASES / "fburg.yaml", *tmp_path.iterdir()).stdout.endswith("10 passed, 0 failed\n")
    (tmp_path / "section-G5.case").write_text("show")
    assert run_cli("acceptance", CASES / "fburg.yaml", "--out", tmp_path).returncode == 2
    assert (tmp_path / "section-G5.case").read_text() == "show"


@pytest.mark.parametrize("sees", ["locos", "passing"])
@pytest.mark.parametrize("tail", ["train_length: 150", "tail_time: 20"])
def test_they_pass_where_wagons_are_unseen_and_nothing_is_measured(sees, tail):
    locking = table((CASES / "split.yaml").read_text() + f"settings: {{sees: {sees}, {tail}}}")
    assert failures(Acceptance(locking).cases(), locking) == {}
