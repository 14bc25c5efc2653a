"""The files that `stellwerk wiring` writes."""

from collections.abc import Iterator, Sequence
from html import escape

from stellwerk.layout import Layout
from stellwerk.layout.wiring import terminals
from stellwerk.reports import Sheet, SheetValue, as_csv
from stellwerk.reports.wiring_book import _lists as lists
from stellwerk.reports.wiring_book._boards import Board, boards
from stellwerk.reports.wiring_book._drawing import drawing
from stellwerk.text import Language, Message

_TITLE = Message("Wiring book: {name}", "Verdrahtungsbuch: {name}")
_STYLE = """
@page { size: A4; margin: 14mm; }
body { font: 9pt sans-serif; max-width: 182mm; margin: auto; overflow-wrap: break-word; }
h2 { margin: 1.4em 0 .4em; }
h2, p { break-after: avoid; }
.board, #parts, tr { break-inside: avoid; }
svg { width: 100%; height: auto; }
table { border-collapse: collapse; width: 100%; }
th, td { border: .2mm solid #555; padding: .6mm 1.6mm; text-align: left; vertical-align: top; max-width: 60mm; }
td.long { overflow-wrap: anywhere; }
th { background: #e6e6e6; print-color-adjust: exact; }
#terminals, #tests { break-before: page; }
#parts table { width: auto; }
#parts td { max-width: none; }
#tests td:last-child::before { content: ""; display: block; width: 3.5mm; height: 3.5mm; border: .3mm solid; }
"""


def files(layout: Layout, language: Language) -> dict[str, bytes]:
    """Always the same names, so that no list of an earlier layout is left behind."""
    order = list(layout.buses)
    wired = sorted(terminals(layout), key=lambda it: (order.index(it.wire.bus), not it.is_pin, it.number))
    sheets = {
        "terminals": lists.terminal_list(layout, wired, language),
        "dcc-addresses": lists.address_list(layout, wired, language),
        "parts": lists.parts_list(layout, wired, language),
        "tests": lists.checklist(layout, wired, language),
    }
    title = escape(_TITLE(name=layout.name).render(language))
    page = (
        f'<!doctype html>\n<html lang="{language}"><meta charset="utf-8"><title>{title}</title>',
        f"<style>{_STYLE}</style>\n<h1>{title}</h1>",
        *map(_board, boards(layout, wired, language)),
        *(line for name, sheet in sheets.items() if sheet.rows for line in _table(name, sheet)),
        "</html>\n",
    )
    book = "\n".join(page).encode("utf-8", "replace")
    return {"wiring.html": book} | {f"{name}.csv": as_csv(sheet) for name, sheet in sheets.items()}


def _board(board: Board) -> str:
    return f'<section class="board"><h2>{escape(board.title)}</h2><p>{escape(board.note)}</p>{drawing(board)}</section>'


def _table(name: str, sheet: Sheet) -> Iterator[str]:
    yield f'<section id="{name}"><h2>{escape(sheet.title)}</h2><p>{escape(sheet.note)}</p>'
    yield "<table><thead><tr>" + "".join(f"<th>{escape(it)}" for it in sheet.head) + "<tbody>"
    yield from map(_row, sheet.rows)
    yield "</table></section>"


def _row(cells: Sequence[SheetValue]) -> str:
    """Only a word that would push the table off the page may be broken anywhere."""
    texts = [str(cell) for cell in cells]
    tags = ['<td class="long">' if any(len(word) > 20 for word in text.split()) else "<td>" for text in texts]
    return "<tr>" + "".join(tag + escape(text) for tag, text in zip(tags, texts, strict=True))
