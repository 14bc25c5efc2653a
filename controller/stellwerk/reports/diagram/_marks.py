"""A drawn diagram as a still picture of one moment, cut down to what matters if the sheet is large."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from stellwerk.layout import Kind
from stellwerk.reports.diagram._sizes import text_width

_WINDOW = (1150, 460)  # that much of a sheet can be read across a page
_MOST_SHRUNK = 1.5
_AROUND = 110
Point = tuple[float, float]


class Strip(NamedTuple):
    """Track that is lit in one look of the style sheet."""

    look: str
    sections: frozenset[str]
    legs: frozenset[str]  # of the points and crossings in them, such as `W1.left`


class Still(NamedTuple):
    strips: Sequence[Strip]  # a later one covers an earlier
    states: Mapping[tuple[Kind, str], str]  # aspects, and how points and derailers lie
    tags: Mapping[str, str]  # by section
    ringed: tuple[Kind, str] | None


def marked(diagram: str, still: Still) -> tuple[list[str], bool]:
    """The picture, and a close-up of the ring if its names are too small; and whether it is only part of the sheet."""
    sheet = fromstring(re.sub(' xmlns="[^"]*"', "", diagram, count=1))
    tracks, symbols = sheet
    matters = [point for light in tracks if _light(light, still) for point in _points(light)]
    tags = dict(still.tags)
    ring = None
    for symbol in symbols.iterfind("*[@data-kind]"):
        element = Kind(symbol.attrib["data-kind"]), symbol.attrib["data-name"]
        if element in still.states:
            symbol.set("data-state", still.states[element])
        if element == still.ringed and (ring is None or _is_among(symbol, matters)):
            ring = _points(symbol)[0]
    for symbol in sorted(symbols, key=lambda it: not _is_among(it, matters)):
        for number in symbol.iterfind("*[@class='number']"):
            if tag := tags.pop(number.attrib["data-section"], None):
                _write_tag(number, tag)
    if ring:
        matters.append(ring)
        SubElement(symbols, "circle", {"class": "ring", "cx": f"{ring[0]:g}", "cy": f"{ring[1]:g}", "r": "40"})
    is_part = bool(matters) and _cut_down(sheet, matters)
    pictures = [tostring(sheet, encoding="unicode")]
    _, _, width, height = _box(sheet)
    if ring and max(width / _WINDOW[0], height / _WINDOW[1]) > _MOST_SHRUNK:
        _cut_down(sheet, [ring])
        pictures.append(tostring(sheet, encoding="unicode"))
    return pictures, is_part


def _light(light: Element, still: Still) -> bool:
    """Returns whether a strip lights it."""
    section, legs = light.get("data-section"), light.get("data-legs", "").split()
    for strip in reversed(still.strips):
        if section in strip.sections and strip.legs.issuperset(legs):
            light.set("data-look", strip.look)
            return True
    if "data-point" in light.attrib and still.states.get((Kind.POINT, light.attrib["data-point"])) == light.get(
        "data-leg"
    ):
        light.set("data-look", "lies")
    return False


def _write_tag(number: Element, tag: str) -> None:
    plate, text = number
    width = text_width(tag) + 4
    number.set("class", "number shown")
    plate.attrib.update(x=f"{-width / 2:g}", width=f"{width:g}")
    text.text = tag


def _points(element: Element) -> list[Point]:
    if "cx" in element.attrib:
        return [(float(element.attrib["cx"]), float(element.attrib["cy"]))]
    if "x" in element.attrib:
        return [(float(element.attrib["x"]), float(element.attrib["y"]))]
    place = element.get("transform") or element.attrib["d"].partition("h")[0]
    numbers = [float(it) for it in re.findall(r"-?[\d.]+(?:e[-+]\d+)?", place)]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _is_among(symbol: Element, points: Iterable[Point]) -> bool:
    """A section may be drawn in several rows."""
    return any(y == _points(symbol)[0][1] for _, y in points)


def _box(sheet: Element) -> list[float]:
    return [float(it) for it in sheet.attrib["viewBox"].split()]


def _cut_down(sheet: Element, matters: Sequence[Point]) -> bool:
    box = _box(sheet)
    spans = [_span([it[axis] for it in matters], box[axis], box[axis + 2], _WINDOW[axis]) for axis in (0, 1)]
    (left, width), (top, height) = spans
    if [width, height] == box[2:]:
        return False
    sheet.set("viewBox", f"{left:g} {top:g} {width:g} {height:g}")
    for layer in sheet:
        layer[:] = [it for it in layer if all(map(_reaches, zip(*_points(it), strict=True), spans))]
    return True


def _span(wanted: Sequence[float], first: float, whole: float, least: float) -> tuple[float, float]:
    size = max(least, max(wanted) - min(wanted) + 2 * _AROUND)
    if size * 1.25 >= whole:
        return first, whole
    return min(max(first, (min(wanted) + max(wanted) - size) / 2), first + whole - size), size


def _reaches(places: Sequence[float], span: tuple[float, float]) -> bool:
    return max(places) > span[0] - _AROUND and min(places) < sum(span) + _AROUND
