"""The `routes` block. Route names and legs are checked later, against the derived table."""

from collections.abc import Iterator

from stellwerk.layout import Aspect, Correction, Kind, NamedProtector, Position, SignalKind, Word, suggest
from stellwerk.layout.reading._elements import Elements
from stellwerk.layout.source import Record, Reporting, Wrong, as_choice
from stellwerk.text import quoted

SPEEDS = range(1, 401)
ROUTE_KEYS = ("drop", "aspect", "speed", "protect", "excludes")


def read_corrections(block: Record, elements: Elements) -> dict[str, Correction]:
    corrections = {}
    for name in block:
        entry = block.record(name, f"route {name}", ROUTE_KEYS)
        corrections[name] = Correction(
            entry.line,
            drop=entry.flag("drop", False),
            aspect=entry.choice("aspect", (Aspect.HP1, Aspect.HP2), Aspect.HP2) if "aspect" in entry else None,
            speed=entry.whole("speed", SPEEDS, 0) or None,
            protect=tuple(_protectors(entry.record("protect", f"'protect' of route {name}"), elements)),
            excludes=tuple(entry.words("excludes")),
        )
    return corrections


def _protectors(block: Record, elements: Elements) -> Iterator[NamedProtector]:
    for leg in block:
        for word in block.words(leg):
            with Reporting(block.problems, word.line):
                yield _protector(Word(leg, block.line_of(leg)), word.text, elements)


def _protector(leg: Word, text: str, elements: Elements) -> NamedProtector:
    name, _, rest = " ".join(text.split()).partition(" ")
    if movable := elements.movables.get(name):
        if movable.kind is Kind.DERAILER:
            return NamedProtector(leg, movable.kind, name, as_choice(f"protector {name}", rest or "on", [Position.ON]))
        if not rest:
            raise Wrong(f"point {name} needs a position", f"write '{name} left' or '{name} right'")
        return NamedProtector(leg, movable.kind, name, as_choice(f"point {name}", rest, movable.sides))
    signals = elements.signals_of(SignalKind.MAIN, SignalKind.SHUNT)
    if name not in signals or rest:
        cause = f"{quoted(text)} is no point, derailer, main signal or shunt signal"
        raise Wrong(cause, suggest(name, [*elements.movables, *signals]))
    return NamedProtector(leg, Kind.SIGNAL, name, None)
