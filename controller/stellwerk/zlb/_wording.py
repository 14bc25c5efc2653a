"""The fixed wordings, read forgivingly."""

import re
from typing import NamedTuple

from stellwerk.books import is_time, plain, unclear, wording_pattern
from stellwerk.text import Message as M
from stellwerk.text import quoted

WAIT = "Nein, warten."
BANKED = " Mit Schiebetriebfahrzeug, das nicht mit dem Zug gekuppelt ist."
TAKEN_OFF = "{} ist nicht mehr auf der Strecke."

_BANKED = re.compile(r" mit schiebetriebfahrzeug( das nicht mit dem zug gekuppelt ist)?", re.IGNORECASE)
# A place may have several words. So a wording that ends with one comes after those that begin in the same way.
_TRAIN, _PLACE = r"(?:zug )?(?P<train>\S+)", r"(?P<place>.+?)"
_PATTERNS = (
    ("ask", rf"darf {_TRAIN} (?:bis|nach) {_PLACE} fahren"),
    ("ask", rf"wird {_TRAIN} bis {_PLACE} angenommen"),
    ("ask_closed", rf"darf sperrfahrt {_TRAIN} bis (?:km (?P<more>\S+) richtung )?{_PLACE}(?: und zurück)? fahren"),
    ("ask_shunting", rf"darf (?:ich )?in {_PLACE} (?:rangiert werden|rangieren)"),
    ("permit", rf"{_TRAIN} darf (?:bis|nach) {_PLACE} fahren"),
    ("permit", rf"{_TRAIN} bis {_PLACE} ja"),
    ("permit_closed", rf"sperrfahrt {_TRAIN} darf bis (?:km (?P<more>\S+) richtung )?{_PLACE}(?: und zurück)? fahren"),
    ("permit_shunting", rf"rangieren in {_PLACE} erlaubt"),
    ("shunting_ends", rf"rangieren in {_PLACE} beendet"),
    ("wait", r"(?:(?:zug )?(?P<train>.+) )?nein warten"),
    ("offer", rf"wird {_TRAIN} angenommen"),
    ("accept", rf"{_TRAIN} ja"),
    ("banker_back", rf"schiebetriebfahrzeug von {_TRAIN} in {_PLACE}"),
    ("leave", rf"{_TRAIN} hat {_PLACE} verlassen"),
    ("secure", rf"fahrweg für {_TRAIN}(?: in {_PLACE})? nach gleis (?P<more>\S+) gesichert"),
    ("park", rf"(?:(?!rangierfahrt in){_TRAIN} )?(?:rangierfahrt )?in {_PLACE} (?:in )?gleis (?P<more>\S+) abgestellt"),
    ("tell_site", rf"(?:sperrfahrt )?{_TRAIN} von {_PLACE} nach (?P<more>.+)"),
    ("tell_keeper", rf"(?:sperrfahrt )?{_TRAIN} in {_PLACE} voraussichtlich ab(?: (?P<more>.+))?"),
    ("departed", rf"(?:sperrfahrt )?{_TRAIN} (?:in {_PLACE} )?(?:voraussichtlich )?ab(?: (?P<more>.+))?"),
    ("arrive", rf"(?:sperrfahrt )?{_TRAIN} (?:ist )?in {_PLACE} (?:angekommen|eingetroffen)"),
    ("arrive", rf"(?:sperrfahrt )?{_TRAIN} (?:ist )?in {_PLACE}"),
)
_COMPILED = [(kind, wording_pattern(pattern)) for kind, pattern in _PATTERNS]
CREWS = (
    "ask",
    "ask_closed",
    "ask_shunting",
    "shunting_ends",
    "accept",
    "departed",
    "banker_back",
    "arrive",
    "leave",
    "secure",
    "park",
)

_UNCLEAR = M(
    "{text} is none of the fixed wordings, such as 'Darf Zug 7001 bis Adorf fahren?' or 'Zug 7001 in Adorf.'",
    "{text} ist kein fester Wortlaut wie 'Darf Zug 7001 bis Adorf fahren?' oder 'Zug 7001 in Adorf.'",
)
_NO_TIME = M(
    "{text} is no time; write 'ab 35' or 'ab 17.35'", "{text} ist keine Zeit; richtig ist 'ab 35' oder 'ab 17.35'"
)


class Said(NamedTuple):
    kind: str
    train: str
    place: str
    more: str
    banked: bool


def understand(text: str) -> Said:
    words, banked = _BANKED.subn("", plain(text))
    for kind, pattern in _COMPILED if text.isprintable() else ():
        if found := pattern.fullmatch(words):
            train, place, more = (found.groupdict().get(key) or "" for key in ("train", "place", "more"))
            if (kind == "tell_keeper" or (kind == "departed" and more)) and not is_time(more):
                unclear(_NO_TIME(text=quoted(f"ab {more}".rstrip())))
            return Said(kind, train, place, more, bool(banked))
    return unclear(_UNCLEAR(text=quoted(text)))
