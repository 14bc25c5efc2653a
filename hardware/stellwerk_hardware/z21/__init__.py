"""A Roco Z21 command station, over UDP."""

from stellwerk_hardware.z21._bus import Z21Bus

__all__ = ["Z21Bus"]
