"""The state folder and its database: every event is on the disk before it permits anything."""

from stellwerk.journal import _codec as codec
from stellwerk.journal._archive import LARGE, Archived, InUse, archive_evenings, archives, journal_size
from stellwerk.journal._codec import as_command
from stellwerk.journal._folder import Folder, start_state
from stellwerk.journal._store import FILE, Damaged, Reader, Recorded, Unusable
from stellwerk.journal._writer import Journal

__all__ = [
    "FILE",
    "LARGE",
    "Archived",
    "Damaged",
    "Folder",
    "InUse",
    "Journal",
    "Reader",
    "Recorded",
    "Unusable",
    "archive_evenings",
    "archives",
    "as_command",
    "codec",
    "journal_size",
    "start_state",
]
