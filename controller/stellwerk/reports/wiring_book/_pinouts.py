"""Where each board has its pins."""

from typing import NamedTuple

from stellwerk.layout.wiring import EXPANDER_PINS
from stellwerk_hardware.channels import specs


class Pinout(NamedTuple):
    names: tuple[str, ...]  # of the physical pins, from pin 1 on
    zigzag: bool = False  # numbered row by row, rather than down one side and up the other

    def position(self, name: str) -> int:
        return self.names.index(name) + 1

    def rows(self) -> list[tuple[int, int]]:
        """The physical numbers on the left and right, seen from above."""
        count = len(self.names)
        return [(2 * row + 1, 2 * row + 2) if self.zigzag else (row + 1, count - row) for row in range(count // 2)]


def _names(prefix: str, words: str) -> tuple[str, ...]:
    return tuple(prefix + word if word.isdigit() else word for word in words.split())


PI = Pinout(
    _names(
        "GPIO",
        """3V3 5V  2 5V   3 GND  4 14  GND 15  17 18  27 GND  22 23  3V3 24  10 GND
           9 25    11 8   GND 7  0 1   5 GND   6 12   13 GND  19 16  26 20   GND 21""",
    ),
    zigzag=True,
)
PICO = Pinout(
    _names(
        "GP",
        """0 1 GND 2 3 4 5 GND 6 7 8 9 GND 10 11 12 13 GND 14 15
           16 17 GND 18 19 20 21 GND 22 RUN 26 27 AGND 28 VREF 3V3 3V3_EN GND VSYS VBUS""",
    )
)
MCP23017 = Pinout(
    (
        *_names("GPB", "0 1 2 3 4 5 6 7 VDD VSS NC SCL SDA NC"),
        *_names("GPA", "A0 A1 A2 RESET INTB INTA 0 1 2 3 4 5 6 7"),
    )
)


def pinout_of(bus: specs.BusSpec) -> Pinout | None:
    """None for a command station, which may be any of several boards."""
    return {specs.GpioSpec: PI, specs.NodeSpec: PICO, specs.ExpanderSpec: MCP23017}.get(type(bus))


def printed_name(bus: specs.BusSpec, pin: int) -> str:
    """As the board's maker calls it."""
    match bus:
        case specs.GpioSpec():
            return f"GPIO{pin}"
        case specs.NodeSpec():
            return f"GP{pin}"
        case specs.ExpanderSpec():
            return f"GP{EXPANDER_PINS[pin]}"
        case specs.Z21Spec():
            return specs.z21_label(pin)
        case specs.DccExSpec() | specs.PluginSpec():
            return f"Pin {pin}"
