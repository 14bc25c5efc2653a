"""The Zugmeldungen with the signaller at a boundary, in the books and the log."""

import pytest

from stellwerk.reports.zlb_papers import book, paper
from stellwerk.reports.zlb_papers._sheets import telephone_books
from support import ROOT, Play, table

OFFERS = (ROOT / "tests/zlb/line.yaml").read_text()
PAPER = OFFERS.replace(", offers: true", "")
THROUGH = PAPER.replace("{name: Cheim}", "{name: Cheim, kind: boundary}")
ENTERS = "train 1 at Fburg; say Darf Zug 1 bis Bstadt fahren?"
BANKED = "mit Schiebetriebfahrzeug"


def calls(play, place="Fburg"):
    state = play.box.kernel.state
    sheets = telephone_books(play.box.layout.branch, state.plan, state.register)
    return [(row[0], row[4]) for row in next(it for it in sheets if it.title.endswith(place)).rows]


def reported_back(play):
    return [it.partition(": ")[2] for it in play.log if it.startswith("Zugleiter to Fburg") and " in " in it]


def test_a_train_that_enters():
    play = Play(PAPER)(f"{ENTERS}; say Zug 1 ab 3; clock 6:10; say Zug 1 in Adorf; say Zug 1 in Bstadt")
    assert calls(play)[1:] == [
        ("", "Wird Zug 1 angenommen?"),
        (2, "Zug 1 darf bis Bstadt fahren."),
        ("", "Zug 1 bis Bstadt ja."),
        ("", "Zug 1 voraussichtlich ab 06:00."),
        (3, "Zug 1 ab 3."),
        ("", "Zug 1 in Adorf."),
    ]
    assert play.log[1:4] == [
        "Fburg to Zugleiter: Wird Zug 1 angenommen?",
        "Zug 1 darf bis Bstadt fahren.",
        "Zugleiter to Fburg: Zug 1 bis Bstadt ja.",
    ]
    assert reported_back(play) == ["Zug 1 in Adorf."]
    state = play.box.kernel.state
    sheet = book(play.box.layout.branch, state.plan, state.register)
    assert [row[0] for row in sheet.rows] == [1, 2, 3, 4, 5]
    assert [dict(zip(sheet.head, row, strict=True))["Rückmeldung Fburg"] for row in sheet.rows[3:]] == [
        "Zug 1 in Adorf.",
        "",
    ]
    assert '<td class="boundary">' * 4 + "06:10" in paper("book", play.box.layout, state)


@pytest.mark.parametrize(
    ("text", "typed", "numbers"),
    [
        (PAPER, "", ["", "", 3]),
        (OFFERS, "Zug 2 ja", ["", 2, 4]),
        (OFFERS, "Wird Zug 2 angenommen; say Zug 2 ja", [2, 3, 5]),
    ],
)
def test_a_train_that_leaves_has_each_message_once(text, typed, numbers):
    play = Play(text)(
        f"train 2 at Adorf; {typed and 'say'} {typed}; say Darf Zug 2 bis Fburg fahren; say Zug 2 in Fburg"
    )
    assert calls(play) == list(zip(numbers, ["Wird Zug 2 angenommen?", "Zug 2 ja.", "Zug 2 in Fburg."], strict=True))


def test_a_train_from_one_boundary_to_the_other():
    play = Play(THROUGH.replace(", kind: staffed", ""))("train 1 at Fburg; say Zug 1 bis Cheim ja; say Zug 1 in Cheim")
    assert [text for _, text in calls(play, "Cheim")] == ["Wird Zug 1 angenommen?", "Zug 1 ja.", "Zug 1 in Cheim."]
    assert reported_back(play) == ["Zug 1 in Cheim."]


def test_the_departure_is_that_of_the_timetable():
    play = Play(table(PAPER, "Zug;Ort;An;Ab\n1;Fburg;;17.31\n1;Bstadt;17.50;\n"))(ENTERS)
    assert calls(play)[-1] == ("", "Zug 1 voraussichtlich ab 17:31.")


def test_striking_an_arrival_strikes_its_report_back():
    play = Play(PAPER)(f"{ENTERS}; say Zug 1 in Bstadt; strike 3; say Zug 1 in Adorf")
    assert calls(play)[-2:] == [("", "Zug 1 in Bstadt. (gestrichen)"), ("", "Zug 1 in Adorf.")]


@pytest.mark.parametrize(
    ("script", "back"),
    [
        (f"{ENTERS} {BANKED}; say Zug 1 in Bstadt", []),
        (f"{ENTERS} {BANKED}; say Zug 1 in Bstadt {BANKED}", ["Zug 1 in Bstadt."]),
        (f"{ENTERS} {BANKED}; say Zug 1 in Bstadt; say Schiebetfz von Zug 1 in Fburg", ["Zug 1 in Bstadt."]),
        (f"{ENTERS} {BANKED}; say Schiebetfz von Zug 1 in Fburg; say Zug 1 in Bstadt", ["Zug 1 in Bstadt."]),
        (f"{ENTERS}; train 1 off; train 1 at Adorf; say Zug 1 bis Bstadt ja; say Zug 1 in Bstadt", []),
        (f"{ENTERS}; strike 2; train 1 at Adorf; say Zug 1 bis Bstadt ja; say Zug 1 in Bstadt", []),
        ("train 1 at Fburg; train 1 alone; say Zug 1 in Fburg", []),
    ],
)
def test_only_what_has_come_in_whole_is_reported_back(script, back):
    assert reported_back(Play(PAPER)(script)) == back


@pytest.mark.parametrize("before", ["train 1 at Fburg", "train 1 at Adorf; say Zug 1 bis Bstadt ja"])
def test_only_a_train_that_enters_is_reported_away(before):
    assert "no Fahrerlaubnis from there" in Play(PAPER)(before).refusal("say Zug 1 ab 35")
