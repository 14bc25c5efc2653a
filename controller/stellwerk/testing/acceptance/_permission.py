"""The words that get a route its Fahrerlaubnis or acceptance (rules 35 and 36), found by trying them."""

import itertools
from collections.abc import Iterator, Sequence

from stellwerk.interlocking.model import SetRoute
from stellwerk.language import SimulatedBox
from stellwerk.layout import LineEnd
from stellwerk.line_block import ASK_SHUNTING
from stellwerk.table import Route, Table

TRAIN = "{train}"  # stands for a number


def permission_for(table: Table, route: Route, train: int) -> Sequence[str] | None:
    """No lines if it needs none; None if no simple request gets one."""
    branch = table.layout.branch
    use = table.line_uses.get(route.name)
    if not use and (route.shunts or not branch.places):
        return ()
    names, number = [place.name for place in branch.places], str(train)
    trips = (*itertools.pairwise(names), *itertools.pairwise(reversed(names)))
    candidates = [
        (),
        *(_acceptances(table.layout.ends[use.end]) if use else ()),
        *((f"train {TRAIN} at {start}", f"say Darf Zug {TRAIN} bis {goal} fahren?") for start, goal in trips),
        *((f"train {TRAIN} at {start}", f"train {TRAIN} alone") for start in names),
    ]
    for lines in candidates:
        bench = SimulatedBox(table)
        if all(bench.execute(it.replace(TRAIN, number)).ok for it in lines):
            bench.execute(f"permit shunting {route.beyond}")
            bench.execute(f"confirm route {route.start} {route.target}")
            if not _lacks_permission(bench, route):
                return lines
    return None


def _acceptances(end: LineEnd) -> Iterator[tuple[str, ...]]:
    offer = (f"tell {end.name} Sonderzug {TRAIN} verkehrt", f"tell {end.name} Wird Zug {TRAIN} angenommen?")
    yield offer
    yield *offer, f"tell {end.opposite} Zug {TRAIN} ja"
    yield f"tell {end.name} {ASK_SHUNTING}", f"tell {end.opposite} Rangieren einverstanden"


def _lacks_permission(bench: SimulatedBox, route: Route) -> bool:
    refusal = bench.box.command(SetRoute(route.start, route.target, route.shunts))
    return refusal is not None and refusal.rule.number in (35, 36)
