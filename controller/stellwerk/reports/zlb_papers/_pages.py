"""The papers as pages to print."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from itertools import groupby

from stellwerk.books import PAGE, Entry, Order, Register
from stellwerk.interlocking.model import State
from stellwerk.layout import Branch, Layout
from stellwerk.reports import Sheet
from stellwerk.reports.locking_plan import html_table
from stellwerk.reports.zlb_papers import _sheets as sheets
from stellwerk.reports.zlb_papers._graph import graph
from stellwerk.timetable import time_of_day
from stellwerk.zlb import BoundaryMessage, Zugmeldung, boundaries, boundary_messages

_STYLE = """
@page { size: A4 landscape; margin: 12mm; }
.paper { font: 9.5pt sans-serif; color: #000; background: #fff; print-color-adjust: exact; }
.paper h2 { margin: 1em 0 .3em; font-size: 12pt; break-after: avoid; }
.paper table { width: 100%; border-collapse: collapse; break-inside: avoid; }
.paper :is(th, td) { padding: .6mm 1.5mm; border: .2mm solid #888; text-align: left; }
.paper thead th { background: #e6e6e6; }
.paper .part { position: relative; width: 4%; height: 6mm; min-width: 9mm; text-align: center; }
.paper .boundary { width: 1%; padding-inline: .5mm; font-size: 7pt; text-align: center; }
.paper .red::before, .paper .green::after { content: ""; position: absolute; left: -1px; right: -1px; }
.paper .red::before { top: 1px; border-top: 3px solid #d01010; }
.paper .dashed::before { border-top-style: dashed; }
.paper .green::after { bottom: 1px; border-top: 4px double #0a8a2a; }
.paper .struck { text-decoration: line-through 2px; }
.paper .struck .part::before, .paper .struck .part::after { opacity: .25; }
.paper .order { max-width: 150mm; margin: 6mm 0; padding: 0 4mm 4mm; border: .4mm solid; break-inside: avoid; }
.paper .order p { margin: 3mm 0; }
.paper .graph { width: 100%; max-height: 90mm; }
"""
_COLUMNS = {
    Zugmeldung.OFFER: "Ange&shy;bot",
    Zugmeldung.ACCEPTANCE: "An&shy;nahme",
    Zugmeldung.DEPARTURE: "gem. Abfahrt",
    Zugmeldung.BACK: "Rück&shy;meldung",
}


def _book(branch: Branch, state: State, pages: int | None = None) -> Iterator[str]:
    """Red above is occupied, and double green below is clear. Each page begins with what is still occupied."""
    messages = boundary_messages(branch, state.plan, state.register.book)
    made, carried = [], None
    for page, found in groupby(state.register.book, lambda it: (it.number - 1) // PAGE + 1):
        entries = list(found)
        rows: list[str] = [] if carried is None else _carry_over(branch, carried, entries[0].minute)
        made.append((page, "".join([*rows, *(_row(branch, it, messages.get(it.number, ())) for it in entries)])))
        carried = entries[-1].carried
    for page, rows_text in (made or [(1, "")])[-(pages or 0) :]:
        yield f"<h2>Zugmeldebuch, Seite {page}</h2><table>{_head(branch)}<tbody>{rows_text}</table>"


def _head(branch: Branch) -> str:
    """The columns of a boundary's Zugmeldungen are on its side of the line (Ril 436.0001A03)."""
    cells = [f'<th class="part">{escape(branch.name(it)).replace("-", "-<wbr>")}' for it in branch.parts]
    for end in reversed(boundaries(branch)):
        titles = (f'<th class="boundary">{it} {escape(branch.name(end))}' for it in _COLUMNS.values())
        cells.insert(end + bool(end), "".join(titles))
    return f"<thead><tr><th>Nr.<th>Zeit<th>Zug{''.join(cells)}<th>Meldungen und Vermerke"


def _carry_over(branch: Branch, carried: tuple[tuple[str, tuple[int, ...]], ...], minute: int) -> list[str]:
    clear = tuple(it for it in branch.parts if branch.is_kept(it) and not any(it in parts for _, parts in carried))
    entries = [Entry(0, minute, "", "", -1, "Übertrag", green=clear)]
    return [
        _row(branch, it)
        for it in entries + [Entry(0, minute, name, "", -1, "Übertrag", parts) for name, parts in carried]
    ]


def _row(branch: Branch, entry: Entry, messages: Sequence[BoundaryMessage] = ()) -> str:
    cells = []
    for part in branch.parts:
        looks = (
            ["red"] * (part in entry.red)
            + ["green"] * (part in entry.green)
            + ["dashed"] * (entry.kind == "Teilsperrung")
        )
        arrow = {1: "→", -1: "←"}.get(entry.way, "") * (part in entry.red)
        label = entry.kind if part == entry.part and len(entry.kind) < 4 else arrow
        cells.append(f'<td class="{" ".join(["part", *looks])}">{label}')
    for end in reversed(boundaries(branch)):
        times = {it.kind: _time(entry, it) for it in messages if it.boundary == end}
        cells.insert(end + bool(end), "".join(f'<td class="boundary">{escape(times.get(it, ""))}' for it in _COLUMNS))
    start = f"<td>{entry.number or ''}<td>{time_of_day(entry.minute)}<td>{escape(entry.train)}"
    return f'<tr class="{"struck" * entry.struck}">{start}{"".join(cells)}<td>{escape(entry.text)}'


def _time(entry: Entry, message: BoundaryMessage) -> str:
    """That of a departure is the one that it names."""
    return message.text.split()[-1].rstrip(".") if message.kind is Zugmeldung.DEPARTURE else time_of_day(entry.minute)


def _order(order: Order) -> str:
    fate = "zurückgezogen" if order.withdrawn else "erhalten" if order.received else "noch nicht quittiert"
    letter = {"c1": "c) Nr. 1", "c2": "c) Nr. 2", "d1": "d) Nr. 1", "d2": "d) Nr. 2"}.get(order.subject[:2])
    return (
        f'<div class="order"><h2>ZLB-Befehl Nr. {order.number} für Zug {escape(order.train)}</h2>'
        f'<p class="{"struck" * order.withdrawn}"><b>{letter or f"{order.subject[0]})"}</b> {escape(order.text)}</p>'
        f"<p>{time_of_day(order.minute)} Uhr, {fate}</p>"
        "<p>Zugleiter: ____________ &nbsp; Erhalten: ____________</p></div>"
    )


def _sheets(found: Iterable[Sheet]) -> Iterator[str]:
    for sheet in found:
        table = html_table(sheet.head, ([str(cell) for cell in row] for row in sheet.rows))
        yield f"<h2>{escape(sheet.title)}</h2>{f'<p>{escape(sheet.note)}</p>' * bool(sheet.note)}{table}"


PAPERS: dict[str, Callable[[Branch, State], Iterable[str]]] = {
    "live": lambda branch, state: [
        graph(branch, state.plan, state.register, state.clock.minute),
        *reversed(list(_book(branch, state, 2))),
    ],
    "book": _book,
    "telephone": lambda branch, state: _sheets(sheets.telephone_books(branch, state.plan, state.register)),
    "orders": lambda _, state: [_order(it) for it in reversed(state.register.orders)] or ["<p>Keine Befehle.</p>"],
    "timetable": lambda branch, state: [
        graph(branch, state.plan, state.register, None),
        *_sheets([*sheets.train_sheets(branch, state.plan), *sheets.place_sheets(branch, state.plan)]),
    ],
}


def paper(name: str, layout: Layout, state: State) -> str:
    return _page(layout, PAPERS[name](layout.schedule, state))


def neighbours_paper(name: str, layout: Layout, register: Register) -> str:
    """One line end's Zugmeldebuch, and its written orders."""
    return _page(
        layout, [*_sheets([sheets.neighbours_book(name, register)]), *map(_written_order, reversed(register.orders))]
    )


def _written_order(order: Order) -> str:
    return (
        f'<div class="order"><h2>{order.subject} Nr. {order.number} für Zug {escape(order.train)}</h2>'
        f'<p class="{"struck" * order.withdrawn}">{escape(order.text)}</p><p>{time_of_day(order.minute)} Uhr</p>'
        "<p>Fahrdienstleiter: ____________ &nbsp; Zugführer: ____________</p></div>"
    )


def _page(layout: Layout, parts: Iterable[str]) -> str:
    body = "\n".join(parts)
    head = f'<!doctype html>\n<html lang="de"><meta charset="utf-8"><title>{escape(layout.name)}</title>'
    return f'{head}<body><div class="paper" lang="de"><style>{_STYLE}</style>{body}</div></html>'
