"""The standard circuits: the drawings, their page and the book's parts agree."""

import re
import runpy

import pytest

from stellwerk.reports.wiring_book import _circuits as circuits
from support import ROOT, problems

FOLDER = ROOT / "wiring"
PAGE = (FOLDER / "README.md").read_text()
SECTIONS = dict(re.findall(r"^#+ ([^\n]*)\n(.*?)(?=^#|\Z)", PAGE, re.MULTILINE | re.DOTALL))
STANDARD = {
    name: it
    for name, it in vars(circuits).items()
    if isinstance(it, circuits.Circuit) and it.parts and it is not circuits.OTHER
}


def test_the_drawings_are_fresh():
    made = runpy.run_path(str(FOLDER / "draw.py"))["drawings"]()
    assert {it.name: it.read_bytes() for it in FOLDER.glob("*.svg")} == made, "run 'python wiring/draw.py'"


def test_links_lead_somewhere_and_every_drawing_is_shown():
    targets = {FOLDER / it for it in re.findall(r"\]\(([^)#]+)", PAGE)}
    assert [it for it in targets if not it.exists()] == []
    assert set(FOLDER.glob("*.svg")) <= targets


@pytest.mark.parametrize("name", STANDARD)
def test_the_page_names_the_parts_that_the_book_counts(name):
    circuit = STANDARD[name]
    listed = " ".join(SECTIONS[circuit.name.en].partition("**Parts")[2].partition("\n\n")[0].split())
    for part, count in circuit.parts.items():
        if part != circuits.RELAY_12V:
            value = part.en.split(" ", 1)[-1]
            assert (value if count == 1 else f"{count} \N{MULTIPLICATION SIGN} {value}") in listed


def test_the_starter_kit_has_no_warnings():
    assert problems((FOLDER / "starter-kit/adorf.yaml").read_text(), warning=True) == []
