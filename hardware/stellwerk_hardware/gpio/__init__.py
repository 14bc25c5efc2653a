"""The Raspberry Pi's own pins, through gpiozero."""

from stellwerk_hardware.gpio._bus import GpioBus

__all__ = ["GpioBus"]
