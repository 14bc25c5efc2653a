"""MCP23017 port expanders on I2C, through smbus2."""

from stellwerk_hardware.mcp23017._bus import ExpanderBus

__all__ = ["ExpanderBus"]
