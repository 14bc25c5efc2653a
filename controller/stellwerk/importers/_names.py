"""Other programs' names as ours."""

import re
import unicodedata
from collections import Counter

from stellwerk.layout.source import LONGEST_NAME


def printable(text: str) -> str:
    """One line that can neither end a comment nor steer a terminal."""
    return " ".join("".join(char if char.isprintable() else " " for char in unicodedata.normalize("NFC", text)).split())


class Names:
    """Hands out each name once."""

    def __init__(self, also_replaced: str = "") -> None:
        self._unfit = re.compile(rf"[ \[\]<>#{re.escape(also_replaced)}]")
        self._taken = {"buffer", "..."}
        self._numbers: Counter[str] = Counter()

    def __contains__(self, name: str) -> bool:
        return name in self._taken

    def fitted(self, text: str) -> str:
        return self._unfit.sub("_", printable(text))[:LONGEST_NAME] or "unnamed"

    def new(self, text: str) -> str:
        name = stem = self.fitted(text)
        while name in self._taken:
            self._numbers[stem] += 1
            suffix = f"_{self._numbers[stem] + 1}"
            name = stem[: LONGEST_NAME - len(suffix)] + suffix
        self._taken.add(name)
        return name
