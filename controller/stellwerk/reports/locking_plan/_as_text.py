"""The Verschlussplan as text: a grid of routes against points, one against routes, and each route's particulars."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from stellwerk.layout import Layout, Position
from stellwerk.reports.locking_plan._prohibitions import shunting_prohibitions
from stellwerk.reports.locking_plan._table_data import OverlapData, ProtectorData, RouteData
from stellwerk.text import Language
from stellwerk.text import Message as M

MOST_ROUTES_IN_GRID = 40

_TITLE = M("Locking table (Verschlussplan): {name}", "Verschlussplan: {name}")
_NO_ROUTES = M("This layout has no routes.", "Diese Anlage hat keine Fahrstraßen.")
_POINTS = M("Points and derailers", "Weichen und Gleissperren")
_KEY = M(
    "+ normal position   - reversed   D in the overlap (Durchrutschweg)   ( ) flank protection   ( )D for the overlap",
    "+ Grundstellung   - umgelegt   D im Durchrutschweg   ( ) als Flankenschutz   ( )D für den Durchrutschweg",
)
_EXCLUSIONS = M("Routes that exclude each other (X)", "Fahrstraßenausschlüsse (X)")
PARTICULARS = M("Routes", "Fahrstraßen")
_ROUTE = M("No. Route", "Nr. Fahrstraße")
_NORMAL = M("normal position", "Grundstellung")
_POSITION = {
    Position.LEFT: M("left", "links"),
    Position.RIGHT: M("right", "rechts"),
    Position.ON: M("on", "auf"),
    Position.OFF: M("off", "ab"),
}
_LABELS = (
    M("path", "Fahrweg"),
    M("points", "Weichen"),
    M("overlap", "Durchrutschweg"),
    M("flank protection", "Flankenschutz"),
    M("flank space", "Schutzraum"),
    M("overlap's flank", "Schutz des D-Wegs"),
    M("UNPROTECTED", "OHNE SCHUTZ"),
    M("written order at", "mit Befehl über"),
    M("excludes", "schließt aus"),
)


class Grid(NamedTuple):
    title: str
    key: str
    corner: str
    columns: Sequence[str]
    rows: Mapping[str, Mapping[str, str]]


def title_of(layout: Layout, language: Language) -> str:
    return _TITLE(name=layout.name).render(language)


def headings(routes: Sequence[RouteData]) -> dict[str, str]:
    return {route["name"]: f"{number:3} {route['name']}" for number, route in enumerate(routes, 1)}


def aspect_of(route: RouteData) -> str:
    return f"{route['aspect'][:2].title()} {route['aspect'][2:]}"


def grids(layout: Layout, routes: Sequence[RouteData], language: Language) -> Iterator[Grid]:
    labels, corner = headings(routes), _ROUTE.render(language)
    if layout.movables and routes:
        normal = {name: _POSITION[it.normal].render(language) for name, it in layout.movables.items()}
        rows = {f"    {_NORMAL.render(language)}": normal}
        rows |= {labels[route["name"]]: _signs(layout, route) for route in routes}
        yield Grid(_POINTS.render(language), _KEY.render(language), corner, list(layout.movables), rows)
    if 0 < len(routes) <= MOST_ROUTES_IN_GRID:
        numbers = {name: str(number) for number, name in enumerate(labels, 1)}
        rows = {
            labels[route["name"]]: {numbers[name]: "X" for name in route["conflicts"]} | {numbers[route["name"]]: "\\"}
            for route in routes
        }
        yield Grid(_EXCLUSIONS.render(language), "", corner, list(numbers.values()), rows)


def blocks(grid: Grid, width: int) -> Iterator[tuple[dict[str, int], dict[str, Mapping[str, str]]]]:
    """Cut to a page of so many characters: each block's columns with their widths, and the rows with an entry in it."""
    first = max(map(len, (grid.corner, *grid.rows)))
    widths = {column: len(column) for column in grid.columns}
    for cells in grid.rows.values():
        for column, cell in cells.items():
            widths[column] = max(widths[column], len(cell))
    cut: list[dict[str, int]] = [{}]
    for column in grid.columns:
        if cut[-1] and first + 2 + sum(widths[it] + 3 for it in (*cut[-1], column)) > width:
            cut.append({})
        cut[-1][column] = widths[column]
    for block in cut:
        yield block, {label: cells for label, cells in grid.rows.items() if cells.keys() & block}


def locking_plan(layout: Layout, routes: Sequence[RouteData], language: Language, width: int) -> Iterator[str]:
    title = title_of(layout, language)
    yield from (title, "=" * len(title), "")
    if not routes:
        yield _NO_ROUTES.render(language)
        return
    for grid in grids(layout, routes, language):
        yield from (*filter(None, (grid.title, grid.key)), "", *_grid(grid, width))
    yield PARTICULARS.render(language)
    for route, heading in zip(routes, headings(routes).values(), strict=True):
        yield from ("", f"{heading}   {aspect_of(route)}")
        for label, text in particulars(route, language).items():
            lines = textwrap.wrap(text, max(20, width - 22), break_long_words=False, break_on_hyphens=False)
            yield from (f"    {'' if number else label:18}{it}".replace("\xa0", " ") for number, it in enumerate(lines))
    yield from ("", *shunting_prohibitions(routes, language))


def _lies(part: RouteData | OverlapData | ProtectorData, derailers: Position) -> dict[str, Position]:
    return {name: Position(word) for name, word in part["points"].items()} | dict.fromkeys(part["derailers"], derailers)


def _signs(layout: Layout, route: RouteData) -> dict[str, str]:
    parts = (
        ("({})D", _lies(route["overlap_flank"], Position.ON)),
        ("({})", _lies(route["flank"], Position.ON)),
        ("{}D", _lies(route["overlap"], Position.OFF)),
        ("{}", _lies(route, Position.OFF)),
    )
    return {
        name: form.format("+" if position is layout.movables[name].normal else "-")
        for form, lies in parts
        for name, position in lies.items()
    }


def _grid(grid: Grid, width: int) -> Iterator[str]:
    first = max(map(len, (grid.corner, *grid.rows)))

    def line(label: str, cells: Mapping[str, str], block: Mapping[str, int]) -> str:
        return " | ".join((label.ljust(first), *(cells.get(it, "").center(block[it]) for it in block))) + " |"

    for block, rows in blocks(grid, width):
        yield line(grid.corner, {column: column for column in block}, block)
        yield "-+-".join("-" * length for length in (first, *block.values())) + "-+"
        yield from (*(line(label, cells, block) for label, cells in rows.items()), "")


def particulars(route: RouteData, language: Language) -> dict[str, str]:
    def worded(lies: Mapping[str, Position]) -> list[str]:
        return [f"{name}\xa0{_POSITION[position].render(language)}" for name, position in lies.items()]

    def protectors(part: ProtectorData) -> list[str]:
        return worded(_lies(part, Position.ON)) + [f"{name}\xa0Hp\xa00" for name in part["signals"]]

    overlap, flank = route["overlap"], route["flank"]
    entries = (
        route["sections"],
        worded(_lies(route, Position.OFF)),
        overlap["sections"] + worded(_lies(overlap, Position.OFF)),
        protectors(flank),
        flank["sections"],
        protectors(route["overlap_flank"]),
        flank["unprotected"],
        [route["needs_order"]],
        route["conflicts"],
    )
    return {label.render(language): ", ".join(items) for label, items in zip(_LABELS, entries, strict=True)}
