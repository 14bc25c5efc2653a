"""All that can happen next. A move returns True, or None if it cannot happen now; then it has changed nothing."""

from collections.abc import Callable
from typing import Literal

from stellwerk.interlocking.model import Event, Phase, Purpose, Reading, Timer
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Aspect, Kind, Lie, Position, SignalKind, SiteKind, Spot
from stellwerk.simulation import look_ahead
from stellwerk.table import WATCHED, Route, plan_alone
from stellwerk.verify._ways import CREWS_OBEY, SHUNTERS_OBEY, TRAINS_OBEY, Way, follow
from stellwerk.verify._world import MENDED, Fault, Pace, Pause, Train, World

Done = Literal[True] | None
TRAINS = (0, 1)
LONGEST_TRAIN = 2  # sections
PACES = {Aspect.HP1: Pace.TRAIN, Aspect.HP2: Pace.TRAIN, Aspect.ZS1: Pace.ON_SIGHT, Aspect.SH1: Pace.SHUNTING}
_OBEYS = {Pace.TRAIN: TRAINS_OBEY, Pace.ON_SIGHT: TRAINS_OBEY, Pace.SHUNTING: SHUNTERS_OBEY, Pace.CREW: CREWS_OBEY}


def way_from(world: World, spot: Spot, pace: Pace, route: str) -> Way:
    """All that a driver takes from a route is where a shunting move is to end."""
    goal = world.table.routes[route].sections[-1] if pace is Pace.SHUNTING else None
    return follow(world.layout, world.lies, spot, _OBEYS[pace], lambda sections, _: sections[-1:] == [goal])


def beyond(world: World, signal: str) -> Spot:
    spot = world.layout.signals[signal].beyond
    assert spot
    return spot


# Vehicles


def place(world: World, index: int, signal: str, stands: bool = True) -> Done:
    """A train in front of a signal. If it does not stand there, it comes up only when the signal lets it."""
    cell = look_ahead(world.layout, world.layout.turned(beyond(world, signal)), world.lies).cell if stands else None
    world.trains[index] = Train(((cell.turned(),),) if cell else (), waits_at=signal)
    if not cell:
        world.is_coming_up.set(True)
    world.note(f"# Train {index + 1} {'stands in front of' if cell else 'is coming up to'} {signal}.")
    return _put_down(world, cell.section) if cell else True


def park(world: World, section: str) -> Done:
    """Before any route is set, vehicles are left there."""
    if world.vehicles[section]:
        return None
    world.trains[1] = Train((tuple(world.cells[section]),))
    world.note(f"# Train 2 stands in {section}.")
    return _put_down(world, section)


def _put_down(world: World, section: str) -> Done:
    world.occupy(section, 1)
    if section in world.equipment.undetected:
        world.command(ev.Confirm((section,), clear=False))
    return True


def advance(world: World, index: int) -> Done:
    """Its front enters the next section."""
    train = world.trains.get(index)
    if train is None or len(train.stretches) == LONGEST_TRAIN or not (train := _let_go(world, train)):
        return None
    assert train.front
    way = way_from(world, train.front, train.pace, train.route)
    if not way.stretches:
        return None
    stretch, last = way.stretches[0], len(way.stretches) == 1 and not way.wrong
    section = stretch[0].section
    if train.pace is not Pace.TRAIN and world.vehicles[section] and not (last and train.pace is Pace.SHUNTING):
        return None
    if train.pace is Pace.CREW and any(
        world.state.points[it].target for it in world.table.movables_in.get(section, ())
    ):
        return None  # its lamp is blinking
    waits_at = way.signal if last and not world.vehicles[section] else None
    seen = world.state.sections[section].reading is Reading.CLEAR and section not in world.equipment.undetected
    if train.route and section == world.table.routes[train.route].sections[0] and section in world.equipment.undetected:
        world.unseen[train.route] = True
    if not train.stretches:
        world.is_coming_up.set(False)
    world.occupy(section, 1)
    run = world.state.runs.get(train.route)
    world.trains[index] = train._replace(
        stretches=(stretch, *train.stretches),
        front=None if last else stretch[-1].ahead,
        waits_at=waits_at,
        rolling=last and train.pace is Pace.TRAIN and way.signal is not None,
        noticed=bool(run and run.state is Phase.RELEASING) and (seen or train.noticed),
    )
    return True


def _let_go(world: World, train: Train) -> Train | None:
    """The train as it runs; None if it has to stand."""
    if train.front or not train.waits_at:
        return train if train.front else None
    signal, pace = train.waits_at, PACES.get(world.state.aspects[train.waits_at])
    if world.layout.signals[signal].kind is SignalKind.COVERING and not train.route and train.pace is Pace.TRAIN:
        return Train(train.stretches, beyond(world, signal), pace=Pace.CREW)
    route = world.asked.get(signal, "")
    if train.too_close or (pace and route in world.state.runs):
        return Train(train.stretches, beyond(world, signal), route=route, pace=pace or train.pace)
    return None


def draw_up(world: World, index: int) -> Done:
    """Its tail leaves a section."""
    train = world.trains.get(index)
    if train is None or len(train.stretches) < 2:
        return None
    world.trains[index] = train._replace(stretches=train.stretches[:-1])
    world.occupy(train.stretches[-1][0].section, -1)
    return True


def leave(world: World, index: int) -> Done:
    """It runs off the layout at a line end."""
    train = world.trains.get(index)
    if train is None or len(train.stretches) != 1 or train.front or train.waits_at or train.pace is Pace.SHUNTING:
        return None
    last = train.stretches[0][-1]
    way = way_from(world, last.ahead, Pace.TRAIN, "")
    if not train.route or way.stretches or not way.leaves:
        return None
    world.trains[index] = train._replace(stretches=())
    world.occupy(last.section, -1)
    return True


# The signaller


def set_route(world: World, route: str, how: str) -> Done:
    """`how` is `route`, `zs1`, or the name of the interface whose button asks for it."""
    found = world.table.routes[route]
    if route in world.state.runs or (how == "zs1" and not _lies_set(world, found)):
        return None
    _confirm_clear(world, found)
    if found.beyond:
        world.command(ev.PermitShunting(found.beyond, True))
    events: dict[str, Event] = {
        "route": ev.SetRoute(found.start, found.target, found.shunts),
        "zs1": ev.GiveZs1(found.start),
    }
    if not world.command(events.get(how) or ev.Press(how, ("route",))) or route not in world.state.runs:
        return None
    world.asked[found.start] = route
    world.unseen.put(route, None)
    return how != "zs1" or _seen_clear(world, found) or None


def _lies_set(world: World, route: Route) -> bool:
    """Zs 1 goes where the points lie, so it is tried only for the route that they were last sent to."""
    return all(
        world.sent[world.layout.motors[it.name][0]] is world.layout.on_one_motor(it)[0].position for it in route.lies
    )


def try_route(world: World, route: str) -> str:
    """Why its signal does not clear."""
    found = world.table.routes[route]
    world.cast.set((route,))
    if set_route(world, route, "route"):
        world.settle()
        return f"{found.start} stays at stop for {route}"
    assert world.refusal
    world.note(f"refused {'shunt' if found.shunts else 'route'} {found.start} {found.target}")
    return world.refusal.message.render()


def begin(world: World, route: str, how: str) -> Done:
    world.cast.set((route,))
    return set_route(world, route, how)


def join(world: World, route: str, how: str) -> Done:
    """A second route, with a train of its own if there is room for one in front of its signal."""
    found = world.table.routes[route]
    if not _set_second(world, route, how):
        return None
    section = found.approach
    if section and (
        world.vehicles[section] or any(it.role in WATCHED for it in world.state.held(Kind.SECTION, section))
    ):
        return True
    if section in _ahead_of_trains(world):  # no train is put on in front of one that is running
        return True
    return 1 in world.trains or not section or place(world, 1, found.start)


def set_and_wait(world: World, route: str, how: str) -> Done:
    """A second route, until its points have arrived."""
    if not _set_second(world, route, how):
        return None
    world.settle()
    return True


def _set_second(world: World, route: str, how: str) -> Done:
    if not set_route(world, route, how):
        return None
    cast = world.cast.get()
    if world.equipment.undetected and is_left_clear(world, cast[0]):
        return None
    if world.is_coming_up.get():  # the second route may take the track by which it would have come
        world.trains[0] = Train(())
    world.cast.set((*cast, route))
    return True


def is_left_clear(world: World, route: str) -> bool:
    """Its signal cannot drop behind a train that no detector sees. The signaller must, before he sends another."""
    return route in world.unseen and world.state.aspects[world.table.routes[route].start] in PACES


def _seen_clear(world: World, route: Route) -> bool:
    """Zs 1 ignores detectors, so the signaller must look first (FV § 23 (2))."""
    return not any(world.vehicles[section] for section in route.sections)


def _confirm_clear(world: World, route: Route) -> None:
    """The signaller looks at what no detector can prove clear, and tells the truth."""
    if not world.needs_a_look:
        return
    needed = (it.name for it in plan_alone(world.table, route).holds if it.kind is Kind.SECTION and it.role in WATCHED)
    unsure = [it for it in dict.fromkeys(needed) if it in world.needs_a_look and not world.vehicles[it]]
    ahead = _ahead_of_trains(world) if unsure else ()
    unsure = [it for it in unsure if it not in ahead]
    known = world.state.sections
    if unsure := [
        it for it in unsure if known[it].reading is not Reading.CLEAR and known[it].seen is not Reading.OCCUPIED
    ]:
        world.command(ev.Confirm(tuple(unsure), clear=True))


def _ahead_of_trains(world: World) -> set[str]:
    running = (_let_go(world, it) for it in map(world.trains.get, TRAINS) if it)
    ways = (way_from(world, it.front, it.pace, it.route) for it in running if it and it.front)
    return {stretch[0].section for way in ways for stretch in way.stretches}


def take_back(world: World, route: str, command: Callable[[str], Event]) -> Done:
    """A train that was running up to a proceed aspect may not be able to stop any more."""
    found = world.table.routes[route]
    pace = PACES.get(world.state.aspects[found.start])
    event = ev.Release(found.start, found.target) if command is ev.Release else command(found.start)
    if route not in world.state.runs or not world.command(event):
        return None
    for index in TRAINS if pace in (Pace.TRAIN, Pace.ON_SIGHT) and world.asked[found.start] == route else ():
        if (train := world.trains.get(index)) and train.waits_at == found.start:
            world.trains[index] = train._replace(too_close=True, pace=pace, rolling=False)
    for index in TRAINS if command is ev.Cancel and found.shunts else ():
        if (train := world.trains.get(index)) and train.route == route:  # the signaller has stopped the move first
            world.trains[index] = train._replace(front=None, halted=True)
    return True


def let_go_again(world: World, route: str, event: Event) -> Done:
    found = world.table.routes[route]
    if route not in world.state.runs or (isinstance(event, ev.GiveZs1) and not _seen_clear(world, found)):
        return None
    if world.equipment.undetected and any(is_left_clear(world, it) for it in world.cast.get()):
        return None
    if isinstance(event, ev.ClearAgain):
        _confirm_clear(world, found)
    world.unseen.put(route, None)
    return world.command(event) or None


def confirm_arrival(world: World, route: str) -> Done:
    found = world.table.routes[route]
    for train in filter(None, map(world.trains.get, TRAINS)):
        if train.route == route and [stretch[0].section for stretch in train.stretches] in ([], [found.sections[-1]]):
            return world.command(ev.ConfirmArrival(found.start)) or None
    return None


def throw(world: World, name: str) -> Done:
    """Whoever may work the point sends it the other way."""
    point = world.state.points[name]
    position = (point.target or point.position or world.layout.movables[name].normal.other).other
    return _work(world, Lie(name, position)) or None


def _work(world: World, lie: Lie) -> bool:
    return world.command(ev.Move(*lie)) or (
        lie.name in world.table.custody and world.command(ev.WorkLocally(None, *lie))
    )


def set_against(world: World, route: str) -> Done:
    """Before the route is set, each point that it needs is thrown the wrong way."""
    for hold in plan_alone(world.table, world.table.routes[route]).holds:
        if hold.position and hold.position is not Position.ON and world.lies(hold.name) is hold.position:
            world.command(ev.Move(hold.name, hold.position.other))
    return world.settle() or None


# Keys


def turn_key(world: World, name: str) -> Done:
    site, slot = world.layout.sites[name], world.state.slots[name]
    if site.kind is SiteKind.AREA:
        return world.command(ev.HandOver(name, not slot.released)) or None
    if slot.inserted or site.kind is SiteKind.RELEASE or site.after or not world.layout.keys:
        return world.command(ev.TurnKey(name, not slot.inserted)) or None
    spare = next((key for key in world.layout.keys if world.state.keys[key].holder is None), None)
    keys = [key for key in world.layout.keys if world.state.keys[key].holder]
    if any(world.command(ev.TurnKey(name, True, key)) for key in keys):
        return True
    return (
        spare and world.command(ev.IssueKey(spare, "crew")) and world.command(ev.TurnKey(name, True, spare))
    ) or None


def release_key(world: World, name: str) -> Done:
    return world.command(ev.ReleaseKey(name, not world.state.slots[name].released)) or None


# Time


def points_arrive(world: World) -> Done:
    return world.settle() or None


def points_time_out(world: World) -> Done:
    timers = world.point_timers.get()
    if not timers or world.running.get() or any(timer.purpose is Purpose.TRAVEL for timer in timers):
        return None
    elements = tuple(f"{world.layout.movables[timer.name].kind} {timer.name}" for timer in sorted(timers))
    world.note(Pause(world.layout.settings.throw_timeout, elements))
    for timer in sorted(timers):
        world.time_up(timer)
    return True


def route_time_up(world: World, route: str) -> Done:
    """The layout's times are long enough for a train to come to a stand, unless it has been seen to run on."""
    if (timer := Timer(Purpose.ROUTE, route)) not in world.state.timers:
        return None
    settings, phase = world.layout.settings, world.state.runs[route].state
    times = {Phase.ARRIVED: settings.overlap_time, Phase.RELEASING: settings.release_time}
    seconds = world.route_times.pop(route)
    world.note(Pause(seconds, (f"route {route}",)))
    world.time_up(timer)
    signal = world.table.routes[route].start
    for index in TRAINS if phase in times and seconds >= times[phase] else ():
        train = world.trains.get(index)
        if train and train.too_close and train.waits_at == signal and world.asked[signal] == route:
            world.trains[index] = train._replace(too_close=False, pace=Pace.TRAIN)
        elif train and train.route == route and phase is Phase.ARRIVED:
            world.trains[index] = train._replace(rolling=False)
        elif train and train.route == route and not train.noticed:
            world.trains[index] = train._replace(front=None, rolling=False, halted=True)
    return True


# Faults


def go_wrong(world: World, fault: Fault) -> Done:
    """A point sticks on its way, or where it lies before anything is set."""
    if fault.how == "stuck" and fault.name not in world.running.get() and world.cast.get():
        return None
    if fault.how == "false" and world.vehicles[fault.name]:
        return None
    world.set_fault(fault, present=True)
    return True


def mend(world: World) -> Done:
    fault = world.fault.get()
    if fault is None or fault == MENDED:
        return None
    world.set_fault(fault, present=False)
    return True
