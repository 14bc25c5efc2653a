"""Who may do what on the panel: roles, and the tokens that stand for them."""

from stellwerk.web.access._roles import SIGNALLER, home_of, may
from stellwerk.web.access._tokens import TokenFile, Tokens, TokensUnreadable

__all__ = ["SIGNALLER", "TokenFile", "Tokens", "TokensUnreadable", "home_of", "may"]
