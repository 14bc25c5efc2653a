"""Zugleitbetrieb by Ril 436: the Zugleiter's messages, permissions and orders, each worked on a draft of the register.

Free of I/O. It knows the track only through `TrackFacts`.
"""

from stellwerk.zlb._commands import REGISTER_ACTIONS, carry_out, is_request, kind_of
from stellwerk.zlb._draft import RegisterDraft
from stellwerk.zlb._wording import CREWS, WAIT

__all__ = ["CREWS", "REGISTER_ACTIONS", "WAIT", "RegisterDraft", "carry_out", "is_request", "kind_of"]
