"""Draws JMRI files, and imports them."""

from types import SimpleNamespace
from xml.etree.ElementTree import Element, SubElement, tostring

import pytest

from stellwerk.cli import main
from stellwerk.loading import load

TYPES = ("", "RH_TURNOUT", "LH_TURNOUT", "WYE_TURNOUT", "DOUBLE_XOVER", "RH_XOVER", "LH_XOVER")
TYPES += ("SINGLE_SLIP", "DOUBLE_SLIP")
POINT_TYPES = ("", "ANCHOR", "END_BUMPER", "EDGE_CONNECTOR")
FIRST_CORNER = {"layoutturnout": ("TURNOUT", 2), "levelxing": ("LEVEL_XING", 6), "layoutSlip": ("SLIP", 21)}
USUAL_STATES = {"A-C": "22", "A-D": "24", "B-D": "44", "B-C": "42"}


def add(parent, tag, children=None, **attributes):
    element = SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
    for key, text in (children or {}).items():
        SubElement(element, key).text = text
    return element


class Drawing:
    """An old file has numbers for its types."""

    def __init__(self, old=False):
        self.old = old
        self.root = Element("layout-config")
        self.panel("Main")

    def panel(self, name):
        self.xml = add(self.root, "LayoutEditor", name=name)
        self.nodes = {}

    def bean(self, table, tag, system_name, user_name="", system="dccpp", **attributes):
        parent = add(self.root, table, **{"class": f"jmri.jmrix.{system}.configurexml.ManagerXml"})
        return add(parent, tag, {"systemName": system_name, "userName": user_name}, **attributes)

    def block(self, name, sensor, **attributes):
        self.bean("layoutblocks", "layoutblock", f"ILB{name}", name, occupancysensor=sensor, **attributes)

    def pair(self, start, end):
        logic = add(add(self.root, "signalmastlogics"), "signalmastlogic", {"sourceSignalMast": start})
        return add(logic, "destinationMast", {"destinationSignalMast": end})

    def node(self, tag, ident, children=None, **attributes):
        self.nodes[ident] = add(self.xml, tag, children, ident=ident, **attributes)
        return self.nodes[ident]

    def point(self, ident, x, y=0, kind="ANCHOR", east="", west="", **attributes):
        kind = POINT_TYPES.index(kind) if self.old else kind
        masts = {"eastboundsignalmast": east, "westboundsignalmast": west}
        self.node("positionablepoint", ident, type=kind, x=x, y=y, **masts, **attributes)

    def junction(self, ident, kind, x=0, masts=True, states=USUAL_STATES, motors=("", ""), **attributes):
        """The mast at its corner A is called after it: W1A."""
        children = {f"signal{it}Mast": ident + it for it in "ABCD"[: 3 if "TURNOUT" in kind else 4] if masts}
        attributes |= {"xcen": x, "ycen": 0}
        if kind == "CROSSING":
            return self.node("levelxing", ident, children, xa=x - 20, ya=0, xb=x - 14, yb=14, **attributes)
        number = TYPES.index(kind) if self.old else kind
        if "SLIP" not in kind:
            b, c = (10, -10) if kind == "WYE_TURNOUT" else (0, -10) if kind == "LH_TURNOUT" else (0, 10)
            return self.node(
                "layoutturnout", ident, children, type=number, xb=x + 20, yb=b, xc=x + 20, yc=c, **attributes
            )
        children |= {"turnout": motors[0], "turnoutB": motors[1]}
        slip = self.node(
            "layoutSlip", ident, children, slipType=number, xa=x - 20, ya=0, xb=x - 14, yb=14, **attributes
        )
        table = add(slip, "states")
        for way, (first, second) in states.items():
            add(table, way, {"turnout": first, "turnoutB": second})
        return slip

    def track(self, one, other, block="", **attributes):
        """Between points, or corners such as W1.a."""
        ident = f"T{len(self.xml)}"
        for side, end in enumerate((one, other), 1):
            name, _, corner = end.partition(".")
            node, kind = self.nodes[name], ("POS_POINT", 1)
            if corner:
                prefix, first = FIRST_CORNER[node.tag]
                kind = f"{prefix}_{corner.upper()}", first + "abcd".index(corner)
            node.set(f"connect{corner or 1 + ('connect1name' in node.attrib)}name", ident)
            attributes |= {f"connect{side}name": name, f"type{side}": kind[self.old]}
        return add(self.xml, "tracksegment", ident=ident, blockname=block, **attributes)

    def stubs(self, ident, corners):
        """From each corner to a bumper, whose mast is called after them: W1a."""
        for corner in corners:
            self.point(f"EB{ident}{corner}", 0, kind="END_BUMPER", east=ident + corner)
            self.track(f"{ident}.{corner}", f"EB{ident}{corner}", f"to {ident}{corner}")

    def row(self, *masts, blocks=None, step=(100, 0)):
        """Plain track between two bumpers, with an eastbound mast at each anchor."""
        for number, mast in enumerate(("", *masts, "")):
            kind = "ANCHOR" if 0 < number <= len(masts) else "END_BUMPER"
            self.point(f"A{number}", number * step[0], number * step[1], kind, east=mast)
            if number:
                self.track(f"A{number - 1}", f"A{number}", blocks[number - 1] if blocks else f"G{number}")


@pytest.fixture
def drawing():
    return Drawing()


@pytest.fixture(params=[False, True], ids=["names", "numbers"])
def any_drawing(request):
    return Drawing(old=request.param)


@pytest.fixture
def run_import(tmp_path, capsys):
    def run(source, *options):
        path = tmp_path / "panel.xml"
        path.write_bytes(source if isinstance(source, bytes) else tostring(source.root, "utf-8"))
        return main(["import", str(path), *options]), *capsys.readouterr()

    return run


@pytest.fixture
def imported(run_import):
    """Every import must load, and have all its notes as comments too."""

    def run(source, *options):
        code, text, notes = run_import(source, *options)
        assert code == 0, notes
        assert text.endswith("".join(f"# {line}\n" for line in notes.splitlines()[1:]))
        loaded = load(text)
        assert loaded.table, loaded.problems
        routes, layout = loaded.table.routes, loaded.table.layout
        drives = {name: it.drive.text for name, it in {**layout.movables, **layout.signals}.items() if it.drive}
        return SimpleNamespace(text=text, notes=" ".join(notes.split()), routes=routes, layout=layout, drives=drives)

    return run
