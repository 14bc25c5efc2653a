"""Bytes to text, however an editor saved them. Layouts, case files and typed commands all come through here."""

import codecs
import re
import unicodedata

MOST_BYTES = 1024 * 1024

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES = re.compile("[\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\x1a\xad\u200b-\u200f\u2060\ufeff]")


class Unreadable(Exception):
    """A file that is missing, too large or not text."""


def read_text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise Unreadable(f"{path}: cannot be read: {error.strerror}") from error
    if len(data) > MOST_BYTES:
        raise Unreadable(f"{path}:1: the file is larger than the limit of 1 MiB; is it the right file?")
    try:
        text = decode(data)
    except UnicodeError as error:
        raise Unreadable(f"{path}:1: this is not text, or it is cut short; save it as plain text (UTF-8)") from error
    if "\0" in text:
        raise Unreadable(f"{path}:1: this is not a text file; save it as plain text (UTF-8)")
    return text


def decode(data: bytes) -> str:
    """Text with LF line ends, ordinary spaces and composed umlauts."""
    text = re.sub("\r+\n|\r", "\n", _characters(data))
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if data[:2].count(0) == 1 and len(data) % 2 == 0:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Line by line, since a file edited on two computers can hold both.
        return "".join(map(_line, data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)))


def _line(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252")
