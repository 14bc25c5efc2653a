"""Working points, signals and lamps, and asking what they did."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from stellwerk.commissioning._inputs import Reading, judge_contacts, judge_input
from stellwerk.commissioning._installation import Installation
from stellwerk.interlocking.model import POSITION
from stellwerk.layout import Movable, Signal, Wire
from stellwerk.layout.wiring import SERVO_MICROSECONDS
from stellwerk.text import Message as M
from stellwerk_hardware.channels import SIDES, Adjustable, Display, Drive, Side, specs

SHIFTS = (-4, 4)
NUDGES = (0, -10, 10, -50, 50)
LIT = 2.0
LONGEST_QUEUE = 15  # seconds; a coil may have to cool

_NO_MOVE = M("it did not move", "keine Bewegung")
_LIES = M("{name} was thrown to and fro. How does it lie now?", "{name} lief hin und her. Wie ist die Lage jetzt?")
_SHOWS = M("What does {name} show now?", "Was zeigt {name} jetzt?")
_OTHER = M("nothing, or something else", "nichts oder etwas anderes")
_TRY = M(
    "Try address {shift} further on? Whatever has that address will move.",
    "Die Adresse {shift} weiter versuchen? Was diese Adresse hat, bewegt sich.",
)
_YES_NO = (M("yes", "ja"), M("no", "nein"))
_OFF_BY_FOUR = M("its address is off by {shift}", "die Adresse liegt um {shift} daneben")
_NO_REACTION = M(
    "it does not follow; check its supply and its wires", "es folgt nicht; Versorgung und Leitungen prüfen"
)
_LEGS = M("its two positions are swapped", "die beiden Lagen sind vertauscht")
_MIXED = M("its aspects are mixed up", "die Signalbilder sind vertauscht")
_NUDGE = M("{name} is at {side}, {width} µs. Is that end right?", "{name} liegt {side}, {width} µs. Passt das?")
_ENDS = M("its ends were adjusted", "die Endlagen wurden nachgestellt")
_SWITCHED = M("{name} was switched on for 2 s. What did it do?", "{name} war 2 s eingeschaltet. Was geschah?")
_DID = (M("it came on", "es ging an"), M("it went off", "es ging aus"), M("nothing", "nichts"))
_INVERTED = M("the output is inverted", "der Ausgang ist invertiert")


def try_drive(installation: Installation, movable: Movable, wire: Wire[specs.DriveSpec]) -> None:
    name, sides = movable.name, movable.sides
    drive = installation.drives[name]
    seconds = max(installation.layout.settings.throw_time, getattr(wire.spec, "travel", 0)) + 0.5

    def throw(side: Side) -> Reading:
        started: list[None] = []
        installation.runner.call(lambda: drive.move(side, lambda: started.append(None)))
        for _ in range(LONGEST_QUEUE * 10):
            if not started:
                installation.runner.wait(0.1)
        return installation.read(seconds)

    for shift, spec in _addresses(installation, wire):
        drive = installation.runner.call(partial(installation.buses[wire.bus].drive, spec)) if shift else drive
        throw(0)
        installation.runner.call(installation.history.clear)
        second, first = throw(1), throw(0)
        lies = installation.installer.choose(_LIES(name=name), [*(POSITION[it] for it in sides), _NO_MOVE])
        if lies < 2:
            _note_shift(installation, name, wire, shift)
            break
    else:
        installation.wrong(name, "drive", wire, _NO_REACTION)
        return
    true_sides = sides[::-1] if lies else sides
    if lies:
        _swap(installation, name, wire, wire.spec, sides)
    for mate in map(installation.layout.movables.__getitem__, installation.layout.motors[name]):
        if mate.feedback:
            # Points on one motor are all normal, or none is.
            at_first = (true_sides[0] is movable.normal) == (mate.sides[0] is mate.normal)
            at = (first, second) if at_first else (second, first)
            judge_contacts(installation, mate.name, "feedback", mate.feedback, mate.sides, at)
    if isinstance(wire.spec, specs.Servo):
        _nudge(installation, name, wire, drive, dict(zip(true_sides, wire.spec.microseconds, strict=True)))
    throw(SIDES[true_sides.index(movable.normal)])


def _nudge(installation: Installation, name: str, wire: Wire[Any], drive: Drive, ends: Mapping[Any, int]) -> None:
    assert isinstance(drive, Adjustable)
    choices = [_YES_NO[0], *(M.verbatim(f"{it:+}", f"{it:+}") for it in NUDGES[1:])]
    for side, given in ends.items():
        width, step = given, 0
        while True:
            width = min(max(width + step, SERVO_MICROSECONDS[0]), SERVO_MICROSECONDS[-1])
            installation.runner.call(partial(drive.hold, width))
            installation.runner.wait(0.1)
            if not (
                step := NUDGES[
                    installation.installer.choose(_NUDGE(name=name, side=POSITION[side], width=width), choices)
                ]
            ):
                break
        if width != given:
            installation.wrong(name, "drive", wire, _ENDS).set(side, width)


def try_signal(installation: Installation, signal: Signal, wire: Wire[specs.DisplaySpec]) -> None:
    name, display = signal.name, installation.signals[signal.name]
    # Of aspects that are wired alike, the first stands for all.
    aspects = list({repr(picture): aspect for aspect, picture in reversed(list(wire.spec.pictures.items()))}.values())
    aspects.sort(key=list(wire.spec.pictures).index)
    choices = [*(M.verbatim(it, it) for it in aspects), _OTHER]
    for shift, spec in _addresses(installation, wire):
        display = (
            installation.runner.call(partial(installation.buses[wire.bus].display, spec, signal.rest))
            if shift
            else display
        )
        seen: dict[str, str] = {}
        readings: dict[str, Reading] = {}
        try:
            for aspect in aspects:
                reading = _show(installation, display, aspect, installation.layout.settings.throw_time)
                seen[aspect] = [*aspects, ""][installation.installer.choose(_SHOWS(name=name), choices)]
                readings[seen[aspect]] = reading
        finally:
            rest = next((sent for sent, shown in seen.items() if shown == signal.rest), signal.rest)
            _show(installation, display, rest, 0.5)
        if len(readings) > 1 or ("" not in readings and len(aspects) == 1):
            _note_shift(installation, name, wire, shift)
            installation.resting[id(wire)] = display, rest
            break
    if set(seen.values()) != set(aspects):
        installation.wrong(name, "drive", wire, _NO_REACTION)
        return
    if any(sent != shown for sent, shown in seen.items()):
        if isinstance(wire.spec, specs.DrivenPictures):
            _swap(installation, name, wire, wire.spec.drive, ("stop", "proceed"))
        else:
            found, pictures = installation.wrong(name, "drive", wire, _MIXED), wire.spec.pictures
            right = {repr(pictures[shown]): found.option(sent) for sent, shown in seen.items()}
            written = [aspect for aspect in pictures if found.option(aspect)]  # a distant's dark may be implied
            if all(right[repr(pictures[aspect])] for aspect in written):
                for aspect in written:
                    found.set(aspect, right[repr(pictures[aspect])])
    proceed = next((it for it in aspects if it not in (signal.rest, "zs1", "sh1")), aspects[-1])
    if signal.feedback and proceed != signal.rest:
        judge_input(installation, name, "feedback", signal.feedback, "stop", readings[proceed], readings[signal.rest])


def try_switch(installation: Installation, name: str, key: str, wire: Wire[specs.DisplaySpec]) -> None:
    _show(installation, installation.switches[id(wire)], "on", LIT)
    _show(installation, installation.switches[id(wire)], "off", 0.1)
    match installation.installer.choose(_SWITCHED(name=f"{name} {key}".rstrip()), _DID):
        case 1:
            installation.wrong(name, key, wire, _INVERTED).toggle("inverted")
            installation.resting[id(wire)] = installation.switches[id(wire)], "on"
            _show(installation, installation.switches[id(wire)], "on", 0.1)
        case 2:
            installation.wrong(name, key, wire, _NO_REACTION)


def _show(installation: Installation, display: Display, picture: str, seconds: float) -> Reading:
    installation.runner.call(lambda: display.show(picture, urgent=False))
    return installation.read(seconds)


def _swap(
    installation: Installation, name: str, wire: Wire[Any], drive: specs.DriveSpec, sides: tuple[str, str]
) -> None:
    found = installation.wrong(name, "drive", wire, _LEGS)
    if isinstance(drive, specs.Accessory | specs.Relay):
        found.toggle("swapped")
    else:
        found.rename(dict(zip(sides, reversed(sides), strict=True)))


def _addresses(installation: Installation, wire: Wire[Any]) -> Iterator[tuple[int, Any]]:
    """The spec as it is; then, if the installer agrees, with the addresses that other makers count."""
    yield 0, wire.spec
    reached = specs.addresses_of(installation.layout.buses[wire.bus], isinstance(wire.spec, specs.ExtendedPictures))
    for shift in SHIFTS:
        used: list[int] = []
        spec = _moved(wire.spec, lambda address, shift=shift, used=used: used.append(address + shift) or used[-1])
        possible = used and all(address in reached for address in used)
        if possible and installation.installer.choose(_TRY(shift=f"{shift:+}"), _YES_NO) == 0:
            yield shift, spec


def _moved(spec: Any, to: Callable[..., int]) -> Any:
    match spec:
        case specs.Accessory(address) | specs.ExtendedPictures(address):
            return replace(spec, address=to(address))
        case specs.DrivenPictures(drive):
            return replace(spec, drive=_moved(drive, to))
        case specs.BasicPictures(pictures):
            return specs.BasicPictures({it: tuple((to(at), bit) for at, bit in all_) for it, all_ in pictures.items()})
    return spec


def _note_shift(installation: Installation, name: str, wire: Wire[Any], shift: int) -> None:
    if shift:
        found = installation.wrong(name, "drive", wire, _OFF_BY_FOUR(shift=f"{shift:+}"))
        given = found.option("offset")
        found.set(
            "offset",
            shift + (getattr(installation.layout.buses[wire.bus], "offset", 0) if given is None else int(given)),
        )
