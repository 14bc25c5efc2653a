"""One movement by itself: the track that it covers, may run over or may slip to, and whether that is fit for it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from stellwerk.layout import Aspect, Cell, End, Kind, Layout, Lie, Position, SignalKind, SiteKind, Spot, look_ahead
from stellwerk.text import Message, listed
from stellwerk.verify.judge import _accidents as say
from stellwerk.verify.judge._accidents import Accident, Harm
from stellwerk.verify.judge._flanks import Protector, Side, guards_beyond, side_of, unused_legs
from stellwerk.verify.judge._scene import PACES, Authority, Pace, Scene
from stellwerk.verify.judge._ways import (
    CREWS_OBEY,
    SHUNTERS_OBEY,
    TRAINS_OBEY,
    Lies,
    Span,
    Way,
    beyond,
    follow,
    roll,
)

_OBEYS = {Pace.TRAIN: TRAINS_OBEY, Pace.ON_SIGHT: TRAINS_OBEY, Pace.SHUNTING: SHUNTERS_OBEY, Pace.CREW: CREWS_OBEY}
Pieces = dict[object, str]  # pieces of track, with their sections


class Movement(NamedTuple):
    """A train; or a signal at proceed, for a train could come up to it at any moment; or an area that is shunted in."""

    who: Message
    pace: Pace | None = None  # None for vehicles that no signal has let go
    start: str = ""  # the signal that has let it go
    signal: str | None = None  # that its loco has yet to pass
    is_to_come: bool = False  # it stands for whatever may come up to a signal at proceed
    covers: Pieces = {}  # noqa: RUF012
    on_derailers: frozenset[str] = frozenset()  # those that touch the track which it covers
    way: Pieces = {}  # noqa: RUF012
    slip: Pieces = {}  # noqa: RUF012  past `end`
    end: str | None = None
    flanks: frozenset[End] = frozenset()  # the legs that it does not use
    flank_space: frozenset[str] = frozenset()
    rolls_to: frozenset[End] = frozenset()
    wreck: Accident | None = None
    slip_wreck: Accident | None = None
    runaway: Accident | None = None  # unless another route needs the point that could stop it
    names: frozenset[str] = frozenset()  # the sections, points and derailers that it needs for itself
    surroundings: frozenset[str] = frozenset()  # those too, what guards it, and all that it could slip or roll to


def way_of(scene: Scene, authority: Authority, spot: Spot) -> Way:
    """From there on, as the blades lie now."""
    only_draws_up = not authority.signal and authority.pace is Pace.ON_SIGHT
    goal, obeys = authority.goal, SHUNTERS_OBEY if only_draws_up else _OBEYS[authority.pace]
    return follow(scene.layout, scene.lies, spot, obeys, lambda sections, _: sections[-1:] == [goal])


def pace_at(scene: Scene, signal: str) -> Pace | None:
    """None at stop. Sh 1 with no goal lets no move go either, if it shows for a train or for a crew in its area."""
    pace = PACES.get(scene.aspect(signal))
    if pace is not Pace.SHUNTING or scene.goal(signal):
        return pace
    areas = (it.name for it in scene.layout.sites.values() if it.kind is SiteKind.AREA and signal in it.signals)
    return None if scene.layout.signals[signal].with_trains or any(map(scene.is_shunted_in, areas)) else pace


def authority_from(scene: Scene, signal: str, pace: Pace, overrun: bool = False) -> Authority:
    authority = Authority(signal, pace, scene.goal(signal) if pace is Pace.SHUNTING else None)
    way = way_of(scene, authority, beyond(scene.layout, signal))
    junctions = frozenset(leg.name for leg in unused_legs(way.cells))
    authority = authority._replace(sections=way.sections, junctions=junctions)
    if pace is not Pace.TRAIN:
        return authority
    slip = slip_past(scene.layout, scene.lies, way.signal, way.sections, overrun)
    needs = {Lie(name, lies) for name in (*way.parts, *slip.parts) if (lies := scene.lies(name))}
    sides = [_side(scene, authority, leg) for leg in unused_legs(way.cells)]
    needs.update(Lie(it.name, it.position) for side in sides for it in side.guards if it.position)
    needs.update(_wanted_both_ways(sides))
    implied = frozenset(it for lie in needs for it in scene.layout.implied(lie))
    return authority._replace(needs=implied, named=scene.named_protectors(signal))


def next_at(scene: Scene, signal: str, overrun: bool = False) -> tuple[Message, Authority, Way] | None:
    """Who could come up to this signal now and pass it, and how far it would go."""
    aspect, pace = scene.aspect(signal), pace_at(scene, signal)
    if pace is None or scene.is_minded(signal):
        return None
    authority = authority_from(scene, signal, pace, overrun)
    who = (say.SHUNTER_AT if aspect is Aspect.SH1 else say.TRAIN_AT)(signal=signal, aspect=aspect.value)
    return who, authority, way_of(scene, authority, beyond(scene.layout, signal))


def _wanted_both_ways(sides: Sequence[Side]) -> Iterator[Lie]:
    """A point that two flanks want in different positions may leave both to the signals behind it."""
    wanted = {it for side in sides for it in (*side.guards, *side.before_signals)}
    for name, position in (it for side in sides for it in side.before_signals):
        if position and Protector(name, position.other) in wanted:
            yield from (Lie(name, position), Lie(name, position.other))


def slip_past(layout: Layout, lies: Lies, signal: str | None, path: Sequence[str], overrun: bool) -> Way:
    """As far as the layout file says that a train may overrun this signal, or with `overrun` one section at least."""
    if signal is None or layout.signals[signal].kind is not SignalKind.MAIN:
        return Way()
    given = layout.signals[signal].overlap
    length = max(int(layout.settings.overlaps) if given is None else given, int(overrun))

    def ends(sections: list[str], section: str) -> bool:
        is_rest_of_last = not sections and [section] == list(path[-1:])
        return not is_rest_of_last and (section in path or len(set(sections) - set(path)) == length)

    way = follow(layout, lies, beyond(layout, signal), (), ends) if length else Way()
    return way._replace(wrong=None) if way.wrong in way.parts else way  # no slip goes all round a loop


def standing(scene: Scene, who: Message, body: Sequence[Span]) -> Movement:
    covers = _pieces(body)
    names = frozenset(covers.values())
    return Movement(who, covers=covers, on_derailers=_derailers_at(scene, body), names=names, surroundings=names)


def running(
    scene: Scene, who: Message, authority: Authority, body: Sequence[Span] | None, way: Way, overrun: bool
) -> Movement:
    """With no `body` it is a signal's next train, which must not rely on a damaged point. One under way has to."""
    is_to_come, body = body is None, body or ()
    cells = [cell for span in (*reversed(body), *way.spans) for cell in span]
    is_fast = authority.pace is Pace.TRAIN
    slip = slip_past(scene.layout, scene.lies, way.signal, authority.sections, overrun) if is_fast else Way()
    legs = unused_legs(it for it in cells if it.place in authority.junctions) if is_fast else []
    sides = {leg: scene.ask(_side, scene, authority, leg, is_to_come) for leg in legs}
    is_shunting = authority.pace is Pace.SHUNTING and way.spans
    rolls_to = rolling_from(scene, [cells[0].behind, cells[-1].ahead]) if is_shunting else []
    open_flanks = (_open_flank(scene, who, authority, leg, side) for leg, side in sides.items())
    names = frozenset((*(cell.section for cell in cells), *way.parts))
    return Movement(
        who,
        authority.pace,
        authority.signal,
        is_to_come=is_to_come,
        covers=_pieces(body),
        on_derailers=_derailers_at(scene, body),
        way=_pieces(way.spans),
        slip=_pieces(slip.spans),
        end=way.signal,
        flanks=frozenset(legs),
        rolls_to=frozenset(rolls_to),
        flank_space=frozenset().union(*(it.space for it in sides.values())),
        wreck=_wreck(scene, way, who, is_to_come) or next(filter(None, open_flanks), None),
        slip_wreck=_wreck(scene, slip, say.SLIPPING(who=who, signal=way.signal), is_to_come),
        runaway=next(_runaways(scene, who, authority, sides), None),
        names=names,
        surroundings=names.union(
            *(it.names for it in sides.values()),
            slip.parts,
            slip.sections,
            filter(None, map(scene.layout.section_at, rolls_to)),
        ),
    )


def rolling_from(scene: Scene, spots: Sequence[Spot]) -> list[End]:
    return list(roll(scene.layout, scene.lies, lambda name: scene.aspect(name) is not Aspect.SH1, spots))


def _pieces(spans: Sequence[Sequence[Cell]]) -> Pieces:
    return {cell.place: cell.section for span in spans for cell in span}


def _derailers_at(scene: Scene, body: Sequence[Span]) -> frozenset[str]:
    """Those of its sections that lie next to it on its own track, and not on another leg of a point."""
    return frozenset(
        mark.name
        for span in body
        for cell in span
        for spot in (cell.ahead, cell.behind)
        for mark in look_ahead(scene.layout, spot, lambda _: None).marks
        if mark.kind is Kind.DERAILER and cell.section in scene.layout.movables[mark.name].sections
    )


def _wreck(scene: Scene, way: Way, who: Message, minds_damage: bool) -> Accident | None:
    for name in filter(scene.is_damaged, way.parts) if minds_damage else ():
        return Accident(Harm.DAMAGED_POINT, name, say.IS_DAMAGED(name=name, one=who))
    if way.wrong is None:
        return None
    name = way.wrong
    if lies := scene.lies(name):
        return Accident(Harm.RUN_THROUGH, name, say.LIES_AGAINST(name=name, lies=say.LIES[lies], one=who))
    return Accident(Harm.MOVED_AHEAD, name, say.MOVES_AHEAD(name=name, one=who))


def _side(scene: Scene, authority: Authority, leg: End, minds_damage: bool = False) -> Side:
    def guards(guard: Protector) -> bool:
        return guard.name == authority.signal or _guards(scene, guard, minds_damage)

    return side_of(scene.layout, guards, leg, {*authority.junctions, *authority.sections})


def _guards(scene: Scene, guard: Protector, minds_damage: bool = False) -> bool:
    if guard.position is None:
        return scene.aspect(guard.name) is Aspect.HP0
    return scene.lies(guard.name) is guard.position and not (minds_damage and scene.is_damaged(guard.name))


def _open_flank(scene: Scene, who: Message, authority: Authority, leg: End, side: Side) -> Accident | None:
    """A gap is the box's fault if the track has something to close it with, or the file says that it has."""
    named = [it.name for it in authority.named if it.leg.text == str(leg)]
    for gap in side.gaps:
        for guard in (it for it in gap.idle if _is_free_to_guard(scene, authority, it.name, it.position)):
            text = say.LEFT_OPEN(section=gap.section, one=who, leg=str(leg), protector=guard.name)
            return Accident(Harm.FLANK_COLLISION, str(leg), text)
        if named and not any(_guards(scene, it) for it in guards_beyond(scene.layout, leg) if it.name in named):
            text = say.NAMED_IN_VAIN(section=gap.section, one=who, leg=str(leg), protector=listed(named))
            return Accident(Harm.FLANK_COLLISION, str(leg), text)
    return None


def _runaways(scene: Scene, who: Message, authority: Authority, sides: Mapping[End, Side]) -> Iterator[Accident]:
    for leg, side in sides.items():
        for guard in (it for it in side.before_signals if _is_free_to_guard(scene, authority, *it)):
            text = say.RUNAWAY_GETS_BY(one=who, leg=str(leg), protector=guard.name)
            yield Accident(Harm.FLANK_COLLISION, str(leg), text)


def _is_free_to_guard(scene: Scene, authority: Authority, name: str, position: Position | None) -> bool:
    """A point is not if the same train needs it the other way, for itself or for another flank (Zwieschutzweiche)."""
    brings = scene.layout.implied(Lie(name, position)) if position else ()
    return not any(Lie(it.name, it.position.other) in authority.needs for it in brings)
