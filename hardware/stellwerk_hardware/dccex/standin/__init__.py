"""A stand-in for a DCC-EX command station, on a pty."""

from stellwerk_hardware.dccex.standin._pty import PtyStation

__all__ = ["PtyStation"]
