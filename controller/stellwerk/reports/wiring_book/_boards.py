"""Each board with what goes to its pins, ready to be drawn."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from stellwerk.layout import Layout
from stellwerk.layout.wiring import Terminal
from stellwerk.reports.wiring_book._jobs import JOBS, purpose
from stellwerk.reports.wiring_book._pinouts import pinout_of, printed_name
from stellwerk.text import Language, Message
from stellwerk_hardware.channels import specs


class Pin(NamedTuple):
    physical: int | None
    name: str
    use: str = ""  # this and the job are empty if nothing goes there
    job: str = ""


class Board(NamedTuple):
    title: str
    note: str
    rows: Sequence[tuple[Pin, Pin | None]]


_PI = Message(
    "Seen from above; pin 1 is at the end far from the USB sockets. GPIO numbers are BCM numbers. 3.3 V only.",
    "Von oben; Pin 1 liegt am Ende fern der USB-Buchsen. GPIO-Nummern sind BCM-Nummern. Nur 3,3 V.",
)
_EXPANDER = Message(
    "DIP-28 seen from above, notch at the top. Put 100 nF between pins 9 and 10. A0 to A7 in the layout file are "
    "GPA0 to GPA7; pins 15 to 17 set the address.",
    "DIP-28 von oben, Kerbe oben. 100 nF zwischen Pin 9 und 10. A0 bis A7 der Anlagendatei sind GPA0 bis GPA7; "
    "Pin 15 bis 17 stellen die Adresse ein.",
)
_NODE = Message("Seen from above, USB socket at the top. 3.3 V only.", "Von oben, USB-Buchse oben. Nur 3,3 V.")
_STATION = Message(
    "Only the pins in use, by number; not their places on the board. The motor shield has pins: {pins}.",
    "Nur die benutzten Pins, nach Nummer, nicht nach Lage. Das Motorshield belegt die Pins: {pins}.",
)
_Z21 = Message(
    "The inputs in use, on feedback modules. Wire each module as its maker says.",
    "Die benutzten Eingänge, an Rückmeldemodulen. Jedes Modul nach Angabe seines Herstellers anschließen.",
)
_PLUGIN = Message(
    "Only the pins in use, by number; not their places on the board.",
    "Nur die benutzten Pins, nach Nummer, nicht nach Lage.",
)
_GROUND = Message("common ground", "gemeinsame Masse")
_ADDRESS = Message("address", "Adresse")
_LOGIC = Message("3.3 V for the circuits", "3,3 V für die Schaltungen")
_NOT_WITH_USB = Message("take off before plugging in USB", "vor dem Anstecken von USB trennen")
_ROWS_ON_A_PAGE = 24
_Uses = Mapping[str, tuple[str, str]]  # the use and the job, by the pin's name


def boards(layout: Layout, terminals: Sequence[Terminal], language: Language) -> Iterator[Board]:
    buses = dict(layout.buses)
    if _on_header_i2c(layout) and not any(isinstance(bus, specs.GpioSpec) for bus in buses.values()):
        buses = {"": specs.GpioSpec(), **buses}  # the expanders hang on a Pi all the same
    for name, bus in buses.items():
        uses = {
            printed_name(bus, it.number): (purpose(it, language), JOBS[it.job].name.render(language))
            for it in terminals
            if it.is_pin and it.wire.bus == name
        }
        kind, note = _described(bus, language)
        title = f"{name}: {kind}" if name else kind
        if pinout := pinout_of(bus):
            uses |= _fixed(layout, name, bus, language)
            pins = {at: Pin(at, pin, *uses.get(pin, ("", ""))) for at, pin in enumerate(pinout.names, 1)}
            yield Board(title, note, [(pins[left], pins[right]) for left, right in pinout.rows()])
            continue
        used = [Pin(None, pin, *use) for pin, use in uses.items()]
        ground = [] if isinstance(bus, specs.Z21Spec) else [Pin(None, "GND", _GROUND.render(language))]
        for at in range(0, len(used), 2 * _ROWS_ON_A_PAGE):
            page = [*used[at : at + 2 * _ROWS_ON_A_PAGE], *ground]
            half = (len(page) + 1) // 2
            yield Board(title, note, list(zip_longest(page[:half], page[half:])))


def _described(bus: specs.BusSpec, language: Language) -> tuple[str, str]:
    match bus:
        case specs.GpioSpec():
            return "Raspberry Pi", _PI.render(language)
        case specs.ExpanderSpec():
            return f"MCP23017, {bus.address:#x}, I2C {bus.i2c}", _EXPANDER.render(language)
        case specs.NodeSpec():
            line = f"RS-485, {_ADDRESS.render(language)} {bus.address}" if bus.address else "USB"
            return f"Raspberry Pi Pico, {line}, {bus.port}", _NODE.render(language)
        case specs.Z21Spec():
            return f"Z21, {bus.host}", _Z21.render(language)
        case specs.PluginSpec():
            return bus.kind, _PLUGIN.render(language)
        case specs.DccExSpec():
            return f"DCC-EX, {bus.port}", _STATION(pins=", ".join(map(str, bus.shield_pins)) or "-").render(language)


def _on_header_i2c(layout: Layout) -> str:
    return ", ".join(name for name, bus in layout.buses.items() if isinstance(bus, specs.ExpanderSpec) and bus.i2c == 1)


def _fixed(layout: Layout, name: str, bus: specs.BusSpec, language: Language) -> _Uses:
    """The connections that the board itself needs."""
    if isinstance(bus, specs.ExpanderSpec):
        return _expander(layout, name, bus, language)
    uses = {"GND": ("", _GROUND.render(language)), "3V3": ("", _LOGIC.render(language))}
    if isinstance(bus, specs.GpioSpec) and (expanders := _on_header_i2c(layout)):
        uses |= {"GPIO2": (expanders, "I2C SDA"), "GPIO3": (expanders, "I2C SCL")}
    if isinstance(bus, specs.NodeSpec) and bus.address:
        transceiver = {"TX": "DI (4)", "RX": "RO (1)", "DE": "DE (3), /RE (2)"}
        uses |= {f"GP{pin}": (f"MAX3485 {transceiver[it]}", "RS-485") for pin, it in specs.NODE_RS485_PINS.items()}
        uses |= {"3V3": ("MAX3485 VCC (8)", _LOGIC.render(language)), "VSYS": ("+5 V", _NOT_WITH_USB.render(language))}
    return uses


def _expander(layout: Layout, name: str, bus: specs.ExpanderSpec, language: Language) -> _Uses:
    uses = {"VDD": ("3V3", ""), "VSS": ("GND", ""), "RESET": ("3V3", "")}
    uses |= {f"A{bit}": ("3V3" if bus.address >> bit & 1 else "GND", _ADDRESS.render(language)) for bit in range(3)}
    for line, pin in ("SDA", 2), ("SCL", 3):
        uses[line] = (f"Pi GPIO{pin}" if bus.i2c == 1 else line, f"I2C {bus.i2c}")
    if interrupt := layout.interrupts.get(name):
        uses["INTA"] = (f"Pi GPIO{interrupt.spec.pin}", "Interrupt")
    return uses
