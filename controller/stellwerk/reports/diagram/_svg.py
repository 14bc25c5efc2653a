"""The diagram as SVG. It has every lamp that could light; a style sheet and `data-` attributes say which do."""

import io
import itertools
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from stellwerk.layout import BOARDS, End, Kind, Layout, Mark, SignalKind
from stellwerk.reports.diagram._arrange import Placed
from stellwerk.reports.diagram._plan import plan
from stellwerk.reports.diagram._sizes import BEND, LEG, NUMBER, ROW, SIGNAL, end_width, mark_width, text_width
from stellwerk.reports.diagram._unroll import is_junction

MARGIN = 48
Point = tuple[float, float]

# A signal lies along its track with its head in the direction of travel. Each aspect has a shape of its own.
_ASPECTS = {
    "hp0": "M25-5h10v10H25z",
    "hp1": "M24-6l12 6-12 6z",
    "hp2": "M29-6l8 6-8 6z",
    "slow": "M21 0a3.5 3.5 0 1 0 7 0 3.5 3.5 0 1 0-7 0",
    "zs1": "M24-6h4v4h-4zM24 2h4v4h-4zM32-2h4v4h-4z",
    "sh1": "M24 1h5v5h-5zM31-6h5v5h-5z",
    "kennlicht": "M25 0a5 5 0 1 0 10 0 5 5 0 1 0-10 0",
    "vr0": "M28-6h4v12h-4z",
}
_BOARDS = {SignalKind.TRAPEZTAFEL: "M22-8l12 3v10l-12 3z", SignalKind.LIMIT: "M22-8h4a8 8 0 0 1 0 16h-4z"}


def style_sheet() -> str:
    return (files(__package__) / "diagram.css").read_text("utf-8")


def diagram(layout: Layout) -> str:
    return diagram_as_utf8(layout).decode()


def diagram_as_utf8(layout: Layout) -> bytes:
    return _Sheet(layout, plan(layout)).render()


def _add(parent: Element, tag: str, css: str = "", text: str | None = None, **attributes: object) -> Element:
    named = {key.replace("_", "-"): f"{it:g}" if isinstance(it, float) else str(it) for key, it in attributes.items()}
    element = SubElement(parent, tag, named | ({"class": css} if css else {}))
    element.text = text
    return element


class Slot(NamedTuple):
    mark: Mark
    start: float
    stop: float


class _Sheet:
    def __init__(self, layout: Layout, placed: Sequence[Placed]) -> None:
        self._layout = layout
        self._placed = placed
        width = max((it.east for it in placed), default=0) + 2 * MARGIN
        height = max((max(it.west_row, it.row, it.east_row) for it in placed), default=0) * ROW + 2 * MARGIN
        box = f"{-MARGIN} {-MARGIN} {width:g} {height:g}"
        self._head = f'<svg xmlns="http://www.w3.org/2000/svg" class="diagram" viewBox="{box}">'
        self._tracks, self._symbols = Element("g"), Element("g")
        self._written = {self._tracks: io.BytesIO(), self._symbols: io.BytesIO()}
        self._junctions: dict[str, tuple[End, Point]] = {}
        self._slopes: dict[str, list[Point]] = {}  # the directions in which each junction's steep legs leave

    def render(self) -> bytes:
        # Long slopes come last, so that where one passes over another track it shows as a bridge.
        for it in sorted(self._placed, key=lambda it: abs(it.west_row - it.row) + abs(it.east_row - it.row)):
            self._link(it)
            self._write_out()
        for end, place in self._junctions.values():
            self._junction(end, place)
        self._write_out()
        sheet = io.BytesIO()
        sheet.write(self._head.encode())
        for written in self._written.values():
            with written:  # closing frees it
                sheet.writelines((b"<g>", written.getvalue(), b"</g>") if written.tell() else [b"<g />"])
        sheet.write(b"</svg>")
        return sheet.getvalue()

    def _write_out(self) -> None:
        """A tree of the whole sheet would take ten times the memory of its text."""
        for layer, written in self._written.items():
            written.writelines(tostring(element, encoding="unicode").encode() for element in layer)
            layer.clear()

    def _link(self, it: Placed) -> None:
        link, y = it.link, it.row * ROW
        course = [(it.west, it.west_row * ROW), (it.start, y), (it.stop, y), (it.east, it.east_row * ROW)]
        slots = list(_slots(it))
        first, last = it.west + _outside(link.west), it.east - _outside(link.east)
        for start, stop in (it.west + LEG, it.start - BEND), (it.stop + BEND, it.east - LEG):
            if stop - start > ROW / 2:
                _add(self._tracks, "path", "bridge", d=_path(course, start, stop))
        _add(self._tracks, "path", "rail", d=_path(course, first, last))
        self._lights(it, slots, course, first, last)
        for slot in slots:
            {Kind.SECTION: self._section, Kind.SIGNAL: self._signal}.get(slot.mark.kind, self._derailer)(slot, y)
        for end, place, row, inwards in (link.west, course[0], it.west_row, 1), (link.east, course[3], it.east_row, -1):
            if is_junction(end):
                self._junctions[end.name] = (end, place)
                if row != it.row:
                    self._slopes.setdefault(end.name, []).append((inwards, 1 if it.row > row else -1))
            else:
                self._terminal(end, place, inwards)

    def _lights(self, it: Placed, slots: Sequence[Slot], course: Sequence[Point], first: float, last: float) -> None:
        """The strip along the track, cut at the joints between sections, and where a point's leg ends."""
        link = it.link
        owners = [(self._layout.section_at(link.west), first, first)]
        owners += [(slot.mark.name, slot.start, slot.stop) for slot in slots if slot.mark.kind is Kind.SECTION]
        owners += [(self._layout.section_at(link.east), last, last)]
        owners = [owner for owner in owners if owner[0]]
        joints = [_joint(slots, before, after, first, last) for before, after in itertools.pairwise(owners)]
        for index, ((section, *_), (start, stop)) in enumerate(
            zip(owners, itertools.pairwise([first, *joints, last]), strict=False)
        ):
            on_west, on_east = (
                index == 0 and is_junction(link.west),
                index == len(owners) - 1 and is_junction(link.east),
            )
            legs = [str(end) for end, here in ((link.west, on_west), (link.east, on_east)) if here]
            if len(owners) == 2 and owners[0][0] == owners[1][0] and not slots:
                legs = [str(link.west), str(link.east)]
            inner = (start + (LEG if on_west else 2), stop - (LEG if on_east else 2))
            if inner[1] > inner[0]:
                piece = _path(course, *inner)
                _add(self._tracks, "path", "light", d=piece, data_section=section, data_legs=" ".join(legs))
            for end, here, stretch in (link.west, on_west, (start, inner[0])), (link.east, on_east, (inner[1], stop)):
                if here:
                    piece = _path(course, *stretch)
                    _add(
                        self._tracks,
                        "path",
                        "light leg",
                        d=piece,
                        data_section=section,
                        data_legs=end,
                        data_point=end.name,
                        data_leg=end.leg,
                    )

    def _element(self, kind: Kind, name: str, place: Point, box: tuple[float, float, float, float]) -> Element:
        group = _add(
            self._symbols,
            "g",
            f"element {kind}",
            transform=f"translate({place[0]:g} {place[1]:g})",
            data_kind=kind,
            data_name=name,
        )
        _add(group, "rect", "touch", x=box[0], y=box[1], width=box[2], height=box[3], rx=6)
        return group

    def _label(self, group: Element, name: str, x: float, y: float) -> None:
        width = text_width(name) + 4
        _add(group, "rect", "plate", x=x - width / 2, y=y - 9, width=width, height=18, rx=2)
        _add(group, "text", "label", name, x=x, y=y + 4.5)
        _add(group, "path", "bar", d=f"M{x - width / 2:g} {y + 9:g}l{width:g} -18")

    def _section(self, slot: Slot, y: float) -> None:
        width = slot.stop - slot.start
        group = self._element(
            Kind.SECTION, slot.mark.name, (slot.start + width / 2, y), (2 - width / 2, -30, width - 4, 44)
        )
        self._label(group, slot.mark.name, 0, -19)
        self._number(group, slot.mark.name, (0, 22), width - 2)

    def _number(self, group: Element, section: str | None, place: Point, room: float) -> None:
        """An empty tag for the number of the train whose front is in that section."""
        if section:
            where = f"translate({place[0]:g} {place[1]:g})"
            number = _add(group, "g", "number", transform=where, data_section=section, data_room=room)
            _add(number, "rect", y=-10, height=21, rx=3)
            _add(number, "text", "badge" if group.get("data-kind") == Kind.SECTION else "", y=7)

    def _signal(self, slot: Slot, y: float) -> None:
        """On the right of the track, seen in its direction."""
        signal, ahead = self._layout.signals[slot.mark.name], 1 if slot.mark.applies else -1
        width = slot.stop - slot.start - 4
        foot = (slot.stop - SIGNAL - 4 if ahead > 0 else slot.start + SIGNAL + 4, y + 20 * ahead)
        group = self._element(
            Kind.SIGNAL, signal.name, foot, (SIGNAL + 2 - width if ahead > 0 else -SIGNAL - 2, -16, width, 32)
        )
        group.set("data-type", signal.kind)
        body = _add(group, "g", transform=f"scale({ahead})")
        _add(body, "path", "mast", d="M1-6v12M1 0h22")
        if signal.kind in BOARDS:
            _add(body, "path", "board", d=_BOARDS[signal.kind])
        else:
            _add(
                body,
                "rect",
                "head",
                x=19,
                y=-9,
                width=21,
                height=18,
                rx={SignalKind.SHUNT: 0, SignalKind.DISTANT: 3}.get(signal.kind, 9),
            )
            for aspect, shape in _ASPECTS.items():
                _add(body, "path", f"lamp {aspect}", d=shape)
            _add(body, "path", "held", d="M10-6l5 6-5 6-5-6z")
        self._label(group, signal.name, -ahead * (text_width(signal.name) / 2 + 5), 0)

    def _derailer(self, slot: Slot, y: float) -> None:
        width = slot.stop - slot.start
        group = self._element(
            Kind.DERAILER, slot.mark.name, (slot.start + width / 2, y), (2 - width / 2, -16, width - 4, 50)
        )
        _add(group, "path", "wedge", d="M-4-11h8v22h-8z")
        self._movable(group, slot.mark.name, 0, 23)

    def _movable(self, group: Element, name: str, x: float, y: float) -> None:
        self._label(group, name, x - 6, y)
        marker = _add(group, "g", transform=f"translate({x + text_width(name) / 2 + 4:g} {y:g})")
        _add(marker, "path", "locked", d="M-4-4h8v8h-8z")
        _add(marker, "path", "held", d="M0-6l5 6-5 6-5-6z")
        _add(group, "text", "badge", x=0, y=5)

    def _junction(self, end: End, place: Point) -> None:
        across, down = self._slopes.get(end.name, [(1, -1)])[0]
        if end.kind is Kind.POINT:
            half = end_width(end) - 2
            group = self._element(Kind.POINT, end.name, place, (-half, -32 if down > 0 else -20, 2 * half, 52))
            _add(group, "circle", "button", r=7)
            self._movable(group, end.name, 0, -20 * down)
        else:
            group = self._element(Kind.SECTION, self._layout.crossings[end.name], place, (-20, -20, 40, 40))
            self._label(group, end.name, across * (text_width(end.name) / 2 + 4), -20 * down)
        # Across the track from the name, and clear of the steep leg.
        self._number(group, self._layout.section_at(end), (-across * NUMBER / 4, 22 * down), NUMBER)

    def _terminal(self, end: End, place: Point, inwards: int) -> None:
        if end.kind is Kind.BUFFER:
            _add(
                self._symbols,
                "path",
                "buffer",
                d=f"M{place[0] + 7 * inwards:g} {place[1] - 11:g}h{-7 * inwards}v22h{7 * inwards}",
            )
        elif end.kind is Kind.RING:
            _add(self._symbols, "circle", "cut", cx=place[0] + 14 * inwards, cy=place[1], r=13)
            _add(self._symbols, "text", "label", end.name, x=place[0] + 14 * inwards, y=place[1] + 4.5)
        else:
            width = _outside(end)
            group = self._element(Kind.LINE, end.name, place, (min(0, inwards * width), -18, width, 36))
            _add(group, "path", "arrow", d=f"M0 0l12-12H{width}v24H12z", transform=f"scale({inwards})")
            _add(group, "text", "label", end.name, x=inwards * (width + 8) / 2, y=4.5)


def _outside(end: End) -> int:
    """How much of an end's room is taken by its label instead of track."""
    return 0 if is_junction(end) or end.kind is Kind.BUFFER else end_width(end) - 18


def _slots(it: Placed) -> Iterator[Slot]:
    """Sections share the room that is left over; with none, it lies in the middle."""
    link = it.link
    start = it.start + (BEND if it.west_row != it.row else end_width(link.west))
    stop = it.stop - (BEND if it.east_row != it.row else end_width(link.east))
    spare = stop - start - sum(map(mark_width, link.marks))
    sections = sum(mark.kind is Kind.SECTION for mark in link.marks)
    start += 0 if sections else spare / 2
    for mark in link.marks:
        width = mark_width(mark) + (spare / sections if mark.kind is Kind.SECTION else 0)
        yield Slot(mark, start, start + width)
        start += width


def _joint(
    slots: Sequence[Slot],
    before: tuple[object, float, float],
    after: tuple[object, float, float],
    first: float,
    last: float,
) -> float:
    """Two sections meet at the head of the signal between them, or else where the plain one ends."""
    for slot in slots:
        if slot.mark.kind is Kind.SIGNAL and before[2] <= slot.start and slot.stop <= after[1]:
            return slot.stop if slot.mark.applies else slot.start
    if before[2] > first:
        return before[2]
    return after[1] if after[1] < last else (first + last) / 2


def _path(course: Sequence[Point], start: float, stop: float) -> str:
    """The part of a course between two values of x."""

    def y_at(x: float) -> float:
        (x0, y0), (x1, y1) = next(pair for pair in itertools.pairwise(course) if pair[0][0] < pair[1][0] >= x - 1e-6)
        return y0 + (y1 - y0) * (x - x0) / (x1 - x0)

    corners = dict.fromkeys([start, *(x for x, _ in course if start < x < stop), stop])
    return "M" + " ".join(f"{x:g},{y_at(x):g}" for x in corners)
