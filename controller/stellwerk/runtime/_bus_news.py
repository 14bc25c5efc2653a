"""What a bus reports, in words. A pin or address is told by the name of what is wired there."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Layout
from stellwerk.layout.wiring import Job, terminals
from stellwerk.text import Message as M
from stellwerk_hardware.channels import BusStatus, Chatter, Meddled, Trouble

_TROUBLES = {
    Trouble.STARTING: M("bus {bus} is starting", "Bus {bus} startet"),
    Trouble.NO_PORT: M(
        "bus {bus} has no connection ({detail}); check the cable and 'port'",
        "Bus {bus} hat keine Verbindung ({detail}); Kabel und 'port' prüfen",
    ),
    Trouble.NO_ANSWER: M(
        "the command station on bus {bus} does not answer", "die Zentrale an Bus {bus} antwortet nicht"
    ),
    Trouble.RESTARTED: M(
        "the command station on bus {bus} has restarted", "die Zentrale an Bus {bus} hat neu gestartet"
    ),
    Trouble.REJECTED: M(
        "the command station on bus {bus} rejected {detail}", "die Zentrale an Bus {bus} hat {detail} abgewiesen"
    ),
    Trouble.GONE: M("the expander on bus {bus} is gone ({detail})", "der Portbaustein an Bus {bus} fehlt ({detail})"),
    Trouble.WATCHDOG: M(
        "the watchdog on bus {bus} missed this box, and has stopped trains and signals",
        "der Wächter an Bus {bus} hat das Stellwerk vermisst und Züge und Signale angehalten",
    ),
    Trouble.NODE_SILENT: M(
        "node {bus} does not answer; check its cable, its address and its firmware",
        "Knoten {bus} antwortet nicht; Kabel, Adresse und Firmware prüfen",
    ),
    Trouble.NODE_LOST: M(
        "node {bus} has restarted, or has missed this box for a second",
        "Knoten {bus} hat neu gestartet oder das Stellwerk eine Sekunde lang vermisst",
    ),
    Trouble.NODE_VERSION: M(
        "node {bus} speaks protocol {detail}; give it this release's firmware with 'stellwerk flash'",
        "Knoten {bus} spricht Protokoll {detail}; mit 'stellwerk flash' die passende Firmware aufspielen",
    ),
    Trouble.NODE_REFUSED: M(
        "node {bus} has refused a command or its pin plan",
        "Knoten {bus} hat einen Befehl oder die Pinbelegung abgewiesen",
    ),
    Trouble.POWER_OFF: M(
        "track power is off on bus {bus}; 'power on' switches it on",
        "der Fahrstrom an Bus {bus} ist aus; 'power on' schaltet ihn ein",
    ),
    Trouble.OVERLOAD: M("short circuit or overload on bus {bus}", "Kurzschluss oder Überlast an Bus {bus}"),
    Trouble.NO_NETWORK: M(
        "bus {bus} has no connection ({detail}); check the network and 'host'",
        "Bus {bus} hat keine Verbindung ({detail}); Netzwerk und 'host' prüfen",
    ),
    Trouble.UNCONFIRMED: M(
        "the command station on bus {bus} does not confirm {detail}; check the network and its firmware",
        "die Zentrale an Bus {bus} bestätigt {detail} nicht; Netzwerk und Firmware prüfen",
    ),
    Trouble.LOCKED: M(
        "the z21 start on bus {bus} is locked; it needs its unlock code to take commands from the network",
        "die z21 start an Bus {bus} ist gesperrt; für Befehle aus dem Netzwerk braucht sie ihren Freischaltcode",
    ),
    Trouble.STOPPED: M(
        "the command station on bus {bus} is in emergency stop; turn every throttle to zero, then give 'power on'",
        "die Zentrale an Bus {bus} ist im Nothalt; alle Regler auf null stellen, dann 'power on' geben",
    ),
    Trouble.PROGRAMMING: M(
        "the command station on bus {bus} is programming a decoder; 'power on' ends that",
        "die Zentrale an Bus {bus} programmiert einen Decoder; 'power on' beendet das",
    ),
    Trouble.DRIVER_FAILED: M(
        "the driver of bus {bus} has failed ({detail})", "der Treiber von Bus {bus} ist ausgefallen ({detail})"
    ),
    Trouble.DRIVER_HUNG: M("the driver of bus {bus} does not answer", "der Treiber von Bus {bus} antwortet nicht"),
}
_CHATTERS = M(
    "an input of {name} on bus {bus} chatters and is cut off until it is still; check its wire",
    "ein Eingang von {name} an Bus {bus} flattert und ist abgeschaltet, bis er ruhig ist; Leitung prüfen",
)
_POINT = M(
    "{name} was thrown from another throttle; it counts as trailed until it is reset",
    "{name} wurde von einem anderen Regler gestellt und gilt bis zum Zurücksetzen als aufgefahren",
)
_SIGNAL = M(
    "{name} was worked from another throttle, and is put to stop",
    "{name} wurde von einem anderen Regler gestellt und geht auf Halt",
)


def trouble(bus: str, status: BusStatus) -> M | None:
    return _TROUBLES[status.trouble](bus=bus, detail=status.detail) if status.trouble else None


def chatter(layout: Layout, bus: str, news: Chatter) -> ev.FaultChanged:
    [owner] = (it for it in terminals(layout) if it.sense and (it.wire.bus, it.number) == (bus, news.pin))
    fault = _CHATTERS(name=owner.label, bus=bus)
    return ev.FaultChanged(f"input {bus} {news.pin}", fault if news.cut_off else None)


def meddling(layout: Layout, bus: str, news: Meddled) -> Iterator[Event]:
    job = Job.EXTENDED if news.extended else Job.ACCESSORY
    for it in terminals(layout):
        if (it.job, it.wire.bus, it.number) == (job, bus, news.address):
            name = it.element
            if name in layout.movables and layout.movables[name].drive is it.wire:
                yield from map(ev.PointForced, layout.motors[name])
                yield ev.Alarm(f"meddled {name}", _POINT(name=name))
            else:
                yield ev.Stop(name)
                yield ev.Alarm(f"meddled {name}", _SIGNAL(name=name))
