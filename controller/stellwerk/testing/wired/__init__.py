"""A box on its real buses and in real time, facing a bench that plays the railway."""

from stellwerk.testing.wired._real_clock import RealClock
from stellwerk.testing.wired._wired_rig import WiredRig

__all__ = ["RealClock", "WiredRig"]
