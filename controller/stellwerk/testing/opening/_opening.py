"""From the user's files to a started rig."""

from stellwerk.layout import GiveUp, Layout, Problem, Problems
from stellwerk.layout.source import Unreadable, read_text
from stellwerk.layout.wiring import BenchWiring, read_bench
from stellwerk.loading import Mistakes, table_from
from stellwerk.table import Table
from stellwerk.testing import SetupError
from stellwerk.testing.rigs import Rig, SimulatedRig
from stellwerk.text import Language


def open_layout(path: str) -> Table:
    try:
        return table_from(path, _text(path))
    except Mistakes as mistakes:
        raise SetupError(str(mistakes)) from None


def open_bench(path: str, layout: Layout, text: str | None = None) -> BenchWiring:
    problems, wiring = Problems(), None
    try:
        wiring = read_bench(_text(path) if text is None else text, layout, problems)
    except GiveUp:
        assert problems.errors
    _refuse(path, *problems.in_order())
    assert wiring
    return wiring


def started(table: Table, wiring: BenchWiring | None, language: Language, vcd: str | None) -> Rig:
    if wiring is None:
        return SimulatedRig(table, language, vcd)
    from stellwerk.testing.wired import RealClock, WiredRig

    return WiredRig(table, wiring, RealClock(), language, vcd)


def _text(path: str) -> str:
    try:
        return read_text(path)
    except (Unreadable, ValueError) as error:
        raise SetupError(str(error)) from None


def _refuse(path: str, *problems: Problem) -> None:
    if mistakes := [it.render(path) for it in problems if not it.warning]:
        raise SetupError("\n".join(mistakes))
