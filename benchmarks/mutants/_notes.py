"""Results are kept on disk under what they depend on, so a run that is broken off goes on where it was."""

import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, TypeVarTuple

from benchmarks.mutants._mutant import ROOT

R = TypeVar("R")
Ts = TypeVarTuple("Ts")
FOLDER = ROOT / ".mutants"


def digest(*paths: Path) -> str:
    """Of these files, and of the Python in these folders."""
    files = (file for path in paths for file in (sorted(path.rglob("*.py")) if path.is_dir() else [path]))
    return hashlib.sha256(b"".join(bytes(it.relative_to(ROOT)) + it.read_bytes() for it in files)).hexdigest()


def remembered(key: object, work: Callable[[*Ts], R], *arguments: *Ts) -> R:
    path = FOLDER / hashlib.sha256(repr(key).encode()).hexdigest()
    if not path.exists():
        FOLDER.mkdir(exist_ok=True)
        path.with_suffix(".new").write_bytes(pickle.dumps(work(*arguments)))
        path.with_suffix(".new").replace(path)
    result: R = pickle.loads(path.read_bytes())
    return result
