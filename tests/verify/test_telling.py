"""A finding is told in both languages and marked on the diagram, and following its advice makes it go away."""

import ast
import io
import re
import threading
from string import Formatter
from xml.etree.ElementTree import fromstring

import pytest

from plans import OPEN_FLANK
from stellwerk.cli._main import main
from stellwerk.interlocking.routes import _actions, _guards
from stellwerk.layout import Kind
from stellwerk.reports.diagram import Still, Strip, diagram, marked
from stellwerk.text import Message
from stellwerk.verify import LayoutFile, Progress, Railway, Scope, Task, _workers, as_page, as_text, report, search_all
from stellwerk.verify.groups import RouteGroup
from stellwerk.verify.judge import Harm
from stellwerk.verify.states import Options
from stellwerk.verify.telling import Needs, Verdict
from stellwerk.verify.telling._grammar import sentence
from stellwerk.verify.telling._harms import GERMAN, name_of
from support import CASES, ROOT, Play, layout, table
from verify.searching import is_clean, search

FORK = "West [S] A> W1.tip\nW1.right [G1] buffer\nW1.left [G2] buffer"
LOOP = "West [S] A> W1.tip\nW1.right [G1] N1> W2.right\nW1.left [G2] N2> W2.left\nW2.tip [E] East"
MERGE = "West [S] A> [G1] N1> W2.right\nbuffer [G2] N2> W2.left\nW2.tip [E] East"
MOTOR = layout(LOOP, "points:\n  W2: {coupled: W1, normal: left}")
PROTECT = OPEN_FLANK + "routes: {A-East: {protect: {W1.left: [Other]}}}"
LOCKED = layout(FORK, "key_locks:\n  K: {points: [W1]}")
PANEL = layout(
    "West [S] DA> W11.tip\nW11.left buffer\nW11.right W12.left\nW12.right buffer\nW12.tip <DF East",
    """
    points:
      W11: {feedback: none}
      W12: {normal: left, feedback: none}
    signals: {DA: {kind: covering}, DF: {kind: covering}}
    point_panels:
      Adorf: {points: [W11, W12], signals: [DA, DF]}
    """,
)
SPUR = "West [S] A> W1.tip\nW1.right [G1a] [G1] buffer\nW1.left buffer"
LOOKS = ("occupied", "inferred", "path")
COVERED = "signals: {DA: {kind: covering}}\n"
SHUNTS = "signals: {A: {kind: shunt}}\n"
LOCOS = "settings: {sees: locos, train_length: 100}\n"


def told(text, *routes, verdicts=None, **scope):
    verdicts = verdicts or search(text, *routes, **scope)
    return report(Railway(table(text), Scope(**scope)), LayoutFile("club.yaml", text), verdicts, 0)


def printed(found, language="en"):
    return "\n".join(as_text(found, language, 10_000, has_page=False))


def take_out(monkeypatch, function):
    monkeypatch.setattr(function, "__code__", (lambda *_, **__: None).__code__)


def assert_is_german(text):
    unquoted = re.sub(r"'[^']*'|--\w+", "", text)
    assert re.findall(r"\b(?:the|and|is|of|to|for|train|route|line|with|not)\b", unquoted, re.IGNORECASE) == []


# The layout, its routes and options; words of the advice, and of the first line that it names; each way to follow it.
ADVICE = {
    "unseen wagons": (
        (layout(FORK, "settings:\n  sees: all"), ["A-G1"], {"unlit": True}),
        ("'sees: locos'", "sees: all"),
        [("sees: all", "sees: locos\n  train_length: 100")],
    ),
    "unseen wagons in one section": (
        (layout(FORK, LOCOS + "sections:\n  W1: {sees: all}"), ["A-G1"], {"unlit": True}),
        ("Change 'sees' to 'locos' for W1", "W1: {sees: all}"),
        [("sees: all", "sees: locos")],
    ),
    "waived overlap": (
        (layout(MERGE, "signals:\n  N1: {overlap: none}"), ["A-N1"], {"overrun": True}),
        ("Change its 'overlap' to 1", "overlap: none"),
        [("overlap: none", "overlap: 1")],
    ),
    "all overlaps waived": (
        (layout(MERGE, "settings:\n  overlaps: false"), ["A-N1"], {"overrun": True}),
        ("'overlaps' under 'settings' to 'true'", "overlaps: false"),
        [("false", "true")],
    ),
    "one motor": (
        (MOTOR, ["A-N1"], {}),
        ("take out its 'coupled'", "coupled: W1"),
        [("coupled: W1, ", ""), ("N1> W2.right\n  - W1.left [G2] N2>", "N1> [X1] W2.right\n  - W1.left [G2] N2> [X2]")],
    ),
    "idle protector": (
        (PROTECT, ["A-East"], {}),
        ("'protect' names for W1.left", "protect:"),
        [("{protect: {W1.left: [Other]}}", "{}"), ("Board> W1.left", "Board> Gs W1.left")],
    ),
    "point left out": (
        (PANEL.replace("[W11, W12]", "[W11]"), [], {}),
        ("Add W12 to the 'points' of Adorf", "points: [W11]"),
        [("[W11]", "[W11, W12]")],
    ),
    "signal left out": (
        (PANEL.replace("[W11, W12]", "[W11]") + "key_locks:\n  K: {points: [W12], signals: [DF]}", [], {}),
        ("Add DA to the 'signals' of K", "K: {"),
        [("signals: [DF]", "signals: [DA, DF]")],
    ),
    "wrong normal": (
        (PANEL.replace("normal: left", "normal: right"), [], {}),
        ("give W12 'normal: left'", "W12: {normal"),
        [("normal: right", "normal: left")],
    ),
    "derailer in the way": (
        (layout("West [S] DA> Gs [E] East", COVERED + "key_locks: {K: {points: [Gs], signals: [DA]}}"), [], {}),
        ("Move it from this track line", "DA> Gs"),
        [("Gs [E] East", "[E] East\n  - buffer [G] Gs [G2] buffer")],
    ),
    "point under key": (
        (LOCKED, [], {}),
        ("'A-G2: {drop: true}'", "points: [W1]"),
        [("key_locks:", "routes:\n  A-G2: {drop: true}\nkey_locks:"), ("key_locks:\n  K: {points: [W1]}", "")],
    ),
}


@pytest.mark.parametrize("cause", ADVICE)
def test_following_the_advice_makes_the_finding_go_away(cause):
    (text, routes, scope), (words, on_line), changes = ADVICE[cause]
    found = told(text, *routes, **scope)
    [chapter] = found.chapters
    assert words in chapter.advice.render()
    assert on_line in text.splitlines()[int(re.search(r"\(line (\d+)", chapter.advice.render())[1]) - 1]
    assert_is_german(printed(found, "de"))
    for old, new in changes:
        assert is_clean(text.replace(old, new), *routes, **scope)


def test_unseen_wagons_on_the_line():
    def line_of(text):
        railway = Railway(table(text), Scope(unlit=True))
        return told(text, verdicts=list(search_all(text, railway, [Task(line="Bstadt-Cheim")], 3600, 1)), unlit=True)

    text = (CASES / "auto.yaml").read_text()
    found, mended = line_of(text), line_of(text + LOCOS)
    assert re.search("Train message on Cheim-Bstadt.*\n.*\n.*'sees: locos'", printed(found))
    assert not mended.chapters
    assert "The line block of Bstadt-Cheim" in printed(mended)
    assert_is_german(printed(found, "de") + printed(mended, "de"))


def test_a_route_that_is_never_freed_for_lack_of_a_detector(monkeypatch):
    take_out(monkeypatch, _actions.release_on_signallers_word)
    [chapter] = told(layout(FORK, "sections:\n  G1: {detector: none}"), "A-G1").chapters
    assert chapter.told[0].finding.accident.kind is Harm.NEVER_FREED
    assert "No detector reports a train in G1: wire one, and name it as 'detector' (line 7)" in chapter.advice.render()
    assert is_clean(layout(FORK), "A-G1")


@pytest.mark.parametrize("scope", [{}, {"unlit": True, "overrun": True}])
def test_the_file_is_not_blamed_for_a_fault_in_the_kernel(monkeypatch, scope):
    take_out(monkeypatch, _guards.sections_clear)
    found = told(layout(FORK), "A-G1", **scope)
    assert re.search(r"What to do:\n.*fault in Stellwerk.*club\.yaml", printed(found))
    assert_is_german(printed(found, "de"))


@pytest.mark.parametrize(
    ("rest", "words", "mended"),
    [
        ("sections: {G1: {detector: none}}", "No detector reports a train in G1", ""),
        (LOCOS, "the last wagon has left W1", LOCOS + "sections: {G1a: {length: 100}}"),
        (LOCOS + SHUNTS, "wagons unseen in G1, G1a, S, W1", SHUNTS),
    ],
    ids=["no detector", "no length", "shunting"],
)
def test_a_note_says_what_avoids_it(rest, words, mended, monkeypatch):
    monkeypatch.setattr(RouteGroup, "options", lambda *_: Options())  # notes come from the ordinary movements alone
    plain = "points: {W1: {feedback: none}}\nroutes: {A-W1: {drop: true}}\n"
    found = told(layout(SPUR, plain + rest), "A-G1")
    assert re.search(f"Note:\n.*'confirm arrival': A. .*{words}", printed(found))
    assert "no accident" in printed(found)
    assert_is_german(printed(found, "de"))
    assert not search(layout(SPUR, plain + mended), "A-G1")[0].needs.arrivals


@pytest.mark.parametrize(
    ("rest", "words"),
    [("", "fault in Stellwerk"), (LOCOS, "see too little"), (LOCOS + "sections: {G1: {sees: all}}", "Use one kind")],
)
def test_the_advice_against_an_alarm_depends_on_the_detectors(rest, words):
    needs = Needs(sections=frozenset({"G1"}), complaint=Message("Alarm", "Alarm"), empty_approach=True)
    found = told(layout(FORK, rest), verdicts=[Verdict(Task("A-G1"), 1, True, needs=needs)])
    assert re.search(f"taken for a fault.*{words}", printed(found))
    assert_is_german(printed(found, "de"))


def test_only_what_bears_on_the_layout_is_claimed():
    def claims(text):
        return printed(told(text, verdicts=[Verdict(Task("A-G1"), 1, True)]))

    plain, other = claims(layout(FORK)), claims(layout(FORK, LOCOS + "points: {W1: {feedback: none}}"))
    for words in "--unlit", "a point with feedback":
        assert (words in plain, words in other) == (True, False)
    for words in "longer than 100 cm", "no feedback":
        assert (words in plain, words in other) == (False, True)


def test_what_a_large_layout_is_spared_is_said():
    text = layout(FORK)
    railway, said = Railway(table(text), Scope()), []
    for is_small in True, False:
        railway.is_small = is_small
        found = report(railway, LayoutFile("club.yaml", text), [Verdict(Task("A-G1"), 1, True)], 0)
        said.append("the layout is large" in printed(found))
    assert said == [False, True]
    assert_is_german(printed(found, "de"))


def test_findings_with_one_cause_are_told_once(tmp_path, capsys, monkeypatch):
    split = str(CASES / "split.yaml")
    command = ["verify", split, "N1-East", "P1-West", "--unlit", "--jobs", "1"]
    assert main(command) == 1
    english, errors = capsys.readouterr()
    assert errors == ""
    story = " ".join(english.split())
    assert "Train 1 passes N1, and runs as far as F0. The signaller sets the route from A to N1." in story
    assert "Train 1 still stands in W2, G1b, but the box takes that track to be clear." in story
    assert [story.count(it) for it in ("The accident:", "'sees: locos'", "occupy", "--out found")] == [1, 1, 0, 1]
    assert story.endswith("Split: 2 findings, with 1 cause.")

    monkeypatch.setenv("STELLWERK_LANG", "de")
    assert main([*command, "--out", str(tmp_path)]) == 1
    assert "--out" not in capsys.readouterr().out
    case = (tmp_path / "collision-G1b.case").read_text("utf-8")
    assert case.startswith("# Zusammenstoß: ")
    assert_is_german(" ".join(re.findall("#.*", case)))
    Play((CASES / "split.yaml").read_text())(re.sub("#.*", "", case))

    page = (tmp_path / "verify.html").read_text("utf-8")
    assert not re.search("http|<script|src=", page)
    first, _ = map(fromstring, re.findall("<figure><div>(.*?)</div>", page))
    lit = {look: {it.get("data-section") for it in first.iterfind(f".//*[@data-look='{look}']")} for look in LOOKS}
    assert lit == {
        "occupied": {"SW", "F0"},
        "inferred": {"G1b", "W2"},
        "path": {"A0", "W1", "G1a", "SE"},
    }
    ring = first.find(".//*[@class='ring']")
    assert first.find(".//*[@data-name='G1b']").get("transform") == f"translate({ring.get('cx')} {ring.get('cy')})"


def test_a_users_names_stay_text_on_the_page():
    text = "name: <script>x</script>\n" + LOCKED.replace("G2", "G&amp;{2}")
    page = as_page(table(text).layout, told(text), "en")
    assert "<script" not in page
    assert "&lt;script&gt;x" in page
    assert "G&amp;amp;{2}" in page
    assert "G&amp;{2}" not in page


def test_a_large_diagram_is_cut_down_to_the_place():
    drawn = diagram(table(layout(f"West {' '.join(f'[B{n}] S{n}>' for n in range(40))} [E] East")).layout)
    still = Still([Strip("path", frozenset({"B20"}), frozenset())], {}, {}, (Kind.SECTION, "B21"))
    [picture], is_part = marked(drawn, still)
    assert is_part
    assert [f'data-name="{it}"' in picture for it in ("B1", "B20", "B21", "B39")] == [False, True, True, False]
    far_apart = still._replace(strips=[Strip("path", frozenset({"B1", "B39"}), frozenset())])
    assert ['data-name="B1"' in it for it in marked(drawn, far_apart)[0]] == [True, False]


def test_errors_in_german(tmp_path, capsys):
    (tmp_path / "a.yaml").write_text(layout(FORK))
    command = ["verify", str(tmp_path / "a.yaml")]
    assert main([*command, "A-G3", "--lang", "de"]) == 2
    assert "keine Fahrstraße 'A-G3'; ist 'A-G2' gemeint?" in capsys.readouterr().err
    assert main([*command, "A-G1", "--lang", "de", "--out", str(tmp_path / "a.yaml")]) == 2
    assert "lässt sich nicht schreiben (das ist eine Datei" in capsys.readouterr().err


def _is_message(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"


def _fields(wording):
    return {field for _, field, _, _ in Formatter().parse(wording) if field}


def test_no_text_lacks_a_language():
    package = ROOT / "controller/stellwerk"
    for path in [*(package / "verify").rglob("*.py"), package / "cli/_verify.py"]:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        for message in filter(_is_message, nodes):
            english, german = (ast.literal_eval(it) for it in message.args)
            assert _fields(english) == _fields(german), english
            assert german, english
            assert_is_german(re.sub(r"{.*?}", "", german))
        if path.parent.name in ("telling", "cli"):
            excused = {part for it in nodes if _is_message(it) for part in it.args}
            excused |= {it.value for it in nodes if isinstance(it, ast.Expr)}
            texts = (it.value for it in nodes if isinstance(it, ast.Constant) and it not in excused)
            assert [it for it in texts if re.search(r"\b(the|and|is|of|not) [a-z]", str(it))] == []
    assert GERMAN.keys() == set(Harm)


def test_a_kind_of_accident_with_no_german_name_keeps_its_english(monkeypatch):
    monkeypatch.delitem(GERMAN, Harm.COLLISION)
    assert name_of(Harm.COLLISION).render("de") == "Collision"


def test_a_sentence_leaves_the_case_of_a_name_alone():
    clause = Message("{who} moves", "{who} fährt")
    assert sentence(clause(who="w1")).render() == "w1 moves."
    assert sentence(clause(who=Message("a train", "ein Zug"))).render("de") == "Ein Zug fährt."


def progress_at(times, stream):
    """What is written at each of these times, while the second of three groups runs."""
    progress, written = Progress(3, stream, "en", iter([0, *times]).__next__), []
    for _ in times:
        start = stream.tell()
        progress.show(1)
        written.append(stream.getvalue()[start:])
    progress.close()
    return written


def test_without_a_terminal_there_is_a_line_now_and_then():
    line = "Searching: 1 of 3 groups done, {}\n".format
    assert progress_at([1, 29, 31, 45, 62], io.StringIO()) == ["", "", line("00:31"), "", line("01:02")]


def test_on_a_terminal_the_bar_moves_while_one_group_runs():
    stream = io.StringIO()
    stream.isatty = lambda: True
    bars = [it.split("|")[1] for it in progress_at([1, 3, 9, 60], stream)]
    assert len(set(bars)) == 4
    assert bars[-1].endswith("   ")


def test_progress_is_shown_before_the_group_is_done(monkeypatch):
    shown = threading.Semaphore(0)
    monkeypatch.setattr(_workers, "search_one", lambda *_: all(shown.acquire(timeout=60) for _ in range(2)))
    railway = Railway(table(layout(FORK)), Scope())
    assert list(search_all("", railway, [Task("A-G1")], 60, 1, lambda _: shown.release())) == [True]
