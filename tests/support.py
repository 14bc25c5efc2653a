"""Helpers that many tests share."""

import itertools
import subprocess
import sys
import textwrap
import time
from dataclasses import replace
from pathlib import Path

from stellwerk.interlocking.views import snapshot
from stellwerk.language import Failure, SimulatedBox, log_lines
from stellwerk.loading import load
from stellwerk.reports.locking_plan import routes_data

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
BSTADT = (CASES / "bstadt.yaml").read_text()
ADORF = (CASES / "adorf.yaml").read_text()
FBURG = (CASES / "fburg.yaml").read_text()
EXAMPLES = ROOT / "controller/stellwerk/examples"
DEMO, DEMO_TIMETABLE = ((EXAMPLES / name).read_text() for name in ("line.yaml", "line.csv"))
LINE = DEMO.partition("\nzlb:")[0]  # with no Zugleiter
STELLWERK = [sys.executable, "-m", "stellwerk"]


def layout(tracks, rest=""):
    """A layout file from bare track lines. The first of them is line 3."""
    lines = [f"  - {line.strip()}" for line in tracks.strip().splitlines()]
    return "\n".join(["format: 1", "tracks:", *lines, textwrap.dedent(rest).strip(), ""])


def table(text, timetable=""):
    loaded = load(text)
    assert loaded.table, loaded.problems
    return replace(loaded.table, timetable=timetable)


def routes(text, kind="train"):
    return {route["name"]: route for route in routes_data(table(text)) if route["kind"] == kind}


def problems(text, warning=False):
    return [f"{it.line}: {it.cause}; {it.hint}" for it in load(text).problems if it.warning == warning]


class Play:
    """A simulated box. Calling it runs commands, separated by line ends or semicolons, and all must succeed."""

    def __init__(self, text=BSTADT, language="en"):
        self.bench = SimulatedBox(table(text) if isinstance(text, str) else text, language)
        self.box = self.bench.box
        self.field = self.box.channels.simulation
        self.log = []
        self.effects = []
        self.box.listeners.append(self._note)

    def _note(self, _, outcome):
        self.log += log_lines(outcome, self.bench.session.language)
        self.effects += outcome.effects

    def __call__(self, script):
        for line in script.replace(";", "\n").splitlines():
            reply = self.bench.execute(line)
            assert reply.ok, f"{line.strip()}: {reply.reason}"
        return self

    def refusal(self, line):
        before = self.box.kernel.state.copy()
        reply = self.bench.execute(line)
        assert reply.failure is Failure.REFUSED, reply
        assert self.box.kernel.state == before
        return reply.reason

    def drive(self, sections):
        """Take a train that is in the first of these sections through to the last."""
        names = sections.split()
        self(f"occupy {names[0]}")
        for behind, ahead in itertools.pairwise(names):
            self(f"occupy {ahead}; vacate {behind}; wait 1s")
        return self

    def facts(self, kind, name):
        return snapshot(self.box.kernel)[kind][name]


def run_cli(*arguments, stdin="", **options):
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run([*STELLWERK, *map(str, arguments)], input=data, capture_output=True, timeout=120, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    assert "internal error" not in done.stderr
    return done


def eventually(condition, what=""):
    """For real processes and threads. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting: {what() if callable(what) else what}"
        time.sleep(0.01)
    return result
