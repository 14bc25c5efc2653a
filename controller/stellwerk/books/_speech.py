"""Spoken messages without their punctuation, abbreviations and fillers."""

import re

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
_FILLERS = ("zuglaufmeldung", "zugmeldung", "zlm", "nr", "bf", "bahnhof")


def plain(text: str) -> str:
    """Without punctuation and filling words, and with abbreviations written out."""
    spaced = re.sub(
        r"(?i)\b(zug|z(?=\d+\s)|gleis|gl)(?=\d)", r"\1 ", re.sub(r"[?!;\"'„“”/()]|(?<!\d)[.,:]|[.,:](?!\d)", " ", text)
    )
    return " ".join(_SHORT.get(word.lower(), word) for word in spaced.split() if word.lower() not in _FILLERS)
