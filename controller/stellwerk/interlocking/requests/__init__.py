"""What asks for routes and points as a signaller would: buttons, and line ends that nobody staffs."""

from stellwerk.interlocking.requests import _buttons as buttons
from stellwerk.interlocking.requests import _unstaffed as unstaffed

__all__ = ["buttons", "unstaffed"]
