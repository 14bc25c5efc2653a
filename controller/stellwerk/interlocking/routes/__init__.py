"""Routes: the machine's table, its guards and actions, and which route a command or a report is meant for."""

from stellwerk.interlocking.routes import _progress as progress
from stellwerk.interlocking.routes import _selection as selection
from stellwerk.interlocking.routes._actions import start_overlap_time
from stellwerk.interlocking.routes._asking import ask
from stellwerk.interlocking.routes._guards import SIGNALLER_CONFIRMS
from stellwerk.interlocking.routes._machine import TABLE, Trigger, Unless, fire
from stellwerk.interlocking.routes._selection import run_at

__all__ = [
    "SIGNALLER_CONFIRMS",
    "TABLE",
    "Trigger",
    "Unless",
    "ask",
    "fire",
    "progress",
    "run_at",
    "selection",
    "start_overlap_time",
]
