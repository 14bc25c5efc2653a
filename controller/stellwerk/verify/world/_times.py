"""Time passing. Any timer that runs may be the next to run out, and a train may stall for as long as that takes."""

from stellwerk.interlocking.model import Phase, Purpose, Timer
from stellwerk.verify.world import _trains as trains
from stellwerk.verify.world._world import TRAINS, Done, Pause, World


def points_arrive(world: World) -> Done:
    return world.settle() or None


def points_time_out(world: World) -> Done:
    timers = sorted(it for it in world.timers.get() if it.purpose is not Purpose.TAIL)
    if not timers or world.running.get() or any(timer.purpose is Purpose.TRAVEL for timer in timers):
        return None
    elements = tuple(f"{world.layout.movables[timer.name].kind} {timer.name}" for timer in timers)
    world.note(Pause(world.layout.settings.throw_timeout, elements))
    for timer in timers:
        world.time_up(timer)
    return True


def tail_time_up(world: World, section: str) -> Done:
    """The file promises that a tail has left the section by now."""
    if (timer := Timer(Purpose.TAIL, section)) not in world.timers.get():
        return None
    for index in TRAINS:
        if (train := world.trains.get(index)) and section in train.sections:
            if train.loco_in in train.sections[train.sections.index(section) :]:
                return None
            trains.put(world, index, train._replace(body=train.body[: train.sections.index(section)]))
    world.note(Pause(world.layout.settings.tail_time, (f"section {section}",)))
    world.time_up(timer)
    return True


def route_time_up(world: World, route: str) -> Done:
    """The layout's times are long enough for a train to come to a stand, unless it has been seen to run on."""
    if (timer := Timer(Purpose.ROUTE, route)) not in world.state.timers:
        return None
    settings, phase = world.layout.settings, world.state.runs[route].state
    times = {Phase.ARRIVED: settings.overlap_time, Phase.RELEASING: settings.release_time}
    seconds = world.route_times.pop(route)
    for index in TRAINS if phase in times and seconds >= times[phase] else ():
        if world.route_of.get(index) != route:
            continue
        train = world.trains[index]
        if train.too_fast:
            world.stop_in_time(index)
        elif phase is Phase.ARRIVED:
            world.trains[index] = train._replace(rolling=False)
        elif index not in world.noticed:
            trains.halt(world, index)
    world.note(Pause(seconds, (f"route {route}",)))
    world.time_up(timer)
    return True
