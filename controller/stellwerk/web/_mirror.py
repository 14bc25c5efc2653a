"""The state as JSON text, kept up to date element by element. Making all of it anew would keep the kernel waiting."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import State
from stellwerk.interlocking.views import VIEWS, Facts, snapshot
from stellwerk.language import Session

Snapshot = dict[str, dict[str, Facts]]
K = TypeVar("K")

# Of these kinds, only the elements that `_suspects` names are looked at again. All others are made anew each time.
_NUMEROUS = ("signal", "point", "derailer", "section", "route")


class Frozen(NamedTuple):
    kernel: Interlocking
    beside: Snapshot  # what is not the kernel's


def freeze(session: Session) -> Frozen:
    """On the kernel's thread."""
    kernel, simulation = session.box.kernel, session.box.channels.simulation
    trains: dict[str, Facts] = {
        train.name: {"state": "wrecked" if train.wrecked else "running", "sections": train.sections}
        for train in (simulation.trains if simulation else ())
    }
    demo: dict[str, Facts] = (
        {"autopilot": {"state": "on" if session.autopilot.on else "off"}} if session.autopilot else {}
    )
    return Frozen(Interlocking(kernel.table, kernel.equipment, kernel.state.copy()), {"train": trains, "demo": demo})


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
        suspects = set(_suspects(before, kernel.state)) if before else ()
        for kind, members in self._members.items():
            for name in sorted(name for name in suspects if name in members) if kind in _NUMEROUS else ():
                if (member := _member(name, VIEWS[kind].facts(kernel, name))) != members[name]:
                    members[name] = member
                    changes.setdefault(kind, []).append(member)
        for kind, elements in (snapshot(kernel, _NUMEROUS if before else ()) | frozen.beside).items():
            new = {name: _member(name, facts) for name, facts in elements.items()}
            old, self._members[kind] = self._members.get(kind, new), new
            if changed := [new.get(name) or _member(name, None) for name in _differing(old, new)]:
                changes[kind] = changed
        return _as_json(changes)


def _suspects(old: State, new: State) -> Iterator[str]:
    """The names under which the two differ, in any field that the views of the numerous kinds read."""
    yield from _differing(old.aspects, new.aspects)
    yield from _differing(old.at_stop, new.at_stop)
    yield from _differing(old.points, new.points)
    yield from _differing(old.sections, new.sections)
    yield from _differing(old.numbers, new.numbers)
    yield from _differing(old.runs, new.runs)
    for _, name in (
        *_differing(old.holds, new.holds),
        *_differing(old.reminders, new.reminders),
        *old.barred ^ new.barred,
    ):
        yield name


def _differing(old: Mapping[K, object], new: Mapping[K, object]) -> list[K]:
    return [] if old == new else [key for key in {**new, **old} if old.get(key) != new.get(key)]


def _member(name: str, facts: Facts | None) -> str:
    return json.dumps({name: facts})[1:-1]


def _as_json(kinds: Mapping[str, Iterable[str]]) -> str:
    return "{" + ", ".join(f"{json.dumps(kind)}: {{{', '.join(members)}}}" for kind, members in kinds.items()) + "}"
