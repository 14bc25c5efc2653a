"""Searching the states of the real kernel for an accident, and for a route that stays locked."""

from stellwerk.verify._tasks import all_tasks
from stellwerk.verify._workers import search_all
from stellwerk.verify.groups import Railway, Scope
from stellwerk.verify.telling import Finding, LayoutFile, Progress, Task, as_page, as_text, case_name, findings, report

__all__ = [
    "Finding",
    "LayoutFile",
    "Progress",
    "Railway",
    "Scope",
    "Task",
    "all_tasks",
    "as_page",
    "as_text",
    "case_name",
    "findings",
    "report",
    "search_all",
]
