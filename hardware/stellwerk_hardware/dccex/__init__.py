"""A DCC-EX command station, through pyserial."""

from stellwerk_hardware.dccex._bus import DccExBus

__all__ = ["DccExBus"]
