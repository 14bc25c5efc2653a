"""The link between the box and the web process.

The web process gets the state once, and from then on only the events, which it gives to a kernel of its own.
"""

from stellwerk.web.link import _messages as messages
from stellwerk.web.link._frames import Frames, frame
from stellwerk.web.link._http import COMMAND_PATH, LONGEST_BODY
from stellwerk.web.link._log import Log, LogEntry

__all__ = ["COMMAND_PATH", "LONGEST_BODY", "Frames", "Log", "LogEntry", "frame", "messages"]
