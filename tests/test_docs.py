"""The manual says what the code does."""

import re
import runpy

import pytest

from stellwerk.layout.reading import GROUP_BUTTONS
from stellwerk.layout.reading._corrections import ROUTE_KEYS
from stellwerk.layout.reading._elements import KEYS
from stellwerk.layout.reading._neighbours import MQTT_KEYS, NEIGHBOUR_KEYS, TIMETABLE_KEYS
from stellwerk.layout.reading._read import FILE_KEYS, SETTINGS_KEYS
from stellwerk.layout.reading._sites import SITE_KEYS
from stellwerk.layout.reading._zlb import PLACE_KEYS, ZLB_KEYS
from stellwerk.layout.wiring import BUS_KEYS
from support import ROOT, Play, problems, table

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_generated_parts_are_fresh_and_links_lead_somewhere(page):
    text = page.read_text()
    assert runpy.run_path(str(ROOT / "docs/generate.py"))["regenerated"](text) == text, "run 'make docs'"
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall("^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]


def test_the_first_layout_works_as_told():
    station, wiring = blocks("first-layout.md", "yaml")
    assert len(table(station).routes) == 8
    Play(station)(blocks("first-layout.md", "text")[1])
    assert problems(station.partition("points:")[0] + wiring) == []


def test_every_key_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    keys = {
        *FILE_KEYS,
        *SETTINGS_KEYS,
        *ROUTE_KEYS,
        *ZLB_KEYS,
        *PLACE_KEYS,
        *NEIGHBOUR_KEYS,
        *MQTT_KEYS,
        *TIMETABLE_KEYS,
    }.union(*KEYS.values(), *BUS_KEYS.values(), *SITE_KEYS.values(), GROUP_BUTTONS)
    assert [key for key in keys if f"`{key}`" not in manual and f"{key}:" not in manual] == []
