"""What counts as an accident. It is judged from the track, the blades, the aspects and the vehicles."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import NamedTuple

from stellwerk.layout import Aspect, End, Kind, Position, SignalKind, Spot
from stellwerk.table import Role, Route, plan_alone
from stellwerk.verify._moves import PACES, beyond, is_left_clear, way_from
from stellwerk.verify._ways import CREWS_OBEY, Flank, Stretch, Way, flank, follow, protectors_beyond, roll
from stellwerk.verify._world import Pace, World


class Accident(NamedTuple):
    kind: str
    element: str
    text: str


class Movement(NamedTuple):
    """A train; or a signal at proceed, for a train could come up to it at any moment; or an area that is shunted in."""

    who: str
    pace: Pace
    route: str = ""
    signal: str | None = None  # that it has yet to pass
    covers: dict[object, str] = {}  # noqa: RUF012  places, with their sections
    way: dict[object, str] = {}  # noqa: RUF012
    slip: dict[object, str] = {}  # noqa: RUF012  past `end`
    end: str | None = None
    flanks: frozenset[End] = frozenset()  # the legs that it does not use
    flank_space: frozenset[str] = frozenset()
    rolls_to: frozenset[End] = frozenset()
    wreck: Accident | None = None
    slip_wreck: Accident | None = None
    names: frozenset[str] = frozenset()  # the sections, points and derailers that it needs for itself
    surroundings: frozenset[str] = frozenset()  # those too, and all that it could slip or roll to


def _places(stretches: Sequence[Stretch]) -> dict[object, str]:
    return {cell.place: cell.section for stretch in stretches for cell in stretch}


class Judge:
    def __init__(self, world: World, overrun: bool) -> None:
        self._world = world
        self._layout = world.layout
        self._overrun = overrun
        self.unprotected = cache(self._unprotected)

    def train(self, index: int) -> Movement | None:
        world = self._world
        if (train := world.trains.get(index)) is None:
            return None
        spot, route = train.front, train.route
        if train.too_close:
            spot, route = beyond(world, train.waits_at), world.asked[train.waits_at]
        way = (
            way_from(world, spot, train.pace, route) if spot else Way(signal=train.waits_at if train.rolling else None)
        )
        moving = self._movement(f"train {index + 1}", train.pace, route, way, train.stretches, bool(spot))
        return moving._replace(signal=train.waits_at)

    def signal(self, name: str) -> Movement | None:
        world = self._world
        aspect = world.state.aspects[name]
        if aspect not in PACES or (route := world.asked.get(name, "")) not in world.state.runs:
            return None
        if world.equipment.undetected and is_left_clear(world, route):
            return None
        pace = PACES[aspect]
        who = f"a {'shunting move' if pace is Pace.SHUNTING else 'train'} that passes {name} at {aspect}"
        moving = self._movement(who, pace, route, way_from(world, beyond(world, name), pace, route), (), True)
        return moving._replace(signal=name)

    def area(self, name: str) -> Movement | None:
        if not self._world.state.slots[name].released:
            return None
        sections = self._layout.sites[name].sections
        legs = frozenset(self._roll([cell.ahead for section in sections for cell in self._world.cells[section]]))
        return Movement(f"shunting in {name}", Pace.SHUNTING, rolls_to=legs)

    def covered(self, signal: str) -> Way:
        """What a covering signal stands for: the way up to the next signal, whichever way that faces."""
        layout = self._layout
        way = follow(layout, lambda name: layout.movables[name].normal, beyond(self._world, signal), CREWS_OBEY, _never)
        cells = [cell for stretch in way.stretches for cell in stretch]
        for before, cell in zip(cells, cells[1:], strict=False):  # noqa: RUF007
            marks = layout.tracks[before.ahead.origin].marks[before.ahead.passed : layout.turned(cell.behind).passed]
            if any(it.kind is Kind.SIGNAL and layout.signals[it.name].kind is SignalKind.COVERING for it in marks):
                inside = {it.place for it in cells[: cells.index(cell)]}
                return way._replace(parts=tuple(it for it in way.parts if it in inside), wrong=None)
        return way

    def kennlicht(self, signal: str) -> Accident | None:
        world = self._world
        if world.state.aspects[signal] is not Aspect.KENNLICHT:
            return None
        way = self.covered(signal)
        for name in (*way.parts, *filter(None, [way.wrong])):
            movable = self._layout.movables[name]
            if any(hold.role is Role.PATH for hold in world.state.held(movable.kind, name)):
                return None  # from here on it is a route's
            if name == way.wrong or world.lies(name) is not movable.normal:
                lies = f"lies {world.lies(name)}" if world.lies(name) else "is moving"
                return Accident("Kennlicht over a wrong point", name, f"{signal} shows Kennlicht while {name} {lies}")
        return None

    def surroundings(self, sections: Collection[str]) -> set[str]:
        """The points and crossings that vehicles in these sections could roll to, however everything lies."""
        spots = (cell.ahead for section in sections for cell in self._world.cells[section])
        return self._sections_of(list(roll(self._layout, lambda _: None, lambda _: True, spots)))

    def accidents(self, movements: Sequence[Movement], running: Collection[str], may_slip: bool) -> Iterator[Accident]:
        for motor in sorted(running):
            for name in self._layout.motors[motor]:
                for it in movements:
                    if self._is_under(name, it):
                        yield Accident("point moved under a train", name, f"{name} moves under {it.who}")
        for it in movements:
            if wreck := it.wreck or (may_slip and it.slip_wreck):
                yield wreck
        for one, other in permutations(movements, 2):
            if one.way or one.slip or one.flanks:
                yield from self._between(one, other, may_slip)

    def _is_under(self, name: str, movement: Movement) -> bool:
        movable = self._layout.movables[name]
        if movable.kind is Kind.POINT:
            return name in movement.covers
        return not set(movement.covers.values()).isdisjoint(movable.sections)

    def _between(self, one: Movement, other: Movement, may_slip: bool) -> Iterator[Accident]:
        if one.signal and one.signal == other.signal:
            return  # the train that this signal is for
        if one.route == other.route and one.pace is not Pace.TRAIN and not (one.covers and other.covers):
            return  # Zs 1 or Sh 1, behind a movement that no detector could see
        if section := _common(one.way, other.way):
            yield Accident("collision", section, f"{one.who} and {other.who} may both run into {section}")
        if one.pace is Pace.TRAIN and (section := _common(one.way, other.covers)):
            yield Accident("collision", section, f"{one.who} runs into {other.who} in {section}")
        for leg in sorted(one.flanks & other.rolls_to):
            text = f"nothing keeps {other.who} from the flank of {one.who}, at {leg}"
            yield Accident("flank collision", str(leg), text)
        for section in sorted(one.flank_space.intersection(other.covers.values())):
            yield Accident("flank collision", section, f"{other.who} is in {section}, unguarded beside {one.who}")
        onward = other.signal == one.end
        if may_slip and (section := _common(one.slip, other.covers) or _common(one.slip, {} if onward else other.way)):
            yield Accident(
                "collision", section, f"if {one.who} slips past {one.end}, it meets {other.who} in {section}"
            )

    def _movement(self, who: str, pace: Pace, route: str, way: Way, body: Sequence[Stretch], runs: bool) -> Movement:
        if pace is Pace.CREW:
            way = Way()  # it runs on sight, and stops for points too
        cells = [cell for stretch in (*reversed(body), *way.stretches) for cell in stretch]
        slip = self._slip(way.signal, route) if way.signal and pace is Pace.TRAIN else Way()
        flanks: set[End] = set()
        for cell in cells if runs and pace is Pace.TRAIN else ():
            if cell.place in self._world.table.routes[route].junctions:
                used = cell.ahead.origin
                legs = (used._replace(leg=leg) for leg in ("tip", "left", "right", "a", "b", "c", "d"))
                flanks |= {leg for leg in legs if leg in self._layout.tracks} - {used, cell.behind.origin}
        legs_reached = (
            self._roll([cells[0].behind, cells[-1].ahead]) if runs and cells and pace is Pace.SHUNTING else []
        )
        guarded = {leg: self._flank(route, leg) for leg in sorted(flanks - self.unprotected(route))} if flanks else {}
        open_flanks = (
            Accident(
                "flank collision", str(leg), f"nothing keeps vehicles in {it.open_to} from the flank of {who}, at {leg}"
            )
            for leg, it in guarded.items()
            if it.open_to and not self._is_vouched_for(route, leg)
        )
        names = frozenset((*(cell.section for cell in cells), *way.parts))
        return Movement(
            who,
            pace,
            route,
            covers=_places(body),
            way=_places(way.stretches),
            slip=_places(slip.stretches),
            end=way.signal,
            flanks=frozenset(flanks),
            rolls_to=frozenset(legs_reached),
            flank_space=frozenset().union(*(it.space for it in guarded.values())),
            wreck=self._wreck(way, who) or next(open_flanks, None),
            slip_wreck=self._wreck(slip, f"{who}, should it slip past {way.signal}"),
            names=names,
            surroundings=names.union(
                *(it.parts for it in guarded.values()),
                slip.parts,
                _places(slip.stretches).values(),
                self._sections_of(legs_reached),
            ),
        )

    def flank_space(self, route: str) -> set[str]:
        """As it would be if all that could protect the route did."""
        found = self._world.table.routes[route]
        legs = (it.leg for stage in found.stages for it in stage.flanks)
        return set().union(*(flank(self._layout, lambda *_: True, leg, _own(found)).space for leg in legs))

    def _unprotected(self, route: str) -> frozenset[End]:
        """The legs that the table admits to be open. There, only shunting counts."""
        return frozenset(plan_alone(self._world.table, self._world.table.routes[route]).unprotected)

    def _flank(self, route: str, leg: End) -> Flank:
        found: Flank = self._world.store.ask(self._walk_flank, route, leg)
        return found

    def _walk_flank(self, route: str, leg: End) -> Flank:
        found = self._world.table.routes[route]
        return flank(
            self._layout, lambda name, side: name == found.start or self._keeps_off(name, side), leg, _own(found)
        )

    def _keeps_off(self, name: str, position: Position | None) -> bool:
        if position:
            return self._world.lies(name) is position
        return self._world.state.aspects[name] is Aspect.HP0

    def _is_vouched_for(self, route: str, leg: End) -> bool:
        """A protector that the file names beyond a siding is believed, if it lies that way and protects."""
        correction = self._layout.corrections.get(route)
        named = {it.name for it in (correction.protect if correction else ()) if it.leg.text == str(leg)}
        return any(self._keeps_off(*it) for it in protectors_beyond(self._layout, leg) if it[0] in named)

    def _slip(self, signal: str, route: str) -> Way:
        """As far as the layout file says that a train may overrun this signal; a derailer there stops it."""
        layout, path = self._layout, self._world.table.routes[route].sections
        if layout.signals[signal].kind is not SignalKind.MAIN:
            return Way()
        given = layout.signals[signal].overlap
        length = max(int(layout.settings.overlaps) if given is None else given, int(self._overrun))

        def ends(sections: list[str], section: str) -> bool:
            return bool(sections or section != path[-1]) and (
                section in path or len(set(sections) - set(path)) == length
            )

        way = follow(layout, self._world.lies, beyond(self._world, signal), (), ends) if length else Way()
        return way._replace(wrong=None) if way.wrong in way.parts else way  # no slip goes all round a loop

    def _wreck(self, way: Way, who: str) -> Accident | None:
        if way.wrong is None:
            return None
        name = way.wrong
        if lies := self._world.lies(name):
            return Accident("point run through", name, f"{name} lies {lies}, against {who}")
        return Accident("point moved ahead of a train", name, f"{name} is between its positions, ahead of {who}")

    def _roll(self, spots: Sequence[Spot]) -> list[End]:
        aspects = self._world.state.aspects
        return list(roll(self._layout, self._world.lies, lambda name: aspects[name] is not Aspect.SH1, spots))

    def _sections_of(self, legs: Sequence[End]) -> set[str]:
        return set(filter(None, map(self._layout.section_at, legs)))


def _own(route: Route) -> set[str]:
    return {*route.junctions, *route.sections}


def _never(_sections: list[str], _next: str) -> bool:
    return False


def _common(one: dict[object, str], other: dict[object, str]) -> str | None:
    return None if one.keys().isdisjoint(other) else next(section for place, section in one.items() if place in other)
