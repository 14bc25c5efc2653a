"""Where trains are, or may be (rules 40 to 46). Detectors give evidence; every rule asks this model.

It sets what each section counts as, and leaves in `Step.movements` what has entered and left. It moves nothing.
"""

from stellwerk.interlocking.trains import _by_word as by_word
from stellwerk.interlocking.trains import _cut_short as cut_short
from stellwerk.interlocking.trains import _detectors as detectors
from stellwerk.interlocking.trains._numbers import drop_number, number_in, set_number
from stellwerk.interlocking.trains._occupation import enter_under_sections, trains_in
from stellwerk.interlocking.trains._sight import MOMENT, hides_wagons, is_seen, lacks_detector
from stellwerk.interlocking.trains._track import may_be_ahead_of_its_magnet

__all__ = [
    "MOMENT",
    "by_word",
    "cut_short",
    "detectors",
    "drop_number",
    "enter_under_sections",
    "hides_wagons",
    "is_seen",
    "lacks_detector",
    "may_be_ahead_of_its_magnet",
    "number_in",
    "set_number",
    "trains_in",
]
