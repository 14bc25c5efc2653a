"""States as sets of variables, and functions of them that are run only once for the same inputs.

A function sees a state through `read` and `write`. What it read and what came of it is kept, so in any other state
that agrees on those variables the result is looked up instead. That makes the real kernel fast enough to search.
"""

import random
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

R = TypeVar("R")
Call = tuple[Any, ...]  # a function and its arguments
Values = dict[int, int]  # the fact that holds for each variable that has not got its first value
MOST_RESULTS = 100_000


class Result(NamedTuple):
    value: Any
    read: tuple[int, ...]
    written: tuple[tuple[int, int | None], ...]
    code: int  # XOR it into a state's fingerprint to get that of the next

    def after(self, before: Values) -> Values:
        values = before.copy()
        for variable, fact in self.written:
            if fact is None:
                del values[variable]
            else:
                values[variable] = fact
        return values


@dataclass(slots=True)
class _Node:
    """Of a tree of reads: a run of them that all calls below share, then a result or the read on which they fork."""

    variables: tuple[int, ...]
    facts: tuple[int | None, ...]
    result: Result | None
    fork: int = -1
    branches: "dict[int | None, _Node]" = field(default_factory=dict)


class Store:
    def __init__(self) -> None:
        self._first: list[Hashable] = []
        self._facts: dict[tuple[int, Hashable], int] = {}
        self._meanings: list[Hashable] = []
        self._codes: list[int] = []
        self._random = random.Random(0)
        self._trees: dict[Call, _Node] = {}
        self._results = 0
        self._values: Values = {}
        self._read: dict[int, int | None] = {}
        self._written: dict[int, Hashable] = {}
        self.before_result: Callable[[], None] = lambda: None

    def variable(self, first: Hashable) -> int:
        self._first.append(first)
        return len(self._first) - 1

    def read(self, variable: int) -> Any:
        if variable in (written := self._written):
            return written[variable]
        fact = self._read[variable] = self._values.get(variable)
        return self._first[variable] if fact is None else self._meanings[fact]

    def write(self, variable: int, value: Hashable) -> None:
        self._written[variable] = value

    def look_at(self, values: Values) -> None:
        """Until the next call, `read` sees this state."""
        self._values, self._read, self._written = values, {}, {}

    def call(self, values: Values, call: Call) -> Result:
        """A function that returns None has changed nothing, whatever it wrote."""
        get = values.get
        node = self._trees.get(call)
        while node and (not node.variables or tuple(map(get, node.variables)) == node.facts):
            if node.result:
                return node.result
            node = node.branches.get(get(node.fork))
        self.before_result()
        outer = self._values, self._read, self._written
        result = self.run(values, call)
        self._keep(call, result.read, tuple(self._read.values()), result)
        self._values, self._read, self._written = outer
        return result

    def ask(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """From inside a function that has written nothing: the value of another, whose writes are dropped."""
        assert not self._written
        result = self.call(self._values, (function, *arguments))
        self._read.update(zip(result.read, map(self._values.get, result.read), strict=True))
        value: R = result.value
        return value

    def run(self, values: Values, call: Call) -> Result:
        """Really run it."""
        self.look_at(values)
        value = call[0](*call[1:])
        self.before_result()
        written, code = [], 0
        for variable, meaning in self._written.items() if value is not None else ():
            old = self._read[variable] = values.get(variable)
            new = None if meaning == self._first[variable] else self._fact(variable, meaning)
            if new != old:
                written.append((variable, new))
                code ^= (0 if old is None else self._codes[old]) ^ (0 if new is None else self._codes[new])
        return Result(value, tuple(self._read), tuple(written), code)

    def _fact(self, variable: int, meaning: Hashable) -> int:
        fact = self._facts.setdefault((variable, meaning), len(self._meanings))
        if fact == len(self._meanings):
            self._meanings.append(meaning)
            self._codes.append(self._random.getrandbits(128))
        return fact

    def _keep(self, call: Call, variables: tuple[int, ...], facts: tuple[int | None, ...], result: Result) -> None:
        self._results += 1
        if self._results > MOST_RESULTS:
            self._trees, self._results = {}, 0
        leaf = _Node(variables, facts, result)
        node, at = self._trees.setdefault(call, leaf), 0
        while node is not leaf:
            if facts[at : at + len(node.facts)] != node.facts:
                _split(node, next(index for index, fact in enumerate(node.facts) if fact != facts[at + index]))
            at += len(node.facts) + 1
            assert variables[at - 1] == node.fork, "a function has depended on something that it did not read"
            node = node.branches.setdefault(facts[at - 1], leaf)
        leaf.variables, leaf.facts = variables[at:], facts[at:]


def _split(node: _Node, index: int) -> None:
    rest = _Node(node.variables[index + 1 :], node.facts[index + 1 :], node.result, node.fork, node.branches)
    node.fork, node.branches, node.result = node.variables[index], {node.facts[index]: rest}, None
    node.variables, node.facts = node.variables[:index], node.facts[:index]
