"""Commissioning: trying each wired element with an installer. It works the channels directly, with no interlocking."""

from stellwerk.commissioning._installation import Installation, Skip
from stellwerk.commissioning._tour import Stop, stops, walk

__all__ = ["Installation", "Skip", "Stop", "stops", "walk"]
