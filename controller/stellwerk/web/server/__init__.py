"""The web process: it serves the pages and the API from its replica of the box's state, and passes commands on."""

from stellwerk.web.server._server import serve

__all__ = ["serve"]
