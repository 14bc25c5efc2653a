"""Everyone else who wants something of a line: a further train, shunters, and the crew at a siding.

They ask at any time. If the box lets one in, that is judged at once, and it need not run.
"""

from stellwerk.interlocking.model import Phase, Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import SiteKind
from stellwerk.table import Route
from stellwerk.text import Message
from stellwerk.verify.judge import LineClaim
from stellwerk.verify.permissions._journeys import Journeys
from stellwerk.verify.permissions._lines import Course
from stellwerk.verify.permissions._messages import Request, enter, order, say
from stellwerk.verify.states import Variable
from stellwerk.verify.world import OVER, TRAINS, Done, signaller, times, trains

NAMED = Message("Zug {train}", "Zug {train}")
_SHUNTING = Message("a shunting move in {place}", "eine Rangierfahrt in {place}")


class Others:
    def __init__(self, journeys: Journeys) -> None:
        self._journeys = journeys
        self._world = world = journeys.world
        self._line = journeys.line
        self.number = journeys.numbers[2]  # of the further train
        self.claims: Variable[tuple[LineClaim, ...]] = Variable(
            world.store, ()
        )  # that rest on the Zugleiter's word alone
        self.is_unlocked = Variable(world.store, False)
        self.has_vehicles_left = Variable(world.store, False)

    # A further train

    def send(self, course: Course, request: Request, exits: tuple[Route, ...]) -> Done:
        """It gets its word, and then any signal that it needs."""
        journeys = self._journeys
        if not journeys.speak(request.script) or (request.needs_a_look and not self._is_way_in_seen(course)):
            return None
        if request.enters:
            self._claim(LineClaim(NAMED(train=self.number), let_into=course.way_in))
        self.clear(exits)
        self.throw_points()
        return True

    def _is_way_in_seen(self, course: Course) -> bool:
        return 0 in self._journeys.of and self._journeys.is_seen(0, course.way_in)

    def clear(self, routes: tuple[Route, ...]) -> Done:
        """Any of these, or else Zs 1."""
        if any(map(self._journeys.set_route, routes)):
            return self.throw_points() or True
        signals = dict.fromkeys(it.start for it in routes if not it.shunts)
        return any(self._world.command(ev.GiveZs1(it)) for it in signals if self._looks_free(it)) or None

    def _looks_free(self, signal: str) -> bool:
        """For Zs 1. The signaller looks at his station, and at a section whose detector has failed.

        He knows of stray wagons, and of a train that is passing the signal. For the rest of the line he trusts the box.
        """
        world = self._world
        for route in world.table.routes_from[signal]:
            for section in (it for it in route.sections if world.vehicles[it]):
                is_looked_at = section not in self._line.sections or world.reading(section) is Reading.UNKNOWN
                if is_looked_at or self.has_vehicles_left.get() or self._is_being_passed(route):
                    return False
        return True

    def _is_being_passed(self, route: Route) -> bool:
        running = filter(None, map(self._world.train, TRAINS))
        return route.name in self._world.state.runs or any(route.approach in it.sections[1:] for it in running)

    def offer(self, course: Course) -> Done:
        """Its offer is left waiting."""
        self._world.mishap.set(OVER)
        messages = self._journeys.messages
        return self._journeys.speak(messages.announce(course, self.number) + messages.ask(course, self.number)) or None

    # Shunters

    def shunt_out(self, course: Course, routes: tuple[Route, ...]) -> Done:
        """Past the limit, on a shunting route."""
        return (self._journeys.speak(self._journeys.messages.ask_to_shunt(course)) and self.clear(routes)) or None

    def shunt_out_by_order(self, course: Course) -> Done:
        """From an unstaffed place, on ZLB-Befehl e)."""
        script = enter(self.number, course.sender) + order("order_beyond", self.number, "shunt-into", self._line.name)
        if not self._journeys.speak(script):
            return None
        return self._claim(LineClaim(_SHUNTING(place=course.sender), let_into=course.sections, shunts=True))

    def shunt_in_place(self, course: Course) -> Done:
        """On a Rangiererlaubnis for the unstaffed place that this course leads to."""
        if not self._journeys.speak(say(f"Darf in {course.receiver} rangiert werden?")):
            return None
        return self._claim(LineClaim(_SHUNTING(place=course.receiver), let_into=course.way_in, shunts=True))

    def _claim(self, claim: LineClaim) -> Done:
        self.claims.set((*self.claims.get(), claim))
        return True

    def shunt_behind_entry_signal(self, route: Route) -> Done:
        """Where it could be taken for a train that has come in."""
        world = self._world
        if not route.approach or world.vehicles[route.approach]:
            return None
        trains.place(world, 1, route.start)
        if not self._journeys.set_route(route):
            return None
        while trains.pass_contact(world, 1) or trains.advance(world, 1) or trains.draw_up(world, 1):
            pass
        return True

    def leave_vehicles(self, section: str) -> Done:
        """On the line, with no word to anyone."""
        self.has_vehicles_left.set(True)
        return trains.park(self._world, section)

    # The signaller

    def release(self, route: str) -> Done:
        """An exit route is taken back by hand."""
        self._world.mishap.set(OVER)
        return signaller.take_back(self._world, route, ev.Release)

    def release_time_up(self, route: str) -> Done:
        run = self._world.state.runs.get(route)
        return times.route_time_up(self._world, route) if run and run.state is Phase.RELEASING else None

    # The crew at a siding

    def unlock(self, locks: tuple[str, ...]) -> Done:
        """As far as the key of the point on the line."""
        world = self._world
        for site in (world.layout.sites[it] for it in locks):
            if site.kind is SiteKind.RELEASE and not signaller.release_key(world, site.name):
                return None
            if not signaller.turn_key(world, site.name):
                return None
            if site.name != locks[-1]:
                self._reverse(site.points)
        world.mishap.set(OVER)
        self.is_unlocked.set(True)
        return True

    def throw_points(self) -> Done:
        """On a branch, the crew that works a siding is that of the train on the stretch, if there is one."""
        world, line = self._world, self._line
        if not line.locks or not self.is_unlocked.get():
            return None
        if line.stretch is not None and any(world.vehicles[it] for it in line.sections):
            return None
        return self._reverse(tuple(it for locks in line.locks for it in world.layout.sites[locks[-1]].points))

    def _reverse(self, names: tuple[str, ...]) -> Done:
        world = self._world
        movables = (world.layout.movables[it] for it in names)
        empty = [it for it in movables if not any(world.vehicles[section] for section in it.sections)]
        thrown = [world.command(ev.WorkLocally(None, it.name, it.normal.other)) for it in empty]
        world.settle()
        return any(thrown) or None
