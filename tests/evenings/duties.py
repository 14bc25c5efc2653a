"""Each train's evening. Who may have which track is agreed beforehand, from where the trains really are."""

from evenings.crew import PATIENCE, QUEUE, Crew
from evenings.railways import EAST, LONGEST, WEST
from stellwerk.layout import Kind
from stellwerk.simulation import SimulatedTrain, formation


class Bookings:
    """A track or line is one train's from when it is booked until that has been on it and left."""

    def __init__(self):
        self._holders = {}
        self._used = set()
        self.queues = {}
        self.kept = set()  # trains that will come back
        self.shunter = None  # the crew that has the run of the station with the necks
        self.movers = set()  # trains that are being let into or out of it

    def is_free(self, sections):
        return frozenset(sections) not in self._holders

    def book(self, name, *places):
        if free := all(map(self.is_free, places)):
            self._holders |= dict.fromkeys(map(frozenset, places), name)
        return free

    def tidy(self, trains):
        where = {train.name: train.sections for train in trains}
        for place, name in list(self._holders.items()):
            if not place.isdisjoint(where.get(name, ())):
                self._used.add(place)
            elif place in self._used and name not in self.kept:
                self._used.remove(place)
                del self._holders[place]


def _vehicles(evening, kind):
    rng = evening.rng
    length = {"railcar": rng.uniform(22, 32), "goods": rng.uniform(45, 95)}.get(kind)
    return formation(length or rng.choice([LONGEST, rng.uniform(70, LONGEST)]), kind == "lit")


def _turn(crew, condition):
    yield from crew.until(condition, "its turn", QUEUE)


def _through_throat(crew, station, start, end):
    """Not while the station is being shunted."""
    bookings = crew.evening.bookings
    if station.necks:
        yield from _turn(crew, lambda: bookings.shunter is None)
        bookings.movers.add(crew)
    crew.train.driver.shunting = False
    return (yield from crew.get_route(start, end))


def _enter(crew, station, track, may_stop_short):
    """Returns once the train is wholly in; it may still be running."""
    train, rng, evening = crew.train, crew.rng, crew.evening
    first, _ = track.towards(crew.heading)
    room = evening.play.box.layout.sections[first].length
    short = may_stop_short and train.length + 5 < room and rng.random() < 0.3
    train.run_to(first if short else None, rng.uniform(train.length + 2, room))
    route = yield from _through_throat(crew, station, station.entries[crew.heading], track.signals[crew.heading])
    yield from crew.until(lambda: crew.is_past_points(route), "the end of its run")
    pushed = not train.vehicles[0].loco and crew.signaller.hides_wagons(track.sections)
    if short or pushed:
        yield from crew.stand()
        yield from crew.answer_the_panel(route)
        evening.done["stopped short"] += short
    evening.bookings.movers.discard(crew)
    evening.done["journeys"] += 1
    if other := evening.crew_in(station.beside(track).sections):
        evening.done["crossings"] += other.heading != crew.heading or not station.lines.get(EAST)
    return route


def _leave(crew, station, track, end):
    if crew.train.parked and crew.rng.random() < 0.5:
        crew.draw_up(track)
    leaving = _through_throat(crew, station, track.signals[crew.heading], end)
    line = station.lines[crew.heading]
    for _ in leaving:
        route = crew.evening.route(track.signals[crew.heading], end, shunts=False)
        if crew.train.parked and crew.signaller.is_set(route):
            crew.train.run_to(None)
        yield
    yield from crew.until(lambda: set(crew.train.sections) <= set(line), "the line")
    crew.signaller.has_left(crew)
    crew.evening.bookings.movers.discard(crew)


def _shunting(crew, station, track, job, needs_loop):
    """Returns whether the station could be had for it."""
    bookings, evening = crew.evening.bookings, crew.evening
    if bookings.shunter or bookings.movers or (needs_loop and evening.crew_in(station.beside(track).sections)):
        return False
    bookings.shunter = crew
    bookings.kept.add(crew.train.name)
    yield from job(station, track)
    bookings.kept.remove(crew.train.name)
    bookings.shunter = None
    return True


def round_the_oval(evening, name, kind, station, track, heading):
    rng, bookings, stations = evening.rng, evening.bookings, evening.railway.stations
    train = SimulatedTrain(
        evening.play.field, name, track.signals[heading], _vehicles(evening, kind), rng.uniform(15, 40)
    )
    crew = evening.sign_on(Crew(evening, train, heading))
    evening.signaller.doubt(crew, train.sections)
    bookings.book(name, track.sections)
    yield from crew.pause(2, 20)
    while True:
        onward = next(it for it in stations if it is not station)
        booked = yield from _book_onward(crew, station.lines[crew.heading], onward)
        yield from _leave(crew, station, track, onward.entries[crew.heading])
        station, track = onward, booked
        route = yield from _enter(crew, station, track, evening.shunts and kind == "railcar")
        if rng.random() < 0.3:
            continue  # it runs through, if it can
        yield from crew.stand()
        yield from crew.pause(5, evening.dwell)
        if evening.shunts and station.necks:
            yield from crew.see_freed(route)
            yield from _work_at_au(crew, kind, station, track)


def _book_onward(crew, line, station):
    """Trains that want the same tracks get them in turn."""
    bookings = crew.evening.bookings
    tracks = tuple(it for it in station.tracks if crew.heading in it.ways)
    queue = bookings.queues.setdefault(tuple(it.sections for it in tracks), [])
    queue.append(crew)

    def free():
        return [it for it in tracks if bookings.is_free(it.sections)]

    yield from _turn(crew, lambda: queue[0] is crew and bookings.is_free(line) and free())
    queue.remove(crew)
    track = crew.rng.choice(free())
    bookings.book(crew.train.name, line, track.sections)
    return track


def _work_at_au(crew, kind, station, track):
    """With all trains running one way, none could move."""
    evening, rng = crew.evening, crew.rng
    if kind == "goods" and crew.heading == WEST:
        yield from _shunting(crew, station, track, crew.serve_siding, needs_loop=False)
    is_one_of_two = sum(it.heading == crew.heading for it in evening.crews) > 1
    if is_one_of_two and not evening.bookings.shunter and rng.random() < 0.5:
        if len(crew.train.vehicles) == 1:
            yield from crew.change_ends()
        else:
            yield from _shunting(crew, station, track, crew.run_round, needs_loop=True)


def to_the_terminus(evening, number, kinds):
    """One train after another, each from the neighbour and back."""
    rng, bookings, (station,) = evening.rng, evening.bookings, evening.railway.stations
    field, line, neighbour = evening.play.field, station.lines[WEST], evening.railway.neighbour
    ours, theirs = f"tell {neighbour}", f"tell {neighbour}-{station.name}"
    end = next(it for it in field.layout.tracks if it.kind is Kind.LINE)
    while True:
        kind, number = rng.choice(kinds), number + 2
        name, hauled = str(number), kind not in ("railcar", "push-pull", "pushed")
        # A loco needs the other track to run round, so two of them must not be in at once.
        while not (tracks := [it for it in station.tracks if bookings.is_free(it.sections)]) or (
            (hauled and evening.turning) or evening.reporting or not bookings.is_free(line)
        ):
            yield
        track = rng.choice(tracks)
        bookings.book(name, line, track.sections)
        evening.turning |= hauled
        evening.reporting = True
        deadline = evening.now + PATIENCE
        for message in f"{theirs} Wird Zug {name} angenommen?", f"{ours} Zug {name} ja", f"{theirs} Zug {name} ab 10":
            while not evening.signaller.ask_for(message):
                assert evening.now < deadline, evening.signaller.refusal.reason
                yield
        vehicles = _vehicles(evening, "lit" if kind == "push-pull" else kind)
        vehicles = vehicles[::-1] if kind == "pushed" else vehicles
        crew = evening.sign_on(Crew(evening, SimulatedTrain(field, name, end, vehicles, rng.uniform(15, 40)), EAST))
        route = yield from _enter(crew, station, track, may_stop_short=not hauled)
        yield from crew.stand()
        yield from crew.ask_for(f"{ours} Zug {name} hier")
        evening.reporting = False
        yield from crew.see_freed(route)
        yield from crew.pause(5, evening.dwell)
        if hauled:
            yield from _in_turn(crew, station, track, crew.run_round, needs_loop=True)
            evening.turning = False
        else:
            yield from crew.change_ends()
        if kind == "goods":
            yield from _in_turn(crew, station, track, crew.serve_siding, needs_loop=False)
        assert crew.heading == WEST
        yield from _turn(crew, lambda name=name: not evening.reporting and bookings.book(name, line))
        evening.reporting = True
        yield from crew.ask_for(f"number {crew.train.sections[0]} {name}")
        yield from crew.ask_for(f"{ours} Wird Zug {name} angenommen?")
        yield from crew.ask_for(f"{theirs} Zug {name} ja")
        yield from _leave(crew, station, track, neighbour)
        yield from crew.until(lambda crew=crew: crew.train.gone, "the neighbour")
        yield from crew.pause(2, 20)
        yield from crew.ask_for(f"{theirs} Zug {name} hier")
        yield from crew.see_freed(evening.route(track.signals[WEST], neighbour, shunts=False))
        evening.reporting = False
        evening.crews.remove(crew)
        yield from crew.pause(5, evening.dwell)


def _in_turn(crew, *arguments, **options):
    deadline = crew.evening.now + QUEUE
    while not (yield from _shunting(crew, *arguments, **options)):
        assert crew.evening.now < deadline, f"{crew.train.name} never gets to shunt"
        yield
