"""The track between two stations: who is on it or has been let onto it, and whether any two of them can meet."""

from collections.abc import Collection, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from stellwerk.layout import Spot, look_ahead
from stellwerk.text import Message
from stellwerk.verify.judge import _accidents as say
from stellwerk.verify.judge._accidents import Accident, Harm
from stellwerk.verify.judge._movements import next_at, way_of
from stellwerk.verify.judge._scene import Authority, Consist, Pace, Scene
from stellwerk.verify.judge._ways import Way, beyond

_OPPOSED = Message(
    "{one} and {other} have both been let onto the line {line}, and may meet in {section}",
    "{one} und {other} sind beide auf die Strecke {line} gelassen und können sich in {section} treffen",
)
_FOLLOWS = Message(
    "{one} is let into {section}, which {other} has not left",
    "{one} wird nach {section} eingelassen, bevor {other} es geräumt hat",
)
_SIDING = Message(
    "{one} is let onto the line {line}, where the siding's point {name} {lies}",
    "{one} wird auf die Strecke {line} gelassen, und die Anschlussweiche {name} {lies}",
)


class LineClaim(NamedTuple):
    """What one movement has of a line. A signal at proceed has one too, for a train could come up to it."""

    who: Message
    towards: str | None = None  # the station; None for vehicles that stand, and for shunting
    covers: tuple[str, ...] = ()
    let_into: tuple[str, ...] = ()
    points: tuple[str, ...] = ()  # on its way there
    shunts: bool = False  # it goes to and fro, and stops for vehicles and points
    comes_from: str | None = None  # for a block signal: the section of the line in front of it


class LineJudge:
    """A train beyond the end of the layout counts as in the last section, since no signal that we know lies between."""

    def __init__(self, scene: Scene, name: str, tracks: Sequence[Collection[str]], locked: Collection[str]) -> None:
        """`tracks` has the sections of each, and `locked` the points on them that lead to sidings."""
        self._scene = scene
        self._name = name
        self._track_of = {section: number for number, track in enumerate(tracks) for section in track}
        self._locked = locked

    def vehicles(self, who: Message, train: Consist, towards: str | None) -> LineClaim:
        scene, authority = self._scene, train.authority
        if authority is None:
            return LineClaim(who, covers=train.sections)
        spot = beyond(scene.layout, authority.signal) if train.too_fast else train.front
        way = way_of(scene, authority, spot) if spot else Way()
        return self._claim(who, towards, way, authority.pace)._replace(covers=train.sections)

    def signal(self, name: str, towards: str) -> LineClaim | None:
        scene = self._scene
        if not (coming := next_at(scene, name)):
            return None
        who, authority, way = coming
        _, behind, _ = look_ahead(scene.layout, scene.layout.turned(beyond(scene.layout, name)), scene.lies)
        on_the_line = behind.section if behind and behind.section in self._track_of else None
        return self._claim(who, towards, way, authority.pace)._replace(comes_from=on_the_line)

    def told_to_go(self, who: Message, spot: Spot, towards: str) -> LineClaim:
        """No signal of this box stands before it, so it runs from there up to the first."""
        return self._claim(who, towards, way_of(self._scene, Authority("", Pace.TRAIN), spot), Pace.TRAIN)

    def _claim(self, who: Message, towards: str | None, way: Way, pace: Pace) -> LineClaim:
        let_into = tuple(it for it in way.sections if it in self._track_of)
        points = tuple(it for it in (*way.parts, way.wrong) if it and it in self._locked)
        shunts = pace is Pace.SHUNTING
        return LineClaim(who, None if shunts else towards, (), let_into, points, shunts)

    def accidents(self, claims: Sequence[LineClaim]) -> Iterator[Accident]:
        claims = list(_in_earnest(claims))
        for one, other in permutations(claims, 2):
            if one.who != other.who:
                yield from self._between(one, other)
        for claim in claims:
            for name in () if claim.shunts else claim.points:
                if (lies := self._scene.lies(name)) is not self._scene.layout.movables[name].normal:
                    text = _SIDING(one=claim.who, line=self._name, name=name, lies=say.LIES[lies])
                    yield Accident(Harm.OPEN_SIDING, name, text)

    def _between(self, one: LineClaim, other: LineClaim) -> Iterator[Accident]:
        """Trains may follow each other from signal to signal. Any other two must not share a track at all."""
        if one.towards and (other.shunts or other.towards not in (None, one.towards)):
            tracks = {self._track_of.get(it) for it in (*one.covers, *one.let_into)}
            for section in (*other.covers, *other.let_into):
                if section in self._track_of and self._track_of[section] in tracks:
                    text = _OPPOSED(one=one.who, other=other.who, line=self._name, section=section)
                    yield Accident(Harm.TWO_ON_THE_LINE, section, text)
        for section in () if one.shunts else one.let_into:
            if section in other.covers:
                yield Accident(Harm.TWO_ON_THE_LINE, section, _FOLLOWS(one=one.who, section=section, other=other.who))
            elif section in other.let_into:
                text = say.BOTH_RUN_INTO(one=one.who, other=other.who, section=section)
                yield Accident(Harm.TWO_ON_THE_LINE, section, text)


def _in_earnest(claims: Sequence[LineClaim]) -> Iterator[LineClaim]:
    """Any train may come up to an exit signal, but to a block signal only one that has been let onto the line."""
    found = [it for it in claims if not it.comes_from]
    waiting = [it for it in claims if it.comes_from]
    while found:
        yield (claim := found.pop(0))
        reaches = (*claim.covers[:1], *claim.let_into)
        found += (it for it in waiting if it.comes_from in reaches and it.towards == claim.towards)
        waiting = [it for it in waiting if it not in found]
