"""Track lines to a graph."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from stellwerk.layout import LEGS, End, Kind, Mark, Problems, Spot, Track, Word, suggest
from stellwerk.layout.source import LONGEST_NAME, Reporting, Wrong, as_name, as_place_name
from stellwerk.text import closest, quoted

RING = "..."
_KIND_OF_LEG = {leg: kind for kind, legs in LEGS.items() for leg in legs}
_END_HINT = "start and end the line with a leg such as W1.left, with buffer, or with a neighbour's name"


@dataclass
class Graph:
    tracks: dict[End, Track] = field(default_factory=dict)
    lines: dict[Kind, dict[str, int]] = field(default_factory=lambda: {kind: {} for kind in Kind})  # first mention
    beyond: dict[tuple[Kind, str], Spot] = field(default_factory=dict)  # just past each signal and derailer
    sound: bool = True  # whole enough to derive routes from


def read_tracks(lines: Sequence[Word], places: Sequence[str], problems: Problems) -> Graph:
    """A line end can have several words only if it is one of `places`: otherwise, a bare word is a derailer."""
    errors = problems.errors
    reader = _Reader(problems)
    names = {tuple(it.split()) for it in places if " " in it}
    split = [Words(_with_ends_joined(_split(line.text), names), line.line) for line in lines]
    for words in split:
        reader.learn_junctions(words)
    for number, words in enumerate(split):
        reader.add(words, number)
    reader.report_loose_legs()
    reader.report_shared_names()
    reader.graph.sound = problems.errors == errors
    return reader.graph


@dataclass(frozen=True)
class Words:
    words: list[str]
    line: int


def _split(text: str) -> list[str]:
    """The words of a line, forgiving spaces that stray into or out of them."""
    text = " ".join(text.split())
    text = re.sub(r"(?<=[^. ]) ?\. ?(?=(?:tip|left|right|[abcd])(?: |$))", ".", text)
    text = re.sub(r"([\[<]) ?", r" \1", text)
    return re.sub(r" ?([\]>])", r"\1 ", text).split()


def _with_ends_joined(words: list[str], names: Collection[tuple[str, ...]]) -> list[str]:
    sizes = range(min(len(words) - 1, LONGEST_NAME // 2), 1, -1) if names else ()
    first = next((size for size in sizes if tuple(words[:size]) in names), 1)
    last = next((size for size in sizes if size <= len(words) - first and tuple(words[-size:]) in names), 1)
    return [" ".join(words[:first]), *words[first:-last], " ".join(words[-last:])] if first + last > 2 else words


def _leg(word: str) -> End | None:
    name, _, leg = word.rpartition(".")
    kind = _KIND_OF_LEG.get(leg.lower())
    return End(kind, name, leg.lower()) if kind and name else None


class _Reader:
    def __init__(self, problems: Problems) -> None:
        self.graph = Graph()
        self._problems = problems
        self._junctions: dict[str, Kind] = {}
        self._used: dict[End, int] = {}

    def learn_junctions(self, line: Words) -> None:
        for word in line.words[:1] + line.words[-1:]:
            if (end := _leg(word)) and end.name not in self._junctions:
                self._junctions[end.name] = end.kind
                self.graph.lines[end.kind][end.name] = line.line

    def add(self, line: Words, number: int) -> None:
        words = line.words
        if len(words) < 2:
            self._problems.error(line.line, "a track line needs two ends", _END_HINT)
            return
        if (words[0] == RING) != (words[-1] == RING):
            self._problems.error(line.line, f"'{RING}' stands at one end only", "a ring has it at both ends")
        ends, marks = [], []
        for word, side in (words[0], "a"), (words[-1], "b"):
            with Reporting(self._problems, line.line):
                ends.append(self._end(word, line.line, number, side))
        for word in words[1:-1]:
            with Reporting(self._problems, line.line):
                marks.append(self._mark(word, line.line))
        if len(ends) == 2:
            self._connect(ends[0], marks, ends[1])
            turned = [mark._replace(applies=mark.kind is Kind.SIGNAL and not mark.applies) for mark in marks]
            self._connect(ends[1], turned[::-1], ends[0])

    def _connect(self, origin: End, marks: list[Mark], end: End) -> None:
        self.graph.tracks[origin] = Track(tuple(marks), end)
        for passed, mark in enumerate(marks, 1):
            if mark.applies or mark.kind is Kind.DERAILER:
                self.graph.beyond.setdefault((mark.kind, mark.name), Spot(origin, passed))

    def _end(self, word: str, line: int, number: int, side: str) -> End:
        if word == RING:
            return End(Kind.RING, f"ring {number}", side)
        if word.casefold() == "buffer":
            return End(Kind.BUFFER, "buffer", f"{number}{side}")
        if word[0] in "[<" or word[-1] in "]>":
            raise Wrong(f"a track line cannot start or end with {quoted(word)}", _END_HINT)
        name, dot, leg = word.rpartition(".")
        end = _leg(word)
        if end and end.kind is self._junctions[name]:
            as_name(name)
            if end in self._used:
                raise Wrong(f"{end} is used twice, first on line {self._used[end]}", "each leg ends exactly one line")
            self._used[end] = line
            return end
        if word in self._junctions:
            raise Wrong(f"{word} needs a leg", f"write one of {', '.join(self._legs(word))}")
        if name in self._junctions:
            raise Wrong(f"{self._junctions[name]} {name} has no leg {quoted(leg)}", suggest(word, self._legs(name)))
        if dot and leg.islower() and (meant := closest(leg, LEGS[Kind.POINT])):
            raise Wrong(f"{quoted(leg)} is not a leg", f"did you mean '{name}.{meant}'?")
        if word.casefold() in ("bufer", "buffr", "buffers", "bufffer", "puffer", "prellbock"):
            self._problems.warn(line, f"{quoted(word)} is read as a neighbour's name", "did you mean 'buffer'?")
        self.graph.lines[Kind.LINE].setdefault(as_place_name(word), line)
        return End(Kind.LINE, word, f"{number}{side}")

    def _legs(self, name: str) -> list[str]:
        return [f"{name}.{leg}" for leg in LEGS[self._junctions[name]]]

    def _mark(self, word: str, line: int) -> Mark:
        if word[0] == "[" and word[-1] == "]":
            mark = Mark(Kind.SECTION, word[1:-1])
        elif word[0] == "[" or word[-1] == "]":
            raise Wrong(f"{quoted(word)} has one bracket only", "write a section as one word in brackets, like [G1]")
        elif word[0] == "<" and word[-1] == ">":
            raise Wrong(f"{quoted(word)} points both ways", "write a signal as A> or <A")
        elif word[0] == "<" or word[-1] == ">":
            mark = Mark(Kind.SIGNAL, word.strip("<>"), applies=word[-1] == ">")
        elif _leg(word) or word in self._junctions or word in ("buffer", RING):
            raise Wrong(f"{quoted(word)} stands in the middle of a line", "end the line there and start another")
        else:
            mark = Mark(Kind.DERAILER, word)
        seen = self.graph.lines[mark.kind]
        if mark.kind is not Kind.SECTION and mark.name in seen:
            cause = f"{mark.kind} {mark.name} stands in two places, first on line {seen[mark.name]}"
            raise Wrong(cause, "give each its own name")
        seen.setdefault(as_name(mark.name), line)
        return mark

    def report_loose_legs(self) -> None:
        for name, kind in self._junctions.items():
            for leg in LEGS[kind]:
                if End(kind, name, leg) not in self._used:
                    self._problems.error(
                        self.graph.lines[kind][name],
                        f"{name}.{leg} is not connected to anything",
                        f"look for a misspelt name, or add a line such as '{name}.{leg} buffer'",
                    )

    def report_shared_names(self) -> None:
        """A bare word is a derailer, so a forgotten bracket or arrow would make one without a sound."""
        for name, line in self.graph.lines[Kind.DERAILER].items():
            for kind, form in (Kind.SECTION, f"[{name}]"), (Kind.SIGNAL, f"{name}> or <{name}"):
                if name in self.graph.lines[kind]:
                    cause = f"{name} is read as a derailer here, but is also a {kind}"
                    self._problems.warn(line, cause, f"did you mean {form}?")
