"""Searching the states of the real kernel for an accident, and for a route that stays locked."""

from stellwerk.verify._tasks import all_tasks
from stellwerk.verify._workers import search_all
from stellwerk.verify.groups import Railway, Scope
from stellwerk.verify.telling import Finding, Task, findings, report

__all__ = ["Finding", "Railway", "Scope", "Task", "all_tasks", "findings", "report", "search_all"]
