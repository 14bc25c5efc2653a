"""What stands behind the public `stellwerk.bench` and `stellwerk test`. It offers the errors that end a test early.

pytest imports this at every start, so the rest is in packages: `rigs`, `wired`, `opening` and `acceptance`.
"""

from stellwerk.testing._errors import Failed, SetupError, Unsupported

__all__ = ["Failed", "SetupError", "Unsupported"]
