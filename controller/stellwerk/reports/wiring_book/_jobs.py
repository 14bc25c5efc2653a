"""What each job is called, and how it is tested."""

from typing import NamedTuple

from stellwerk.layout.wiring import Job, Terminal
from stellwerk.text import Language, Message


class Wording(NamedTuple):
    name: Message
    test: Message


def _job(en: str, de: str, test_en: str, test_de: str) -> Wording:
    return Wording(Message(en, de), Message(test_en, test_de))


_MOVES = "Moves to this position.", "Läuft in diese Lage."
_DECODES = "Each command gives what is listed, and moves nothing else.", "Jeder Befehl bewirkt nur das Genannte."
JOBS = {
    Job.COIL: _job(
        "coil", "Spule", "Throws to this position; the coil stays cold.", "Stellt in diese Lage; die Spule bleibt kalt."
    ),
    Job.MOTOR: _job("motor", "Motor", *_MOVES),
    Job.SERVO: _job("servo", "Servo", "Reaches both ends without buzzing.", "Erreicht beide Endlagen ohne Brummen."),
    Job.FROG: _job(
        "frog relay", "Herzstückrelais", "No short in either position.", "Kein Kurzschluss in beiden Lagen."
    ),
    Job.RELAY: _job("relay", "Relais", *_MOVES),
    Job.SIGNAL_LAMP: _job(
        "signal lamp", "Signallampe", "Lit for these aspects only.", "Leuchtet nur bei diesen Begriffen."
    ),
    Job.LAMP: _job("lamp", "Melder", "Lights and goes out as named.", "Leuchtet und erlischt wie benannt."),
    Job.COUNTER: _job("counter", "Zählwerk", "Steps once for each count.", "Zählt jedes Mal um eins weiter."),
    Job.MAGNET: _job(
        "lock magnet",
        "Sperrmagnet",
        "Frees the key on request; holds it without power.",
        "Gibt den Schlüssel auf Anforderung frei; hält ihn stromlos fest.",
    ),
    Job.STOP_SECTION: _job(
        "stop section",
        "Halteabschnitt",
        "A loco halts at stop, and runs at proceed.",
        "Eine Lok hält bei Halt und fährt bei Fahrt.",
    ),
    Job.HEARTBEAT: _job(
        "heartbeat",
        "Lebenszeichen",
        "Track power goes off when the box is ended.",
        "Der Fahrstrom fällt ab, wenn das Stellwerk beendet wird.",
    ),
    Job.DETECTOR: _job(
        "detector",
        "Gleisbesetztmelder",
        "Occupied with a loco, clear without; occupied with the wire off.",
        "Mit Lok besetzt, ohne frei; mit gelöstem Draht besetzt.",
    ),
    Job.CONTACT: _job("contact", "Endlagenkontakt", "Closed in this position only.", "Nur in dieser Lage geschlossen."),
    Job.STOP_PROOF: _job(
        "stop proof",
        "Haltüberwachung",
        "Reports stop only at stop, and not with the wire off.",
        "Meldet Halt nur bei Halt, und nicht mit gelöstem Draht.",
    ),
    Job.KEY: _job(
        "key switch",
        "Schlüsselschalter",
        "Closed in this position of the key only.",
        "Nur in dieser Schlüsselstellung geschlossen.",
    ),
    Job.BUTTON: _job(
        "button", "Taste", "Reads pressed only while it is held.", "Meldet nur, solange sie gedrückt ist."
    ),
    Job.TRACK_POWER: _job(
        "track power",
        "Fahrstrommelder",
        "Sections turn unknown when track power is off.",
        "Ohne Fahrstrom werden die Abschnitte unbekannt.",
    ),
    Job.INTERRUPT: _job(
        "interrupt", "Interrupt", "Has continuity to INTA of this expander.", "Hat Durchgang zu INTA dieses Expanders."
    ),
    Job.ACCESSORY: _job("basic accessory", "einfacher Zubehördecoder", *_DECODES),
    Job.EXTENDED: _job("extended accessory", "erweiterter Zubehördecoder", *_DECODES),
}
_GERMAN_POSITIONS = {
    "left": "links",
    "right": "rechts",
    "on": "aufgelegt",
    "off": "abgelegt",
    "stop": "Halt",
    "proceed": "Fahrt",
    "in": "steckt",
    "out": "abgezogen",
}


def purpose(terminal: Terminal, language: Language) -> str:
    """The element and its part, such as `W1 left`."""
    part = terminal.part
    if language == "de" and terminal.job is not Job.BUTTON:  # a button's part is a name from the file
        words = (word.rpartition("=") for word in part.split())
        part = " ".join(key + equals + _GERMAN_POSITIONS.get(value, value) for key, equals, value in words)
    return " ".join(filter(None, (terminal.element, part)))
