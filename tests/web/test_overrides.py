"""The emergency stop on the register's page, and the counted ways out, in Chromium."""

import pytest
from playwright.sync_api import expect

from support import ADORF, CASES, ROOT

pytestmark = pytest.mark.browser
PAPER = (ROOT / "tests/zlb/line.yaml").read_text().replace("Adorf", "Bad Ems")
TIED = (CASES / "tied.yaml").read_text().replace("Adorf", "Bad Ems")
TIED += "settings: {clear_delay: 0, throw_time: 0.05}\n"


def tap(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def select(page, signal):
    page.locator(f'[data-kind="signal"][data-name="{signal}"]').press("Enter")


@pytest.mark.parametrize("role", ["signaller", "zugleiter"])
def test_the_emergency_stop_is_lifted_where_there_is_only_a_register(serve, visit, role):
    box = serve(PAPER, "--listen", "127.0.0.1")
    desk, crew = visit(box.links()[role]), visit(box.links()["crew:Bad Ems"])
    tap(desk, "Bad Ems")
    desk.keyboard.type("7\n")
    tap(crew, "Emergency stop")
    expect(crew.locator("#troubles")).to_contain_text("mergency stop")
    tap(crew, "Darf Zug 7 bis Bstadt fahren?")
    expect(crew.locator("#reply")).to_contain_text("emergency stop is on")
    expect(crew.locator("#troubles button")).to_have_count(0)
    tap(desk, "Lift")
    expect(crew.locator("#troubles")).to_be_hidden()
    tap(crew, "Darf Zug 7 bis Bstadt fahren?")
    expect(desk.locator('[data-part="Bad Ems-Bstadt"]')).to_have_attribute("data-state", "occupied")


def test_a_refusal_offers_its_way_out_to_the_signaller_alone(serve, visit):
    box = serve(TIED, "--listen", "127.0.0.1")
    links = box.links()
    desk, leader = visit(links["signaller"]), visit(links["zugleiter"])
    expect(desk.locator("#counters")).to_contain_text("0000Confirmed")
    desk.goto(desk.url + "line")
    for line in "train 2 at Bad Ems", "occupy SF", "fault signal 60B lost":
        assert box.command(line, token=box.token)[1]["ok"]
    tap(leader, "Darf Zug 2 bis Fburg fahren?")
    expect(leader.locator("#reply")).to_contain_text("'confirm empty Fburg-Bad Ems'")
    expect(leader.locator("#reply [data-command]")).to_have_count(0)
    tap(desk, "Darf Zug 2 bis Fburg fahren?")
    tap(desk, "I see that Fburg-Bad Ems is empty…")
    tap(desk, "No")
    assert box.command("expect counter confirm 0", token=box.token)[1]["ok"]
    for way_out, message in (
        ("I see that Fburg-Bad Ems is empty…", "Darf Zug 2 bis Fburg fahren?"),
        ("I see 60B at stop…", "Zug 2 in Fburg."),
        ("I see that Fburg-Bad Ems is empty…", "Zug 2 in Fburg."),
    ):
        tap(desk, message)
        tap(desk, way_out)
        expect(desk.locator("#question")).to_contain_text("counted")
        with desk.expect_response("**/api/command"):
            tap(desk, "Yes, do it")
        with desk.expect_response("**/api/command"):
            tap(desk, message)
    expect(desk.locator('[data-part="Fburg-Bad Ems"]')).to_have_attribute("data-state", "clear")
    assert box.command("expect counter confirm 3", token=box.token)[1]["ok"]
    signallers = "confirm stop 60B", "confirm empty Bad Ems", "permit passing DA", "permit shunting A", "emergency-lift"
    for role in "crew:Bad Ems", "zugleiter", "viewer":
        for line in *signallers, "refused confirm empty Bad Ems":
            assert box.command(line, token=box.token_of(role))[0] == 403, (role, line)
    assert box.command("say Zug 2 darf bis Bad Ems fahren", token=box.token_of("crew:Bad Ems"))[0] == 403


def test_a_covering_signal_is_passed_on_the_signallers_order(serve, visit):
    box = serve(ADORF)
    page = visit(box.url)
    box.do("key insert Adorf")
    select(page, "DA")
    tap(page, "Let one pass…")
    tap(page, "Yes, do it")
    expect(page.locator("#counters")).to_contain_text("0001Orders")


def test_shunting_onto_the_branch_is_the_zugleiters_order(serve, visit):
    box = serve(TIED)
    page = visit(box.url)
    box.do("key insert Bad Ems")
    select(page, "DA")
    expect(page.locator("#actions")).to_contain_text("Hp 0")
    expect(page.get_by_text("Let one pass…")).to_have_count(0)
    select(page, "P1")
    page.locator("#actions [data-route]", has_text="…").click()
    expect(page.locator("#question")).to_contain_text("ZLB-Befehl e) for shunting past A? Bad Ems-Bstadt then stays")
    tap(page, "Yes, do it")
    expect(page.locator("#log")).to_contain_text("ZLB-Befehl 1")
    select(page, "A")
    tap(page, "End ZLB-Befehl e)")
    expect(page.locator("#log")).to_contain_text("Rangieren in Bstadt beendet.")
    box.do("expect stretch Bad Ems-Bstadt clear; permit shunting A")
    page.goto(box.url + "/line")
    tap(page, "Rangieren in Bstadt beendet.")
    expect(page.locator('[data-part="Bad Ems-Bstadt"]')).to_have_attribute("data-state", "clear")
