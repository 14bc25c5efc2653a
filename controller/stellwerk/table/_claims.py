"""What a route must hold, given what others hold already (rules 2, 9, 10, 12 and 15).

The kernel sets routes with `plan`, and the table's conflicts are worked out with it, so the two cannot disagree.
"""

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from stellwerk.layout import End, Kind, Lie, Position
from stellwerk.table._flank import search_behind
from stellwerk.table._model import Flank, Overlap, Protection, Route, Table
from stellwerk.table._overlap import overlap_with
from stellwerk.table._prohibitions import SideTrack, judge


class Role(StrEnum):
    PATH = "path"  # also the start signal
    OVERLAP = "overlap"
    FLANK = "flank"
    PASSED = "passed"  # a shunt signal that clears for the train
    NO_SHUNTING = "no shunting"  # a section in which shunting is prohibited
    SHUNTS_FROM = "shunts from"  # the section in which a shunting move starts


WATCHED = (Role.PATH, Role.OVERLAP, Role.FLANK)  # the sections that must be clear


class Hold(NamedTuple):
    """A route's hold on one element. It ends with the `stage` of that number; the overlap's comes after all."""

    route: str
    stage: int
    role: Role
    kind: Kind
    name: str
    position: Position | None = None


Holds = Mapping[tuple[Kind, str], tuple[Hold, ...]]


class Claim(NamedTuple):
    holds: tuple[Hold, ...]  # nearest first
    unprotected: tuple[End, ...]
    entries: tuple[SideTrack, ...]  # for the overview of shunting prohibitions


class Cause(Enum):
    HELD = auto()
    EXCLUDED = auto()
    WANTED_BOTH_WAYS = auto()


class Clash(NamedTuple):
    cause: Cause
    held: Hold
    role: Role | None = None  # in which the new route wants that element


def by_element(holds: Iterable[Hold]) -> dict[tuple[Kind, str], tuple[Hold, ...]]:
    index: dict[tuple[Kind, str], tuple[Hold, ...]] = {}
    for hold in holds:
        index[hold.kind, hold.name] = (*index.get((hold.kind, hold.name), ()), hold)
    return index


def in_order(holds: Iterable[Hold]) -> tuple[Hold, ...]:
    """Holds are kept sorted, so that two states compare equal whatever order their routes were set in."""
    return tuple(sorted(holds, key=lambda hold: (hold.route, hold.stage, hold.role)))


def plan(table: Table, route: Route, holds: Holds) -> Claim | Clash:
    """Everything that `route` must hold if it is set now, or the first hold of another route in its way."""
    return _Planner(table, route, holds).plan()


def plan_alone(table: Table, route: Route) -> Claim:
    """What it holds when nothing else is set and all is in order, the protectors of its overlap included."""
    claim = plan(table, route, {})
    assert isinstance(claim, Claim)
    more = dict.fromkeys(hold for holds in plan_overlap_protection(table, route, {}) for hold in holds)
    return claim._replace(holds=(*claim.holds, *more))


def plan_overlap_protection(table: Table, route: Route, holds: Holds) -> Iterator[tuple[Hold, ...]]:
    """The holds for each protector of the overlap. None is needed: `plan` leaves them out."""
    layout, stage = table.layout, len(route.stages)
    for it in table.overlap_protectors.get((route.name, _overlap_now(table, route, holds).lies), ()):
        moved = reversed(layout.implied(Lie(it.name, it.position))) if it.position else [(it.name, None)]
        yield tuple(Hold(route.name, stage, Role.FLANK, it.kind, name, position) for name, position in moved)


def protects_overlap(route: Route, hold: Hold) -> bool:
    return hold.role is Role.FLANK and hold.stage == len(route.stages)


def is_held_against(table: Table, mine: Hold, holds: Holds) -> bool:
    return not all(_agree(table, mine, other) for other in holds.get((mine.kind, mine.name), ()))


def _overlap_now(table: Table, route: Route, holds: Holds) -> Overlap:
    starts = holds.get((Kind.SIGNAL, route.end), ()) if route.overlap.lies else ()
    onward = (table.routes[hold.route] for hold in starts if hold.role is Role.PATH)
    return overlap_with(table.layout, route, next(filter(route.leads_to, onward), None))


def _agree(table: Table, mine: Hold, other: Hold) -> bool:
    if mine.position:
        return mine.position is other.position
    if mine.role is other.role is Role.FLANK:
        return True
    route, other_route = table.routes[mine.route], table.routes[other.route]
    roles = {mine.role, other.role}
    if Role.NO_SHUNTING in roles:
        return not (roles & {Role.PATH, Role.SHUNTS_FROM} and (route.shunts or other_route.shunts))
    if Role.SHUNTS_FROM in roles:
        return True
    return (mine.role is Role.OVERLAP and route.leads_to(other_route)) or (
        other.role is Role.OVERLAP and other_route.leads_to(route)
    )


class _Planner:
    def __init__(self, table: Table, route: Route, holds: Holds) -> None:
        self._table = table
        self._layout = table.layout
        self._route = route
        self._others = holds
        self._mine: dict[Hold, None] = {}
        self._positions: dict[str, Position] = {}
        self._unprotected: dict[End, None] = {}
        self._entries: dict[SideTrack, None] = {}
        self._both_ways: set[str] = set()
        self._refused: Clash | None = None

    def plan(self) -> Claim | Clash:
        route = self._route
        for number, stage in enumerate(route.stages):
            self._hold(number, Role.PATH, Kind.SECTION, stage.section)
            for lie in stage.lies:
                self._hold_lie(number, Role.PATH, lie)
            for signal in stage.signals:
                self._hold(number, Role.PASSED, Kind.SIGNAL, signal)
        if route.shunts and route.approach:
            self._hold(0, Role.SHUNTS_FROM, Kind.SECTION, route.approach)
        self._hold(0, Role.PATH, Kind.SIGNAL, route.start)
        self._hold_overlap()
        self._find_wanted_both_ways()
        for number, stage in enumerate(route.stages):
            for flank in stage.flanks:
                self._protect(number, flank)
        holds = tuple(sorted(self._mine, key=lambda hold: hold.stage))
        return self._first_clash() or self._refused or Claim(holds, tuple(self._unprotected), tuple(self._entries))

    def _hold(self, stage: int, role: Role, kind: Kind, name: str, position: Position | None = None) -> None:
        self._mine[Hold(self._route.name, stage, role, kind, name, position)] = None

    def _hold_lie(self, stage: int, role: Role, lie: Lie) -> None:
        for name, position in reversed(self._layout.implied(lie)):
            self._positions[name] = position
            self._hold(stage, role, self._layout.movables[name].kind, name, position)

    def _needed_otherwise(self, lie: Lie) -> bool:
        return any(self._positions.get(name, position) is not position for name, position in self._layout.implied(lie))

    def _held_otherwise(self, lie: Lie) -> Hold | None:
        for name, position in self._layout.implied(lie):
            for hold in self._others.get((self._layout.movables[name].kind, name), ()):
                if hold.position is not position:
                    return hold
        return None

    def _hold_overlap(self) -> None:
        route = self._route
        overlap = _overlap_now(self._table, route, self._others)
        for section in overlap.sections:
            self._hold(len(route.stages), Role.OVERLAP, Kind.SECTION, section)
        for lie in overlap.lies + overlap.far_end:
            if not self._needed_otherwise(lie) and (route.name, lie.name) not in self._table.spared:
                self._hold_lie(len(route.stages), Role.OVERLAP, lie)
        for flank in overlap.flanks:
            self._prohibit(len(route.stages), flank.leg, flank.protection)

    def _prohibit(self, stage: int, leg: End, protection: Protection) -> None:
        if not self._route.shunts:
            for entry in judge(self._layout, self._route, leg, protection, overlap=stage == len(self._route.stages)):
                self._entries[entry] = None
                for section in entry.sections if entry.prohibited else ():
                    self._hold(stage, Role.NO_SHUNTING, Kind.SECTION, section)

    def _find_wanted_both_ways(self) -> None:
        """A point that this one route wants both ways serves neither, if there are protectors behind it."""
        wanted: dict[str, Position | None] = {}
        for stage in self._route.stages:
            for flank in stage.flanks:
                for protector in flank.protection.protectors:
                    differs = wanted.setdefault(protector.name, protector.position) is not protector.position
                    if (
                        differs
                        and protector.kind is Kind.POINT
                        and not search_behind(self._layout, self._route, protector).open
                    ):
                        self._both_ways.add(protector.name)

    def _protect(self, stage: int, flank: Flank) -> None:
        # Each search waits here with the other route's hold that made it necessary, if there was one.
        searches: list[tuple[Protection, Hold | None]] = [(flank.protection, None)]
        handed_on: set[str] = set()
        while searches:
            protection, because = searches.pop()
            if protection.open and because:
                self._refused = self._refused or Clash(Cause.WANTED_BOTH_WAYS, because)
            elif protection.open:
                self._unprotected[flank.leg] = None
            self._prohibit(stage, flank.leg, protection)
            for section in protection.space:
                self._hold(stage, Role.FLANK, Kind.SECTION, section)
            for protector in protection.protectors:
                if protector.position is None:
                    if protector.name != self._route.start:
                        self._hold(stage, Role.FLANK, Kind.SIGNAL, protector.name)
                    continue
                lie = Lie(protector.name, protector.position)
                own = protector.name in self._both_ways or self._needed_otherwise(lie)
                other = None if own else self._held_otherwise(lie)
                if not own and not other:
                    self._hold_lie(stage, Role.FLANK, lie)
                elif protector.name not in handed_on:
                    handed_on.add(protector.name)
                    searches.append((search_behind(self._layout, self._route, protector), other or because))

    def _first_clash(self) -> Clash | None:
        for name in sorted(self._route.excludes):
            for hold in self._others.get((Kind.SECTION, self._table.routes[name].sections[-1]), ()):
                if hold.route == name:
                    return Clash(Cause.EXCLUDED, hold)
        return next(self._disagreeing(), None)

    def _disagreeing(self) -> Iterator[Clash]:
        for mine in self._mine:
            for other in self._others.get((mine.kind, mine.name), ()):
                if not _agree(self._table, mine, other):
                    yield Clash(Cause.HELD, other, mine.role)
