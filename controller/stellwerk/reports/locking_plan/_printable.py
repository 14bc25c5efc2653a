"""The Verschlussplan as a page to print, with the track diagram."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from stellwerk.layout import Layout
from stellwerk.reports.diagram import style_sheet
from stellwerk.reports.locking_plan import _as_text as plan
from stellwerk.reports.locking_plan import _prohibitions as prohibitions
from stellwerk.reports.locking_plan._table_data import RouteData
from stellwerk.text import Language

_PAGE_WIDTH = 170  # characters of a grid on A4 landscape
_STYLE = """
@page { size: A4 landscape; margin: 12mm; }
body { font: 9pt sans-serif; margin: 1em; }
h2 { break-after: avoid; margin: 1.4em 0 .4em; }
p { break-after: avoid; white-space: pre-wrap; }
table { border-collapse: collapse; margin-bottom: 1em; }
th, td { border: .2mm solid #555; padding: .5mm 1.6mm; text-align: left; vertical-align: top; }
tr { break-inside: avoid; }
thead th { background: #e6e6e6; print-color-adjust: exact; }
tbody th { white-space: pre; }
.grid :is(td, th + th) { text-align: center; }
svg.diagram { --desk: #fff; width: 100%; max-height: 160mm; }
svg.diagram .light { stroke: #fff; stroke-width: 2; }
"""


def printable_plan(layout: Layout, routes: Sequence[RouteData], diagram: str, language: Language) -> str:
    title = escape(plan.title_of(layout, language))
    head = f'<!doctype html>\n<html lang="{language}"><meta charset="utf-8"><title>{title}</title>'
    style = f"<style>{style_sheet()}{_STYLE}</style>"
    return "\n".join((head, style, f"<h1>{title}</h1>", diagram, *_tables(layout, routes, language), "</html>"))


def _tables(layout: Layout, routes: Sequence[RouteData], language: Language) -> Iterator[str]:
    for grid in plan.grids(layout, routes, language):
        yield f"<h2>{escape(grid.title)}</h2><p>{escape(grid.key)}</p>"
        for block, rows in plan.blocks(grid, _PAGE_WIDTH):
            body = ([label, *(cells.get(column, "") for column in block)] for label, cells in rows.items())
            yield html_table([grid.corner, *block], body, "grid")
    if routes:
        details = [plan.particulars(route, language) for route in routes]
        columns = [label for label in details[0] if any(detail[label] for detail in details)]
        listed = zip(routes, plan.headings(routes).values(), details, strict=True)
        body = ([heading, plan.aspect_of(route), *(detail[it] for it in columns)] for route, heading, detail in listed)
        yield f"<h2>{escape(plan.PARTICULARS.render(language))}</h2>" + html_table(["", "Signal", *columns], body)
    heading, *found = prohibitions.prohibition_rows(routes, language)
    yield f"<h2>{escape(prohibitions.TITLE.render(language))}</h2>"
    yield html_table(heading, found) if found else f"<p>{escape(prohibitions.NONE.render(language))}</p>"


def html_table(head: Sequence[str], rows: Iterable[Sequence[str]], css: str = "") -> str:
    top = "".join(f"<th>{escape(cell)}" for cell in head)
    body = "".join(f"\n<tr><th>{escape(row[0])}" + "".join(f"<td>{escape(it)}" for it in row[1:]) for row in rows)
    return f'<table class="{css}"><thead><tr>{top}<tbody>{body}</table>'
