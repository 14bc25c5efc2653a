"""The search of each line between two stations, with the line block or the Zugleiter's register in the kernel."""

from stellwerk.verify.permissions._claims import covered_and_assumed
from stellwerk.verify.permissions._group import LineGroup
from stellwerk.verify.permissions._lines import OpenLine, open_lines

__all__ = ["LineGroup", "OpenLine", "covered_and_assumed", "open_lines"]
