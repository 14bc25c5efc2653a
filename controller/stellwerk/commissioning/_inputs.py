"""Judging inputs by what they read in two known states."""

from collections.abc import Mapping, Sequence

from stellwerk.commissioning._installation import Installation, Pin
from stellwerk.layout import Wire
from stellwerk.layout.wiring import pin_name
from stellwerk.text import Message as M
from stellwerk_hardware.channels import Sense, Side, Z21Spec

Reading = Mapping[Pin, bool | None]

_INVERTED = M("the input is inverted", "der Eingang ist invertiert")
_DEAD = M("pin {pin} does not change; check its wire", "Pin {pin} ändert sich nicht; Leitung prüfen")
_ELSEWHERE = M("its wire is on {bus} {pin}", "die Leitung liegt an {bus} {pin}")
_SWAPPED = M("the contacts are swapped", "die Kontakte sind vertauscht")
_WRONG_END = M("pin {pin} closes in the wrong position", "Pin {pin} schließt in der falschen Lage")


def judge_input(
    installation: Installation, name: str, key: str, wire: Wire[Sense], word: str, idle: Reading, active: Reading
) -> None:
    """`word` is the option that gives its level."""
    pin = own = (wire.bus, wire.spec.pin)
    if not _flips(own, idle, active):
        others = [it for it in installation.inputs if _flips(it, idle, active)]
        if len(others) != 1:
            installation.wrong(name, key, wire, _DEAD(pin=pin_name(installation.layout, *own)))
            return
        [pin] = others
        found = installation.wrong(name, key, wire, _ELSEWHERE(bus=pin[0], pin=pin_name(installation.layout, *pin)))
        place = next(index for index, it in enumerate(found.words) if index and "=" not in it)
        options = [it for it in found.words[place:] if "=" in it]
        if isinstance(installation.layout.buses[pin[0]], Z21Spec):
            options = [it for it in options if not it.casefold().startswith(("pull=", "debounce="))]
        found.words = [pin[0], *found.words[1:place], *pin_name(installation.layout, *pin).split(), *options]
    sense = installation.inputs[pin].sense
    assert sense
    high = active[pin] == sense.active_high
    # A Z21 has usual levels of its own, so a phrase that moves to it or from it must name its level.
    crosses = len({isinstance(installation.layout.buses[bus], Z21Spec) for bus in (pin[0], own[0])}) == 2
    if crosses and key != "detector":
        found.set(word, "high" if high else "low")
    elif high != wire.spec.active_high:
        installation.wrong(name, key, wire, _INVERTED).set(word, "high" if high else "low")


def judge_contacts(
    installation: Installation,
    name: str,
    key: str,
    wire: Wire[Mapping[Side, Sense]],
    sides: Sequence[str],
    at: Sequence[Reading],
) -> None:
    """`at` has the readings at its true sides, and the site's history has the way between them."""
    pins = {side: (wire.bus, sense.pin) for side, sense in wire.spec.items()}
    dead = [pin for pin in pins.values() if not _flips(pin, at[0], at[1])]
    backwards = [pin for side, pin in pins.items() if pin not in dead and not at[side][pin]]
    if len(backwards) < len(pins):
        for reason, found in (_DEAD, dead), (_WRONG_END, backwards):
            for pin in found:
                installation.wrong(name, key, wire, reason(pin=pin_name(installation.layout, *pin)))
        return
    # Swapped and inverted contacts look alike at both ends. On the way, swapped ones are both open.
    on_the_way = [[reading[pin] for pin in pins.values()] for reading in list(installation.history)]
    if len(pins) == 2 and [True, True] in on_the_way:
        high = next(iter(wire.spec.values())).active_high
        installation.wrong(name, key, wire, _INVERTED).set("closed", "low" if high else "high")
    elif key == "key" and len(pins) == 1:  # the other name would make a broken wire read as safe
        installation.wrong(name, key, wire, _WRONG_END(pin=pin_name(installation.layout, *backwards[0])))
    else:
        installation.wrong(name, key, wire, _SWAPPED).rename(dict(zip(sides, reversed(sides), strict=True)))


def _flips(pin: Pin, one: Reading, other: Reading) -> bool:
    return {one[pin], other[pin]} == {True, False}
