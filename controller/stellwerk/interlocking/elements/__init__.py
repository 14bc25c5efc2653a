"""Single elements, whatever route uses them: points and derailers, the bars on elements, and the model clock."""

from stellwerk.interlocking.elements import _bars as bars
from stellwerk.interlocking.elements import _model_clock as model_clock
from stellwerk.interlocking.elements import _points as points
from stellwerk.interlocking.elements._model_clock import FASTEST, MINUTE, has_clock
from stellwerk.interlocking.elements._points import (
    EMERGENCY,
    SITE_RULES,
    UNDER_VEHICLES,
    rule_for,
    why_barred,
    why_no_bus,
    why_no_journal,
    why_not_clear,
    why_nothing_permitted,
    why_trailed,
)

__all__ = [
    "EMERGENCY",
    "FASTEST",
    "MINUTE",
    "SITE_RULES",
    "UNDER_VEHICLES",
    "bars",
    "has_clock",
    "model_clock",
    "points",
    "rule_for",
    "why_barred",
    "why_no_bus",
    "why_no_journal",
    "why_not_clear",
    "why_nothing_permitted",
    "why_trailed",
]
