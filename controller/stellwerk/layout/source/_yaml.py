"""YAML to a tree of text with line numbers.

The tree is built from the parser's events. That keeps every name as text (`01`, `no`), shows duplicate keys, and
lets the limits stop a file before it has been expanded.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import yaml

from stellwerk.layout import GiveUp, Problems
from stellwerk.text import quoted

MOST_DEPTH = 16
MOST_ALIASES = 5000
MOST_VALUES = 200_000  # with aliases written out; long text counts once for every 20 characters

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Text:
    line: int
    text: str
    empty: bool = False  # nothing was written at all


@dataclass(frozen=True, slots=True)
class Items:
    line: int
    items: "list[Node]"


@dataclass(frozen=True, slots=True)
class Entries:
    line: int
    entries: "dict[str, tuple[int, Node]]"  # by key: the key's line, and the value


Node = Text | Items | Entries


def parse(text: str, problems: Problems) -> Node:
    if text.lstrip().startswith("<?xml"):
        raise problems.fatal(1, "this is XML, not a layout file", "turn a JMRI panel into one with 'stellwerk import'")
    lines = _without_tabs(text, problems)
    events = yaml.parse("\n".join(lines), Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    try:
        return _Builder(events, problems).document()
    except yaml.MarkedYAMLError as error:
        raise _explain(error, lines, problems) from error


def _without_tabs(text: str, problems: Problems) -> list[str]:
    """Tabs for indentation are an error, since their width is a guess. Elsewhere they are spaces."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if found := _CONTROL.search(line):
            problems.error(number, f"an invisible control character (code {ord(found[0])})", "type the line again")
            line = _CONTROL.sub("", line)
        content = line.lstrip(" \t")
        if "\t" in line[: len(line) - len(content)] and content and not content.startswith("#"):
            problems.error(number, "this line is indented with a tab", "indent with spaces instead")
            line = line.expandtabs(2)
        lines.append(line.replace("\t", " ").rstrip())
    return lines


def _explain(error: yaml.MarkedYAMLError, lines: list[str], problems: Problems) -> GiveUp:
    context = error.context or ""
    unclosed = any(word in context for word in ("flow", "quoted", "simple key"))
    mark = error.context_mark if unclosed else error.problem_mark
    number = min(mark.line + 1, len(lines)) if mark else 1
    if "nesting depth" in (error.problem or ""):  # the parser looks ahead, and may meet its own limit before ours
        return _too_deep(number, problems)
    if re.match(r"\s*-\s+[\[>]", lines[number - 1]):
        hint = "a track line starts with an end, such as W1.left, buffer or a neighbour's name"
    elif lines[number - 1].startswith("```"):
        hint = "take out the lines of backticks, which came along when the text was copied"
    elif "simple key" in context:
        hint = "write 'key: value' with a space after the colon, or start a track line with '- '"
    elif unclosed:
        hint = "look for a missing comma, or a bracket or quote that is not closed"
    else:
        hint = "look at the indentation here and above, and put text that holds ': ' in quotes"
    return problems.fatal(number, f"this is not valid YAML ({error.problem})", hint)


def _too_deep(line: int, problems: Problems) -> GiveUp:
    return problems.fatal(line, f"nested deeper than the limit of {MOST_DEPTH}", "look for stray brackets")


class _Builder:
    def __init__(self, events: Iterator[yaml.Event], problems: Problems) -> None:
        self._events = events
        self._problems = problems
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._aliases = 0
        self._values = 0

    def document(self) -> Node:
        found: Node | None = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, 1)
                if isinstance(node, Text) and node.empty:
                    continue
                if found is not None:
                    raise self._problems.fatal(node.line, "a second document starts here", "take out the '---'")
                found = node
        if found is None:
            raise self._problems.fatal(1, "the file is empty", "start it with 'format: 1', 'name:' and 'tracks:'")
        return found

    def _node(self, event: yaml.Event, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent)
        line = event.start_mark.line + 1 if event.start_mark else 1
        if depth > MOST_DEPTH:
            raise _too_deep(line, self._problems)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event.anchor or "", line)
        if tag := getattr(event, "tag", None):
            self._problems.error(line, f"YAML tags such as {quoted(tag)} have no meaning here", "take it out")
        before = self._values
        self._count(1, line)
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            self._count(len(event.value) // 20, line)
            node = Text(line, event.value.strip(), empty=not event.value and not event.style)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Items(line, list(self._children(depth)))
        else:
            node = self._entries(line, depth)
        if event.anchor:
            self._anchors[event.anchor] = (node, self._values - before)
        return node

    def _children(self, depth: int) -> Iterator[Node]:
        for event in self._events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield self._node(event, depth + 1)

    def _entries(self, line: int, depth: int) -> Entries:
        entries: dict[str, tuple[int, Node]] = {}
        merged: dict[str, tuple[int, Node]] = {}
        children = self._children(depth)
        for key in children:
            value = next(children)
            if not isinstance(key, Text):
                self._problems.error(key.line, "a key must be a single name", "take out the brackets")
            elif key.text == "<<" and isinstance(value, Entries):
                merged |= value.entries
            elif key.text in entries:
                first = entries[key.text][0]
                self._problems.error(
                    key.line, f"duplicate key {quoted(key.text)}, first on line {first}", "make one entry of the two"
                )
            else:
                entries[key.text] = (key.line, value)
        return Entries(line, merged | entries)

    def _alias(self, anchor: str, line: int) -> Node:
        self._aliases += 1
        if self._aliases > MOST_ALIASES:
            raise self._problems.fatal(line, f"more YAML aliases than the limit of {MOST_ALIASES}", "write them out")
        if anchor not in self._anchors:
            raise self._problems.fatal(
                line, f"the alias {quoted('*' + anchor)} refers to nothing complete above it", "write the value out"
            )
        node, size = self._anchors[anchor]
        self._count(size, line)
        return node

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > MOST_VALUES:
            raise self._problems.fatal(
                line,
                f"with its aliases written out, the file has more values than the limit of {MOST_VALUES}",
                "use fewer aliases, or split the layout",
            )
