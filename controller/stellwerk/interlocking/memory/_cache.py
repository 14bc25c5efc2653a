"""Working out only what has changed since the last memory. A part that has not is the very same object again."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

V = TypeVar("V")
Parts = dict[str, Any]  # each is a list or a dict, in the order of the elements that it names

PIECE = 64  # elements


class Piecewise(Generic[V]):
    """Stands for a function of many elements, and calls it only on those pieces of them that have changed."""

    def __init__(self, parts_of: Callable[[Mapping[str, V]], Parts]) -> None:
        self._parts_of = parts_of
        self._names: list[str] = []
        self._values: list[V] = []
        self._pieces: dict[int, Parts] = {}  # by the index of their first element
        self._whole = parts_of({})

    def __call__(self, elements: Mapping[str, V]) -> Parts:
        names, values = list(elements), list(elements.values())
        if names != self._names:
            self._names, self._values, self._pieces, self._whole = names, [], {}, self._parts_of({})
        stale = set()
        for start in range(0, len(names), PIECE) if values != self._values else ():
            span = slice(start, start + PIECE)
            if values[span] != self._values[span]:
                before = self._pieces.get(start, {})
                self._pieces[start] = parts = self._parts_of(dict(zip(names[span], values[span], strict=True)))
                stale |= {key for key, part in parts.items() if part != before.get(key)}
        self._values = values
        self._whole = self._whole | {key: self._joined(key) for key in stale}
        return self._whole

    def _joined(self, key: str) -> object:
        whole = type(self._whole[key])()
        add = whole.update if isinstance(whole, dict) else whole.extend
        for parts in self._pieces.values():
            add(parts[key])
        return whole


class Elementwise(Generic[V]):
    """Stands for a function of one element, and calls it only on those that have changed."""

    def __init__(self, work_out: Callable[[V], object]) -> None:
        self._work_out = work_out
        self._elements: Mapping[str, V] = {}
        self._results: dict[str, object] = {}

    def __call__(self, elements: Mapping[str, V]) -> dict[str, object]:
        self._results = {
            name: self._results[name] if it == self._elements.get(name) else self._work_out(it)
            for name, it in elements.items()
        }
        self._elements = elements
        return self._results
