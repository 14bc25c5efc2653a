"""Rules 26 to 29, and the kernel's own promises. The layout is Bstadt."""

import pytest

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Equipment, State
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.views import snapshot
from stellwerk.layout import Kind, Position
from stellwerk.text import Message
from support import ADORF, BSTADT, Play, table

LEFT, RIGHT, OFF = Position.LEFT, Position.RIGHT, Position.OFF


class Bare:
    """The kernel alone, for what a simulated field never does: queues, bus failures, a cold start."""

    def __init__(self, start=State.at_rest, text=BSTADT, **lacking):
        equipment = Equipment(**{key: frozenset(names.split()) for key, names in lacking.items()})
        derived = table(text)
        self.kernel = Interlocking(derived, equipment, start(derived.layout, equipment))

    def __call__(self, *events):
        effects = []
        for event in events:
            outcome = self.kernel.handle(event)
            assert outcome.refusal is None, outcome.refusal.message.render()
            effects += outcome.effects
        return effects

    def word(self, kind, name):
        return snapshot(self.kernel)[kind][name]["state"]


def time_up(purpose, name):
    return ev.TimeUp(ev.Timer(ev.Purpose(purpose), name))


def without_detectors(names):
    return BSTADT + "".join(f"  {name}: {{detector: none}}\n" for name in names.split())


def test_26_occupied_at_once_and_clear_only_without_a_break():
    play = Play()("occupy G1; expect section G1 occupied; vacate G1; wait 0.9s; occupy G1; vacate G1; wait 0.9s")
    play("expect section G1 occupied; wait 0.1s; expect section G1 clear")


def test_27_unknown_counts_as_occupied():
    play = Play()("fault section W2 lost; expect section W2 occupied; refused point W2 left")
    assert "its detector's state is not known (rule 27)" in play.refusal("route A N1")
    play("repair section W2; expect section W2 occupied; wait 1s; route A N1")


@pytest.mark.parametrize(
    "moves",
    [
        "occupy A0; fault section W1 lost; vacate A0",
        "fault section A0 lost; occupy W1; repair section A0",
        "occupy A0; occupy W1; fault section W1 lost; vacate A0",
        "occupy W1; occupy A0; fault section W1 lost; repair section W1; vacate A0",
        "power off; wait 5s; power on",
    ],
)
def test_27_unknown_is_never_a_passage(moves):
    Play()(f"route A N1; {moves}; wait 60s; expect section A0 locked")


def test_27_a_train_carries_on_releasing_after_a_power_cut():
    play = Play()("route A N1").drive("A0 W1")("power off; wait 5s; power on; wait 2s")
    play.drive("W1 W2 G1")("wait 10s; expect route A-N1 idle")


def test_27_and_29_at_power_on_nothing_is_known_and_signals_are_at_stop():
    bare = Bare(State.unknown)
    state = snapshot(bare.kernel)
    assert {facts["state"] for facts in state["signal"].values()} == {"hp0"}
    assert {facts["state"] for facts in state["section"].values()} == {"occupied"}
    assert {facts["state"] for facts in state["point"].values()} == {"unknown"}
    assert bare(ev.PointRead("W2", LEFT)) == []
    assert bare.word("point", "W2") == "left"


def test_27_a_bus_in_trouble_moves_no_point():
    bare = Bare()
    bare(ev.BusChanged("dcc", Message("gone", "weg")))
    assert "gone" in bare.kernel.handle(ev.Move("W3", RIGHT)).refusal.message.render()


def test_27_a_bus_in_trouble_stops_everything():
    bare = Bare()
    bare(ev.SetRoute("A", "N1"))
    assert bare(ev.BusChanged("dcc", Message("gone", "weg")))[0] == ev.Show("A", "hp0")
    for command in ev.ClearAgain("A"), ev.GiveZs1("A"), ev.SetRoute("N1", "Cheim"):
        assert "gone" in bare.kernel.handle(command).refusal.message.render()
    bare(ev.BusChanged("dcc", None))
    assert bare.word("signal", "A") == "hp0"


def test_28_without_feedback_the_time_runs_from_when_the_command_leaves_the_queue():
    bare = Bare(unproven="W2")
    travel = ev.Timer(ev.Purpose.TRAVEL, "W2")
    bare(ev.SetRoute("A", "N2"), ev.TimeUp(travel))
    assert bare.word("signal", "A") == "hp0"
    assert ev.SetTimer(travel, 2) in bare(ev.ThrowSent("W2", LEFT))
    assert bare(ev.TimeUp(travel))[-1] == ev.Show("A", "hp2")
    assert snapshot(bare.kernel)["point"]["W2"]["unproven"]


def test_28_such_a_point_is_thrown_after_a_start_as_soon_as_its_section_is_clear():
    bare = Bare(State.unknown, unproven="W2")
    assert ev.Throw("W2", RIGHT) not in bare(ev.SectionRead("W2", ev.Reading.CLEAR))
    assert ev.Throw("W2", RIGHT) in bare(time_up("clear", "W2"))


def test_28_it_can_be_thrown_again_to_where_it_is_thought_to_be():
    assert ev.Throw("W2", RIGHT) in Bare(unproven="W2")(ev.Move("W2", RIGHT))


def test_28_a_bus_failure_during_its_throw_leaves_it_unknown_until_it_is_thrown_again():
    bare = Bare(unproven="W2")
    bare(ev.Move("W2", LEFT), ev.ThrowSent("W2", LEFT), ev.BusChanged("dcc", Message("gone", "weg")))
    bare(time_up("travel", "W2"))
    assert bare.word("point", "W2") == "unknown"
    assert ev.Throw("W2", LEFT) in bare(ev.BusChanged("dcc", None))


def test_28_a_throw_that_was_withdrawn_too_late_leaves_it_unknown():
    bare = Bare(unproven="W2")
    assert ev.Withdraw("W2") in bare(ev.Move("W2", LEFT), ev.SectionRead("W2", ev.Reading.OCCUPIED))
    bare(ev.ThrowSent("W2", LEFT))
    assert bare.word("point", "W2") == "unknown"


def test_27_a_throw_that_keeps_bringing_the_bus_down_is_given_up():
    bare, throws = Bare(unproven="W2"), 0
    effects = bare(ev.Move("W2", LEFT))
    while ev.Throw("W2", LEFT) in effects and throws < 9:
        throws += 1
        effects = bare(ev.ThrowSent("W2", LEFT), ev.BusChanged("dcc", Message("short", "Kurzschluss")))
        effects += bare(ev.BusChanged("dcc", None))
    assert (throws, bare.word("point", "W2")) == (4, "unknown")
    assert any("not tried again" in it.message.render() for it in effects if isinstance(it, ev.Notice))


def test_28_a_section_without_a_detector_is_confirmed_by_the_signaller():
    play = Play(without_detectors("W2"))
    assert "look, then 'confirm clear W2' (FV § 23 (2))" in play.refusal("route A N1")
    play("refused confirm clear W2 G1; confirm clear W2; route A N1; confirm occupied W2; expect signal A hp0")


def test_28_it_is_released_by_the_signaller_too():
    play = Play(without_detectors("W2"))("confirm clear W2; route A N1").drive("A0 W1")
    play("expect section W2 occupied; refused confirm arrival A; vacate W1; wait 1s; refused confirm arrival A")
    play("occupy G1; wait 60s; expect point W1 locked; expect point W2 locked; confirm arrival A")
    play("expect section W2 clear; expect point W2 unlocked; wait 10s; expect route A-N1 idle")


def test_28_a_layout_with_no_detectors_at_all():
    play = Play(without_detectors("SA A0 W1 W2 G1 G2 W3 W4 F0 SC"))
    play("confirm route A N2; route A N2; refused confirm arrival A; wait 2s; expect signal A hp2; confirm arrival A")
    play("expect signal A hp0; wait 10s; expect route A-N2 idle; expect section G2 occupied; refused route A N2")


def test_28_the_first_detector_puts_the_signal_back():
    Play(without_detectors("A0"))("confirm clear A0; route A N1; occupy W1; expect route A-N1 occupied")


def test_28_the_signaller_cannot_talk_a_detected_route_free():
    assert "W2 is occupied" in Play()("route A N1").drive("A0 W1 W2")("occupy G1").refusal("confirm arrival A")


@pytest.mark.parametrize("event", [ev.SectionRead("W2", ev.Reading.OCCUPIED), ev.Block(Kind.POINT, "W2", True)])
def test_16_a_throw_still_in_the_queue_is_withdrawn(event):
    bare = Bare()
    bare(ev.Move("W2", LEFT))
    assert ev.Withdraw("W2") in bare(event)
    assert bare.word("point", "W2") == "right"


def test_3_old_contacts_do_not_prove_a_point_that_was_turned_back():
    bare = Bare()
    bare(ev.Move("W2", LEFT), ev.ThrowSent("W2", LEFT), ev.SetRoute("A", "N1"), ev.ThrowSent("W2", RIGHT))
    bare(ev.PointRead("W2", None), time_up("travel", "W2"), ev.PointRead("W2", LEFT), ev.PointRead("W2", None))
    assert bare.word("signal", "A") == "hp0"
    assert ev.Show("A", "hp1") in bare(ev.PointRead("W2", RIGHT))


def test_3_a_drive_is_taken_back_to_where_its_point_turns_up():
    bare = Bare()
    bare(ev.Move("W2", LEFT), ev.ThrowSent("W2", LEFT), ev.PointRead("W2", None), time_up("throw", "W2"))
    assert bare(ev.PointRead("W2", RIGHT)) == [ev.Throw("W2", RIGHT)]


def test_a_hand_worked_point_is_used_as_it_lies():
    bare = Bare(undriven="W2")
    assert "it has no drive" in bare.kernel.handle(ev.SetRoute("A", "N2")).refusal.message.render()
    bare(ev.PointRead("W2", None), ev.PointRead("W2", LEFT), ev.SetRoute("A", "N2"))
    assert bare.word("signal", "A") == "hp2"
    bare(ev.PointRead("W2", RIGHT))
    assert (bare.word("signal", "A"), bare.word("point", "W2")) == ("hp0", "trailed")


def test_19_a_derailer_whose_throw_was_withdrawn_still_goes_back_on():
    bare = Bare()
    bare(ev.SetRoute("Ls1", "G3", shunt=True), ev.ThrowSent("Gs1", OFF), ev.PointRead("Gs1", OFF), ev.Cancel("Ls1"))
    assert ev.Withdraw("Gs1") in bare(ev.SectionRead("W1", ev.Reading.OCCUPIED))
    assert ev.Throw("Gs1", Position.ON) in bare(ev.SectionRead("W1", ev.Reading.CLEAR), time_up("clear", "W1"))


def test_22_a_key_that_was_only_unknown_does_not_undo_a_stop():
    bare = Bare(text=ADORF, key_switches="Adorf")
    bare(ev.KeyRead("Adorf", False), ev.Stop("DA"), ev.KeyRead("Adorf", None), ev.KeyRead("Adorf", False))
    assert (bare.word("signal", "DA"), bare.word("signal", "DF")) == ("hp0", "kennlicht")


def test_23_a_point_with_neither_drive_nor_feedback_lies_as_the_crew_says():
    bare = Bare(State.unknown, BSTADT + "key_locks: {K: {points: W2}}", undriven="W2", unproven="W2")
    throw = ev.WorkLocally(None, "W2", LEFT)
    bare(ev.TurnKey("K", True))
    assert "W2 counts as occupied" in bare.kernel.handle(throw).refusal.message.render()
    bare(ev.SectionRead("W2", ev.Reading.CLEAR), time_up("clear", "W2"), throw)
    assert bare.word("point", "W2") == "left"
    assert "not in its normal position" in bare.kernel.handle(ev.TurnKey("K", False)).refusal.message.render()


def test_a_copy_of_the_state_is_equal_and_independent():
    one, other = Bare(), Bare()
    one(ev.SetRoute("A", "N1"))
    other.kernel.state = one.kernel.state.copy()
    assert other.kernel.state == one.kernel.state
    effects = one(ev.SectionRead("A0", ev.Reading.OCCUPIED))
    assert other.word("route", "A-N1") == "cleared"
    assert other(ev.SectionRead("A0", ev.Reading.OCCUPIED)) == effects


def test_states_compare_equal_whatever_the_order_of_setting():
    one, other = Bare(), Bare()
    one(ev.SetRoute("A", "N1"), ev.SetRoute("N1", "Cheim"))
    other(ev.SetRoute("N1", "Cheim"), ev.SetRoute("A", "N1"))
    assert one.kernel.state == other.kernel.state


def test_refusals_speak_german():
    assert Play(language="de")("route A N1").refusal("point W2 left") == (
        "W2 kann nicht umgestellt werden: verschlossen durch Fahrstraße A-N1 (FV § 23 (6))"
    )
