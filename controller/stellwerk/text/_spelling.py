"""The ways in which people spell one name."""

import re
import unicodedata
from collections.abc import Callable, Iterable

FILLERS = ("zuglaufmeldung", "zugmeldung", "zlm", "nr", "bf", "bahnhof")  # left out of a spoken message
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def folded(text: str) -> str:
    """The same in any case, and with ae, oe, ue and ss for ä, ö, ü and ß."""
    return unicodedata.normalize("NFC", text).casefold().translate(_UMLAUTS)


def as_heard(name: str) -> str:
    """What is left of it in a spoken message: no punctuation, spaces or fillers either."""
    return "".join(word for word in re.findall(r"[^\W_]+", folded(name)) if word not in FILLERS)


def spelt_like(word: str, names: Iterable[str], *looser: Callable[[str], str]) -> str | None:
    """The name that is meant. The strictest spelling that fits any decides; None if it fits several."""
    names = list(names)
    for spell in (str, str.casefold, folded, *looser):
        if (wanted := spell(word)) and (found := {it for it in names if spell(it) == wanted}):
            return found.pop() if len(found) == 1 else None
    return None
