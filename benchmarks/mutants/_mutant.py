"""One small change to one file."""

from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "controller" / "stellwerk"
Lines = frozenset[tuple[str, int]]  # each with its file, from `SOURCE`


class Mutant(NamedTuple):
    name: str  # it lasts for as long as the changed statement does
    file: str
    statement: range  # the lines of the smallest one that has the change
    text: str  # of the whole file
    change: str  # as a diff

    def is_among(self, lines: Lines) -> bool:
        return any((self.file, number) in lines for number in self.statement)
