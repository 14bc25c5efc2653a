"""The standard circuits of wiring/README.md: their parts, and which one a terminal gets."""

from collections.abc import Mapping
from typing import NamedTuple

from stellwerk.layout.wiring import Job, Terminal
from stellwerk.text import Message


class Circuit(NamedTuple):
    name: Message
    parts: Mapping[Message, int]


def _resistor(value: str) -> Message:
    return Message(f"Resistor {value}", f"Widerstand {value.replace('.', ',')}")


def _capacitor(value: str) -> Message:
    return Message(f"Capacitor {value}", f"Kondensator {value}")


R330, R2K2, R4K7 = _resistor("330 Ω"), _resistor("2.2 kΩ"), _resistor("4.7 kΩ")
C100N, C1U = _capacitor("100 nF"), _capacitor("1 µF")
MOSFET = Message("MOSFET IRLML6344", "MOSFET IRLML6344")
FLYBACK = Message("Diode 1N4004", "Diode 1N4004")
OPTOCOUPLER = Message("Optocoupler LTV-814", "Optokoppler LTV-814")
RELAY_12V = Message("Relay 12 V, contacts for 5 A", "Relais 12 V, Kontakte für 5 A")
_SWITCH = {MOSFET: 1, R330: 1, R4K7: 1, FLYBACK: 1}
_INPUT = {R330: 1, C100N: 1}

LED = Circuit(
    Message("LED signal", "LED-Signal"),
    {Message("LED", "LED"): 1, Message("Transistor BC547B", "Transistor BC547B"): 1, R2K2: 1, R4K7: 2},
)
COIL = Circuit(Message("Twin coil", "Doppelspule"), _SWITCH)
DISCHARGE_UNIT = Circuit(COIL.name, {_resistor("220 Ω 2 W"): 1, _capacitor("2200 µF 35 V"): 1})
SERVO = Circuit(Message("Servo", "Servo"), {R330: 1, R4K7: 1, _capacitor("470 µF 10 V"): 1})
DETECTOR = Circuit(
    Message("Current detector", "Stromfühler"),
    {
        Message("Diode 1N5400", "Diode 1N5400"): 4,
        OPTOCOUPLER: 1,
        MOSFET: 1,
        _resistor("22 Ω"): 1,
        _resistor("47 kΩ"): 1,
        _resistor("220 kΩ"): 1,
        C1U: 1,
        **_INPUT,
    },
)
POWER_SENSOR = Circuit(Message("Track power", "Fahrstrommelder"), {OPTOCOUPLER: 1, R2K2: 1, **_INPUT})
CONTACT = Circuit(Message("Key switch", "Schlüsselschalter"), _INPUT)
MAGNET = Circuit(Message("Lock magnet", "Sperrmagnet"), _SWITCH)
RELAY = Circuit(MAGNET.name, {**_SWITCH, RELAY_12V: 1})
HEARTBEAT = Circuit(
    Message("Heartbeat relay", "Lebenszeichenrelais"),
    {
        MOSFET: 1,
        R330: 1,
        _resistor("680 kΩ"): 1,
        C1U: 2,
        Message("Diode BAT43", "Diode BAT43"): 2,
        FLYBACK: 1,
        RELAY_12V: 1,
    },
)
RS485_NODE = Circuit(
    Message("RS-485", "RS-485"), {Message("Transceiver MAX3485", "Transceiver MAX3485"): 1, R4K7: 2, C100N: 1}
)
RS485_LINE = Circuit(RS485_NODE.name, {_resistor("120 Ω"): 2, _resistor("390 Ω"): 2})
OTHER = Circuit(
    Message("your own", "eigene"),
    {Message("Channel of a module of your own choice", "Kanal einer Baugruppe eigener Wahl"): 1},
)
_DIRECT = Circuit(Message("plain wire", "nur Draht"), {})
_H_BRIDGE = Circuit(Message("H-bridge", "H-Brücke"), {})  # counted with its motor

_BY_JOB = {
    Job.COIL: COIL,
    Job.SERVO: SERVO,
    Job.FROG: RELAY,
    Job.RELAY: RELAY,
    Job.STOP_SECTION: RELAY,
    Job.SIGNAL_LAMP: LED,
    Job.LAMP: LED,
    Job.COUNTER: MAGNET,
    Job.MAGNET: MAGNET,
    Job.DETECTOR: DETECTOR,
    Job.CONTACT: CONTACT,
    Job.STOP_PROOF: CONTACT,
    Job.KEY: CONTACT,
    Job.BUTTON: CONTACT,
    Job.TRACK_POWER: POWER_SENSOR,
    Job.INTERRUPT: _DIRECT,
}


def circuit_of(pin: Terminal) -> Circuit:
    """A standard circuit would work the wrong way round on a pin that does not have the usual levels."""
    if pin.job is Job.MOTOR:
        return _H_BRIDGE
    if pin.job is Job.HEARTBEAT:
        return HEARTBEAT  # edges are edges, inverted or not
    unusual = pin.sense and (pin.sense.pull != "up" or pin.sense.active_high != (pin.job is Job.DETECTOR))
    return OTHER if pin.inverted or unusual else _BY_JOB[pin.job]
