"""Closed tracks, trolleys, the wrong line, banking engines, missing tail lamps and the order of trains."""

from gpiozero import Device

from neighbours.lines import DOUBLE, POST, SINGLE, Line
from runtime.rig import Clock, Simulated
from stellwerk.runtime import open_buses, wired
from support import table

CLOSE = (
    "tell C Kann Gleis von B nach C gesperrt werden?; tell B Ja, mit Sperrung des Gleises von B nach C einverstanden; "
    "tell C Gleis von B nach C gesperrt Müller"
)
OPEN = "tell C Sperrung des Gleises von B nach C aufgehoben"
TIMETABLE = "Zug;Ort;An;Ab\n7;A;;8:00\n7;B;8:05;8:12\n7;C;8:20;\n8;C;;8:00\n8;B;8:10;8:11\n8;A;8:20;\n"


def timetabled():
    return Line(table(SINGLE + "timetable: {file: x.csv, stations: [A, B, C]}", TIMETABLE))


def test_a_track_is_closed_by_consent_and_opened_by_whoever_closed_it():
    play = Line()("refused tell C Gleis von B nach C gesperrt")(CLOSE)("expect line C-B closed")
    play("refused tell C Z 7 ag?; refused tell B Z 8 ag?; refused route N1 C")
    assert "only the station that closed" in play.refusal(OPEN.replace("tell C", "tell B"))
    play(OPEN).accepted(7)


def test_no_consent_while_a_train_is_accepted():
    play = Line()("tell C Kann Gleis von B nach C gesperrt werden?; tell B Z 8 ag?; tell C Z 8 ja")
    play("refused tell B Ja, mit Sperrung des Gleises von B nach C einverstanden")


def test_a_sperrfahrt_runs_through_a_closed_track():
    play = Line()("refused tell C Wird Sperrfahrt 1 angenommen?")(CLOSE)("tell C Wird Sperrfahrt 1 angenommen?")
    play("tell B Sperrfahrt 1 ja; route N1 C; expect signal N1 hp1").drive("G1 W1 F0 S")("vacate S; wait 1s")
    assert "Sperrfahrt 1 is still in" in play.refusal(OPEN)
    play("refused tell B Wird Sperrfahrt 2 angenommen?; tell B Sperrfahrt 1 in C beendet. Gleis bleibt gesperrt")(OPEN)


def test_one_that_comes_back_needs_an_order_and_gets_no_main_aspect():
    play = Line()(CLOSE)("tell C Darf Sperrfahrt 1 und zurück abgelassen werden?; tell B Sperrfahrt 1 ja")
    assert "order 1 befehl-a B-C" in play.refusal("zs1 N1")
    play("order 1 befehl-a C; refused route N1 C; zs1 N1").drive("G1 W1 F0 S")(
        "refused tell C Sperrfahrt 1 in B beendet"
    )
    play.drive("S F0 W1 G1")("tell C Sperrfahrt 1 in B beendet")(OPEN)
    assert not play.box.kernel.state.ends["B-C"].register.orders[0].open


def test_a_train_that_is_stuck_is_fetched_on_sight():
    play = Line().accepted(8, "C", "B")("tell B Z 8 ab; tell C Gleis von B nach C gesperrt")
    play(
        "refused tell C Wird Sperrfahrt 1 angenommen?; order 1 vorsichtsbefehl C; tell C Wird Sperrfahrt 1 angenommen?"
    )
    play("tell B Sperrfahrt 1 ja; refused route N1 C; zs1 N1")


def test_a_post_drops_for_a_sperrfahrt_that_runs_towards_it():
    play = Line(POST).accepted(7)("route N1 Bk; route Bk C").drive("G1 W1 F0 S")
    play("tell B Gleis von B nach C gesperrt; order 1 vorsichtsbefehl B; tell B Wird Sperrfahrt 1 angenommen?")
    play("expect signal Bk hp1; tell C Sperrfahrt 1 ja; expect signal Bk hp0")
    assert "Sperrfahrt 1 may be running the other way" in play.refusal("clear-again Bk")


def test_a_sperrfahrt_follows_past_a_post_on_zs1():
    play = Line(POST).accepted(7)("route N1 Bk; route Bk C").drive("G1 W1 F0 S T")("vacate T; wait 1s")
    play("tell C Gleis von B nach C gesperrt; order 1 vorsichtsbefehl C; tell C Wird Sperrfahrt 1 angenommen?")
    play("tell B Sperrfahrt 1 ja; zs1 N1").drive("G1 W1 F0 S")
    assert "no main signal is cleared for Sperrfahrt 1" in play.refusal("route Bk C")
    play("zs1 Bk")


def test_clearing_the_line_by_hand_leaves_the_neighbours_closure():
    play = Line()(CLOSE)("tell C Wird Sperrfahrt 1 angenommen?; tell B Sperrfahrt 1 ja; tell C Sperrfahrt 1 ab")
    play("line C-B clear; expect line B-C closed")
    assert "only the station that closed" in play.refusal("line C-B clear")


def test_a_closure_that_was_declined_is_withdrawn():
    play = Line()("tell C Kann Gleis von B nach C gesperrt werden?; tell B Nein warten")
    assert "Sperrung entfällt" in play.refusal("tell C Z 7 ag?")
    play("tell C Sperrung entfällt; tell C Z 7 ag?")


def test_a_trolleys_acceptance_is_for_one_shunting_move():
    play = Line(SINGLE + "signals: {N1: {shunt: true}}")("tell C Kl 1 ag?; tell B Kl 1 ja; permit shunting F")
    play("shunt N1 S").drive("G1 W1 F0 S")("vacate S; wait 2s; permit shunting F")
    assert "C has not consented" in play.refusal("shunt N1 S")


def test_a_trolley_holds_the_line_until_it_is_lifted_off():
    play = Line()("tell C Kl 1 ag?; tell B Kl 1 ja; refused route N1 C; tell C Kl 1 ab 5; refused tell C Z 7 ag?")
    play("tell C Kleinwagen 1 ausgesetzt; tell C Z 7 ag?")
    assert not any("läute" in text for text in play.book())


def test_a_train_on_the_wrong_line():
    play = Line(DOUBLE)("tell C Z 12 auf falschem Gleis ag? Müller; refused tell B Z 12 ja")
    play("tell B Z 12 auf falschem Gleis ja Schulze; refused tell B Z 11 ag?")
    assert "needs Befehl B" in play.refusal("zs1 N2")
    assert "no main signal" in play("order 12 befehl-b C").refusal("route N2 In")
    play("zs1 N2").drive("G2 W2 F0 SI")("refused tell B Z 11 ag?; vacate SI; wait 1s")
    play("tell B Z 12 hier; tell B Z 11 ag?")


def test_not_against_a_train_on_the_right_one():
    Line(DOUBLE).accepted(11, "C", "B")("refused tell C Z 12 auf falschem Gleis ag?")
    Line()("refused tell C Z 12 auf falschem Gleis ag?")


def test_closing_one_track_of_two_leaves_the_other():
    play = Line(DOUBLE)(CLOSE)("refused tell C Z 7 ag?; tell C Z 7 auf falschem Gleis ag?")
    play("tell C Z 7 kommt nicht").accepted(8, "C", "B")


def test_a_banker_that_returns_holds_the_line_until_it_is_back():
    play = Line()("tell C Z 7 mit Schlz, die von km 3 zurückfährt, ag?; tell B Z 7 ja; refused route N1 C")
    play("order 7 befehl-a C; route N1 C").drive("G1 W1 F0 S")
    assert "banking engine of Zug 7 is not back" in play.refusal("tell B Z 7 hier")
    play("refused tell C Schlz von Z 7 hier").drive("S F0")("tell C Schlz von Z 7 hier; tell B Z 7 hier")


def test_a_banker_that_stays_is_reported_back_with_its_train():
    play = Line().accepted(7, how="mit Schlz")("tell C Z 7 ab; refused tell B Z 7 hier; tell B Z 7 mit Schlz hier")
    play("expect line B-C free")


def test_a_train_without_its_tail_lamp():
    play = Line().accepted(7)("tell C Z 7 ab; tell B Z 7 ohne Schlußsignal, haltet Züge zurück")
    assert play.facts("line", "B-C")["bell"] == 6
    assert "may have parted" in play.refusal("tell B Z 7 hier")
    play("tell B Z 7 vollständig hier, Gleis geräumt; expect line B-C free")


def test_danger_drops_the_exit_signal():
    play = Line().accepted(7)("route N1 C; tell B Betriebsgefahr, haltet Züge zurück!; expect signal N1 hp0")
    play("refused clear-again N1; refused tell C Betriebsgefahr beseitigt")
    play("tell B Betriebsgefahr beseitigt; clear-again N1")


def test_shunting_past_the_limit_needs_the_neighbours_consent():
    play = Line(SINGLE + "signals: {N1: {shunt: true}}")("shunt N1 F0; cancel N1; permit shunting F")
    assert "C has not consented" in play.refusal("shunt N1 S")
    play("tell C Darf über die Grenze hinaus rangiert werden?; tell B Rangieren einverstanden; shunt N1 S")
    play.drive("G1 W1 F0 S")("refused tell B Z 8 ag?; refused tell C Rangieren beendet").drive("S F0")
    play("tell C Rangieren beendet").accepted(8, "C", "B")


def test_special_and_cancelled_trains():
    play = timetabled()
    assert "Sonderzug 99 verkehrt" in play.refusal("tell C Z 99 ag?")
    play("tell B Sonderzug 99 verkehrt; tell C Z 99 ag?; tell C Z 99 kommt nicht; tell C Zug 8 fällt aus")
    play("refused tell B Z 8 ag?; tell C Z 7 ag?")


def test_a_planned_crossing_holds_a_train_until_the_other_is_in():
    play = timetabled()
    assert play.facts("line", "B-C")["messages"] == ["Wird Zug 7 angenommen?"]
    assert "is to meet train 8 here" in play.refusal("tell C Z 7 ag?")
    play.accepted(8, "C", "B")("tell B Z 8 ab; route F G1").drive("S F0 W1 G1")("tell C Z 8 hier; tell C Z 7 ag?")


def test_a_crossing_is_moved_by_consent():
    move = "tell C Kreuzung von Z 7 mit Z 8 ist nach C verlegt"
    play = timetabled()(f"refused {move}; tell C Kann Z 7 mit Z 8 in C kreuzen?; refused {move}")
    play(f"tell B Ja mit Kreuzung von Z 7 mit Z 8 einverstanden; {move}; refused tell B Z 8 ag?; tell C Z 7 ag?")


def test_an_overtaking_is_moved():
    play = Line()("tell C Z 9 überholt Z 7 in B; refused tell C Z 7 ag?; refused tell B Ja Z 7 kann bis C vorfahren")
    play("tell C Kann Z 7 dem Z 9 bis C vorfahren?; tell B Ja Z 7 kann bis C vorfahren; tell C Z 7 ag?")


def test_every_proposed_message_is_understood():
    play = Line()(CLOSE)("tell B Wird Sperrfahrt 1 angenommen?")
    for _ in range(6):
        for end in "B-C", "C-B":
            for text in play.facts("line", end)["messages"][:1]:
                assert play.bench.execute(f"tell {end} {text}").failure in (None, "refused")
    assert "Sperrfahrt 1 in C ab 06:00" in play.book()


class OnPins(Simulated):
    def __init__(self, text):
        self.table, self.clock, self.folder = table(text), Clock(), None
        self._start(wired(self.table.layout, open_buses(self.table.layout, self.clock)))


def test_the_bell_rings_on_its_pin_and_its_coil_is_spared(mock_pins):
    text = SINGLE.replace("{name: C}", "{name: C, bell: gpio 17}") + "buses: {gpio: {type: gpio, pins: mock}}"
    rig = OnPins(text)
    pin, strokes = Device.pin_factory.pin(17), lambda: sum(bool(it.state) for it in pin.states)
    rig("tell B Z 8 ag?; wait 5s")
    assert strokes() == 1
    rig("tell B Betriebsgefahr; wait 20s")
    assert strokes() == 1 + 6 * 3
    for _ in range(60):
        rig("tell B Betriebsgefahr; wait 1s")
    rig("wait 30s")
    assert strokes() * 0.08 < 0.1 * 115 + 1.5
    assert not pin.state
