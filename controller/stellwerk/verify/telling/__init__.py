"""What a search has found, covered and assumed, for people."""

from stellwerk.verify.telling._case import finding_of
from stellwerk.verify.telling._report import findings, report
from stellwerk.verify.telling._verdict import Finding, Needs, Task, Verdict

__all__ = ["Finding", "Needs", "Task", "Verdict", "finding_of", "findings", "report"]
