"""Searching the states of the real kernel for an accident."""

from stellwerk.verify._railway import Railway, Scope, site_groups
from stellwerk.verify._report import findings, report
from stellwerk.verify._verify import Finding, Task, search_all
from stellwerk.verify._world import World

__all__ = ["Finding", "Railway", "Scope", "Task", "World", "findings", "report", "search_all", "site_groups"]
