"""Who may work which points: the Zugführerschlüssel, point panels, key locks, key releases and local areas."""

from stellwerk.interlocking.sites import _key_board as key_board
from stellwerk.interlocking.sites import _keys as keys
from stellwerk.interlocking.sites._keys import depends, has_no_route, is_at_rest, is_open, vehicles_pass, why_open

__all__ = ["depends", "has_no_route", "is_at_rest", "is_open", "key_board", "keys", "vehicles_pass", "why_open"]
