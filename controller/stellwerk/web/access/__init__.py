"""Who may do what on the panel: roles, the tokens that stand for them, and the rules for a request."""

from stellwerk.web.access._request_rules import RequestRules
from stellwerk.web.access._roles import SIGNALLER, home_of, is_stop, may
from stellwerk.web.access._tokens import TokenFile, Tokens, TokensUnreadable

__all__ = ["SIGNALLER", "RequestRules", "TokenFile", "Tokens", "TokensUnreadable", "home_of", "is_stop", "may"]
