"""What a simulated train is made of."""

from typing import NamedTuple

from stellwerk.layout import Layout

LOCO = 20.0  # cm
WAGON = 25.0  # about; a train's wagons share out what its loco leaves of its length
RAILCAR = 25.0


class Vehicle(NamedTuple):
    """A loco draws current and carries a magnet. Of the wagons, only a lit one draws current."""

    length: float
    loco: bool = False
    lit: bool = False


def formation(length: float, lit_tail: bool = False) -> tuple[Vehicle, ...]:
    """A loco and its wagons, front first. A short train is one railcar."""
    count = round((length - LOCO) / WAGON)
    if count < 1:
        return (Vehicle(length, loco=True),)
    wagon = Vehicle((length - LOCO) / count)
    return (Vehicle(LOCO, loco=True), *[wagon] * (count - 1), wagon._replace(lit=lit_tail))


def usual_length(layout: Layout, train: str) -> float:
    """As long as the layout lets it be. Where `tail_time` stands in for lengths, it has a tail to show that."""
    unmeasured = LOCO + WAGON if layout.settings.tail_time else RAILCAR
    return layout.train_lengths.get(train.casefold()) or layout.settings.train_length or unmeasured
