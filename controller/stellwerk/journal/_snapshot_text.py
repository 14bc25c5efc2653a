"""A snapshot as JSON. `json.dumps` keeps the GIL from the box's loop until it has done, so it is given little."""

import json
from collections.abc import Mapping

_BY_MEMBER = ("routes",)  # of these, a few members change at a time


class SnapshotText:
    """It gives what `json.dumps` gives. A value that is the same object as last time must not have been changed."""

    def __init__(self, by_member: tuple[str, ...] = _BY_MEMBER) -> None:
        self._inner = {key: SnapshotText(()) for key in by_member}
        self._members: dict[str, tuple[object, str]] = {}

    def of(self, memory: Mapping[str, object]) -> str:
        self._members = {key: self._member(key, value) for key, value in memory.items()}
        return "{" + ", ".join(text for _, text in self._members.values()) + "}"

    def _member(self, key: str, value: object) -> tuple[object, str]:
        if (known := self._members.get(key)) and known[0] is value:
            return known
        inner = self._inner.get(key)
        return (
            value,
            f"{json.dumps(key)}: {inner.of(value) if inner and isinstance(value, dict) else json.dumps(value)}",
        )
