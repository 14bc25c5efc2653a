"""Typed values out of the YAML tree. A wrong value is reported and replaced by its default, so checking goes on."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import TypeVar

from stellwerk.layout import Problems, Word, suggest
from stellwerk.layout.source._shape import Schema, Shape
from stellwerk.layout.source._yaml import Entries, Items, Node, Text
from stellwerk.text import quoted

LONGEST_NAME = 64
LONGEST_TIME = 3600

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
LONGEST_LENGTH = 100_000  # cm
_LENGTH = r"([0-9]{1,6}(?:[.,][0-9]{1,2})?) ?(?:[cC][mM])?"  # 1.200 could be meant either way
_TIME = r"(-?(?:[0-9]{1,30}(?:[.,][0-9]*)?|\.[0-9]+)) *(s|ms|min|)"
_NAME = re.compile(r"[^\s\[\]<>#]+")
W = TypeVar("W", bound=str)


class Wrong(Exception):
    """A value that cannot be used, with a cause and a hint."""

    def __init__(self, cause: str, hint: str) -> None:
        super().__init__(cause, hint)
        self.cause = cause
        self.hint = hint


def as_name(text: str) -> str:
    if len(text) > LONGEST_NAME:
        raise Wrong(f"the name {quoted(text)} is longer than the limit of {LONGEST_NAME}", "shorten it")
    if not _NAME.fullmatch(text) or not text.isprintable():
        raise Wrong(f"{quoted(text)} is not a name", "a name is one word without [ ] < > or #")
    return text


def as_place_name(text: str) -> str:
    """The one kind of name that may have several words."""
    name = re.sub(" +", " ", text.strip(" "))
    if len(name) <= LONGEST_NAME and not (name.isprintable() and all(map(_NAME.fullmatch, name.split(" ")))):
        raise Wrong(f"{quoted(text)} is not a name", "the name of a place is one or more words without [ ] < > or #")
    return name if len(name) <= LONGEST_NAME else as_name(name)


def as_choice(what: str, text: str, choices: Iterable[W]) -> W:
    known = {str(choice).casefold(): choice for choice in choices}
    if text.casefold() not in known:
        raise Wrong(f"{what} cannot be {quoted(text)}", suggest(text, list(map(str, known.values()))))
    return known[text.casefold()]


def as_whole(what: str, text: str, allowed: range) -> int:
    hint = f"give a whole number from {allowed[0]} to {allowed[-1]}"
    if not re.fullmatch(r"[-+]?[0-9]{1,30}", text):
        raise Wrong(f"{what} cannot be {quoted(text)}", hint)
    if int(text) not in allowed:
        raise Wrong(f"{what} {text} is out of range", hint)
    return int(text)


def as_seconds(what: str, text: str, least: float = 0, most: float = LONGEST_TIME) -> float:
    hint = f"give seconds from {least:g} to {most:g}"
    found = re.fullmatch(_TIME, text)
    if not found:
        raise Wrong(f"{what} cannot be {quoted(text)}", hint)
    seconds = float(found[1].replace(",", ".")) * {"ms": 0.001, "min": 60}.get(found[2], 1)
    if not least <= seconds <= most:
        raise Wrong(f"{what} {text} is out of range", hint)
    return seconds


def as_length(what: str, text: str) -> float:
    if re.match(r"[0-9]{1,3}[.,][0-9]{3}(?![0-9])", text):
        raise Wrong(f"{what} cannot be {quoted(text)}", "write centimetres, with no mark between thousands")
    found = re.fullmatch(_LENGTH, text)
    if not found or not 0 < (length := float(found[1].replace(",", "."))) <= LONGEST_LENGTH:
        raise Wrong(f"{what} cannot be {quoted(text)}", f"write centimetres, above 0 and up to {LONGEST_LENGTH}")
    return length


class Reporting:
    """A `with` block whose first wrong value becomes an error on one line."""

    def __init__(self, problems: Problems, line: int) -> None:
        self._problems = problems
        self._line = line

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, Wrong):
            self._problems.error(self._line, error.cause, error.hint)
        return isinstance(error, Wrong)


class Record:
    """One `key: value` block. With `keys`, any other key is an error; without, its keys are names."""

    def __init__(
        self,
        problems: Problems,
        what: str,
        line: int,
        node: Node | None,
        keys: Collection[str] | None = None,
        shape: Shape | None = None,
    ) -> None:
        """A `shape` is told what is asked of each value. Keys in a tuple are the format's; any others are names."""
        self._shape = shape
        if shape:
            shape.is_block = True
        self.problems = problems
        self.what = what
        self.line = line
        self._entries = dict(node.entries) if isinstance(node, Entries) else {}
        if not (node is None or isinstance(node, Entries) or (isinstance(node, Text) and node.empty)):
            problems.error(node.line, f"{what} must be written as 'key: value' pairs", "put a space after each colon")
        if keys is not None:
            self.allow(keys)

    def allow(self, keys: Collection[str]) -> None:
        if self._shape and isinstance(keys, tuple):
            self._shape.keys = (self._shape.keys or {}) | dict.fromkeys(keys)
        for key in [key for key in self._entries if key not in keys]:
            hint = "put a space after the colon" if ":" in key else suggest(key, keys)
            self.problems.error(self._entries.pop(key)[0], f"unknown key {quoted(key)} in {self.what}", hint)

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def line_of(self, key: str) -> int:
        return self._entries[key][0] if key in self._entries else self.line

    def error(self, key: str, cause: str, hint: str) -> None:
        self.problems.error(self.line_of(key), cause, hint)

    def reporting(self, key: str) -> Reporting:
        return Reporting(self.problems, self.line_of(key))

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self:
                self.error(key, f"{self.what} has no '{key}'", f"add '{key}:'")

    def record(self, key: str, what: str, keys: Collection[str] | None = None) -> "Record":
        line, node = self._entries.get(key, (self.line, None))
        return Record(self.problems, what, line, node, keys, self._shape and self._shape.child(key))

    def records(self, key: str, what: str, keys: Collection[str], most: int) -> list["Record"]:
        """The first `most` items of a list."""
        nodes = self.nodes(key)[:most]
        shape = self._shape and self._shape.child(key).items
        return [Record(self.problems, what, node.line, node, keys, shape) for node in nodes]

    def nodes(self, key: str) -> list[Node]:
        """The items of a list. A single value counts as a list of one."""
        if self._shape:
            self._shape.child(key).items = self._shape.child(key).items or Shape()
        if key not in self._entries:
            return []
        node = self._entries[key][1]
        nodes = node.items if isinstance(node, Items) else [node]
        return [node for node in nodes if not (isinstance(node, Text) and node.empty)]

    def words(self, key: str) -> list[Word]:
        words = []
        for node in self.nodes(key):
            if isinstance(node, Text):
                words.append(Word(node.text, node.line))
            else:
                hint = "start each with '- ', without a colon or a leading bracket"
                self.problems.error(node.line, f"each item of '{key}' must be plain text", hint)
        return words

    def text(self, key: str) -> str | None:
        if key not in self._entries:
            return None
        node = self._entries[key][1]
        if isinstance(node, Text) and node.text:
            return node.text
        self.error(key, f"'{key}' in {self.what} needs a single value", "write it after the colon, without brackets")
        return None

    def name(self, key: str) -> str | None:
        with self.reporting(key):
            return None if (text := self.text(key)) is None else as_name(text)
        return None

    def place_name(self, key: str) -> str | None:
        with self.reporting(key):
            return None if (text := self.text(key)) is None else as_place_name(text)
        return None

    def peek(self, *path: str) -> list[str]:
        """The texts under these keys, through any lists. Whoever reads them in earnest reports their mistakes."""
        nodes: list[Node] = [Entries(self.line, self._entries)]
        for key in path:
            items = (item for node in nodes for item in (node.items if isinstance(node, Items) else [node]))
            nodes = [it.entries[key][1] for it in items if isinstance(it, Entries) and key in it.entries]
        return [node.text for node in nodes if isinstance(node, Text)]

    def choice(self, key: str, choices: Iterable[W], default: W) -> W:
        choices = list(choices)
        if self._shape:
            self._shape.child(key).expect_one_of(choices, default)
        with self.reporting(key):
            if text := self.text(key):
                return as_choice(f"'{key}'", text, choices)
        return default

    def flag(self, key: str, default: bool) -> bool:
        self._expect(key, default, {"type": "boolean"}, {"enum": list(_FLAGS)})
        text = self.text(key)
        if text and text.casefold() not in _FLAGS:
            self.error(key, f"'{key}' cannot be {quoted(text)}", "write true or false")
        return _FLAGS.get((text or "").casefold(), default)

    def whole(self, key: str, allowed: range, default: int, zero: tuple[str, ...] = ()) -> int:
        """The words in `zero` stand for 0."""
        self._expect(key, None, *[{"enum": [*zero, False]}] * bool(zero))
        self._expect(key, None, {"type": "integer", "minimum": allowed[0], "maximum": allowed[-1]})
        with self.reporting(key):
            if text := self.text(key):
                return 0 if text.casefold() in zero else as_whole(f"'{key}'", text, allowed)
        return default

    def seconds(self, key: str, default: float, least: float = 0, most: float = LONGEST_TIME) -> float:
        number = {"type": "number", "minimum": least, "maximum": most}
        self._expect(key, default, number, {"type": "string", "pattern": f"^{_TIME}$"})
        with self.reporting(key):
            if text := self.text(key):
                return as_seconds(f"'{key}'", text, least, most)
        return default

    def length(self, key: str) -> float:
        """In cm; 0 if there is none."""
        number = {"type": "number", "exclusiveMinimum": 0, "maximum": LONGEST_LENGTH}
        self._expect(key, None, number, {"type": "string", "pattern": f"^{_LENGTH}$"})
        with self.reporting(key):
            if text := self.text(key):
                return as_length(f"'{key}'", text)
        return 0

    def _expect(self, key: str, default: object, *values: Schema) -> None:
        if self._shape:
            self._shape.child(key).expect(*values, default=default)


def is_known(problems: Problems, word: Word, what: str, known: Collection[str]) -> bool:
    """Whether a name is among those known; if not, that is reported."""
    if word.text not in known:
        problems.error(word.line, f"unknown {what} {quoted(word.text)}", suggest(word.text, known))
    return word.text in known
