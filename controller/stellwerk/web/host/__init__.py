"""The box's side of the panel: it starts and watches the web process, sends it the events, and answers it."""

from stellwerk.web.host._host import Host

__all__ = ["Host"]
