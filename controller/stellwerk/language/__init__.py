"""The command language: text to events, and state to text. Also a simulated box that is worked by it."""

from stellwerk.language._field_commands import simulate
from stellwerk.language._grammar import FORMS, BadCommand, Grammar, split
from stellwerk.language._session import Failure, Reply, Session, printout
from stellwerk.language._simulated_box import SimulatedBox
from stellwerk.language._state_text import log_lines, notices, summary

__all__ = [
    "FORMS",
    "BadCommand",
    "Failure",
    "Grammar",
    "Reply",
    "Session",
    "SimulatedBox",
    "log_lines",
    "notices",
    "printout",
    "simulate",
    "split",
    "summary",
]
