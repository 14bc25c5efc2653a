"""The names of places, and those made from them: they may have several words, and are taken in any spelling."""

from collections.abc import Iterable, Sequence

from stellwerk.layout import Kind
from stellwerk.table import Table
from stellwerk.text import folded, spelt_like


class PlaceNames:
    def __init__(self, table: Table, lines: Iterable[str], lamps: Iterable[str]) -> None:
        layout = table.layout
        outward = [route for route in table.routes.values() if route.end_kind is Kind.LINE]
        self._names = {
            *layout.branch.by_name,
            *lines,
            *(end.name for end in layout.tracks if end.kind is Kind.LINE),
            *(name for route in outward for name in (route.name, route.target)),
        }
        self._names |= {it for it in (*layout.sites, *lamps) if " " in it}
        self._long = {folded(it) for it in self._names if " " in it}
        self.most_words = max((it.count(" ") + 1 for it in self._long), default=1)

    def words_of_first(self, words: Sequence[str]) -> int:
        """How many of these words make up the longest name that they begin with; at least one."""
        sizes = range(min(len(words), self.most_words), 1, -1)
        return next((size for size in sizes if folded(" ".join(words[:size])) in self._long), 1)

    def meant(self, word: str, choices: Iterable[str]) -> str | None:
        return spelt_like(word, (it for it in choices if it in self._names))

    @staticmethod
    def rests(begun: Sequence[str], choices: Iterable[str]) -> list[str]:
        """What is left of each choice that begins with these whole words."""
        start = folded(" ".join(begun)) + " "
        return [it.split(" ", len(begun))[-1] for it in choices if folded(it).startswith(start)]
