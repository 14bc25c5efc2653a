"""What `verify` makes of a mutant. Stellwerk is imported in the functions, which run in forked processes."""

import hashlib
import time
from collections.abc import Iterator
from enum import StrEnum
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import yaml

from benchmarks.mutants._forks import OutOfTime, at_most, forked, lines_run
from benchmarks.mutants._mutant import SOURCE, Lines, Mutant
from benchmarks.mutants._notes import digest, remembered

if TYPE_CHECKING:
    from stellwerk.table import Table

LAYOUTS = Path(__file__).with_name("layouts.yaml")
PATIENCE = 20  # seconds for one group, of which the slowest needs a few


class Outcome(StrEnum):
    ACCIDENT = "verify finds an accident"
    NOT_LIVE = "its first finding is one of liveness"
    CRASH = "it crashes, or refuses a sound layout"
    OUT_OF_TIME = "a group does not end in time"
    PASSED = "verify passes it"


class Result(NamedTuple):
    outcome: Outcome
    detail: str = ""


class Group(NamedTuple):
    """One that `verify` searches, as it is with no mutant."""

    layout: str
    task: str
    lines: Lines  # that the search runs
    derivation: Lines  # and that its table is derived by
    table: str
    states: int
    known: frozenset[str]  # all groups of its layout


class Search:
    def __init__(self) -> None:
        self._key = digest(SOURCE, Path(__file__))
        self._texts: dict[str, str] = {}
        surveys = []
        for name, layout in yaml.safe_load(LAYOUTS.read_text()).items():
            chosen = layout.pop("groups", None)
            text = self._texts[name] = yaml.safe_dump({"format": 1, **layout}, sort_keys=False)
            surveys.append(remembered((self._key, name, text, chosen), _survey, name, text, chosen))
        in_turn = zip_longest(*sorted(surveys, key=lambda it: it[0].states))
        self._groups: list[Group] = [it for row in in_turn for it in row if it]

    def result(self, mutant: Mutant, seconds: float) -> Result:
        """Each layout has its turn, until there is a finding or this much processor time has gone."""
        groups = [it for it in self._groups if mutant.is_among(it.lines) or mutant.is_among(it.derivation)]
        if not groups:
            return Result(Outcome.PASSED, "no group runs it")
        key = self._key, digest(LAYOUTS), mutant.name, seconds
        return remembered(key, forked, mutant, _first_finding, mutant, self._texts, groups, seconds)


def _survey(layout: str, text: str, chosen: list[str] | None) -> list[Group]:
    return [forked(None, _survey_group, layout, text, task) for task in chosen or forked(None, _tasks, text)]


def _tasks(text: str) -> list[str]:
    from stellwerk.verify import Railway, Scope, all_tasks

    return [str(it) for it in all_tasks(Railway(_table(text), Scope()))]


def _survey_group(layout: str, text: str, task: str) -> Group:
    with lines_run() as importing:
        from stellwerk.verify import Railway, Scope, all_tasks, search_all
    with lines_run() as derivation:
        table = _table(text)
    fingerprint = _fingerprint(table)
    with lines_run() as lines:
        railway = Railway(table, Scope())
        [verdict] = search_all(text, railway, [it for it in all_tasks(railway) if str(it) == task], 3600, jobs=1)
    if verdict.finding or not verdict.complete:
        raise ValueError(f"{task} of '{layout}' does not pass with no mutant: {verdict.finding}")
    known = frozenset(map(str, all_tasks(railway)))
    return Group(layout, task, frozenset(lines | importing), frozenset(derivation), fingerprint, verdict.states, known)


def _first_finding(mutant: Mutant, texts: dict[str, str], groups: list[Group], seconds: float) -> Result:
    results = _results(mutant, texts, groups)
    try:
        while time.process_time() < seconds:
            with at_most(PATIENCE):
                result = next(results, None)
            if result is None or result.outcome is not Outcome.PASSED:
                return result or Result(Outcome.PASSED)
    except OutOfTime:
        return Result(Outcome.OUT_OF_TIME)
    except Exception as error:
        return Result(Outcome.CRASH, repr(error)[:200])
    return Result(Outcome.PASSED, f"in the first {seconds:g} s")


def _results(mutant: Mutant, texts: dict[str, str], groups: list[Group]) -> Iterator[Result]:
    """A layout's first turn also takes the routes that only the mutant derives."""
    from stellwerk.verify import Railway, Scope, all_tasks, search_all
    from stellwerk.verify.judge import Harm

    begun = set()
    for group in groups:
        table = _table(texts[group.layout])
        is_changed = _fingerprint(table) != group.table
        if not is_changed and not mutant.is_among(group.lines):
            continue
        railway = Railway(table, Scope())
        takes_new = is_changed and group.layout not in begun
        begun.add(group.layout)
        tasks = [it for it in all_tasks(railway) if str(it) == group.task or (takes_new and str(it) not in group.known)]
        for verdict in search_all(texts[group.layout], railway, tasks, 3600, jobs=1):
            if verdict.finding is None:
                yield Result(Outcome.PASSED)
            else:
                accident = verdict.finding.accident
                is_safe = accident.kind in (Harm.NEVER_CLEARS, Harm.NEVER_FREED, Harm.LINE_NEVER_FREE)
                detail = f"{group.layout}, {verdict.task}: {accident.text.render()}"
                yield Result(Outcome.NOT_LIVE if is_safe else Outcome.ACCIDENT, detail)


def _table(text: str) -> "Table":
    from stellwerk.loading import load

    loaded = load(text)
    if loaded.table is None:
        raise ValueError(loaded.problems)
    return loaded.table


def _fingerprint(table: "Table") -> str:
    """It depends on the order in sets, so `make` fixes PYTHONHASHSEED. A false difference only costs time."""
    return hashlib.sha256(repr(table).encode()).hexdigest()
