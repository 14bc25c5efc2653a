"""Who is moving, and whether any two of them can meet."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations

from stellwerk.layout import Aspect, Kind, Position, SignalKind
from stellwerk.verify.judge import _accidents as say
from stellwerk.verify.judge._accidents import Accident, Harm
from stellwerk.verify.judge._flanks import beside
from stellwerk.verify.judge._movements import (
    Movement,
    Pieces,
    next_at,
    rolling_from,
    running,
    standing,
    way_of,
)
from stellwerk.verify.judge._scene import Loco, Pace, Scene
from stellwerk.verify.judge._ways import CREWS_OBEY, Way, beyond, cells_by_section, follow, roll


class Judge:
    def __init__(self, scene: Scene, overrun: bool = False) -> None:
        """With `overrun`, a train may also slip past a signal whose overlap the file waives."""
        self._scene = scene
        self._layout = scene.layout
        self._cells = cells_by_section(scene.layout)
        self._overrun = overrun
        self.derailers_beside = cache(self._derailers_beside)

    def train(self, index: int) -> Movement | None:
        scene = self._scene
        if (train := scene.train(index)) is None:
            return None
        who, authority = say.TRAIN(number=index + 1), train.authority
        if authority is None or train.halted or authority.pace is Pace.CREW:
            return standing(scene, who, train.body)._replace(signal=train.waits_at)
        if spot := beyond(self._layout, authority.signal) if train.too_fast else train.front:
            way = way_of(scene, authority, spot)
        else:
            way = Way(signal=train.waits_at if train.rolling else None)
        pushes_past = train.loco is Loco.LAST and train.loco_in not in authority.sections
        moving = running(scene, who, authority, train.body, way, self._overrun)
        return moving._replace(signal=authority.signal if pushes_past and authority.signal else train.waits_at)

    def signal(self, name: str) -> Movement | None:
        if not (coming := next_at(self._scene, name, self._overrun)):
            return None
        who, authority, way = coming
        return running(self._scene, who, authority, None, way, self._overrun)._replace(signal=name)

    def area(self, name: str) -> Movement | None:
        if not self._scene.is_shunted_in(name):
            return None
        spots = [cell.ahead for section in self._layout.sites[name].sections for cell in self._cells[section]]
        return Movement(say.SHUNTING_IN(area=name), Pace.SHUNTING, rolls_to=frozenset(rolling_from(self._scene, spots)))

    def covered(self, signal: str) -> Way:
        """What a covering signal stands for: the way up to the next signal, whichever way that faces."""
        layout = self._layout
        way = follow(layout, lambda name: layout.movables[name].normal, beyond(layout, signal), CREWS_OBEY)
        cells = way.cells
        for before, cell in pairwise(cells):
            marks = layout.tracks[before.ahead.origin].marks[before.ahead.passed : layout.turned(cell.behind).passed]
            if any(it.kind is Kind.SIGNAL and layout.signals[it.name].kind is SignalKind.COVERING for it in marks):
                inside = {it.place for it in cells[: cells.index(cell)]}
                return way._replace(parts=tuple(it for it in way.parts if it in inside), wrong=None)
        return way

    def kennlicht(self, signal: str) -> Accident | None:
        scene = self._scene
        if scene.aspect(signal) is not Aspect.KENNLICHT:
            return None
        way = self.covered(signal)
        for name in (*way.parts, *filter(None, [way.wrong])):
            if name == way.wrong or scene.lies(name) is not self._layout.movables[name].normal:
                text = say.KENNLICHT_OVER(signal=signal, name=name, lies=say.LIES[scene.lies(name)])
                return Accident(Harm.WRONG_KENNLICHT, name, text)
            if scene.is_damaged(name):
                who = say.TRAIN_AT(signal=signal, aspect="Kennlicht")
                return Accident(Harm.DAMAGED_POINT, name, say.IS_DAMAGED(name=name, one=who))
        for name in self.derailers_beside(signal):
            if scene.lies(name) is not Position.ON:
                text = say.KENNLICHT_OVER(signal=signal, name=name, lies=say.LIES[scene.lies(name)])
                return Accident(Harm.WRONG_KENNLICHT, name, text)
        return None

    def _derailers_beside(self, signal: str) -> list[str]:
        """Those that keep sidings from what a covering signal stands for."""
        way = self.covered(signal)
        sides = beside(self._layout, [it for it in way.cells if it.place in way.parts])
        return [it.name for side in sides for it in side.guards if it.position is Position.ON]

    def surroundings(self, sections: Collection[str]) -> set[str]:
        """The points and crossings that vehicles in these sections could roll to, however everything lies."""
        spots = (cell.ahead for section in sections for cell in self._cells[section])
        legs = roll(self._layout, lambda _: None, lambda _: True, spots)
        return set(filter(None, map(self._layout.section_at, legs)))

    def accidents(self, movements: Sequence[Movement], motors: Collection[str], may_slip: bool) -> Iterator[Accident]:
        """`motors` are running. Without `may_slip`, a train that is under way stops at its signal."""
        for motor in sorted(motors):
            for name in self._layout.motors[motor]:
                for it in movements:
                    if name in it.covers or name in it.on_derailers:
                        yield Accident(Harm.MOVED_UNDER, name, say.MOVES_UNDER(name=name, one=it.who))
        for it in movements:
            if wreck := it.wreck or ((may_slip or it.is_to_come) and it.slip_wreck):
                yield wreck
        for one, other in permutations(movements, 2):
            if one.way or one.slip or one.flanks:
                yield from _between(one, other, may_slip or one.is_to_come)


def _between(one: Movement, other: Movement, may_slip: bool) -> Iterator[Accident]:
    if one.signal and one.signal == other.signal:
        return  # the train that this signal is for
    if one.start == other.start and one.pace is not Pace.TRAIN and (one.is_to_come or other.is_to_come):
        return  # on Zs 1 or Sh 1, one may follow on sight
    if section := _common(one.way, other.way):
        yield Accident(Harm.COLLISION, section, say.BOTH_RUN_INTO(one=one.who, other=other.who, section=section))
    if one.pace is Pace.TRAIN and (section := _common(one.way, other.covers)):
        yield Accident(Harm.COLLISION, section, say.RUNS_INTO(one=one.who, other=other.who, section=section))
    for leg in map(str, sorted(one.flanks & other.rolls_to)):
        yield Accident(Harm.FLANK_COLLISION, leg, say.ROLLS_INTO_FLANK(one=one.who, other=other.who, leg=leg))
    for section in sorted(one.flank_space.intersection(other.covers.values())):
        yield Accident(Harm.FLANK_COLLISION, section, say.STANDS_BESIDE(one=one.who, other=other.who, section=section))
    runs_on_itself = other.signal == one.end
    if may_slip and (section := _common(one.slip, other.covers if runs_on_itself else other.covers | other.way)):
        text = say.SLIPS_INTO(one=one.who, signal=one.end, other=other.who, section=section)
        yield Accident(Harm.COLLISION, section, text)


def _common(one: Pieces, other: Pieces) -> str | None:
    return None if one.keys().isdisjoint(other) else next(section for place, section in one.items() if place in other)
