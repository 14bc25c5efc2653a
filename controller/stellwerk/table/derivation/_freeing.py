"""Whether its detectors can free a route behind an ordinary train (rules 6, 11, 41 and 43).

That train is as long as `train_length` for all that the box knows. It runs forwards to the route's end, and stands
wholly in the last section or runs off the layout. The kernel's own rule is in `interlocking/trains/_tails.py`.
"""

from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from stellwerk.layout import Kind, Layout, Sees
from stellwerk.table import Role, Route, Table, plan_alone


class Gap(Enum):
    NO_DETECTOR = auto()
    SHUNTED = auto()  # wagons may have been left in the section
    TAIL = auto()  # nothing tells that the last wagon has left it


class Obstacle(NamedTuple):
    gap: Gap
    section: str
    between: tuple[str, ...] = ()  # that section and the route's last; their lengths would count


def why_never_freed(table: Table, route: Route) -> Obstacle | None:
    layout, sections, past = table.layout, route.sections, route.past_points
    for name in (*sections[: past + 1 if past else 0], sections[-1]):
        if not is_detected(layout, name):
            return Obstacle(Gap.NO_DETECTOR, name)
    if route.shunts and (unseen := [it for it in sections[:past] if hides_wagons(layout, it)]):
        return Obstacle(Gap.SHUNTED, unseen[0])
    # What shows that the tail has left this section shows it for all that lie behind.
    last_to_leave = route.before(past)
    if (
        last_to_leave is None
        or not hides_wagons(layout, last_to_leave)
        or not (past or _must_pass_signal(table, route))
    ):
        return None
    between = sections[past:-1]
    passed = sections[past:] if route.end_kind is Kind.LINE else between
    if any(is_detected(layout, it) and not hides_wagons(layout, it) for it in passed):
        return None
    if 0 < layout.settings.train_length <= sum(layout.sections[it].length for it in between):
        return None
    way = (last_to_leave, *sections[past:])
    if any(_is_timed(layout, *pair) for pair in pairwise(way)):
        return None
    return Obstacle(Gap.TAIL, last_to_leave, between)


def is_detected(layout: Layout, name: str) -> bool:
    section = layout.sections[name]
    return bool(section.detector) if layout.buses else not section.no_detector


def hides_wagons(layout: Layout, name: str) -> bool:
    return layout.sections[name].sees is not Sees.ALL and is_detected(layout, name)


def _is_timed(layout: Layout, name: str, ahead: str) -> bool:
    measured = layout.settings.train_length and layout.sections[ahead].length
    return bool(layout.settings.tail_time and hides_wagons(layout, name) and not measured)


def _must_pass_signal(table: Table, route: Route) -> bool:
    """Of a route with no point to pass. It need not if it holds nothing but the section that its train is in."""
    if route.approach in route.sections:
        return False
    holds = plan_alone(table, route).holds
    return any(it.stage or it.position or it.role is Role.FLANK for it in holds)
