"""An evening on a tied branch. Crews move only on the word of the box, but tell it anything."""

import random
from collections import Counter

from stellwerk.simulation import SimulatedTrain, formation
from support import Play, layout

TRACKS = """
buffer [F1] N1> V.right
buffer [F2] N2> V.left
V.tip [F0] <F [S1] TA> [A0] W11.tip
W11.right [A1] W12.left
W11.left [A2] W12.right
W12.tip [A9] <TB [S2] TC> [C1] <TD [S3] B> [B0] U.tip
U.right <P1 [B1] buffer
U.left <P2 [B2] buffer
"""
REST = """
points: {W11: {normal: right, spring: true}, W12: {normal: right, spring: true}}
signals: {TA: {kind: trapeztafel}, TB: {kind: trapeztafel}, TC: {kind: trapeztafel}, TD: {kind: trapeztafel}}
zlb:
  places:
    - {name: Fburg, kind: boundary, sections: [F1]}
    - {name: Adorf, spring_points: true}
    - {name: Cweiler}
    - {name: Bstadt, kind: staffed}
"""
PLACES = ["Fburg", "Adorf", "Cweiler", "Bstadt"]
LENGTHS = dict.fromkeys(["S1", "S2", "S3"], 400) | dict.fromkeys(["F1", "F2", "A1", "A2", "C1", "B1", "B2"], 160)
LENGTHS |= dict.fromkeys(["F0", "A0", "A9", "B0"], 70) | dict.fromkeys(["V", "W11", "W12", "U"], 25)
FOR_ONE_TRAIN = ["S1", "S2", "C1", "S3", "A1", "A2", "F1", "F2", "B1", "B2"]
EXITS = {"F1": "N1 TA", "F2": "N2 TA", "B1": "P1 TD", "B2": "P2 TD"}
ENTRIES = {"F": ["F1", "F2"], "B": ["B1", "B2"]}


class Met(AssertionError):
    pass


class Crew:
    def __init__(self, evening, number, signal, at):
        self.evening, self.rng, self.number = evening, evening.rng, number
        self.train = SimulatedTrain(evening.play.field, number, signal, formation(self.rng.choice([20, 60])))
        self.at, self.way = at, -1 if at else 1
        self.goal = None

    def work(self):
        while True:
            goal = self.at + self.way * self.rng.choice([1, 1, 2, 3])
            while not self._gets_fahrerlaubnis(goal := max(0, min(3, goal))):
                goal = self.at + self.way
                yield
            self.goal = goal
            yield from self._idle(20)
            self.train.run_to({1: "A1" if self.way > 0 else "A2", 2: "C1"}.get(goal))
            while not (self.train.parked or self.train.at_buffer):
                yield
            self.at, self.goal = goal, None
            yield from self._idle(60)  # so that the report is late
            while not self._reports_arrival():
                yield
            self.evening.done["journeys"] += 1
            if goal in (0, 3):
                self.way = -self.way
                self.train.turn_round()

    def blunder(self):
        """Too early, or of the wrong place. The crew goes on as before."""
        place = PLACES[self.goal] if self.goal is not None and self.rng.random() < 0.7 else self.rng.choice(PLACES)
        words = self.rng.choice(
            [f"in {place}", f"in {place}", f"hat {PLACES[self.at]} verlassen", f"in {place} in Gleis 1 abgestellt"]
        )
        self.evening.done["believed" if self.evening.tries(f"say Zug {self.number} {words}") else "disbelieved"] += 1

    def _idle(self, most):
        yield from range(self.rng.randrange(most))

    def _gets_fahrerlaubnis(self, goal):
        """Nobody heads for a terminus that is full, since the Zugleiter does not see to that."""
        end = 3 if self.way > 0 else 0
        bound = [
            it
            for it in self.evening.crews
            if it is not self and (it.at == end or (it.way == self.way and (it.goal or it.at) in (2, end)))
        ]
        if len(bound) >= 2 and (goal == end or goal == 2):
            return False
        return self.rng.random() < 0.3 and self.evening.tries(f"say Darf Zug {self.number} bis {PLACES[goal]} fahren?")

    def _reports_arrival(self):
        unit = self.evening.play.facts("unit", self.number)
        return (unit["at"], unit["to"]) == (PLACES[self.at], "") or self.evening.tries(
            f"say Zug {self.number} in {PLACES[self.at]}"
        )


class BranchEvening:
    def __init__(self, sees, seed):
        self.rng, self.done = random.Random(f"{sees} {seed}"), Counter()
        lengths = ", ".join(f"{name}: {{length: {cm}}}" for name, cm in LENGTHS.items())
        self.play = Play(layout(TRACKS, f"{REST}settings: {{sees: {sees}, train_length: 60}}\nsections: {{{lengths}}}"))
        self.crews = []
        for number, signal, track, at in ("1", "N1", "F1", 0), ("3", "N2", "F2", 0), ("2", "P1", "B1", 3):
            self.crews.append(Crew(self, number, signal, at))
            self.play(f"train {number} at {PLACES[at]}; number {track} {number}; wait 1s")
        self._dead = None

    def tries(self, line):
        return self.play.bench.execute(line).ok

    def run(self, seconds):
        duties = [it.work() for it in self.crews]
        for _ in range(seconds):
            for duty in duties:
                next(duty)
            if self.rng.random() < 0.3:
                self.rng.choice(self.crews).blunder()
            self._signaller()
            self._dirt()
            self.play.bench.clock.advance(1)
            self._judge()
        return self

    def _occupied(self):
        return {section for train in self.play.field.trains for section in train.sections}

    def _signaller(self):
        """He tries the exits for whoever stands there, and confirms only what he sees."""
        occupied, kernel = self._occupied(), self.play.box.kernel
        for train in self.play.field.trains:
            if train.waiting_at in ENTRIES:
                self.tries(f"route {train.waiting_at} {self.rng.choice(ENTRIES[train.waiting_at])}")
            elif train.waiting_at and train.sections[0] in EXITS:
                self.tries(f"route {EXITS[train.sections[0]]}")
            if train.waiting_at:
                self.tries(f"clear-again {train.waiting_at}")
        if self.rng.random() < 0.2:
            for name, section in kernel.state.sections.items():
                if section.reading != "clear" and name not in occupied:
                    self.tries(f"confirm clear {name}")
            for name in list(kernel.state.runs):
                route = kernel.table.routes[name]
                waits = any(it.waiting_at == route.start for it in self.play.field.trains)
                if (
                    kernel.state.runs[name].entered
                    and occupied.isdisjoint(route.sections[:-1])
                    and (waits or route.approach not in occupied)
                ):
                    _ = self.tries(f"confirm arrival {route.start}") or self.tries(f"release {route.start}")

    def _dirt(self):
        """One detector at a time drops out, and locos lose contact."""
        if self.rng.random() < 0.03:
            self.play(f"repair section {self._dead}" if self._dead else "")
            self._dead = None if self._dead else self.rng.choice([*sorted(self._occupied()), *LENGTHS])
            self.play(f"fault section {self._dead} lost" if self._dead else "")
        if self.rng.random() < 0.02:
            train = self.rng.choice(self.play.field.trains)
            train.stall()
            self.play.bench.clock.later(self.rng.uniform(2, 15), train.resume)

    def _judge(self):
        field = self.play.field
        for section in FOR_ONE_TRAIN:
            if len(there := [it.name for it in field.trains if section in it.sections]) > 1:
                raise Met(f"{there} are both in {section}\n" + "\n".join(self.play.log[-30:]))
        if field.accidents:
            raise Met(f"{field.accidents}\n" + "\n".join(self.play.log[-30:]))
        for crew in self.crews:
            if crew.goal is None and not crew.train.standing and {"S1", "S3"} & {*crew.train.sections}:
                raise Met(f"{crew.number} has been signalled out with no Fahrerlaubnis")
