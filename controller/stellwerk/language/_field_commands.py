"""The commands that act on the simulated field instead of the box."""

import itertools
from collections.abc import Sequence

from stellwerk.interlocking.model import Purpose, Timer, TimeUp
from stellwerk.language._grammar import BadCommand
from stellwerk.runtime import Box
from stellwerk.simulation import SimulatedField, Train
from stellwerk.text import Message as M

_NO_ROOM = M("there is no free track in front of {name}", "vor {name} ist kein freies Gleis")
_NO_TRAIN = M("there is no train in {name}", "in {name} ist kein Zug")


def simulate(field: SimulatedField, action: str, values: Sequence[str]) -> None:
    match action, *values:
        case "occupy" | "vacate", section:
            field.detectors[section].occupy("hand", action == "occupy")
        case "drive", "from", signal:
            _put_train(field, signal)
        case "drive", how, section:
            _drive(field, how, section)
        case _, "section", section, *_:
            field.detectors[section].lose(action == "fault")
        case _, "signal", signal, *_:
            field.signals[signal].jam(action == "fault")
        case "fault", _, name, "stuck":
            field.machine_of(name).jam(True)
        case "fault", _, name, "lost":
            field.blades[name].lose_detection(True)
        case "fault", _, name, "trailed":
            field.blades[name].force()
        case "repair", _, name:
            field.machine_of(name).jam(False)
            field.blades[name].lose_detection(False)


def hurry(box: Box, field: SimulatedField, kind: str, name: str) -> None:
    """A point that is running arrives; one that should be, but is not, is given up."""
    if kind in ("section", "route"):
        for purpose in (Purpose.MOMENT, Purpose.CLEAR) if kind == "section" else (Purpose.ROUTE,):
            box.command(TimeUp(Timer(purpose, name)))
        return
    arrived = field.machine_of(name).hurry()
    travel = Timer(Purpose.TRAVEL, name)
    if travel in box.kernel.state.timers or not arrived:
        box.command(TimeUp(travel if travel in box.kernel.state.timers else Timer(Purpose.THROW, name)))


def _put_train(field: SimulatedField, signal: str) -> None:
    names = {train.name for train in field.trains}
    try:
        Train(field, next(name for name in map(str, itertools.count(1)) if name not in names), signal)
    except ValueError as error:
        raise BadCommand(_NO_ROOM(name=signal)) from error


def _drive(field: SimulatedField, how: str, section: str) -> None:
    train = next((train for train in field.trains if section in train.sections), None)
    if train is None:
        raise BadCommand(_NO_TRAIN(name=section))
    if how == "off":
        train.remove()
        return
    if how == "back":
        train.turn_round()
    train.destination = None
    train.resume()
