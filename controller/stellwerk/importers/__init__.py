"""Other programs' layouts as layout files: a draft, joined into track lines, mended until it loads, and written.

Each program has a package here that fills the draft.
"""

from stellwerk.importers._draft import (
    DraftEnd,
    DraftPoint,
    DraftSection,
    DraftSignal,
    Facing,
    Junction,
    LayoutDraft,
    Pixel,
)
from stellwerk.importers._names import Names, printable
from stellwerk.importers._net import Joint, Net
from stellwerk.importers._settle import Unfit, settle
from stellwerk.importers._write import report, write
from stellwerk.importers._xml import read_xml

__all__ = [
    "DraftEnd",
    "DraftPoint",
    "DraftSection",
    "DraftSignal",
    "Facing",
    "Joint",
    "Junction",
    "LayoutDraft",
    "Names",
    "Net",
    "Pixel",
    "Unfit",
    "printable",
    "read_xml",
    "report",
    "settle",
    "write",
]
