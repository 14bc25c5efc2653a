"""People type as they speak: times, umlauts written out, and place names of several words."""

import pytest

from neighbours.lines import Line, station
from runtime.rig import Simulated
from stellwerk.language import Failure
from stellwerk.reports.zlb_papers import paper
from support import DEMO, DEMO_TIMETABLE, ROOT, Play, problems, run_cli, table

PAPER = (ROOT / "tests/zlb/line.yaml").read_text().replace(", offers: true", "")
KEEPER = PAPER.replace("{name: Adorf}", "{name: Adorf, keeper: true}")
SPAS = PAPER.replace("Fburg", "St. Goar (Süd)").replace("Adorf", "Bad Ems").replace("Bstadt", "Großmoerlen")
TIMES = ["um 17.35", "17:35 Uhr", "um 17 Uhr 35", "17.35", "um 17.35Uhr", "gegen 17,35 Uhr", "um 1735", "um 9 Uhr"]


def book(play):
    return [entry.text for entry in play.box.kernel.state.register.book]


def unclear(play, line):
    reply = play.bench.execute(line)
    assert reply.failure is Failure.INVALID, reply
    return reply.reason


def test_the_case():
    assert run_cli("test", ROOT / "tests/zlb/line.yaml", ROOT / "tests/zlb/line-as-typed.case").returncode == 0


@pytest.mark.parametrize("time", TIMES)
def test_a_time_changes_no_message(time):
    script = (
        "train 1 at Fburg; say Darf Zug 1 {} bis Adorf fahren?; say Zug 1 in Adorf {}.;"
        "say Zug 1 darf bis Bstadt fahren, {}; say Zug 1 hat Adorf {} verlassen; say {} Zug 1 in Bstadt;"
        "say Darf Zug 1 bis Cheim fahren; say Zug 1 {} in Cheim; say Zug 1 in Cheim in Gleis 1.10 {} abgestellt"
    )
    timed, bare = (book(Play(PAPER)(script.replace("{}", it))) for it in (time, ""))
    assert timed == bare
    assert timed[-1] == "Zug 1 in Cheim in Gleis 1.10 abgestellt."


@pytest.mark.parametrize("time", TIMES)
def test_a_time_changes_no_message_to_a_neighbour(time):
    script = "tell C Wird Zug 7 {} angenommen?; tell C-B Zug 7 ja {}; tell C Zug 7 ab {}"
    assert Line()(script.replace("{}", time)).book()[:2] == ["Wird Zug 7 angenommen?", "Zug 7 ja"]


def test_kilometres_are_no_time():
    play = Play(PAPER)("train 9 at Adorf; line close Adorf-Bstadt")
    play("say Darf Sperrfahrt 9 um 12.30 bis km 12.30 Richtung Bstadt und zurueck fahren?")
    assert book(play)[-1] == "Sperrfahrt 9 darf bis km 12.30 Richtung Bstadt und zurück fahren."


@pytest.mark.parametrize(
    ("words", "time"),
    [("ab 35", "35"), ("ab 17:35 Uhr", "17:35"), ("ab um 17 Uhr 5", "17.05"), ("um 17.35 ab", "17.35")],
)
def test_a_keeper_is_told_a_time(words, time):
    play = Play(KEEPER)(f"train 1 at Adorf; say Zug 1 in Adorf vsl {words}")
    assert book(play)[-1] == f"Zug 1 in Adorf voraussichtlich ab {time}."


@pytest.mark.parametrize("words", ["ab Banane", "ab", "ab 61", "ab 25.10", "ab 17.75", "ab 35 Banane"])
def test_what_is_no_time_tells_no_keeper(words):
    play = Play(KEEPER)("train 1 at Adorf")
    assert "is no time" in unclear(play, f"say Zug 1 in Adorf voraussichtlich {words}")
    assert "has not been told" in play.refusal("say Darf Zug 1 bis Bstadt fahren?")


@pytest.mark.parametrize("words", ["in Bad Ems nicht angekommen", "in Bad", "in Bad Ems um 25.70", "nicht in Bad Ems"])
def test_further_words_make_no_arrival(words):
    play = Play(SPAS)("train 1 at Cheim; say Darf Zug 1 bis Grossmörlen fahren; say Zug 1 in GROSSMOERLEN")
    unclear(play("say Darf Zug 1 bis Bad Ems fahren"), f"say Zug 1 {words}")


def test_every_command_takes_a_name_of_several_words():
    play = Play(SPAS)(
        """
        train 7 at st. goar (sued); train 8 at Grossmörlen
        say Darf Zug 7 bis Bad Ems fahren?; expect stretch St. Goar (Süd)-Bad Ems occupied
        say Zug 7 in Bf Bad Ems um 17 Uhr 35; expect place Bad Ems not clear
        order 8 stop-at-trapeztafel Bad Ems; order withdraw 1 at Großmoerlen; order 8 pass DA bad ems
        order 8 caution Bad Ems-Großmoerlen 20 30; order 7 crosses 8 Bad Ems; order 8 reports Bad Ems Ak
        line close Bad Ems loop; line open Bad Ems loop; line close Bad Ems-St. Goar (Süd)
        refused say Darf Zug 7 bis St. Goar (Süd) fahren?; line open Bad Ems-St. Goar (Sued)
        say Fahrweg fuer Zug 8 in Bad Ems nach Gleis 2 gesichert
        line work Bad Ems-Großmoerlen begins; say Zug 8 von Großmörlen nach Bad Ems; line work Bad Ems-Großmoerlen ends
        say Zug 7 in Bad Ems in Gleis 3 abgestellt; say Darf in Bad Ems rangiert werden?; confirm empty Bad Ems
        order Rf1 shunt-into Bad Ems-Großmoerlen; say Rangieren in Bad Ems beendet
        """
    )
    assert book(play)[:2] == ["Zug 7 steht in St. Goar (Süd).", "Zug 8 steht in Großmoerlen."]
    assert "Fernsprechbuch Bad Ems" in paper("telephone", play.box.layout, play.box.kernel.state)
    assert "did you mean 'Bad Ems'" in unclear(play, "train 9 at Bad Emz")


def test_a_request_to_shunt_is_refused_by_the_name_of_its_place():
    play = Play(SPAS)
    play.bench.session.by_person = True
    play("train 1 at Cheim; say Darf Zug 1 bis Großmoerlen fahren; say Darf in Bad Ems rangiert werden?")
    play("say Bad Ems Nein, warten.")
    assert [name for name, _ in play.box.kernel.state.register.asked] == ["1"]


@pytest.mark.parametrize(
    ("words", "offered"),
    [("train 7 at", "Bad Ems"), ("train 7 at Bad", "Ems"), ("line close Bad Ems", "loop"), ("line close Bad", "Ems")],
)
def test_completion(words, offered):
    assert offered in Play(SPAS).bench.session.grammar.complete(words.split())


def test_a_neighbour_of_two_words():
    play = Line(station("Weißer Hirsch", "Bad Münster"))
    play(
        """
        tell Bad Muenster Kann Gleis von Weisser Hirsch nach Bad Muenster gesperrt werden? Müller
        tell Bad Münster Sperrung entfaellt
        tell Bad Münster Kann Zug 7 mit Zug 8 in bad münster kreuzen?
        tell Bad Münster Darf Zug 7 abgelaßen werden?; tell Bad Münster-Weißer Hirsch Zug 7 ja
        expect line Weisser Hirsch-Bad Münster accepted
        route N1 Bad Muenster; wait 5s; expect route N1-Bad Münster not idle; expect signal N1 not hp0
        order 7 befehl-a Bad Münster Bad Münster meiden
        """
    )
    said = play.book("Weißer Hirsch-Bad Münster")
    assert said[0] == "Kann Gleis von Weißer Hirsch nach Bad Münster gesperrt werden?"
    assert said[-1].endswith(": Bad Münster meiden")
    unclear(play, "tell Bad Münster Kann Zug 7 mit Zug 8 in Bad Ems kreuzen?")


def test_names_that_differ_only_in_spelling_stay_apart():
    play = Play(PAPER.replace("Adorf", "Münster").replace("Cheim", "Muenster"))
    play("train 1 at Bstadt; say Darf Zug 1 bis muenster fahren; expect place Muenster occupied")
    play("expect place Münster clear")


@pytest.mark.parametrize(
    ("name", "told"),
    [("Adorf Bahnhof", "cannot tell Adorf Bahnhof from Adorf"), ("Bad <b>", "not a name"), ("Bad " * 20, "longer")],
)
def test_names_that_cannot_be_used(name, told):
    assert told in problems(PAPER.replace("{name: Cheim}", f"{{name: {name}}}"))[0]


def renamed(text):
    for old, new in {"Fburg": "Alt Fburg", "Adorf": "Bad Öms", "Bstadt": "Groß Bstadt", "Cheim": "Neu Cheim"}.items():
        text = text.replace(old, new)
    return text


def test_the_packaged_line_with_long_names_is_tied_in_the_same_way():
    before, after = table(DEMO), table(renamed(DEMO))
    assert list(after.routes) == [renamed(it) for it in before.routes]
    assert after.ties.part_of == before.ties.part_of != {}
    plan = Play(table(renamed(DEMO), renamed(DEMO_TIMETABLE).replace("Ö", "Oe"))).box.kernel.state.plan
    assert plan == Play(table(DEMO, DEMO_TIMETABLE)).box.kernel.state.plan
    assert plan.trains
    Play(after)(
        "key issue ZF1 Müller; key insert Bad Oems; expect site Bad Öms in; press Bad Öms W11; key remove Bad Öms"
    )


def test_an_evening_is_cut_out_as_a_case(tmp_path):
    (tmp_path / "line.yaml").write_text(SPAS)
    box = Simulated(tmp_path / "state", SPAS)
    box("train 7 at Bad Ems; order 7 caution Bad Ems-Großmoerlen 10; say Darf Zug 7 bis St. Goar (Süd) fahren?")
    box.kill()
    case = run_cli("replay", tmp_path / "state", "--case").stdout
    assert "train 7 at Bad Ems" in case
    (tmp_path / "cut.case").write_text(case + "expect stretch St. Goar (Süd)-Bad Ems occupied\n")
    assert run_cli("test", tmp_path / "line.yaml", tmp_path / "cut.case").returncode == 0
