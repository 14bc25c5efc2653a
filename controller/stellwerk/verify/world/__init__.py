"""The real kernel with a railway round it, and all that can happen there next.

A move returns True, or None if it cannot happen now; then it has changed nothing.
"""

from stellwerk.verify.world import _mishaps as mishaps
from stellwerk.verify.world import _signaller as signaller
from stellwerk.verify.world import _times as times
from stellwerk.verify.world import _trains as trains
from stellwerk.verify.world import _upsets as upsets
from stellwerk.verify.world._faults import OVER, Defect, Fault
from stellwerk.verify.world._world import TRAINS, Done, Pause, ScriptRow, World, forget_mishap

__all__ = [
    "OVER",
    "TRAINS",
    "Defect",
    "Done",
    "Fault",
    "Pause",
    "ScriptRow",
    "World",
    "forget_mishap",
    "mishaps",
    "signaller",
    "times",
    "trains",
    "upsets",
]
