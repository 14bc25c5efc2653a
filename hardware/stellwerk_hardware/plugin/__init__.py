"""Boards whose driver comes from another package."""

from stellwerk_hardware.plugin._bus import PluginBus
from stellwerk_hardware.plugin._finding import BadOptions, installed, make

__all__ = ["BadOptions", "PluginBus", "installed", "make"]
