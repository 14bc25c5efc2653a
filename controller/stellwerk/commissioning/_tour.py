"""The way through the layout, element by element."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from stellwerk.commissioning._inputs import Reading, judge_contacts, judge_input
from stellwerk.commissioning._installation import Installation, Skip
from stellwerk.commissioning._outputs import try_drive, try_signal, try_switch
from stellwerk.interlocking.model import POSITION
from stellwerk.layout import Layout, Wire
from stellwerk.text import Message as M
from stellwerk_hardware.channels import Sense, Side

BUS_PATIENCE = 15

_STEP = M("-- {name} {key}: {phrase}", "-- {name} {key}: {phrase}")
_NO_BUS = M("skipped: bus {bus} is not working", "übersprungen: Bus {bus} ist gestört")
_FINE = M("in order", "in Ordnung")
_DETECTOR = (
    M("Take every vehicle off {name}.", "Alle Fahrzeuge aus {name} nehmen."),
    M(
        "Put a loco into {name}, and into no other section.",
        "Eine Lok in {name} stellen, und in keinen anderen Abschnitt.",
    ),
)
_POWER = M("Switch track power off.", "Fahrstrom ausschalten."), M("Switch it on.", "Fahrstrom einschalten.")
_PRESS = M("Press button {name} once, and let go.", "Taste {name} einmal drücken und loslassen.")
_KEY = (
    M("Take the key out of {name}.", "Schlüssel aus {name} abziehen."),
    M("Put the key into {name}, and turn it.", "Schlüssel in {name} stecken und umdrehen."),
)
_BY_HAND = M("Put {name} {side} by hand.", "{name} von Hand stellen: {side}.")


class Stop(NamedTuple):
    name: str
    key: str
    wire: Wire[Any]
    work: Callable[[Installation], None]


def stops(layout: Layout) -> Iterator[Stop]:
    """Detectors come last, since they put vehicles on the points."""
    if power := layout.track_power:
        yield Stop("track_power", "", power, partial(_two_states, "track_power", "", power, "on", _POWER))
    for name, it in layout.movables.items():
        if it.drive:
            yield Stop(name, "drive", it.drive, partial(try_drive, movable=it, wire=it.drive))
        elif it.feedback and not layout.movables[layout.motors[name][0]].drive:
            orders = [_BY_HAND(name=name, side=POSITION[side]) for side in it.sides]
            yield Stop(
                name, "feedback", it.feedback, partial(_contacts, name, "feedback", it.feedback, it.sides, orders)
            )
    for name, signal in layout.signals.items():
        if signal.drive:
            yield Stop(name, "drive", signal.drive, partial(try_signal, signal=signal, wire=signal.drive))
    switches = [(name, "stop_section", it.stop_section) for name, it in layout.signals.items()]
    switches += [(name, "", it.wire) for name, it in layout.lamps.items() if it.shows != "go"]
    for name, key, wire in switches + [(name, "magnet", it.magnet) for name, it in layout.sites.items()]:
        if wire:
            yield Stop(name, key, wire, partial(try_switch, name=name, key=key, wire=wire))
    for name, installation in layout.sites.items():
        if installation.key:
            orders = [order(name=name) for order in _KEY]
            yield Stop(
                name, "key", installation.key, partial(_contacts, name, "key", installation.key, ("out", "in"), orders)
            )
        yield from (
            Stop(name, label, it, partial(_button, name, label, it)) for label, it in installation.buttons.items() if it
        )
    for name, section in layout.sections.items():
        if detector := section.detector:
            yield Stop(
                name, "detector", detector, partial(_two_states, name, "detector", detector, "occupied", _DETECTOR)
            )


def walk(installation: Installation, route: Sequence[Stop], tried: list[Stop]) -> None:
    """`tried` and the site's corrections grow on the way, so that they are there if the installer leaves early."""
    for _ in range(BUS_PATIENCE * 5):
        if installation.troubles:
            installation.runner.wait(0.2)
    for stop in route:
        installation.installer.tell(_STEP(name=stop.name, key=stop.key, phrase=stop.wire.text))
        if stop.wire.bus in installation.troubles:
            installation.installer.tell(_NO_BUS(bus=stop.wire.bus))
            continue
        before = len(installation.corrections)
        try:
            stop.work(installation)
        except Skip:
            continue
        tried.append(stop)
        if len(installation.corrections) == before:
            installation.installer.tell(_FINE)


def _after(installation: Installation, order: M) -> Reading:
    installation.installer.choose(order, ())
    return installation.read()


def _two_states(
    name: str, key: str, wire: Wire[Sense], word: str, orders: Sequence[M], installation: Installation
) -> None:
    idle, active = (_after(installation, order(name=name)) for order in orders)
    if key == "detector":  # the loco may have come from another section, which has then fallen clear
        active = {pin: it if it or pin == (wire.bus, wire.spec.pin) else idle[pin] for pin, it in active.items()}
    judge_input(installation, name, key, wire, word, idle, active)


def _button(name: str, label: str, wire: Wire[Sense], installation: Installation) -> None:
    idle = installation.read()
    installation.runner.call(installation.history.clear)
    _after(installation, _PRESS(name=f"{name} {label}"))
    changed = {pin: it for reading in list(installation.history) for pin, it in reading.items() if it != idle[pin]}
    judge_input(installation, name, label, wire, "pressed", idle, idle | changed)


def _contacts(
    name: str,
    key: str,
    wire: Wire[Mapping[Side, Sense]],
    sides: Sequence[str],
    orders: Sequence[M],
    installation: Installation,
) -> None:
    first = _after(installation, orders[0])
    installation.runner.call(installation.history.clear)
    judge_contacts(installation, name, key, wire, sides, (first, _after(installation, orders[1])))
