"""What a search has found, covered and assumed, for people, in English and German."""

from stellwerk.verify.telling._finding import finding_of, findings
from stellwerk.verify.telling._layout_file import LayoutFile
from stellwerk.verify.telling._page import as_page
from stellwerk.verify.telling._progress import Progress
from stellwerk.verify.telling._report import case_name, report
from stellwerk.verify.telling._text import as_text
from stellwerk.verify.telling._verdict import Finding, Needs, Task, Verdict

__all__ = [
    "Finding",
    "LayoutFile",
    "Needs",
    "Progress",
    "Task",
    "Verdict",
    "as_page",
    "as_text",
    "case_name",
    "finding_of",
    "findings",
    "report",
]
