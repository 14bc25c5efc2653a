"""Moving old evenings out of the journal, into files of the same format that are never written again.

The order is: copy under a passing name, compare, sync, name, and only then remove. A crash leaves an evening in the
journal, in both places, or in the archive; the next call finds those that are in both, and finishes their move.
"""

import contextlib
import itertools
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import filelock

from stellwerk.journal._folder import LOCK
from stellwerk.journal._store import FILE, SCHEMA, Damaged, Reader, Store, check_header, size

LARGE = 100_000_000  # bytes; from here on, a start warns
_FOLDER = "archive"
_UNFINISHED = ".stellwerk-unfinished-"

# All that belongs to one evening, by table.
_ROWS = {
    "layouts": "FROM layouts WHERE id = (SELECT layout FROM evenings WHERE id = ?)",
    "evenings": "FROM evenings WHERE id = ?",
    "entries": "FROM entries WHERE evening = ? ORDER BY number",
    "snapshots": "FROM snapshots WHERE evening = ? ORDER BY number",
}


class InUse(Exception):
    """A box, or another archiving, has the state folder."""


class Archived(NamedTuple):
    moved: dict[Path, list[int]]  # the evenings that have left the journal, by the file that has them now
    kept: int
    size_before: int
    size_after: int
    shrunk: bool  # False if the room could not be given back yet


def journal_size(folder: Path) -> int:
    return size(folder / FILE) + size(folder / f"{FILE}-wal")


def archives(folder: Path) -> list[Path]:
    """The files that may be archives of this state folder, the oldest first."""
    return sorted(path for path in (folder / _FOLDER).glob("*.sqlite3") if path.is_file())


def archive_evenings(folder: Path, keep: int = 1, before: datetime | None = None) -> Archived:
    """Move the evenings that began before `before`, except the last `keep`. The very last stays: a start needs it.

    Raises FileNotFoundError without a journal, InUse, Unusable, Damaged, OSError or sqlite3.Error.
    No evening is lost by any of them.
    """
    if not (folder / FILE).is_file():
        raise FileNotFoundError(folder / FILE)
    with _alone_in(folder):
        size_before = journal_size(folder)
        _check(folder)
        with contextlib.closing(sqlite3.connect(folder / FILE, timeout=1)) as journal:
            journal.execute("PRAGMA synchronous = FULL")
            moved = _copy_to_archives(journal, folder, keep, before)
            _sync_archives(folder, list(moved))
            _remove(journal, list(itertools.chain(*moved.values())))
            shrunk = _shrink(journal)
            kept = len(_beginnings(journal))
        return Archived(moved, kept, size_before, journal_size(folder), shrunk)


def _copy_to_archives(
    journal: sqlite3.Connection, folder: Path, keep: int, before: datetime | None
) -> dict[Path, list[int]]:
    """Returns the evenings that are now in both places, by file. Some may be from a call that was cut short."""
    began = _beginnings(journal)
    copied = _archived_already(journal, folder, list(began)[:-1])
    done = set(itertools.chain(*copied.values()))
    old = list(began)[: -max(keep, 1)]
    due = [it for it in old if it not in done and (before is None or began[it] < before)]
    for leftover in (folder / _FOLDER).glob(f"{_UNFINISHED}*"):
        leftover.unlink()
    if due:
        first, last = due[0], due[-1]
        stem = f"{began[first]:%Y-%m-%d}-to-{began[last]:%Y-%m-%d}-evenings-{first}-{last}"
        copied[_write(journal, folder, due, stem)] = due
    return copied


def _beginnings(journal: sqlite3.Connection) -> dict[int, datetime]:
    """By evening, the oldest first."""
    rows = journal.execute("SELECT id, started FROM evenings ORDER BY id")
    return {evening: datetime.fromtimestamp(started) for evening, started in rows}


def _sync_archives(folder: Path, files: Sequence[Path]) -> None:
    """With the folders that hold their names."""
    if files:
        for path in *files, folder / _FOLDER, folder:
            _sync(path)


@contextlib.contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    lock = filelock.FileLock(folder / LOCK, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout as error:
        raise InUse from error
    try:
        yield
    finally:
        lock.release()


def _check(folder: Path) -> None:
    """A damaged journal is left for the box, which sets it aside and raises the alarm."""
    check_header(folder / FILE)
    with contextlib.closing(Reader(folder)) as reader:
        reader.check()
    with contextlib.closing(Store(folder)) as store:
        if not store.last().whole:
            raise Damaged("its last entries are gone")


def _reading(path: Path) -> contextlib.closing[sqlite3.Connection]:
    """Immutable, so that SQLite leaves no trace beside a file that is somebody else's."""
    return contextlib.closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro&immutable=1", uri=True))


def _has_same_rows(copy: sqlite3.Connection, journal: sqlite3.Connection, evening: int) -> bool:
    """Row for row. The number alone says nothing: it starts again after a journal is set aside."""
    for rows in _ROWS.values():
        both = (it.execute(f"SELECT * {rows}", (evening,)) for it in (copy, journal))
        if any(ours != theirs for ours, theirs in itertools.zip_longest(*both)):
            return False
    return True


def _archived_already(journal: sqlite3.Connection, folder: Path, evenings: Sequence[int]) -> dict[Path, list[int]]:
    found: dict[Path, list[int]] = {}
    left = set(evenings)
    for path in archives(folder):
        # A copy of the journal that somebody has put here is no archive: only a journal has a register.
        with contextlib.suppress(sqlite3.Error), _reading(path) as copy:
            if copy.execute("SELECT count(*) FROM register").fetchone()[0]:
                continue
            listed = [it for (it,) in copy.execute("SELECT id FROM evenings ORDER BY id") if it in left]
            same = [it for it in listed if _has_same_rows(copy, journal, it)]
            if same and _is_sound(copy):
                found[path] = same
                left -= set(same)
    return found


def _is_sound(copy: sqlite3.Connection) -> bool:
    return copy.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def _write(journal: sqlite3.Connection, folder: Path, evenings: Sequence[int], stem: str) -> Path:
    home = folder / _FOLDER
    home.mkdir(exist_ok=True)
    handle, name = tempfile.mkstemp(prefix=_UNFINISHED, dir=home)
    os.close(handle)
    unfinished = Path(name)
    try:
        _copy(journal, unfinished, evenings)
        with contextlib.suppress(OSError):  # not every file system has modes
            shutil.copymode(folder / FILE, unfinished)
        _sync(unfinished)
        with _reading(unfinished) as copy:
            if not (_is_sound(copy) and all(_has_same_rows(copy, journal, it) for it in evenings)):
                raise OSError("the copy differs from the journal")
        names = (home / f"{stem}{f'_{it}' if it > 1 else ''}.sqlite3" for it in itertools.count(1))
        return unfinished.rename(next(it for it in names if not os.path.lexists(it)))
    finally:
        unfinished.unlink(missing_ok=True)


def _copy(journal: sqlite3.Connection, unfinished: Path, evenings: Sequence[int]) -> None:
    with contextlib.closing(sqlite3.connect(unfinished)) as copy:
        copy.execute("PRAGMA journal_mode = MEMORY")  # a file that is cut short is thrown away
        copy.executescript(SCHEMA)
        with copy:
            for evening, (table, rows) in itertools.product(evenings, _ROWS.items()):
                found = journal.execute(f"SELECT * {rows}", (evening,))
                marks = ", ".join("?" * len(found.description))
                copy.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", found)  # evenings share layouts


def _sync(path: Path) -> None:
    if os.name == "nt" and path.is_dir():  # Windows cannot open a folder
        return
    handle = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def _remove(journal: sqlite3.Connection, evenings: Sequence[int]) -> None:
    with journal:
        for table, column in ("entries", "evening"), ("snapshots", "evening"), ("evenings", "id"):
            journal.executemany(f"DELETE FROM {table} WHERE {column} = ?", ((it,) for it in evenings))
        journal.execute("DELETE FROM layouts WHERE id NOT IN (SELECT layout FROM evenings)")


def _shrink(journal: sqlite3.Connection) -> bool:
    """False if there is no room to do it in, or a replay holds on to the old pages."""
    try:
        if journal.execute("PRAGMA freelist_count").fetchone()[0]:
            journal.execute("VACUUM")
        return not journal.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
    except sqlite3.OperationalError:
        return False
