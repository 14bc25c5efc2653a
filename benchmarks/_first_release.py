"""The same work in this checkout and in the first release, in turns."""

import os
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

_ROOT = Path(__file__).parent.parent
_LOOP = """
import sys, time
for _ in sys.stdin:
    began = time.process_time()
    count = work()
    print((time.process_time() - began) / count * 1e6, flush=True)
"""


def against_first_release(setup: str, rounds: int) -> tuple[float, float] | None:
    """The median CPU microseconds of `work`, which `setup` defines: now, and then. None without the history."""
    archive = subprocess.run(["git", "archive", "19ab37f"], cwd=_ROOT, capture_output=True, check=False)
    if archive.returncode:
        return None
    with tempfile.TemporaryDirectory() as first, ExitStack() as stack:
        subprocess.run(["tar", "-x", "-C", first], input=archive.stdout, check=True)
        workers = [stack.enter_context(_worker(root, setup)) for root in (_ROOT, Path(first))]
        now, then = zip(*([_turn(it) for it in workers] for _ in range(rounds)), strict=True)
    return statistics.median(now), statistics.median(then)


def _worker(root: Path, setup: str) -> subprocess.Popen[str]:
    path = os.pathsep.join(str(root / it) for it in ("", "controller", "hardware"))
    command, pipe = [sys.executable, "-c", setup + _LOOP], subprocess.PIPE
    return subprocess.Popen(
        command, cwd=root, env=os.environ | {"PYTHONPATH": path}, stdin=pipe, stdout=pipe, text=True
    )


def _turn(worker: subprocess.Popen[str]) -> float:
    assert worker.stdin
    assert worker.stdout
    print(file=worker.stdin, flush=True)
    return float(worker.stdout.readline())
