"""`archive`, and the warning that names it."""

import contextlib
import shlex
import sqlite3
from argparse import Namespace
from datetime import datetime
from pathlib import Path

from stellwerk.cli._files import Exit, named_state
from stellwerk.journal import FILE, LARGE, Archived, Damaged, InUse, Unusable, archive_evenings, journal_size
from stellwerk.text import Message as M
from stellwerk.text import quoted

_KEPT = 5

_LARGE = M(
    "The journal has grown to {size}. When the box is off, move old evenings out of it with: "
    "stellwerk archive {folder}",
    "Das Journal ist auf {size} gewachsen. Wenn das Stellwerk aus ist, alte Abende auslagern mit: "
    "stellwerk archive {folder}",
)
_WHICH = M(
    "name either the layout file or the state folder, as in: stellwerk archive talheim.yaml",
    "entweder die Anlagendatei oder den Zustandsordner angeben, etwa: stellwerk archive talheim.yaml",
)
_NO_DATE = M(
    "{text} is no date; write 2026-09-30 or 30.9.2026", "{text} ist kein Datum; richtig ist 30.9.2026 oder 2026-09-30"
)
_NO_JOURNAL = M(
    "there is no journal in {folder}; name the layout file, or the folder that 'run' is given with --state",
    "in {folder} liegt kein Journal; die Anlagendatei angeben, oder den Ordner, den 'run' mit --state bekommt",
)
_A_FILE = M(
    "{file} is a file, but no box's journal; name the state folder, or the layout file",
    "{file} ist eine Datei, aber nicht das Journal eines Stellwerks; den Zustandsordner oder die Anlagendatei angeben",
)
_IN_USE = M(
    "a box, or another 'stellwerk archive', is using {folder}; end it first. Nothing was moved.",
    "ein Stellwerk oder ein anderes 'stellwerk archive' benutzt {folder}; erst beenden. Nichts wurde verschoben.",
)
_DAMAGED = M(
    "the journal in {folder} is damaged ({why}). Nothing was moved.",
    "das Journal in {folder} ist beschädigt ({why}). Nichts wurde verschoben.",
)
_FAILED = M(
    "archiving in {folder} failed ({why}). No evening is lost. See that the disk has room and may be written to, "
    "and give the command again.",
    "das Archivieren in {folder} ist gescheitert ({why}). Kein Abend ist verloren. Platz und Schreibrechte prüfen "
    "und den Befehl wiederholen.",
)
_MOVED = M("Evenings moved: {count}, to {file}", "Verschobene Abende: {count}, nach {file}")
_NOTHING = M("No evening is old enough to be moved.", "Kein Abend ist alt genug zum Verschieben.")
_LEFT = M(
    "Evenings left in the journal: {count}. It had {before}, and has {after} now.",
    "Abende im Journal: {count}. Es hatte {before} und hat jetzt {after}.",
)
_UNCHANGED = M(
    "Locks, counters and books are as they were. To see all evenings: stellwerk replay {folder} --list",
    "Verschlüsse, Zählerstände und Bücher bleiben, wie sie waren. Alle Abende zeigt: stellwerk replay {folder} --list",
)
_STILL_LARGE = M(
    "The journal is still large. --keep 1 moves all but the last evening.",
    "Das Journal ist noch immer groß. --keep 1 verschiebt alle Abende bis auf den letzten.",
)
_NOT_SHRUNK = M(
    "the journal could not be made smaller yet. End any 'stellwerk replay', see that the disk has room, "
    "and give the command again.",
    "das Journal ließ sich noch nicht verkleinern. Jedes 'stellwerk replay' beenden, Platz schaffen "
    "und den Befehl wiederholen.",
)


def size_warning(folder: Path) -> M | None:
    with contextlib.suppress(OSError):
        if (size := journal_size(folder)) >= LARGE:
            return _LARGE(size=_megabytes(size), folder=shlex.quote(str(folder.absolute())))
    return None


def archive(options: Namespace) -> int:
    try:
        folder, done = _archive(options)
    except _Refused as refused:
        raise Exit(2, f"stellwerk: {refused.why.render(options.lang)}") from refused
    told = [_MOVED(count=len(evenings), file=file) for file, evenings in done.moved.items()] or [_NOTHING]
    told.append(_LEFT(count=done.kept, before=_megabytes(done.size_before), after=_megabytes(done.size_after)))
    if done.moved:
        told.append(_UNCHANGED(folder=shlex.quote(str(folder))))
    if done.shrunk and done.size_after >= LARGE and done.kept > 1:
        told.append(_STILL_LARGE)
    print("\n".join(it.render(options.lang) for it in told))
    if not done.shrunk:
        raise Exit(1, f"stellwerk: {_NOT_SHRUNK.render(options.lang)}")
    return 0


class _Refused(Exception):
    def __init__(self, why: M) -> None:
        super().__init__(why.render())
        self.why = why


def _archive(options: Namespace) -> tuple[Path, Archived]:
    if not (options.source or options.state) or (options.state and options.source and not _is_layout(options.source)):
        raise _Refused(_WHICH)
    folder = named_state(options.state or options.source)
    if folder.is_file():
        if folder.name != FILE:
            raise _Refused(_A_FILE(file=folder))
        folder = folder.parent
    before = None if options.before is None else _date(options.before)
    try:
        return folder, archive_evenings(folder, options.keep or (1 if before else _KEPT), before)
    except InUse as error:
        raise _Refused(_IN_USE(folder=folder)) from error
    except FileNotFoundError as error:
        raise _Refused(_NO_JOURNAL(folder=folder)) from error
    except Unusable as error:
        raise _Refused(M.verbatim(str(error), str(error))) from error
    except (OSError, sqlite3.OperationalError) as error:
        raise _Refused(_FAILED(folder=folder, why=error)) from error
    except (Damaged, sqlite3.Error) as error:
        raise _Refused(_DAMAGED(folder=folder, why=error)) from error


def _is_layout(name: str) -> bool:
    return named_state(name) != Path(name)


def _date(text: str) -> datetime:
    for form in "%Y-%m-%d", "%d.%m.%Y":
        with contextlib.suppress(ValueError):
            return datetime.strptime(text, form)
    raise _Refused(_NO_DATE(text=quoted(text)))


def _megabytes(size: int) -> M:
    text = f"{size / 1e6:.1f} MB"
    return M.verbatim(text, text.replace(".", ","))
