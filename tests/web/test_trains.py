"""Trains on the panel and in the terminal: seen and inferred, numbers, questions, and the signaller's word."""

import itertools
import re

import pytest
from playwright.sync_api import expect

import plans
from stellwerk.language import summary
from support import BSTADT, CASES, LINE, Play, layout

expect.set_options(timeout=30_000)
in_browser = pytest.mark.browser

QUICK = "settings: {throw_time: 0.1, clear_delay: 0.05}\n"
SPLIT = (CASES / "split.yaml").read_text() + QUICK
UNLIT = (CASES / "unlit.yaml").read_text().replace("settings: {", "settings: {throw_time: 0.1, clear_delay: 0.05, ")
TERMINUS = layout(
    """
    West [SW] A> [A0] W1.tip
    W1.right <P1 [G1a] [G1b] buffer
    W1.left <P2 [G2a] [G2b] buffer
    """,
    "points: {W1: {normal: right}}\n" + QUICK,
)
LAPTOP = {"viewport": {"width": 1366, "height": 700}}


def element(page, kind, name):
    return page.locator(f'.element[data-kind="{kind}"][data-name="{name}"]').first


def look(page, section):
    return page.locator(f'.light[data-section="{section}"]').first


def button(page, label):
    return page.get_by_role("button", name=label, exact=True)


def offered(page, kind, name):
    """Tap it, and return the commands that the bar then has."""
    page.keyboard.press("Escape")
    element(page, kind, name).click()
    return page.locator("#actions [data-command]").evaluate_all("all => all.map(it => it.dataset.command)")


def numbers(page):
    script = "all => all.map(it => [it.dataset.section, it.textContent])"
    return sorted(map(tuple, page.locator(".number.shown").evaluate_all(script)))


def moves(sections):
    """The reports of a loco that runs from the first of these sections to the last."""
    pairs = itertools.pairwise(sections.split())
    return ";".join(f"occupy {ahead}; wait 0.6s; vacate {behind}; wait 0.2s" for behind, ahead in pairs)


def arrives(number, end, sections):
    return f"occupy SW; number SW {number}; route A {end}; wait 0.6s; {moves(sections)}"


@in_browser
def test_seen_and_inferred_differ_and_the_number_goes_along(serve, visit):
    box = serve(UNLIT)
    page = visit(box.url, **LAPTOP)
    box.do(arrives(4711, "N1", "SW A0 W1"))
    expect(look(page, "A0")).to_have_attribute("data-look", "inferred")
    expect(look(page, "W1")).to_have_attribute("data-look", "occupied")
    assert numbers(page) == [("W1", "4711")]
    box.do(moves("W1 G1a"))
    expect(look(page, "W1")).to_have_attribute("data-look", "inferred")
    assert numbers(page) == [("G1a", "4711")]

    shapes = page.locator("#legend .light").evaluate_all(
        "all => all.map(it => getComputedStyle(it)).map(it => it.strokeWidth + it.strokeDasharray)"
    )
    assert len(set(shapes)) == len(shapes) == 7
    expect(page.locator("#legend")).to_contain_text("inferred occupied")
    element(page, "section", "A0").click()
    expect(page.locator("#actions h2")).to_contain_text(re.compile("A0: inferred occupied.*sees only locos"))
    assert "confirm clear G1a" not in offered(page, "section", "G1a")
    expect(page.locator("#actions h2")).to_have_text("Section G1a: occupied, train 4711, locked path (A-N1)")


@in_browser
@pytest.mark.parametrize("text", [LINE, plans.CROSSING], ids=["line", "crossing"])
def test_every_section_has_room_for_a_number(serve, visit, text):
    box = serve(text, "--simulate")
    given = {name: str(88001 + index) for index, name in enumerate(box.do("show")["section"])}
    box.do(";".join(f"occupy {name}" for name in given))
    page = visit(box.url, **LAPTOP)
    for name, number in given.items():
        box.do(f"number {name} {number}")
        tag = page.locator(".number.shown", has_text=number)
        expect(tag).to_have_attribute("data-section", name)
        covered = tag.evaluate("""tag => {
            const a = tag.firstChild.getBoundingClientRect();
            return [...document.querySelectorAll('#sheet :is(.label, .head, .mast)')].filter(it => {
                const b = it.getBoundingClientRect();
                return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            }).map(it => it.closest('.element').dataset.name);
        }""")
        assert covered == [], name


@in_browser
def test_routes_ask_and_are_answered(serve, visit):
    """One test, since each question takes the box's real 15 s."""
    one, several, joining = serve(SPLIT), serve(TERMINUS), serve(BSTADT + QUICK)
    joined = visit(joining.url, **LAPTOP)
    joining.do("occupy G1; number G1 1111; occupy SA; zs1 A")
    expect(element(joined, "signal", "A")).to_have_attribute("data-state", "zs1")
    joining.do(moves("SA A0 W1 W2") + "; vacate W2")
    one.do(arrives(4711, "N1", "SW A0 W1 G1a"))
    several.do(arrives(1, "G2b", "SW A0 W1 G2a") + ";" + arrives(2, "G1b", "SW A0 W1 G1a"))
    page, german = visit(one.url, **LAPTOP), visit(one.url, locale="de", **LAPTOP)
    both = visit(several.url, **LAPTOP)

    expect(page.locator("#arrivals p")).to_have_text(
        "Has train 4711 from A arrived in G1a/G1b, with its last vehicle past W1?"
    )
    expect(german.locator("#arrivals p")).to_have_text(
        "Ist Zug 4711 von A in G1a/G1b angekommen, mit dem letzten Fahrzeug hinter W1?"
    )
    expect(element(page, "signal", "A")).to_have_class(re.compile("asks"))
    expect(page.locator("#arrivals button")).to_be_in_viewport(ratio=1)
    sheet = page.locator("#sheet").bounding_box()
    button(german, "Ja, angekommen").click()
    expect(page.locator("#arrivals")).to_be_hidden()
    assert page.locator("#sheet").bounding_box() == sheet
    state = one.do("show")
    assert (state["route"]["A-N1"]["state"], state["counter"]["release"]["state"]) == ("arrived", "0")

    # The train that stood there before is not the one that is asked about.
    expect(joined.locator("#arrivals p")).to_have_text(
        "Has the train from A arrived in G1, with its last vehicle past W2?"
    )

    several.process.until("route A-G1b asks")
    expect(both.locator("#arrivals p")).to_contain_text(["train 1 from A", "train 2 from A"])
    button(both, "Yes, it has arrived").first.dblclick(delay=300)
    expect(both.locator("#arrivals p")).to_contain_text("Has train 2 from A arrived in G1a/G1b")
    assert [name for name, it in several.do("show")["route"].items() if it["asks"]] == ["A-G1b"]


@in_browser
def test_arrival_is_offered_on_an_entered_route_and_a_refusal_says_why(serve, visit):
    box = serve(SPLIT)
    box.do("occupy SW; route A N1; wait 0.6s")
    page = visit(box.url)
    assert "confirm arrival A N1" not in offered(page, "signal", "A")
    box.do(moves("SW A0 W1") + "; occupy G1a")
    button(page, "Train has arrived").click()
    expect(page.locator("#reply.refused")).to_contain_text("section W1 is occupied")
    box.do("wait 0.6s; vacate W1; wait 0.2s")
    assert "confirm arrival A N1" in offered(page, "section", "G1b")
    button(page, "A-N1: Train has arrived").click()
    box.process.until("route A-N1 arrived")


@in_browser
def test_confirming_a_section_and_a_whole_stretch(serve, visit):
    box = serve(UNLIT.replace("F0: {", "F0: {sees: all, "))
    box.do("confirm occupied SW A0 W1 G1a G2b")
    page = visit(box.url, **LAPTOP)
    assert not [it for it in offered(page, "section", "F0") if it.startswith("confirm")]
    assert [it for it in offered(page, "section", "SE") if it.startswith("confirm")] == ["confirm occupied SE"]
    button(page, "It is occupied").click()
    expect(look(page, "SE")).to_have_attribute("data-look", "inferred")
    offered(page, "section", "SW")
    button(page, "It is clear").click()
    expect(look(page, "SW")).not_to_have_attribute("data-look", "inferred")

    offered(page, "section", "G1a")
    framed = page.locator(".in-stretch").evaluate_all("all => all.map(it => it.dataset.name).sort()")
    assert framed == ["A0", "G1a", "W1"]
    button(page, "All 3 framed are clear…").click()
    expect(page.locator("#question")).to_contain_text("all of A0, W1, G1a clear")
    box.do("confirm occupied G1b")  # what comes up meanwhile has not been looked at
    expect(look(page, "G1b")).to_have_attribute("data-look", "inferred")
    button(page, "Yes, do it").click()
    expect(look(page, "A0")).not_to_have_attribute("data-look", "inferred")
    assert {name for name, it in box.do("show")["section"].items() if it["inferred"]} == {"G1b", "G2b", "SE"}

    box.do("confirm occupied W2")
    expect(look(page, "W2")).to_have_attribute("data-look", "inferred")
    assert offered(page, "point", "W2")[2:4] == ["confirm clear W2", "force point W2 right"]


@in_browser
def test_the_forced_throw_asks_counts_and_spares_what_is_locked(serve, visit):
    box = serve(BSTADT + QUICK)
    page = visit(box.url, **LAPTOP)

    def forced(kind, name):
        return [it for it in offered(page, kind, name) if it.startswith("force")]

    assert forced("point", "W2") == forced("derailer", "Gs1") == []
    box.do("fault section W1 lost")
    expect(look(page, "W1")).to_have_attribute("data-look", "unknown")
    assert forced("derailer", "Gs1") == ["force derailer Gs1 off"]
    assert forced("point", "W1") == ["force point W1 right"]
    button(page, "Force right…").click()
    expect(page.locator("#question")).to_contain_text(re.compile("W1 is unknown.*no vehicle may stand on W1.*counted"))
    button(page, "No").click()
    assert box.do("show")["counter"]["force"]["state"] == "0"
    button(page, "Force right…").click()
    button(page, "Yes, do it").click()
    expect(element(page, "point", "W1")).to_have_attribute("data-state", "right")
    expect(page.locator("#counters")).to_contain_text("0001Forced")

    box.do("repair section W1; wait 0.3s; route A N1; wait 0.5s; occupy W2")
    expect(look(page, "W2")).to_have_attribute("data-look", "occupied")
    assert forced("point", "W2") == []


@in_browser
def test_a_shunting_route_is_cancelled_under_its_move(serve, visit):
    box = serve(BSTADT + QUICK)
    box.do(f"occupy A0; shunt Ls1 G1; wait 0.6s; {moves('A0 W1 W2')}")
    page = visit(box.url)
    assert "cancel Ls1" in offered(page, "signal", "Ls1")
    offered(page, "section", "G1")
    button(page, "Ls1-G1: Cancel").click()
    box.process.until("route Ls1-G1 idle")


def test_only_the_signaller_forces_and_confirms(serve):
    box = serve(LINE.replace("WGT", "WHT"), "--simulate", "--listen", "127.0.0.1")
    lines = ["force point W11 left", "force point W21 left", "force derailer Gs23 off", "press Bstadt WHT W1"]
    lines += ["refused force point W11 left", "confirm arrival A", "confirm clear G11", "confirm occupied G11"]
    for role, link in box.links().items():
        for line in (*lines, "cancel Ls1"):
            status = box.command(line, token=link.partition("token=")[2])[0]
            assert status == (200 if role == "signaller" else 403), (role, line)


@pytest.mark.parametrize(
    ("language", "seen", "inferred", "remark", "question"),
    [
        ("en", "Occupied", "Inferred", "inferred, not seen", "Questions"),
        ("de", "Besetzt", "Vermutet", "vermutet, nicht gemeldet", "Rückfragen"),
    ],
)
def test_the_terminal_tells_seen_from_inferred_and_asks(language, seen, inferred, remark, question):
    play = Play(UNLIT, language)(arrives(4711, "N1", "SW A0 W1 G1a") + "; fault section SE lost")
    rows = dict(summary(play.box.kernel, language))
    assert (rows[seen], sorted(rows[inferred])) == (["G1a (4711)", "SE?"], ["A0", "SW", "W1"])
    assert question not in rows
    text = play.bench.execute("show section").text
    assert {line.split()[0] for line in text.splitlines() if remark in line} == {"SW", "A0", "W1"}

    play("wait 20s")
    [asked] = dict(summary(play.box.kernel, language))[question]
    assert re.fullmatch(r"A-N1: .*\? .* 'confirm arrival A N1'", asked)
    assert f"{question}\n  {asked}" in play.bench.execute("show route").text
    play("confirm arrival A")
    assert question not in dict(summary(play.box.kernel, language))
