"""`wiring`."""

from argparse import Namespace
from pathlib import Path

from stellwerk.cli._files import Exit, open_table
from stellwerk.layout.wiring import terminals
from stellwerk.reports.wiring_book import files
from stellwerk.text import Message

_NOT_WIRED = Message(
    "{layout} has no wiring; name a bus under 'buses', and give an element a drive or a detector",
    "{layout} hat keine Verdrahtung; unter 'buses' fehlt ein Bus, oder kein Element hat 'drive' oder 'detector'",
)
_NO_FOLDER = Message("--out needs the name of a folder", "--out braucht den Namen eines Ordners")
_NOT_WRITTEN = Message(
    "cannot write {path}: {cause}; give --out a folder that you may write to, and close its files in other programs",
    "{path} lässt sich nicht schreiben: {cause}; --out braucht einen beschreibbaren Ordner ohne geöffnete Dateien",
)
_WRITTEN = Message("Wrote {names} to {folder}.", "{names} nach {folder} geschrieben.")


def wiring(options: Namespace) -> int:
    if not options.out:
        raise Exit(2, _NO_FOLDER.render(options.lang))
    layout = open_table(options.layout).layout
    if not any(terminals(layout)):
        raise Exit(1, _NOT_WIRED(layout=options.layout).render(options.lang))
    made = files(layout, options.lang)
    folder = Path(options.out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in made.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        message = _NOT_WRITTEN(path=error.filename or folder, cause=error.strerror)
        raise Exit(2, message.render(options.lang)) from error
    print(_WRITTEN(names=", ".join(made), folder=folder).render(options.lang))
    return 0
