"""A layout's elements, each with its channels: on real buses, or in the simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from stellwerk.interlocking.model import Equipment
from stellwerk.layout import Aspect, Layout, Movable, Wire
from stellwerk.simulation import SimulatedField
from stellwerk_hardware.channels import (
    SIDES,
    Bus,
    Contacts,
    Display,
    DisplaySpec,
    Drive,
    DriveSpec,
    ExpanderSpec,
    GpioSpec,
    Input,
    NodeSpec,
    PluginSpec,
    PositionSensor,
    Sense,
    Side,
    Z21Spec,
)
from stellwerk_hardware.node import BAUD, NodeCable
from stellwerk_hardware.scheduling import Scheduler


@dataclass
class Channels:
    drives: Mapping[str, Drive]
    feedback: Mapping[str, PositionSensor]
    detectors: Mapping[str, Input]
    displays: Mapping[str, Display]
    stop_proofs: Mapping[str, Input]
    key_switches: Mapping[str, PositionSensor] = field(default_factory=dict)
    buttons: Mapping[str, Mapping[str, Input]] = field(default_factory=dict)
    magnets: Mapping[str, Display] = field(default_factory=dict)
    lamps: Mapping[str, Display] = field(default_factory=dict)
    buses: Mapping[str, Bus] = field(default_factory=dict)
    track_power: Input | None = None
    heartbeat: Display | None = None
    simulation: SimulatedField | None = None
    linked: bool = False  # to a broker

    def equipment(self, layout: Layout) -> Equipment:
        return Equipment(
            undetected=frozenset(layout.sections.keys() - self.detectors.keys()),
            unproven=frozenset(layout.movables.keys() - self.feedback.keys()),
            undriven=frozenset(name for name, mates in layout.motors.items() if mates[0] not in self.drives),
            key_switches=frozenset(self.key_switches),
            proven_signals=frozenset(self.stop_proofs),
            linked=frozenset(name for name, end in layout.ends.items() if end.remote and self.linked),
        )


def simulated(layout: Layout, scheduler: Scheduler) -> Channels:
    """Everything is detected, whatever the wiring, unless the file says `none`."""
    simulation = SimulatedField(layout, scheduler)
    return Channels(
        drives=simulation.machines,
        feedback={name: it for name, it in simulation.blades.items() if not layout.movables[name].no_feedback},
        detectors={name: it for name, it in simulation.detectors.items() if not layout.sections[name].no_detector},
        displays=simulation.signals,
        stop_proofs={name: it for name, it in simulation.signals.items() if layout.signals[name].rest is Aspect.HP0},
        simulation=simulation,
    )


def open_buses(layout: Layout, scheduler: Scheduler) -> dict[str, Bus]:
    """Drivers are imported here, so that a box loads only the libraries that its own buses need."""
    buses: dict[str, Bus] = {}
    lines: dict[str, NodeCable] = {}
    # Expanders come last, since their interrupt lines are inputs of another bus.
    for name, spec in sorted(layout.buses.items(), key=lambda item: isinstance(item[1], ExpanderSpec)):
        if isinstance(spec, GpioSpec):
            from stellwerk_hardware.gpio import GpioBus

            buses[name] = GpioBus(spec, scheduler)
        elif isinstance(spec, ExpanderSpec):
            from stellwerk_hardware.mcp23017 import ExpanderBus

            line = layout.interrupts.get(name)
            buses[name] = ExpanderBus(spec, scheduler, buses[line.bus].input(line.spec) if line else None)
        elif isinstance(spec, NodeSpec):
            from stellwerk_hardware.node import NodeBus
            from stellwerk_hardware.real_time import SerialPort

            if spec.port not in lines:
                lines[spec.port] = NodeCable(SerialPort(spec.port, BAUD, scheduler), scheduler)
            buses[name] = NodeBus(spec, scheduler, lines[spec.port])
        elif isinstance(spec, Z21Spec):
            from stellwerk_hardware.z21 import Z21Bus

            buses[name] = Z21Bus(spec, scheduler)
        elif isinstance(spec, PluginSpec):
            from stellwerk_hardware.plugin import PluginBus, make

            buses[name] = PluginBus(make(spec.kind, dict(spec.options)), scheduler)
        else:
            from stellwerk_hardware.dccex import DccExBus

            buses[name] = DccExBus(spec, scheduler)
    return buses


def wired(layout: Layout, buses: Mapping[str, Bus], commanded: Mapping[str, str] | None = None) -> Channels:
    """Signals come first, so that they show stop even if a later pin cannot be had.

    `commanded` has the positions to which drives were last sent before this start.
    """

    def drive(movable: Movable, wire: Wire[DriveSpec]) -> Drive:
        sides: dict[str | None, Side] = dict(zip(movable.sides, SIDES, strict=True))
        return buses[wire.bus].drive(wire.spec, sides.get((commanded or {}).get(movable.name)))

    def sense(wire: Wire[Sense]) -> Input:
        return buses[wire.bus].input(wire.spec)

    def contacts(wire: Wire[Mapping[Side, Sense]]) -> PositionSensor:
        return Contacts({side: buses[wire.bus].input(spec) for side, spec in wire.spec.items()})

    def display(wire: Wire[DisplaySpec], first: str = "off") -> Display:
        return buses[wire.bus].display(wire.spec, first)

    movables, signals, sites = layout.movables.items(), layout.signals.items(), layout.sites.items()
    return Channels(
        displays={name: display(it.drive, it.rest) for name, it in signals if it.drive},
        drives={name: drive(it, it.drive) for name, it in movables if it.drive},
        feedback={name: contacts(it.feedback) for name, it in movables if it.feedback},
        detectors={name: sense(it.detector) for name, it in layout.sections.items() if it.detector},
        stop_proofs={name: sense(it.feedback) for name, it in signals if it.feedback},
        key_switches={name: contacts(it.key) for name, it in sites if it.key},
        buttons={name: {label: sense(wire) for label, wire in it.buttons.items() if wire} for name, it in sites},
        magnets={name: display(it.magnet) for name, it in sites if it.magnet},
        lamps={name: display(it.wire) for name, it in layout.lamps.items() if it.wire},
        buses=buses,
        track_power=sense(layout.track_power) if layout.track_power else None,
        heartbeat=display(layout.heartbeat) if layout.heartbeat else None,
    )
