"""The groups into which a layout's states are split, and the moves that each is searched with."""

from stellwerk.verify.groups._ordinary import OrdinaryGroup, Rest
from stellwerk.verify.groups._railway import Railway, Scope
from stellwerk.verify.groups._routes import RouteGroup
from stellwerk.verify.groups._sites import MOST_REVERSED, SiteGroup, site_groups
from stellwerk.verify.groups._upsets import UpsetGroup

__all__ = [
    "MOST_REVERSED",
    "OrdinaryGroup",
    "Railway",
    "Rest",
    "RouteGroup",
    "Scope",
    "SiteGroup",
    "UpsetGroup",
    "site_groups",
]
