"""The fixed wordings of the FV, long or telegraphic: reading them, and writing them out."""

import re
from typing import NamedTuple

from stellwerk.books import JOINT, is_time, plain, unclear, with_names, wording_pattern
from stellwerk.layout import LineEnd
from stellwerk.line_block import _words as say
from stellwerk.line_block._state import Answer, Trip, TripPurpose
from stellwerk.text import quoted

WAIT = "Nein warten"
DANGER, NO_DANGER = "Betriebsgefahr, haltet Züge zurück!", "Betriebsgefahr beseitigt"
ASK_SHUNTING = "Darf über die Grenze hinaus rangiert werden?"
_SHORT = {
    "ag": "angenommen",
    "ak": "angekommen",
    "kl": "kleinwagen",
    "schlz": "schiebetriebfahrzeug",
    "schiebelokomotive": "schiebetriebfahrzeug",
    "sdz": "sonderzug",
}
_T, _O = r"(?:zug )?(?P<train>\S+)", r"zug (?P<other>\S+)"
_HOW = (
    r"(?P<banked> mit schiebetriebfahrzeug)?(?P<returns> die (?:von .+ )?zurückfährt| und zurück)?"
    r"(?P<wrong> auf falschem gleis)?"
)
_WHO = r"(?:(?P<what>zug|sperrfahrt|kleinwagen) )?(?P<train>\S+)" + _HOW
_TRACK, _AT = r"vo[nm] (?P<place>\S+) nach (?P<goal>\S+)", r"(?P<place>\S+)"
_NO_NAME = r"(?:nicht|nein|kein|warten|halt|stopp?|fehlt|ohne|falsch|aber|noch)\b"
_NAME = rf"(?: (?!{_NO_NAME})(?-i:[A-ZÄÖÜ])[^\W\d_]+)?"  # the signaller's, which some messages end with
_PATTERNS = (
    ("offer", rf"wenn {_O} (?P<conditional>angekommen) (?:wird )?{_WHO} angenommen"),
    ("offer", rf"(?:{_O} (?:(?P<here>hier)|in \S+) )?(?:wird )?{_WHO} angenommen{_NAME}"),
    ("offer", rf"darf {_WHO} abgelassen werden{_NAME}"),
    ("accept", rf"wenn {_O} (?P<conditional>angekommen) kann {_T} kommen"),
    ("agree_closure", rf"ja mit sperrung des gleises {_TRACK} einverstanden{_NAME}"),
    ("agree_crossing", rf"ja mit kreuzung von {_T} mit {_O} einverstanden{_NAME}"),
    ("agree_shunting", r"(?:ja mit )?rangieren (?:über die grenze hinaus )?(?:einverstanden|ja)"),
    ("accept", rf"(?:jetzt )?{_WHO} ja{_NAME}"),
    ("wait", rf"(?:{_WHO} )?nein warten"),
    ("complete", rf"{_WHO} vollständig hier gleis geräumt"),
    ("banker_home", rf"schiebetriebfahrzeug von {_T} hier"),
    ("back", rf"{_WHO} hier{_NAME}"),
    ("departed", rf"{_WHO} (?:in {_AT} )?ab(?: (?P<time>\S+){_NAME})?"),
    ("no_tail", rf"{_WHO} ohne schlu(?:ß|ss?)signal(?: haltet züge zurück)?"),
    ("withdraw", rf"(?:(?P<sort>rangierfahrt|sperrung)|{_WHO}) (?:kommt nicht|entfällt)"),
    ("ask_closure", rf"kann gleis {_TRACK} gesperrt werden{_NAME}"),
    ("close", rf"gleis {_TRACK} gesperrt{_NAME}"),
    ("open", rf"sperrung des gleises {_TRACK} aufgehoben{_NAME}"),
    ("run_ends", rf"{_WHO} (?:in {_AT} beendet(?: gleis bleibt gesperrt)?|ausgesetzt){_NAME}"),
    ("ask_shunting", r"darf über (?:die grenze|das einfahrsignal|die rangierhaltetafel) hinaus rangiert werden"),
    ("shunting_ends", r"rangieren beendet"),
    ("no_danger", r"betriebsgefahr beseitigt"),
    ("danger", r"betriebsgefahr(?: haltet züge zurück)?"),
    ("special", r"sonderzug (?P<train>\S+) verkehrt"),
    ("cancelled", rf"{_T} fällt aus"),
    ("ask_crossing", rf"kann {_T} mit {_O} in {_AT} kreuzen{_NAME}"),
    ("refuse_crossing", rf"nein kreuzung in {_AT} nicht möglich{_NAME}"),
    ("move_crossing", rf"kreuzung von {_T} mit {_O} ist nach {_AT} verlegt{_NAME}"),
    ("ask_ahead", rf"kann {_T} dem {_O} bis {_AT} vorfahren{_NAME}"),
    ("agree_ahead", rf"ja {_T} kann bis {_AT} vorfahren{_NAME}"),
    ("refuse_ahead", rf"nein {_T} dort lassen{_NAME}"),
    ("overtakes", rf"{_O} überholt {_T} in {_AT}{_NAME}"),
)
_COMPILED = [(kind, wording_pattern(pattern)) for kind, pattern in _PATTERNS]


class Said(NamedTuple):
    kind: str
    what: str
    sort: str
    train: str
    other: str
    place: str
    goal: str
    banked: str
    returns: str
    wrong: str
    here: str
    conditional: str

    @property
    def purpose(self) -> TripPurpose:
        return TripPurpose((self.what or self.sort or "Zug").capitalize())


def understand(text: str, end: LineEnd) -> Said:
    apart = re.sub(r"(?i)\b(z|kl)(\d+)(ag|ak|ja|hier|ab)?(\d*)\b", r"\1 \2 \3 \4", text)
    spoken = with_names(plain(apart).split(), (end.station, end.neighbour))
    words = " ".join(_SHORT.get(word.lower(), word) for word in spoken)
    for kind, pattern in _COMPILED:
        if found := pattern.fullmatch(words):
            if (time := found.groupdict().get("time")) and not is_time(time):
                unclear(say.NO_TIME(word=quoted(time.replace(JOINT, " "))))
            return Said(kind, *((found.groupdict().get(key) or "").replace(JOINT, " ") for key in Said._fields[1:]))
    return unclear(say.UNCLEAR(text=quoted(text)))


def named(trip: Trip) -> str:
    returns = (", die zurückfährt," if trip.banked else " und zurück") * trip.returns
    return f"{trip.label}{' mit Schlz' * trip.banked}{returns}{' auf falschem Gleis' * trip.wrong}"


def track_of(end: LineEnd, towards_us: bool) -> str:
    return f"von {end.neighbour} nach {end.station}" if towards_us else f"von {end.station} nach {end.neighbour}"


def question(end: LineEnd, trip: Trip, first: str = "") -> str:
    if trip.purpose is TripPurpose.CLOSURE:
        return f"Kann Gleis {track_of(end, trip.wrong)} gesperrt werden?"
    if trip.purpose is TripPurpose.SHUNTING:
        return ASK_SHUNTING
    return f"{f'Wenn {first} angekommen, wird' if first else 'Wird'} {named(trip)} angenommen?"


def acceptance(end: LineEnd, trip: Trip, first: str = "") -> str:
    if trip.purpose is TripPurpose.CLOSURE:
        return f"Ja, mit Sperrung des Gleises {track_of(end, not trip.wrong)} einverstanden"
    if trip.purpose is TripPurpose.SHUNTING:
        return "Ja, mit Rangieren über die Grenze hinaus einverstanden"
    if first:
        return f"Wenn {first} angekommen, kann {trip.label} kommen"
    return f"{'Jetzt ' * (trip.answer is Answer.WAIT)}{named(trip)} ja"


def arrival(end: LineEnd, trip: Trip) -> str:
    """Also of a Sperrfahrt that has come back."""
    if trip.purpose is TripPurpose.CLOSED_RUN:
        return f"{trip.label} in {end.station} beendet. Gleis bleibt gesperrt"
    if trip.no_tail:
        return f"{trip.label} vollständig hier, Gleis geräumt"
    return f"{trip.label}{' mit Schlz' * trip.banked} hier"
