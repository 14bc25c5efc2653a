"""Rule 33: trains that no detector sees are still there after a restart."""

import pytest

from runtime.rig import TALHEIM, Rig, Simulated
from support import CASES

UNLIT = (CASES / "unlit.yaml").read_text()


def wired(sees):
    return TALHEIM + f"  sees: {sees}\n  train_length: 100\n"


def again(pins, rig, text, path, **options):
    rig.kill()
    pins.reset()
    return Rig(pins, text, path, **options)


@pytest.mark.parametrize("sees", ["locos", "passing"])
def test_a_train_that_nothing_sees_is_still_in_its_route(mock_pins, tmp_path, sees):
    rig = Rig(mock_pins, wired(sees), tmp_path)("route A N2; wait 4s").drive("SW A0 W1")("number W1 4711")
    rig.occupy("W1", False)
    rig = again(mock_pins, rig("wait 5s"), wired(sees), tmp_path)
    rig("wait 10min; expect section A0 inferred; expect section W1 inferred; refused point W1 right")
    rig.drive("G2")("confirm arrival A; wait 20s; expect route A-N2 idle; expect counter release 0")
    assert rig.box.kernel.state.numbers == {"G2": "4711"}
    assert not rig.faults()


def test_a_club_that_changes_to_sees_locos_keeps_what_was_seen_last(mock_pins, tmp_path):
    rig = Rig(mock_pins, TALHEIM, tmp_path, occupied=["G1"])
    again(mock_pins, rig, wired("locos"), tmp_path)("expect section G1 occupied; refused route A N1")


def test_wagons_that_may_be_left_outlast_every_restart(tmp_path):
    box = Simulated(tmp_path, UNLIT)("confirm occupied G2a; wait 1s")
    for _ in range(2):
        box.kill()
        box = Simulated(tmp_path, UNLIT)("wait 1min; expect section G2a inferred")
    box("confirm clear G2a; route A N2")
