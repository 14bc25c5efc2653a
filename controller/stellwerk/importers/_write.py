"""A plan as the text of a layout file."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping

from stellwerk.importers._draft import DraftEnd, DraftPoint, DraftSection, LayoutDraft, Mark, TrackLine
from stellwerk.importers._names import printable
from stellwerk.layout import Position

_WIDTH = 120
_LONGEST_REMARK = 400
_ROW_PIXELS = 10
_TILE_PIXELS = 40
_BUSES = {
    "dccex": 'dcc: {type: dccex, port: "socket://command-station.invalid:2560"}',
    "z21": "z21: {type: z21, host: command-station.invalid}",
}


def write(plan: LayoutDraft) -> str:
    lines = ["# Imported from JMRI. Compare it with the real track before any train runs.", ""]
    lines += ["format: 1", f"name: {_text(printable(', '.join(plan.panels))[:200].strip() or 'Stellwerk')}"]
    if plan.bus:
        lines += ["", "buses:", "  # A placeholder: put in where your own command station is.", f"  {_BUSES[plan.bus]}"]
    blocks = {
        "tracks": _tracks(plan),
        "points": map(_point, plan.points),
        "crossings": (
            _entry(it.name, {"section": it.section.name}) for it in plan.junctions if type(it) is not DraftPoint
        ),
        "signals": (
            _entry(it.name, {"kind": "trapeztafel" if it.board else "", "drive": it.drive}, it.remark)
            for it in plan.signals
        ),
        "sections": (_entry(it.name, {"detector": it.detector}, it.remark) for it in plan.sections if it.block),
        "routes": (f"  {_text(name)}: {{{correction}}}" for name, correction in plan.corrections.items()),
        "diagram": _diagram(plan),
    }
    for key, block in blocks.items():
        if entries := list(block):
            lines += ["", f"{key}:", *entries]
    if notes := report(plan):
        lines += ["", "# Not carried over, or to be checked:", *(f"# {line}" for line in notes)]
    return "\n".join(lines) + "\n"


def report(plan: LayoutDraft) -> list[str]:
    lines = []
    for sentence, things in plan.notes.all():
        lines += textwrap.wrap(f"{sentence}:", _WIDTH - 2, initial_indent="- ", subsequent_indent="  ")
        lines += _rows(things, "    ", ";")
    return lines


def _rows(things: list[str], indent: str, separator: str) -> Iterator[str]:
    """No thing is broken across rows, so that each can be searched for."""
    row = indent + things[0]
    for thing in things[1:]:
        if len(row) + len(thing) + 5 > _WIDTH:
            yield row + separator
            row = indent + thing
        else:
            row += f"{separator} {thing}"
    yield row


def _text(text: str, plain: str = r"\w[\w.+=/ -]*") -> str:
    """Quoted unless every YAML reader takes it as this text."""
    special = re.fullmatch(r"(?i)null|true|false|yes|no|on|off|[0-9][0-9a-fxo_.+-]*", text)
    return text if re.fullmatch(plain, text) and not special else json.dumps(text, ensure_ascii=False)


def _entry(name: str, keys: Mapping[str, str], remark: str = "") -> str:
    entry = ", ".join(f"{key}: {_text(value)}" for key, value in keys.items() if value)
    remark = printable(remark)
    remark = f"{remark[:_LONGEST_REMARK]}..." if len(remark) > _LONGEST_REMARK else remark
    return f"  {_text(name)}: {{{entry}}}" + (f"  # {remark}" if remark else "")


def _point(point: DraftPoint) -> str:
    normal = point.normal or point.straight
    keys = {
        "section": "" if point.section.name == point.name else point.section.name,
        "normal": "" if normal is Position.RIGHT else normal,
        "straight": "" if point.straight is normal else point.straight,
        "coupled": point.coupled,
        "three_way": point.three_way,
        "drive": point.drive,
    }
    return _entry(point.name, keys, point.remark)


def _tracks(plan: LayoutDraft) -> Iterator[str]:
    panel = None
    for line in plan.lines:
        if len(plan.panels) > 1 and line.start.place.panel != panel:
            panel = line.start.place.panel
            yield f"  # {printable(plan.panels[panel])}"
        words = " ".join((_end(line.start), *map(_mark, _shown(line)), _end(line.end)))
        yield "  - " + _text(words, r"\w[\w.+=/ <>\[\]()-]*")


def _shown(line: TrackLine) -> list[Mark]:
    """A junction's own section goes without saying."""
    marks = line.marks
    if line.start.junction and marks[:1] == [line.start.junction.section]:
        marks = marks[1:]
    if line.end.junction and marks[-1:] == [line.end.junction.section]:
        marks = marks[:-1]
    return marks


def _end(end: DraftEnd) -> str:
    return f"{end.junction.name}.{end.word}" if end.junction else end.word


def _mark(mark: Mark) -> str:
    if isinstance(mark, DraftSection):
        return f"[{mark.name}]"
    return f"{mark.signal.name}>" if mark.onwards else f"<{mark.signal.name}"


def _diagram(plan: LayoutDraft) -> Iterator[str]:
    heights = {point.name: point.place.y for point in plan.points}
    spread: dict[str, set[float]] = {}
    for line in plan.lines:
        for mark in _shown(line):
            if isinstance(mark, DraftSection):
                spread.setdefault(mark.name, set()).add(line.height)
    heights |= {name: min(found) for name, found in spread.items() if len(found) == 1}
    for junction in plan.junctions:  # a section that spreads over several tracks has no one row
        if junction.section.name != junction.name or junction.name in spread:
            heights.pop(junction.section.name, None)
    levels = sorted({round(height / _ROW_PIXELS) for height in heights.values()})
    rank = {level: min(number, 1000) for number, level in enumerate(levels)}
    west: dict[int, float] = {}
    for point in plan.points:
        west[point.place.panel] = min(point.place.x, west.get(point.place.panel, point.place.x))
    hints = {
        "rows": {name: rank[round(height / _ROW_PIXELS)] for name, height in heights.items()},
        "columns": {
            it.name: min(round((it.place.x - west[it.place.panel]) / _TILE_PIXELS), 1000) for it in plan.points
        },
    }
    if heights:
        yield "  # As JMRI had it. Track that runs round a room may look better without these."
    for key, numbers in hints.items():
        if numbers:
            pairs = [f"{_text(name)}: {numbers[name]}" for name in sorted(numbers, key=numbers.__getitem__)]
            yield from (f"  {key}: {{", *_rows(pairs, "    ", ","), "  }")
