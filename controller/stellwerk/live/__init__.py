"""A box in real time, on a thread and an event loop of its own."""

from stellwerk.live._interpreter_tuning import tuned_for_stops
from stellwerk.live._live_box import LONGEST_SHUTDOWN, Ended, LiveBox

__all__ = ["LONGEST_SHUTDOWN", "Ended", "LiveBox", "tuned_for_stops"]
