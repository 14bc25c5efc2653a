"""Where the Zugleiter's register and the lines to neighbours meet the track, and hold routes."""

from stellwerk.interlocking.permissions import _branch_trains as branch_trains
from stellwerk.interlocking.permissions import _ends as ends
from stellwerk.interlocking.permissions import _line_block as line_block
from stellwerk.interlocking.permissions import _line_watch as line_watch
from stellwerk.interlocking.permissions import _register as register
from stellwerk.interlocking.permissions._ends import end_draft, put_back
from stellwerk.interlocking.permissions._locks import key_turns, note_open_locks, why_stays_shut
from stellwerk.interlocking.permissions._register import has_order_to_pass, may_shunt_past, register_draft
from stellwerk.interlocking.permissions._signal_proof import confirm_stop

__all__ = [
    "branch_trains",
    "confirm_stop",
    "end_draft",
    "ends",
    "has_order_to_pass",
    "key_turns",
    "line_block",
    "line_watch",
    "may_shunt_past",
    "note_open_locks",
    "put_back",
    "register",
    "register_draft",
    "why_stays_shut",
]
