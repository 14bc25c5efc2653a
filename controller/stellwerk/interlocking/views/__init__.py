"""The kernel's state as the outside sees it: facts about each element, line end and place, and what lamps show."""

from stellwerk.interlocking.views._elements import VIEWS, Facts, snapshot
from stellwerk.interlocking.views._lamps import Light, depends_on, light_of

__all__ = ["VIEWS", "Facts", "Light", "depends_on", "light_of", "snapshot"]
