"""How much room things take, in pixels. Every label has its own stretch of track, so no two can overlap."""

from stellwerk.layout import End, Kind, Mark

ROW = 76  # between two tracks, and so also the width of a 45° step
LEG = 26  # the part of a leg that shows how a point lies
SIGNAL = 38  # mast and head
BEND = 10
NUMBER = 56  # a train number's tag at a point or crossing


def text_width(text: str) -> int:
    """Generous for a bold 13 px sans-serif, since the viewer's font is not known."""
    return sum(14 if char in "WMmw@%" or ord(char) > 0x24F else 11 if char.isupper() else 9 for char in text)


def mark_width(mark: Mark) -> int:
    if mark.kind is Kind.SIGNAL:
        return SIGNAL + text_width(mark.name) + 14
    return max(56 if mark.kind is Kind.SECTION else 40, text_width(mark.name) + 26)


def end_width(end: End) -> int:
    """From the middle of a junction, or from the outer edge of any other end, to where the marks begin."""
    if end.kind is Kind.POINT:
        return max(42, text_width(end.name) // 2 + 16)
    if end.kind is Kind.CROSSING:
        return max(42, text_width(end.name) + 8)
    return {Kind.BUFFER: 14, Kind.RING: 44}.get(end.kind, text_width(end.name) + 44)
