"""A signaller who tries whatever his panel offers, never lies to it, and never uses a counted command."""

import re
from collections import Counter

from evenings.railways import LONGEST
from stellwerk.interlocking.model import Reading
from stellwerk.language import Failure
from stellwerk.layout import Kind, Sees
from stellwerk.table import OFF_LAYOUT, Role


class Signaller:
    def __init__(self, play, judge, rng):
        self._play, self._judge, self._rng = play, judge, rng
        self._table, self._layout = play.box.kernel.table, play.box.layout
        self._due = False
        self.doubtful = set()  # sections of which detectors cannot tell, so that he may confirm them clear
        self._lasting = {}  # by crew: those that stay doubtful until its train has left the station
        self.kept_at_bay = set()  # entry signals to which he sends no train: a move will come back into the overlap
        self.announced = set()  # sections that a train is about to enter with no route
        self.given = Counter()  # accepted commands, by their kind
        self.refusal = None
        play.box.listeners.append(self._panel_changes)

    @property
    def _state(self):
        return self._play.box.kernel.state

    def command(self, line):
        reply = self._play.bench.session.execute(line)
        assert reply.failure in (None, Failure.REFUSED), reply
        words = line.split()
        self.given[" ".join(words[:2]) if words[0] == "confirm" else words[0]] += reply.ok
        self.refusal = reply
        return reply.ok

    def ask_for(self, line):
        """If a section stands in the way, he goes and looks at it."""
        while not self.command(line):
            refusal = self.refusal
            named = (self._section_of(it) for it in (refusal.element, *re.findall(r"\w+", refusal.reason)))
            if not any(map(self.look_at, named)):
                self.refusal = refusal
                return False
        return True

    def look_at(self, section):
        """He waits while the section may be the panel's last trace of a train that has crept into the next."""
        if section not in self.doubtful - self.announced or section in (occupied := self._judge.occupied()):
            return False
        beside = occupied.intersection(it.into for it in self._table.borders[section] if not it.opposing)
        trains = self._state.trains.get(section, ())
        is_front = any(it.front == section for it in trains)
        if is_front and any(not self.shows_occupied([it]) and not self._is_in_a_route(it) for it in beside):
            return False
        shown = self._state.sections[section]
        inferred = shown.reading is Reading.OCCUPIED and shown.seen is Reading.CLEAR
        if done := inferred and self.command(f"confirm clear {section}"):
            self.doubtful.update(*(it.sections for it in trains))  # he has not said on which side they are
        return done

    def hear_of_move(self, section):
        """A train is about to go there with no route. A reed contact would tell of that only when it is in."""
        if self._layout.sections[section].sees is Sees.PASSING:
            self.announced.add(section)
            if not self.shows_occupied([section]):
                self.command(f"confirm occupied {section}")
                self.doubtful.add(section)

    def hear_of_regained_contact(self, sections):
        """At a line end, behind a detector that sees all, that cannot be told from a second train which stalls."""
        kinds = [self._layout.sections[it].sees for it in sections[-2:]]
        if kinds == [Sees.ALL, Sees.LOCOS] and any(it.into == OFF_LAYOUT for it in self._table.borders[sections[-1]]):
            self.doubtful.add(sections[-1])

    def doubt(self, crew, sections):
        """A move has shunted, reversed or been put on here: unseen wagons may be within a train's length."""
        found, waiting = {}, [(it, 0) for it in sections]
        while waiting:
            section, distance = waiting.pop()
            if section in self._layout.sections and distance < found.get(section, LONGEST):
                found[section] = distance
                further = 0 if section in sections else distance + self._layout.sections[section].length
                waiting += [(it.into, further) for it in self._table.borders[section]]
        self.doubtful |= found.keys()
        self._lasting.setdefault(crew, set()).update(found)

    def has_left(self, crew):
        self._lasting.pop(crew, None)

    def hides_wagons(self, sections):
        return any(self._layout.sections[it].sees is not Sees.ALL for it in sections)

    def shows_occupied(self, sections):
        return any(self._state.sections[it].reading is Reading.OCCUPIED for it in sections)

    def is_set(self, route):
        return route.name in self._state.runs

    def is_asked(self, route):
        return self.is_set(route) and self._state.runs[route.name].asks

    def spare_moment(self):
        sections = self._state.sections
        self.announced -= self._judge.occupied()
        self.doubtful = {it for it in self.doubtful if sections[it].reading is not Reading.CLEAR}
        self.doubtful.update(*self._lasting.values())
        if self._rng.random() < 0.1:
            inferred = sorted(it for it in self.doubtful - self._judge.occupied() if self.shows_occupied([it]))
            for section in self._rng.sample(inferred, min(len(inferred), self._rng.choice([1, 1, 1, 9]))):
                self.look_at(section)
        if self._rng.random() < 0.1:
            self._throw(self._rng.choice([it for it in self._layout.movables if it[0] != "G"]))
        self._tempt()

    def _is_in_a_route(self, section):
        return any(it.role is Role.PATH for it in self._state.held(Kind.SECTION, section))

    def _section_of(self, element):
        sections = (section for section, names in self._table.movables_in.items() if element in names)
        return element if element in self._layout.sections else next(sections, None)

    def _panel_changes(self, _event, outcome):
        if outcome.touched and not self._due:
            self._due = True
            self._play.bench.clock.post(self._tempt)

    def _tempt(self):
        """Wherever the panel shows clear under a vehicle, he tries to throw the points and to send a train."""
        self._due = False
        for section in sorted(self._judge.occupied()):
            if self._state.sections[section].reading is Reading.CLEAR:
                for name in self._table.movables_in.get(section, ()):
                    if any(train.covers(name) for train in self._play.field.trains):
                        self._throw(name)
                if not self._is_in_a_route(section):
                    self._send_into(section)

    def _send_into(self, section):
        for route in self._table.routes.values():
            verb, watched = ("shunt", route.sections[:-1]) if route.shunts else ("route", route.sections)
            if section in watched and self.command(f"{verb} {route.start} {route.target}"):
                self._judge.route_is_set(route.name, section)

    def _throw(self, name):
        movable, lies = self._layout.movables[name], self._play.field.blades[name].position
        if lies:
            self.command(f"{movable.kind} {name} {lies.other}")
