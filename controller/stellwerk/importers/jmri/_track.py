"""The track of the panels: segments, and the anchors, bumpers, edge connectors and junctions that they join."""

from collections import Counter
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from stellwerk.importers import DraftEnd, DraftPoint, Facing, Joint, LayoutDraft, Net
from stellwerk.importers.jmri import _junctions as junctions
from stellwerk.importers.jmri._geometry import is_north_or_west_of, is_west_of, place_of, shape_of
from stellwerk.importers.jmri._junctions import Assembly, Builder, turnouts_of
from stellwerk.importers.jmri._marks import Marks
from stellwerk.importers.jmri._tables import Tables, is_set, value

_TABLES = ("layoutturntable", "layouttraverser")
TAGS = ("tracksegment", "positionablepoint", *junctions.TAGS, *_TABLES)
_BUMPER, _EDGE = ("2", "END_BUMPER"), ("3", "EDGE_CONNECTOR")
_CORNERS = {
    name: corner
    for prefix, first in (("TURNOUT", 2), ("LEVEL_XING", 6), ("SLIP", 21))
    for number, corner in enumerate("abcd", first)
    for name in (str(number), f"{prefix}_{corner.upper()}")
}
_EDGE_SIGNALS = "Signals at edge connectors, where JMRI's directions are unreliable; check which way they face"
_MASTS = ("eastboundsignalmast", "westboundsignalmast", "signalAMast", "signalBMast", "signalCMast", "signalDMast")
_THREE_WAY = ("1", "2", "FIRST_3_WAY", "SECOND_3_WAY")


def lay_track(plan: LayoutDraft, tables: Tables, panels: Sequence[Element], edges_as_drawn: bool) -> None:
    uses = Counter(
        name for panel in panels for it in panel if it.tag in junctions.TAGS for name in turnouts_of(it, tables)
    )
    masts = (value(it, key) for panel in panels for it in panel if it.tag in TAGS for key in _MASTS)
    site = Assembly(plan, tables, Marks(plan, tables, masts), Net(plan), uses, edges_as_drawn)
    readers = [_Panel(site, number, panel) for number, panel in enumerate(panels)]
    _link_edges(site, readers)
    for reader in readers:
        reader.end_turntable_tracks()
    for joint in site.net.loose():
        owner = joint.owner + (f"_{joint.part}" if joint.part in _CORNERS.values() else "")
        site.net.ends[joint] = end = site.net.line_end(joint, f"open_{owner}", safe=False)
        plan.notes.add("Loose ends. Join each up, or write 'buffer' or a neighbour's name there", end.word)
    plan.lines = sorted(site.net.lines(), key=lambda line: line.start.place)
    site.marks.finish()


def _link_edges(site: Assembly, readers: Sequence["_Panel"]) -> None:
    """Only the panel that JMRI loads later need name the other."""
    numbers = {name: number for number, name in enumerate(site.plan.panels)}
    free = {joint: xml for reader in readers for joint, xml in reader.edges.items()}
    for joint, xml in list(free.items()):
        other = Joint(numbers.get(value(xml, "linkedpanel"), -1), value(xml, "linkpointid"), "2")
        if joint in free and other in free and other != joint:
            site.net.join(joint, other)
            del free[joint], free[other]
    for joint, xml in free.items():
        site.net.ends[joint] = end = site.net.line_end(joint, value(xml, "linkedpanel") or joint.owner, safe=True)
        site.plan.notes.add("Edge connectors that lead to no imported panel, now lines to neighbours", end.word)


class _Panel:
    def __init__(self, site: Assembly, number: int, panel: Element) -> None:
        self._site = site
        self._net = site.net
        self._number = number
        self._nodes: dict[str, Element] = {}
        self._far: dict[Joint, Joint] = {}  # the other end of the segment at each joint
        self._rays: list[Joint] = []
        self.edges: dict[Joint, Element] = {}
        for xml in panel:
            if xml.tag in TAGS and is_set(xml, "hidden"):
                self._note("Hidden track, which the diagram shows like any other", xml)
            if xml.tag in junctions.TAGS and shape_of(xml) not in junctions.SHAPES:
                self._note("Junctions of an unknown type", xml)
            elif xml.tag in TAGS[1:] and self._nodes.setdefault(value(xml, "ident"), xml) is not xml:
                self._note("Pieces of track left out, since an earlier one has the same name", xml)
        self._build_junctions({value(it, "ident"): value(it, "blockname") for it in panel.iterfind("tracksegment")})
        for xml in panel.iterfind("tracksegment"):
            self._segment(xml)
        for xml in self._nodes.values():
            if xml.tag == "positionablepoint":
                self._anchor(xml)
            elif xml.tag in _TABLES:
                self._note("Turntables and traversers. Their tracks end there", xml)

    def end_turntable_tracks(self) -> None:
        for joint in self._rays:
            self._net.ends[joint] = self._net.line_end(joint, joint.owner, safe=False)

    def _note(self, sentence: str, xml: Element) -> None:
        plan = self._site.plan
        where = f" on {plan.panels[self._number]}" if len(plan.panels) > 1 else ""
        plan.notes.add(sentence, (value(xml, "ident") or xml.tag) + where)

    def _build_junctions(self, segment_blocks: Mapping[str, str]) -> None:
        halves: dict[tuple[str, str], DraftPoint] = {}
        for xml in self._nodes.values():
            if xml.tag not in junctions.TAGS:
                continue
            builder = Builder(self._site, self._number, xml, segment_blocks)
            builder.build()
            if value(xml, "linktype") in _THREE_WAY and len(builder.points) == 1:
                point = builder.points[0]
                linked = self._site.tables.turnouts[value(xml, "linkedturnoutname")].name
                halves[point.turnout, linked] = point
        for (turnout, linked), point in halves.items():
            if turnout < linked and (other := halves.get((linked, turnout))):
                if self._site.turnout_uses[turnout] == self._site.turnout_uses[linked] == 1:
                    point.three_way = other.name
                else:
                    sentence = "Three-way points that share a motor with other points, now two plain points"
                    self._site.plan.notes.add(sentence, f"{point.name} and {other.name}")

    def _segment(self, xml: Element) -> None:
        ident = value(xml, "ident")
        joints = []
        for side in "12":
            joint = self._joint(ident, value(xml, f"connect{side}name"), value(xml, f"type{side}"))
            if joint is None:
                self._note("Segments that are not properly attached at one end", xml)
                joint = Joint(self._number, ident, f"end {len(self._far)}")
            self._far[joint] = joint
            joints.append(joint)
        one, other = joints
        self._far |= {one: other, other: one}
        places = self._net.places
        for joint in joints:
            places.setdefault(joint, places.get(self._far[joint]) or place_of(self._number, xml))
        self._net.join(one, other, self._site.marks.section(value(xml, "blockname"), ident))

    def _joint(self, segment: str, name: str, kind: str) -> Joint | None:
        """Both the segment and the node record their joint. Where they contradict each other, there is none."""
        node = self._nodes.get(name)
        if node is None:
            return None
        if node.tag in _TABLES:
            self._rays.append(ray := Joint(self._number, name, f"ray {len(self._rays)}"))
            self._net.places[ray] = place_of(self._number, node, "cen")
            return ray
        if node.tag == "positionablepoint":
            one_only = value(node, "type") in (*_BUMPER, *_EDGE)
            named = {part: value(node, f"connect{part}name") for part in "12"}
            parts = [part for part in named if named[part] == segment] or [part for part in named if not named[part]]
            parts = ["1"] if one_only and parts else parts
            for part in "12":
                self._net.places[Joint(self._number, name, part)] = place_of(self._number, node)
        else:
            parts = [it for it in _CORNERS.get(kind, "") if value(node, f"connect{it}name") in ("", segment)]
        joints = (Joint(self._number, name, part) for part in parts)
        return next((joint for joint in joints if joint in self._net.places and joint not in self._far), None)

    def _anchor(self, xml: Element) -> None:
        one, other = (Joint(self._number, value(xml, "ident"), part) for part in "12")
        if one not in self._far and other not in self._far:
            self._note("Anchors, bumpers and edge connectors with no track", xml)
            return
        before, beyond = (self._net.places[self._far.get(joint, joint)] for joint in (one, other))
        eastwards = is_west_of(before, beyond)
        if value(xml, "type") in _EDGE and not self._site.edges_as_drawn:
            # Here JMRI's words are the wrong way round: a train that leaves by the east edge obeys the westbound mast.
            eastwards = not is_north_or_west_of(before, beyond)
        signals: list[Facing] = []
        for bound, onwards in ("east", eastwards), ("west", not eastwards):
            mast, head = value(xml, f"{bound}boundsignalmast"), value(xml, f"{bound}boundsignal")
            signals += self._site.marks.signal(mast, [head], onwards)
        if value(xml, "type") in _BUMPER:
            self._net.ends[other] = DraftEnd("buffer", self._net.places[other])
            # JMRI ends its routes at a bumper's mast, whichever way that is said to be bound.
            starts = {start for start, _ in self._site.tables.pairs}
            if len(signals) == 1 and signals[0].signal.mast not in ("", *starts):
                signals = [Facing(signals[0].signal, True)]
        elif value(xml, "type") in _EDGE:
            self.edges[other] = xml
            self._site.plan.notes.add(_EDGE_SIGNALS, *(it.signal.name for it in signals))
        self._net.join(one, other, *signals)
