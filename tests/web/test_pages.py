"""The pages, in a real Chromium."""

import itertools
import os
import re
import signal

import pytest
from playwright.sync_api import expect

from end_to_end.harness import web_process
from support import ADORF, BSTADT, FBURG, LINE

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
QUICK = "settings: {throw_time: 0.2, clear_delay: 0.1}\n"


def element(page, kind, name):
    return page.locator(f'.element[data-kind="{kind}"][data-name="{name}"]').first


def look(page, section):
    return page.locator(f'.light[data-section="{section}"]').first


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def test_setting_a_route_and_seeing_a_refusal(serve, visit):
    page = visit(serve(BSTADT + QUICK).url)
    element(page, "signal", "A").click()
    assert page.locator(".element.end").evaluate_all("all => all.map(it => it.dataset.name).sort()") == ["N1", "N2"]
    element(page, "signal", "N2").click()
    expect(element(page, "signal", "A")).to_have_attribute("data-state", "hp2")
    expect(look(page, "G2")).to_have_attribute("data-look", "path")
    expect(look(page, "W3")).to_have_attribute("data-look", "overlap")
    expect(element(page, "derailer", "Gs1")).to_have_attribute("data-use", "flank")
    expect(page.locator('.light[data-legs="W2.right"][data-look]')).to_have_count(0)
    expect(page.locator("#log")).to_contain_text("A shows hp2")

    element(page, "signal", "P1").click()
    element(page, "line", "Adorf").click()
    expect(page.locator("#reply")).to_contain_text("section W2 is in the path of route A-N2 (rule 2)")
    expect(element(page, "point", "W2")).to_have_class(re.compile("in-the-way"))
    press(page, "Emergency stop")
    expect(element(page, "signal", "A")).to_have_attribute("data-state", "hp0")


def test_a_counted_action_asks_first(serve, visit):
    box = serve()
    box.do("route A N1")
    page = visit(box.url)
    element(page, "signal", "A").click()
    press(page, "Release…")
    press(page, "No")
    assert box.do("show")["counter"]["release"]["state"] == "0"
    press(page, "Release…")
    press(page, "Yes, do it")
    expect(page.locator("#counters")).to_contain_text("0001")


def test_states_differ_by_more_than_colour(serve, visit):
    box = serve()
    box.do("fault section G1 lost; fault point W4 trailed; reminder add section G2 cleaners")
    page = visit(box.url)
    expect(page.locator("#faults li")).to_have_text(
        ["Point W4: trailed", "Section G1: unknown", "Section G2: clear, blocked, 1: cleaners"]
    )
    expect(element(page, "point", "W4").locator(".badge")).to_have_text("!")
    expect(element(page, "section", "G2").locator(".bar")).to_be_visible()
    shapes = page.locator("#legend .light").evaluate_all(
        "all => all.map(it => getComputedStyle(it)).map(it => it.strokeWidth + it.strokeDasharray)"
    )
    assert len(set(shapes)) == len(shapes) == 6


def test_by_keyboard_and_in_german(serve, visit):
    page = visit(serve().url, locale="de-DE")
    element(page, "signal", "A").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(element(page, "signal", "A")).to_have_attribute("aria-label", "Signal A: Hp 1, Fahrweg (A-N1)")
    page.locator("#line input").fill("point W2 left")
    page.keyboard.press("Enter")
    expect(page.locator("#reply")).to_contain_text("verschlossen durch Fahrstraße A-N1")
    press(page, "English")
    expect(page.locator("#emergency")).to_have_text("Emergency stop")


def test_zoom_and_pan_set_no_route(serve, visit):
    page = visit(serve().url)
    svg = page.locator("#sheet svg")
    whole = svg.get_attribute("viewBox")
    element(page, "signal", "N1").hover()
    page.mouse.wheel(0, -300)
    expect(svg).not_to_have_attribute("viewBox", whole)
    zoomed = svg.get_attribute("viewBox")
    element(page, "signal", "N1").hover()
    page.mouse.down()
    page.mouse.move(500, 300, steps=5)
    page.mouse.up()
    expect(svg).not_to_have_attribute("viewBox", zoomed)
    expect(page.locator(".selected")).to_have_count(0)
    press(page, "Show all")
    expect(svg).to_have_attribute("viewBox", whole)


def test_working_the_key_on_a_phone(serve, visit):
    page = visit(serve(ADORF).url + "/crew", **PHONE)
    page.get_by_role("button", name="W11").tap()
    expect(page.locator("#reply")).to_contain_text("no key is in Adorf")
    page.get_by_role("button", name="Turn the key").tap()
    expect(page.locator('[data-signal="DA"]')).to_have_text("DA Hp 0")
    page.get_by_role("button", name="W11").tap()
    left = page.locator(".point .bulb").first
    expect(left).to_have_attribute("data-state", "blinking")
    expect(left).to_have_attribute("data-state", "on")
    page.get_by_role("button", name="Take the key out").tap()
    expect(page.locator('[data-signal="DA"]')).to_have_text("DA Kennlicht")
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_interface_on_a_phone(serve, visit):
    page = visit(serve(FBURG).url + "/crew", **PHONE)
    page.get_by_role("button", name="Turn the key").tap()
    page.get_by_role("button", name="Fahrstraßenanforderung").tap()
    expect(page.get_by_label("LM5: lit")).to_be_visible()
    page.get_by_role("button", name="Zustimmungsanforderung").tap()
    expect(page.locator('[data-signal="N5"]')).to_have_text("N5 Hp 1")


def test_a_real_key_switch_leaves_the_page_no_key(serve, visit):
    wired = ADORF.replace("[DA, DF]}", "[DA, DF], key: gpio out=5}") + "buses: {gpio: {type: gpio, pins: mock}}"
    page = visit(serve(wired).url + "/crew", **PHONE)
    expect(page.locator(".key")).to_contain_text("Use the real key switch")
    expect(page.locator(".key button")).to_have_count(0)


def test_a_page_greys_out_and_survives_a_restart(serve, visit):
    box = serve()
    box.do("route A N1")
    page = visit(box.url)
    box.process.process.send_signal(signal.SIGSTOP)  # the connection stays, but nothing comes
    expect(page.locator("#offline")).to_be_visible()
    box.process.process.kill()
    box.process.end()
    assert page.locator("main").evaluate("it => it.inert && getComputedStyle(it).filter").startswith("grayscale")
    serve(BSTADT.replace("G4", "G9"), port=box.port)
    expect(page.locator("#offline")).to_be_hidden()
    expect(element(page, "signal", "A")).to_have_attribute("data-state", "hp0")
    expect(element(page, "section", "G9")).to_be_visible()


def test_an_open_page_outlasts_the_web_process(serve, visit):
    box = serve(BSTADT, "--listen", "127.0.0.1")
    page = visit(box.link)
    os.kill(web_process(box.process.process.pid), signal.SIGKILL)
    box.process.type("route A N1")
    expect(element(page, "signal", "A")).to_have_attribute("data-state", "hp1", timeout=60_000)
    page.locator("#emergency").click()
    box.process.sees("A shows hp0")


def test_a_command_that_the_browser_sends_again_is_done_once(serve, visit):
    box = serve()
    page = visit(box.url)

    def twice(route):
        route.fetch()
        route.continue_()

    page.route("**/api/command", twice)
    for _ in range(2):
        assert page.evaluate("async () => (await import('/static/box.js')).command('reminder add point W1 x')")["ok"]
    assert len(box.do("show")["point"]["W1"]["reminders"]) == 2


def test_the_emergency_stop_is_sent_until_it_is_confirmed(serve, visit):
    box = serve()
    box.do("route A N1")
    page, lost = visit(box.url), []
    page.route("**/api/command", lambda route: (lost.append(route), route.abort()))
    page.locator("#emergency").click()
    expect(page.locator("#not-arrived")).to_contain_text(re.compile("NOT arrived.*terminal.*cut the track power"))
    while len(lost) < 3:
        page.wait_for_event("requestfailed")
    assert box.do("show")["signal"]["A"]["state"] == "hp1"
    page.unroute("**/api/command")
    expect(element(page, "signal", "A")).to_have_attribute("data-state", "hp0")
    expect(page.locator("#not-arrived")).to_have_count(0)


def test_names_stay_text(serve, visit):
    markup, odd = "<img src=x onerror=alert(1)>", "\"&amp;'onload=alert(1)"
    box = serve(BSTADT.replace("name: Bstadt", f"name: {markup}").replace("G1", odd).replace("G2", "__proto__"))
    assert box.command(f"reminder add section {odd} {markup}")[1]["ok"]
    page = visit(box.url)
    expect(page.locator("h1")).to_have_text(markup)
    expect(page.locator("#faults")).to_contain_text(f"Section {odd}: clear, blocked, 1: {markup}")
    expect(page.locator("#log")).to_contain_text(markup)
    assert odd in page.locator("#sheet .label").all_text_contents()
    assert page.locator("img, [onload]").count() == 0
    page.get_by_role("link", name="Locking table").click()
    expect(page.locator("h1")).to_contain_text(markup)
    assert (page.locator("img, [onload]").count(), page.locator("svg").count()) == (0, 1)


def test_roles_and_revoking(serve, visit):
    box = serve(LINE, "--simulate", "--listen", "127.0.0.1")
    crew, viewer, signaller = visit(box.links()["crew:Adorf"], **PHONE), visit(box.links()["viewer"]), visit(box.link)
    assert crew.url == box.url + "/crew"
    expect(crew.locator("fieldset")).to_have_count(1)
    element(viewer, "signal", "A").click()
    expect(viewer.locator("#actions button, #emergency")).to_have_count(0)
    for page, line in (crew, "key insert Fburg"), (crew, "route A N1"), (viewer, "emergency-stop"):
        page.evaluate("async line => (await import('/static/box.js')).command(line)", line)
        expect(page.locator("#reply")).to_contain_text("may not do that")
    expect(viewer.locator("#not-arrived")).to_contain_text("may not do that")

    signaller.get_by_role("link", name="Access").click()
    card = signaller.locator('[data-role="crew:Adorf"]')
    card.get_by_text("Show code").click()
    assert card.locator("img").evaluate("it => it.decode().then(() => it.naturalWidth)") > 0
    card.get_by_role("button", name="Revoke…").click()
    press(signaller, "Yes, do it")
    expect(crew.locator("#offline")).to_contain_text("You have no access")
    expect(viewer.locator("#offline")).to_be_hidden()


def test_a_visitor_takes_over_the_demo(serve, visit):
    page = visit(serve(None).url)
    expect(page.locator("#demo")).to_contain_text("Try this first")
    expect(page.locator("#sheet")).to_contain_text("7001")
    press(page, "Take over")
    expect(page.locator("#sheet")).not_to_contain_text("7001")
    element(page, "signal", "F").click()
    element(page, "signal", "P2").click()
    element(page, "signal", "F").click()
    press(page, "Send a train")
    expect(element(page, "section", "SC").locator(".badge")).to_have_text("1")
    element(page, "point", "W21").click()
    press(page, "Lose detection")
    expect(page.locator("#faults")).to_contain_text("Point W21: unknown")


@pytest.mark.parametrize("name", ["bstadt", "line", "lite", "standard", "full"])
def test_no_two_labels_overlap(serve, visit, request, name):
    text = {"bstadt": BSTADT, "line": LINE}.get(name)
    text = text or (request.getfixturevalue("reference") / f"layouts/swtbahn-{name}.yaml").read_text()
    page = visit(serve(text, "--simulate").url)
    boxes = page.locator("#sheet :is(.label, .head)").evaluate_all(
        "all => all.map(it => [it.textContent, it.getBoundingClientRect().toJSON()])"
    )
    assert len(boxes) > 25
    for (one, a), (other, b) in itertools.combinations(boxes, 2):
        apart = a["right"] <= b["left"] or b["right"] <= a["left"] or a["bottom"] <= b["top"] or b["bottom"] <= a["top"]
        assert apart, (one, other)


def test_an_alarm_is_acknowledged_and_the_emergency_stop_lifted(serve, visit):
    box = serve()
    page = visit(box.url)
    box.do("occupy SA; occupy A0")
    page.locator("#emergency").click()
    expect(page.locator("#emergency")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#faults")).to_contain_text("passed A at stop")
    press(page, "Acknowledge")
    press(page, "Lift")
    expect(page.locator("#faults")).to_have_text("None")


def test_saving_the_file_redraws_the_panel(serve, visit, tmp_path):
    page, path = visit(serve(BSTADT, "--simulate").url), tmp_path / "layout.yaml"
    path.write_text(BSTADT.replace("tracks", "trakcs"))
    expect(page.locator("#faults")).to_contain_text("did you mean 'tracks'", timeout=30_000)
    path.write_text(BSTADT.replace("G4", "G9"))
    expect(page.locator('.element[data-name="G9"]')).to_be_visible(timeout=30_000)
