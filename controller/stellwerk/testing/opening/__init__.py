"""From the user's layout and bench files to a started rig."""

from stellwerk.testing.opening._opening import open_bench, open_layout, started

__all__ = ["open_bench", "open_layout", "started"]
