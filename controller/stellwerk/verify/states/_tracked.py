"""The kernel's state, kept in a store's variables. The kernel cannot tell the difference."""

from collections.abc import Collection, Hashable, Iterator, Mapping, MutableMapping, MutableSet
from dataclasses import fields
from operator import attrgetter
from types import MappingProxyType
from typing import Any, Generic, TypeVar

from stellwerk.interlocking.model import Run, State
from stellwerk.line_block import EndState
from stellwerk.verify.states._books import gist_of_end, gist_of_register
from stellwerk.verify.states._store import Store

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
_FIXED_KEYS = ("points", "sections", "aspects", "slots", "keys")
_ONLY_TOLD = ("counters", "alarms", "faults")  # the operator reads these; no rule does
_RUN = attrgetter(*(field.name for field in fields(Run)))


class Variable(Generic[V]):
    def __init__(self, store: Store, first: V) -> None:
        self._store = store
        self._variable = store.variable(first)

    def get(self) -> V:
        value: V = self._store.read(self._variable)
        return value

    def set(self, value: V) -> None:
        self._store.write(self._variable, value)


class _Numbers(dict[K, int]):
    def __init__(self, store: Store, first: Mapping[K, Hashable]) -> None:
        super().__init__((key, store.variable(value)) for key, value in first.items())
        self._store = store

    def __missing__(self, key: K) -> int:
        return self.setdefault(key, self._store.variable(None))


class Variables(MutableMapping[K, V]):
    """It can be gone through only if all the keys that it may ever have are `known`."""

    def __init__(self, store: Store, first: Mapping[K, V], known: Collection[K] | None = None) -> None:
        self._read, self._write = store.read, store.write
        self._variables = _Numbers(store, first)
        self._known = known

    def get(self, key: K, default: Any = None) -> Any:
        value = self._read(self._variables[key])
        return default if value is None else value

    def __contains__(self, key: Any) -> bool:
        return self._read(self._variables[key]) is not None

    def __getitem__(self, key: K) -> V:
        value: V | None = self._read(self._variables[key])
        if value is None:
            raise KeyError(key)
        return value

    def __setitem__(self, key: K, value: V) -> None:
        self._write(self._variables[key], value)

    def put(self, key: K, value: V | None) -> None:
        """None takes the key out."""
        self._write(self._variables[key], value)

    def __delitem__(self, key: K) -> None:
        self._write(self._variables[key], None)

    def __iter__(self) -> Iterator[K]:
        assert self._known is not None
        return (key for key in self._known if key in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class _Runs(Variables[str, Any]):
    """The kernel changes a run in place, so each that was handed out is written back at the end."""

    def __init__(self, store: Store, routes: Collection[str]) -> None:
        super().__init__(store, {}, routes)
        self._out: dict[str, Run | None] = {}
        store.before_result = self._write_back

    def get(self, key: str, default: Any = None) -> Any:
        if key not in self._out:
            self._out[key] = (values := super().get(key)) and Run(*values)
        return self._out[key] or default

    def __contains__(self, key: Any) -> bool:
        return self.get(key) is not None

    def __getitem__(self, key: str) -> Any:
        if (run := self.get(key)) is None:
            raise KeyError(key)
        return run

    def __setitem__(self, key: str, value: Run) -> None:
        self._out[key] = value

    def __delitem__(self, key: str) -> None:
        self._out[key] = None

    def _write_back(self) -> None:
        for key, run in self._out.items():
            if (values := run and _RUN(run)) != super().get(key):
                super().__setitem__(key, values)
        self._out.clear()


class _ListedRuns(_Runs):
    """For a kernel that often goes through them. One variable lists them."""

    def __init__(self, store: Store, routes: Collection[str]) -> None:
        super().__init__(store, routes)
        self._names: Variable[tuple[str, ...]] = Variable(store, ())

    def __setitem__(self, key: str, value: Run) -> None:
        super().__setitem__(key, value)
        self._names.set(tuple(sorted({*self._names.get(), key})))

    def __delitem__(self, key: str) -> None:
        super().__delitem__(key)
        self._names.set(tuple(it for it in self._names.get() if it != key))

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.get())


class _Members(MutableSet[K]):
    def __init__(self, store: Store, known: Collection[K] | None = None) -> None:
        self._members: Variables[K, bool] = Variables(store, {}, known)

    def __contains__(self, key: object) -> bool:
        return key in self._members

    def add(self, value: K) -> None:
        self._members[value] = True

    def discard(self, value: K) -> None:
        del self._members[value]

    def update(self, keys: Collection[K]) -> None:
        for key in keys:
            self.add(key)

    def difference_update(self, keys: Collection[K]) -> None:
        for key in keys:
            self.discard(key)

    def __iter__(self) -> Iterator[K]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)


class _Ends(Variables[str, EndState]):
    def __setitem__(self, key: str, value: EndState) -> None:
        super().__setitem__(key, gist_of_end(value))


class _TrainNumbers(MutableMapping[str, str]):
    """They are few and often gone through, so they share one variable."""

    def __init__(self, store: Store) -> None:
        self._pairs: Variable[tuple[tuple[str, str], ...]] = Variable(store, ())

    def __getitem__(self, key: str) -> str:
        return dict(self._pairs.get())[key]

    def __contains__(self, key: object) -> bool:
        return key in dict(self._pairs.get())

    def __setitem__(self, key: str, value: str) -> None:
        self._pairs.set(tuple(sorted((dict(self._pairs.get()) | {key: value}).items())))

    def __delitem__(self, key: str) -> None:
        self._pairs.set(tuple(it for it in self._pairs.get() if it[0] != key))

    def __iter__(self) -> Iterator[str]:
        return iter(dict(self._pairs.get()))

    def __len__(self) -> int:
        return len(self._pairs.get())


def _books(store: Store, first: State) -> dict[str, Any]:
    register = Variable(store, first.register)
    return {
        "ends": _Ends(store, {name: gist_of_end(it) for name, it in first.ends.items()}, first.ends),
        "register": property(lambda _: register.get(), lambda _, it: register.set(gist_of_register(it))),
        "answer": property(lambda _: "", lambda _, __: None),
        "faults": property(lambda _: {}),  # whether one is announced must not depend on another state
        "numbers": _TrainNumbers(store),
        "seen_at_stop": _Members(store, known=()),  # nobody gives `confirm stop`
    }


def tracked(store: Store, first: State, routes: Collection[str], books: bool = False) -> State:
    """What the search never changes is read-only, so that a kernel which did change it would fail loudly.

    With `books`, the line ends, the Zugleiter's register and the train numbers can change too.
    """
    members: dict[str, Any] = {
        "runs": (_ListedRuns if books else _Runs)(store, routes),
        "holds": Variables(store, {}),
        "trains": Variables(store, {}),
    }
    members |= {name: _Members(store) for name in ("timers", "stopped", "orders", "passing")}
    members |= {name: Variables(store, getattr(first, name), getattr(first, name)) for name in _FIXED_KEYS}
    members |= {name: getattr(first, name) for name in _ONLY_TOLD}
    members |= _books(store, first) if books else {}
    for name in {field.name for field in fields(State)} - members.keys():
        value = getattr(first, name)
        members[name] = (
            MappingProxyType(value)
            if isinstance(value, dict)
            else frozenset(value)
            if isinstance(value, set)
            else value
        )
    namespace = members | {"__slots__": (), "held": State.held}
    state: State = type("TrackedState", (), namespace)()
    return state
