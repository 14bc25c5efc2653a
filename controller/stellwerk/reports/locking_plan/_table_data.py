"""The locking table as plain data, for `table --json` and for printing."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TypedDict

from stellwerk.layout import Kind, Position
from stellwerk.table import (
    Claim,
    Guarded,
    Hold,
    Role,
    Route,
    SideTrack,
    Table,
    find_conflicts,
    judge,
    plan_alone,
    protects_overlap,
    search_behind,
)


class OverlapData(TypedDict):
    sections: list[str]
    points: dict[str, str]
    derailers: list[str]  # taken off


class ProtectorData(TypedDict):
    points: dict[str, str]
    derailers: list[str]  # locked on
    signals: list[str]


class FlankData(ProtectorData):
    sections: list[str]
    unprotected: list[str]


class ProhibitionData(TypedDict):
    """The verdict on one track that leads into a train route."""

    leg: str
    into: str  # path or overlap
    row: int  # of Ril 408.5841 63 (1)
    protector: str
    sections: list[str]
    prohibited: bool
    unless: str  # the Zwieschutzweiche and position whose locking lifts it


class RouteData(TypedDict):
    name: str
    kind: str
    start: str
    end: str
    aspect: str
    sections: list[str]
    points: dict[str, str]
    derailers: list[str]  # taken off
    overlap: OverlapData
    flank: FlankData
    overlap_flank: ProtectorData
    conflicts: list[str]
    needs_order: str  # the shunting limit that it passes
    shunting: list[ProhibitionData]


def routes_data(table: Table) -> list[RouteData]:
    claims = {name: plan_alone(table, route) for name, route in table.routes.items()}
    conflicts = find_conflicts(table, claims)
    contested = _zwieschutzweichen(table, claims)
    return [
        _route(route, claims[name], conflicts[name], list(_shunting(table, route, claims[name], contested)))
        for name, route in table.routes.items()
    ]


def _zwieschutzweichen(table: Table, claims: Mapping[str, Claim]) -> set[str]:
    """Points that two routes want as a protector in opposite positions, though their paths do not meet."""
    wanted: dict[tuple[str, Position], set[str]] = defaultdict(set)
    for route, claim in claims.items():
        for hold in _needed(table.routes[route], claim):
            if hold.role is Role.FLANK and hold.kind is Kind.POINT and hold.position:
                wanted[hold.name, hold.position].add(hold.route)
    return {
        name
        for (name, position), routes in wanted.items()
        for one, other in itertools.product(routes, wanted.get((name, position.other), ()))
        if set(table.routes[one].sections).isdisjoint(table.routes[other].sections)
    }


def _shunting(table: Table, route: Route, claim: Claim, contested: set[str]) -> Iterator[ProhibitionData]:
    """Behind a Zwieschutzweiche, the verdicts that hold while it cannot serve follow its own (Ril 408.5841 64 b))."""
    for entry in claim.entries:
        protector = entry.protector
        if not protector or protector.kind is not Kind.POINT or protector.name not in contested:
            yield _verdict(entry)
            continue
        yield _verdict(entry._replace(guarded=Guarded.BY_ZWIESCHUTZWEICHE))
        behind = search_behind(table.layout, route, protector)
        if not behind.open:  # or else the route is refused
            for other in judge(table.layout, route, entry.leg, behind, entry.overlap):
                yield _verdict(other, unless=f"{protector.name} {protector.position}")


def _verdict(entry: SideTrack, unless: str = "") -> ProhibitionData:
    return {
        "leg": str(entry.leg),
        "into": "overlap" if entry.overlap else "path",
        "row": entry.row,
        "protector": entry.protector.name if entry.protector else "",
        "sections": list(entry.sections),
        "prohibited": entry.prohibited,
        "unless": unless,
    }


def _needed(route: Route, claim: Claim) -> list[Hold]:
    return [hold for hold in claim.holds if not protects_overlap(route, hold)]


def _overlap_flank(route: Route, claim: Claim) -> ProtectorData:
    """A crew's derailer that ends the overlap is locked on, and so counts among its protectors."""
    beyond = (hold for hold in claim.holds if hold.stage == len(route.stages))
    holds = [hold for hold in beyond if protects_overlap(route, hold) or hold.position is Position.ON]
    return {
        "points": {hold.name: str(hold.position) for hold in holds if hold.kind is Kind.POINT},
        "derailers": [hold.name for hold in holds if hold.kind is Kind.DERAILER],
        "signals": [hold.name for hold in holds if hold.kind is Kind.SIGNAL],
    }


def _route(route: Route, claim: Claim, conflicts: list[str], shunting: list[ProhibitionData]) -> RouteData:
    holds = _needed(route, claim)

    def names(role: Role, kind: Kind) -> list[str]:
        return list(dict.fromkeys(hold.name for hold in holds if hold.role is role and hold.kind is kind))

    def points(role: Role) -> dict[str, str]:
        return {hold.name: str(hold.position) for hold in holds if hold.role is role and hold.kind is Kind.POINT}

    return {
        "name": route.name,
        "kind": route.kind.value,
        "start": route.start,
        "end": route.end,
        "aspect": route.aspect.value,
        "sections": list(route.sections),
        "points": points(Role.PATH),
        "derailers": names(Role.PATH, Kind.DERAILER),
        "overlap": {
            "sections": names(Role.OVERLAP, Kind.SECTION),
            "points": points(Role.OVERLAP),
            "derailers": [it.name for it in holds if it.role is Role.OVERLAP and it.position is Position.OFF],
        },
        "flank": {
            "points": points(Role.FLANK),
            "derailers": names(Role.FLANK, Kind.DERAILER),
            "signals": names(Role.FLANK, Kind.SIGNAL),
            "sections": [name for name in names(Role.FLANK, Kind.SECTION) if name not in route.sections],
            "unprotected": list(map(str, claim.unprotected)),
        },
        "overlap_flank": _overlap_flank(route, claim),
        "conflicts": conflicts,
        "needs_order": route.beyond or "",
        "shunting": shunting,
    }
