"""Whether a runaway could roll into the side of a way, and what could have kept it off."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from stellwerk.layout import LEGS, Cell, End, Kind, Layout, Position, Spot
from stellwerk.verify.judge._ways import CREWS_OBEY, SHUNTERS_OBEY


class Protector(NamedTuple):
    """A point or derailer with the position in which it keeps vehicles off, or a signal, which does so at stop."""

    name: str
    position: Position | None = None


class Gap(NamedTuple):
    """Vehicles may stand there, and nothing keeps them from rolling to the leg."""

    section: str
    idle: tuple[Protector, ...]  # what they would roll past, and does not guard just now


class Side(NamedTuple):
    """What lies beyond one leg."""

    space: frozenset[str]  # the sections between the leg and what guards it
    guards: tuple[Protector, ...]  # those that do
    gaps: tuple[Gap, ...]
    before_signals: tuple[Protector, ...]  # idle, where only a signal behind them guards; no runaway heeds that

    @property
    def names(self) -> set[str]:
        return {it.name for it in (*self.guards, *self.before_signals)} | {
            it.name for gap in self.gaps for it in gap.idle
        }


def unused_legs(cells: Iterable[Cell]) -> list[End]:
    """Of the points and crossings among these."""
    legs = (
        End(used.kind, used.name, leg)
        for cell in cells
        if (used := cell.ahead.origin).name == cell.place
        for leg in LEGS[used.kind]
        if leg not in (used.leg, cell.behind.origin.leg)
    )
    return sorted(set(legs))


def side_of(layout: Layout, guards: Callable[[Protector], bool], leg: End, own: Collection[object]) -> Side:
    """Outwards from a leg, along every track that leads to it. `own` has the way's sections, points and crossings."""
    space: set[str] = set()
    working: list[Protector] = []
    gaps: list[Gap] = []
    before_signals: list[Protector] = []
    waiting: list[tuple[Spot, tuple[str, ...], tuple[Protector, ...]]] = [(Spot(leg), (), ())]
    seen = set()

    def holds(guard: Protector, passed: Iterable[str]) -> bool:
        if works := guards(guard):
            working.append(guard)
            space.update(passed)
        return works

    while waiting:
        spot, passed, idle = waiting.pop()
        if spot in seen:
            continue
        seen.add(spot)
        marks, end = layout.tracks[spot.origin]
        for mark in marks:
            kind = layout.signals[mark.name].kind if mark.kind is Kind.SIGNAL else None
            if mark.kind is Kind.DERAILER or (kind in SHUNTERS_OBEY and not mark.applies):
                if holds(guard := Protector(mark.name, None if kind else Position.ON), passed):
                    before_signals += (it for it in idle if kind and it.position)
                    break
                idle += (guard,)
            elif mark.kind is Kind.SECTION:
                passed += (mark.name,)
            trains_wait_here = mark.applies and kind in CREWS_OBEY and passed and passed[-1] not in own
            if trains_wait_here or (mark.kind is Kind.SECTION and layout.sections[mark.name].siding):
                gaps.append(Gap(passed[-1], idle))
                break
        else:
            section = layout.section_at(end)
            if section and end.name in own:
                space.update(passed)
                continue
            if away := _leading_away(layout, end):
                if holds(away, (it for it in passed if it != section)):
                    continue
                idle += (away,)
            if section is None or layout.sections[section].siding:
                gaps.append(Gap(section or (passed[-1] if passed else end.name), idle))
            else:
                waiting += ((Spot(way), (*passed, section), idle) for way, _ in layout.ways_on(end))
    return Side(frozenset(space), tuple(working), tuple(gaps), tuple(before_signals))


def _leading_away(layout: Layout, end: End) -> Protector | None:
    """The point at this end, if it can be set so that vehicles from its tip go elsewhere."""
    if end.kind is not Kind.POINT or end.leg == "tip":
        return None
    away = Position(end.leg).other
    return Protector(end.name, away) if layout.needs(end.name, away, facing=True) else None


def guards_beyond(layout: Layout, leg: End) -> Iterator[Protector]:
    """All that could keep vehicles from a leg, however far out."""
    waiting, seen = [leg], {leg}
    while waiting:
        marks, end = layout.tracks[waiting.pop()]
        yield from (Protector(it.name, Position.ON) for it in marks if it.kind is Kind.DERAILER)
        yield from (Protector(it.name) for it in marks if it.kind is Kind.SIGNAL and not it.applies)
        yield from filter(None, [_leading_away(layout, end)])
        onward = {way for way, _ in layout.ways_on(end)} - seen
        seen |= onward
        waiting += sorted(onward)


def beside(layout: Layout, cells: Collection[Cell]) -> list[Side]:
    """The sides of a way, as they would be if the nearest that can guard each did."""
    own = {it.place for it in cells} | {it.section for it in cells}
    return [side_of(layout, lambda _: True, leg, own) for leg in unused_legs(cells)]
