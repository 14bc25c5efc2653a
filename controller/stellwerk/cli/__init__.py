"""The `stellwerk` command."""

from stellwerk.cli._main import main

__all__ = ["main"]
