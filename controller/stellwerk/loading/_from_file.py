"""From a layout file, and the timetable that it names, to a table."""

from dataclasses import replace
from pathlib import Path

from stellwerk.layout.source import Unreadable, read_text
from stellwerk.loading._from_text import load
from stellwerk.table import Table
from stellwerk.timetable import plan_from


class Mistakes(Exception):
    """One on each line of its text."""


def table_from(path: str, text: str) -> Table:
    """Warnings are left to `check`."""
    loaded = load(text)
    if loaded.table is None:
        raise Mistakes("\n".join(problem.render(path) for problem in loaded.problems if not problem.warning))
    table, problems = with_timetable(path, loaded.table)
    if mistakes := [line for line, warning in problems if not warning]:
        raise Mistakes("\n".join(mistakes))
    return table


def with_timetable(path: str, table: Table) -> tuple[Table, list[tuple[str, bool]]]:
    """Also what is wrong with the timetable, each with whether it is only a warning."""
    branch = table.layout.schedule
    if branch.timetable is None:
        return table, []
    file = str(Path(path).parent / branch.timetable)
    try:
        text = read_text(file)
    except (Unreadable, ValueError) as error:
        return table, [(f"{path}:{branch.timetable_line}: {error}; name a CSV file, from the layout's folder", False)]
    return replace(table, timetable=text), [(it.render(file), it.warning) for it in plan_from(text, branch)[1]]
