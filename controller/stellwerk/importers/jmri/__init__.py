"""JMRI Layout Editor panels, as the draft of a layout."""

from stellwerk.importers.jmri._convert import convert

__all__ = ["convert"]
