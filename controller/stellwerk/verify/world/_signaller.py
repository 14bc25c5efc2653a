"""What the signaller and the crews ask of the box. They may ask anything at any time, but they do not lie to it."""

from collections.abc import Callable, Iterable

from stellwerk.interlocking.model import Event, Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Kind, Lie, Position, SiteKind
from stellwerk.table import WATCHED, Route, plan_alone
from stellwerk.text import Message
from stellwerk.verify.judge import Consist
from stellwerk.verify.world import _trains as trains
from stellwerk.verify.world._world import TRAINS, Done, World

STAYS_AT_STOP = Message("{signal} stays at stop for {route}", "{signal} bleibt für {route} auf Halt")


def set_route(world: World, route: str, how: str) -> Done:
    """`how` is `route`, `zs1`, or the name of the interface whose button asks for it."""
    found = world.table.routes[route]
    if route in world.state.runs or (how == "zs1" and not (_lies_set(world, found) and _seen_clear(world, found))):
        return None
    if found.beyond:
        world.command(ev.PermitShunting(found.beyond, True))
    events: dict[str, Event] = {
        "route": ev.SetRoute(found.start, found.target, found.shunts),
        "zs1": ev.GiveZs1(found.start),
    }
    if not _ask(world, found, events.get(how) or ev.Press(how, ("route",))) or route not in world.state.runs:
        return None
    for index in (it for it in TRAINS if world.route_of.get(it) == route):
        del world.route_of[index]  # that was an earlier use of it
    world.asked[found.start] = route
    world.unseen.put(found.start, None)
    return True


def _ask(world: World, route: Route, event: Event) -> bool:
    """If the box refuses for a section that only a look can prove clear, the signaller looks, and asks again."""
    if world.command(event):
        return True
    needs_a_look = world.refusal and _empty_but_doubted(world, [world.refusal.element])
    return bool(needs_a_look and _confirm_way(world, route) and world.command(event))


def _lies_set(world: World, route: Route) -> bool:
    """Zs 1 goes where the points lie, so it is tried only for the route that they were last sent to."""
    return all(
        world.sent[world.layout.motors[it.name][0]] is world.layout.on_one_motor(it)[0].position for it in route.lies
    )


def try_route(world: World, route: str) -> Message:
    """Why its signal does not clear."""
    found = world.table.routes[route]
    world.routes_set.set((route,))
    if set_route(world, route, "route"):
        world.settle()
        return STAYS_AT_STOP(signal=found.start, route=route)
    assert world.refusal
    world.note(f"refused {'shunt' if found.shunts else 'route'} {found.start} {found.target}")
    return world.refusal.message


def begin(world: World, route: str, how: str) -> Done:
    world.routes_set.set((route,))
    return set_route(world, route, how)


def join(world: World, route: str, how: str) -> Done:
    """A second route, with a train of its own if there is room for one in front of its signal."""
    found = world.table.routes[route]
    if not _set_second(world, route, how):
        return None
    section = found.approach
    if not section or 1 in world.trains or world.vehicles[section]:
        return True
    is_watched = any(it.role in WATCHED for it in world.state.held(Kind.SECTION, section))
    return is_watched or _would_be_taken_for_the_first(world, section) or trains.place(world, 1, found.start)


def _would_be_taken_for_the_first(world: World, section: str) -> bool:
    """No train is put on in front of one that is running; nor, where wagons are unseen, next to its loco."""
    near = (it.into for it in world.table.borders.get(section, ())) if world.hiding else ()
    first = world.trains[0]
    return section in trains.ahead_of_trains(world) or (first.authority is not None and first.loco_in in near)


def send_on(world: World, route: str, how: str) -> Done:
    """A second route for the first train: onwards, or back the way it came."""
    start = world.table.routes[route].start
    if trains.way_back(world, 0).signal == start:
        trains.reverse(world, 0)
    elif world.trains[0].waits_at != start:
        return None
    return _set_second(world, route, how)


def set_and_wait(world: World, route: str, how: str) -> Done:
    """A second route, until its points have arrived."""
    if not _set_second(world, route, how):
        return None
    world.settle()
    return True


def _set_second(world: World, route: str, how: str) -> Done:
    if not set_route(world, route, how):
        return None
    routes_set = world.routes_set.get()
    if world.is_minded(world.table.routes[routes_set[0]].start):
        return None
    if world.is_coming_up.get():  # the second route may take the track by which it would have come
        world.trains[0] = Consist(())
    world.routes_set.set((*routes_set, route))
    return True


def _seen_clear(world: World, route: Route) -> bool:
    """Zs 1 ignores detectors, so the signaller must look first (FV § 23 (2))."""
    return not any(world.vehicles[section] for section in route.sections)


def _confirm_way(world: World, route: Route) -> Done:
    """All that the route needs clear, unless a train is running towards it."""
    holds = plan_alone(world.table, route).holds
    needed = [it.name for it in holds if it.kind is Kind.SECTION and it.role in WATCHED]
    needed += (section for it in holds if it.position for section in world.layout.movables[it.name].sections)
    ahead = trains.ahead_of_trains(world)
    return confirm_clear(world, [it for it in needed if it not in ahead])


def _empty_but_doubted(world: World, sections: Iterable[str]) -> list[str]:
    known = world.state.sections
    empty = (it for it in dict.fromkeys(sections) if it in world.needs_a_look and not world.vehicles[it])
    return [it for it in empty if known[it].reading is not Reading.CLEAR and known[it].seen is not Reading.OCCUPIED]


def confirm_clear(world: World, sections: Iterable[str]) -> Done:
    """Those that are empty, where the box cannot know that."""
    unsure = tuple(_empty_but_doubted(world, sections))
    return (bool(unsure) and world.command(ev.Confirm(unsure, clear=True))) or None


def look(world: World, route: str) -> Done:
    """The signaller walks along a route, and confirms what is empty and has no train running towards it.

    A standing train turns out to be short.
    """
    found = world.table.routes[route]
    for index in TRAINS:
        if world.route_of.get(index) == route:
            trains.turn_out_short(world, index)
    sections = (*filter(None, [found.approach]), *found.sections)
    ahead = {
        it
        for index in TRAINS
        if _is_running(world, index)
        for it in trains.way_ahead(world, world.trains[index]).sections
    }
    return confirm_clear(world, (it for it in sections if it in world.hiding and it not in ahead))


def _is_running(world: World, index: int) -> bool:
    train = world.trains.get(index)
    return bool(train and (train.front or train.too_fast))


def confirm_arrival(world: World, route: str) -> Done:
    """Its train has run to the end, and is seen to be past the signal and every point."""
    found = world.table.routes[route]
    for index in TRAINS if route in world.state.runs else ():
        runs_on = world.route_of.get(index)
        has_gone_on = not index and runs_on and runs_on != route and world.table.routes[runs_on].start == found.end
        if runs_on != route and not has_gone_on:
            continue
        trains.turn_out_short(world, index)
        train = world.trains[index]
        is_through = has_gone_on or not (train.front or train.halted or train.too_fast or train.going_back)
        if is_through and ({found.approach, *found.sections} - {found.sections[-1]}).isdisjoint(train.sections):
            return world.command(ev.ConfirmArrival(found.start, found.target)) or None
    return None


def take_back(world: World, route: str, command: Callable[[str], Event]) -> Done:
    """Before a shunting route is cancelled, the signaller stops every move that its signal has let go."""
    found = world.table.routes[route]
    event = ev.Release(found.start, found.target) if command is ev.Release else command(found.start)
    if route not in world.state.runs:
        return None
    for index in TRAINS if command is ev.Cancel else ():
        if (own := world.table.routes.get(world.route_of.get(index, ""))) and own.shunts and own.start == found.start:
            trains.halt(world, index)
    return world.command(event) or None


def let_go_again(world: World, route: str, event: Event) -> Done:
    found = world.table.routes[route]
    if route not in world.state.runs or (isinstance(event, ev.GiveZs1) and not _seen_clear(world, found)):
        return None
    if world.equipment.undetected and any(
        world.is_minded(world.table.routes[it].start) for it in world.routes_set.get()
    ):
        return None
    if not _ask(world, found, event):
        return None
    world.unseen.put(found.start, None)
    return True


def throw(world: World, name: str) -> Done:
    """Whoever may work the point sends it the other way: by force, if it is seen to be empty."""
    point = world.state.points[name]
    position = (point.target or point.position or world.layout.movables[name].normal.other).other
    if world.command(ev.Move(name, position)):
        return True
    if name in world.table.custody:
        return world.command(ev.WorkLocally(None, name, position)) or None
    moved = (it.name for it in world.layout.implied(Lie(name, position)))
    is_empty = not any(world.vehicles[it] for mate in moved for it in world.layout.movables[mate].sections)
    return (is_empty and world.command(ev.Force(name, position))) or None


def set_against(world: World, route: str) -> Done:
    """Before the route is set, each point that it needs is thrown the wrong way."""
    for hold in plan_alone(world.table, world.table.routes[route]).holds:
        if hold.position and hold.position is not Position.ON and world.lies(hold.name) is hold.position:
            world.command(ev.Move(hold.name, hold.position.other))
    return world.settle() or None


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
