"""Roles, what each may command, and the tokens that stand for them."""

import json
import os
import secrets
from collections.abc import Sequence
from pathlib import Path

from stellwerk.language import Grammar
from stellwerk.layout import Layout, SiteKind
from stellwerk.zlb import CREWS, REGISTER_ACTIONS, kind_of

SIGNALLER, ZUGLEITER, VIEWER, CREW = "signaller", "zugleiter", "viewer", "crew:"
FORMAT = 1

_LOOKING = ("show", "help", "expect")
_ZUGLEITER = ("issue_key", "return_key", "lose_key", "emergency_stop", "clock", *REGISTER_ACTIONS)


def stations(layout: Layout) -> list[str]:
    named = [site.station for site in layout.sites.values() if site.kind is not SiteKind.DESK]
    return list(dict.fromkeys(named + [place.name for place in layout.branch.places]))


def home_of(role: str, layout: Layout) -> str:
    if any(role == CREW + site.station for site in layout.sites.values()):
        return "/crew"
    return "/line" if layout.branch.places and role not in (SIGNALLER, VIEWER) else "/"


def may(role: str, grammar: Grammar, layout: Layout, words: Sequence[str]) -> bool:
    """Whether a role may give a command. Only the terminal can end the box. Raises BadCommand for what is none."""
    action, values = grammar.parse(words)
    if action == "refused":  # it carries out its command, if that is not refused after all
        return values[0].lower() != "refused" and may(role, grammar, layout, values)
    if role == SIGNALLER or action in _LOOKING:
        return action != "quit"
    if role == ZUGLEITER:
        return action in _ZUGLEITER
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


class TokensUnreadable(Exception):
    pass


class Tokens:
    """One token for each role. With a `path` they are kept there, readable by the owner only."""

    def __init__(self, layout: Layout, path: Path | None, before: "Tokens | None" = None) -> None:
        self._path = path
        self.roles = [SIGNALLER, ZUGLEITER, *(CREW + station for station in stations(layout)), VIEWER]
        try:
            stored = before._tokens if before else self._load()
            self._save({role: _new_token() for role in self.roles} | stored)
        except (OSError, ValueError) as error:
            raise TokensUnreadable(
                f"{path} cannot be used ({error}); mend or delete it, or give another --state"
            ) from error

    def of(self, role: str) -> str:
        return self._tokens[role]

    def role_of(self, token: str) -> str | None:
        given = token.encode(errors="replace")
        return next((role for role in self.roles if secrets.compare_digest(self._tokens[role].encode(), given)), None)

    def revoke(self, role: str) -> None:
        """The old token is dead even if the new one cannot be stored, which raises OSError."""
        self._save(self._tokens | {role: _new_token()})

    def _load(self) -> dict[str, str]:
        if self._path is None or not self._path.exists():
            return {}
        match json.loads(self._path.read_text("utf-8")):
            case {"format": 1, "tokens": dict(tokens)} if all(
                isinstance(it, str) and len(it) >= 16 for it in tokens.values()
            ):
                return tokens
        raise ValueError("it is not a token file of this release")

    def _save(self, tokens: dict[str, str]) -> None:
        self._tokens = tokens
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            fresh = self._path.with_suffix(".new")
            with open(fresh, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                json.dump({"format": FORMAT, "tokens": tokens}, file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            fresh.replace(self._path)


def _new_token() -> str:
    return secrets.token_urlsafe(16)
