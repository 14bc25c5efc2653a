"""A recorded evening, run through the kernel again."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from stellwerk.interlocking.kernel import Interlocking, Outcome
from stellwerk.interlocking.memory import remember
from stellwerk.interlocking.model import Equipment, Event
from stellwerk.journal import Damaged, Reader, Recorded, codec, start_state
from stellwerk.loading import load


class Diverged(Exception):
    """The kernel does not do what was recorded, or entries are missing."""


class Replayed(NamedTuple):
    entry: Recorded
    event: Event
    outcome: Outcome


class Replay:
    def __init__(self, reader: Reader, number: int) -> None:
        self._reader = reader
        self._number = number
        self.evening = reader.evening(number)
        table = load(self.evening.layout).table
        if table is None:
            raise Damaged("the layout stored in it has mistakes")
        equipment = Equipment(**{key: frozenset(names) for key, names in self.evening.setup["equipment"].items()})
        self.kernel = Interlocking(table, equipment, start_state(table, equipment, self.evening.setup))

    def steps(self) -> Iterator[Replayed]:
        """`kernel` is in the state after each."""
        snapshots = self._reader.snapshots(self._number)
        for expected, entry in enumerate(self._reader.entries(self._number), 1):
            if entry.number != expected:
                raise Diverged(f"entries {expected} to {entry.number - 1} are missing, as the disk was failing")
            event = codec.decode(entry.event)
            outcome = self.kernel.handle(event)
            if (found := codec.summary(outcome)) != entry.outcome:
                raise Diverged(f"entry {expected} gave '{entry.outcome}' then, and gives '{found}' now")
            if stored := snapshots.get(expected):
                now = json.loads(json.dumps(remember(self.kernel.table, self.kernel.state)))
                stored["counters"] = (
                    dict.fromkeys(now["counters"], 0) | stored["counters"]
                )  # an earlier release had fewer
                if differing := [key for key in stored if stored[key] != now.get(key)]:
                    raise Diverged(f"after entry {expected}, the state differs in: {', '.join(differing)}")
            yield Replayed(entry, event, outcome)
