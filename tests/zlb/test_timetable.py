"""Reading a timetable, and what follows from it."""

import pytest

from stellwerk.reports.zlb_papers._sheets import place_sheets, train_sheets
from stellwerk.timetable import plan_from
from support import ROOT, Play, run_cli, table

PAPER = (ROOT / "tests/zlb/line.yaml").read_text().replace(", offers: true", "")
LINE = table(PAPER).layout.branch
CROSSING = "Zug;Ort;An;Ab\n1;Fburg;;17:30\n1;Adorf;17:40;17:50\n1;Bstadt;18:00\n"
CROSSING += "2;Bstadt;;17:35\n2;Adorf;17:45;17:48\n2;Fburg;17:58\n"

# The facts of Ril 436.0001A01. The other trains' times are made up to fit.
MODEL = """format: 1
zlb:
  speeds: {0: 50, 34.6: 30}
  places:
    - {name: Adorf, km: 0}
    - {name: Bstadt, km: 4.5, spring_points: true}
    - {name: Cweiler, km: 8.7}
    - {name: Ebach, km: 18.8}
    - {name: Fburg, km: 23.3}
    - {name: Gfeld, km: 28.7, kind: staffed}
    - {name: Kfeld, km: 35.3}
    - {name: Lkirchen, km: 38.7}
"""
TRAINS = """Zug;Ort;An;Ab;Meldungen
65326;Adorf;;17:35\n;Bstadt;17:48;17:58\n;Cweiler;18:04;18:23\n;Ebach;18:45;19:20\n;Fburg;19:32;20:10
;Gfeld;20:24;21:24\n;Kfeld;21:39;21:41\n;Lkirchen;21:48;;As
4063;Cweiler;;17:45\n;Bstadt;17:52;17:54\n;Adorf;18:02
4065;Fburg;;19:00\n;Ebach;19:10;19:12\n;Cweiler;19:30
4066;Fburg;;20:40\n;Gfeld;20:50;20:52\n;Kfeld;21:00
65327;Lkirchen;;21:25\n;Kfeld;21:33;21:45\n;Gfeld;21:58
"""


def test_the_buchfahrplan_of_65326():
    line = table(MODEL).layout.branch
    plan, problems = plan_from(TRAINS, line)
    assert problems == ()
    rows = next(train_sheets(line, plan)).rows
    assert [row[1:] for row in rows] == [
        ["Adorf", "0,0", "", "", "17:35", "", "", "Zf Fe"],
        ["Bstadt", "4,5", "", "17:48", "17:58", "4063", "", "Zf Ak+Fe"],
        ["Cweiler", "8,7", "", "18:04", "18:23", "", "", ""],
        ["Ebach", "18,8", "4065", "18:45", "19:20", "4065", "", "Zf Ak+Fe, Zf f. 4065 Ak+Fe"],
        ["Fburg", "23,3", "", "19:32", "20:10", "", "", ""],
        ["Gfeld", "28,7", "", "20:24", "21:24", "", "durch 4066", "Zf Ak, öBfFdl Fe"],
        ["Kfeld", "35,3", "65326 Halt", "21:39", "21:41", "65327", "", "Zf 65327 Ak+Fe"],
        ["Lkirchen", "38,7", "", "21:48", "", "", "", "Zf Ak+As"],
    ]
    assert rows[5][0] == "28,7: 50; 34,6: 30"
    assert [row[2] for row in list(place_sheets(line, plan))[5].rows] == ["65326", "4066", "65327"]


@pytest.mark.parametrize(
    "text",
    [
        "Fahrplan für Samstag;;;\n;;;\n" + CROSSING.replace("\n2;B", "\n;;;\n\n2;B"),
        CROSSING.replace(":", "."),
        CROSSING.replace(":", ",").replace("17,30", "17,3").replace("18,00", "18"),
        CROSSING.replace(";", ",").replace("Zug,Ort,An,Ab", '"Train", "Place", "Arrival", "Departure"'),
        CROSSING.replace(";", "\t").replace("17:30", "17:30:00").replace("Adorf", " adorf "),
    ],
)
def test_as_spreadsheets_save_it(text):
    assert plan_from(text, LINE) == plan_from(CROSSING, LINE)
    assert plan_from(text, LINE)[0].call("1", 2).crosses == ("2",)


def test_past_midnight():
    text = "Zug;Ort;An;Ab\n1;Fburg;;23:55\n1;Adorf;0:05;0:20\n1;Bstadt;0:30\n"
    text += "2;Bstadt;;0:02\n2;Adorf;0:12;0:14\n2;Fburg;0:24"
    assert plan_from(text, LINE)[0].call("2", 2).stops_outside == "2"


def test_mistakes_name_their_line(tmp_path):
    (tmp_path / "x.yaml").write_text(PAPER + "  timetable: Züge.csv")
    assert "x.yaml:9:" in run_cli("check", tmp_path / "x.yaml").stdout
    (tmp_path / "Züge.csv").write_bytes(
        ("Züge\r\n" + CROSSING.replace("1;Adorf", "1;Adörf").replace("17:48", "17:61")).encode("cp1252")
    )
    done = run_cli("check", tmp_path / "x.yaml")
    assert "Züge.csv:4: unknown place 'Adörf'; did you mean 'Adorf'?" in done.stdout
    assert (done.returncode, "Züge.csv:7: '17:61' is no time" in done.stdout) == (1, True)
    (tmp_path / "Züge.csv").write_text(CROSSING)
    assert "Buchfahrplan Zug 2" in run_cli("timetable", tmp_path / "x.yaml").stdout


def test_a_clash_on_the_line_is_a_warning():
    [problem] = plan_from(CROSSING.replace("17:45;17:48", "17:55;17:56"), LINE)[1]
    assert (problem.warning, problem.cause) == (True, "trains 2 and 1 would both be in Adorf-Bstadt")


@pytest.fixture
def play():
    return Play(table(PAPER, CROSSING))("train 1 at Fburg; train 2 at Bstadt")


def test_the_timetable_gives_the_stop_the_crossing_and_the_delay(play):
    assert "more than 10 minutes" in play("clock 17:19").refusal("say Darf Zug 1 bis Adorf fahren?")
    assert "must wait for 2 in Adorf" in play("wait 10min").refusal("say Darf Zug 1 bis Bstadt fahren?")
    play("say Darf Zug 1 bis Adorf fahren?; say Darf Zug 2 bis Adorf fahren?; wait 23min; say Zug 1 in Adorf.")
    assert "! Train 1 is 12 minutes late" in play.log
    assert play.facts("unit", "1")["owes"] == ["Adorf Fe", "Bstadt Ak"]
    assert play("order 1 reports Adorf Ve; order 1 skips Bstadt Ak").facts("unit", "1")["owes"] == ["Adorf Fe+Ve"]


def test_a_crossing_is_moved_only_when_the_other_train_has_its_order(play):
    ask = "say Darf Zug 1 bis Bstadt fahren?"
    play(f"order 1 crosses 2 Bstadt; refused {ask}; order 2 crosses 1 Bstadt; refused say Darf Zug 2 bis Adorf fahren?")
    play(f"{ask}; say Zug 1 in Bstadt.; say Darf Zug 2 bis Fburg fahren?")
    assert any("kreuzt mit Zug 2 in Bstadt anstatt in Adorf" in it for it in play.log)


def test_cancelled_and_special_trains(play):
    ask = "say Darf Zug 1 bis Bstadt fahren?"
    play(f"train 2 off; order 1 no-meeting 2; refused {ask}; train 2 cancelled; {ask}; train 77 at Cheim")
    assert "Sonderzug 77 steht in Cheim." in play.log
