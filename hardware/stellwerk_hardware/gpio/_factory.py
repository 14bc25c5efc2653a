"""Choosing gpiozero's back end. Only the one that the layout names is tried."""

from typing import Any

from stellwerk_hardware.channels import HardwareError

_ADVICE = {
    "lgpio": "On Raspberry Pi OS, install python3-lgpio and make the virtual environment with --system-site-packages",
    "rpigpio": "Install RPi.GPIO, or use 'pins: lgpio'",
}


def open_factory(name: str) -> Any:
    if name == "mock":
        from gpiozero import Device
        from gpiozero.pins.mock import MockFactory, MockPWMPin

        # A test bench in the same process can set gpiozero's own factory, and so reach the pins.
        shared = Device.pin_factory
        return shared if isinstance(shared, MockFactory) else MockFactory(pin_class=MockPWMPin)
    try:
        if name == "lgpio":
            from stellwerk_hardware.gpio._lgpio import make_factory

            return make_factory()
        from gpiozero.pins.rpigpio import RPiGPIOFactory

        return RPiGPIOFactory()
    except Exception as error:  # each back end has errors of its own
        raise HardwareError(
            f"the GPIO pins cannot be opened through {name} ({error}). {_ADVICE[name]}. "
            "To try the layout without hardware, add --simulate"
        ) from error
