"""Rules 34 and 35."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from runtime.rig import Simulated
from stellwerk.language import Failure
from stellwerk.reports.zlb_papers import paper
from support import ADORF, DEMO, ROOT, Play, run_cli, table

HERE = ROOT / "tests/zlb"
PAPER = (HERE / "line.yaml").read_text().replace(", offers: true", "")
PAPER_TABLE = table(PAPER)
TWO = "train 1 at Fburg; train 2 at Bstadt; say Darf Zug 1 bis Adorf fahren?"
BANKED = "mit Schiebetriebfahrzeug"


def test_the_worked_examples():
    done = run_cli("test", HERE / "line.yaml", *sorted(HERE.glob("examples/*.case")))
    assert done.stdout.endswith("5 passed, 0 failed\n"), done.stdout


@pytest.mark.parametrize(
    "text",
    ["Zuglaufmeldung: Darf Zug 1 bis Adorf fahren?", "darf z1 bis ADORF fahren", "Darf Zug1 bis Bf Adorf fahren ?"],
)
def test_wordings_are_forgiving_and_answers_are_fixed(text):
    play = Play(PAPER_TABLE)("train 1 at Fburg; train 2 at Bstadt")
    assert play.bench.execute(f"say {text}").as_json()["answer"] == "Zug 1 darf bis Adorf fahren."
    reply = play.bench.execute("say Darf Zug 2 bis Adorf fahren?")
    assert (reply.answer, reply.rule) == ("Nein, warten.", "Ril 436.0003 1 (2)")
    assert "Adorf is occupied by 1" in reply.reason


@pytest.mark.parametrize(
    "line",
    [
        "say hello",
        "say Zug 1 in Xdorf.",
        "refused say Zug 1 in Xdorf.",
        "order 1 caution Adorf 20",
        "clock 25:00",
        "train <b> at Adorf",
    ],
)
def test_what_is_not_understood_is_no_refusal(line):
    assert Play(PAPER_TABLE)("train 1 at Fburg").bench.execute(line).failure is Failure.INVALID


@pytest.mark.parametrize(
    ("before", "line", "told"),
    [
        ("", "say Zug 1 in Bstadt.", "no Fahrerlaubnis that leads"),
        ("", "say Zug 9 in Adorf.", "no train 9"),
        ("", "say Zug 1 hat Adorf verlassen.", "no Fahrerlaubnis out of"),
        ("", "say Zug 1 in Adorf in Gleis 3 abgestellt.", "does not stand"),
        ("", "say Fahrweg für Zug 2 nach Gleis 2 gesichert.", "no first train"),
        ("", "say Rangieren in Adorf erlaubt.", "1 has Fahrerlaubnis into"),
        ("", "train 3 at Adorf", "1 has Fahrerlaubnis into"),
        ("", "say Darf Zug 1 bis Fburg fahren?", "not reported its arrival"),
        ("", "line work Fburg-Adorf begins", "occupied by 1"),
        ("order 2 stop-at-trapeztafel Adorf", "say Darf Zug 2 bis Fburg fahren?", "Adorf is occupied"),
        ("say Zug 1 in Adorf.", "say Darf Zug 1 bis Cheim fahren?", "only as far as Bstadt"),
        (
            "order 2 stop-at-trapeztafel Adorf; say Zug 2 darf bis Adorf fahren",
            "order withdraw 1 at Bstadt",
            "must stop",
        ),
        ("order 2 stop-at-trapeztafel Adorf", "order withdraw 1 at Cheim", "does not have 2 in Cheim"),
        (
            "order 2 stop-at-trapeztafel Adorf; order withdraw 1 at Bstadt",
            "say Darf Zug 2 bis Adorf fahren?",
            "no order",
        ),
        ("line close Bstadt-Cheim", "say Darf Zug 2 bis Cheim fahren?", "is closed"),
        ("line close Cheim", "say Darf Zug 2 bis Cheim fahren?", "is closed"),
        (
            "say Zug 1 in Adorf.; line close Adorf loop",
            "say Fahrweg für Zug 2 nach Gleis 2 gesichert.",
            "no first train",
        ),
        ("", "train 2 alone", "occupied by 1"),
    ],
)
def test_34_refusals(before, line, told):
    assert told in Play(PAPER_TABLE)(f"{TWO}; {before}").refusal(line)


def test_34_the_first_train_may_ask_second_and_the_order_of_entry_is_changed_in_order():
    play = Play(PAPER_TABLE)("train 1 at Fburg; train 2 at Bstadt; order 1 stop-at-trapeztafel Adorf")
    play("say Darf Zug 1 bis Adorf fahren?; say Darf Zug 2 bis Adorf fahren?; refused order 1 no-stop Adorf")
    play("order 2 stop-at-trapeztafel Adorf; order 1 no-stop Adorf; refused order 2 no-stop Adorf")


def test_34_an_order_to_stop_is_good_for_one_entry():
    play = Play(PAPER_TABLE)(f"{TWO}; say Zug 1 in Adorf.; order 2 stop-at-trapeztafel Adorf")
    play(
        "say Darf Zug 2 bis Adorf fahren?; say Zug 2 in Adorf.; say Darf Zug 2 bis Bstadt fahren?; say Zug 2 in Bstadt."
    )
    play("refused say Darf Zug 2 bis Adorf fahren?")


def test_34_spring_points_part_opposing_trains_but_not_following_ones():
    play = Play(PAPER.replace("Adorf}", "Adorf, spring_points: true}"))(f"{TWO}; say Darf Zug 2 bis Adorf fahren?")
    play("say Zug 1 in Adorf.; train 3 at Fburg; refused say Darf Zug 3 bis Adorf fahren?")


def test_34_a_banker_that_turns_back_keeps_the_stretch():
    play = Play(PAPER_TABLE)(f"train 1 at Adorf; say Darf Zug 1 bis Bstadt fahren {BANKED}; say Zug 1 in Bstadt.")
    play("expect stretch Bstadt-Adorf occupied; refused say Schiebetriebfahrzeug von Zug 1 in Bstadt.")
    play("say Schiebetfz von Zug 1 in Adorf.; expect stretch Adorf-Bstadt clear; expect place Adorf occupied")


def test_34_a_sperrfahrt():
    ask = "say Darf Sperrfahrt 9 bis km 3,5 Richtung Bstadt und zurück fahren?"
    play = Play(PAPER_TABLE)(f"train 9 at Adorf; refused {ask}; line close Adorf-Bstadt; {ask}")
    play("refused line open Adorf-Bstadt; refused say Zug 9 in Bstadt.; say Sperrfahrt 9 in Adorf.")
    play("expect stretch Adorf-Bstadt occupied; line open Adorf-Bstadt; expect stretch Adorf-Bstadt clear")


@pytest.mark.parametrize(
    ("text", "cause", "telling"),
    [
        (PAPER, "line work Adorf-Bstadt begins", "Zug 1 von Adorf nach Bstadt"),
        (PAPER.replace("Adorf}", "Adorf, keeper: true}"), "", "Zug 1 in Adorf vsl. ab 35"),
    ],
)
def test_34_work_sites_and_keepers_are_told_in_time(text, cause, telling):
    play, ask = Play(text)(f"{cause}; train 1 at Fburg"), "say Darf Zug 1 bis Bstadt fahren?"
    assert "only as far as Adorf" in play.refusal(ask)
    play(f"say Darf Zug 1 bis Adorf fahren?; say Zug 1 in Adorf.; refused {ask}")
    play(f"say {telling}; wait 6min; refused {ask}; say {telling}; wait 4min; {ask}")


def test_34_a_failed_magnet_and_a_lost_key_need_orders():
    play, ask = Play(PAPER + "keys: [ZF1]")("train 1 at Fburg"), "say Darf Zug 1 bis Adorf fahren?"
    play(f"line magnet Fburg-Adorf failed; refused {ask}; order 1 caution Fburg-Adorf 34; key lost ZF1; refused {ask}")
    play(f"order 1 lost-key; {ask}")
    assert any("höchstens 50 km/h zwischen Fburg und Adorf. Grund 34" in it for it in play.log)


def test_34_one_train_alone_and_shunting_beyond_the_limit():
    play = Play(PAPER_TABLE)("train 1 at Fburg; train 2 at Bstadt; train 1 alone; expect place Cheim occupied")
    play("refused say Darf Zug 2 bis Cheim fahren?; say Zug 1 in Adorf.; expect place Cheim clear")
    play("order 2 stop-at-trapeztafel Adorf; order 1 shunt-into Adorf-Bstadt; refused say Darf Zug 2 bis Adorf fahren?")
    play("say Rangieren in Adorf beendet.; say Darf Zug 2 bis Adorf fahren?; refused order 1 shunt-into Fburg-Adorf")


def test_34_a_wrong_entry_is_struck_through_and_a_danger_is_told():
    play = Play(PAPER_TABLE)(f"{TWO}; say Zug 1 in Adorf.; train 3 at Fburg; order 3 stop-at-trapeztafel Adorf")
    play("say Darf Zug 3 bis Adorf fahren?; refused strike 3; strike 4; refused strike 4; strike 7")
    assert "! Danger: 1 and 3 may meet in Fburg-Adorf. Stop them" in play.log
    assert [it.number for it in play.box.kernel.state.register.book if it.struck] == [4, 7]
    play("expect stretch Fburg-Adorf occupied; refused strike 3")


SECURED = "train 1 at Adorf; train 2 at Fburg; say Fahrweg für Zug 2 nach Gleis 2 gesichert"
STOPPING = "train 1 at Fburg; order 1 stop-at-trapeztafel Adorf"


@pytest.mark.parametrize(
    ("before", "line"),
    [
        (f"{SECURED}; say 1 in Adorf in Gl 3 abgestellt; train 3 at Bstadt; say 3 bis Adorf ja", "say 2 bis Adorf ja"),
        (f"{SECURED}; line close Adorf loop", "say 2 bis Adorf ja"),
        (f"{SECURED}; order 1 shunt-into Adorf-Bstadt", "say 2 bis Adorf ja"),
        (f"{SECURED}; say 1 bis Bstadt ja", "say 2 bis Adorf ja"),
        ("train 1 at Fburg; say 1 bis Bstadt ja", f"say 1 bis Bstadt ja {BANKED}"),
        (
            f"{STOPPING}; say 1 bis Bstadt ja; say 1 hat Adorf verlassen; say 1 in Bstadt; train 2 at Adorf",
            "say 1 bis Adorf ja",
        ),
        (f"{STOPPING}; line close Adorf; say 1 bis Adorf ja", "say 1 bis Bstadt ja"),
        (f"{STOPPING}; line close Adorf; say 1 bis Adorf ja", "order withdraw 1 at Fburg"),
        ("train 1 at Adorf; order 1 shunt-into Adorf-Bstadt", "strike 2"),
        ("train 1 at Adorf; line work Adorf-Bstadt begins", "order 1 shunt-into Adorf-Bstadt"),
        (f"train 1 at Adorf; say 1 bis Bstadt ja {BANKED}; say 1 in Bstadt", "say Rangieren in Adorf erlaubt"),
    ],
)
def test_34_no_protection_outlasts_its_reason(before, line):
    assert Play(PAPER_TABLE)(before).refusal(line)


def test_34_a_banker_on_a_longer_way():
    play = Play(PAPER_TABLE)(f"train 1 at Fburg; say 1 bis Bstadt ja {BANKED}; say 1 hat Adorf verlassen {BANKED}")
    play("expect stretch Fburg-Adorf clear; expect place Adorf clear")
    play("say 1 in Bstadt; expect stretch Adorf-Bstadt occupied")
    play("say Schiebetfz von Zug 1 in Adorf; expect place Adorf occupied; expect stretch Adorf-Bstadt clear")


def test_34_a_report_that_shows_a_danger_is_taken_and_a_struck_arrival_gives_the_order_back():
    play = Play(PAPER_TABLE)(f"{TWO}; order 2 stop-at-trapeztafel Adorf; say 2 bis Adorf ja; say 2 in Adorf")
    assert play.log[-1] == "! Danger: 1 and 2 may meet in Adorf. Stop them"
    assert play("strike 6").facts("order", "1")["state"] == "received"
    assert "Danger" not in play.log[-1]


def test_a_person_answers_and_the_crew_acknowledges():
    play = Play(PAPER_TABLE)
    play.bench.session.by_person = True
    play(f"{TWO}; expect place Adorf clear; say Darf Zug 2 bis Adorf fahren?; refused say Nein, warten.")
    play(
        "say Zug 1 darf bis Adorf fahren.; order 2 stop-at-trapeztafel Adorf; refused say Zug 2 darf bis Adorf fahren."
    )
    assert play.facts("request", "2")["state"] == "refuse"
    assert play("order received 1").facts("request", "2")["state"] == "grant"
    assert not play("say Nein, warten.").box.kernel.state.register.asked


def test_35_the_key_must_be_out_but_a_panels_points_may_still_be_running_back():
    play, ask = Play(DEMO)("key issue ZF1 me; train 1 at Adorf"), "say Darf Zug 1 bis Bstadt fahren?"
    assert "key" in play("key insert Adorf; panel Adorf W11 left; wait 3s").refusal(ask)
    play(f"key remove Adorf; expect signal DA hp0; {ask}")


def test_35_no_arrival_before_the_signalhaltmelder():
    play = Play(DEMO)("train 1 at Adorf; say Darf Zug 1 bis Fburg fahren?; route 60B G5; refused route N5 TA")
    assert "Signalhaltmelder" in play.refusal("say Zug 1 in Fburg.")
    play("stop 60B; say Zug 1 in Fburg.")


def test_35_an_exit_needs_a_fahrerlaubnis_from_there_and_drops_without_it():
    text = DEMO.replace(
        "Adorf}\n    - {name: Bstadt, kind: staffed",
        "Adorf, onward: [SB]}\n    - {name: Bstadt, kind: staffed, sections: [G1]",
    )
    play = Play(text)("train 1 at Adorf; say Darf Zug 1 bis Bstadt fahren?")
    assert "no Fahrerlaubnis" in play.refusal("route P1 TF")
    play("route A N1; wait 3s; say Zug 1 in Bstadt.; release A; wait 11s; say Darf Zug 1 bis Adorf fahren?")
    play("route P1 TF; wait 3s; expect signal P1 hp1; train 1 off; expect signal P1 hp0")


def test_35_a_train_where_the_register_has_none_raises_an_alarm():
    play = Play(ADORF + "zlb: {places: [{name: Fburg, kind: boundary, onward: [SF]}, {name: Adorf, sections: [G11]}]}")
    play("train 1 at Adorf; occupy G11; occupy SF")
    assert [it for it in play.log if "!" in it] == ["! SF is occupied, but the register has no train in Fburg-Adorf"]


def test_the_model_clock_never_touches_a_safety_timer():
    play = Play(DEMO)("clock 23:58; clock rate 60; route A N1; wait 3s; release A; wait 9s; expect point W1 locked")
    assert play("clock stop; wait 2s; expect point W1 unlocked").facts("clock", "model")["state"] == "00:10"


def test_the_register_outlasts_a_restart_and_other_places_close_the_line(tmp_path):
    box = Simulated(tmp_path, PAPER)(f"{TWO}; order 2 stop-at-trapeztafel Adorf; line close Cheim; wait 3min")
    before = box.box.kernel.state
    box.kill()
    box = Simulated(tmp_path, PAPER)
    assert (box.box.kernel.state.register, box.box.kernel.state.clock) == (before.register, before.clock)
    box("say Darf Zug 2 bis Adorf fahren?").kill()
    assert (
        "the old one had: 1, 2"
        in Simulated(tmp_path, PAPER.replace("Cheim}", "Dheim}"))("expect place Dheim occupied").faults()
    )


def test_a_new_page_carries_over_and_text_stays_text():
    play = Play(PAPER_TABLE)(f"{TWO}; " + "order 2 text <script>; " * 18)
    second = paper("book", play.box.layout, play.box.kernel.state).partition("Seite 2")[2]
    clear, held = (row for row in second.split("<tr")[2:4])
    assert (clear.count("green"), held.count("red"), "<td>1<" in held) == (3, 2, True)
    assert not any(
        "<script" in paper(it, play.box.layout, play.box.kernel.state) for it in ("book", "orders", "telephone")
    )


PLACES = ["Fburg", "Adorf", "Bstadt", "Cheim"]
LINES = [
    *["say Darf Zug {0} bis {2} fahren?", "say Zug {0} in {2}."] * 6,
    *["train {0} at {2}", "order {0} stop-at-trapeztafel {2}", "say Zug {0} hat {2} verlassen."] * 2,
    *(
        "say Fahrweg für Zug {0} nach Gleis 2 gesichert.",
        "say Zug {0} in {2} in Gleis 3 abgestellt.",
        "train {0} alone",
    ),
    *("say Rangieren in {2} erlaubt.", "train {0} joins {1}", "order {0} no-stop {2}", "order withdraw {0} at {2}"),
    *("say Darf Sperrfahrt {0} bis {2} fahren?", "line close Adorf-Bstadt", "line open Adorf-Bstadt"),
]


@settings(max_examples=150)
@given(st.randoms(use_true_random=True))
def test_two_trains_are_never_permitted_into_one_stretch(chance):
    """The oracle knows only what was said: a train may be anywhere from its last report to its permission's end."""
    play, spans, granted = Play(PAPER_TABLE), {}, 0
    for _ in range(300):
        train, other, place = chance.choice("1234"), chance.choice("1234"), chance.randrange(4)
        line = chance.choice(LINES).format(train, other, PLACES[place])
        if not play.bench.execute(line).ok:
            continue
        if line.startswith("say Darf"):
            spans[train], granted = (spans[train][0], place), granted + 1
        elif line.endswith("alone"):
            spans[train] = (0, 3, "alone")
        elif " at " in line and line.startswith("train"):
            spans[train] = (place, place)
        elif line.endswith((f"in {PLACES[place]}.", "verlassen.")):
            spans[train] = (place, spans[train][1] if len(spans[train]) == 2 else place)
        stretches = [set(range(min(it[:2]), max(it[:2]))) for it in spans.values()]
        assert not any(one & two for one, two in itertools.combinations(stretches, 2)), line
    assert granted
