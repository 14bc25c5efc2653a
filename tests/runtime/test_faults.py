"""Rules 27, 31 and 32 on mock pins and the DCC-EX stand-in."""

import itertools

import pytest

from runtime.rig import TALHEIM, Rig
from stellwerk_hardware.channels._limits import COLD_ALLOWANCE, DUTY
from support import BSTADT, Play, problems

STOP_SECTION = TALHEIM.replace("N1: {", "N1: {stop_section: gpio 26, ")


@pytest.fixture
def rig(mock_pins):
    return Rig(mock_pins)


def test_throws_that_an_outage_cut_short_are_sent_again_and_the_signal_waits(rig):
    rig("route A N2").cable.firmware.short_circuit(True)
    rig("wait 5s")
    assert "short circuit" in rig.faults()
    rig.cable.firmware.short_circuit(False)
    rig.cable.firmware.rails.log.clear()
    rig("wait 10s; expect point W1 left; expect point W2 right; expect signal A hp0; clear-again A")
    assert {("on", 1, 1), ("on", 2, 1)} <= set(rig.cable.rails())


def test_an_emergency_stop_outlasts_a_reboot_of_the_station(rig):
    rig("emergency-stop; wait 1s").cable.firmware.reset()
    assert rig("wait 10s").cable.firmware.commands.paused


def test_aspects_are_refreshed(mock_pins):
    rig = Rig(mock_pins, TALHEIM.replace(", refresh: 0", ""))("route A N1; wait 1s")
    rig.cable.commands()
    sent = rig("wait 11s").cable.commands()
    assert {"<A 101 1>", "<A 102 0>", "<a 11 0>"} <= set(sent)
    assert len(sent) <= 11
    assert not any(it.startswith("<a 1 ") for it in sent)


@pytest.mark.parametrize("drive", ["dcc 1", "gpio coils left=20 right=21"])
def test_a_coil_keeps_to_its_duty(mock_pins, drive):
    rig = Rig(mock_pins, TALHEIM.replace("drive: dcc 1}", f"drive: {drive}}}"))
    for side in itertools.islice(itertools.cycle(["left", "right"]), 200):
        rig(f"point W1 {side}; wait 0.3s")
    pulses = len(rig.cable.commands()) + sum(it.state for pin in (20, 21) for it in rig.pin(pin).states)
    assert 30 < pulses <= (COLD_ALLOWANCE + 60 * DUTY) / 0.15 + 2
    rig("wait 5s; expect point W1 right")


@pytest.mark.parametrize("bus", ["gpio", "dcc"])
def test_a_chattering_detector_is_cut_off_until_it_is_still(mock_pins, bus):
    rig = Rig(mock_pins, TALHEIM.replace("gpio 22", f"{bus} 22"))
    events = []
    rig.box.listeners.append(lambda event, _: events.append(event))
    for step in range(400):
        rig.occupy("F0", step % 2 == 0)
        rig.cable.firmware.pull(22, low=step % 2 == 1)
        rig("wait 50ms")
        if step == 300:
            events.clear()
    assert f"an input of F0 on bus {bus} chatters" in rig.faults()
    rig("wait 3s; expect section F0 occupied")
    assert events == []
    assert not rig("wait 12s; expect section F0 clear").faults()


def throttle(rig, address, thrown):
    rig.cable.firmware.receive(f"<T 7 DCC {address}>".encode())
    rig("wait 1s").cable.firmware.commands.run(f"T 7 {not thrown:d}")
    rig("wait 6s").cable.commands()
    rig.cable.firmware.receive(f"<T 7 {thrown:d}>".encode())
    return rig("wait 0.5s")


def test_a_point_thrown_from_another_throttle_drops_its_signal(rig):
    throttle(rig("route A N1; wait 1s"), 1, True)("expect signal A hp0; expect point W1 trailed")
    assert "W1 was thrown from another throttle" in rig.faults()


def test_a_signal_cleared_from_another_throttle_is_put_back(rig):
    assert "N1 was worked from another throttle" in throttle(rig, 11, True).faults()
    assert rig.cable.rails()[-1] == ("on", 11, 0)


def test_other_peoples_accessories_are_their_business(rig):
    assert not throttle(rig("route A N1; wait 1s"), 300, True)("expect signal A hp1").faults()


def test_the_stations_watchdog_is_fed_and_heard(mock_pins):
    rig = Rig(mock_pins, TALHEIM.replace("refresh: 0", "refresh: 0, watchdog: true"))("route A N1; wait 10s")
    beats = [time for time, data in rig.cable.written if b"<z 1000>" in data]
    assert len(beats) >= 19
    rig.cable.listener.received(b"<U HOSTLOST>\n")
    assert "watchdog" in rig("expect signal A hp0").faults()
    assert not rig("wait 10s; expect signal A hp0").faults()


def test_the_heartbeat_toggles_until_the_box_closes(mock_pins):
    rig = Rig(mock_pins, TALHEIM + "heartbeat: gpio 26")
    rig.pin(26).clear_states()
    rig("wait 2s")
    assert len(rig.pin(26).states) == 21
    rig.box.close()
    rig.pin(26).clear_states()
    assert [it.state for it in rig("wait 2s").pin(26).states] == [False]
    assert "cannot carry a heartbeat" in problems(TALHEIM + "heartbeat: dcc 30")[0]


def test_32_a_stop_section_has_power_until_the_whole_train_is_past(mock_pins):
    rig = Rig(mock_pins, STOP_SECTION).drive("G1")
    assert not rig.pin(26).state
    assert rig("route N1 Osterfeld; wait 1s").pin(26).state
    rig.occupy("W2")
    assert rig("wait 1s; expect signal N1 hp0").pin(26).state
    rig.occupy("G1", False)
    assert not rig("wait 2s").pin(26).state


@pytest.mark.parametrize(
    ("route", "powered"), [("F P1", True), ("P1 Westerau", True), ("A N1", False), ("F P2", False)]
)
def test_32_and_for_a_train_that_runs_the_other_way(mock_pins, route, powered):
    rig = Rig(mock_pins, STOP_SECTION)(f"route {route}; wait 5s")
    assert rig.pin(26).state == powered
    assert not rig("emergency-stop").pin(26).state


def test_31_a_signal_passed_at_stop_raises_an_alarm(rig):
    rig("route N1 Osterfeld; wait 1s").drive("SW A0")
    assert rig.faults() == "A vehicle has passed A at stop, into A0"
    assert not rig("expect signal N1 hp1; acknowledge").faults()


def test_31_of_two_signals_it_names_the_one_that_the_points_lead_from():
    play = Play()("occupy G1; occupy G2; wait 1s; occupy W2")
    assert "! A vehicle has passed P1 at stop, into W2" in play.log


def test_31_and_the_emergency_stop_if_the_layout_says_so(mock_pins):
    rig = Rig(mock_pins, TALHEIM + "  stop_on_overrun: true")("route N1 Osterfeld; wait 1s").drive("SW A0")
    assert rig.cable.firmware.commands.paused
    rig("wait 10min; acknowledge; expect signal N1 hp0; refused clear-again N1; refused zs1 F; refused route F P2")
    rig("emergency-lift; expect signal N1 hp0; refused emergency-lift; clear-again N1")


@pytest.mark.parametrize(
    ("script", "way"),
    [
        ("route A N1", "SA A0 W1 W2 G1"),
        ("zs1 A", "SA A0 W1 W2 G1"),
        ("occupy G2; route P1 Adorf", "G1 W2 W1"),
        ("occupy G2; route A N1", "SA A0 W1 W2 G1"),
        ("occupy G2; route F P1", "SC F0 W4 G1"),
    ],
)
def test_31_no_alarm_for_a_train_that_was_let_go(script, way):
    play = Play(BSTADT)(f"{script}; wait 5s").drive(way)
    assert not play.box.kernel.state.alarms


def test_a_stop_does_not_wait_for_a_hot_coil(rig):
    rig("route N1 Osterfeld" + "; wait 0.3s; stop N1; wait 0.3s; clear-again N1" * 12).cable.commands()
    while "<a 11 1>" not in rig.cable.commands():
        rig("wait 0.1s")
    assert rig("stop N1; wait 0.3s").cable.commands() == ["<a 11 0>"]


def test_power_off_is_sent_again_when_the_link_is_back(rig):
    rig.cable.to_station = False
    rig("wait 3s; power off; wait 2s").cable.to_station = True
    assert "track power is off" in rig("wait 30s").faults()
