"""The moves that lead to a finding, played once more and written down."""

from collections.abc import Sequence
from typing import NamedTuple

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.views import VIEWS
from stellwerk.verify.judge import Consist
from stellwerk.verify.states import Call, Values
from stellwerk.verify.world import TRAINS, ScriptRow, World

Seen = dict[tuple[str, str], str]  # such as ("signal", "A"): "hp1"
_KINDS = ("signal", "point", "derailer", "route")


class Frame(NamedTuple):
    """One move, and how things stand after it."""

    script: list[ScriptRow]
    values: Values
    seen: Seen
    trains: dict[int, Consist]


def replay(world: World, moves: Sequence[Call]) -> list[Frame]:
    """The first frame is the start, before any move."""
    frames = [_frame(world, [], {})]
    for move in moves:
        script: list[ScriptRow] = []
        world.script = script
        values = world.store.run(frames[-1].values, move).after(frames[-1].values)
        world.script = None
        frames.append(_frame(world, script, values))
    return frames


def _frame(world: World, script: list[ScriptRow], values: Values) -> Frame:
    seen = world.store.run(values, (seen_by, world.kernel)).value
    world.store.look_at(values)
    return Frame(script, values, seen, {index: train for index in TRAINS if (train := world.train(index))})


def seen_by(kernel: Interlocking) -> Seen:
    views = ((kind, VIEWS[kind]) for kind in _KINDS)
    return {(kind, it): str(view.facts(kernel, it)["state"]) for kind, view in views for it in view.names(kernel)}
