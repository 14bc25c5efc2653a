"""The bench's outputs, which tell the box's inputs what a model of the field does."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from stellwerk.layout import SiteKind, Wire
from stellwerk.layout.wiring import BenchWiring
from stellwerk.simulation import SimulatedField
from stellwerk.testing.rigs import KEY_SIDES, NEITHER, TRUE_FALSE, Probe, Probes
from stellwerk_hardware.channels import Bus, Display, Lamps, Sense, Sensed, Side
from stellwerk_hardware.scheduling import Countdown

_TRAILED_FOR = 0.3
_AT_REST = {"detector": "occupied", "proof": "proceed", "power": "off"}  # the levels that promise the box nothing


class Outputs:
    def __init__(self, wiring: BenchWiring, buses: Mapping[str, Bus], field: SimulatedField, probes: Probes) -> None:
        self._buses = buses
        self._field = field
        self._probes = probes
        self._outputs: dict[tuple[str, str], tuple[Display, Callable[[str], None]]] = {}
        self._resting = False
        layout = field.layout
        for name, wire in wiring.detectors.items():
            self._switch("detector", name, wire)
            field.detectors[name].watch(partial(self._detector_changed, name))
        for name, wire in wiring.stop_proofs.items():
            self._switch("proof", name, wire)
            self.set("proof", name, "stop")
            field.signals[name].watch(partial(self._signal_changed, name))
        if wiring.track_power:
            self._switch("power", "track", wiring.track_power)
            self.set("power", "track", "on")
        for name, contacts in wiring.feedback.items():
            self._contacts("feedback", name, contacts, layout.movables[name].sides)
            field.blades[name].watch(partial(self._blades_changed, name, Countdown(field.scheduler)))
        for name, contacts in wiring.keys.items():
            self._contacts("key", name, contacts, KEY_SIDES)
            self.set("key", name, KEY_SIDES[layout.sites[name].kind is SiteKind.RELEASE])

    def set(self, kind: str, name: str, level: str) -> None:
        if not self._resting:
            display, note = self._outputs[kind, name]
            display.show(level, urgent=True)
            note(level)

    def rest(self) -> None:
        for kind, name in self._outputs:
            self.set(kind, name, _AT_REST.get(kind, NEITHER))
        self._resting = True

    def _switch(self, kind: str, name: str, wire: Wire[Sense]) -> None:
        true, false = TRUE_FALSE[kind]
        spec = Lamps({true: (wire.spec.pin,), false: ()}, inverted=not wire.spec.active_high)
        note = self._probes.add(Probe("bench", kind, name), (true,))
        self._outputs[kind, name] = self._buses[wire.bus].display(spec, _AT_REST[kind]), note

    def _contacts(self, kind: str, name: str, wire: Wire[Mapping[Side, Sense]], sides: Sequence[str]) -> None:
        pictures: dict[str, tuple[int, ...]] = dict.fromkeys((NEITHER, *sides), ())
        pictures |= {sides[side]: (sense.pin,) for side, sense in wire.spec.items()}
        spec = Lamps(pictures, inverted=not any(sense.active_high for sense in wire.spec.values()))
        # With one contact, open reads as the other position.
        all_open = next((it for it in sides if not pictures[it]), NEITHER)
        note = self._probes.add(Probe("bench", kind, name), sides)
        display = self._buses[wire.bus].display(spec, NEITHER)
        self._outputs[kind, name] = display, lambda level: note(all_open if level == NEITHER else level)

    def _detector_changed(self, name: str, occupied: bool | None) -> None:
        """A wire cannot say 'unknown'. A lost detector reads as a broken wire would, by the box's pull resistor."""
        if occupied is None:
            wire = self._field.layout.sections[name].detector
            assert wire
            occupied = wire.spec.active_high == (wire.spec.pull == "up")
        self.set("detector", name, "occupied" if occupied else "clear")

    def _signal_changed(self, name: str, at_stop: bool | None) -> None:
        self.set("proof", name, "stop" if at_stop else "proceed")

    def _blades_changed(self, name: str, springs_back: Countdown, sensed: Sensed) -> None:
        blades = self._field.blades[name]
        springs_back.cancel()
        if sensed is not Sensed.FORCED:
            sides = dict(zip((Sensed.SIDE_0, Sensed.SIDE_1), blades.movable.sides, strict=True))
            self.set("feedback", name, sides.get(sensed, NEITHER))
        elif blades.position:
            self.set("feedback", name, blades.position.other)
            springs_back.set(_TRAILED_FOR, lambda: blades.lie(blades.position))
