"""A pulse on its way from a pin to the kernel."""

import pytest

from runtime.rig import TALHEIM, Rig


@pytest.mark.parametrize("bounces", [1, 8])
def test_a_pulse_that_is_over_before_the_box_looks_stops_the_signal_and_holds_the_section(mock_pins, bounces):
    box = Rig(mock_pins, TALHEIM.replace("settings:", "settings:\n  sees: passing\n  train_length: 90"))
    box("route A N1; wait 5s; expect signal A hp1")
    for _ in range(bounces):
        box.occupy("A0")
        box.occupy("A0", False)
    box("wait 1min; expect signal A hp0; expect route A-N1 occupied; expect section A0 occupied")
    assert box.faults() == ""
