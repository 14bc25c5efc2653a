"""Stops that need not wait until the kernel has worked out whose vehicle it is."""

from stellwerk.interlocking.model import Phase, Show, State
from stellwerk.layout import Aspect, Kind
from stellwerk.table import WATCHED, Table

_SECTION, _CLEARED = Kind.SECTION, Phase.CLEARED


class EarlyStops:
    """Rule 4: a train route shows proceed only while the sections that it watches are clear. Shunting is laxer."""

    def __init__(self, table: Table) -> None:
        shows = {start: Show(start, Aspect.HP0) for start in table.routes_from}
        self._stops = {name: shows[route.start] for name, route in table.routes.items() if not route.shunts}

    def if_not_clear(self, state: State, section: str) -> list[Show]:
        """Each is among the effects that the kernel will give for that report."""
        stops = []
        for hold in state.holds.get((_SECTION, section), ()):
            stop = self._stops.get(hold.route)
            if stop and hold.role in WATCHED and state.runs[hold.route].state is _CLEARED and stop not in stops:
                stops.append(stop)
        return stops
