"""The commands that act on the simulated field instead of the box."""

import itertools
import re
from collections.abc import Sequence

from stellwerk.interlocking.model import Purpose, Timer, TimeUp
from stellwerk.language._grammar import BadCommand
from stellwerk.layout import Kind, Spot
from stellwerk.runtime import Box
from stellwerk.simulation import SimulatedField, SimulatedTrain, Vehicle, formation
from stellwerk.text import Message as M
from stellwerk.text import quoted

SHORTEST = 5  # cm

_NO_ROOM = M("there is no free track in front of {name}", "vor {name} ist kein freies Gleis")
_NO_TRAIN = M("there is no train in {name}", "in {name} ist kein Zug")
_NO_LINE = M("{name} is not at a line end", "{name} liegt an keinem Streckenende")
_IN_THE_WAY = M("there is a train in {name} already", "in {name} ist schon ein Zug")
_BAD_LENGTH = M(
    "{word} is not a train's length; write whole centimetres, from {least} to 9999",
    "{word} ist keine Zuglänge; richtig sind ganze Zentimeter von {least} bis 9999",
)
_ALONE = M("the train in {name} is a single vehicle", "der Zug in {name} ist ein einzelnes Fahrzeug")
_BAD_CUT = M(
    "the train in {name} can leave 1 to {most} vehicles, not {word}",
    "der Zug in {name} kann 1 bis {most} Fahrzeuge stehen lassen, nicht {word}",
)
_APART = M(
    "the train in {name} touches no other vehicle; shunt it up to one first",
    "der Zug in {name} berührt kein anderes Fahrzeug; erst heranrangieren",
)


def simulate(field: SimulatedField, action: str, values: Sequence[str]) -> None:
    match action, *values:
        case "occupy" | "vacate", section:
            field.detectors[section].occupy("hand", action == "occupy")
        case "drive", "from", signal, *made_of:
            _put_train(field, signal, _vehicles(made_of))
        case "drive", "in", section, *made_of:
            _bring_in(field, section, _vehicles(made_of))
        case "drive", "off", section:
            _train_in(field, section).remove()
        case "drive", "stall", section:
            _train_in(field, section).stall()
        case "drive", "couple", section:
            _couple(field, section)
        case "drive", "uncouple", section, *count:
            _uncouple(field, section, *count)
        case "drive", how, section, *goal:
            _drive(_train_in(field, section), how, *goal)
        case _, "section", section, *_:
            field.detectors[section].lose(action == "fault")
        case "fault", "signal", signal, "lost":
            field.signals[signal].lose_feedback(True)
        case "fault", "signal", signal, _:
            field.signals[signal].jam(True)
        case "repair", "signal", signal:
            field.signals[signal].jam(False)
            field.signals[signal].lose_feedback(False)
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


def _put_train(field: SimulatedField, signal: str, vehicles: Sequence[Vehicle]) -> None:
    try:
        SimulatedTrain(field, _free_name(field), signal, vehicles)
    except ValueError as error:
        raise BadCommand(_NO_ROOM(name=signal)) from error


def _bring_in(field: SimulatedField, section: str, vehicles: Sequence[Vehicle]) -> None:
    firsts = ((end, field.rails.look(Spot(end)).cell) for end in field.layout.tracks if end.kind is Kind.LINE)
    end = next((end for end, cell in firsts if cell and cell.section == section), None)
    if end is None:
        raise BadCommand(_NO_LINE(name=section))
    if any(section in train.sections for train in field.trains):
        raise BadCommand(_IN_THE_WAY(name=section))
    SimulatedTrain(field, _free_name(field), end, vehicles)


def _free_name(field: SimulatedField) -> str:
    names = {train.name for train in field.trains}
    return next(name for name in map(str, itertools.count(1)) if name not in names)


def _vehicles(words: Sequence[str]) -> Sequence[Vehicle]:
    """None, if it is left to the layout."""
    if not words:
        return ()
    if not re.fullmatch("[0-9]{1,4}", digits := words[0].lower().removesuffix("cm")) or int(digits) < SHORTEST:
        raise BadCommand(_BAD_LENGTH(word=quoted(words[0]), least=SHORTEST))
    return formation(int(digits), lit_tail="lit" in words)


def _train_in(field: SimulatedField, section: str) -> SimulatedTrain:
    """Of several, one with a loco."""
    trains = [train for train in field.trains if section in train.sections]
    if not trains:
        raise BadCommand(_NO_TRAIN(name=section))
    return next((train for train in trains if train.has_loco), trains[0])


def _drive(train: SimulatedTrain, how: str, goal: str | None = None) -> None:
    if how in ("halt", "turn"):
        train.park()
    elif not (how == "on" and train.stalled):
        train.driver.shunting = how == "shunt"
        train.run_to(goal)
    if how in ("back", "turn"):
        train.turn_round()
    train.resume()


def _uncouple(field: SimulatedField, section: str, count: str | None = None) -> None:
    train = _train_in(field, section)
    most = len(train.vehicles) - 1
    if not most:
        raise BadCommand(_ALONE(name=section))
    if count is not None and count not in map(str, range(1, most + 1)):
        raise BadCommand(_BAD_CUT(name=section, most=most, word=quoted(count)))
    train.uncouple(int(count or most), _free_name(field))


def _couple(field: SimulatedField, section: str) -> None:
    try:
        _train_in(field, section).couple()
    except ValueError as error:
        raise BadCommand(_APART(name=section)) from error
