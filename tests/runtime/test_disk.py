"""Rule 33: permissions wait for the disk, and stops never do."""

import gc
import sys

import pytest

from runtime.rig import TALHEIM, Rig, Simulated
from stellwerk.language import Failure
from support import BSTADT


@pytest.fixture
def rig(mock_pins, tmp_path):
    return Rig(mock_pins, TALHEIM.replace("N1: {", "N1: {stop_section: gpio 26, "), tmp_path)


def answers(box, line):
    given = []
    box.session.once_stored(box.session.execute(line), given.append)
    return given


def test_nothing_is_permitted_or_acknowledged_before_it_is_stored(rig):
    rig.clock.hang()
    given = answers(rig, "route N1 Osterfeld")
    rig("point W1 left; wait 3s")
    assert (given, rig.cable.commands(), rig.pin(26).state) == ([], [], False)
    rig.clock.recover()
    rig("wait 1s")
    assert (given[0].ok, rig.cable.commands(), rig.pin(26).state) == (True, ["<a 11 1>", "<a 1 1>"], True)


def test_a_stop_does_not_wait_for_the_disk(rig):
    rig("route N1 Osterfeld; wait 1s").cable.commands()
    rig.clock.hang()
    assert answers(rig, "stop N1")[0].ok
    assert not rig.pin(26).state
    assert rig("wait 0.1s").cable.commands() == ["<a 11 0>"]


def test_a_stop_takes_the_place_of_a_proceed_that_is_waiting(rig):
    rig.clock.hang()
    rig("route N1 Osterfeld; stop N1")
    rig.clock.recover()
    assert rig("wait 1s").cable.commands() == ["<a 11 0>"]


def test_a_throw_that_is_waiting_is_dropped_when_a_vehicle_comes(rig):
    rig.clock.hang()
    rig("point W1 left").occupy("W1")
    rig("wait 0.1s").clock.recover()
    assert rig("wait 1s").cable.commands() == []


def test_a_disk_that_hangs_counts_as_failing_and_no_signal_clears_when_it_is_back(rig):
    rig.clock.hang()
    given = answers(rig, "route N1 Osterfeld")
    rig("wait 6s")
    assert given[0].failure is Failure.UNSTORED
    assert "the disk does not answer" in rig.refusal("route P1 Westerau")
    rig.clock.recover()
    rig("wait 1s; expect signal N1 hp0; expect point W2 locked")
    assert "<a 11 1>" not in rig.cable.commands()
    assert not rig.faults()


def test_a_full_disk_stops_permissions_and_loses_nothing(tmp_path, mocker):
    box = Simulated(tmp_path, BSTADT + "settings: {overlaps: false}")("route A N1; wait 5s")
    full = mocker.patch("stellwerk.journal._store._check_format", wraps=limited)
    box.folder.store.close()
    box(";".join(f"reminder add section G{2 + number % 2} {number}{'x' * 150}" for number in range(15)))
    for line in "route N1 Cheim", "point W3 right", "zs1 N1":
        assert "database or disk is full" in box.refusal(line)
    assert answers(box, "block section G4")[0].failure is Failure.UNSTORED
    box("wait 10s; expect signal A hp1; occupy A0; expect signal A hp0")
    mocker.stop(full)
    box("wait 3s; route N1 Cheim").kill()
    box = Simulated(tmp_path, BSTADT + "settings: {overlaps: false}")(
        "expect section G4 blocked; expect route A-N1 occupied"
    )
    assert box.box.kernel.state.last_reminder == 15


def limited(connection, _):
    """SQLite's own limit gives the very error of a full disk."""
    connection.execute("PRAGMA max_page_count = 1")
    return True


def test_memory_is_flat_over_24_hours(mock_pins, tmp_path):
    rig = Rig(mock_pins, TALHEIM.replace("refresh: 0", "refresh: 60"), tmp_path)

    def hour():
        for track in "1", "2":
            rig(f"route A N{track}; wait 5s").drive(f"SW A0 W1 G{track}")
            rig(f"wait 10s; route N{track} Osterfeld; wait 5s").drive(f"G{track} W2 W3 F0 SO")
            rig.occupy("SO", False)
        rig.cable.firmware.reset()
        rig("wait 58min; expect section SO clear; expect route N2-Osterfeld idle")
        for record in rig.log, rig.cable.written, rig.cable.firmware.rails.log:  # the test's own
            record.clear()
        for pin in mock_pins.pins.values():
            pin.clear_states()
        getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
        gc.collect()
        return sys.getallocatedblocks()

    blocks = [hour() for _ in range(24)]
    assert max(blocks[12:]) - max(blocks[:12]) < 100  # an hour has hundreds of events, and thousands of timers
