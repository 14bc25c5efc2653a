"""Each guard of the kernel is taken out in turn. Then `verify` finds an accident, or the test named here fails."""

import importlib

import pytest

from plans import OPEN_FLANK
from stellwerk.interlocking.elements import points as _points
from stellwerk.interlocking.permissions import line_block as _line_block
from stellwerk.interlocking.routes import TABLE, Unless, _actions, _guards, _progress
from stellwerk.interlocking.routes._actions import route_timer
from stellwerk.interlocking.sites import keys as _keys
from stellwerk.table import _claims
from support import ADORF, BSTADT, layout
from verify.searching import finding, is_clean, search

AHEAD, UNDER = "point moved ahead of a train", "point moved under a train"
DAMAGED = "proceed over a damaged point"
YARD = layout(
    """
    West [S] Ls> W1.tip
    W1.right [G1] buffer
    W1.left [G2] buffer
    """,
    "signals: {Ls: {kind: shunt}}\nlocal_areas: {Yard: {points: [W1], signals: [Ls], sections: [G1, G2]}}",
)
BLIND = layout(
    """
    West [S] A> [A0] W1.tip
    W1.right [G1] buffer
    W1.left [G2] buffer
    """,
    "sections: {W1: {detector: none}}",
)

ACCIDENTS = {
    _guards.sections_clear: (BSTADT, "A-N1", "collision"),
    _guards.points_can_follow: (BSTADT, "N2-Cheim", UNDER),
    _guards.points_in_position: (BSTADT, "A-N1", AHEAD),
    _guards.path_in_position: (BSTADT, "A-N1", DAMAGED),
    _guards.may_be_cancelled: (BSTADT, "A-N1", AHEAD),
    _guards.wholly_arrived: (BSTADT, "A-N1", "collision"),
    _guards.no_overlap_left: (BSTADT, "A-N1", AHEAD),
    _guards.nothing_worked_locally: (YARD, "Ls-G1", DAMAGED),
    _guards.nothing_held_against: (BSTADT, "A-N1", "route that can never clear"),  # it also gives the route its holds
    _claims._Planner._first_clash: (BSTADT, "A-N1", "collision"),
    _points.why_locked: (BSTADT, "A-N1", "flank collision"),
    _points.why_unsafe_to_move: (BSTADT, "A-N1", UNDER),
    _points._take_drive_back: (ADORF, None, UNDER),
    _keys._why_needed: (YARD, "Ls-G1", AHEAD),
    _keys.is_open: (YARD, "Ls-G1", DAMAGED),
    _actions.doubt_undetected: (BLIND, "A-G1", UNDER),
    _progress.entered: (BSTADT, "A-N1", "collision"),
}
TESTS = {
    _guards.buses_work: "kernel.test_model_hardware:test_27_a_bus_in_trouble_stops_everything",
    _guards.may_permit: "kernel.test_setting:test_emergency_stop_drops_every_signal_and_holds_routes_being_set",
    _guards.has_fahrerlaubnis: "kernel.test_keys:test_24_with_a_zugleiter_the_buttons_need_his_permission",
    _guards.nothing_barred: "kernel.test_shunting:test_18_a_reminder_blocks_until_it_is_removed_itself",
    _guards.protecting_signals_at_stop: (
        "kernel.test_keys:test_12_a_protecting_signal_that_sticks_at_proceed_protects_nothing"
    ),
    _guards.within_shunting_limit: "kernel.test_shunting:test_19_past_the_entry_signal_only_on_an_order_and_only_once",
    _guards.no_running_through: "kernel.test_keys:test_24_no_train_runs_through_onto_or_off_the_line",
    _guards.consent_given: "kernel.test_keys:test_24_the_lamp_waits_for_the_points_and_the_signal_for_consent",
    _guards.awaits_consent: "kernel.test_keys:test_24_the_crew_cannot_undo_the_signallers_stop",
    _guards.for_a_train: "kernel.test_shunting:test_19_a_main_signal_shows_sh1_but_no_zs1_on_it",
    _guards.points_still_coming: "kernel.test_setting:test_3_a_point_that_drops_out_while_setting_ends_the_attempt_too",
    _guards.no_vehicle_inside: "kernel.test_releasing:test_7_no_cancel_under_a_vehicle_that_passed_the_signal_at_stop",
    _guards.no_train_entered: "kernel.test_setting:test_4_no_clear_again_once_a_train_has_entered",
    _guards.fully_protected: (
        "kernel.test_releasing:test_8_zs1_says_which_protector_it_lacks_and_allows_no_main_aspect_after"
    ),
    _guards.nothing_released: "kernel.test_releasing:test_8_zs1_is_refused",
    _guards.for_shunting: "kernel.test_trains_shunting:test_19_cancel_cuts_a_release_short_only_for_shunting",
    _guards.has_gone_back: "kernel.test_trains_shunting:test_19_a_move_that_draws_back_a_little_keeps_its_route",
    _guards.arrival_is_credible: "kernel.test_model_hardware:test_28_the_signaller_cannot_talk_a_detected_route_free",
    _line_block.line_is_ours: "neighbours.test_block:test_36_zs1_needs_an_acceptance_too",
    _line_block.signal_is_for_it: "neighbours.test_unusual:test_a_train_on_the_wrong_line",
    _points.why_not_the_signallers: "kernel.test_keys:test_20_a_panels_points_answer_to_nothing_else",
    _keys._why_no_access: "kernel.test_keys:test_20_the_signals_drop_first_and_must_really_have_dropped",
}


@pytest.fixture
def take_out(monkeypatch):
    """The machine holds the functions themselves, so it is their code that is swapped."""
    return lambda function, stand_in=lambda *_, **__: None: monkeypatch.setattr(function, "__code__", stand_in.__code__)


def test_every_guard_of_the_machine_is_listed():
    guards = {it for row in TABLE for it in (row.guards.guards if isinstance(row.guards, Unless) else row.guards)}
    assert guards - ACCIDENTS.keys() - TESTS.keys() == set()


@pytest.mark.parametrize("guard", ACCIDENTS, ids=lambda guard: guard.__name__)
def test_verify_finds_the_accident(guard, take_out):
    text, route, kind = ACCIDENTS[guard]
    take_out(guard)
    assert finding(text, *filter(None, [route])).accident.kind == kind


@pytest.mark.parametrize("guard", TESTS, ids=lambda guard: guard.__name__)
def test_a_named_test_fails(guard, take_out):
    module, name = TESTS[guard].split(":")
    function = getattr(importlib.import_module(module), name)
    rows = [row for mark in getattr(function, "pytestmark", ()) for row in mark.args[1]] or [()]

    def test():
        for row in rows:
            function(*(row if isinstance(row, tuple) else [row]))

    test()
    take_out(guard)
    with pytest.raises(AssertionError):
        test()


def test_kennlicht_that_does_not_wait_for_the_points(take_out):
    take_out(_keys.is_at_rest, lambda step, name: not step.state.slots[name].inserted)
    assert "DA" in finding(ADORF).accident.text.render()


def test_a_route_that_does_not_release_behind_its_train(take_out):
    take_out(_actions.release_behind_train)
    text = BLIND.partition("sections")[0]
    assert search(text, "A-G1")[0].needs.arrivals == {"A"}
    take_out(_actions.release_on_signallers_word)
    found = finding(text, "A-G1")
    assert found.accident.kind == "route that is never freed"
    assert "expect route A-G1 occupied" in found.case


def test_shunting_that_is_not_prohibited(take_out):
    take_out(_claims._Planner._prohibit)
    assert finding(OPEN_FLANK, "A-East").accident.kind == "flank collision"


@pytest.mark.parametrize("leg", ["Gs [G3] buffer", "[X] <Ls [G3] buffer"])
def test_flank_protection_that_is_not_held(leg, take_out):
    text = layout(f"West [S] A> W1.tip\nW1.right [E] East\nW1.left {leg}")
    assert is_clean(text, "A-East")
    take_out(_claims._Planner._protect)
    assert finding(text, "A-East").accident.kind == "flank collision"


def test_an_overlap_that_is_freed_too_soon(take_out):
    take_out(_actions.start_overlap_time, lambda turn: turn.step.start(route_timer(turn), 0.001))
    assert "slip" in finding(BSTADT, "A-N1").accident.text.render()
