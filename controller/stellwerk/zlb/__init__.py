"""Zugleitbetrieb by Ril 436: the Zugleiter's messages, permissions and orders, each worked on a draft of the register.

Free of I/O. It knows the track only through `TrackFacts`.
"""

from stellwerk.zlb._beyond import call_back, is_let_out, let_out
from stellwerk.zlb._boundary import BoundaryMessage, Zugmeldung, boundaries, boundary_messages, messages_with
from stellwerk.zlb._commands import REGISTER_ACTIONS, carry_out, is_request, kind_of
from stellwerk.zlb._draft import RegisterDraft
from stellwerk.zlb._dues import changed_by_orders
from stellwerk.zlb._evidence import LOOKED, why_no_way_in
from stellwerk.zlb._whereabouts import (
    CLOSED_RUN,
    LOST,
    has_left,
    is_banker,
    may_pass,
    note_seen,
    seen_in,
    train_on,
    why_not_depart,
)
from stellwerk.zlb._wording import CREWS, WAIT

__all__ = [
    "CLOSED_RUN",
    "CREWS",
    "LOOKED",
    "LOST",
    "REGISTER_ACTIONS",
    "WAIT",
    "BoundaryMessage",
    "RegisterDraft",
    "Zugmeldung",
    "boundaries",
    "boundary_messages",
    "call_back",
    "carry_out",
    "changed_by_orders",
    "has_left",
    "is_banker",
    "is_let_out",
    "is_request",
    "kind_of",
    "let_out",
    "may_pass",
    "messages_with",
    "note_seen",
    "seen_in",
    "train_on",
    "why_no_way_in",
    "why_not_depart",
]
