"""Which routes exclude each other: those that cannot stand together, whichever is set first."""

from collections import defaultdict
from collections.abc import Mapping

from stellwerk.layout import Kind
from stellwerk.table._claims import Claim, Clash, Role, by_element, plan
from stellwerk.table._model import Table


def find_conflicts(table: Table, claims: Mapping[str, Claim]) -> dict[str, list[str]]:
    """`claims` has each route's claim when set alone. Only routes that touch a common element are tried."""
    touching: dict[tuple[Kind, str], set[str]] = defaultdict(set)
    running: dict[tuple[Kind, str], set[str]] = defaultdict(set)
    held = {name: by_element(claim.holds) for name, claim in claims.items()}
    for name, claim in claims.items():
        for hold in claim.holds:
            touching[hold.kind, hold.name].add(name)
            if hold.role is Role.PATH and hold.kind is Kind.SECTION:
                running[hold.kind, hold.name].add(name)

    def refused_after(first: str, second: str) -> bool:
        return isinstance(plan(table, table.routes[second], held[first]), Clash)

    order = {name: number for number, name in enumerate(table.routes)}
    conflicts: dict[str, set[str]] = {name: set(route.excludes) for name, route in table.routes.items()}
    for name, route in table.routes.items():
        conflicts[name].update(*(running[Kind.SECTION, section] for section in route.sections))
        for other in set().union(*(touching[element] for element in held[name])) - conflicts[name]:
            if order[name] < order[other] and refused_after(name, other) and refused_after(other, name):
                conflicts[name].add(other)
                conflicts[other].add(name)
    return {name: sorted(others - {name}, key=order.__getitem__) for name, others in conflicts.items()}
