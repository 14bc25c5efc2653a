"""Time as drivers and the runtime see it, and the virtual clock of tests and simulation."""

from stellwerk_hardware.scheduling._scheduler import Callback, Countdown, Handle, Scheduler, VirtualClock

__all__ = ["Callback", "Countdown", "Handle", "Scheduler", "VirtualClock"]
