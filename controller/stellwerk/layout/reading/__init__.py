"""From a layout file's text to a checked `Layout`, one key of the file in each module; and the file's JSON Schema."""

from stellwerk.layout.reading._read import read_layout
from stellwerk.layout.reading._schema import json_schema
from stellwerk.layout.reading._sites import GROUP_BUTTONS
from stellwerk.layout.reading._tracks import RING

__all__ = ["GROUP_BUTTONS", "RING", "json_schema", "read_layout"]
