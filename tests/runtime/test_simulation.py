"""Simulated trains, and the demo's story."""

import pytest

import plans
from stellwerk.demo import StoryPlayer, evening
from stellwerk.simulation import Train
from support import DEMO, DEMO_TIMETABLE, Play, layout, table

DEMO_TABLE = table(DEMO, DEMO_TIMETABLE)


def test_a_train_waits_at_stop_and_follows_the_points():
    play = Play()
    train = Train(play.field, "1", "A")
    play("wait 60s; expect section SA occupied; expect section A0 clear; route A N2; wait 60s")
    assert (train.sections, train.waiting_at, train.driver.passed) == (["G2"], "N2", ["A"])
    train.turn_round()
    play("route P2 Adorf; wait 60s; expect section SA clear; expect route P2-Adorf idle")
    assert train.gone
    assert play.field.accidents == []


def test_a_train_stands_after_an_emergency_stop():
    play = Play()("route A N1")
    train = Train(play.field, "1", "A")
    play("wait 4.5s; emergency-stop; wait 60s")
    assert train.sections == ["W1"]


def test_a_train_runs_round_a_ring():
    play = Play(layout("... [B1] S1> [B2] S2> [B3] S3> ..."))
    train = Train(play.field, "1", "S1")
    play("route S1 S2; wait 20s; route S2 S3; wait 20s; route S3 S1; wait 20s")
    assert (train.driver.passed, train.sections) == (["S1", "S2", "S3"], ["B1"])


@pytest.mark.parametrize(
    ("signal", "before", "accident"),
    [
        ("P2", "", "train 1 ran through W2"),
        ("A", "point W1 right; wait 2s", "train 1 was derailed by Gs1"),
        ("A", "point W1 right; fault point W1 stuck", "train 1 was derailed on W1, which was moving"),
        ("A", "", "train 1 ran into train 2 in G1"),
    ],
)
def test_a_wrong_green_is_an_accident(signal, before, accident):
    play = Play()(before)
    Train(play.field, "1", signal)
    Train(play.field, "2", "N1")
    play.field.signals[signal].show("hp1", urgent=False)
    play("wait 60s")
    assert play.field.accidents == [accident]


def test_a_point_moved_under_a_train_is_an_accident():
    play = Play(plans.THREE_WAY)("route A G2")
    Train(play.field, "1", "A")
    play("wait 2.5s")
    play.field.machines["Wa"].move(1, lambda: None)
    assert play.field.accidents == ["Wa moved under train 1"]


@pytest.mark.parametrize("name", ["lite", "standard", "full"])
def test_a_train_gets_over_every_route_of_swtbahn(reference, name):
    derived = table((reference / f"layouts/swtbahn-{name}.yaml").read_text())
    for route in derived.routes.values():
        play = Play(derived)
        train = Train(play.field, "1", route.start)
        play(f"route {route.start} {route.target}; wait 60s; expect route {route.name} idle")
        assert (train.sections, play.field.accidents) == ([route.sections[-1]], [])


@pytest.mark.parametrize(
    ("disturbance", "cure"),
    [
        ("", ""),
        ("fault point W2 lost", "repair point W2"),
        ("fault point W1 stuck", "repair point W1"),
        ("block section G1", "unblock section G1"),
        ("emergency-stop", "emergency-lift"),
        ("stop DA", ""),
        ("power off", "power on"),
        ("occupy A0", "vacate A0"),
        ("occupy F0", "vacate F0"),
    ],
)
@pytest.mark.parametrize("moment", [1, 17, 33, 50, 74])
def test_the_demo_keeps_running(disturbance, cure, moment):
    play = Play(DEMO_TABLE)
    stage = StoryPlayer(play.bench.session, evening)
    play(f"wait {moment}s; {disturbance}; wait 30s; {cure}; wait 5min")
    before = stage.completed
    play("wait 5min")
    assert stage.completed >= before + 2
    assert [line for line in play.log if "Accident" in line] == []
    assert disturbance or not any("afresh" in line for line in play.log)
