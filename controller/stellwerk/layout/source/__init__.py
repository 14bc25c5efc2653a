"""A user's file as typed values with line numbers: bytes to text, text to YAML, YAML to values. It knows no railway."""

from stellwerk.layout.source._decode import MOST_BYTES, Unreadable, decode, read_text
from stellwerk.layout.source._shape import Schema, Shape
from stellwerk.layout.source._values import (
    LONGEST_NAME,
    Record,
    Reporting,
    Wrong,
    as_choice,
    as_name,
    as_place_name,
    as_seconds,
    as_whole,
    is_known,
)
from stellwerk.layout.source._yaml import Entries, parse

__all__ = [
    "LONGEST_NAME",
    "MOST_BYTES",
    "Entries",
    "Record",
    "Reporting",
    "Schema",
    "Shape",
    "Unreadable",
    "Wrong",
    "as_choice",
    "as_name",
    "as_place_name",
    "as_seconds",
    "as_whole",
    "decode",
    "is_known",
    "parse",
    "read_text",
]
