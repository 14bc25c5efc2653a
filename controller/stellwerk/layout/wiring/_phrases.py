"""The short wiring phrases, such as `dcc 11` or `gpio coils left=5 right=6`, and who uses which pin or address."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from stellwerk.layout import Aspect, Wire, suggest
from stellwerk.layout.source import Record, Wrong, as_choice, as_seconds, as_whole
from stellwerk.layout.wiring._buses import OFFSETS
from stellwerk.text import quoted
from stellwerk_hardware.channels import (
    BusSpec,
    DccExSpec,
    DisplaySpec,
    DriveSpec,
    ExpanderSpec,
    GpioSpec,
    NodeSpec,
    PluginSpec,
    Sense,
    Side,
    StationSpec,
    Z21Spec,
    specs,
)

S = TypeVar("S")
_PULLS: tuple[specs.Pull, ...] = ("up", "down", "none")
EXPANDER_PINS = [f"{port}{number}" for port in "AB" for number in range(8)]
SERVO_MICROSECONDS = range(500, 2501)


class Phrase:
    """The words after the bus's name. Each reader takes what it understands; whatever is left over is a mistake."""

    def __init__(self, bus: BusSpec, words: Sequence[str]) -> None:
        self.bus = bus
        self.used: list[str] = []  # pins and addresses, as they are named in messages
        self._words = [word.casefold() for word in words if "=" not in word]
        self._options: dict[str, str] = {}
        self._understood: list[str] = []
        for key, _, value in (word.casefold().partition("=") for word in words if "=" in word):
            if key in self._options:
                raise Wrong(f"{quoted(key + '=')} is given twice", "keep one")
            self._options[key] = value

    @property
    def dcc(self) -> bool:
        return isinstance(self.bus, StationSpec)

    def device(self, choices: Sequence[str]) -> str:
        """The kind of device; on a DCC bus a bare number is a basic accessory."""
        if not self._words or not self._words[0][0].isalpha():
            if self.dcc:
                return "accessory"
            raise Wrong("the kind of device is missing", f"after the bus, write one of {', '.join(choices)}")
        return as_choice("the device on this bus", self._words.pop(0), choices)

    def first(self, what: str) -> str:
        if not self._words:
            raise Wrong(f"the {what} is missing", "add its number")
        return self._words.pop(0)

    def flag(self, word: str) -> bool:
        self._understood.append(word)
        found = word in self._words
        self._words = [other for other in self._words if other != word]
        return found

    def option(self, key: str) -> str | None:
        self._understood.append(f"{key}=")
        return self._options.pop(key, None)

    def both(self, sides: Sequence[str], what: str) -> tuple[str, str]:
        first, second = self.option(sides[0]), self.option(sides[1])
        if first is None or second is None:
            raise Wrong(f"a {what} is needed for each position", f"write {sides[0]}=... {sides[1]}=...")
        return first, second

    def seconds(self, key: str, default: float, least: float, most: float) -> float:
        text = self.option(key)
        return default if text is None else as_seconds(f"{key}=", text, least, most)

    def pin(self, text: str) -> int:
        if isinstance(self.bus, Z21Spec):
            raise Wrong("a Z21 has no pins to switch", "use a pin of another bus")
        if isinstance(self.bus, ExpanderSpec):
            name = as_choice("an expander's pin", text, EXPANDER_PINS)
            self.used.append(f"pin {name}")
            return EXPANDER_PINS.index(name)
        if isinstance(self.bus, NodeSpec):
            pin = _node_pin(self.bus, text)
        elif isinstance(self.bus, PluginSpec):
            pin = as_whole("pin", text, self.bus.pins)
        else:
            pin = as_whole("pin", text, specs.DCCEX_PINS if self.dcc else specs.GPIO_PINS)
        if isinstance(self.bus, DccExSpec) and pin in self.bus.shield_pins:
            raise Wrong(f"pin {pin} belongs to the motor shield", "use another, or set the bus's 'shield_pins'")
        self.used.append(f"pin {pin}")
        return pin

    def source(self) -> specs.Z21Source | None:
        """On a Z21, the word that says where an input is."""
        if not isinstance(self.bus, Z21Spec):
            return None
        if not self._words or not self._words[0][0].isalpha():
            raise Wrong("the kind of input is missing", "after the bus, write rbus, loconet or can")
        return specs.Z21_SOURCES[as_choice("the kind of input", self._words.pop(0), specs.Z21_SOURCES)]

    def relayed(self, source: specs.Z21Source, text: str) -> int:
        if source.modules is None:
            pin = source.pin(0, as_whole("input", text, range(1, len(source.pins) + 1)))
        else:
            module, dot, number = text.partition(".")
            if not dot:
                raise Wrong(f"{quoted(text)} names no input", "write the module and its input, like 1.3")
            pin = source.pin(as_whole("module", module, source.modules), as_whole("input", number, range(1, 9)))
        self.used.append(f"input {source.label(pin)}")
        return pin

    def pins(self, sides: Sequence[str]) -> tuple[int, int]:
        first, second = map(self.pin, self.both(sides, "pin"))
        if first == second:
            raise Wrong(f"pin {first} is used twice", "each position needs its own pin")
        return first, second

    def offset(self) -> int:
        assert isinstance(self.bus, StationSpec)
        text = self.option("offset")
        return self.bus.offset if text is None else as_whole("offset=", text, OFFSETS)

    def address(self, text: str, offset: int, extended: bool = False) -> int:
        what, reached = "extended address" if extended else "address", specs.addresses_of(self.bus, extended)
        address = as_whole(what, text, range(max(1, reached.start - offset), reached.stop - offset)) + offset
        self.used.append(f"{what} {address}")
        return address

    def finish(self) -> None:
        for word in [*self._words, *(f"{key}=" for key in self._options)]:
            raise Wrong(f"{quoted(word)} has no meaning here", suggest(word, self._understood))


def _node_pin(bus: NodeSpec, text: str) -> int:
    pin = as_whole("pin", text.removeprefix("gp"), range(30))
    if pin not in specs.NODE_PINS:
        raise Wrong(f"pin {pin} is used inside the Pico", "use 0 to 22, or 26 to 28")
    if bus.address and pin in specs.NODE_RS485_PINS:
        raise Wrong(f"pin {pin} belongs to the RS-485 transceiver", "use 3 to 22, or 26 to 28")
    return pin


class Wiring:
    """Reads every phrase of one file, and sees that no pin or address is used twice."""

    def __init__(self, buses: Mapping[str, BusSpec | None]) -> None:
        self._buses = buses
        self._users: dict[tuple[str, str], tuple[str, int]] = {}
        for name in (name for name, bus in buses.items() if isinstance(bus, GpioSpec)):
            if any(isinstance(bus, ExpanderSpec) and bus.i2c == 1 for bus in buses.values()):
                self._users |= {(name, f"pin {pin}"): ("the I2C bus", 0) for pin in specs.GPIO_FIXED_PULL_UP}
        for name in (name for name, bus in buses.items() if isinstance(bus, DccExSpec) and bus.watchdog):
            self._users[name, f"pin {specs.WATCHDOG_PIN}"] = ("the watchdog", 0)

    def read(self, entry: Record, key: str, reader: Callable[[Phrase], S]) -> Wire[S] | None:
        text = entry.text(key)
        if text is None or text.casefold() == "none":
            return None
        name, *words = re.sub(" ?([=+]) ?", r"\1", " ".join(text.split())).split()
        with entry.reporting(key):
            if name not in self._buses:
                raise Wrong(f"unknown bus {quoted(name)}", suggest(name, self._buses, "describe it under 'buses'"))
            if bus := self._buses[name]:
                phrase = Phrase(bus, words)
                spec = reader(phrase)
                phrase.finish()
                self._claim(name, phrase.used, entry, key)
                return Wire(name, spec, entry.line_of(key), " ".join((name, *words)))
        return None

    def _claim(self, bus: str, used: Sequence[str], entry: Record, key: str) -> None:
        mine = (f"the {key} of {entry.what}", entry.line_of(key))
        for item in dict.fromkeys(used):
            other = self._users.setdefault((bus, item), mine)
            if other != mine:
                first, second = sorted((other, mine), key=lambda user: user[1])
                where = f" on line {first[1]}" if first[1] else ""
                entry.problems.error(
                    second[1],
                    f"{item} on bus {bus} is used twice: for {second[0]}, and for {first[0]}{where}",
                    "give each its own (two points on one motor are written with 'coupled')",
                )


def drive(phrase: Phrase, sides: Sequence[str]) -> DriveSpec:
    device = phrase.device(_drives(phrase))
    if device == "relay" and isinstance(phrase.bus, NodeSpec):
        raise Wrong("a relay drops when its node restarts, and the point would move", "use coils, a servo or a motor")
    return _drive(phrase, device, sides)


def _drives(phrase: Phrase) -> tuple[str, ...]:
    if isinstance(phrase.bus, ExpanderSpec | PluginSpec):
        return "motor", "relay"  # no coils: one that was on when the board went deaf would stay on
    if isinstance(phrase.bus, Z21Spec):
        return ("accessory",)
    return ("accessory", "relay") if phrase.dcc else ("coils", "servo", "motor", "relay")


def _drive(phrase: Phrase, device: str, sides: Sequence[str]) -> DriveSpec:
    match device:
        case "accessory":
            return specs.Accessory(phrase.address(phrase.first("address"), phrase.offset()), phrase.flag("swapped"))
        case "relay":
            return specs.Relay(phrase.pin(phrase.first("pin")), phrase.flag("swapped"), phrase.flag("inverted"))
        case "coils":
            pulse = phrase.seconds("pulse", 0.15, 0.01, specs.LONGEST_PULSE)
            return specs.Coils(phrase.pins(sides), pulse, phrase.flag("inverted"))
        case "motor":
            return specs.Motor(phrase.pins(sides), phrase.flag("inverted"))
        case _:
            pin = phrase.pin(phrase.first("pin"))
            widths = phrase.both(sides, "pulse width in microseconds")
            first, second = (as_whole("pulse width", text, SERVO_MICROSECONDS) for text in widths)
            if first == second:
                raise Wrong("the servo has the same pulse width for both positions", "give each end its own")
            travel = phrase.seconds("travel", 1, 0, 10)
            if (frog := phrase.option("frog")) is None:
                return specs.Servo(pin, (first, second), travel)
            if not isinstance(phrase.bus, NodeSpec):
                raise Wrong("only a node can switch a frog relay", "move the servo to a node, or use a microswitch")
            if (relay := phrase.pin(frog)) == pin:
                raise Wrong(f"pin {pin} is used twice", "the frog relay needs its own pin")
            return specs.Servo(pin, (first, second), travel, relay, phrase.flag("inverted"))


def display(phrase: Phrase, aspects: Sequence[Aspect]) -> DisplaySpec:
    """A signal's wiring. The first of `aspects` is its most restrictive, and must be wired."""
    lamps = () if isinstance(phrase.bus, Z21Spec) else ("lamps",)
    device = phrase.device((*_drives(phrase), *lamps, *(("basic", "extended") if phrase.dcc else ())))
    if device in _drives(phrase):
        # A main signal's one proceed aspect must not stand for Sh 1.
        proceed = aspects[1:3] if Aspect.HP1 in aspects or Aspect.VR1 in aspects else aspects[1:]
        sides: dict[str, Side] = {aspect: 1 if aspect in proceed else 0 for aspect in aspects}
        return specs.DrivenPictures(_drive(phrase, device, ("stop", "proceed")), sides)
    given = {str(aspect): text for aspect in aspects if (text := phrase.option(aspect)) is not None}
    if aspects[0] not in given:
        raise Wrong(f"{aspects[0]} is not wired", f"add {aspects[0]}=...")
    spec = _pictures(phrase, device, given)
    for aspect, picture in spec.pictures.items():
        if aspect not in (aspects[0], Aspect.ZS1, Aspect.DARK) and picture == spec.pictures[aspects[0]]:
            raise Wrong(f"{aspect} is wired the same as {aspects[0]}", "give each its own")
    return spec


def _pictures(phrase: Phrase, device: str, given: Mapping[str, str]) -> DisplaySpec:
    if device == "lamps":
        lit = {aspect: tuple(map(phrase.pin, text.split("+"))) for aspect, text in given.items()}
        dark: dict[str, tuple[int, ...]] = {Aspect.DARK: ()} if Aspect.VR0 in lit else {}
        return specs.Lamps(dark | lit, phrase.flag("inverted"))
    offset = phrase.offset()
    if device == "extended":
        address = phrase.address(phrase.first("address"), offset, extended=True)
        numbers = {aspect: as_whole("aspect number", text, specs.DCC_ASPECTS) for aspect, text in given.items()}
        return specs.ExtendedPictures(address, numbers)
    swapped = phrase.flag("swapped")

    def command(text: str) -> tuple[int, int]:
        if not text.endswith(("r", "g")):
            raise Wrong(f"{quoted(text)} names no output", "write the address and r (red) or g (green), like 20r")
        return phrase.address(text[:-1], offset), int(text.endswith("g") != swapped)

    return specs.BasicPictures({aspect: tuple(map(command, text.split("+"))) for aspect, text in given.items()})


def detector(phrase: Phrase) -> Sense:
    return _senses(phrase, None, "occupied", "high", prompt=True)[0]


def track_power(phrase: Phrase) -> Sense:
    return _senses(phrase, None, "on", "low", prompt=False)[0]


def stop_proof(phrase: Phrase) -> Sense:
    return _senses(phrase, None, "stop", "low", prompt=False)[0]


def button(phrase: Phrase) -> Sense:
    return _senses(phrase, None, "pressed", "low", prompt=None)[0]


def interrupt(phrase: Phrase) -> Sense:
    if not isinstance(phrase.bus, GpioSpec):
        raise Wrong("an interrupt line must go to one of the Raspberry Pi's own pins", "name a pin of a gpio bus")
    return Sense(phrase.pin(phrase.first("pin")), active_high=False, debounce=0, prompt=True)


def switch(phrase: Phrase) -> DisplaySpec:
    """One output pin, as a display with the pictures on and off."""
    return specs.Lamps({"on": (phrase.pin(phrase.first("pin")),), "off": ()}, phrase.flag("inverted"))


def magnet(phrase: Phrase) -> DisplaySpec:
    if not isinstance(phrase.bus, GpioSpec | NodeSpec):
        raise Wrong("a magnet on this bus would stay on if the bus failed", "use a pin of the Raspberry Pi or a node")
    return switch(phrase)


def heartbeat(phrase: Phrase) -> DisplaySpec:
    if not isinstance(phrase.bus, GpioSpec):
        raise Wrong("this bus cannot carry a heartbeat", "use one of the Raspberry Pi's own pins")
    return switch(phrase)


def key_switch(phrase: Phrase, safe: str) -> dict[Side, Sense]:
    """The `safe` position must close a contact, so that a broken wire never reads as that."""
    sides = ("out", "in")
    contacts = feedback(phrase, sides, prompt_alone=False)
    if sides.index(safe) not in contacts:
        raise Wrong(f"a broken wire would read as 'key {safe}'", f"wire a contact that closes then: {safe}=PIN")
    return contacts


def feedback(phrase: Phrase, sides: Sequence[str], prompt_alone: bool | None = None) -> dict[Side, Sense]:
    pins = {side: text for side in specs.SIDES if (text := phrase.option(sides[side])) is not None}
    if not pins:
        raise Wrong("no contact is named", f"write {sides[0]}=PIN {sides[1]}=PIN")
    senses = _senses(phrase, list(pins.values()), "closed", "low", prompt=False if len(pins) == 2 else prompt_alone)
    if len({sense.pin for sense in senses}) < len(senses):
        raise Wrong(f"{phrase.used[-1]} is used twice", "each contact needs its own pin")
    return dict(zip(pins, senses, strict=True))


def _senses(phrase: Phrase, pins: Sequence[str] | None, key: str, usual: str, prompt: bool | None) -> list[Sense]:
    """Without `pins`, the next word is the one pin. A Z21 reports a closed contact as high, like an occupied track."""
    source = phrase.source()
    pins = pins or [phrase.first("input" if source else "pin")]
    high = as_choice(f"{key}=", phrase.option(key) or ("high" if source else usual), ("high", "low")) == "high"
    if source:
        return [Sense(phrase.relayed(source, text), high, "none", 0, prompt) for text in pins]
    pulls = _PULLS if isinstance(phrase.bus, GpioSpec | NodeSpec) else ("up", "none")
    pull = "none" if isinstance(phrase.bus, PluginSpec) else as_choice("pull=", phrase.option("pull") or "up", pulls)
    debounce = 0 if phrase.dcc else phrase.seconds("debounce", 0.02, 0, 1)
    senses = [Sense(phrase.pin(text), high, pull, debounce, prompt) for text in pins]
    for sense in senses:
        if isinstance(phrase.bus, GpioSpec) and sense.pin in specs.GPIO_FIXED_PULL_UP and pull != "up":
            raise Wrong(f"pin {sense.pin} has a pull-up resistor on the board", "use pull=up, or another pin")
    return senses
