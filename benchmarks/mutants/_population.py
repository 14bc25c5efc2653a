"""The mutants that mutmut makes, as `[tool.mutmut]` in pyproject.toml has it."""

import ast
import difflib
import hashlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import libcst
from mutmut.configuration import config
from mutmut.mutation.file_mutation import Mutation, create_mutations

from benchmarks.mutants._mutant import ROOT, SOURCE, Mutant
from benchmarks.mutants._notes import digest, remembered


def population() -> list[Mutant]:
    paths = (path for folder in config().source_paths for path in sorted(folder.rglob("*.py")))
    settings = config().disable_mutation_types
    return [
        mutant
        for path in (ROOT / it for it in paths if config().should_mutate(it))
        for mutant in remembered((digest(path, Path(__file__)), settings), _mutants_of, path)
    ]


def sample(mutants: list[Mutant], seed: int, size: int | None) -> list[Mutant]:
    """A larger sample begins with the smaller one. A change to one file leaves the order of the rest as it is."""
    return sorted(mutants, key=lambda it: _hashed(f"{seed} {it.name}"))[:size]


def _mutants_of(path: Path) -> list[Mutant]:
    return list(_mutate(path.relative_to(SOURCE).as_posix(), path.read_text()))


def _mutate(file: str, text: str) -> Iterator[Mutant]:
    module, mutations, *_ = create_mutations(file, text)
    statements = [
        range(it.lineno, (it.end_lineno or 0) + 1) for it in ast.walk(ast.parse(text)) if isinstance(it, ast.stmt)
    ]
    owners = {it: top for top in module.body for it in (top.body.body if isinstance(top, libcst.ClassDef) else [top])}
    seen: Counter[str] = Counter()
    short = ".".join(it.lstrip("_") for it in Path(file).with_suffix("").parts[-2:])
    for mutation in filter(_is_wanted, mutations):
        function, span = mutation.contained_by_top_level_function, mutation.source_span
        assert function
        assert span
        top = owners[function]
        old, new = map(module.code_for_node, (top, top.deep_replace(mutation.original_node, mutation.mutated_node)))
        assert text.count(old) == 1
        diff = difflib.unified_diff(old.splitlines(), new.splitlines(), n=0)
        change = "\n".join(line for line in list(diff)[2:] if not line.startswith("@@"))
        seen[key := f"{function.name.value} {change}"] += 1
        name = f"{short}.{function.name.value}.{_hashed(f'{key} {seen[key]}')[:5]}"
        statement = min((it for it in statements if span.start_line in it and span.end_line in it), key=len)
        yield Mutant(name, file, statement, text.replace(old, new), change)


def _is_wanted(mutation: Mutation) -> bool:
    """mutmut itself runs only those in functions. Of its changes to arguments, only a dropped keyword is kept.

    The others pass None or too few arguments, which mypy would not let in.
    """
    old, new = mutation.original_node, mutation.mutated_node
    if isinstance(old, libcst.Call) and isinstance(new, libcst.Call):
        gone = [it for it in old.args if it not in new.args]
        if gone and not (gone[0].keyword and len(new.args) < len(old.args)):
            return False
    return isinstance(mutation.contained_by_top_level_function, libcst.FunctionDef)


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
