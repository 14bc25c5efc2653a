"""A board as SVG."""

import re
from html import escape
from typing import Literal

import schemdraw
from schemdraw.elements import Element
from schemdraw.segments import Segment, SegmentCircle, SegmentPoly, SegmentText

from stellwerk.reports.wiring_book._boards import Board, Pin

_PITCH = 0.8
_BODY, _LEAD, _EDGE = 2.7, 3.4, 9.4  # distances from the middle
_MOST_CHARACTERS = 32  # of a fixed-width font, between a lead's end and the edge
_GREY = "#555555"


class _Picture(Element):  # type: ignore[no-untyped-call]
    """schemdraw reads markup and formulas in text, so it is given only numbered stand-ins."""

    def __init__(self, board: Board) -> None:
        super().__init__()
        self.texts: list[str] = []
        top, bottom = _PITCH * 0.7, -_PITCH * (len(board.rows) - 0.3)
        corners = [(-_BODY, top), (_BODY, top), (_BODY, bottom), (-_BODY, bottom)]
        self.segments.append(SegmentPoly(corners, fill="#f3f3f3"))
        self.segments.append(Segment([(-_EDGE, 0), (_EDGE, 0)], color="none"))  # so that all boards have one scale
        for row, pins in enumerate(board.rows):
            for side, pin in zip((-1, 1), pins, strict=True):
                if pin:
                    self._pin(pin, side, -row * _PITCH)

    def _pin(self, pin: Pin, side: int, y: float) -> None:
        self._text(pin.name, side * 1.95, y, -side)
        if pin.physical:
            self._text(str(pin.physical), side * 0.15, y, side, 9, _GREY)
        wired = pin.use or pin.job
        self.segments.append(SegmentCircle((side * 2.35, y), 0.14, fill="black" if wired else "white"))
        if wired:
            self.segments.append(Segment([(side * 2.49, y), (side * _LEAD, y)]))
        shift = 0.15 if pin.use and pin.job else 0
        self._text(pin.use, side * (_LEAD + 0.15), y + shift, side)
        self._text(pin.job, side * (_LEAD + 0.15), y - shift, side, 9, _GREY)

    def _text(self, text: str, x: float, y: float, towards: int, size: int = 10, color: str = "black") -> None:
        if text:
            align: Literal["left", "right"] = "left" if towards > 0 else "right"
            stand_in = f"@{len(self.texts)}@"
            self.segments.append(
                SegmentText((x, y), stand_in, align=(align, "center"), fontsize=size, font="monospace", color=color)
            )
            self.texts.append(_shortened(text, _MOST_CHARACTERS * 10 // size))


def _shortened(text: str, most: int) -> str:
    """The end stays, since that tells an element's pins apart."""
    return text if len(text) <= most else f"{text[: most - 13]}…{text[-12:]}"


def drawing(board: Board) -> str:
    schemdraw.svgconfig.text = "text"
    picture = _Picture(board)
    sheet = schemdraw.Drawing(canvas="svg", show=False, lw=1)
    sheet.add(picture)
    svg = sheet.get_imagedata("svg").decode()
    return re.sub(r"@(\d+)@", lambda found: escape(picture.texts[int(found[1])]), svg).replace("><text", ">\n<text")
