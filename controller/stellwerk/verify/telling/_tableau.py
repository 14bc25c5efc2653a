"""An accident as someone beside the layout sees it: where the trains are, and where they may go."""

from collections.abc import Iterator
from typing import NamedTuple

from stellwerk.layout import Cell, Kind, Layout, Spot, look_ahead
from stellwerk.verify.judge import Accident, Harm, Judge, Movement, authority_from, beyond, follow, pace_at, way_of
from stellwerk.verify.world import TRAINS, World, trains


class Tableau(NamedTuple):
    place: tuple[Kind, str] | None
    states: dict[tuple[Kind, str], str]  # of signals, points and derailers
    bodies: dict[int, tuple[Cell, ...]]  # by train number, front first
    unseen: frozenset[str]  # the sections in which no detector reports what stands there
    ways: tuple[Cell, ...]
    slips: tuple[Cell, ...]  # past the signals at which those end


def movements(world: World, judge: Judge) -> list[Movement]:
    signals = dict.fromkeys(world.table.routes[it].start for it in world.routes_set.get())
    return list(filter(None, [*map(judge.train, TRAINS), *map(judge.signal, signals)]))


def tableau_of(world: World, accident: Accident, slipping: Movement | None) -> Tableau:
    """Of the state that the world is looking at."""
    layout = world.layout
    states: dict[tuple[Kind, str], str] = {(Kind.SIGNAL, it): world.aspect(it).value for it in layout.signals}
    states |= {(it.kind, name): str(world.lies(name) or "moving") for name, it in layout.movables.items()}
    present = {index + 1: train for index in TRAINS if (train := world.train(index)) and train.body}
    bodies = {number: tuple(cell for stretch in it.body for cell in stretch) for number, it in present.items()}
    unseen = frozenset(it for train in present.values() for it in train.sections if not world.seen[it])
    slips = _slip(world, slipping) if slipping else ()
    return Tableau(_place(world, accident), states, bodies, unseen, tuple(_ways(world, accident)), tuple(slips))


def _slip(world: World, slipping: Movement) -> Iterator[Cell]:
    """With the leg of the point that it runs against, if it does."""
    layout = world.layout
    spot = beyond(layout, slipping.end or "")
    for cell in follow(layout, world.lies, spot, ()).cells:
        if cell.place not in slipping.slip:
            return
        yield cell
        spot = cell.ahead
    end = look_ahead(layout, spot, world.lies).end
    if slipping.slip_wreck and slipping.slip_wreck.element == end.name and (section := layout.section_at(end)):
        yield Cell(end.name, section, Spot(end), Spot(end))


def _ways(world: World, accident: Accident) -> Iterator[Cell]:
    layout = world.layout
    for index in TRAINS:
        yield from trains.way_ahead(world, world.train(index)).cells
    for signal in layout.signals:
        if pace := pace_at(world, signal):
            yield from way_of(world, authority_from(world, signal, pace), beyond(layout, signal)).cells
    if accident.kind in (Harm.NEVER_CLEARS, Harm.NEVER_FREED):
        route = world.table.routes[accident.element]
        lies = {it.name: it.position for it in route.lies}
        yield from follow(
            layout, lies.get, beyond(layout, route.start), (), lambda _, it: it not in route.sections
        ).cells


def _place(world: World, accident: Accident) -> tuple[Kind, str] | None:
    layout, name = world.layout, accident.element
    if name in world.table.routes:
        return Kind.SIGNAL, world.table.routes[name].start
    is_in_section = accident.kind in (Harm.COLLISION, Harm.FLANK_COLLISION) and name in layout.sections
    if is_in_section and not _point_in(layout, name):
        return Kind.SECTION, name
    for it in name, name.rpartition(".")[0]:  # a leg stands for its point
        if it in layout.movables:
            return layout.movables[it].kind, it
        if it in layout.crossings:
            return Kind.SECTION, layout.crossings[it]
    if point := _point_in(layout, name):
        return Kind.POINT, point
    return (Kind.SIGNAL, name) if name in layout.signals else (Kind.SECTION, name) if name in layout.sections else None


def _point_in(layout: Layout, section: str) -> str | None:
    return next((it.name for it in layout.movables.values() if it.kind is Kind.POINT and section in it.sections), None)
