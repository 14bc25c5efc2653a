"""Where things are drawn. JMRI's eastbound and westbound follow from this alone."""

from math import atan2, degrees
from xml.etree.ElementTree import Element

from stellwerk.importers import Pixel

_FARTHEST = 1e6
_NUMBERED = {
    "1": "RH_TURNOUT",
    "2": "LH_TURNOUT",
    "3": "WYE_TURNOUT",
    "4": "DOUBLE_XOVER",
    "5": "RH_XOVER",
    "6": "LH_XOVER",
    "7": "SINGLE_SLIP",
    "8": "DOUBLE_SLIP",
}


def shape_of(junction: Element) -> str:
    if junction.tag == "levelxing":
        return "CROSSING"
    kind = (junction.get("slipType") or junction.get("type", "")).strip()
    return _NUMBERED.get(kind, kind.upper())


def place_of(panel: int, element: Element, suffix: str = "") -> Pixel:
    return Pixel(panel, _number(element.get(f"x{suffix}", "")), _number(element.get(f"y{suffix}", "")))


def _number(text: str) -> float:
    try:
        return float(text) if abs(float(text)) < _FARTHEST else 0
    except ValueError:
        return 0


def corners(panel: int, junction: Element) -> dict[str, Pixel]:
    """Old files store two of them; the others lie opposite."""
    centre = place_of(panel, junction, "cen")
    a, b, c, d = (place_of(panel, junction, it) if f"x{it}" in junction.attrib else None for it in "abcd")

    def opposite(*places: Pixel | None) -> Pixel:
        known = [place or centre for place in places]
        x, y = sum(it.x for it in known) / len(known), sum(it.y for it in known) / len(known)
        return Pixel(panel, 2 * centre.x - x, 2 * centre.y - y)

    shape = shape_of(junction)
    if shape.endswith("TURNOUT"):
        throat = opposite(b, c) if shape == "WYE_TURNOUT" else opposite(b)
        return {"a": a or throat, "b": b or centre, "c": c or centre}
    return {"a": a or opposite(c), "b": b or opposite(d), "c": c or opposite(a), "d": d or opposite(b)}


def is_west_of(one: Pixel, other: Pixel) -> bool:
    """On track that is more than twice as high as wide, north counts as west."""
    dx, dy = one.x - other.x, one.y - other.y
    return dy <= 0 if abs(dy) > 2 * abs(dx) else dx <= 0


def is_north_or_west_of(one: Pixel, other: Pixel) -> bool:
    """Of the eight points of the compass: north, north-west or west."""
    return 157.5 < degrees(atan2(one.y - other.y, one.x - other.x)) % 360 < 292.5


def is_left_of(one: Pixel, other: Pixel, seen_from: Pixel) -> bool:
    return (one.x - seen_from.x) * (other.y - seen_from.y) > (one.y - seen_from.y) * (other.x - seen_from.x)
