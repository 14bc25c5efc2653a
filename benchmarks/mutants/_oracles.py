"""Whether a mutant is unsafe in the tests' random runs and evenings, whose judges know where vehicles really are."""

import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path

from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from benchmarks.mutants._forks import OutOfTime, at_most, forked, lines_run
from benchmarks.mutants._mutant import ROOT, SOURCE, Lines, Mutant
from benchmarks.mutants._notes import digest, remembered

TESTS = ROOT / "tests"
PATIENCE = 10  # seconds for one run, which needs about one


def _random_run(sees: str | None) -> None:
    runs = import_module("random_runs.test_random_runs")
    machine = type("RealEvening", (runs.RealEvening,), {"sees": sees}) if sees else runs.Evening
    chosen = settings(
        max_examples=4 if sees else 12,
        stateful_step_count=60,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=chosen)


def _evening(railway: str, sees: str) -> None:
    import_module("evenings.evening").Evening(railway, sees, 0).run(3600)


def _branch(sees: str) -> None:
    import_module("zlb.branch_evening").BranchEvening(sees, 0).run(1800)


def _neighbours(sees: str, automatic: bool) -> None:
    plan = import_module("neighbours.evenings.railway").Plan(sees, automatic, posts=automatic, cut="Lc")
    import_module("neighbours.evenings.evening").Evening(plan, 1, faults=True).run(1200)


RUNS: dict[str, Callable[[], None]] = {
    "random runs": partial(_random_run, None),
    **{
        name: run
        for sees, railway in (("locos", "oval"), ("passing", "terminus"), ("all", "oval"))
        for name, run in {
            f"evening, {sees}": partial(_evening, railway, sees),
            f"neighbours, {sees}": partial(_neighbours, sees, sees != "passing"),
            f"branch, {sees}": partial(_branch, sees),
            f"random runs, {sees}": partial(_random_run, sees),
        }.items()
    },
    "evening, mixed": partial(_evening, "oval", "mixed"),
}


class Oracles:
    def __init__(self) -> None:
        sys.path.append(str(TESTS))
        box = (it for it in sorted(SOURCE.iterdir()) if it.name != "verify")
        judges = (TESTS / it for it in ("random_runs", "evenings", "neighbours/evenings", "zlb/branch_evening.py"))
        self._key = digest(*box, *judges, Path(__file__))
        self._lines = {name: remembered((self._key, name), forked, None, _survey, name) for name in RUNS}

    def harm(self, mutant: Mutant, seconds: float) -> str | None:
        """What the first judge objects to, within this much processor time."""
        names = [name for name, lines in self._lines.items() if mutant.is_among(lines)]
        key = self._key, mutant.name, seconds
        return remembered(key, forked, mutant, _first_harm, names, seconds) if names else None


def _survey(name: str) -> Lines:
    with lines_run() as lines:
        RUNS[name]()
    return frozenset(lines)


def _first_harm(names: list[str], seconds: float) -> str | None:
    """A run that crashes, stands still or raises a false alarm shows nothing."""
    for name in names:
        if time.process_time() > seconds:
            break
        try:
            with suppress(OutOfTime), at_most(PATIENCE):
                RUNS[name]()
        except Exception as error:
            if _is_about_safety(error):
                return f"{name}: {error}"
    return None


def _is_about_safety(error: Exception) -> bool:
    raised_in = Path(traceback.extract_tb(error.__traceback__)[-1].filename)
    is_the_oracles = isinstance(error, AssertionError) and raised_in == TESTS / "random_runs/oracle.py"
    return is_the_oracles or type(error).__name__ in ("Unsafe", "Met")
