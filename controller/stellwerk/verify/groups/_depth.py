"""How much is tried in a state of a route's group. Here is all that a large layout is spared."""

from enum import IntEnum
from typing import NamedTuple

from stellwerk.verify.groups._railway import Railway
from stellwerk.verify.judge import Consist, Pace
from stellwerk.verify.world import OVER, Defect, trains


class Depth(IntEnum):
    """Each includes those before it."""

    NOTHING = 0
    STEPS = 1  # the train runs on
    PROBES = 2  # timers run out; each point and each route that would cross is tried and judged
    COMMANDS = 3  # the route is taken back and cleared again, and keys are turned
    PAIRS = 4  # a second route is set, and its train runs


class Attention(NamedTuple):
    depth: Depth
    faults_at: frozenset[str] | None = None  # the only elements that may fail now; None if all may


def attention(railway: Railway, route: str) -> Attention:
    world = railway.world
    train, fault = world.trains[0], world.mishap.get()
    is_under_way = train.authority is not None and not train.too_fast
    if fault and fault.how is Defect.STUCK and is_under_way:
        return Attention(Depth.NOTHING)  # its points lie right, so the rest is as without the fault
    most = Depth.COMMANDS if fault and not railway.scope.thorough else Depth.PAIRS
    if railway.is_small or not is_under_way:
        return Attention(most)
    if not train.short and sum(it not in world.hiding for it in train.sections) > trains.SHORT:
        return Attention(Depth.NOTHING if fault else Depth.COMMANDS, frozenset())
    near = _near(railway, train, route)
    if fault == OVER:
        return Attention(Depth.PROBES)
    if fault:
        return Attention(most if fault.name in near else Depth.STEPS)
    assert train.authority
    is_on_zs1 = train.authority.pace is Pace.ON_SIGHT and train.authority.signal
    return Attention(Depth.COMMANDS if train.halted or is_on_zs1 else most, near)


def _near(railway: Railway, train: Consist, route: str) -> frozenset[str]:
    """The sections that it is in and the next, with their points."""
    world = railway.world
    ahead = trains.way_ahead(world, train).sections[:1] if train.front else world.table.routes[route].overlap.sections
    sections = (*train.sections, *ahead)
    return frozenset((*sections, *(it for section in sections for it in world.table.movables_in.get(section, ()))))
