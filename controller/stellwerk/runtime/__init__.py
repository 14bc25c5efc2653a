"""A box: the kernel joined to channels and to time. Inputs become events, and effects reach the outputs."""

from stellwerk.runtime import _bus_news as bus_news
from stellwerk.runtime._box import Box
from stellwerk.runtime._channels import Channels, open_buses, simulated, wired
from stellwerk.runtime._signs_of_life import Heartbeat, Systemd

__all__ = ["Box", "Channels", "Heartbeat", "Systemd", "bus_news", "open_buses", "simulated", "wired"]
