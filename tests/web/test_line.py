"""The Zugleiter's desk and the crews' telephones, in Chromium."""

import pytest
from playwright.sync_api import expect

from support import ROOT

pytestmark = pytest.mark.browser
PAPER = (ROOT / "tests/zlb/line.yaml").read_text().replace(", offers: true", "") + "  zugleiter: person\n"


def tap(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def test_a_crossing_with_a_zugleiter_and_two_crews(serve, visit):
    box = serve(PAPER, "--listen", "127.0.0.1")
    links, phone = box.links(), {"viewport": {"width": 390, "height": 800}}
    desk, one, two = (
        visit(links["zugleiter"]),
        visit(links["crew:Fburg"], **phone),
        visit(links["crew:Bstadt"], **phone),
    )
    for number, place in ("7015", "Fburg"), ("7014", "Bstadt"):
        tap(desk, place)
        desk.keyboard.type(f"{number}\n")
    tap(two, "Darf Zug 7014 bis Adorf fahren?")
    tap(desk, "Zug 7014 darf bis Adorf fahren.")
    tap(one, "Darf Zug 7015 bis Adorf fahren?")
    expect(desk.locator("#requests")).to_contain_text("no order to stop at the Trapeztafel")
    desk.locator('[data-unit="7015"]').get_by_text("Order: stop before Adorf").click()
    expect(one.get_by_text("Received")).to_be_visible()
    tap(one, "Received")
    tap(desk, "Zug 7015 darf bis Adorf fahren.")
    expect(desk.locator('[data-part="Adorf"]')).to_contain_text("7014, 7015")
    journeys = (two, "7014", "Fburg"), (one, "7015", "Bstadt")
    for crew, number, _ in journeys:
        tap(crew, f"Zug {number} in Adorf.")
    for crew, number, goal in journeys:
        tap(crew, f"Darf Zug {number} bis {goal} fahren?")
        tap(desk, f"Zug {number} darf bis {goal} fahren.")
        crew.locator("#speak input").fill(f"z {number} in {goal}")
        crew.locator("#speak input").press("Enter")
    expect(desk.locator('[data-state="occupied"]')).to_have_count(0)
    expect(desk.locator("#live")).to_contain_text("Zug 7015 in Bstadt.")
    expect(desk.locator("#live .green")).to_have_count(5)
    crew_token = box.token_of("crew:Fburg")
    for line in "say Zug 7015 darf bis Cheim fahren.", "strike 3", "refused say Zug 7015 bis Cheim ja":
        assert box.command(line, token=crew_token)[0] == 403
    assert "Zug 7014 in Fburg." in box.request("/api/line/book.csv", token=crew_token)[1]
    assert box.request("/api/line/nothing", token=crew_token)[0] == 404
