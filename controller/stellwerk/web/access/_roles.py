"""Roles, and what each may command."""

from collections.abc import Sequence

from stellwerk.language import Grammar
from stellwerk.layout import Layout, SiteKind
from stellwerk.zlb import CREWS, REGISTER_ACTIONS, kind_of

SIGNALLER, ZUGLEITER, VIEWER, CREW = "signaller", "zugleiter", "viewer", "crew:"

_LOOKING = ("show", "help", "expect")
_ZUGLEITER = ("issue_key", "return_key", "lose_key", "emergency_stop", "clock", *REGISTER_ACTIONS)


def roles_of(layout: Layout) -> list[str]:
    named = [site.station for site in layout.sites.values() if site.kind is not SiteKind.DESK]
    stations = dict.fromkeys(named + [place.name for place in layout.branch.places])
    return [SIGNALLER, ZUGLEITER, *(CREW + station for station in stations), VIEWER]


def home_of(role: str, layout: Layout) -> str:
    if any(role == CREW + site.station for site in layout.sites.values()):
        return "/crew"
    return "/line" if layout.branch.places and role not in (SIGNALLER, VIEWER) else "/"


def is_stop(words: Sequence[str]) -> bool:
    """These only make things safer, so they are never too many and never too late."""
    return bool(words) and words[0].lower() in ("stop", "emergency-stop")


def may(role: str, grammar: Grammar, layout: Layout, words: Sequence[str]) -> bool:
    """Whether a role may give a command. Only the terminal can end the box. Raises BadCommand for what is none."""
    action, values = grammar.parse(words)
    if action == "refused":  # it carries out its command, if that is not refused after all
        return values[0].lower() != "refused" and may(role, grammar, layout, values)
    if role == SIGNALLER or action in _LOOKING:
        return action != "quit"
    if role == ZUGLEITER:
        # Only the signaller overrules a detector. With no track, the emergency stop holds up nothing but the register.
        if action == "emergency_lift":
            return not layout.tracks
        return action in _ZUGLEITER and action not in ("confirm_empty", "train_arrived")
    sites = [site for site in layout.sites.values() if role == CREW + site.station and site.kind is not SiteKind.DESK]
    match action:
        case "emergency_stop" | "order_received" | "train_late":
            return role.startswith(CREW)
        case "say":  # what is not understood goes on, to be told so
            return role.startswith(CREW) and kind_of(values) in (*CREWS, None)
        case "turn_key":
            return any(site.name == values[1] for site in sites)
        case "panel" | "press":
            return any(site.name == values[0] for site in sites)
        case "throw":
            return any(values[0] in site.points for site in sites)
    return False
