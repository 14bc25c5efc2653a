"""The tokens that stand for roles, and the file in which they outlast a restart."""

import json
import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from stellwerk.layout import Layout
from stellwerk.web.access._roles import roles_of

FORMAT = 1


class TokensUnreadable(Exception):
    pass


class Tokens:
    """One token for each role."""

    def __init__(self, layout: Layout, known: Mapping[str, str]) -> None:
        self.roles = roles_of(layout)
        self.known = {role: _new_token() for role in self.roles} | dict(known)  # also of roles that the layout has lost

    def of(self, role: str) -> str:
        return self.known[role]

    def role_of(self, token: str) -> str | None:
        given = token.encode(errors="replace")
        return next((role for role in self.roles if secrets.compare_digest(self.known[role].encode(), given)), None)

    def revoke(self, role: str) -> None:
        self.known = self.known | {role: _new_token()}


class TokenFile:
    """Readable by the owner only. Without a `path`, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._path = path

    def open(self, layout: Layout, before: Tokens | None) -> Tokens:
        try:
            tokens = Tokens(layout, before.known if before else self._load())
            self.save(tokens.known)
        except (OSError, ValueError) as error:
            raise TokensUnreadable(
                f"{self._path} cannot be used ({error}); mend or delete it, or give another --state"
            ) from error
        return tokens

    def save(self, tokens: Mapping[str, str]) -> None:
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            fresh = self._path.with_suffix(".new")
            with open(fresh, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                json.dump({"format": FORMAT, "tokens": tokens}, file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            fresh.replace(self._path)

    def _load(self) -> dict[str, str]:
        if self._path is None or not self._path.exists():
            return {}
        match json.loads(self._path.read_text("utf-8")):
            case {"format": 1, "tokens": dict(tokens)} if all(
                isinstance(it, str) and len(it) >= 16 for it in tokens.values()
            ):
                return tokens
        raise ValueError("it is not a token file of this release")


def _new_token() -> str:
    return secrets.token_urlsafe(16)
