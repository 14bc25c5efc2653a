"""The movements that really run over a line, and what is said about them, truly or too early.

A move returns True, or None if it cannot happen now; then it has changed nothing.
"""

from collections.abc import Iterable
from itertools import count, islice
from typing import NamedTuple

from stellwerk.interlocking.model import Event, Phase, Purpose, Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import SignalKind
from stellwerk.table import Route
from stellwerk.text import Message
from stellwerk.verify.judge import Authority, Consist, Pace, beyond
from stellwerk.verify.permissions._lines import Course, OpenLine
from stellwerk.verify.permissions._messages import messages_for
from stellwerk.verify.states import Variables
from stellwerk.verify.world import Done, World, signaller, times, trains

_RUNS_AS = Message(
    "Train {number} has the number {train}, and starts from {sender}.",
    "Zug {number} hat die Nummer {train} und fährt ab {sender}.",
)
_UNTRUE = Message(
    "What is said next about train {number} is not true.", "Die nächste Meldung zu Zug {number} ist falsch."
)


class Journey(NamedTuple):
    course: Course
    route: str | None = None  # from its exit signal, or onto the line for shunting
    shunts: bool = False
    asked: bool = False
    has_set_out: bool = False
    has_been_out: bool = False  # on the line
    is_over: bool = False  # it was reported in, or withdrawn
    is_misreported: bool = False


class Journeys:
    def __init__(self, world: World, line: OpenLine) -> None:
        self.world = world
        self.line = line
        self.messages = messages_for(world, line)
        self.of: Variables[int, Journey] = Variables(world.store, {})
        taken = world.table.timetable + " ".join(world.layout.train_lengths)
        self.numbers = list(islice((str(it) for it in count(901) if str(it) not in taken), 3))
        self._sections = frozenset(line.sections)

    def speak(self, script: Iterable[Event]) -> bool:
        """Whether all of it was taken."""
        return all(map(self.world.command, script))

    # Before it leaves

    def begin(self, index: int, course: Course, route: str | None) -> Done:
        """It stands at the signal of that route, or in an unstaffed place, or off the layout."""
        world, found = self.world, self.world.table.routes.get(route or "")
        stands_in = found.approach if found else course.start and course.start.section
        if stands_in and world.vehicles[stands_in]:
            return None
        if found:
            trains.place(world, index, found.start)
        else:
            trains.put(world, index, Consist(((course.start,),) if course.start else (), short=index > 0))
        self.of[index] = Journey(course, route, shunts=bool(found and found.shunts))
        if self.of[index].shunts:
            return True
        world.note(_RUNS_AS(number=index + 1, train=self.numbers[index], sender=course.sender))
        return self.speak(self.messages.announce(course, self.numbers[index])) or None

    def follow(self, course: Course, route: str | None) -> Done:
        """A second train is offered behind the first."""
        return self.begin(1, course, route) and self.ask(1)

    def ask(self, index: int) -> Done:
        journey, messages = self.of[index], self.messages
        if journey.asked:
            return None
        self.of[index] = journey._replace(asked=True)
        course = journey.course
        if journey.shunts:
            is_on_own_track = (
                len(self.line.tracks) > 1 and not course.is_wrong
            )  # no train comes there, so nobody is asked
            return is_on_own_track or self.speak(messages.ask_to_shunt(course)) or None
        self._look_along(self._sections.union(course.way_in))
        return self.speak(messages.ask(course, self.numbers[index])) or None

    def answer(self, index: int) -> Done:
        return self._say(self.messages.answer(self.of[index].course, self.numbers[index]))

    def tell_departure(self, index: int) -> Done:
        return self._say(self.messages.departed(self.of[index].course, self.numbers[index]))

    def _say(self, script: tuple[Event, ...]) -> Done:
        return (bool(script) and self.speak(script)) or None

    def is_sent_by_word(self, index: int) -> bool:
        """It has no signal to wait for, and has been told that it may go."""
        journey = self.of[index]
        is_waiting = not (journey.route or journey.has_set_out)
        return is_waiting and self.messages.may_go(journey.course, self.numbers[index])

    # On its way

    def clear_signal(self, index: int) -> Done:
        """The one at which it waits: its exit signal, a block signal or the entry signal."""
        world, journey = self.world, self.of[index]
        signal = world.trains[index].waits_at
        if not signal or not journey.asked or self.is_in(index) or (journey.shunts and journey.has_set_out):
            return None
        if journey.is_over and not journey.has_set_out:
            return None
        routes = [it for it in world.table.routes_from[signal] if not it.shunts]
        if journey.route and not journey.has_set_out:
            routes = [world.table.routes[journey.route]]
        if any(it.name in world.state.runs for it in routes):
            return world.command(ev.ClearAgain(signal)) or None
        return any(self.set_route(it) for it in sorted(routes, key=lambda it: len(it.sections))) or None

    def set_route(self, route: Route) -> bool:
        if is_set := bool(signaller.set_route(self.world, route.name, "route")):
            self.world.settle()
        return is_set

    def run(self, index: int) -> Done:
        """Its front enters the next section, or it leaves the layout."""
        world, journey = self.world, self.of[index]
        course, train = journey.course, world.trains[index]
        if self.is_sent_by_word(index):
            front = course.start.ahead if course.start else course.entrance(world.layout)
            world.trains[index] = train._replace(front=front, authority=Authority("", Pace.TRAIN))
        elif train.waits_at and (self.is_in(index) or (journey.shunts and journey.has_set_out)):
            return trains.pass_contact(world, index)
        if not (trains.pass_contact(world, index) or trains.advance(world, index) or trains.leave(world, index)):
            return None
        is_out = journey.has_been_out or not self._sections.isdisjoint(world.trains[index].sections)
        self.of[index] = journey._replace(has_set_out=True, has_been_out=is_out)
        if course.way_in and not journey.shunts:
            self._head_for_platform(index, course.way_in[-1])
        return self.let_time_pass()

    def _head_for_platform(self, index: int, track: str) -> None:
        """Its Fahrerlaubnis takes it past the Trapeztafel, and no further than that track."""
        world, train = self.world, self.world.trains[index]
        assert train.authority
        train = train._replace(authority=train.authority._replace(goal=track))
        board = train.waits_at and world.layout.signals[train.waits_at]
        if train.sections[:1] == (track,):
            train = train._replace(front=None, waits_at=None, rolling=False)
        elif board and board.kind is SignalKind.TRAPEZTAFEL:
            train = train._replace(front=beyond(world.layout, board.name), waits_at=None, rolling=False)
        world.trains[index] = train

    def draw_up(self, index: int) -> Done:
        return trains.draw_up(self.world, index) and self.let_time_pass()

    def draw_back(self, index: int) -> Done:
        return trains.draw_back(self.world, index) and self.let_time_pass()

    def let_time_pass(self) -> Done:
        """Overlaps are the business of the routes' groups, so they are freed at once."""
        world = self.world
        world.settle()
        for route in [name for name, run in world.state.runs.items() if run.state is Phase.ARRIVED]:
            times.route_time_up(world, route)
        return True

    def is_in(self, index: int) -> bool:
        """Its front is through the line."""
        return self.of[index].has_been_out and self._sections.isdisjoint(self.world.trains[index].sections[:1])

    def is_off_the_layout(self, index: int) -> bool:
        return self.of[index].has_been_out and not self.world.trains[index].body

    # At its end

    def look(self, index: int) -> Done:
        """Once it stands, the signaller sees where its tail is, and confirms what no detector can tell."""
        world, before = self.world, self.world.trains[index]
        is_unsure = world.needs_a_look or world.hiding
        if not is_unsure or before.front or before.before_contact or not self.of[index].has_set_out:
            return None
        if self.of[index].shunts and not self.has_ended(index):
            return None
        tails = sorted(it.name for it in world.timers.get() if it.purpose is Purpose.TAIL)
        done = [times.tail_time_up(world, section) for section in tails]
        trains.turn_out_short(world, index)
        for route in [world.table.routes[it] for it in world.state.runs]:
            if self._has_run_over(index, route):
                done.append(world.command(ev.ConfirmArrival(route.start, route.target)) or None)
        done.append(self._look_along(world.needs_a_look))
        return self.let_time_pass() if any(done) or world.trains[index] != before else None

    def _has_run_over(self, index: int, route: Route) -> bool:
        """No vehicle is at its signal or on its points, and no train is yet to come there."""
        world = self.world
        is_alone = all(it == index or it not in self.of for it in (0, 1))
        is_empty = not any(world.vehicles[it] for it in (route.approach, *route.sections[:-1]) if it)
        is_own = world.route_of.get(index) == route.name or (is_alone and self.is_in(index))
        return is_own and is_empty and world.state.runs[route.name].state is not Phase.ARRIVED

    def _look_along(self, sections: Iterable[str]) -> Done:
        world = self.world
        if not world.needs_a_look:
            return None
        return signaller.confirm_clear(world, sorted(set(sections) - trains.ahead_of_trains(world)))

    def report(self, index: int) -> Done:
        """It is said to be in, or the shunting to be over: truly, or where a detector can show that it is not."""
        world, journey, messages = self.world, self.of[index], self.messages
        if journey.is_over or not journey.asked:
            return None
        course, number = journey.course, self.numbers[index]
        if not (is_true := self.has_ended(index)):
            if not self._can_be_contradicted(index):
                return None
            world.note(_UNTRUE(number=index + 1))
        self.of[index] = journey._replace(is_over=True, is_misreported=not is_true)
        if journey.shunts:
            if is_true:
                signaller.take_back(world, journey.route or "", ev.Cancel)
            return self.speak(messages.shunting_ends(course)) or (is_true and not messages.is_held()) or None
        if self.speak(messages.arrived(course, number)):
            return True
        is_in_by_itself = is_true and not messages.may_go(course, number) and not messages.is_held()
        return (
            is_in_by_itself
            or (is_true and self.tell_departure(index) and self._say(messages.arrived(course, number)))
            or None
        )

    def has_ended(self, index: int) -> bool:
        journey, train = self.of[index], self.world.trains[index]
        if journey.shunts:
            return train.going_back and train.sections[0] not in self.world.table.routes[journey.route or ""].sections
        is_at_platform = not journey.course.way_in or train.sections[:1] == journey.course.way_in[-1:]
        return journey.has_been_out and self._sections.isdisjoint(train.sections) and is_at_platform

    def _can_be_contradicted(self, index: int) -> bool:
        """A detector of the line shows it; or those that it has yet to reach all work, and it cannot slip by unseen."""
        world, course, train = self.world, self.of[index].course, self.world.trains[index]
        if self.is_seen(index, self._sections):
            return True
        if self.is_in(index) or not train.body or train.going_back:
            return False
        if (
            not course.before
            and train.sections == course.sections[:1]
            and world.reading(train.sections[0]) is Reading.UNKNOWN
        ):
            return False  # no detector has seen it yet
        way = (*course.sections, *filter(None, [course.after]))
        ahead = way[way.index(train.sections[0]) + 1 :] if train.sections[0] in way else way
        is_followed = all(it in world.sees for it in (*train.sections, *way))
        is_missed = self.is_seen(index, train.sections) or world.hiding.isdisjoint((*train.sections, *way))
        return (
            is_followed and is_missed and bool(ahead) and all(world.reading(it) is not Reading.UNKNOWN for it in ahead)
        )

    def is_seen(self, index: int, among: Iterable[str]) -> bool:
        world = self.world
        covered = (it for it in among if it in world.trains[index].sections)
        return any(it in world.sees and world.reading(it) is Reading.OCCUPIED for it in covered)

    def withdraw(self, index: int) -> Done:
        """It is said not to come: truly, or while a detector of the line shows it."""
        journey = self.of[index]
        if journey.is_over or (journey.has_set_out and not self.is_seen(index, self._sections)):
            return None
        if journey.has_set_out:
            self.world.note(_UNTRUE(number=index + 1))
        self.of[index] = journey._replace(is_over=True, is_misreported=journey.has_set_out)
        return self._say(self.messages.withdraw(journey.course, self.numbers[index]))

    def report_parked(self, index: int) -> Done:
        """While a detector shows it on the main track."""
        course = self.of[index].course
        if not self.of[index].is_over or not self.is_seen(index, course.way_in):
            return None
        self.world.note(_UNTRUE(number=index + 1))
        return self._say(self.messages.parked(course, self.numbers[index]))
