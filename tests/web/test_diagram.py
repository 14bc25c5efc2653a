"""The drawing's geometry."""

import itertools
import re
from xml.etree import ElementTree

import pytest

import plans
from random_runs.generator import generate
from stellwerk.reports.diagram import diagram
from support import BSTADT, layout, run_cli, table


class Drawing:
    def __init__(self, text):
        self.layout = table(text).layout
        self.nodes = list(ElementTree.fromstring(diagram(self.layout)).iter())
        self.rails = [
            [tuple(map(float, corner.split(","))) for corner in it.get("d")[1:].split()]
            for it in self.nodes
            if it.get("class") == "rail"
        ]
        self.places = {
            (it.get("data-kind"), it.get("data-name")): tuple(map(float, re.findall(r"[-\d.]+", it.get("transform"))))
            for it in self.nodes
            if it.get("data-kind")
        }

    def y(self, section):
        return self.places["section", section][1]

    def cuts(self):
        return sorted(after.text for it, after in itertools.pairwise(self.nodes) if it.get("class") == "cut")


def test_bstadt_looks_like_bstadt():
    drawing = Drawing(BSTADT)
    assert len({drawing.y(name) for name in ("SA", "A0", "G1", "F0", "SC")}) == 1
    assert drawing.y("G2") < drawing.y("G1") < drawing.y("G3")  # a left leg goes left
    assert drawing.places["line", "Adorf"][0] < drawing.places["line", "Cheim"][0]
    assert drawing.places["signal", "P1"][1] < drawing.y("G1") < drawing.places["signal", "N1"][1]  # on their right
    assert drawing.cuts() == []


@pytest.mark.parametrize("text", [plans.OVAL, plans.REVERSING_LOOP, layout("... [B1] S> [B2] ...")], ids=len)
def test_a_loop_is_cut_once_with_matching_labels(text):
    assert Drawing(text).cuts() == ["1", "1"]


def test_hints():
    drawing = Drawing(BSTADT + "diagram: {rows: {G3: 0, G1: 1, G2: 2}, columns: {W4: 15}}")
    assert drawing.y("G3") < drawing.y("G1") < drawing.y("G2")
    assert drawing.places["point", "W4"][0] > Drawing(BSTADT).places["point", "W4"][0] + 200
    cut = Drawing(plans.OVAL + "diagram: {cut: [G1, G2]}")
    assert cut.cuts() == ["1", "1", "2", "2"]


@pytest.mark.parametrize("seed", range(60))
def test_any_layout_is_drawn_whole_with_level_and_45_degree_track(seed):
    drawing = Drawing(generate(seed).text())
    for rail in drawing.rails:
        for (x0, y0), (x1, y1) in itertools.pairwise(rail):
            assert x1 > x0
            assert y0 == y1 or abs(y1 - y0) == pytest.approx(x1 - x0, abs=0.1)
    ends = [corner for rail in drawing.rails for corner in (rail[0], rail[-1])]
    for name, movable in drawing.layout.movables.items():
        assert movable.kind == "derailer" or ends.count(drawing.places["point", name]) == 3
    assert all(("signal", name) in drawing.places for name in drawing.layout.signals)
    assert {it.get("data-section") for it in drawing.nodes} - {None} == set(drawing.layout.sections)


def test_a_layout_without_track_can_be_printed(tmp_path):
    (tmp_path / "x.yaml").write_text("format: 1\nname: Mühle\nzlb: {places: [{name: A}, {name: B}]}")
    assert "M&#252;hle" in run_cli("table", tmp_path / "x.yaml", "--html").stdout
