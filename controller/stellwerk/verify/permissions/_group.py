"""One line: which moves are tried in each state, what the judge is shown, and whether the line comes free."""

from stellwerk.interlocking.model import Reading
from stellwerk.layout import Kind, Sees
from stellwerk.text import Message, listed
from stellwerk.verify.judge import TRAIN, Accident, Harm, Judge, LineClaim, LineJudge
from stellwerk.verify.permissions._journeys import Journey, Journeys
from stellwerk.verify.permissions._lines import Course, OpenLine
from stellwerk.verify.permissions._others import NAMED, Others
from stellwerk.verify.states import Call, Options, Values
from stellwerk.verify.world import OVER, TRAINS, Defect, Fault, World, mishaps, trains

FEW_SIGNALS = 2  # routes onto the line that are tried from each end, once there is a mishap or a second movement

_STUCK = Message(
    "train {number} cannot run from {sender} to {receiver} and be reported in, short of a counted action{why}",
    "Zug {number} kann ohne gezählte Handlung nicht von {sender} nach {receiver} fahren und gemeldet werden{why}",
)
_BECAUSE = Message(": {cause}", ": {cause}")
_STILL_HELD = Message(
    "the line {line} stays held after its train has been reported in",
    "die Strecke {line} bleibt belegt, nachdem ihr Zug gemeldet ist",
)
_STILL_TAKEN = Message(
    "the line {line} is not free after its train, in {sections}",
    "die Strecke {line} ist nach ihrem Zug nicht frei, in {sections}",
)


class LineGroup:
    """One movement runs over the line, and where there are block signals a second follows it.

    In every state all others try to get in. One thing out of the ordinary may happen on the way.
    """

    def __init__(self, world: World, line: OpenLine, thorough: bool) -> None:
        """The world must have its permissions."""
        self._world, self._line, self._thorough = world, line, thorough
        self._journeys = Journeys(world, line)
        self._others = Others(self._journeys)
        locked = {name for locks in line.locks for name in world.layout.sites[locks[-1]].points}
        self._judge = LineJudge(world, line.name, line.tracks, locked)
        self._routes_judge = Judge(world)
        routes = ((route, it) for it in line.courses for route in (*it.exits, *it.posts, *it.shunts))
        self._claims: list[Call] = [(self._claims_of_train, index) for index in TRAINS] + [(self._claims_of_others,)]
        self._claims += dict.fromkeys((self._claims_of_signal, route.start, it.receiver) for route, it in routes)
        self._unlocking: list[Call] = [(self._others.unlock, it) for it in line.locks]
        self._by_order = self._shunting_by_word()
        self._every_probe = self._ways_to_get_in(None)
        self._some_probes = self._every_probe if thorough else self._ways_to_get_in(FEW_SIGNALS)

    # What is judged

    def accident(self, values: Values) -> Accident | None:
        store = self._world.store
        claims = [claim for ask in self._claims for claim in store.call(values, ask).value]
        store.look_at(values)
        return next(self._judge.accidents(claims), None)

    def _claims_of_signal(self, signal: str, towards: str) -> list[LineClaim]:
        return list(filter(None, [self._judge.signal(signal, towards)]))

    def _claims_of_train(self, index: int) -> list[LineClaim]:
        journeys, who = self._journeys, TRAIN(number=index + 1)
        train, journey = self._world.train(index), journeys.of.get(index)
        if train is None or journey is None:
            return [LineClaim(who, covers=train.sections)] if train else []
        course = journey.course
        if journeys.is_off_the_layout(index):
            return [] if journey.is_over else [LineClaim(who, course.receiver, course.sections[-1:])]
        claims = [self._judge.vehicles(who, train, course.receiver)]
        if journeys.is_sent_by_word(index):
            claims.append(self._judge.told_to_go(who, course.entrance(self._world.layout), course.receiver))
        if course.way_in and journey.asked and not journey.shunts and course.way_in[-1] not in train.sections:
            claims.append(LineClaim(who, let_into=course.way_in))
        return claims

    def _claims_of_others(self) -> list[LineClaim]:
        number, messages = self._others.number, self._journeys.messages
        sent = (it for it in self._line.train_courses if not it.exits and messages.may_go(it, number))
        told = [
            self._judge.told_to_go(NAMED(train=number), it.entrance(self._world.layout), it.receiver) for it in sent
        ]
        return [*told, *self._others.claims.get()]

    # What is tried

    def options(self, values: Values) -> Options:
        world = self._world
        world.store.look_at(values)
        journey, fault = self._journeys.of.get(0), world.mishap.get()
        probes = self._some_probes if fault or 1 in world.trains else self._every_probe
        if journey is None:
            return Options(self._openings() if not values else self._failures_under_vehicles(), probes=probes)
        if fault and fault.how is Defect.DROPOUT:
            return Options([(mishaps.mend, world), *self._words(0, journey)], probes=probes)
        if self._is_played_out(journey):
            return Options(probes=probes)
        moves: list[Call] = []
        for index in TRAINS:
            if running := self._journeys.of.get(index):
                moves += self._forward(index, running) + self._words(index, running)
        if journey.route and fault == OVER:
            moves.append((self._others.release_time_up, journey.route))
        if fault not in (None, OVER) and self._thorough:
            moves.append((mishaps.mend, world))
        if not journey.shunts:
            moves += self._company(journey) if 1 not in world.trains and (fault is None or self._thorough) else ()
            moves += self._mishaps(journey) if fault is None else ()
        return Options(moves, probes=probes)

    def _is_played_out(self, first: Journey) -> bool:
        """The first movement is truly in, and liveness has nothing more to ask. A second is now where the first was."""
        if self._thorough or not first.is_over or first.is_misreported or not first.has_set_out:
            return False
        return bool(self._world.mishap.get() or (1 in self._world.trains and first.course.after))

    def _ways_to_get_in(self, most: int | None) -> list[Call]:
        others, journeys = self._others, self._journeys
        probes: list[Call] = [*self._by_order, *[(others.throw_points,)] * bool(self._line.locks)]
        for course in self._line.courses:
            requests = journeys.messages.requests(course, others.number, after=journeys.numbers[0])
            exits, shunts = course.exits[:most], course.shunts[:most]
            probes += [(others.send, course, it, exits) for it in requests if course.has_trains]
            posts = [(it,) for it in course.posts]
            probes += [(others.clear, routes) for routes in (exits, shunts, *posts) if routes]
            if course.shunts and journeys.messages.ask_to_shunt(course):
                probes.append((others.shunt_out, course, shunts))
        return probes

    def _shunting_by_word(self) -> list[Call]:
        others, courses = self._others, self._line.courses
        beyond: list[Call] = [(others.shunt_out_by_order, it) for it in courses if it.start]
        return beyond + [(others.shunt_in_place, it) for it in courses if it.way_in]

    def _openings(self) -> list[Call]:
        """Who has the line first."""
        moves = self._unlocking + self._by_order
        moves += [(self._others.leave_vehicles, it) for it in self._guarded_sections()]
        for course in self._line.courses:
            shunts = [it.name for it in course.shunts[: None if self._thorough else 1]]
            moves += [(self._journeys.begin, 0, course, it) for it in (*self._exits(course), *shunts)]
        return moves

    def _guarded_sections(self) -> list[str]:
        """Those in which the box can see vehicles and keep trains from them. Unoffered trains come without its word."""
        end = self._world.layout.ends[self._line.name] if self._line.stretch is None else None
        unasked = [it.sections for it in self._line.train_courses if end and not end.offers and not it.before]
        return [
            it for it in self._line.sections if it in self._world.sees and not any(it in track for track in unasked)
        ]

    def _exits(self, course: Course) -> list[str | None]:
        """None stands for a train that needs no signal."""
        return [it.name for it in course.exits[: None if self._thorough else 1]] or [None] * course.has_trains

    def _failures_under_vehicles(self) -> list[Call]:
        train = self._world.train(1)
        return [self._fail(Defect.UNKNOWN, train.sections[0])] if train and not self._world.mishap.get() else []

    def _forward(self, index: int, journey: Journey) -> list[Call]:
        """What takes a movement to its end."""
        journeys = self._journeys
        steps = [journeys.ask, journeys.clear_signal, journeys.run, journeys.look, journeys.report]
        steps += [journeys.draw_back] if journey.shunts else [journeys.answer, journeys.draw_up]
        waits: list[Call] = [(journeys.let_time_pass,)] * journey.is_over
        return [*((step, index) for step in steps), *waits]

    def _words(self, index: int, journey: Journey) -> list[Call]:
        """What else may be said of a train."""
        journeys = self._journeys
        if journey.shunts or not journey.asked or (index and not self._thorough):
            return []
        words = [journeys.report, journeys.withdraw, journeys.report_parked]
        is_early = not journey.has_set_out
        is_checked = (
            not journey.route or journey.course.sections[0] in self._world.sees
        )  # else the box has to believe it
        if is_checked and not journey.is_over:
            words += [journeys.tell_departure] * (is_early or self._thorough)
        return [(word, index) for word in words]

    def _company(self, journey: Journey) -> list[Call]:
        """A train that follows the first, or a shunting move behind the signal at which the first waits."""
        world, course, train = self._world, journey.course, self._world.trains[0]
        moves: list[Call] = []
        if course.posts and journey.has_been_out and not journey.is_over and {*train.sections} <= {*course.sections}:
            moves += [(self._journeys.follow, course, it) for it in self._exits(course)]
        if train.waits_at and train.sections == course.sections[-1:]:
            routes = (it for it in world.table.routes.values() if it.shunts and it.sections[-1] == course.after)
            shortest = sorted(routes, key=lambda it: len(it.sections))[:1]
            moves += [(self._others.shunt_behind_entry_signal, it) for it in shortest]
        return moves

    def _mishaps(self, journey: Journey) -> list[Call]:
        """With a second train on the line, only the one that makes the first vanish in front of it."""
        moves = self._dropouts(journey.course)
        if 1 in self._journeys.of and not self._thorough:
            return moves
        if not journey.has_set_out and self._line.stretch is None:
            moves += [(self._others.offer, it) for it in self._line.train_courses if it.sender != journey.course.sender]
        if journey.route and not journey.has_been_out:
            moves.append((self._others.release, journey.route))
        return moves + self._unlocking + self._unknowns(journey)

    def _dropouts(self, course: Course) -> list[Call]:
        """Under a loco with no wagon that the detector would see. The train stands until it is over."""
        train = self._world.trains[0]
        section = train.loco_in if train.loco_in in course.sections else None
        sees = self._world.sees.get(section or "")
        is_watched = self._world.sees.keys() >= {*course.sections}  # or it would seem to have gone on, unseen
        is_all_that_is_seen = sees is Sees.LOCOS or (sees is Sees.ALL and len(train.body) == 1 and is_watched)
        return [self._fail(Defect.DROPOUT, section)] if section and is_all_that_is_seen else []

    def _unknowns(self, journey: Journey) -> list[Call]:
        """Where the loco is or is about to be; in a thorough search, anywhere."""
        world, course, train = self._world, journey.course, self._world.trains[0]
        watched = [it for it in (*course.sections, course.after) if it and it in world.sees]
        is_outside = not (course.before or journey.has_set_out)
        ahead = course.sections if is_outside else trains.way_ahead(world, train).sections
        near = (train.loco_in, *ahead[:1])
        return [self._fail(Defect.UNKNOWN, it) for it in watched if it in near or self._thorough]

    def _fail(self, how: Defect, section: str) -> Call:
        return (mishaps.go_wrong, self._world, self._routes_judge, Fault(how, section))

    # Liveness

    def stays_held(self, values: Values) -> Accident | None:
        """If nothing but ordinary movements and messages have happened, and they can get no further."""
        world = self._world
        world.store.look_at(values)
        journeys = {index: it for index in TRAINS if (it := self._journeys.of.get(index))}
        is_ordinary = not world.mishap.get() and not any(it.is_misreported for it in journeys.values())
        if not journeys or not is_ordinary or not self._can_all_finish(journeys):
            return None
        moves = [move for index, journey in journeys.items() for move in self._forward(index, journey)]
        if any(world.store.call(values, it).code for it in moves):
            return None
        why = self._why_not_over(values, journeys) or world.store.call(values, (self._why_not_free,)).value
        return Accident(Harm.LINE_NEVER_FREE, self._line.sections[0], why) if why else None

    def _can_all_finish(self, journeys: dict[int, Journey]) -> bool:
        """A second movement may find no track in a station, and a shunting move that is past its signal no way back."""
        first = journeys[0]
        if first.shunts and first.has_set_out:
            return self._journeys.has_ended(0)
        if first.has_set_out and self._needs_another_line(self._world.trains[0].waits_at):
            return False
        return 1 not in self._world.trains or (1 in journeys and not first.course.after)

    def _needs_another_line(self, signal: str | None) -> bool:
        """With no signal to stop at in the next station, a train can go on only with that line's permission."""
        table = self._world.table
        routes = [it.name for it in table.routes_from[signal] if not it.shunts] if signal else []
        uses, departures = map(table.line_uses.get, routes), map(table.ties.departures.get, routes)
        own = {f"{it.sender}-{it.receiver}" for it in self._line.courses}
        return bool(routes) and all(
            (use and use.end not in own) or (departure and departure.stretch != self._line.stretch)
            for use, departure in zip(uses, departures, strict=True)
        )

    def _why_not_over(self, values: Values, journeys: dict[int, Journey]) -> Message | None:
        """With the box's own reason."""
        world, steps = self._world, self._journeys
        for index, journey in ((index, it) for index, it in journeys.items() if not it.is_over):
            why: Message | str = ""
            for step in steps.ask, steps.clear_signal, steps.report if journey.has_set_out else steps.answer:
                world.refusal = None
                world.store.run(values, (step, index))
                why = why or (_BECAUSE(cause=world.refusal.cause) if world.refusal else "")
            return _STUCK(number=index + 1, sender=journey.course.sender, receiver=journey.course.receiver, why=why)
        return None

    def _why_not_free(self) -> Message | None:
        world, line = self._world, self._line
        if self._journeys.messages.is_held():
            return _STILL_HELD(line=line.name)
        detected = (it for it in line.sections if it in world.sees)
        taken = [it for it in detected if world.state.sections[it].reading is not Reading.CLEAR]
        taken += (it for it in line.sections if world.state.held(Kind.SECTION, it) and it not in taken)
        return _STILL_TAKEN(line=line.name, sections=listed(taken)) if taken else None
