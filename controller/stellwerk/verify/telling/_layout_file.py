"""Where in the layout file a key stands."""

from stellwerk.layout import Problems
from stellwerk.layout.source import Entries, parse
from stellwerk.text import Message, listed

_LINE = Message(" (line {lines})", " (Zeile {lines})")
_LINES = Message(" (lines {lines})", " (Zeilen {lines})")


class LayoutFile:
    def __init__(self, path: str, text: str) -> None:
        """The text has been loaded without a mistake."""
        self.path = path
        self._lines = text.split("\n")
        self._tree = parse(text, Problems())

    def line_of(self, *keys: str) -> int | None:
        """Of the last key, each being under the one before it."""
        line, node = None, self._tree
        for key in keys:
            if not isinstance(node, Entries) or key not in node.entries:
                return None
            line, node = node.entries[key]
        return line

    def nearest(self, *keys: str) -> int | None:
        """Of the last of these keys that the file has."""
        return next(filter(None, (self.line_of(*keys[:depth]) for depth in range(len(keys), 0, -1))), None)

    def track_with(self, *words: str) -> int | None:
        """The first track line that has one of these words."""
        for number, line in list(enumerate(self._lines, 1))[(self.line_of("tracks") or 1) - 1 :]:
            if any(it.strip("'\",") in words for it in line.partition("#")[0].split()):
                return number
        return None


def at(*lines: int | None) -> Message | str:
    """To follow a key in a sentence; nothing if the file does not have it."""
    found = sorted(set(filter(None, lines)))
    return (_LINES if len(found) > 1 else _LINE)(lines=listed(map(str, found), 6)) if found else ""
