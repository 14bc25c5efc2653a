"""What watches the box from outside."""

import os
import re
import shutil
import signal
import socket
import subprocess

import pytest

from end_to_end.harness import Process
from runtime.rig import TALHEIM
from support import CASES, run_cli


@pytest.fixture
def file(tmp_path):
    (tmp_path / "100% $mine.yaml").write_text(TALHEIM.replace("refresh: 0", "watchdog: true"))
    return tmp_path / "100% $mine.yaml"


def test_the_exrail_script_stops_trains_and_every_signal(file):
    script = run_cli("watchdog", file, "--exrail").stdout
    signals = [f"ASPECT({it},0)" for it in range(101, 105)] + [f"DEACTIVATEL({it})" for it in range(11, 16)]
    assert sorted(re.findall(r"(?:ASPECT|DEACTIVATEL)\S+", script.partition("ESTOPALL")[2])) == signals
    file.write_text(TALHEIM)
    assert "watchdog: true" in run_cli("watchdog", file, "--exrail").stderr


def test_its_frame_is_the_one_that_worked_on_the_firmware(file, reference):
    recorded = (reference / "protocols/dccex-transcript.txt").read_text().partition("SECOND BUILD")[2]
    for word in "HAL(Bitmap,1000,1)", "AT(1000)", "RESET(1000)", "ATTIMEOUT(1000,2000)", "IFTIMEOUT", "ESTOPALL":
        assert word in recorded
        assert word in run_cli("watchdog", file, "--exrail").stdout


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="no systemd")
def test_systemd_accepts_the_unit(file, tmp_path):
    unit = run_cli("watchdog", file, "--systemd", "--port", 8080).stdout
    assert '100%% $$mine.yaml" "--lang" "en" "--port" "8080"' in unit
    assert "\nOOMPolicy=continue\n" in unit
    (tmp_path / "stellwerk.service").write_text(unit)
    done = subprocess.run(["systemd-analyze", "verify", tmp_path / "stellwerk.service"], capture_output=True, text=True)
    assert (done.returncode, "stellwerk" in done.stderr) == (0, False), done.stderr


def test_systemd_hears_from_the_loop(tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"\0stellwerk-test-{os.getpid()}")
        manager.settimeout(60)
        told = os.environ | {"NOTIFY_SOCKET": f"@stellwerk-test-{os.getpid()}", "WATCHDOG_USEC": "400000"}
        with Process("run", CASES / "bstadt.yaml", "--port", 0, env=told) as box:
            assert [manager.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
            box.process.send_signal(signal.SIGTERM)
            while manager.recv(99) != b"STOPPING=1":
                pass
            assert box.end() == 0
