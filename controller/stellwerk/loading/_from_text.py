"""The whole chain from text to a checked table."""

import gc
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
    problems, collects = Problems(), gc.isenabled()
    gc.disable()  # it makes many objects and no garbage, and each search for some would go through them all
    try:
        table = derive(read_layout(text, problems), problems)
        review(table, problems)
    except GiveUp:
        return Loaded(None, problems.in_order())
    finally:
        if collects:
            gc.enable()
    return Loaded(None if problems.errors else table, problems.in_order())
