"""Every pin and DCC address that a layout uses, and for what."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from stellwerk.layout import Layout, Wire
from stellwerk.layout.wiring._phrases import EXPANDER_PINS
from stellwerk_hardware.channels import specs


class Job(StrEnum):
    COIL = "coil"
    MOTOR = "motor"
    SERVO = "servo"
    FROG = "frog"
    RELAY = "relay"
    SIGNAL_LAMP = "signal lamp"
    LAMP = "lamp"
    COUNTER = "counter"
    MAGNET = "magnet"
    STOP_SECTION = "stop section"
    HEARTBEAT = "heartbeat"
    DETECTOR = "detector"
    CONTACT = "contact"
    STOP_PROOF = "stop proof"
    KEY = "key"
    BUTTON = "button"
    TRACK_POWER = "track power"
    INTERRUPT = "interrupt"
    ACCESSORY = "accessory"  # these two have a DCC address in place of a pin
    EXTENDED = "extended"


class Terminal(NamedTuple):
    wire: Wire[Any]
    number: int  # the pin, or the address with its offset added
    job: Job
    element: str  # empty for what belongs to the whole layout
    part: str = ""  # a position, the aspects, or a button's name
    inverted: bool = False
    sense: specs.Sense | None = None  # for an input

    @property
    def is_pin(self) -> bool:
        return self.job not in (Job.ACCESSORY, Job.EXTENDED)

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.element, self.part))) or self.job


def pin_name(layout: Layout, bus: str, pin: int) -> str:
    """As it is written in the layout file."""
    if isinstance(layout.buses[bus], specs.Z21Spec):
        return specs.z21_label(pin)
    return EXPANDER_PINS[pin] if isinstance(layout.buses[bus], specs.ExpanderSpec) else str(pin)


def terminals(layout: Layout) -> Iterator[Terminal]:
    for name, movable in layout.movables.items():
        if movable.drive:
            yield from _drive(movable.drive, movable.drive.spec, name, movable.sides)
        yield from _contacts(movable.feedback, Job.CONTACT, name, movable.sides)
    for name, signal in layout.signals.items():
        if signal.drive:
            yield from _signal(signal.drive, name)
        yield from _input(signal.feedback, Job.STOP_PROOF, name)
        yield from _switch(signal.stop_section, Job.STOP_SECTION, name)
    for name, section in layout.sections.items():
        yield from _input(section.detector, Job.DETECTOR, name)
    for name, site in layout.sites.items():
        yield from _contacts(site.key, Job.KEY, name, ("out", "in"))
        yield from _switch(site.magnet, Job.MAGNET, name)
        for button, wire in site.buttons.items():
            yield from _input(wire, Job.BUTTON, name, button)
    for name, lamp in layout.lamps.items():
        if lamp.shows != "go":
            yield from _switch(lamp.wire, Job.COUNTER if lamp.shows == "counter" else Job.LAMP, name)
    for name, line in layout.interrupts.items():
        yield from _input(line, Job.INTERRUPT, name)
    yield from _input(layout.track_power, Job.TRACK_POWER, "")
    yield from _switch(layout.heartbeat, Job.HEARTBEAT, "")


def _input(wire: Wire[specs.Sense] | None, job: Job, element: str, part: str = "") -> Iterator[Terminal]:
    if wire:
        yield Terminal(wire, wire.spec.pin, job, element, part, sense=wire.spec)


def _contacts(
    wire: Wire[Mapping[specs.Side, specs.Sense]] | None, job: Job, element: str, sides: Sequence[str]
) -> Iterator[Terminal]:
    if wire:
        yield from (Terminal(wire, it.pin, job, element, sides[side], sense=it) for side, it in wire.spec.items())


def _switch(wire: Wire[specs.DisplaySpec] | None, job: Job, element: str) -> Iterator[Terminal]:
    if wire and isinstance(wire.spec, specs.Lamps):
        yield Terminal(wire, wire.spec.pins[0], job, element, inverted=wire.spec.inverted)


def _drive(wire: Wire[Any], spec: specs.DriveSpec, element: str, sides: Sequence[str]) -> Iterator[Terminal]:
    match spec:
        case specs.Coils() | specs.Motor():
            job = Job.COIL if isinstance(spec, specs.Coils) else Job.MOTOR
            for pin, side in zip(spec.pins, sides, strict=True):
                yield Terminal(wire, pin, job, element, side, spec.inverted)
        case specs.Relay(pin, swapped, inverted):
            yield Terminal(wire, pin, Job.RELAY, element, sides[not swapped], inverted)
        case specs.Servo(pin, _, _, frog, inverted):
            yield Terminal(wire, pin, Job.SERVO, element)
            if frog is not None:
                yield Terminal(wire, frog, Job.FROG, element, sides[1], inverted)
        case specs.Accessory(address, swapped):
            yield Terminal(wire, address, Job.ACCESSORY, element, f"r={sides[swapped]} g={sides[not swapped]}")


def _signal(wire: Wire[specs.DisplaySpec], element: str) -> Iterator[Terminal]:
    match wire.spec:
        case specs.Lamps(pictures, inverted) as lamps:
            for pin in lamps.pins:
                aspects = "/".join(aspect for aspect, lit in pictures.items() if pin in lit)
                yield Terminal(wire, pin, Job.SIGNAL_LAMP, element, aspects, inverted)
        case specs.DrivenPictures(drive):
            yield from _drive(wire, drive, element, ("stop", "proceed"))
        case specs.ExtendedPictures(address, numbers):
            part = " ".join(f"{number}={aspect}" for aspect, number in numbers.items())
            yield Terminal(wire, address, Job.EXTENDED, element, part)
        case specs.BasicPictures(pictures):
            uses = [(address, f"{'rg'[bit]}={aspect}") for aspect, all_ in pictures.items() for address, bit in all_]
            for address in dict(uses):
                yield Terminal(wire, address, Job.ACCESSORY, element, " ".join(it for at, it in uses if at == address))
