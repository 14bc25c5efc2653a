"""The whole chain from a layout file, and the timetable that it names, to a checked table."""

from stellwerk.loading._from_file import Mistakes, table_from, with_timetable
from stellwerk.loading._from_text import load

__all__ = ["Mistakes", "load", "table_from", "with_timetable"]
