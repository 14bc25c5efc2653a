"""Routes: the machine's table, its guards and actions, and which route a command or a report is meant for."""

from stellwerk.interlocking.routes import _selection as selection
from stellwerk.interlocking.routes._actions import set_section, start_overlap_time
from stellwerk.interlocking.routes._guards import SIGNALLER_CONFIRMS
from stellwerk.interlocking.routes._machine import TABLE, Trigger, Unless, fire
from stellwerk.interlocking.routes._selection import run_at

__all__ = [
    "SIGNALLER_CONFIRMS",
    "TABLE",
    "Trigger",
    "Unless",
    "fire",
    "run_at",
    "selection",
    "set_section",
    "start_overlap_time",
]
