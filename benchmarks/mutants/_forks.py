"""Work in a process of its own, which imports the table and the kernel afresh: mutated, or with their lines noted."""

import gc
import resource
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader
from multiprocessing import get_context
from pathlib import Path
from types import CodeType
from typing import NoReturn, TypeVar, TypeVarTuple
from unittest.mock import patch

from coverage import Coverage

from benchmarks.mutants._mutant import SOURCE, Mutant

R = TypeVar("R")
Ts = TypeVarTuple("Ts")
MOST_BYTES = 3 << 30


class OutOfTime(BaseException):
    """Not an `Exception`, so that nothing on its way catches it."""


def forked(mutant: Mutant | None, work: Callable[[*Ts], R], *arguments: *Ts) -> R:
    assert "stellwerk.table" not in sys.modules, "it would stay as it is"
    with ProcessPoolExecutor(1, get_context("fork"), initializer=_begin, initargs=(mutant,)) as pool:
        return pool.submit(work, *arguments).result()


def _begin(mutant: Mutant | None) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    gc.set_threshold(1_000_000)
    usual = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        if mutant and Path(loader.path).resolve() == SOURCE / mutant.file:
            return compile(mutant.text, loader.path, "exec")
        return usual(loader, name)

    patch.object(SourceFileLoader, "get_code", get_code).start()


@contextmanager
def at_most(seconds: float) -> Iterator[None]:
    """Of processor time, so that a busy machine changes no verdict."""

    def give_up(*_: object) -> NoReturn:
        raise OutOfTime

    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


@contextmanager
def lines_run() -> Iterator[set[tuple[str, int]]]:
    """The set is filled at the end."""
    lines: set[tuple[str, int]] = set()
    folders = [f"{SOURCE / it}/*" for it in ("table", "interlocking")]
    coverage = Coverage(data_file=None, config_file=False, include=folders)
    with coverage.collect():
        yield lines
    data = coverage.get_data()
    for file in data.measured_files():
        name = Path(file).relative_to(SOURCE).as_posix()
        lines.update((name, number) for number in data.lines(file) or ())
