"""A recorded evening run through the kernel again, and a stretch of it cut out as a case file."""

from stellwerk.replay._cutting import cut
from stellwerk.replay._replay import Diverged, Replay

__all__ = ["Diverged", "Replay", "cut"]
