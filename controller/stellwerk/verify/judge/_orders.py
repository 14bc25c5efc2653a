"""Whether the railway heeds an order to hold trains back, or to leave an element alone."""

from collections.abc import Collection, Iterator

from stellwerk.layout import Aspect, Kind
from stellwerk.text import Message
from stellwerk.verify.judge._accidents import Accident, Harm
from stellwerk.verify.judge._movements import authority_from, pace_at
from stellwerk.verify.judge._scene import PACES, Scene

_NOT_AT_STOP = Message("{name} lets a train go, and must not", "{name} lässt eine Fahrt zu, obwohl es das nicht darf")
_LEADS_INTO = Message("{name} leads into {section}, which is blocked", "{name} führt nach {section}, das gesperrt ist")
_MOVES = Message("{name} moves, although it is blocked", "{name} läuft um, obwohl sie gesperrt ist")


def against_halt(scene: Scene, signals: Collection[str]) -> Iterator[Accident]:
    for name in signals:
        if scene.aspect(name) in (*PACES, Aspect.KENNLICHT):
            yield Accident(Harm.NOT_HELD_BACK, name, _NOT_AT_STOP(name=name))


def against_block(scene: Scene, kind: Kind, name: str, signals: Collection[str]) -> Iterator[Accident]:
    """A point or derailer was at rest when it was blocked."""
    if kind is Kind.SIGNAL:
        yield from against_halt(scene, [name])
    elif kind is Kind.SECTION:
        for signal in signals:
            if (pace := pace_at(scene, signal)) and name in authority_from(scene, signal, pace).sections:
                yield Accident(Harm.NOT_HELD_BACK, signal, _LEADS_INTO(name=signal, section=name))
    elif scene.lies(name) is None:
        yield Accident(Harm.NOT_HELD_BACK, name, _MOVES(name=name))
