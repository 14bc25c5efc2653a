"""The three ways in which a test can end early."""

from unittest import SkipTest


class Failed(AssertionError):
    """A command was refused or mistyped, a check did not hold, or a wire did not follow."""


class Unsupported(SkipTest):
    """This bench cannot do what was asked. pytest and unittest count the test as skipped."""


class SetupError(Exception):
    """A file cannot be used, or the hardware cannot be brought to its start or to a safe end."""
