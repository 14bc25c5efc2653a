"""JMRI's turnouts, crossovers, slips and crossings, built of our points and crossings.

JMRI calls their corners A to D. A signal at a corner faces the trains that enter there.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from stellwerk.importers import DraftEnd, DraftPoint, DraftSection, Joint, Junction, LayoutDraft, Net, Pixel
from stellwerk.importers.jmri._geometry import corners, is_left_of, place_of, shape_of
from stellwerk.importers.jmri._marks import Marks
from stellwerk.importers.jmri._tables import CLOSED, THROWN, Tables, is_set, value
from stellwerk.layout import LEGS, Kind, Position

TAGS = ("layoutturnout", "layoutSlip", "levelxing")
LEFT, RIGHT = Position.LEFT, Position.RIGHT
_OTHER = {LEFT: RIGHT, RIGHT: LEFT}
_CROSSOVERS = {"RH_XOVER": "ac", "LH_XOVER": "bd", "DOUBLE_XOVER": "abcd"}  # the corners that have a point
SHAPES = ("RH_TURNOUT", "LH_TURNOUT", "WYE_TURNOUT", "SINGLE_SLIP", "DOUBLE_SLIP", "CROSSING", *_CROSSOVERS)


@dataclass
class Assembly:
    """What all parts of the panels are built into."""

    plan: LayoutDraft
    tables: Tables
    marks: Marks
    net: Net
    turnout_uses: Counter[str]
    edges_as_drawn: bool


def turnouts_of(junction: Element, tables: Tables) -> list[str]:
    """The first and the second, by the names that JMRI shows; empty where there is none."""
    keys = ("turnout", "turnoutB") if junction.tag == "layoutSlip" else ("turnoutname", "secondturnoutname")
    return [name and tables.turnouts.use(name).name for name in (value(junction, key) for key in keys)]


class Builder:
    def __init__(self, site: Assembly, panel: int, xml: Element, segment_blocks: Mapping[str, str]) -> None:
        self._site = site
        self._segment_blocks = segment_blocks
        self._notes = site.plan.notes
        self._panel = panel
        self._xml = xml
        self._ident = value(xml, "ident")
        self._shape = shape_of(xml)
        self._centre = place_of(panel, xml, "cen")
        self._corners = corners(panel, xml)
        self._turnouts = turnouts_of(xml, site.tables)
        self._name = (self._turnouts[0] if xml.tag == "layoutturnout" else "") or self._ident
        self._own = site.marks.section(value(xml, "blockname"), self._name)
        self.points: list[DraftPoint] = []

    def build(self) -> None:
        for corner, place in self._corners.items():
            self._site.net.places[Joint(self._panel, self._ident, corner)] = place
        if self._shape.endswith("TURNOUT"):
            self._turnout()
        elif self._shape in _CROSSOVERS:
            self._crossover()
        elif self._shape == "CROSSING":
            self._diamond()
        else:
            self._slip()

    def _turnout(self) -> None:
        """A is the throat, and B the leg that `continuing` speaks of."""
        straight = LEFT if self._shape == "RH_TURNOUT" else RIGHT
        if self._shape == "WYE_TURNOUT":
            straight = self._side("b", "c")
            self._notes.add("Wye turnouts. One leg counts as straight, so routes over it show Hp 1", self._name)
        point = self._point(self._name, self._own, self._centre, straight, self._turnouts[0])
        if value(self._xml, "continuing") == THROWN:
            point.closed = _OTHER[straight]
        for corner, leg in zip("abc", ("tip", straight, _OTHER[straight]), strict=True):
            self._enter(corner, self._leg(point, leg))
        if second := self._turnouts[1]:
            self._notes.add(
                "Second turnouts, which JMRI throws with a point but Stellwerk does not",
                f"{self._site.tables.turnouts[second]} with {point.name}",
            )

    def _crossover(self) -> None:
        """A to B and C to D are straight; A crosses to C, and B to D."""
        net, (first, second) = self._site.net, self._turnouts
        double = self._shape == "DOUBLE_XOVER"
        points = {
            corner: self._point(
                f"{self._name}_{corner}",
                self._section(corner),
                self._corners[corner],
                LEFT if corner in "ac" else RIGHT,
                "" if double and second else first,
            )
            for corner in _CROSSOVERS[self._shape]
        }
        if second:
            sentence = "Crossovers with two turnouts. JMRI does not say which moves which point, so "
            sentence += "give the points their drives" if double else "check that the drives are not exchanged"
            both = " and ".join(str(self._site.tables.turnouts[it]) for it in self._turnouts)
            self._notes.add(sentence, f"{self._ident}: {both}")
        if second and not double:
            last = self.points[-1]
            last.turnout = second
            last.closed = _OTHER[last.straight] if is_set(self._xml, "secondturnoutinverted") else last.straight
        for corner, along in zip("abcd", "badc", strict=True):
            if corner not in points:
                self._enter(corner, self._leg(points[along], points[along].straight), self._section(corner))
                continue
            self._enter(corner, self._leg(points[corner], "tip"))
            if along in points and corner < along:
                one, other = points[corner], points[along]
                net.join(self._leg(one, one.straight), self._leg(other, other.straight))
        curved = {corner: self._leg(point, _OTHER[point.straight]) for corner, point in points.items()}
        if double:
            crossing = self._crossing(f"{self._name}_x", self._middle("ac", "bd"))
            for corner, leg in zip("acbd", "abcd", strict=True):
                net.join(curved[corner], self._leg(crossing, leg))
        else:
            net.join(curved[min(curved)], curved[max(curved)])

    def _diamond(self) -> None:
        """A leads to C, and B to D."""
        one, other = (value(self._xml, key) for key in ("blocknameac", "blocknamebd"))
        section = self._site.marks.section(one if one == other else "", self._name)
        crossing = self._crossing(self._name, section)
        if one != other:
            self._notes.add(
                "Crossings in two blocks. Neither detector sees all that stands there, so each is a section with none",
                crossing.name,
            )
        for way, legs, block in ("ac", "ab", one), ("bd", "cd", other):
            # A way's block goes on one side only, since a route cannot enter it twice.
            side = way[self._segment_blocks.get(value(self._xml, f"connect{way[1]}name")) == block]
            for corner, leg in zip(way, legs, strict=True):
                self._enter(corner, self._leg(crossing, leg), self._site.marks.section(block if corner == side else ""))

    def _slip(self) -> None:
        """A leads straight to C, and B to D. A curves to D, and in a double slip B to C."""
        single = self._shape == "SINGLE_SLIP"
        ways = ("A-C", "A-D", "B-D") if single else ("A-C", "A-D", "B-D", "B-C")
        near, far = self._motor({it: it[0] == "A" for it in ways}), self._motor({it: it[2] == "C" for it in ways})
        apart = near and far and near[0] != far[0]
        middle = self._middle(*(way[::2].lower() for way in ways))
        if not single or (apart and all(self._site.turnout_uses[it] == 1 for it in self._turnouts)):
            self._tip_to_tip(middle, *((near, far) if apart else (None, None)))
        else:
            self._around_crossing(middle, self._motor({way: way != "A-D" for way in ways}))
        if any(self._turnouts) and not all(point.turnout for point in self.points):
            both = " and ".join(str(self._site.tables.turnouts[it]) for it in self._turnouts if it)
            self._notes.add(
                "Slips with no drives, since their turnouts do not fit their points", f"{self._name}: {both}"
            )

    def _motor(self, ways: dict[str, bool]) -> tuple[str, bool] | None:
        """The turnout that has one state for the true ways and the other for the rest; and whether that is closed."""
        for key, turnout in zip(("turnout", "turnoutB"), self._turnouts, strict=True):
            states = {way: (self._xml.findtext(f"states/{way}/{key}") or "").strip() for way in ways}
            for closed in True, False:
                if turnout and all(states[way] == (CLOSED if ways[way] == closed else THROWN) for way in ways):
                    return turnout, closed
        return None

    def _tip_to_tip(self, middle: DraftSection, near: tuple[str, bool] | None, far: tuple[str, bool] | None) -> None:
        single = self._shape == "SINGLE_SLIP"
        for (one, other), motor in ("ab", near), ("cd", far):
            side = self._side(one, other)
            straight = _OTHER[side] if single and one == "c" else side
            point = self._point(f"{self._name}_{one}{other}", middle, self._corners[one], straight)
            if motor:
                point.turnout, point.closed = motor[0], side if motor[1] else _OTHER[side]
            self._enter(one, self._leg(point, side), self._section(one))
            self._enter(other, self._leg(point, _OTHER[side]), self._section(other))
        first, second = self.points
        self._site.net.join(self._leg(first, "tip"), self._leg(second, "tip"))
        if single:
            # Both motors count for every way. `three_way` rules out B to C, the one way with both points curved.
            second.three_way = first.name
            self._site.plan.curves.append((first, second))
            self._notes.add(
                "Single slips, written as two points of which only one can be curved. "
                "A route that you add with both straight takes the curve, and needs 'aspect: hp2'",
                self._name,
            )

    def _around_crossing(self, middle: DraftSection, motor: tuple[str, bool] | None) -> None:
        net = self._site.net
        crossing = self._crossing(f"{self._name}_x", middle)
        hand = self._side("a", "b")
        if all(self._turnouts) and len(set(self._turnouts)) > 1:
            motor = None
        for corner, leg, straight in ("a", "a", hand), ("d", "d", _OTHER[hand]):
            point = self._point(f"{self._name}_{corner}", middle, self._corners[corner], straight)
            if motor:
                point.turnout, point.closed = motor[0], straight if motor[1] else _OTHER[straight]
            self._enter(corner, self._leg(point, "tip"), self._section(corner))
            net.join(self._leg(point, straight), self._leg(crossing, leg))
        net.join(self._leg(self.points[0], _OTHER[hand]), self._leg(self.points[1], hand))
        self._enter("c", self._leg(crossing, "b"), self._section("c"))
        self._enter("b", self._leg(crossing, "c"), self._section("b"))

    def _middle(self, *ways: str) -> DraftSection:
        """Where the ways meet. It can be a block only if each of them has a corner in that."""
        for section in map(self._section, "abcd"):
            if all(section in map(self._section, way) for way in ways):
                return section
        self._notes.add(
            "Crossovers and slips whose ways share no block. Their middle is a section with no detector", self._name
        )
        return self._site.marks.section("", f"{self._name}_x")

    def _side(self, corner: str, other: str) -> Position:
        return LEFT if is_left_of(self._corners[corner], self._corners[other], self._centre) else RIGHT

    def _section(self, corner: str) -> DraftSection:
        block = value(self._xml, f"block{corner}name")
        return self._site.marks.section(block) if block else self._own

    def _point(
        self, name: str, section: DraftSection, place: Pixel, straight: Position, turnout: str = ""
    ) -> DraftPoint:
        point = DraftPoint(self._site.plan.junction_names.new(name), section, place, straight, straight, turnout)
        self.points.append(point)
        self._add(point, Kind.POINT)
        return point

    def _crossing(self, name: str, section: DraftSection) -> Junction:
        crossing = Junction(self._site.plan.junction_names.new(name), section, self._centre)
        self._add(crossing, Kind.CROSSING)
        return crossing

    def _add(self, junction: Junction, kind: Kind) -> None:
        self._site.plan.junctions.append(junction)
        for leg in LEGS[kind]:
            self._site.net.ends[self._leg(junction, leg)] = DraftEnd(str(leg), junction.place, junction)
            self._site.net.places[self._leg(junction, leg)] = junction.place

    def _leg(self, junction: Junction, leg: str) -> Joint:
        return Joint(self._panel, self._ident, f"{junction.name}.{leg}")

    def _enter(self, corner: str, leg: Joint, *sections: DraftSection) -> None:
        heads = [value(self._xml, f"signal{corner}{number}name") for number in ("", "1", "2", "3")]
        signal = self._site.marks.signal(value(self._xml, f"signal{corner.upper()}Mast"), heads)
        self._site.net.join(Joint(self._panel, self._ident, corner), leg, *signal, *(it for it in sections if it.block))
