"""Talking to other boxes, and to displays, through an MQTT broker."""

from stellwerk.broker._client import PahoConnection
from stellwerk.broker._exchange import Exchange

__all__ = ["Exchange", "PahoConnection"]
