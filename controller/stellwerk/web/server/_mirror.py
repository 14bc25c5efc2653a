"""The state as JSON text, kept up to date element by element. Making all of it anew would hold up every request."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from typing import NamedTuple, TypeVar

from stellwerk.books import Register
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import State
from stellwerk.interlocking.views import VIEWS, Facts, snapshot

Snapshot = dict[str, dict[str, Facts]]
K = TypeVar("K")

# Of these kinds, only the elements that `_suspects` names are looked at again. All others are made anew each time.
_NUMEROUS = ("signal", "point", "derailer", "section", "route")


class Frozen(NamedTuple):
    kernel: Interlocking
    simulation_facts: Snapshot  # what is not the kernel's


class Mirror:
    def __init__(self) -> None:
        self._state: State | None = None
        self._members: dict[str, dict[str, str]] = {}  # by kind and name: `"W1": {"state": ...}`

    def whole(self) -> str:
        return _as_json({kind: members.values() for kind, members in self._members.items()})

    def follow(self, frozen: Frozen) -> str:
        """Show this state, which need not be a later one. Returns what has changed, with null for what is gone."""
        kernel, changes = frozen.kernel, dict[str, list[str]]()
        before, self._state = self._state, kernel.state
        if not before:
            self._members = {kind: _numerous(kernel, kind) if kind in _NUMEROUS else {} for kind in VIEWS}
        suspects = set(_suspects(before, kernel.state)) if before else ()
        for kind, members in self._members.items():
            for name in sorted(name for name in suspects if name in members) if kind in _NUMEROUS else ():
                if (member := _member(name, VIEWS[kind].facts(kernel, name))) != members[name]:
                    members[name] = member
                    changes.setdefault(kind, []).append(member)
        for kind, elements in (snapshot(kernel, _NUMEROUS) | frozen.simulation_facts).items():
            new = {name: _member(name, facts) for name, facts in elements.items()}
            old, self._members[kind] = self._members.get(kind, new), new
            if changed := [new.get(name) or _member(name, None) for name in _differing(old, new)]:
                changes[kind] = changed
        return _as_json(changes if before else {})


def _numerous(kernel: Interlocking, kind: str) -> dict[str, str]:
    """One by one, since the facts of all would take megabytes. Mirrors share the text."""
    view = VIEWS[kind]
    return {name: sys.intern(_member(name, view.facts(kernel, name))) for name in view.names(kernel)}


def _suspects(old: State, new: State) -> Iterator[str]:
    """Every word in what differs between the two. An element can only look different if something names it there."""
    if (old.numbers, old.trains) != (new.numbers, new.trains):
        yield from new.runs  # a route shows the number of the train in it
    for field in fields(State):
        before, after = getattr(old, field.name), getattr(new, field.name)
        if before is after or before == after:
            continue
        if isinstance(after, Mapping):
            yield from _words([(key, before.get(key), after.get(key)) for key in _differing(before, after)])
        else:
            yield from _words(before ^ after if isinstance(after, Set) else (before, after))


def _words(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from _words(value.items())
    elif isinstance(value, Iterable) and not isinstance(value, Register):  # it is long, and names only places
        for part in value:
            yield from _words(part)
    elif is_dataclass(value):
        yield from _words(getattr(value, field.name) for field in fields(value))


def _differing(old: Mapping[K, object], new: Mapping[K, object]) -> list[K]:
    return [] if old == new else [key for key in {**new, **old} if old.get(key, ...) != new.get(key, ...)]


def _member(name: str, facts: Facts | None) -> str:
    return json.dumps({name: facts})[1:-1]


def _as_json(kinds: Mapping[str, Iterable[str]]) -> str:
    return "{" + ", ".join(f"{json.dumps(kind)}: {{{', '.join(members)}}}" for kind, members in kinds.items()) + "}"
