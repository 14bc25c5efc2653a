"""A layout's acceptance cases, made from its locking table."""

from stellwerk.testing.acceptance._cases import Acceptance

__all__ = ["Acceptance"]
