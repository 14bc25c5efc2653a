"""The simulated railway. It knows the track, and nothing of the table or the kernel."""

from collections.abc import Callable, Mapping

from stellwerk.layout import Layout, Position
from stellwerk.simulation._devices import Blades, Detector, PointMachine, SignalHead
from stellwerk.simulation._rails import Rails
from stellwerk.simulation._survey import Survey
from stellwerk.simulation._train import SimulatedTrain
from stellwerk_hardware.channels import SIDES
from stellwerk_hardware.scheduling import Scheduler


class SimulatedField:
    def __init__(self, layout: Layout, scheduler: Scheduler) -> None:
        self.layout = layout
        self.scheduler = scheduler
        self.blades = {name: Blades(movable) for name, movable in layout.movables.items()}
        self.machines = {
            name: PointMachine([self.blades[it] for it in mates], scheduler, layout.settings.throw_time, self._moving)
            for name, mates in layout.motors.items()
            if name == mates[0]
        }
        self.detectors = {name: Detector() for name in layout.sections}
        self.signals = {name: SignalHead(signal) for name, signal in layout.signals.items()}
        self.survey = Survey(layout)
        self.rails = Rails(layout, self.survey, lambda name: self.blades[name].position)
        self.trains: list[SimulatedTrain] = []
        self.accidents: list[str] = []
        self.report: Callable[[str], None] = lambda _: None  # is told of each accident
        self.powered = True
        self.held = False

    def accident(self, what: str) -> None:
        self.accidents.append(what)
        self.report(what)

    def machine_of(self, name: str) -> PointMachine:
        return self.machines[self.layout.motors[name][0]]

    def lay(self, positions: Mapping[str, Position | None]) -> None:
        """Begin with the points as they were left."""
        for name, machine in self.machines.items():
            if position := positions[name]:
                machine.lay(SIDES[self.layout.movables[name].sides.index(position)])

    def hold_trains(self, on: bool) -> None:
        """When they are let go, they stand until they are driven again."""
        self.held = on
        for train in self.trains:
            train.halt()

    def set_power(self, on: bool) -> None:
        self.powered = on
        for train in self.trains:
            train.power_changed()

    def _moving(self, name: str) -> None:
        for train in self.trains:
            if train.covers(name):
                self.accident(f"{name} moved under train {train.name}")
