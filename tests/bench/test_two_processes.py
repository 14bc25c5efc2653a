"""The example bench in real time, over ptys."""

import signal
import subprocess
import sys
from xml.etree import ElementTree

from bench.wires import BENCH, STATION
from end_to_end.harness import Process
from stellwerk_hardware.dccex.standin import PtyStation
from support import eventually, run_cli


def test_the_example_as_the_manual_tells_it(tmp_path):
    with Process("standin", tmp_path) as hardware:
        hardware.sees("ready")
        run_cli("acceptance", "station.yaml", "--out", "cases", cwd=tmp_path)
        (tmp_path / "skip.case").write_text("fault signal A stuck")
        arguments = "station.yaml cases/route-A-G2.case skip.case --bench bench.yaml --junit r.xml"
        done = run_cli("test", *arguments.split(), cwd=tmp_path)
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "1 passed, 0 failed, 1 skipped"), done.stdout
        assert "no output for the feedback of A" in ElementTree.parse(tmp_path / "r.xml").find(".//skipped").text
        command = [sys.executable, "-m", "pytest", "-q", "--stellwerk-bench=bench.yaml"]
        assert "1 passed" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120).stdout
        hardware.process.terminate()
        assert hardware.end() == 0
    assert not (tmp_path / "box.port").is_symlink()


def test_being_terminated_leaves_stop_and_rest(tmp_path):
    def high(station):
        return station.call(lambda firmware: {pin for pin, high in firmware.commands.pins.items() if high})

    with PtyStation() as box, PtyStation() as bench:
        box.wire_to(bench)
        bench.wire_to(box)
        (tmp_path / "station.yaml").write_text(STATION.replace("box.port", box.path))
        (tmp_path / "bench.yaml").write_text(BENCH.replace("bench.port", bench.path))
        (tmp_path / "long.case").write_text("route A G1\nwait 10min")
        eventually(lambda: not any(it.call(lambda firmware: firmware.booting) for it in (box, bench)))
        with Process("test", "station.yaml", "long.case", "--bench=bench.yaml", "--junit=r.xml", cwd=tmp_path) as test:
            eventually(lambda: high(box) == {41}, lambda: test.lines)
            test.process.send_signal(signal.SIGTERM)
            assert test.end() == 130
        assert (high(box), high(bench)) == ({40}, {22, 23, 24, 25, 26, 31, 32})
    assert ElementTree.parse(tmp_path / "r.xml").find("testsuite").get("errors") == "1"
