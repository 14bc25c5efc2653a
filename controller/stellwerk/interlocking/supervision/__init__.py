"""Watching the railway: what detectors report, signals passed at stop, the emergency stop, and what signals show."""

from stellwerk.interlocking.supervision import _protection as protection
from stellwerk.interlocking.supervision import _sections as sections
from stellwerk.interlocking.supervision import _signals as signals

__all__ = ["protection", "sections", "signals"]
