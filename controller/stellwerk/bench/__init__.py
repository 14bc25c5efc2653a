"""Test a layout from Python: simulated on a virtual clock, or on real buses with a bench. See docs/bench.md.

with SignalBox("station.yaml") as box:
    box.do("route A N1")
    box.wait_for("signal", "A", "hp1")
"""

from stellwerk.bench._signal_box import SignalBox
from stellwerk.testing import Failed, SetupError, Unsupported

__all__ = ["Failed", "SetupError", "SignalBox", "Unsupported"]
