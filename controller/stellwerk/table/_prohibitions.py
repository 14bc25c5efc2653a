"""Where shunting is prohibited during a train's movement: the 16 rows of Ril 408.5841 63 (1)."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from stellwerk.layout import Aspect, End, Hazard, Kind, Layout, Spot
from stellwerk.table._model import Protection, Protector, Route

SLOW = 60  # km/h; the rows for faster routes begin at 9
HP2_SPEED = 40


class Guarded(IntEnum):
    """What stands between a track and the route. The value is the row for a slow route."""

    NOT_AT_ALL = 1
    DESPITE_LOCAL_HAZARD = 2
    DESPITE_DERAILING_HAZARD = 3
    BY_SIGNAL = 4
    BY_DERAILER = 5
    BY_POINT = 6
    BY_ZWIESCHUTZWEICHE = 7
    BY_TWO_SIGNALS = 8


_FAST_ROWS = dict(zip(Guarded, (9, 10, 11, 12, 14, 15, 16, 13), strict=True))
_PROHIBITED_BESIDE_PATH = (1, 2, 3, 9, 10, 11, 12)
_PROHIBITED_BESIDE_OVERLAP = (1, 9)


class SideTrack(NamedTuple):
    """The verdict on one track that leads into a route."""

    leg: End
    overlap: bool
    guarded: Guarded
    fast: bool
    protector: Protector | None
    sections: tuple[str, ...]

    @property
    def row(self) -> int:
        return _FAST_ROWS[self.guarded] if self.fast else int(self.guarded)

    @property
    def prohibited(self) -> bool:
        return self.row in (_PROHIBITED_BESIDE_OVERLAP if self.overlap else _PROHIBITED_BESIDE_PATH)


def speed_of(layout: Layout, route: Route) -> int:
    return route.speed or (
        min(HP2_SPEED, layout.settings.speed) if route.aspect is Aspect.HP2 else layout.settings.speed
    )


def judge(layout: Layout, route: Route, leg: End, protection: Protection, overlap: bool) -> Iterator[SideTrack]:
    """Every point counts as a plain one here. Where it cannot serve, the planner asks again about what is behind it."""
    fast = speed_of(layout, route) > SLOW
    if protection.open:
        yield SideTrack(leg, overlap, Guarded.NOT_AT_ALL, fast, None, protection.exposed)
    for protector in protection.protectors:
        if not protector.backs:
            sections = _track_behind(layout, protector) or protection.exposed
            yield SideTrack(leg, overlap, _guarded(layout, protector), fast, protector, sections)


def _guarded(layout: Layout, protector: Protector) -> Guarded:
    if protector.kind is Kind.POINT:
        return Guarded.BY_POINT
    if protector.kind is Kind.DERAILER:
        hazards = {Hazard.LOCAL: Guarded.DESPITE_LOCAL_HAZARD, Hazard.DERAILING: Guarded.DESPITE_DERAILING_HAZARD}
        return hazards.get(layout.movables[protector.name].hazard, Guarded.BY_DERAILER)
    signal = layout.signals[protector.name]
    if signal.backed_by:
        return Guarded.BY_TWO_SIGNALS
    return Guarded.DESPITE_LOCAL_HAZARD if signal.hazard is Hazard.LOCAL else Guarded.BY_SIGNAL


def _track_behind(layout: Layout, protector: Protector) -> tuple[str, ...]:
    """The rest of the line on which the protector stands; if that has no section, the next junction's."""
    spot: Spot | None = protector.behind
    if protector.kind is Kind.SIGNAL and (beyond := layout.signals[protector.name].beyond):
        spot = layout.turned(beyond)
    if spot is None:
        return ()
    track = layout.tracks[spot.origin]
    sections = tuple(mark.name for mark in track.marks[spot.passed :] if mark.kind is Kind.SECTION)
    return sections or tuple(filter(None, [layout.section_at(track.end)]))
