"""Watching a simulated layout's file, so that saving it shows the change, or what is wrong with it."""

import threading
from concurrent.futures import wait
from functools import partial

from stellwerk.cli._files import Exit, open_table, read
from stellwerk.interlocking.model import FaultChanged
from stellwerk.live import LiveBox
from stellwerk.table import Table
from stellwerk.text import Message as M

LOOK_EVERY = 0.3
_WRONG = M(
    "The saved file is not used, and the layout stays as it was:\n{why}",
    "Die gespeicherte Datei wird nicht verwendet, die Anlage bleibt wie sie war:\n{why}",
)


class FileWatcher:
    """It ends the box once the file holds another layout that is in order. That is then `saved`."""

    def __init__(self, path: str, text: str) -> None:
        self._path, self._text = path, text
        self.saved: tuple[str, Table] | None = None

    def start(self, live: LiveBox) -> None:
        threading.Thread(target=self._watch, args=(live,), name="layout file", daemon=True).start()

    def _watch(self, live: LiveBox) -> None:
        seen = judged = self._text, ""
        while not wait([live.ended], LOOK_EVERY).done:
            before, seen = seen, self._look()
            if seen != before or seen == judged:  # an editor may be halfway through writing it
                continue
            judged = text, why = seen
            if not why and text != self._text:
                try:
                    self.saved = text, open_table(self._path, text)
                    return live.stop()
                except Exit as mistakes:
                    why = mistakes.message
            live.submit(partial(live.box.report, FaultChanged("file", _WRONG(why=why) if why else None)))
        return None

    def _look(self) -> tuple[str, str]:
        try:
            return read(self._path), ""
        except Exit as unreadable:
            return "", unreadable.message
