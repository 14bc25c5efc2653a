"""Point machines, detectors and trains, behind the same channels as real hardware."""

from stellwerk.simulation._field import SimulatedField
from stellwerk.simulation._train import SimulatedTrain
from stellwerk.simulation._vehicles import Vehicle, formation

__all__ = ["SimulatedField", "SimulatedTrain", "Vehicle", "formation"]
