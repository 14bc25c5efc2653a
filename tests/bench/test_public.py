"""The Python API, the pytest plugin, and the reports of `stellwerk test`."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from vcdvcd import VCDVCD

from bench.wires import STATION
from stellwerk import bench
from stellwerk.bench import Failed, SetupError, SignalBox
from stellwerk.layout.wiring._bench_file import BENCH_KEYS
from support import CASES, EXAMPLES, ROOT, layout, run_cli

BSTADT = CASES / "bstadt.yaml"
MANUAL = (ROOT / "docs/bench.md").read_text()


def test_the_public_names_are_these_and_are_in_the_manual():
    methods = [name for name in vars(SignalBox) if not name.startswith("_")]
    assert bench.__all__ == ["Failed", "SetupError", "SignalBox", "Unsupported"]
    assert methods == ["do", "state", "wait_for", "close"]
    assert [name for name in (*bench.__all__, *methods, *BENCH_KEYS) if f"`{name}" not in MANUAL] == []


def test_the_manuals_example_runs():
    names = {}
    exec(re.search("```python\n(.*?)```", MANUAL, re.DOTALL)[1], names)
    with SignalBox(EXAMPLES / "bench/station.yaml") as box:
        names["test_the_loop"](box)
        assert box.state("signal", "A") == "hp0"


def test_a_timeout_says_what_was_found_and_what_came_before():
    with SignalBox(BSTADT) as box:
        box.do("fault point W2 stuck\nroute A N2")
        with pytest.raises(Failed) as raised:
            box.wait_for("signal", "A", "hp2", timeout=20)
    first, *before = str(raised.value).split("\n")
    assert first == "expected signal A hp2, but it is hp0, after waiting 20 s"
    assert any("W2" in line for line in before)


def test_waiting_ends_when_the_state_comes():
    with SignalBox(BSTADT) as box:
        box.do("point W2 left")
        with pytest.raises(Failed, match="but it is moving"):
            box.wait_for("point", "W2", "left", timeout=1)
        box.wait_for("point", "W2", "left", timeout=1)
        box.do("zs1 A")
        box.wait_for("signal", "A", "zs1", timeout=3600)
        assert box.state("signal", "A") == "zs1"


def test_mistakes_are_named(tmp_path):
    with SignalBox(BSTADT) as box:
        for call in (lambda: box.state("point", "W9"), lambda: box.wait_for("point", "W9", "left")):
            with pytest.raises(Failed, match="unknown point 'W9'"):
                call()
        with pytest.raises(Failed, match="point W2 left: W2 cannot move: locked by route A-N1"):
            box.do("route A N1\npoint W2 left")
    with pytest.raises(SetupError, match="closed"):
        box.do("show")
    with pytest.raises(SetupError, match="cannot be read"):
        SignalBox(tmp_path / "none.yaml")
    with pytest.raises(SetupError, match=r"bench\.yaml:2: the layout has no buses"):
        SignalBox(BSTADT, bench=EXAMPLES / "bench/bench.yaml")


def test_the_trace_as_another_reader_sees_it(tmp_path):
    with SignalBox(BSTADT, vcd=tmp_path / "a.vcd") as box:
        box.do("wait 1s\nroute A N2\nwait 3s\nfault section G2 lost\nwait 1s")
    trace = VCDVCD(str(tmp_path / "a.vcd"))
    assert trace.timescale["unit"] == "ms"
    assert trace["box.box_drive_W2_left"].tv == [(0, "0"), (1000, "1")]
    assert trace["box.box_feedback_W2_left"].tv == [(0, "0"), (3000, "1")]
    assert trace["box.box_signal_A_hp2"].tv == [(0, "0"), (3000, "1"), (4000, "0")]
    assert trace["box.box_detector_G2_occupied"].tv == [(0, "0"), (4000, "x")]


def test_names_stay_text_in_both_reports(tmp_path):
    (tmp_path / "odd.yaml").write_text(layout("West [$end] A> [Süd&] [g] [G] East"))
    cases = [tmp_path / '<a>&"\x01.case', tmp_path / "x.case", tmp_path / "sub/x.case"]
    cases[2].parent.mkdir()
    for path, text in zip(cases, ("expect section Süd& occupied", "occupy $end", "show"), strict=True):
        path.write_text(text)
    done = run_cli("test", tmp_path / "odd.yaml", *cases, "--junit", tmp_path / "r.xml", "--vcd", tmp_path / "traces")
    assert (done.returncode, done.stdout) == (1, run_cli("test", tmp_path / "odd.yaml", *cases).stdout)
    suite = ElementTree.parse(tmp_path / "r.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["3", "1", "0", "0"]
    assert suite[0].get("name").endswith('<a>&"?.case')
    assert suite[0].find("failure").get("message").endswith(":1: expected section Süd& occupied, but it is clear")
    assert len(list((tmp_path / "traces").iterdir())) == 3
    trace = VCDVCD(str(tmp_path / "traces/x.vcd"))
    assert trace["box.box_detector_%24end_occupied"][0] == "1"
    assert trace["box.box_detector_S%C3%BCd%26_occupied"][0] == "0"
    assert len([name for name in trace.signals if "detector" in name]) == 4


@pytest.mark.parametrize(("option", "name"), [("--junit", "a.case"), ("--vcd", "a.case"), ("--bench", "none.yaml")])
def test_a_wrong_file_is_a_wrong_call(tmp_path, option, name):
    (tmp_path / "a.case").write_text("show")
    done = run_cli("test", BSTADT, tmp_path / "a.case", option, tmp_path / name)
    assert (done.returncode, done.stdout, (tmp_path / "a.case").read_text()) == (2, "", "show")
    assert done.stderr.startswith(str(tmp_path / name))


def test_the_fixture_is_fresh_for_each_test_and_costs_others_nothing(tmp_path):
    (tmp_path / "station.yaml").write_text(STATION)
    (tmp_path / "pytest.ini").write_text("[pytest]\nstellwerk_layout = station.yaml\n")
    (tmp_path / "test_it.py").write_text(
        "import sys, stellwerk.bench\n"
        "def test_light(): assert not {'yaml', 'transitions', 'stellwerk.runtime'} & set(sys.modules)\n"
        "def test_one(signal_box): signal_box.do('route A G1')\n"
        "def test_two(signal_box): signal_box.do('route A G2')\n"
        "def test_fails(signal_box): signal_box.wait_for('signal', 'A', 'hp1')\n"
        "def test_skips(): raise stellwerk.bench.Unsupported('no such wire')\n"
    )
    command = [sys.executable, "-m", "pytest", "-q", "--stellwerk-vcd=traces"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120).stdout
    assert "1 failed, 3 passed, 1 skipped" in output
    assert "expected signal A hp1, but it is hp0, after waiting 10 s" in output
    assert len(list((tmp_path / "traces").glob("*.vcd"))) == 3
