"""The panel in a browser, and the HTTP API."""

from stellwerk.web._access import SIGNALLER, Tokens, TokensUnreadable
from stellwerk.web._server import Server

__all__ = ["SIGNALLER", "Server", "Tokens", "TokensUnreadable"]
