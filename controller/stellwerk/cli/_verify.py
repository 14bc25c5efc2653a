"""`verify`."""

import errno
import os
import shutil
import sys
from argparse import Namespace
from collections.abc import Collection, Mapping
from contextlib import closing
from pathlib import Path

from stellwerk.cli._files import Exit, open_table, read
from stellwerk.text import Language, Message, closest, listed, quoted
from stellwerk.verify import (
    LayoutFile,
    Progress,
    Railway,
    Scope,
    Task,
    all_tasks,
    as_page,
    as_text,
    case_name,
    findings,
    report,
    search_all,
)

_NO_ROUTE = Message("stellwerk: there is no route {name}; {hint}", "stellwerk: Es gibt keine Fahrstraße {name}; {hint}")
_MEANT = Message("did you mean '{name}'?", "ist '{name}' gemeint?")
_CHOOSE = Message("choose from {names}", "zur Wahl stehen {names}")
_NONE = Message("the layout has none", "die Anlage hat keine")
_NOTHING = Message(
    "{name} has no routes and no keys, so there is nothing to search.",
    "{name} hat weder Fahrstraßen noch Schlüssel, also gibt es nichts zu durchsuchen.",
)
_WROTE = Message("Wrote {path}", "Geschrieben: {path}")
_UNWRITTEN = Message(
    "stellwerk: {path} cannot be written ({why}); give another --out",
    "stellwerk: {path} lässt sich nicht schreiben ({why}); bitte ein anderes --out angeben",
)
_IN_GERMAN = {
    errno.EACCES: "keine Berechtigung",
    errno.EEXIST: "das ist eine Datei, kein Ordner",
    errno.EISDIR: "das ist ein Ordner",
    errno.ENOSPC: "der Datenträger ist voll",
    errno.ENOTDIR: "ein Teil des Pfads ist kein Ordner",
    errno.EROFS: "der Datenträger ist schreibgeschützt",
}


def verify(options: Namespace) -> int:
    language: Language = options.lang
    text = read(options.layout)
    table = open_table(options.layout, text)
    for name in options.routes:
        if name not in table.routes:
            raise Exit(2, _NO_ROUTE(name=quoted(name), hint=_hint(name, table.routes)).render(language))
    railway = Railway(table, Scope(options.thorough, options.overrun, options.unlit))
    every = all_tasks(railway)
    tasks = list(map(Task, dict.fromkeys(options.routes))) or every
    if not tasks:
        print(_NOTHING(name=table.layout.name).render(language))
        return 0
    if options.out:
        _write(Path(options.out), {}, language)  # so that a folder which cannot be made is known before the search
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    jobs = min(options.jobs or cores, cores)
    with closing(Progress(len(tasks), sys.stderr, language)) as progress:
        verdicts = list(search_all(text, railway, tasks, options.seconds, jobs, progress.show))
    told = report(railway, LayoutFile(options.layout, text), verdicts, len(every) - len(tasks))
    width = min(120, shutil.get_terminal_size((120, 24)).columns)
    print("\n".join(as_text(told, language, width, has_page=bool(options.out))))
    if options.out:
        cases = {case_name(it): "\n".join(it.case_in(language)) + "\n" for it in findings(verdicts)}
        _write(Path(options.out), cases | {"verify.html": as_page(table.layout, told, language)}, language)
    return 0 if all(verdict.complete and not verdict.finding for verdict in verdicts) else 1


def _hint(name: str, routes: Collection[str]) -> Message:
    if match := closest(name, routes):
        return _MEANT(name=match)
    return _CHOOSE(names=listed(routes)) if routes else _NONE


def _write(folder: Path, files: Mapping[str, str], language: Language) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (folder / name).write_text(text, "utf-8", errors="replace")
    except OSError as error:
        why = Message.verbatim(str(error.strerror), _IN_GERMAN.get(error.errno or 0, str(error.strerror)))
        raise Exit(2, _UNWRITTEN(path=error.filename or folder, why=why).render(language)) from error
    for name in files:
        print(_WROTE(path=folder / name).render(language))
