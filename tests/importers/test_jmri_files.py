"""Odd names, odd files, and what is said of them."""

from xml.etree.ElementTree import SubElement, tostring

import pytest
import yaml

from stellwerk.cli import main
from stellwerk.importers import _xml

AWKWARD = [
    "no",
    "01",
    "a: b",
    "{x}, y",
    "'q\"",
    "*z",
    "&z",
    "~",
    "buffer",
    "...",
    "W.tip",
    "Süd\\1",
    "x" * 99,
    "-",
    "#1",
]


def test_names_stay_as_far_as_they_can(drawing, imported):
    names = ["up main", "up_main", "[1] <a>", "Süd", "G1"]
    for number, name in enumerate(names):
        drawing.bean("signalmasts", "virtualsignalmast", f"IF$vsm:basic:one-low(${number})", name)
    drawing.row(*names)
    layout = imported(drawing).layout
    assert list(layout.signals) == ["up_main_2", "up_main", "_1___a_", "Süd", "G1"]
    assert "G1_2" in layout.sections


def test_any_text_stays_text(drawing, imported):
    drawing.xml.set("name", "Main\nzlb: {}\u2028#")
    drawing.row(*AWKWARD, blocks=[*AWKWARD, "last"])
    for number, name in enumerate(AWKWARD, 1):
        turnout = drawing.bean("turnouts", "turnout", f"DT{number}", name)
        SubElement(turnout, "comment").text = "one\nsettings: {overlaps: false}\x85two\x9b"
        drawing.junction(f"W{number}", "RH_TURNOUT", masts=False, turnoutname=name)
    drawing.bean("sensors", "sensor", "IS1", "x\nmqtt: y")
    result = imported(drawing)
    assert len(result.routes) == len(result.layout.movables) == len(AWKWARD)
    file = yaml.safe_load(result.text)
    assert set(file) == {"format", "name", "buses", "tracks", "points", "signals", "sections", "diagram"}
    assert list(file["signals"]) == list(result.layout.signals)


def test_hyphens_give_way_only_if_two_routes_would_share_a_name(drawing, imported):
    drawing.row("A-B", "C", "A", "B-C")
    assert {"A_B-C", "A-B_C"} < set(imported(drawing).routes)


def test_what_is_left_behind_is_listed(drawing, imported):
    drawing.row("A", "B")
    drawing.bean("signalmasts", "virtualsignalmast", "IF$vsm:basic:one-low($1)", "Spare")
    drawing.bean("turnouts", "turnout", "DT7", "Lights")
    drawing.bean("logixs", "logix", "IX1")
    SubElement(drawing.root, "paneleditor", name="CTC")
    SubElement(drawing.xml, "positionablelabel")
    SubElement(drawing.pair("A", "B"), "enabled").text = "no"
    notes = imported(drawing).notes
    for note in "Spare", "Lights (DT7)", "logixs (1)", "CTC", "positionablelabel (1)", "but not here: A -> B":
        assert note in notes


@pytest.mark.parametrize(
    ("declared", "real"),
    [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("UTF-8", "cp1252"), ("ISO-8859-1", "latin-1"), ("odd", "utf-8")],
)
def test_encodings(drawing, imported, declared, real):
    drawing.row("Süd")
    text = f'<?xml version="1.0" encoding="{declared}"?>\r\n{tostring(drawing.root, "unicode")}'
    assert list(imported(text.encode(real)).routes) == ["Süd-G2"]


def test_the_dtd_of_an_old_file_is_not_opened(drawing, imported, tmp_path):
    dtd = tmp_path / "layout-config.dtd"
    dtd.write_text('<!ATTLIST positionablepoint westboundsignal CDATA "FromTheDtd">')
    drawing.row("A")
    result = imported(f'<!DOCTYPE layout-config SYSTEM "{dtd}">'.encode() + tostring(drawing.root))
    assert list(result.layout.signals) == ["A"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not XML"),
        (b"format: 1", "not XML"),
        (b"\xff\xfe\x00", "not text"),
        (b"<layout-config>\n<LayoutEditor>", "panel.xml:2:"),
        (b"<plan/>", "not a JMRI panel file"),
        (b"<layout-config><paneleditor/></layout-config>", "no Layout Editor panel"),
        (b"<layout-config><LayoutEditor/></layout-config>", "no track"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><layout-config>&b;</layout-config>', "entities"),
        (b'<!DOCTYPE a [<!ENTITY b SYSTEM "panel.xml">]><layout-config>&b;</layout-config>', "entities"),
        (b"<a>" * 100_000, "deeper than the limit of 500"),
        (b"<layout-config><LayoutEditor>" + b"<tracksegment/>" * 10_001 + b"</LayoutEditor></layout-config>", "10,000"),
    ],
    ids=lambda it: it if isinstance(it, str) else "",
)
def test_files_that_are_refused(run_import, data, message):
    code, text, said = run_import(data)
    assert (code, text) == (2, "")
    assert message in said


def test_huge_files_are_refused(run_import, monkeypatch):
    monkeypatch.setattr(_xml, "MOST_ELEMENTS", 1000)
    assert "more XML elements" in run_import(b"<a>" + b"<b/>" * 1000)[2]
    assert "32 MiB" in run_import(b" " * (33 << 20))[2]


def test_a_missing_file_or_panel(drawing, run_import, tmp_path):
    assert main(["import", str(tmp_path / "none.xml")]) == 2
    code, _, said = run_import(drawing, "--panel", "Yard")
    assert code == 2
    assert "choose from 'Main'" in said
