"""Where trains are, and their numbers. It may read the state and the table, and moves nothing."""

from stellwerk.interlocking.trains import _numbers as numbers
from stellwerk.interlocking.trains._numbers import set_number

__all__ = ["numbers", "set_number"]
