"""What a train's crew does, with the signaller. Each job is a generator that yields while it waits."""

from evenings.railways import EAST, LONGEST, OTHER, WEST

PATIENCE = 240  # seconds for any one step: a route, a run, a release
QUEUE = 1800  # for its turn


class Stuck(AssertionError):
    pass


class Crew:
    def __init__(self, evening, train, heading):
        self.evening, self.train, self.heading = evening, train, heading
        self.signaller, self.rng = evening.signaller, evening.rng

    def until(self, condition, what, patience=PATIENCE):
        deadline = self.evening.now + patience
        while not condition():
            if self.evening.now > deadline:
                raise Stuck(f"{self.train.name} waits in vain for {what() if callable(what) else what}")
            yield

    def pause(self, least, most):
        end = self.evening.now + self.rng.uniform(least, most)
        while self.evening.now < end:
            yield

    def ask_for(self, line):
        yield from self.until(lambda: self.signaller.ask_for(line), lambda: f"{line}: {self.signaller.refusal.reason}")

    def stand(self):
        yield from self.until(lambda: self.train.standing, "the end of its run")

    def get_route(self, start, end):
        """Up to where the front has passed the signal."""
        signaller, train, count = self.signaller, self.train, len(self.train.driver.passed)
        while True:
            yield from self.until(lambda: end not in signaller.kept_at_bay, "a shunting move to come back", QUEUE)
            yield from self.until(
                lambda: end in signaller.kept_at_bay or signaller.ask_for(f"route {start} {end}"),
                lambda: f"route {start} {end}: {signaller.refusal.reason}",
            )
            if end not in signaller.kept_at_bay:
                break
        yield from self.until(lambda: start in train.driver.passed[count:], f"{start} to clear")
        return self.evening.route(start, end, shunts=False)

    def see_freed(self, route):
        yield from self.until(lambda: not self.signaller.is_set(route), f"{route.name} to be freed")

    def answer_the_panel(self, route):
        """For a train of which detectors cannot tell that it has arrived."""
        signaller = self.signaller
        yield from self.pause(5, 20)
        if not signaller.shows_occupied(self.train.sections):  # it has stopped short of the contact
            yield from self.ask_for(f"confirm occupied {self.train.sections[0]}")
            signaller.doubtful.add(self.train.sections[0])
        yield from self.until(lambda: signaller.is_asked(route) or not signaller.is_set(route), "the panel to ask")
        if signaller.is_set(route):
            assert self.is_past_points(route)
            yield from self.ask_for(f"confirm arrival {route.start}")

    def is_past_points(self, route):
        return set(self.train.sections) <= set(route.sections[route.past_points :])

    def draw_up(self, track):
        """To the signal at the end of its track."""
        if (last := track.towards(self.heading)[-1]) not in self.train.sections:
            self.signaller.hear_of_move(last)
        self.train.run_to(None)

    def change_ends(self):
        self.train.park()
        self.train.turn_round()
        self.heading = OTHER[self.heading]
        self.signaller.doubt(self, self.train.sections)
        yield from self.pause(2, 8)

    def shunt(self, start, goal):
        """To the end of the goal, or up to the vehicles that stand there."""
        joins = goal in self.evening.judge.occupied()
        yield from self._end_move((yield from self._shunt(start, goal, float("inf"))), joins)

    def _shunt(self, start, goal, depth):
        route = self.evening.route(start, goal, shunts=True)
        self.signaller.doubt(self, {route.approach, *route.sections, *self.train.sections})
        self.evening.judge.goals[start] = goal
        self.train.driver.shunting = True
        yield from self.ask_for(f"shunt {start} {goal}")
        self.train.run_to(goal, depth)
        yield from self.until(lambda: self.train.parked, f"{start} to clear, and the end of its move")
        return route

    def _end_move(self, route, joins):
        """Detectors that see every vehicle must free the route, unless vehicles in its last section hide the move."""
        signaller = self.signaller
        if signaller.hides_wagons((route.approach, *route.sections)):
            yield from self.pause(2, 20)
            arrived = self.is_past_points(route) and self.rng.random() < 0.7
            if signaller.is_set(route) and not (arrived and signaller.command(f"confirm arrival {route.start}")):
                yield from self.ask_for(f"cancel {route.start}")
        elif joins and self.train.sections != [route.end]:
            yield from self.answer_the_panel(route)
        yield from self.see_freed(route)

    def uncouple(self, count):
        self.evening.done["uncoupled"] += 1
        return self.train.uncouple(count, f"wagons of {self.train.name}")

    def couple(self):
        self.evening.done["coupled"] += 1
        self.train.couple()
        yield from self.pause(2, 8)

    def back_onto(self, neck, track, wagons=None):
        """From a neck into a platform track."""
        yield from self.change_ends()
        taken = [it for it in track.towards(self.heading) if wagons and it in wagons.sections]
        yield from self.shunt(neck.signal, taken[0] if taken else track.towards(self.heading)[-1])

    def run_round(self, station, track):
        """Afterwards the loco leads the other way."""
        loop, ahead = station.beside(track), self.heading
        self.draw_up(track)
        yield from self.stand()
        wagons = self.uncouple(len(self.train.vehicles) - 1)
        yield from self.shunt(track.signals[ahead], station.necks[ahead].section)
        yield from self.back_onto(station.necks[ahead], loop)
        yield from self.shunt(loop.signals[self.heading], station.necks[self.heading].section)
        yield from self.back_onto(station.necks[self.heading], track, wagons)
        yield from self.couple()
        yield from self.change_ends()
        self.evening.done["run round"] += 1

    def serve_siding(self, station, track):
        """With the loco at the western end. It leaves wagons, or fetches those that are there."""
        assert self.heading == WEST
        train, neck, siding, evening = self.train, station.necks[WEST], station.siding, self.evening
        waiting, wagons = evening.wagons_in(siding.section), len(train.vehicles) - 1
        if (waiting and waiting.length + train.length > LONGEST) or not (waiting or wagons):
            return
        yield from self.shunt(track.signals[WEST], neck.section)
        yield from self.change_ends()
        self.signaller.kept_at_bay = {station.entries[EAST]}
        if waiting:
            route = yield from self._shunt(neck.signal, siding.section, float("inf"))
            yield from self.couple()
            evening.done["fetched"] += 1
        else:
            count = self.rng.randint(1, wagons)
            least = sum(it.length for it in train.vehicles[:count]) + 5
            deepest = self.rng.choice([train.length - 2, 250])
            route = yield from self._shunt(neck.signal, siding.section, self.rng.uniform(least, deepest))
            self.uncouple(count)
            evening.done["left"] += 1
        if self.is_past_points(route):
            yield from self._end_move(route, joins=bool(waiting))
            yield from self.change_ends()
            yield from self.shunt(siding.signal, neck.section)
        else:
            yield from self._go_back(route)
        self.signaller.kept_at_bay = set()
        yield from self.back_onto(neck, track)
        assert self.heading == EAST
        yield from self.change_ends()

    def _go_back(self, route):
        """The loco never passed the signal that could send it back, so it leaves under the route that it came by."""
        yield from self.change_ends()
        self.train.run_to(route.approach)
        yield from self.stand()
        if self.signaller.hides_wagons((route.approach, *route.sections)):
            yield from self.pause(2, 20)
            if self.signaller.is_set(route):
                yield from self.ask_for(f"cancel {route.start}")
        yield from self.see_freed(route)
        self.evening.done["went back"] += 1
