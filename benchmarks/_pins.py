"""`DESCRIPTOR [ARGUMENT...]`: `stellwerk ARGUMENT...` on mock pins, or without arguments a bare gpiozero callback.

As with lgpio, edges come through a descriptor to a thread that calls gpiozero back. The signal's pin is reported
there, with the time at which it was set.
"""

import os
import sys
import threading
import time

from gpiozero import Device, DigitalInputDevice, DigitalOutputDevice
from gpiozero.pins.mock import MockFactory, MockPin

from benchmarks._wiring import DETECTOR_PINS, PROCEED, SIGNAL_PIN, STOP

_DESCRIPTOR, _ARGUMENTS = int(sys.argv[1]), sys.argv[2:]


class _SignalPin(MockPin):  # type: ignore[misc]
    def _set_state(self, value: bool) -> None:
        os.write(_DESCRIPTOR, b"%s %r" % (PROCEED if value else STOP, time.perf_counter()))


def _edges() -> None:
    while edge := os.read(_DESCRIPTOR, 2):
        pin = _detectors[edge[0]]
        (pin.drive_low if edge[1] else pin.drive_high)()


Device.pin_factory = MockFactory()
Device.pin_factory.pin(SIGNAL_PIN, pin_class=_SignalPin)
_detectors = {number: Device.pin_factory.pin(number) for number in DETECTOR_PINS.values()}
threading.Thread(target=_edges, daemon=True).start()
if _ARGUMENTS:
    from stellwerk.cli import main

    raise SystemExit(main(_ARGUMENTS))
_signal = DigitalOutputDevice(SIGNAL_PIN, initial_value=True)
_inputs = [DigitalInputDevice(number, pull_up=True) for number in _detectors]
for _input in _inputs:
    _input.when_activated = _signal.off
print("ready", flush=True)
sys.stdin.read()
