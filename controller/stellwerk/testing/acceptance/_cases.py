"""A layout's acceptance cases. What they expect comes from the table, never from watching the box."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from stellwerk.layout import Kind, Lie, Movable, Section, Sees, SiteKind
from stellwerk.table import WATCHED, Role, Route, Table, find_conflicts, plan_alone
from stellwerk.testing.acceptance._permission import TRAIN, permission_for
from stellwerk.timetable import plan_from

Lines = Iterator[str]


class Case(NamedTuple):
    name: str
    lines: list[str]


class Acceptance:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._layout = layout = table.layout
        self._claims = {name: plan_alone(table, route) for name, route in table.routes.items()}
        self._conflicts = find_conflicts(table, self._claims)
        self._timetabled = plan_from(table.timetable, layout.schedule)[0].trains if table.timetable else {}
        self._train = next(self._numbers())
        self._permissions = {name: permission_for(table, it, self._train) for name, it in table.routes.items()}
        self._barred = {name: why for name in table.routes if (why := self._why_never(name))}
        self._usable = {it for it in table.routes if it not in self._barred and self._permissions[it] is not None}

    def gaps(self) -> Lines:
        """What no case tries."""
        for name in self._table.routes:
            if name in self._barred:
                yield f"route {name}: {self._barred[name]}, so its case checks only that it is refused"
            elif name not in self._usable:
                yield f"route {name}: a plain request gets no permission for it; write its cases by hand"
            elif name in self._table.line_uses:
                yield f"route {name}: the line block would refuse it too, so it is not tried against other routes"
        for section in self._layout.sections.values():
            if section.no_detector:
                yield f"section {section.name}: it has no detector to lose"
        for movable in self._layout.movables.values():
            if movable.no_feedback:
                yield f"{movable.kind} {movable.name}: it has no feedback to lose"

    def cases(self) -> Iterator[Case]:
        for name, section in self._layout.sections.items():
            if not section.no_detector:
                yield Case(f"section-{name}", [*self._section(name)])
        for name, movable in self._layout.movables.items():
            if lines := [*self._movable(movable)]:
                yield Case(f"{movable.kind}-{name}", lines)
        for name, route in self._table.routes.items():
            if name in self._barred:
                lines = [*self._permit(name, self._train), *self._prepare(route), f"refused {_command(route)}"]
                yield Case(f"route-{name}", [f"# {self._barred[name]}.", *lines])
            elif name in self._usable:
                yield Case(f"route-{name}", [*self._set(route), *self._locks(route), *self._run(route)])
                if others := [it for it in self._conflicts[name] if it in self._usable - self._table.line_uses.keys()]:
                    yield Case(f"conflicts-{name}", [*self._set(route), *self._refusals(route, others)])
                # A real bench skips a case at the first thing that it cannot do, so those things have their own.
                for title, on_bench in ("lost", True), ("lost-unwired", False):
                    if elements := [it for it in self._detected(route) if self._can_be_lost(it) is on_bench]:
                        yield Case(f"{title}-{name}", [*self._set(route), *self._losses(route, elements)])

    def _section(self, name: str) -> Lines:
        for begin, end in (
            (f"occupy {name}", f"vacate {name}"),
            (f"fault section {name} lost", f"repair section {name}"),
        ):
            yield from (f"expect section {name} clear", begin, f"expect section {name} occupied", end)
            yield from _wait(self._layout.settings.clear_delay)
            if self._hiding([name]):
                yield from (f"expect section {name} occupied",) if begin.startswith("occupy") else ()
                yield f"confirm clear {name}"
        yield f"expect section {name} clear"

    def _hiding(self, names: Iterable[str | None]) -> list[str]:
        """Those whose detectors may miss a vehicle."""
        sections = (self._layout.sections[name] for name in names if name)
        return [it.name for it in sections if it.sees is not Sees.ALL and not it.no_detector]

    def _movable(self, movable: Movable) -> Lines:
        it, layout = f"{movable.kind} {movable.name}", self._layout
        moved = [lie.name for lie in layout.implied(Lie(movable.name, movable.normal.other))]
        moved += [lie.name for lie in layout.implied(Lie(movable.name, movable.normal))]
        if all(self._is_the_signallers(name) and self._has_drive(name) for name in moved):
            under = dict.fromkeys(section for name in moved for section in layout.movables[name].sections)
            yield from (f"confirm clear {name}" for name in under if layout.sections[name].no_detector)
            for position in movable.normal.other, movable.normal:
                yield from (f"{it} {position}", *_wait(layout.settings.throw_time), f"expect {it} {position}")
        if not movable.no_feedback:
            yield from (f"fault {it} lost", f"expect {it} unknown", f"repair {it}", f"expect {it} {movable.normal}")

    def _set(self, route: Route) -> Lines:
        yield from self._permit(route.name, self._train)
        yield from self._prepare(route)
        yield _command(route)
        if any(position is not self._layout.movables[name].normal for name, position in self._lies(route.name)):
            yield from _wait(self._layout.settings.throw_time)
        yield f"expect signal {route.start} {route.aspect}"

    def _permit(self, name: str, train: int) -> Lines:
        return (line.replace(TRAIN, str(train)) for line in self._permissions[name] or ())

    def _prepare(self, route: Route) -> Lines:
        if route.beyond:
            yield f"permit shunting {route.beyond}"
        yield from self._confirm(route)

    def _confirm(self, route: Route) -> Lines:
        sections = (self._layout.sections[name] for name in self._watched(route))
        if any(it.no_detector or (self._layout.buses and not it.detector) for it in sections):
            yield f"confirm route {route.start} {route.target}"

    def _locks(self, route: Route) -> Lines:
        for name, position in self._lies(route.name):
            it = f"{self._layout.movables[name].kind} {name}"
            yield from (f"expect {it} {position}", f"expect {it} locked", f"refused {it} {position.other}")
        for hold in self._claims[route.name].holds:
            if hold.kind is Kind.SECTION and hold.role in (Role.PATH, Role.OVERLAP):
                yield f"expect section {hold.name} locked"
            elif hold.kind is Kind.SIGNAL and hold.role is Role.PASSED:
                yield f"expect signal {hold.name} sh1"
            elif hold.kind is Kind.SIGNAL and hold.role is Role.FLANK:
                yield from (f"expect signal {hold.name} locked", f"expect signal {hold.name} hp0")

    def _run(self, route: Route) -> Lines:
        settings, sections = self._layout.settings, route.sections
        stopped = f"expect signal {route.start} hp0"
        yield "# The train runs."
        if any(self._layout.sections[name].no_detector for name in sections):
            yield from () if self._layout.sections[sections[-1]].no_detector else (f"occupy {sections[-1]}",)
            yield from (f"confirm arrival {route.start}", stopped)
        else:
            yield from (f"occupy {sections[0]}", stopped)
            for behind, ahead in itertools.pairwise(sections):
                yield from (f"expect section {behind} locked", f"occupy {ahead}", f"vacate {behind}")
                yield from _wait(settings.clear_delay)
            if behind_it := self._hiding(it for it in (route.approach, *sections) if it != sections[-1]):
                yield f"confirm clear {' '.join(behind_it)}"
        yield from _wait(settings.overlap_time)
        yield f"expect route {route.name} idle"

    def _refusals(self, route: Route, others: Iterable[str]) -> Lines:
        """Each other route is given all else that it needs, so that only the conflict can refuse it."""
        numbers, permission = self._numbers(), self._permissions[route.name]
        train = next(numbers)
        for name in others:
            other, tied = self._table.routes[name], self._table.ties.limits
            if other.beyond in tied and permission:  # a Fahrerlaubnis and shunting onto the line exclude each other
                yield f"train {train} off"
                permission = ()
            if self._permissions[name] and self._permissions[name] != permission:
                yield from (f"train {train} off",) if permission else ()
                yield from (f"forbid shunting {route.beyond}",) if route.beyond in tied else ()
                train, permission = next(numbers), self._permissions[name]
                yield from self._permit(name, train)
            yield from (*self._prepare(other), f"refused {_command(other)}")
            yield from (f"forbid shunting {other.beyond}",) if other.beyond else ()
        yield f"expect route {route.name} locked"

    def _losses(self, route: Route, elements: list[Movable | Section]) -> Lines:
        signal = f"expect signal {route.start}"
        for element in elements:
            it = f"{element.kind if isinstance(element, Movable) else Kind.SECTION} {element.name}"
            yield from (f"# {it}", f"fault {it} lost", f"{signal} hp0", *self._confirm(route))
            yield from (f"refused clear-again {route.start}", f"repair {it}")
            yield from _wait(self._layout.settings.clear_delay if isinstance(element, Section) else 0)
            yield f"{signal} hp0"
            if element is not elements[-1]:
                if isinstance(element, Section) and self._hiding(self._watched(route)):
                    yield f"confirm route {route.start} {route.target}"  # on a wire, its loss has looked like a train
                yield from (f"clear-again {route.start}", f"{signal} {route.aspect}")

    def _detected(self, route: Route) -> list[Movable | Section]:
        """The first section comes last: on a wire, its loss looks like a train, after which no signal clears again."""
        movables = (self._layout.movables[name] for name, _ in self._lies(route.name))
        sections = (self._layout.sections[name] for name in reversed(self._watched(route)))
        return [*(it for it in movables if not it.no_feedback), *(it for it in sections if not it.no_detector)]

    def _can_be_lost(self, element: Movable | Section) -> bool:
        if not self._layout.buses:
            return True
        if isinstance(element, Movable):
            return element.feedback is not None and len(element.feedback.spec) == 2
        return element.detector is not None and element.detector.spec.pull != "none"

    def _watched(self, route: Route) -> list[str]:
        """The path first. A shunting move may end on vehicles."""
        held = (it.name for it in self._claims[route.name].holds if it.kind is Kind.SECTION and it.role in WATCHED)
        return [it for it in dict.fromkeys((*route.sections, *held)) if not route.shunts or it != route.sections[-1]]

    def _lies(self, name: str) -> list[Lie]:
        return list(dict.fromkeys(Lie(it.name, it.position) for it in self._claims[name].holds if it.position))

    def _why_never(self, route: str) -> str | None:
        for name, position in self._lies(route):
            if position is not self._layout.movables[name].normal and not self._is_the_signallers(name):
                return f"{name} must lie {position}, and is not the signaller's to move"
        return None

    def _is_the_signallers(self, name: str) -> bool:
        if site := self._table.custody.get(name):
            return self._layout.sites[site].kind is SiteKind.AREA
        return not self._layout.movables[name].spring

    def _has_drive(self, name: str) -> bool:
        return not self._layout.buses or self._layout.movables[self._layout.motors[name][0]].drive is not None

    def _numbers(self) -> Iterator[int]:
        return (number for number in itertools.count(90001) if str(number) not in self._timetabled)


def _command(route: Route) -> str:
    return f"{'shunt' if route.shunts else 'route'} {route.start} {route.target}"


def _wait(seconds: float) -> list[str]:
    return [f"wait {seconds:.6f}".rstrip("0").rstrip(".") + "s"] if seconds else []
