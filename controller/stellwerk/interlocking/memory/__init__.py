"""What outlasts a restart, as JSON data, and how the kernel starts from it."""

from stellwerk.interlocking.memory._memory import Memory, Rememberer, leave_unthrown, recall, remember

__all__ = ["Memory", "Rememberer", "leave_unthrown", "recall", "remember"]
