"""What is connected where. Plain data, which a bus turns into channels.

Whatever has two end positions has a side 0 and a side 1. What a side means is the caller's business.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

Side = Literal[0, 1]
SIDES: tuple[Side, Side] = (0, 1)
Pull = Literal["up", "down", "none"]

GPIO_PINS = range(28)
GPIO_FIXED_PULL_UP = (2, 3)
EXPANDER_PINS = range(16)
EXPANDER_ADDRESSES = range(0x20, 0x28)
DCCEX_PINS = range(2, 32768)
STANDARD_SHIELD_PINS = (3, 8, 9, 11, 12, 13, 54, 55)
DCC_ADDRESSES = range(-3, 2045)  # linear numbering; -3 to 0 are the four outputs of packet address 0
Z21_ADDRESSES = range(1, 2045)  # of basic accessories; its 1 is already the first output of packet address 0
LOCONET_QUERY_ADDRESSES = range(1017, 1021)  # LocoNet detectors are asked with commands to these
DCC_ASPECTS = range(32)
WATCHDOG_PIN = 1000  # a virtual pin of the command station
NODE_PINS = (*range(23), 26, 27, 28)  # those on a Pico's header
NODE_RS485_PINS = {0: "TX", 1: "RX", 2: "DE"}
NODE_ADDRESSES = range(1, 9)  # with more on one line, a few dead nodes could starve the others into their safe state
LONGEST_PULSE = 1.0


@dataclass(frozen=True, slots=True)
class GpioSpec:
    pins: str = "lgpio"
    coils_at_once: int = 1
    recharge: float = 0.1


@dataclass(frozen=True, slots=True)
class DccExSpec:
    port: str
    baud: int = 115200
    track: str = "A"
    power_on: bool = True
    boot_wait: float = 2.0
    offset: int = 0
    refresh: float = 10.0  # seconds after which a picture is sent again; 0 for never
    watchdog: bool = False  # the station runs the EXRAIL script that expects our beat
    shield_pins: tuple[int, ...] = STANDARD_SHIELD_PINS


@dataclass(frozen=True, slots=True)
class ExpanderSpec:
    """An MCP23017. Its pins A0 to A7 and B0 to B7 have the numbers 0 to 15."""

    address: int
    i2c: int = 1


@dataclass(frozen=True, slots=True)
class NodeSpec:
    """A Raspberry Pi Pico with Stellwerk's firmware. Address 0 is on USB; any other is on RS-485."""

    port: str
    address: int = 0
    fade: float = 0.15
    recharge: float = 0.1


@dataclass(frozen=True, slots=True)
class Z21Spec:
    host: str
    port: int = 21105
    power_on: bool = True
    offset: int = 0
    refresh: float = 10.0


@dataclass(frozen=True, slots=True)
class PluginSpec:
    """A board whose driver is the entry point `kind` of another package."""

    kind: str
    options: tuple[tuple[str, str], ...]
    pins: range


BusSpec = GpioSpec | DccExSpec | ExpanderSpec | NodeSpec | Z21Spec | PluginSpec
StationSpec = DccExSpec | Z21Spec


class Z21Source(NamedTuple):
    """One of the buses whose inputs a Z21 relays. Each input is given a pin number."""

    name: str
    pins: range
    modules: range | None = None  # each has the inputs 1 to 8; without modules, inputs count from 1

    def pin(self, module: int, number: int) -> int:
        return self.pins[(8 * self.modules.index(module) if self.modules else 0) + number - 1]

    def label(self, pin: int) -> str:
        index = self.pins.index(pin)
        return f"{self.name} {self.modules[index // 8]}.{index % 8 + 1}" if self.modules else f"{self.name} {index + 1}"


Z21_SOURCES = {
    "rbus": Z21Source("rbus", range(1, 161), range(1, 21)),
    "loconet": Z21Source("loconet", range(10001, 14097)),
    "can": Z21Source("can", range(20001, 22049), range(256)),
}


def z21_source(pin: int) -> Z21Source | None:
    return next((source for source in Z21_SOURCES.values() if pin in source.pins), None)


def z21_label(pin: int) -> str:
    source = z21_source(pin)
    return source.label(pin) if source else str(pin)


def addresses_of(bus: BusSpec, extended: bool) -> range:
    return Z21_ADDRESSES if isinstance(bus, Z21Spec) and not extended else DCC_ADDRESSES


@dataclass(frozen=True, slots=True)
class Sense:
    """An input. A change to `prompt` is reported at once; any other must first last for `debounce` seconds."""

    pin: int
    active_high: bool
    pull: Pull = "up"
    debounce: float = 0.02
    prompt: bool | None = None


@dataclass(frozen=True, slots=True)
class Coils:
    """A twin-coil machine: one pin for each side, pulsed."""

    pins: tuple[int, int]
    pulse: float = 0.15
    inverted: bool = False


@dataclass(frozen=True, slots=True)
class Motor:
    """A stall motor on an H-bridge: one pin for each side, held on."""

    pins: tuple[int, int]
    inverted: bool = False


@dataclass(frozen=True, slots=True)
class Relay:
    """One pin, on for side 1 (for side 0 if `swapped`)."""

    pin: int
    swapped: bool = False
    inverted: bool = False


@dataclass(frozen=True, slots=True)
class Servo:
    pin: int
    microseconds: tuple[int, int]
    travel: float = 1.0
    frog: int | None = None  # a relay that is on from halfway to side 1
    inverted: bool = False  # that relay


@dataclass(frozen=True, slots=True)
class Accessory:
    """A basic DCC accessory. The direction bit is the side (the other side if `swapped`)."""

    address: int
    swapped: bool = False


DriveSpec = Coils | Motor | Relay | Servo | Accessory


@dataclass(frozen=True, slots=True)
class Lamps:
    """The pins that are lit for each picture."""

    pictures: Mapping[str, tuple[int, ...]]
    inverted: bool = False

    @property
    def pins(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(pin for pins in self.pictures.values() for pin in pins))


@dataclass(frozen=True, slots=True)
class BasicPictures:
    """The (address, direction bit) commands that are sent, in order, for each picture."""

    pictures: Mapping[str, tuple[tuple[int, int], ...]]


@dataclass(frozen=True, slots=True)
class ExtendedPictures:
    """The aspect number that an extended DCC accessory is sent for each picture."""

    address: int
    pictures: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class DrivenPictures:
    """The side that a drive takes for each picture."""

    drive: DriveSpec
    pictures: Mapping[str, Side]


DisplaySpec = Lamps | BasicPictures | ExtendedPictures | DrivenPictures
