"""Watching the railway: what trains have done, signals passed at stop, the emergency stop, and what signals show."""

from stellwerk.interlocking.supervision import _confirming as confirming
from stellwerk.interlocking.supervision import _movements as movements
from stellwerk.interlocking.supervision import _protection as protection
from stellwerk.interlocking.supervision import _signals as signals

__all__ = ["confirming", "movements", "protection", "signals"]
