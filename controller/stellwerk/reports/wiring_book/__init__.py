"""The wiring book: drawings and lists to solder from."""

from stellwerk.reports.wiring_book._book import files

__all__ = ["files"]
