"""I/O nodes: Raspberry Pi Picos with the firmware, on USB or RS-485."""

from stellwerk_hardware.node import _flashing as flashing
from stellwerk_hardware.node._bus import NodeBus
from stellwerk_hardware.node._cable import BAUD, NodeCable

__all__ = ["BAUD", "NodeBus", "NodeCable", "flashing"]
