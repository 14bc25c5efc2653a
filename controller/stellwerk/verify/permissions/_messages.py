"""What is said about a train: between two signallers, or between its crew and the Zugleiter."""

from typing import NamedTuple, Protocol

from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.line_block import TripPurpose, TripStage
from stellwerk.verify.permissions._lines import Course, OpenLine
from stellwerk.verify.world import World

Script = tuple[Event, ...]


class Request(NamedTuple):
    """One way in which a further train may try to get onto the line."""

    script: Script
    enters: bool = False  # it may then run into an unstaffed place without a stop
    needs_a_look: bool = False  # it says that the way in is free, which only a detector can contradict


class Messages(Protocol):
    """An empty script is for a message that this kind of line does not have."""

    def announce(self, course: Course, train: str) -> Script: ...

    def ask(self, course: Course, train: str) -> Script: ...

    def answer(self, course: Course, train: str) -> Script: ...

    def departed(self, course: Course, train: str) -> Script: ...

    def withdraw(self, course: Course, train: str) -> Script: ...

    def arrived(self, course: Course, train: str) -> Script: ...

    def parked(self, course: Course, train: str) -> Script: ...

    def ask_to_shunt(self, course: Course) -> Script: ...

    def shunting_ends(self, course: Course) -> Script: ...

    def requests(self, course: Course, train: str, after: str) -> list[Request]:
        """`after` is the train that may be on the line already."""

    def may_go(self, course: Course, train: str) -> bool:
        """As its crew, or the signaller who sends it, has heard from the box."""

    def is_held(self) -> bool: ...


def messages_for(world: World, line: OpenLine) -> Messages:
    return Signallers(world, line) if line.stretch is None else Zugleiter(world, line.stretch)


def _tell(speaker: str, listener: str, text: str) -> Event:
    end = f"{speaker}-{listener}"
    return ev.Telegraph(end, "tell", "tell", (end, *text.split()))


def _from_sender(course: Course, text: str) -> Script:
    return (_tell(course.sender, course.receiver, text),)


def _from_receiver(course: Course, text: str) -> Script:
    return (_tell(course.receiver, course.sender, text),)


class Signallers:
    """A neighbour in another box is played like one on the telephone: this box hears the same of both."""

    def __init__(self, world: World, line: OpenLine) -> None:
        self._world = world
        self._end = world.layout.ends[line.name]

    def announce(self, course: Course, train: str) -> Script:
        return _from_sender(course, f"Sonderzug {train} verkehrt") if self._world.table.timetable else ()

    def ask(self, course: Course, train: str) -> Script:
        if self._end.offers:
            return _from_sender(course, f"Wird Zug {train} angenommen?")
        return () if course.before else self.departed(course, train)

    def answer(self, course: Course, train: str) -> Script:
        return _from_receiver(course, f"Zug {train} ja") if self._end.offers else ()

    def departed(self, course: Course, train: str) -> Script:
        return _from_sender(course, f"Zug {train} ab")

    def withdraw(self, course: Course, train: str) -> Script:
        return _from_sender(course, f"Zug {train} kommt nicht")

    def arrived(self, course: Course, train: str) -> Script:
        return _from_receiver(course, f"Zug {train} hier")

    def parked(self, course: Course, train: str) -> Script:
        return ()

    def ask_to_shunt(self, course: Course) -> Script:
        question = _from_sender(course, "Darf über die Grenze hinaus rangiert werden?")
        return question + _from_receiver(course, "Rangieren einverstanden")

    def shunting_ends(self, course: Course) -> Script:
        return _from_sender(course, "Rangieren beendet")

    def requests(self, course: Course, train: str, after: str) -> list[Request]:
        """Also the answer alone, to an offer that has been waiting. An automatic end may have answered by itself."""
        announce, ask, answer = (it(course, train) for it in (self.announce, self.ask, self.answer))
        is_automatic = self._world.layout.ends[f"{course.receiver}-{course.sender}"].automatic
        scripts = [announce + ask + answer, answer, *[announce + ask] * is_automatic]
        if course.exits and not self._end.double:  # the signal must wait for that train, where a neighbour would
            offer = _from_sender(course, f"Wenn Zug {after} angekommen, wird Zug {train} angenommen?")
            scripts.append(
                announce + offer + _from_receiver(course, f"Wenn Zug {after} angekommen, kann Zug {train} kommen")
            )
        return [Request(it) for it in dict.fromkeys(scripts) if it]

    def may_go(self, course: Course, train: str) -> bool:
        trips = self._world.state.ends[f"{course.sender}-{course.receiver}"].mine
        mine = (it for it in trips if (it.train, it.purpose) == (train, TripPurpose.TRAIN))
        return any(it.accepted or it.stage is TripStage.GONE for it in mine)

    def is_held(self) -> bool:
        ends = (self._world.state.ends[it] for it in (self._end.name, self._end.opposite))
        return any(trip.stage is not TripStage.ENDED for end in ends for trip in end.mine)


def say(text: str) -> Script:
    return (ev.Dispatch("say", "say", tuple(text.split()), by_person=False),)


def enter(train: str, place: str) -> Script:
    return (ev.Dispatch("train", "train_at", (train, "at", place), by_person=False),)


def order(action: str, train: str, word: str, where: str) -> Script:
    return (ev.Dispatch("order", action, (train, word, where), by_person=False),)


class Zugleiter:
    def __init__(self, world: World, stretch: int) -> None:
        self._world = world
        self._branch = world.layout.branch
        self._stretch = stretch

    def announce(self, course: Course, train: str) -> Script:
        return enter(train, course.sender)

    def ask(self, course: Course, train: str) -> Script:
        branch, script = self._branch, Script()
        if branch.place(self._stretch).keeper:
            script += say(f"Zug {train} in {course.sender} voraussichtlich ab 35.")
        if branch.place(branch.by_name[course.receiver]).offers:
            script += say(f"Zug {train} ja.")
        return script + say(f"Darf Zug {train} bis {course.receiver} fahren?")

    def answer(self, course: Course, train: str) -> Script:
        return ()

    def departed(self, course: Course, train: str) -> Script:
        return ()

    def withdraw(self, course: Course, train: str) -> Script:
        return ()

    def arrived(self, course: Course, train: str) -> Script:
        return say(f"Zug {train} in {course.receiver}.")

    def parked(self, course: Course, train: str) -> Script:
        return say(f"Zug {train} in {course.receiver} in Gleis 9 abgestellt.") if course.way_in else ()

    def ask_to_shunt(self, course: Course) -> Script:
        return ()  # `permit shunting` writes the order

    def shunting_ends(self, course: Course) -> Script:
        return say(f"Rangieren in {course.sender} beendet.")

    def requests(self, course: Course, train: str, after: str) -> list[Request]:
        announce, ask = self.announce(course, train), self.ask(course, train)
        found = [Request(announce + ask, enters=bool(course.way_in))]
        if self._branch.place(self._branch.by_name[course.receiver]).unstaffed:
            found.append(Request(announce + order("order_entry", train, "stop-at-trapeztafel", course.receiver) + ask))
        if course.way_in:
            secured = say(f"Fahrweg für Zug {train} in {course.receiver} nach Gleis 9 gesichert.")
            found.append(Request(announce + secured + ask, enters=True, needs_a_look=True))
        return found

    def may_go(self, course: Course, train: str) -> bool:
        goal = self._branch.by_name[course.receiver]
        return any((it.name, it.to) == (train, goal) for it in self._world.state.register.units)

    def is_held(self) -> bool:
        return self._world.state.register.is_occupied(self._stretch)
