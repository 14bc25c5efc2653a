"""Simulated trains, and the demo's story."""

import itertools

import pytest

import plans
from stellwerk.demo import StoryPlayer, evening
from stellwerk.simulation import SimulatedTrain
from support import BSTADT, CASES, DEMO, DEMO_TIMETABLE, ROOT, Play, layout, table

DEMO_TABLE = table(DEMO, DEMO_TIMETABLE)


def test_a_train_waits_at_stop_and_follows_the_points():
    play = Play()
    train = SimulatedTrain(play.field, "1", "A")
    play("wait 60s; expect section SA occupied; expect section A0 clear; route A N2; wait 60s")
    assert (train.sections, train.waiting_at, train.driver.passed) == (["G2"], "N2", ["A"])
    train.turn_round()
    play("route P2 Adorf; wait 60s; expect section SA clear; expect route P2-Adorf idle")
    assert train.gone
    assert play.field.accidents == []


def test_a_train_stands_after_an_emergency_stop():
    play = Play()("route A N1")
    train = SimulatedTrain(play.field, "1", "A")
    play("wait 4.5s; emergency-stop; wait 60s")
    assert train.sections == ["W1"]


def test_a_train_runs_round_a_ring():
    play = Play(layout("... [B1] S1> [B2] S2> [B3] S3> ..."))
    train = SimulatedTrain(play.field, "1", "S1")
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
    SimulatedTrain(play.field, "1", signal)
    SimulatedTrain(play.field, "2", "N1")
    play.field.signals[signal].show("hp1", urgent=False)
    play("wait 60s")
    assert play.field.accidents == [accident]


def test_a_point_moved_under_a_train_is_an_accident():
    play = Play(plans.THREE_WAY)("route A G2")
    SimulatedTrain(play.field, "1", "A")
    play("wait 2.5s")
    play.field.machines["Wa"].move(1, lambda: None)
    assert play.field.accidents == ["Wa moved under train 1"]


@pytest.mark.parametrize("name", ["lite", "standard", "full"])
def test_a_train_gets_over_every_route_of_swtbahn(reference, name):
    derived = table((reference / f"layouts/swtbahn-{name}.yaml").read_text())
    for route in derived.routes.values():
        play = Play(derived)
        train = SimulatedTrain(play.field, "1", route.start)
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


def real(sees, **lengths):
    """Bstadt, measured."""
    sections = {"SA": 200, "A0": 170, "W1": 25, "W2": 25, "G1": 200, "G2": 200} | lengths
    entries = "".join(f"  {name}: {{length: {length}}}\n" for name, length in sections.items())
    return Play(BSTADT + entries + f"settings: {{sees: {sees}, train_length: 150}}")


def reports(play):
    """What the detectors say from now on: when, where, and whether occupied."""
    found, now = [], play.bench.clock.now
    for name, detector in play.field.detectors.items():
        detector._report = lambda on, name=name: found.append((round(now(), 2), name, on))
    return found


@pytest.mark.parametrize(
    ("sees", "words", "times"),
    [
        ("all", "150", [8.8, 15.8]),
        ("locos", "150", [8.8, 10.6]),
        ("locos", "150 lit", [8.8, 10.6, 13.76, 15.8]),
        ("passing", "150", [9.66, 9.74]),
    ],
)
def test_each_kind_of_detector_reports_what_it_would_see(sees, words, times):
    """It starts after 2 s, and runs 170 cm to W1, which is 25 cm long."""
    play = real(sees)
    found = reports(play)
    play(f"drive from A {words}").field.signals["A"].show("hp1", urgent=False)
    play("wait 30s")
    assert [(when, on) for when, name, on in found if name == "W1"] == list(zip(times, itertools.cycle([True, False])))


def test_a_long_train_stands_on_the_points_behind_a_short_track():
    play = real("all", G1=110)("drive in SA; route A N1; wait 60s")
    assert (play.field.trains[0].sections, play.field.trains[0].waiting_at) == (["G1", "W2", "W1"], "N1")


@pytest.mark.parametrize(("sees", "seen"), [("all", "occupied"), ("locos", "clear")])
def test_a_stalled_loco_stands_and_draws_no_current(sees, seen):
    play = real(sees)("drive in SA 100; route A N1; wait 14s; drive stall A0; wait 60s")
    assert (play.field.trains[0].sections, play.box.kernel.state.sections["A0"].seen) == (["A0"], seen)
    assert play("drive on A0; wait 30s").field.trains[0].sections == ["G1"]


def test_wagons_are_pushed_left_and_fetched():
    play = real("all")("drive from Ls3 95; drive shunt G3 A0; shunt Ls3 A0; wait 30s")
    play("drive turn A0; drive shunt A0 G3; shunt Ls1 G3; wait 30s; drive uncouple G3 2")
    play("drive turn G3; drive shunt G3 A0; shunt Ls3 A0; wait 30s")
    assert [(it.sections, it.length) for it in play.field.trains] == [(["A0"], 45), (["G3"], 50)]
    play("drive turn A0; drive shunt A0 G3; shunt Ls1 G3; wait 30s; drive couple G3")
    play("drive turn G3; drive shunt G3 A0; shunt Ls3 A0; wait 30s; expect section G3 clear")
    assert ([(it.sections, it.length) for it in play.field.trains], play.field.accidents) == ([(["A0"], 95)], [])


def test_a_point_moved_under_unseen_wagons_is_an_accident():
    play = real("locos")("drive in SA; route A N1; wait 19s; drive halt G1; wait 2s")
    assert play.box.kernel.state.sections["W1"].seen == "clear"
    play.field.machines["W1"].move(1 - play.field.machines["W1"]._side, lambda: None)
    assert play.field.accidents == ["W1 moved under train 1"]


def test_a_train_runs_into_wagons_but_one_on_zs1_stops_at_them():
    for permit, accidents in ("hp1", ["train 3 ran into train 2 in G1"]), ("zs1", []):
        play = real("all")("drive from N1 95; drive uncouple G1; drive from A 45")
        play.field.signals["A"].show(permit, urgent=False)
        assert (play("wait 60s").field.accidents, play.field.trains[2].sections) == (accidents, ["G1"])


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("drive from N2 1.5m", "'1.5m' is not a train's length"),
        ("drive from N2 0", "from 5 to 9999"),
        ("drive from N1", "no free track in front of N1"),
        ("drive from Ls3 900", "no free track in front of Ls3"),
        ("drive in G2", "G2 is not at a line end"),
        ("drive in SA", "a train in SA already"),
        ("drive stall G2", "no train in G2"),
        ("drive uncouple SA", "a single vehicle"),
        ("drive uncouple G1 4", "can leave 1 to 3 vehicles, not '4'"),
        ("drive couple G1", "touches no other vehicle"),
    ],
)
def test_what_a_train_cannot_do_is_said(line, reason):
    play = real("all")("drive from N1 95; drive from A 25")
    assert reason in play.bench.execute(line).reason
    assert len(play.field.trains) == 2


def test_the_manuals_example_runs():
    example = (ROOT / "docs/simulation.md").read_text().split("```")[1].removeprefix("text")
    play = Play((CASES / "unlit.yaml").read_text())(example)
    assert play.field.trains[0].sections == ["G1b", "G1a"]
