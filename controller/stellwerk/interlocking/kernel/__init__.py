"""The kernel's one entrance: an event goes in, the state changes, effects come out."""

from stellwerk.interlocking.kernel._kernel import Interlocking, Outcome

__all__ = ["Interlocking", "Outcome"]
