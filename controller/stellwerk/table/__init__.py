"""The locking table as data, and the rules for what a route must hold: overlap, flank protection and conflicts.

`derivation` makes the table from a layout.
"""

from stellwerk.table._borders import OFF_LAYOUT, Border, find_borders, ways_out
from stellwerk.table._claims import (
    WATCHED,
    Cause,
    Claim,
    Clash,
    Hold,
    Role,
    by_element,
    in_order,
    is_held_against,
    plan,
    plan_alone,
    plan_overlap_protection,
    protects_overlap,
)
from stellwerk.table._conflicts import find_conflicts
from stellwerk.table._flank import FlankSearch, search_behind, unused_legs
from stellwerk.table._model import (
    Departure,
    Flank,
    LineUse,
    Overlap,
    Protector,
    Route,
    RouteKind,
    Stage,
    Table,
    Ties,
    Use,
)
from stellwerk.table._overlap import find_overlap, overlap_with
from stellwerk.table._prohibitions import Guarded, SideTrack, judge

__all__ = [
    "OFF_LAYOUT",
    "WATCHED",
    "Border",
    "Cause",
    "Claim",
    "Clash",
    "Departure",
    "Flank",
    "FlankSearch",
    "Guarded",
    "Hold",
    "LineUse",
    "Overlap",
    "Protector",
    "Role",
    "Route",
    "RouteKind",
    "SideTrack",
    "Stage",
    "Table",
    "Ties",
    "Use",
    "by_element",
    "find_borders",
    "find_conflicts",
    "find_overlap",
    "in_order",
    "is_held_against",
    "judge",
    "overlap_with",
    "plan",
    "plan_alone",
    "plan_overlap_protection",
    "protects_overlap",
    "search_behind",
    "unused_legs",
    "ways_out",
]
