"""Reading the user's files and standard input, for every command."""

import codecs
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from stellwerk.layout.source import Unreadable, decode, read_text
from stellwerk.loading import Mistakes, table_from
from stellwerk.table import Table

_MOST_LINE_BYTES = 65536


class Exit(Exception):
    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message


def read(path: str) -> str:
    try:
        return read_text(path)
    except Unreadable as error:
        raise Exit(2, str(error)) from error


def state_folder(layout: str) -> Path:
    """The one that is used without `--state`."""
    return platformdirs.user_data_path("stellwerk", appauthor=False) / Path(layout).stem


def named_state(name: str) -> Path:
    """A layout file stands for its usual state folder."""
    return state_folder(name) if Path(name).suffix in (".yaml", ".yml") else Path(name)


def open_table(path: str, text: str | None = None) -> Table:
    try:
        return table_from(path, read(path) if text is None else text)
    except Mistakes as mistakes:
        raise Exit(1, str(mistakes)) from None


def input_lines() -> Iterator[str]:
    """Standard input, each line as soon as it is whole. Of an endless line, only the start is kept."""
    pending = b""
    for chunk in _as_bytes_with_plain_line_ends():
        *lines, pending = (pending + chunk).split(b"\n")
        pending = pending[:_MOST_LINE_BYTES]
        yield from map(_decoded, lines)
    if pending:
        yield _decoded(pending)


def _as_bytes_with_plain_line_ends() -> Iterator[bytes]:
    """Unbuffered: a thread that waits in Python's own buffer would keep the program from ending."""
    if sys.stdin is None:
        return
    utf16 = None
    first = True
    while chunk := os.read(sys.stdin.fileno(), 65536):
        if first and chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            utf16 = codecs.getincrementaldecoder("utf-16")("replace")
        first = False
        yield utf16.decode(chunk).encode() if utf16 else chunk


def _decoded(line: bytes) -> str:
    try:
        return decode(line)
    except UnicodeError:
        return line.decode("ascii", "replace")
