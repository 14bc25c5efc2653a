"""What can go wrong with a device."""

from enum import StrEnum
from typing import NamedTuple


class Defect(StrEnum):
    STUCK = "stuck"  # a point's motor
    LOST = "lost"  # a point's blades gape, so that its contacts show no position
    TRAILED = "trailed"  # they have been forced over
    UNKNOWN = "unknown"  # a detector
    FALSE = "false"  # it reports a vehicle where it should see none
    DROPOUT = "dropout"  # a loco there has no contact, for as long as may be
    FLICKER = "flicker"  # a detector that sees all reads clear, for less than `clear_delay`
    OVER = "over"


class Fault(NamedTuple):
    how: Defect
    name: str = ""


OVER = Fault(Defect.OVER)  # the one fault or mishap has come, and no device is failing now
