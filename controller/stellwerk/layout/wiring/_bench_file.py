"""A bench file: which of the bench's own pins face which of the box's. Keys and phrases are those of the layout."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from stellwerk.layout import Kind, Layout, Problems, Wire, Word
from stellwerk.layout.source import Entries, Record, Wrong, is_known, parse
from stellwerk.layout.wiring import _phrases as phrases
from stellwerk.layout.wiring._buses import read_buses
from stellwerk.layout.wiring._phrases import Phrase
from stellwerk.layout.wiring._terminals import terminals
from stellwerk_hardware.channels import BusSpec, Sense, Side, specs

S = TypeVar("S")
BENCH_KEYS = ("format", "buses", "settings", "sections", "points", "derailers", "signals", "sites", "track_power")
_START = "start it with 'format: 1' and 'buses:'"


@dataclass(frozen=True)
class BenchWiring:
    """A `Sense` here is an output: it takes the level that the box's input is to see."""

    buses: Mapping[str, BusSpec]
    interrupts: Mapping[str, Wire[Sense]]
    detectors: Mapping[str, Wire[Sense]]
    feedback: Mapping[str, Wire[Mapping[Side, Sense]]]
    stop_proofs: Mapping[str, Wire[Sense]]
    keys: Mapping[str, Wire[Mapping[Side, Sense]]]
    track_power: Wire[Sense] | None
    drives: Mapping[str, Wire[specs.Motor | specs.Relay]]  # these two are inputs
    signals: Mapping[str, Wire[specs.Lamps]]
    timeout: float
    settle: float
    start_timeout: float


def read_bench(text: str, layout: Layout, problems: Problems) -> BenchWiring:
    """Raises GiveUp if nothing can be made of it."""
    if not any(line.partition("#")[0].strip() for line in text.split("\n")):
        raise problems.fatal(1, "the file is empty", _START)
    root = parse(text, problems)
    if not isinstance(root, Entries) or "tracks" in root.entries:
        raise problems.fatal(root.line, "this is not a bench file", _START)
    file = Record(problems, "the bench file", root.line, root, BENCH_KEYS)
    file.require("format", "buses")
    if file.text("format") not in (None, "1"):
        raise problems.fatal(file.line_of("format"), "this release reads only format 1", "update Stellwerk")
    if not layout.buses:
        raise problems.fatal(root.line, "the layout has no buses for a bench to face", "wire the layout first")
    block = file.record("buses", "'buses'")
    buses = read_buses(block)
    wiring = _Wiring(buses, layout)
    for name, bus in buses.items():
        if isinstance(bus, specs.Z21Spec):
            block.error(name, f"bus {name} is a Z21, which has no pins to face the box's", "use another kind of bus")
        elif bus and not isinstance(bus, specs.GpioSpec) and _device(bus) in map(_device, layout.buses.values()):
            block.error(name, f"bus {name} is a device that the box uses too", "give the bench one of its own")
    interrupts = {
        name: wire
        for name, bus in buses.items()
        if isinstance(bus, specs.ExpanderSpec)
        and (wire := wiring.read(block.record(name, f"bus {name}"), "interrupt", phrases.interrupt))
    }

    def entries(key: str, what: str, known: Mapping[str, Any], *keys: str) -> dict[str, Record]:
        block = file.record(key, f"'{key}'")
        names = [name for name in block if is_known(problems, Word(name, block.line_of(name)), what, known)]
        return {name: block.record(name, f"{what} {name}", keys) for name in names}

    def facing(
        records: Mapping[str, Record], key: str, known: Mapping[str, Any], reader: Callable[[Phrase, Any], S]
    ) -> dict[str, Wire[S]]:
        found = {}
        for name, entry in records.items():
            if wire := wiring.facing(entry, key, getattr(known[name], key), partial(_about, reader, known[name])):
                found[name] = wire
        return found

    movables: dict[str, Record] = {}
    for kind in Kind.POINT, Kind.DERAILER:
        known = {name: it for name, it in layout.movables.items() if it.kind is kind}
        movables |= entries(f"{kind}s", kind, known, "drive", "feedback")
    sections = entries("sections", "section", layout.sections, "detector")
    signals = entries("signals", "signal", layout.signals, "drive", "feedback")
    sites = entries("sites", "site", layout.sites, "key")
    settings = file.record("settings", "'settings'", ("timeout", "settle", "start_timeout"))
    return BenchWiring(
        buses={name: bus for name, bus in buses.items() if bus},
        interrupts=interrupts,
        detectors=facing(sections, "detector", layout.sections, lambda phrase, _: phrases.detector(phrase)),
        feedback=facing(movables, "feedback", layout.movables, lambda p, it: _contacts(p, it.sides, it.feedback.spec)),
        stop_proofs=facing(signals, "feedback", layout.signals, lambda phrase, _: phrases.stop_proof(phrase)),
        keys=facing(sites, "key", layout.sites, lambda phrase, it: _contacts(phrase, ("out", "in"), it.key.spec)),
        track_power=wiring.facing(file, "track_power", layout.track_power, phrases.track_power),
        drives=facing(movables, "drive", layout.movables, lambda phrase, it: _drive(phrase, it.sides, it.drive.spec)),
        signals=facing(signals, "drive", layout.signals, lambda phrase, it: _lamps(phrase, it.drive.spec)),
        timeout=settings.seconds("timeout", 5, least=0.1),
        settle=settings.seconds("settle", 0.5, least=0.05),
        start_timeout=settings.seconds("start_timeout", 30, least=0.1),
    )


class _Wiring(phrases.Wiring):
    def __init__(self, buses: Mapping[str, BusSpec | None], layout: Layout) -> None:
        """A box and its bench run on one Raspberry Pi, and so share its pins."""
        super().__init__(buses)
        own = [it for it in terminals(layout) if isinstance(layout.buses[it.wire.bus], specs.GpioSpec)]
        for name in (name for name, bus in buses.items() if isinstance(bus, specs.GpioSpec)):
            self._users |= {(name, f"pin {it.number}"): (f"{it.label} in the layout", 0) for it in own}

    def facing(self, entry: Record, key: str, of_box: object, reader: Callable[[Phrase], S]) -> Wire[S] | None:
        if key in entry and of_box is None:
            entry.error(key, f"the layout wires no '{key}' for this to face", "wire it there, or take it out here")
            return None
        return self.read(entry, key, reader)


def _about(reader: Callable[[Phrase, Any], S], element: object, phrase: Phrase) -> S:
    return reader(phrase, element)


def _device(bus: BusSpec) -> object:
    if isinstance(bus, specs.PluginSpec):
        return bus
    return (bus.i2c, bus.address) if isinstance(bus, specs.ExpanderSpec) else getattr(bus, "port", None)


def _contacts(phrase: Phrase, sides: Sequence[str], of_box: Mapping[Side, Sense]) -> Mapping[Side, Sense]:
    contacts = phrases.feedback(phrase, sides)
    if contacts.keys() != of_box.keys():
        wanted = " ".join(f"{sides[side]}=PIN" for side in of_box)
        raise Wrong("these are not the contacts that the layout has", f"write {wanted}")
    return contacts


def _drive(phrase: Phrase, sides: Sequence[str], of_box: specs.DriveSpec) -> specs.Motor | specs.Relay:
    """To a pair of inputs, coils are a motor that is on only briefly."""
    if isinstance(of_box, specs.Accessory | specs.Servo):
        raise Wrong("a bench cannot see a servo or a DCC decoder", "take it out; the contacts then follow the command")
    if isinstance(of_box, specs.Relay):
        _device_is(phrase, "relay")
        return specs.Relay(phrase.pin(phrase.first("pin")), phrase.flag("swapped"), phrase.flag("inverted"))
    _device_is(phrase, "coils" if isinstance(of_box, specs.Coils) else "motor")
    return specs.Motor(phrase.pins(sides), phrase.flag("inverted"))


def _lamps(phrase: Phrase, of_box: specs.DisplaySpec) -> specs.Lamps:
    if isinstance(of_box, specs.DrivenPictures) and isinstance(of_box.drive, specs.Relay):
        _device_is(phrase, "relay")
        pin, swapped = phrase.pin(phrase.first("pin")), phrase.flag("swapped")
        lit = {aspect: (pin,) * (side != swapped) for aspect, side in of_box.pictures.items()}
        return specs.Lamps(lit, phrase.flag("inverted"))
    if not isinstance(of_box, specs.Lamps):
        raise Wrong("a bench can see only signals with lamps or a relay", "take it out")
    _device_is(phrase, "lamps")
    lit = {}
    for aspect, pins in of_box.pictures.items():
        text = phrase.option(aspect)
        if pins and text is None:
            raise Wrong(f"{aspect} is wired in the layout, but not here", f"add {aspect}=...")
        lit[aspect] = tuple(map(phrase.pin, text.split("+"))) if text is not None else ()
    return specs.Lamps(lit, phrase.flag("inverted"))


def _device_is(phrase: Phrase, device: str) -> None:
    if phrase.device((device,)) != device:
        raise Wrong("the kind of device is missing", f"after the bus, write {device}, as in the layout")
