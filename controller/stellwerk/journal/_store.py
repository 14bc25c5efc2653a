"""The state database. Every method blocks; all but opening belong on the disk's own thread."""

import contextlib
import itertools
import json
import re
import shutil
import sqlite3
import time
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from stellwerk.interlocking.memory import Memory
from stellwerk.journal._snapshot_text import SnapshotText

FILE = "journal.sqlite3"
MARK = "last-entry"  # outside the database, since SQLite passes over a damaged end of its log in silence
FORMAT = 1
APPLICATION_ID = 0x5354574B  # "STWK"
SNAPSHOT_EVERY = 1000  # entries; between those, only the newest snapshot is kept

SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE layouts (id INTEGER PRIMARY KEY, text TEXT NOT NULL);
CREATE TABLE evenings (
    id INTEGER PRIMARY KEY, started REAL NOT NULL, layout INTEGER NOT NULL REFERENCES layouts, setup TEXT NOT NULL
);
CREATE TABLE entries (
    evening INTEGER NOT NULL REFERENCES evenings, number INTEGER NOT NULL, seconds REAL NOT NULL,
    event TEXT NOT NULL, command TEXT, outcome TEXT NOT NULL, PRIMARY KEY (evening, number)
) WITHOUT ROWID;
CREATE TABLE snapshots (
    evening INTEGER NOT NULL REFERENCES evenings, number INTEGER NOT NULL, memory TEXT NOT NULL,
    crc INTEGER NOT NULL, PRIMARY KEY (evening, number)
) WITHOUT ROWID;
CREATE TABLE register (id INTEGER PRIMARY KEY CHECK (id = 1), memory TEXT NOT NULL, crc INTEGER NOT NULL);
COMMIT;
"""


class Unusable(Exception):
    """The database cannot be used, and must not be touched either."""


class Damaged(Exception):
    pass


class Evening(NamedTuple):
    """One run of the box. `setup` has all else that its kernel started from."""

    started: float
    layout: str
    setup: Memory


class Recorded(NamedTuple):
    number: int
    seconds: float  # since the evening began
    event: str
    command: str | None
    outcome: str


class Last(NamedTuple):
    memory: Memory
    layout: str
    simulated: bool
    whole: bool  # False if later entries were stored, and are gone


def _is_damage(error: sqlite3.Error) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def check_header(path: Path) -> None:
    """Before SQLite sees the file: it would fold a log into a damaged database, or throw the log away."""
    with contextlib.suppress(FileNotFoundError), path.open("rb") as file:
        if (start := file.read(16)) and start != b"SQLite format 3\0":
            raise Damaged("it is not a database")
    if size(Path(f"{path}-wal")) and not size(path):
        raise Damaged("only its log is left")


def size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _check_format(connection: sqlite3.Connection, path: Path) -> bool:
    """False for a database that is still empty."""
    ours, version = (connection.execute(f"PRAGMA {it}").fetchone()[0] for it in ("application_id", "user_version"))
    if version > FORMAT:
        raise Unusable(f"{path} has format {version}, and this release reads {FORMAT}; update Stellwerk")
    if ours != APPLICATION_ID and connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
        raise Damaged("it is another program's database")
    return bool(ours == APPLICATION_ID)


class Store:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE
        self._connection: sqlite3.Connection | None = None
        self._evening: int | None = None
        self._register: Memory = {}
        self._snapshot_text = SnapshotText()
        self._kept = 0  # the entry of this evening's last lasting snapshot

    def last(self) -> Last:
        """The newest memory, and what it belongs to. Only the end of the journal is read."""
        with self._guarded(written=self._mark() != (0, 0)) as connection:
            row = connection.execute(
                "SELECT evening, number, crc, CAST(memory AS BLOB), CAST(text AS BLOB), CAST(setup AS BLOB)"
                " FROM (SELECT * FROM snapshots ORDER BY evening DESC, number DESC LIMIT 1)"
                " LEFT JOIN evenings ON evenings.id = evening LEFT JOIN layouts ON layouts.id = layout"
            ).fetchone()
            kept = connection.execute("SELECT CAST(memory AS BLOB), crc FROM register").fetchone()
        if row is None:
            return Last({}, "", False, self._mark() == (0, 0))
        evening, number, crc, memory, layout, setup = row
        try:
            if zlib.crc32(memory) != crc or zlib.crc32(kept[0]) != kept[1]:
                raise Damaged("its last snapshot fails its checksum")
            whole = (evening, number) >= self._mark()
            return Last(
                json.loads(memory) | {"register": json.loads(kept[0])},
                layout.decode(),
                json.loads(setup)["simulated"],
                whole,
            )
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise Damaged("its last snapshot cannot be read") from error

    def write(self, evening: Evening, entries: Sequence[Recorded], memory: Memory) -> None:
        """All or nothing, and on the disk when it returns. Raises Damaged or OSError."""
        memory = dict(memory)
        register = memory.pop("register")  # it is large and seldom changes, so it has a table of its own
        number, text = entries[-1].number, self._snapshot_text.of(memory)
        with self._guarded() as connection, connection:
            key = self._evening or self._begin(connection, evening)
            # After a failed sync they may be there already.
            connection.executemany(
                "INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?)", ((key, *it) for it in entries)
            )
            if self._evening is None or register != self._register:
                kept = json.dumps(register)
                connection.execute(
                    "INSERT OR REPLACE INTO register VALUES (1, ?, ?)", (kept, zlib.crc32(kept.encode()))
                )
            connection.execute("DELETE FROM snapshots WHERE evening = ? AND number > ?", (key, self._kept))
            connection.execute(
                "INSERT INTO snapshots VALUES (?, ?, ?, ?)", (key, number, text, zlib.crc32(text.encode()))
            )
        self._set_mark(key, number)
        self._evening, self._register = key, register
        if number - self._kept >= SNAPSHOT_EVERY:
            self._kept = number

    def set_aside(self) -> Path:
        """Move the database and its log to a name of their own. The next write starts a new one."""
        stamp = time.strftime("%Y%m%d-%H%M%S")
        names = (self.path.with_name(f"damaged-{stamp}-{number}.sqlite3") for number in itertools.count(1))
        target = next(name for name in names if not name.exists())
        # Closing folds the log into the database and deletes it, so both are copied as they are first.
        for suffix in "-wal", "":
            with contextlib.suppress(FileNotFoundError):
                shutil.copyfile(f"{self.path}{suffix}", f"{target}{suffix}")
        self.close()
        for suffix in "-wal", "-shm", "":
            Path(f"{self.path}{suffix}").unlink(missing_ok=True)
        self._evening, self._kept = None, 0
        return target

    def _mark(self) -> tuple[int, int]:
        mark = self.path.with_name(MARK)
        found = mark.exists() and re.fullmatch(rb"(\d{12}) (\d{12})\n", mark.read_bytes())
        return (int(found[1]), int(found[2])) if found else (0, 0)

    def _set_mark(self, evening: int, number: int) -> None:
        """It is not synced: one that lags behind does no harm."""
        mark = self.path.with_name(MARK)
        with contextlib.suppress(OSError), mark.open("r+b" if mark.exists() else "wb") as file:
            file.write(b"%012d %012d\n" % (evening, number))

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            with contextlib.suppress(sqlite3.Error):
                connection.close()

    def _begin(self, connection: sqlite3.Connection, evening: Evening) -> int:
        layout = connection.execute("SELECT id, text FROM layouts ORDER BY id DESC LIMIT 1").fetchone()
        if layout is None or layout[1] != evening.layout:
            layout = connection.execute("INSERT INTO layouts (text) VALUES (?)", (evening.layout,)).lastrowid, None
        row = (evening.started, layout[0], json.dumps(evening.setup))
        return connection.execute("INSERT INTO evenings (started, layout, setup) VALUES (?, ?, ?)", row).lastrowid or 0

    @contextlib.contextmanager
    def _guarded(self, written: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            if self._connection is None:
                check_header(self.path)
                self._connection = sqlite3.connect(self.path, timeout=1, check_same_thread=False)
                filled = _check_format(self._connection, self.path)
                if written and not filled:
                    raise Damaged("its entries are gone")
                self._connection.execute("PRAGMA journal_mode = WAL")
                self._connection.execute("PRAGMA synchronous = FULL")
                if not filled:
                    self._connection.executescript(SCHEMA)
            yield self._connection
        except sqlite3.Error as error:
            if _is_damage(error):
                raise Damaged(str(error)) from error  # left open for `set_aside`
            self.close()
            raise OSError(str(error)) from error


class Reader:
    """For looking at a journal, also while a box writes it. Raises Unusable, Damaged or sqlite3.Error."""

    def __init__(self, folder: Path) -> None:
        path = folder / FILE if folder.is_dir() else folder
        if not path.is_file():
            raise Unusable(f"there is no journal in {folder}")
        self._connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
        _check_format(self._connection, path)
        self._connection.execute("BEGIN")  # one view of it, from here on

    def check(self) -> None:
        """Reads every page."""
        if self._connection.execute("PRAGMA quick_check").fetchall() != [("ok",)]:
            raise Damaged("some of its pages make no sense")

    def evenings(self) -> list[tuple[int, float, float, int]]:
        """Of each: its number, when it began, how long it lasted, and its entries."""
        last = "(SELECT {} FROM entries WHERE evening = id ORDER BY number DESC LIMIT 1)"
        return self._connection.execute(
            f"SELECT id, started, {last.format('seconds')}, {last.format('number')} FROM evenings ORDER BY id"
        ).fetchall()

    def evening(self, number: int) -> Evening:
        query = "SELECT started, text, setup FROM evenings JOIN layouts ON layouts.id = layout WHERE evenings.id = ?"
        started, layout, setup = self._connection.execute(query, (number,)).fetchone()
        return Evening(started, layout, json.loads(setup))

    def entries(self, evening: int) -> Iterator[Recorded]:
        query = "SELECT number, seconds, event, command, outcome FROM entries WHERE evening = ? ORDER BY number"
        return itertools.starmap(Recorded, self._connection.execute(query, (evening,)))

    def snapshots(self, evening: int) -> dict[int, Memory]:
        rows = self._connection.execute("SELECT number, memory FROM snapshots WHERE evening = ?", (evening,))
        return {number: json.loads(memory) for number, memory in rows}

    def close(self) -> None:
        self._connection.close()
