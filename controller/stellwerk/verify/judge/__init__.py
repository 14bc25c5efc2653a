"""What counts as an accident. It knows track, vehicles, blades and aspects, and neither the table nor the kernel."""

from stellwerk.verify.judge._accidents import TRAIN, Accident, Harm
from stellwerk.verify.judge._flanks import beside
from stellwerk.verify.judge._judge import Judge
from stellwerk.verify.judge._movements import Movement, authority_from, pace_at, slip_past, way_of
from stellwerk.verify.judge._open_line import LineClaim, LineJudge
from stellwerk.verify.judge._orders import against_block, against_halt
from stellwerk.verify.judge._scene import PACES, Authority, Consist, Loco, Pace, Scene
from stellwerk.verify.judge._ways import SHUNTERS_OBEY, Span, Way, along, beyond, cells_by_section, follow

__all__ = [
    "PACES",
    "SHUNTERS_OBEY",
    "TRAIN",
    "Accident",
    "Authority",
    "Consist",
    "Harm",
    "Judge",
    "LineClaim",
    "LineJudge",
    "Loco",
    "Movement",
    "Pace",
    "Scene",
    "Span",
    "Way",
    "against_block",
    "against_halt",
    "along",
    "authority_from",
    "beside",
    "beyond",
    "cells_by_section",
    "follow",
    "pace_at",
    "slip_past",
    "way_of",
]
