"""The search for flank protection (rules 12 to 14)."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from stellwerk.layout import LEGS, End, Kind, Layout, Position, SignalKind, Spot
from stellwerk.table._model import Flank, Protection, Protector, Route


@dataclass(slots=True)
class _Passed:
    """The sections passed on one branch, last first. Branches share what lies before their fork."""

    section: str
    before: "_Passed | None"
    counted: bool = False
    exposed: bool = False


def unused_legs(kind: Kind, name: str, used: Collection[str]) -> Iterator[End]:
    return (End(kind, name, leg) for leg in LEGS.get(kind, ()) if leg not in used)


class FlankSearch:
    """One search, outwards from one spot, for the route that has these `sections` and `junctions`.

    A point met at a leg ends its branch, so the search is a tree and meets no track twice.
    """

    def __init__(self, layout: Layout, sections: Collection[str], junctions: Collection[str]) -> None:
        self._layout = layout
        self._own_sections = sections
        self._own_junctions = junctions
        self._protectors: list[Protector] = []
        self._space: dict[str, None] = {}
        self._exposed: dict[str, None] = {}
        self._open = False
        self._branches: list[tuple[Spot, _Passed | None]] = []
        self.steps = 0

    def from_leg(self, leg: End) -> Flank:
        return Flank(leg, self.run(Spot(leg)))

    def run(self, spot: Spot, passing: Collection[str] = ()) -> Protection:
        """`passing` holds the sections of a protector that could not serve, where the search goes on behind one."""
        passed = None
        for section in passing:
            passed = _Passed(section, passed)
        self._branches.append((spot, passed))
        while self._branches:
            self._follow(*self._branches.pop())
        return Protection(tuple(self._protectors), tuple(self._space), self._open, tuple(self._exposed))

    def _follow(self, spot: Spot, passed: _Passed | None) -> None:
        track = self._layout.tracks[spot.origin]
        self.steps += 1
        for index in range(spot.passed, len(track.marks)):
            mark = track.marks[index]
            self.steps += 1
            if mark.kind is Kind.DERAILER:
                behind = Spot(spot.origin, index + 1)
                return self._found(Protector(mark.kind, mark.name, Position.ON, behind), passed)
            if mark.kind is Kind.SECTION:
                if self._layout.sections[mark.name].siding:
                    return self._vehicles_stand(_Passed(mark.name, passed))
                passed = _Passed(mark.name, passed)
                continue
            kind = self._layout.signals[mark.name].kind
            if not mark.applies and kind in (SignalKind.MAIN, SignalKind.SHUNT):
                return self._found_signal(mark.name, passed)
            faces_away = mark.applies and kind not in (SignalKind.DISTANT, SignalKind.LIMIT)
            if faces_away and passed and passed.section not in self._own_sections:
                return self._vehicles_stand(passed)
        return self._meet(track.end, passed)

    def _meet(self, end: End, passed: _Passed | None) -> None:
        section = self._layout.section_at(end)
        if section is None:
            return self._vehicles_stand(passed)
        if end.name in self._own_junctions:
            return self._found(None, passed)
        at_leg = end.kind is Kind.POINT and end.leg != "tip"
        if at_leg and self._layout.needs(end.name, Position(end.leg).other, facing=True):
            behind = Spot(End(end.kind, end.name, "tip"))
            while passed and passed.section == section:
                passed = passed.before
            return self._found(Protector(end.kind, end.name, Position(end.leg).other, behind), passed)
        if self._layout.sections[section].siding:
            return self._vehicles_stand(_Passed(section, passed))
        passed = _Passed(section, passed)
        self._branches.extend((Spot(way), passed) for way, _ in reversed(self._layout.ways_on(end)))
        return None

    def _found(self, protector: Protector | None, passed: _Passed | None) -> None:
        if protector:
            self._protectors.append(protector)
        space = []
        while passed and not passed.counted:
            passed.counted = True
            space.append(passed.section)
            passed = passed.before
        self._space.update(dict.fromkeys(reversed(space)))

    def _found_signal(self, name: str, passed: _Passed | None) -> None:
        self._found(Protector(Kind.SIGNAL, name), passed)
        if second := self._layout.signals[name].backed_by:
            self._protectors.append(Protector(Kind.SIGNAL, second, backs=name))

    def _vehicles_stand(self, passed: _Passed | None) -> None:
        self._open = True
        exposed = []
        while passed and not passed.exposed:
            passed.exposed = True
            exposed.append(passed.section)
            passed = passed.before
        self._exposed.update(dict.fromkeys(reversed(exposed)))


def search_behind(layout: Layout, route: Route, protector: Protector) -> Protection:
    """What protects the route if this point or derailer cannot."""
    if protector.behind is None:
        return Protection((), (), open=True)
    passing = layout.movables[protector.name].sections if protector.kind is Kind.POINT else ()
    return FlankSearch(layout, route.sections, route.junctions).run(protector.behind, passing)
