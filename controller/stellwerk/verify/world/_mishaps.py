"""The one thing that goes wrong: a device fails and is mended, a train overruns, or a vehicle runs away."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Sees
from stellwerk.verify.judge import Consist, Judge, Loco, Pace, beyond, follow
from stellwerk.verify.world import _trains as trains
from stellwerk.verify.world import _words as say
from stellwerk.verify.world._faults import OVER, Defect, Fault
from stellwerk.verify.world._world import TRAINS, Done, World

_OF_POINTS = (Defect.STUCK, Defect.LOST, Defect.TRAILED)


def faults_of(world: World, name: str) -> Iterator[Fault]:
    """Of the section, and of the point or derailer, that have this name."""
    if name in world.sees:
        sees = world.layout.sections[name].sees
        yield from (Fault(Defect.UNKNOWN, name), Fault(Defect.FALSE, name))
        if sees is not Sees.PASSING:
            yield Fault(Defect.FLICKER if sees is Sees.ALL else Defect.DROPOUT, name)
    if name in world.layout.movables and world.equipment.unproven.isdisjoint(world.layout.motors[name]):
        yield from (Fault(Defect.LOST, name), Fault(Defect.STUCK, world.layout.motors[name][0]))
        if not world.layout.movables[name].spring:
            yield Fault(Defect.TRAILED, name)


def go_wrong(world: World, judge: Judge, fault: Fault) -> Done:
    if not _can_happen(world, judge, fault):
        return None
    world.mishap.set(fault)
    if fault.how in _OF_POINTS:
        _point_fails(world, fault)
    else:
        _detector_changes(world, fault, fault.how)
    return True


def mend(world: World) -> Done:
    """By then a train that was too fast for its signal has either passed it or stopped."""
    fault = world.mishap.get()
    if fault is None or fault == OVER:
        return None
    if fault.how is Defect.STUCK and world.lies(fault.name) is None and _has_vehicles_at(world, fault.name):
        return None  # nobody frees blades that stand halfway with a train on them
    world.mishap.set(OVER)
    _all_stop_in_time(world)
    if fault.how in _OF_POINTS:
        _point_is_mended(world, fault)
    else:
        _detector_changes(world, fault, None)
    return True


def _has_vehicles_at(world: World, motor: str) -> bool:
    return any(world.vehicles[it] for name in world.layout.motors[motor] for it in world.layout.movables[name].sections)


def _can_happen(world: World, judge: Judge, fault: Fault) -> bool:
    name = fault.name
    match fault.how:
        case Defect.STUCK:  # on its way, or where it lies before anything is set
            return name in world.running.get() or not world.routes_set.get()
        case Defect.TRAILED:  # no box can save a train that is already on its way there
            return world.lies(name) is not None and not world.ask(_is_relied_on, judge, name)
        case Defect.FALSE:
            return not world.seen[name] and not any(_is_misplaced_by(world, it, name) for it in TRAINS)
        case Defect.FLICKER:
            return world.seen[name] > 0
        case Defect.DROPOUT:
            return any(_may_lose_contact(world, world.trains.get(index), name) for index in TRAINS)
    return True


def _is_misplaced_by(world: World, index: int, section: str) -> bool:
    """No box can tell such a false report from one that this train gives, so none is meant to withstand it."""
    train = world.trains.get(index)
    if train is None:
        return False
    if train.authority is None:  # where wagons are unseen, that would be its loco passing the signal
        return not world.hiding.isdisjoint(train.sections) and trains.way_ahead(world, train).sections[:1] == (section,)
    if section in train.sections and world.sees[section] is Sees.LOCOS:
        return False  # a lit coach
    if not world.hiding.isdisjoint((*train.sections, *train.authority.sections)):
        return True  # its loco, by which alone the box knows where its tail is
    ahead = trains.way_ahead(world, train).sections if train.front else ()
    has_arrived = ahead == (section,)
    has_turned_back = train.authority.pace is Pace.SHUNTING and bool(ahead) and section not in ahead
    return has_arrived or has_turned_back


def _is_relied_on(judge: Judge, name: str) -> bool:
    return any(name in it.surroundings for it in map(judge.train, TRAINS) if it)


def _may_lose_contact(world: World, train: Consist | None, section: str) -> bool:
    """Where its loco is, or in the next section of its way. It is always seen to pass a signal."""
    if train is None or train.loco_in == section:
        return train is not None
    return bool(train.front) and train.loco is Loco.FIRST and trains.way_ahead(world, train).sections[:1] == (section,)


def _point_fails(world: World, fault: Fault) -> None:
    how, name = fault
    world.failing[f"point {name}"] = how
    world.note(f"fault {world.layout.movables[name].kind} {name} {how}")
    if how is Defect.STUCK:
        world.running.set(world.running.get() - {name})
        return
    if how is Defect.TRAILED:
        world.blades[name] = world.blades[name].other
    world.tell(world.contacts(name))
    if how is Defect.TRAILED:
        _all_stop_in_time(world)


def _point_is_mended(world: World, fault: Fault) -> None:
    how, name = fault
    kind = world.layout.movables[name].kind
    del world.failing[f"point {name}"]
    if how is Defect.TRAILED:
        world.command(ev.Reset(name, kind))
    else:
        world.note(f"repair {kind} {name}")
        world.tell(*(world.push(name) if how is Defect.STUCK else [world.contacts(name)]))


def _detector_changes(world: World, fault: Fault, failure: Defect | None) -> None:
    section, before = fault.name, world.reading(fault.name)
    world.failing.put(f"section {section}", failure)
    if fault.how is Defect.UNKNOWN:
        world.note(f"fault section {section} lost" if failure else f"repair section {section}")
    elif failure:
        words = {Defect.FALSE: say.FALSE_REPORT, Defect.DROPOUT: say.LOSES_CONTACT, Defect.FLICKER: say.FLICKERS}
        world.note(words[failure](section=section))
    if (now := world.reading(section)) is not before:
        if fault.how is not Defect.UNKNOWN:
            world.note(f"{'occupy' if now is Reading.OCCUPIED else 'vacate'} {section}")
        world.report(section)


def _all_stop_in_time(world: World) -> None:
    for index in TRAINS:
        world.stop_in_time(index)


def overrun(world: World, judge: Judge, index: int) -> Done:
    """A train that has come in at speed slips past its signal, and is seen to stop in the overlap."""
    train = world.trains.get(index)
    if not train or not train.rolling or train.before_contact or not train.waits_at:
        return None
    movement = world.ask(judge.train, index)
    if trains.as_it_runs(world, train) or not movement or not movement.slip:
        return None
    way = follow(world.layout, world.lies, beyond(world.layout, train.waits_at), ())
    span = next((it for it in way.spans if it[0].section != train.sections[0]), None)
    if span is None or span[0].place not in movement.slip or span[0].section not in world.sees:
        return None
    world.mishap.set(OVER)
    world.note(say.OVERRUNS(number=index + 1, signal=train.waits_at))
    trains.put(world, index, train._replace(body=(span, *train.body), waits_at=None, rolling=False, halted=True))
    trains.fit(world, index)
    return True


def run_away(world: World, section: str) -> Done:
    """A vehicle that its detector sees rolls into a section, while the first train can still stop at its signal."""
    train = world.trains[0]
    if train.authority or section not in world.sees or world.vehicles[section] or world.running.get():
        return None
    world.mishap.set(OVER)
    world.note(say.RUNS_AWAY(section=section))
    trains.put(world, 1, Consist((tuple(world.cells[section]),)))
    _all_stop_in_time(world)
    return True
