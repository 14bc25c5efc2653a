"""What to buy: boards, devices, supplies, and the parts of each terminal's circuit."""

from collections import Counter
from collections.abc import Sequence

from stellwerk.layout import Layout
from stellwerk.layout.wiring import Job, Terminal
from stellwerk.reports.wiring_book import _circuits as circuits
from stellwerk.text import Message
from stellwerk_hardware.channels import specs

_PI = Message("Raspberry Pi with its supply", "Raspberry Pi mit Netzteil")
_BOARDS = {
    specs.ExpanderSpec: Message("Expander MCP23017, DIP-28", "Expander MCP23017, DIP-28"),
    specs.NodeSpec: Message("Raspberry Pi Pico", "Raspberry Pi Pico"),
    specs.DccExSpec: Message("DCC-EX command station", "DCC-EX-Zentrale"),
    specs.Z21Spec: Message("Z21 command station", "Zentrale Z21"),
}
_PLUGIN = Message("Board for the driver {kind}", "Platine für den Treiber {kind}")
_MODULE_INPUT = Message("Input of a feedback module ({source})", "Eingang eines Rückmeldemoduls ({source})")
_ADAPTER = Message("USB RS-485 adapter, automatic direction", "USB-RS-485-Adapter, automatische Umschaltung")
_ONE_PER_ELEMENT = {
    Job.COIL: Message("Twin-coil machine", "Doppelspulenantrieb"),
    Job.MOTOR: Message("Stall motor with H-bridge", "Motorantrieb mit H-Brücke"),
    Job.SERVO: Message("Servo", "Servo"),
    Job.KEY: Message("Key switch", "Schlüsselschalter"),
    Job.MAGNET: Message("Lock magnet 12 V, continuous duty", "Sperrmagnet 12 V, 100 % ED"),
    Job.COUNTER: Message("Counter 12 V", "Zählwerk 12 V"),
}
_ONE_PER_TERMINAL = {
    Job.BUTTON: Message("Push button, normally open", "Taster, Schließer"),
    Job.CONTACT: Message("Microswitch", "Mikroschalter"),
    Job.ACCESSORY: Message("Output pair of an accessory decoder", "Ausgangspaar eines Zubehördecoders"),
    Job.EXTENDED: Message("Address of a signal decoder", "Adresse eines Signaldecoders"),
}
_SUPPLY = Message("Supply {volts} V DC, fused", "Netzteil {volts} V DC, abgesichert")
_VOLTS = (
    (5, (circuits.SERVO, circuits.RS485_NODE)),
    (12, (circuits.LED, circuits.MAGNET, circuits.RELAY, circuits.HEARTBEAT)),
    (16, (circuits.COIL,)),
)


def parts(layout: Layout, terminals: Sequence[Terminal]) -> Counter[Message]:
    buses = layout.buses.values()
    on_rs485 = [bus.port for bus in buses if isinstance(bus, specs.NodeSpec) and bus.address]
    pins = [(it, layout.buses[it.wire.bus]) for it in terminals if it.is_pin]
    built = [circuits.circuit_of(it) for it, bus in pins if not isinstance(bus, specs.Z21Spec | specs.PluginSpec)]
    sources = [specs.z21_source(it.number) for it, bus in pins if isinstance(bus, specs.Z21Spec)]
    with_coils = {it.wire.bus for it in terminals if it.job is Job.COIL and not it.inverted}
    built += [circuits.DISCHARGE_UNIT] * len(with_coils)
    built += [circuits.RS485_NODE] * len(on_rs485) + [circuits.RS485_LINE] * len(set(on_rs485))

    found = Counter([_PI] if any(isinstance(bus, specs.GpioSpec | specs.ExpanderSpec) for bus in buses) else [])
    found.update(_BOARDS[type(bus)] for bus in buses if type(bus) in _BOARDS)
    found.update(_PLUGIN(kind=bus.kind) for bus in buses if isinstance(bus, specs.PluginSpec))
    found.update(_MODULE_INPUT(source=source.name) for source in sources if source)
    found.update(_ADAPTER for _ in set(on_rs485))
    found.update(circuits.C100N for bus in buses if isinstance(bus, specs.ExpanderSpec))
    found.update(_SUPPLY(volts=volts) for volts, users in _VOLTS if any(it in built for it in users))
    elements = dict.fromkeys((it.job, it.element) for it in terminals)
    found.update(_ONE_PER_ELEMENT[job] for job, _ in elements if job in _ONE_PER_ELEMENT)
    found.update(_ONE_PER_TERMINAL[it.job] for it in terminals if it.job in _ONE_PER_TERMINAL)
    for circuit in built:
        found.update(circuit.parts)
    return found
