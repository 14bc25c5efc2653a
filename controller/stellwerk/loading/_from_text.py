"""The whole chain from text to a checked table."""

from dataclasses import dataclass

from stellwerk.layout import GiveUp, Problem, Problems
from stellwerk.layout.reading import read_layout
from stellwerk.table import Table
from stellwerk.table.derivation import derive, review


@dataclass(frozen=True)
class Loaded:
    table: Table | None  # None if there is any error
    problems: tuple[Problem, ...]


def load(text: str) -> Loaded:
    problems = Problems()
    try:
        table = derive(read_layout(text, problems), problems)
        review(table, problems)
    except GiveUp:
        return Loaded(None, problems.in_order())
    return Loaded(None if problems.errors else table, problems.in_order())
