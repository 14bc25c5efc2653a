"""A table as CSV for a German Excel."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

_MONTH = "jan|jän|feb|mar|mär|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_NOT_TAKEN_AS_TEXT = re.compile(rf"[\W\d]|({_MONTH})[a-z]*\W*\d|(eur|dm)\W*\d|(true|false|wahr|falsch)$", re.IGNORECASE)
_LONGEST_LITERAL = 120  # Excel takes 255 UTF-16 units in one string of a formula

SheetValue = str | int


class Sheet(NamedTuple):
    title: str
    note: str
    head: Sequence[str]
    rows: Sequence[Sequence[SheetValue]]


def as_csv(sheet: Sheet) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([_guarded(cell) for cell in row] for row in (sheet.head, *sheet.rows))
    return text.getvalue().encode("utf-8-sig", "replace")


def _guarded(cell: SheetValue) -> SheetValue:
    """Quotes do not keep Excel from reading a number, a date or a formula. A formula that is only a string does."""
    if isinstance(cell, int) or not _NOT_TAKEN_AS_TEXT.match(cell):
        return cell
    pieces = (cell[at : at + _LONGEST_LITERAL].replace('"', '""') for at in range(0, len(cell), _LONGEST_LITERAL))
    return "=" + "&".join(f'"{piece}"' for piece in pieces)
