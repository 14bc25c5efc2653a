"""The scheduler on an asyncio loop, and the serial ports and sockets that are read on it."""

from stellwerk_hardware.real_time._loop import LoopScheduler
from stellwerk_hardware.real_time._port import Listener, Port, SerialPort

__all__ = ["Listener", "LoopScheduler", "Port", "SerialPort"]
