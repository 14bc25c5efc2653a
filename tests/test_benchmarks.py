"""The benchmarks run. Nothing here depends on their figures."""

import subprocess
import sys

import pytest

from support import ROOT


@pytest.mark.skipif(sys.platform != "linux", reason="they read /proc")
def test_every_benchmark_runs_and_gives_its_row():
    command = [sys.executable, "-m", "benchmarks", "--tiny"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    rows = done.stdout.splitlines()[2:]
    assert len([it for it in rows if "19ab37f" not in it]) == 14  # that row needs the history
    assert all(row.endswith(("| yes |", "| **no** |")) for row in rows)
