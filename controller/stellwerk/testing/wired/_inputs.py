"""The bench's inputs, which see the box's drives and signals. What they do not see is taken as commanded."""

from collections.abc import Mapping
from functools import partial

from stellwerk.layout import Wire
from stellwerk.layout.wiring import BenchWiring
from stellwerk.simulation import SimulatedField
from stellwerk.testing.rigs import OnLevel, Probe, Probes, aspects_of
from stellwerk_hardware.channels import Bus, Input, specs

NO_ASPECT = "no aspect"


class Inputs:
    def __init__(self, wiring: BenchWiring, buses: Mapping[str, Bus], field: SimulatedField, probes: Probes) -> None:
        self._wiring = wiring
        self._buses = buses
        self._field = field
        self._probes = probes
        self._lit: dict[str, dict[int, bool | None]] = {}
        self._aspects: dict[str, OnLevel] = {}
        self.following = False  # until the box has started, its pins may float
        for name, drive in wiring.drives.items():
            self._watch_drive(name, drive)
        for name, wire in wiring.signals.items():
            self._lit[name] = dict.fromkeys(wire.spec.pins)
            self._aspects[name] = probes.add(Probe("bench", "signal", name), aspects_of(field.layout.signals[name]))
            for pin in wire.spec.pins:
                self._input(wire.bus, pin, wire.spec.inverted).watch(partial(self._lamp_changed, name, pin))
        probes.listeners.append(self._follow)

    def _input(self, bus: str, pin: int, inverted: bool) -> Input:
        """A broken wire reads as off, where the board has the resistor for that."""
        spec = self._wiring.buses[bus]
        pull: specs.Pull = "down" if isinstance(spec, specs.GpioSpec | specs.NodeSpec) else "none"
        if inverted or (isinstance(spec, specs.GpioSpec) and pin in specs.GPIO_FIXED_PULL_UP):
            pull = "up"
        return self._buses[bus].input(specs.Sense(pin, not inverted, pull, debounce=0.005))

    def _watch_drive(self, name: str, wire: Wire[specs.Motor | specs.Relay]) -> None:
        movable, spec = self._field.layout.movables[name], wire.spec
        probe = Probe("bench", "drive", name)
        if isinstance(spec, specs.Relay):
            note = self._probes.add(probe, movable.sides)
            relay = self._input(wire.bus, spec.pin, spec.inverted)
            relay.watch(lambda on: note(None if on is None else movable.sides[on != spec.swapped]))
            return
        note = self._probes.add(probe, movable.sides, movable.normal)

        def pushed(side: str, on: bool | None) -> None:
            if on:
                note(side)

        for pin, side in zip(spec.pins, movable.sides, strict=True):
            self._input(wire.bus, pin, spec.inverted).watch(partial(pushed, side))

    def _lamp_changed(self, name: str, pin: int, on: bool | None) -> None:
        self._lit[name][pin] = on
        self._read_aspect(name)

    def _read_aspect(self, name: str) -> None:
        """Of aspects that look alike, it takes the one that was commanded."""
        lit = {pin for pin, on in self._lit[name].items() if on}
        alike = [aspect for aspect, pins in self._wiring.signals[name].spec.pictures.items() if set(pins) == lit]
        commanded = self._probes.levels.get(Probe("box", "signal", name))
        seen = commanded if commanded in alike else (*alike, NO_ASPECT)[0]
        self._aspects[name](None if None in self._lit[name].values() else seen)

    def _follow(self, probe: Probe) -> None:
        owner, kind, name = probe
        level = self._probes.levels[probe]
        if kind == "drive" and self.following and level and (owner == "bench") == (name in self._wiring.drives):
            side = specs.SIDES[level != self._field.layout.movables[name].sides[0]]
            self._field.machine_of(name).move(side, lambda: None)
        elif (owner, kind) == ("box", "signal") and level:
            self._field.signals[name].show(level, urgent=True)
            if name in self._lit:
                self._read_aspect(name)
