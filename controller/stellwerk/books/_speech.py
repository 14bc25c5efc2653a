"""Spoken messages without their punctuation, abbreviations, fillers and times of day."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from stellwerk.text import FILLERS, as_heard, folded, spelt_like

_SHORT = {
    "z": "zug",
    "zg": "zug",
    "gl": "gleis",
    "rf": "rangierfahrt",
    "sperrf": "sperrfahrt",
    "schiebetfz": "schiebetriebfahrzeug",
    "schiebelok": "schiebetriebfahrzeug",
    "vsl": "voraussichtlich",
    "vorauss": "voraussichtlich",
    "zurueck": "zurück",
}
_SPELLINGS = {"ä": "(?:ä|ae)", "ö": "(?:ö|oe)", "ü": "(?:ü|ue)", "ss": "(?:ss|ß)"}
JOINT = "\0"  # in place of the spaces of a name

_HOUR, _MINUTE, _AT = "(?:[01]?[0-9]|2[0-4])", "[0-5][0-9]", "(?:um|gegen) "
_TIME = re.compile(
    rf"(?<!\S)(?<!\bkm )(?<!\bgleis )(?P<ab>ab )?(?:"
    rf"(?:{_AT})?(?P<clock>{_HOUR}[.:]{_MINUTE})(?: ?uhr| ?h)?"
    rf"|(?:{_AT})?(?P<hour>{_HOUR}) ?uhr(?: ?(?P<minute>[0-5]?[0-9]))?"
    rf"|(?:{_AT}|(?=\S+ ?uhr))(?P<digits>{_HOUR},?{_MINUTE})(?: ?uhr)?"
    rf"|{_AT}(?P<past>[0-5]?[0-9])"
    rf")(?!\S)(?P<then_ab> ab(?!\S))?",
    re.IGNORECASE,
)


def plain(text: str) -> str:
    """Without punctuation and filling words, and with abbreviations written out.

    A time is left out too, since the books go by the model clock. Only that of an 'ab' stays, as one word after it.
    """
    bare = re.sub(r"[?!;\"'„“”/()]|(?<!\d)[.,:]|[.,:](?!\d)", " ", unicodedata.normalize("NFC", text))
    spaced = re.sub(r"(?i)\b(zug|z(?=\d+\s)|gleis|gl)(?=\d)", r"\1 ", bare)
    words = " ".join(_SHORT.get(word.lower(), word) for word in spaced.split() if word.lower() not in FILLERS)
    return " ".join(_TIME.sub(_departure_time, words).split())


def _departure_time(time: re.Match[str]) -> str:
    if not time["ab"] and not time["then_ab"]:
        return ""
    if digits := (time["digits"] or "").replace(",", ""):
        return f"ab {digits[:-2]}.{digits[-2:]}"
    return "ab " + (time["clock"] or time["past"] or f"{time['hour']}.{int(time['minute'] or 0):02}")


def is_time(word: str) -> bool:
    """The minute is enough."""
    return bool(re.fullmatch(rf"[0-5]?[0-9]|{_HOUR}[.:,]?{_MINUTE}", word))


def wording_pattern(pattern: str) -> re.Pattern[str]:
    """In any case, and in either spelling of its umlauts and of ss."""
    return re.compile(re.sub(r"[äöü]|ss(?!\?)", lambda it: _SPELLINGS[it[0]], pattern), re.IGNORECASE)


def name_meant(words: str, names: Collection[str]) -> str | None:
    """Of a place or stretch; also where `plain` has taken parts of it away."""
    return spelt_like(words, names, lambda it: as_heard(plain(it)))


def with_names(words: Sequence[str], names: Collection[str]) -> list[str]:
    """Each of these names as it is spelt there, and made one word by `JOINT`."""
    heard = {folded(plain(it)) for it in names}
    longest = max((len(it.split()) for it in heard), default=0)
    found, start = [], 0
    while start < len(words):
        runs = (words[start : start + size] for size in range(longest, 0, -1))
        run = next((it for it in runs if folded(" ".join(it)) in heard), None)
        name = name_meant(" ".join(run), names) if run else None
        found.append(name.replace(" ", JOINT) if name else words[start])
        start += len(run) if run and name else 1
    return found
