"""What the reader asks of each value in a file. Reading a sample with one of these yields the JSON Schema."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

Schema = dict[str, Any]
_SCALAR = {"type": ["string", "number", "boolean"]}  # to us `1` and `no` are text, but not to an editor


class Shape:
    def __init__(self) -> None:
        self.children: dict[str, Shape] = defaultdict(Shape)
        self.keys: dict[str, None] | None = None  # None if they are the user's names
        self.is_block = False
        self.items: Shape | None = None
        self.values: list[Schema] = []
        self.default: object = None

    def expect(self, *values: Schema, default: object = None) -> None:
        self.values += (it for it in values if it not in self.values)
        self.default = default

    def expect_one_of(self, words: Iterable[str], default: str) -> None:
        texts = list(map(str, words))
        numbers = [int(it, 0) for it in texts if it[0].isdigit()]
        self.expect({"enum": texts + numbers}, default=str(default) if default in texts else None)

    def schema(self) -> Schema:
        forms = list(self.values)
        if self.is_block and self.keys is not None:
            properties = {key: self.children[key].schema() for key in self.keys}
            forms = [{"type": ["object", "null"], "properties": properties, "additionalProperties": False}]
        elif self.is_block:
            each = next((it.schema() for it in self.children.values()), {})
            forms = [{"type": ["object", "null"], "additionalProperties": each}]
        elif self.items:
            item = self.items.schema()
            forms = [{"type": ["array", "null"], "items": item}, item]
        schema = {"anyOf": forms} if len(forms) > 1 else forms[0] if forms else _SCALAR
        return schema if self.default is None else schema | {"default": self.default}

    def child(self, key: str) -> "Shape":
        """Entries under names are all alike."""
        return self.children[key if self.keys is not None else ""]
