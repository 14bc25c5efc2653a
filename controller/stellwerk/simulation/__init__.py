"""Point machines, detectors and trains, behind the same channels as real hardware."""

from stellwerk.simulation._cells import Cell, look_ahead
from stellwerk.simulation._field import SimulatedField
from stellwerk.simulation._train import Train

__all__ = ["Cell", "SimulatedField", "Train", "look_ahead"]
