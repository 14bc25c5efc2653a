"""Where the Zugleiter's register and the lines to neighbours meet the track, and hold routes."""

from stellwerk.interlocking.permissions import _ends as ends
from stellwerk.interlocking.permissions import _line_block as line_block
from stellwerk.interlocking.permissions import _line_watch as line_watch
from stellwerk.interlocking.permissions import _register as register
from stellwerk.interlocking.permissions._ends import end_draft, put_back
from stellwerk.interlocking.permissions._register import register_draft, stranger_in, why_no_permission

__all__ = [
    "end_draft",
    "ends",
    "line_block",
    "line_watch",
    "put_back",
    "register",
    "register_draft",
    "stranger_in",
    "why_no_permission",
]
