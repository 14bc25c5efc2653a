"""A seeded evening between stations. Drivers obey signals; everyone else may be early, late or wrong."""

import random
from collections import Counter, deque

from neighbours.evenings.judge import Judge
from neighbours.evenings.railway import EAST, LONGEST, WEST, Railway
from stellwerk.interlocking.model import Level, Notice, Reading
from stellwerk.language import Failure
from stellwerk.layout import Kind, Position, Sees
from stellwerk.simulation import SimulatedTrain, formation

TICK = 2.0


class Evening:
    """With `faults`, detectors and the broker drop out and trains part. Only then may a counted command be needed."""

    def __init__(self, plan, seed, faults=False):
        self.plan, self.faults, self.rng = plan, faults, random.Random(f"{plan} {seed}")
        self.railway = Railway(plan)
        self.field, self.clock, self.judge = self.railway.field, self.railway.clock, Judge(self.railway)
        self.done, self.history, self.alarms, self.refusals = Counter(), deque(maxlen=80), [], {}
        self._numbers = iter(range(1, 10_000))
        self._lost, self._told_early = set(), set()
        self._stale = {}  # by route: how often it was found with its train gone
        self._edges = {}  # by line end beyond the stations: the train that has it
        for box in self.railway.boxes:
            box.listeners.append(self._note)
        if plan.oval:
            self._duties = [self._round_the_oval(it) for it in plan.stations[:2]]
        else:
            self._duties = [self._through(it) for it in (EAST, EAST, WEST, WEST)]
        self._duties += [self._meddler(), *map(self._stranger, plan.lines), *[self._gremlin()] * faults]

    def run(self, seconds):
        try:
            for _ in range(int(seconds / TICK)):
                self.rng.shuffle(self._duties)
                for duty in list(self._duties):
                    if next(duty, "done"):
                        self._duties.remove(duty)
                self._look_round()
                self.clock.advance(TICK)
                self.judge.check()
        except AssertionError as error:
            error.add_note("\n".join([*self.history, *map(str, self.refusals.items())]))
            error.add_note(str([(it.name, it.sections) for it in self.field.trains]))
            raise
        return self

    @property
    def counted(self):
        return sum(sum(box.kernel.state.counters.values()) for box in self.railway.boxes)

    def do(self, station, line):
        reply = self.railway.sessions[station].execute(line)
        assert reply.failure in (None, Failure.REFUSED), reply
        if reply.ok:
            self.history.append(f"{self.clock.now():.0f} {station}: {line}")
            self.refusals.pop(line, None)
        else:
            self.refusals[line] = reply.reason
        return reply.ok

    def _note(self, _, outcome):
        for notice in (it for it in outcome.effects if isinstance(it, Notice) and it.level is not Level.INFO):
            self.alarms.append(notice.message.render())
            self.history.append(f"{self.clock.now():.0f} ! {self.alarms[-1]}")

    def _state(self, station):
        return self.railway.sessions[station].box.kernel.state

    def _trip(self, sender, receiver, train, at_receiver=False):
        """As that station's panel lists it."""
        if at_receiver:
            trips = [it for it in self._state(receiver).ends[f"{receiver}-{sender}"].theirs if it.answer != "back"]
        else:
            trips = self._state(sender).ends[f"{sender}-{receiver}"].mine
        return next((it for it in trips if it.train == train.name and it.stage != "ended"), None)

    def _pause(self, most):
        for _ in range(int(self.rng.uniform(0, most) / TICK) + 1):
            yield

    # Trains, and the signallers who send them

    def _new_train(self, at, heading):
        length = self.rng.choice([25, 70, LONGEST])
        train = SimulatedTrain(self.field, str(next(self._numbers)), at, formation(length))
        self.judge.headings[train] = heading
        return train

    def _through(self, heading):
        """From one line end to the other."""
        [line] = self.plan.lines
        first, last = line.ends(heading)
        way_in, entry, edge, far = ("BIn", "BA", "West", "East") if heading == EAST else ("COut", "CF", "East", "West")
        near = {way_in, f"{first}A0" if heading == EAST else f"{first}F0"}
        platform = {f"{first}G{1 if heading == EAST else 2}{it}" for it in "ab"}
        [gate] = (it for it in self.field.layout.tracks if it.kind is Kind.LINE and it.name == edge)
        while True:
            yield from self._pause(60)
            while edge in self._edges or self._shows(near | platform) or self._holds(platform):
                yield
            train = self._edges[edge] = self._new_train(gate, heading)
            yield from self._past(train, entry, _exit(first, heading))
            while near & set(train.sections):
                yield
            del self._edges[edge]
            yield from self._over(line, train, heading)
            while self._edges.setdefault(far, train) is not train:
                yield
            yield from self._past(train, _exit(last, heading), far)
            while not train.gone:
                yield
            del self._edges[far]

    def _round_the_oval(self, station):
        train = self._new_train(_exit(station, EAST), EAST)
        start = self.plan.stations.index(station)
        while True:
            for line in self.plan.lines[start:] + self.plan.lines[:start]:
                yield from self._over(line, train, EAST)

    def _past(self, train, signal, to, by_itself=False):
        """The signaller asks for the route until the train has passed, and clears a signal that has dropped."""
        station, passed = self.railway.station_of(signal), len(train.driver.passed)
        waited = 0  # an automatic post does not clear for a train that its detector has missed
        while signal not in train.driver.passed[passed:]:
            waited += train.waiting_at == signal
            run = self._state(station).runs.get(f"{signal}-{to}")
            if run and run.state in ("locked", "stopped"):
                self.do(station, f"clear-again {signal}")
            elif not run and self._is_next(train, signal) and (not by_itself or (self.faults and waited > 60)):
                self.do(station, f"route {signal} {to}")
            yield

    def _is_next(self, train, signal):
        return all(it is train or it.waiting_at != signal for it in self.field.trains)

    def _over(self, line, train, heading):
        sender, receiver = line.ends(heading)
        entry, post = (f"{receiver}A", line.Bk) if heading == EAST else (f"{receiver}F", line.Bl)
        while train.waiting_at != _exit(sender, heading) or self._trip(sender, receiver, train):
            yield
        self.do(sender, f"number {train.sections[0]} {train.name}")
        yield from self._have_accepted(train, sender, receiver)
        serves = heading == EAST and self.rng.random() < 0.25
        if serves:
            train.run_to(line.Lb)
        yield from self._past(train, _exit(sender, heading), self._end_of(_exit(sender, heading), post, entry))
        self._told_early.discard(train)
        if serves:
            yield from self._serve(line, train)
        elif self.faults and self.rng.random() < 0.25:
            self._duties.append(self._part(line, train))
        if self.plan.posts:
            yield from self._past(train, post, self._end_of(post, entry), by_itself=self.plan.automatic)
        if self.rng.random() < 0.5:
            yield from self._pause(40)
        yield from self._past(train, entry, _exit(receiver, heading))
        self._duties.append(self._report_back(line, train, sender, receiver))

    def _end_of(self, start, *signals):
        """The first of these signals that the box of `start` has, or else its line end."""
        layout = self.railway.sessions[self.railway.station_of(start)].box.layout
        return next((it for it in signals if it in layout.signals), "C" if layout.name == "B" else "B")

    def _have_accepted(self, train, sender, receiver):
        """The departure may be told too early, and the train may be withdrawn even then."""
        there, back, name = f"tell {sender}-{receiver}", f"tell {receiver}-{sender}", f"Zug {train.name}"
        while not ((trip := self._trip(sender, receiver, train)) and trip.accepted):
            if not trip:
                self.do(sender, f"{there} Wird {name} angenommen?")
            elif self.rng.random() < 0.05:
                self.do(sender, f"{there} {name} kommt nicht")
            elif not self.plan.automatic and self.rng.random() < 0.5:
                self.do(receiver, f"{back} {name} ja")
            yield
        yield from self._pause(6)
        theirs = self._state(sender).ends[f"{sender}-{receiver}"].theirs
        if not self.plan.automatic and any(it.accepted for it in theirs):  # both have said yes at once
            self.do(sender, f"{there} {name} kommt nicht")
            yield from self._have_accepted(train, sender, receiver)
            return
        # Where no detector would see it go, the word is believed, and only a counted command takes it back.
        is_watched = not self._lost and not self._shows(self._first_of(sender, receiver))
        if is_watched and self.rng.random() < 0.3 and self.do(sender, f"{there} {name} ab um 17.35 Uhr"):
            self.done["early"] += 1
            self._told_early.add(train)
            if self.rng.random() < 0.4 and self.do(sender, f"{there} {name} kommt nicht"):
                self.done["withdrawn"] += 1
                yield from self._have_accepted(train, sender, receiver)

    def _first_of(self, sender, receiver):
        return self.railway.sessions[sender].box.layout.ends[f"{sender}-{receiver}"].tracks[0].sections[:1]

    def _report_back(self, line, train, sender, receiver):
        """An automatic end is left to itself, unless it asks for a person."""
        end, waited = f"{receiver}-{sender}", 0
        yield from self._pause(40)
        while trip := self._trip(sender, receiver, train, at_receiver=True):
            if train.driver.passed[-1] == _exit(sender, self.judge.headings[train]):
                break  # it has come round again
            is_in = not self._on(line, train.name)
            waited += is_in and not self._lost
            if trip.no_tail and is_in:
                self.do(receiver, f"tell {end} Zug {train.name} vollständig hier, Gleis geräumt")
            elif not trip.no_tail and (not self.plan.automatic or f"report back {end}" in self._state(receiver).faults):
                self.do(receiver, f"tell {end} Zug {train.name} hier")
            if self.faults and waited > 30:
                self.do(receiver, f"line {end} arrived {train.name}")
            yield

    def _on(self, line, name):
        return any(it.name == name and set(it.sections) & set(line.sections) for it in self.field.trains)

    # The siding

    def _serve(self, line, train):
        while not train.parked:
            yield
        for _ in range(10):
            if self.do(line.west, f"key insert {line.Lock}"):
                self.done["served"] += 1
                yield from self._work_siding(line, train)
                break
            yield
        train.run_to(None)

    def _stranger(self, line):
        """Someone with a key, who knows nothing of trains."""
        while True:
            yield from self._pause(50)
            if self.do(line.west, f"key insert {line.Lock}"):
                self.done["unlocked"] += 1
                standing = (it for it in self.field.trains if line.W9 in it.sections)
                yield from self._work_siding(line, next(standing, None))
                yield from self._pause(200)

    def _work_siding(self, line, train):
        self.judge.unlocked[line.W9] = train
        self.do(line.west, f"throw {line.W9} left")
        yield from self._pause(40)
        while not self.do(line.west, f"key remove {line.Lock}"):
            if self.field.blades[line.W9].position is Position.LEFT:
                self.do(line.west, f"throw {line.W9} right")
            yield
        del self.judge.unlocked[line.W9]

    # What goes wrong

    def _meddler(self):
        """A signaller who says whatever comes to mind, and tries the signals."""
        while True:
            yield
            line, heading = self.rng.choice(self.plan.lines), self.rng.choice([EAST, WEST])
            sender, receiver = line.ends(heading)
            for train in self.rng.sample(self.field.trains, min(2, len(self.field.trains))):
                is_in = not self._on(line, train.name)
                if self.do(receiver, f"tell {receiver}-{sender} Zug {train.name} {self.rng.choice(['hier', 'ja'])}"):
                    self.done["meddled"] += 1
                elif not is_in:
                    self.done["not believed"] += 1

    def _part(self, line, train):
        """Its last wagon stays where a detector sees it, until someone lifts it off."""
        layout = self.field.layout
        places = [it for it in line.sections if layout.sections[it].sees is Sees.ALL and it != line.W9]
        place = self.rng.choice(places or [None])
        while len(train.vehicles) > 1 and place and not train.gone and train.sections != [place]:
            if train.driver.passed[-1][1] in "AF":
                break
            yield
        if len(train.vehicles) > 1 and train.sections == [place]:
            wagon = train.uncouple(1, train.name)
            self.judge.headings[wagon] = self.judge.headings[train]
            self.history.append(f"{self.clock.now():.0f} {train.name} parts in {place}")
            self.done["parted"] += 1
            train.run_to(None)
            for _ in range(60):
                yield
            wagon.remove()

    def _gremlin(self):
        while True:
            yield from self._pause(150)
            section = self.rng.choice(self.rng.choice(self.plan.lines).sections)
            kind = self.rng.choice(["detector", "dirt", "broker"][: 2 + bool(self.plan.cut)])
            if kind == "detector" and self._told_early and section[1:] in ("La", "Le"):
                continue
            trains = [it for it in self.field.trains if it.has_loco and section in it.sections]
            self.history.append(f"{self.clock.now():.0f} {kind} fails at {section}")
            self.done[kind] += 1
            for on in True, False:
                if kind == "detector":
                    (self._lost.add if on else self._lost.discard)(section)
                    self.field.detectors[section].lose(on)
                for train in trains if kind == "dirt" else ():
                    (train.stall if on else train.resume)()
                self.railway.deaf = on and kind == "broker"
                yield from self._pause(30 * on)

    # Looking

    def _shows(self, sections):
        states = (self._state(self.railway.station_of(it)).sections[it] for it in sections)
        return any(it.reading is not Reading.CLEAR for it in states)

    def _holds(self, sections):
        return any(not sections.isdisjoint(it.sections) for it in self.field.trains)

    def _look_round(self):
        """Signallers confirm what they see to be empty, well behind the trains, and release what a fault has left."""
        if self.rng.random() > 0.2:
            return
        occupied = {section for train in self.field.trains for section in train.sections}
        for station in self.plan.stations if self.plan.cut else self.plan.stations[:1]:
            state, table = self._state(station), self.railway.sessions[station].box.kernel.table
            for name, it in list(state.sections.items()):
                is_inferred = it.reading is Reading.OCCUPIED and it.seen is Reading.CLEAR
                near = {name, *(way.into for way in table.borders[name])}
                is_front = any(train.front == name for train in state.trains.get(name, ()))
                if is_inferred and not occupied & (near if is_front else {name}):
                    self.do(station, f"confirm clear {name}")
            for name, run in list(state.runs.items()) if self.faults else ():
                route = table.routes[name]
                is_deserted = not occupied.intersection(route.sections[:-1] or route.sections)
                is_spent = run.entered and is_deserted and run.state in ("occupied", "stopped")
                self._stale[name] = self._stale.get(name, 0) + 1 if is_spent else 0
                if self._stale[name] > 5:
                    self.do(station, f"release {route.start}")


def _exit(station, heading):
    return f"{station}N1" if heading == EAST else f"{station}P2"
