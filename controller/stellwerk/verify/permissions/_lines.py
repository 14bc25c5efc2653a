"""The lines to neighbours and the stretches of the Zugleiter's branch, and how trains come onto each and leave it.

Which routes lead onto a line is read off the track, so that a table which has missed one hides nothing.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from stellwerk.layout import Cell, Kind, Layout, LineEnd, Place, Position, Spot, look_ahead
from stellwerk.table import Route, Table
from stellwerk.table.derivation import chain
from stellwerk.verify.judge import along, cells_by_section, follow


@dataclass(frozen=True, eq=False)
class Course:
    """One track of a line, in one direction."""

    cells: tuple[Cell, ...]
    before: str | None  # the section from which trains come; None if that is off the layout
    after: str | None
    exits: tuple[Route, ...]  # onto it, the shortest first
    posts: tuple[Route, ...]  # from block signals on it
    shunts: tuple[Route, ...]  # onto it
    sender: str = ""
    receiver: str = ""
    start: Cell | None = None  # where a train stands in an unstaffed place that has no exit signal
    way_in: tuple[str, ...] = ()  # into an unstaffed place, up to the track in which a train stops
    is_wrong: bool = False  # against the way in which this track of a double line is run; only for shunting

    @property
    def has_trains(self) -> bool:
        return not self.is_wrong and bool(self.exits or self.start or not self.before)

    @cached_property
    def sections(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(cell.section for cell in self.cells))

    def entrance(self, layout: Layout) -> Spot:
        return layout.turned(self.cells[0].behind)


@dataclass(frozen=True, eq=False)
class OpenLine:
    name: str
    tracks: tuple[tuple[str, ...], ...]  # the sections of each
    courses: tuple[Course, ...]
    locks: tuple[tuple[str, ...], ...]  # for each siding, the locks that are opened one after another
    stretch: int | None = None  # its number as a part of the Zugleiter's branch; None for a line to a neighbour

    @cached_property
    def train_courses(self) -> tuple[Course, ...]:
        return tuple(it for it in self.courses if it.has_trains)

    @cached_property
    def sections(self) -> tuple[str, ...]:
        return tuple(section for track in self.tracks for section in track)


def open_lines(table: Table) -> dict[str, OpenLine]:
    layout, found = table.layout, dict[str, OpenLine]()
    for end in layout.ends.values():
        if end.is_here and end.opposite not in found:
            found[end.name] = _to_neighbour(table, end)
    for stretch in layout.branch.parts[1::2]:
        if line := _of_branch(table, stretch):
            found[line.name if line.name not in found else f"zlb {line.name}"] = line
    return found


def _to_neighbour(table: Table, end: LineEnd) -> OpenLine:
    courses = []
    for number, track in enumerate(end.tracks):
        for course in _courses(table, track.sections):
            leaves = course.before == track.inner and course.sections[0] == track.sections[0]
            sender, receiver = (end.station, end.neighbour)[:: 1 if leaves else -1]
            is_wrong = end.double and leaves != (number == 0)
            named = replace(course, sender=sender, receiver=receiver, is_wrong=is_wrong)
            courses.append(replace(named, exits=(), posts=()) if is_wrong else named)
    return _line(table, end.name, courses, None)


def _of_branch(table: Table, stretch: int) -> OpenLine | None:
    """None unless each of its ends is in a place that is tied to track, or at the end of the layout."""
    layout, ties, courses = table.layout, table.ties, []
    sections = [it for it in ties.sections.get(stretch, ()) if not layout.sections[it].siding]
    for course in _courses(table, sections):
        places = [ties.part_of.get(it or "") for it in (course.before, course.after)]
        known = [(it, place) for it, place in zip((course.before, course.after), places, strict=True) if it]
        if not known or any(place not in (stretch - 1, stretch + 1) for _, place in known):
            return None
        origin = places[0] if places[0] is not None else 2 * stretch - (places[1] or 0)
        courses.append(_between_places(table, course, origin, 2 * stretch - origin))
    return _line(table, layout.branch.name(stretch), courses, stretch) if courses else None


def _between_places(table: Table, course: Course, origin: int, goal: int) -> Course:
    branch, part_of = table.layout.branch, table.ties.part_of
    exits = tuple(it for it in course.exits if part_of.get(it.approach or "", origin) == origin)
    way_out = [] if exits else _way_into(table, course.cells[0].behind, branch.place(origin), origin)
    way_in = _way_into(table, course.cells[-1].ahead, branch.place(goal), goal)
    return replace(
        course,
        exits=exits,
        sender=branch.name(origin),
        receiver=branch.name(goal),
        start=way_out[-1].turned() if way_out else None,
        way_in=tuple(dict.fromkeys(cell.section for cell in way_in)),
    )


def _way_into(table: Table, spot: Spot, place: Place, part: int) -> list[Cell]:
    """Over points that lie normal, to the first track behind them; with no points, to the far end of the place."""
    cells = _plain_run(table.layout, spot, table.ties.sections.get(part, ()) if place.unstaffed else ())
    has_points = [cell.section in table.movables_in for cell in cells]
    stops = (number for number, it in enumerate(has_points) if not it and any(has_points[:number]))
    return cells[: next(stops, len(cells)) + 1]


def _line(table: Table, name: str, courses: list[Course], stretch: int | None) -> OpenLine:
    layout = table.layout
    tracks = {frozenset(it.sections): it.sections for it in courses}
    places = {cell.place for course in courses for cell in course.cells}
    sites = (it for it in layout.sites.values() if places.intersection(it.points))
    locks = tuple(tuple(it.name for it in chain(layout, site))[::-1] for site in sites)
    return OpenLine(name, tuple(tracks.values()), tuple(courses), locks, stretch)


def _courses(table: Table, sections: Collection[str]) -> Iterator[Course]:
    layout = table.layout
    by_section = cells_by_section(layout)
    plain = (cell for it in sections for cell in by_section[it] if cell.ahead != cell.behind)
    if (some := next(plain, None)) is None:
        return
    last = [some, *_plain_run(layout, some.ahead, sections)][-1]
    back = _plain_run(layout, layout.turned(last.ahead), sections)
    for cells in back, _plain_run(layout, layout.turned(back[-1].ahead), sections):
        before, after = (_section_at(layout, it) for it in (cells[0].behind, cells[-1].ahead))
        over = [it for it in table.routes.values() if _runs_along(layout, it, cells, sections)]
        over.sort(key=lambda it: len(it.sections))
        onto = [it for it in over if it.approach not in sections]
        exits, shunts = (tuple(it for it in onto if it.shunts is kind) for kind in (False, True))
        posts = tuple(it for it in over if it.approach in sections and not it.shunts)
        yield Course(tuple(cells), before, after, exits, posts, shunts)


def _normal(layout: Layout, name: str) -> Position:
    return layout.movables[name].normal


def _plain_run(layout: Layout, spot: Spot, within: Collection[str]) -> list[Cell]:
    return follow(layout, lambda it: _normal(layout, it), spot, (), lambda _, it: it not in within).cells


def _section_at(layout: Layout, spot: Spot) -> str | None:
    _, cell, end = look_ahead(layout, spot, lambda it: _normal(layout, it))
    return cell.section if cell else None if end.kind is Kind.LINE else layout.section_at(end)


def _runs_along(layout: Layout, route: Route, cells: list[Cell], sections: Collection[str]) -> bool:
    if not any(it in sections for it in route.sections):
        return False
    return any(cell in cells for cell in along(layout, route.start, route.lies, route.sections).cells)
