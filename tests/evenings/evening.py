"""A seeded evening: trains, dirt and a signaller on a simulated box, under the judge's eyes."""

import random
from collections import Counter, deque

from evenings import duties
from evenings.judge import Judge
from evenings.railways import EAST, LONGEST, RAILWAYS, WEST
from evenings.signaller import Signaller
from stellwerk.interlocking.model import Level, Notice, TimeUp
from support import Play

TICK = 1.0
THREE_HOURS = 3 * 3600


class FalseAlarm(AssertionError):
    pass


def _is_lit(train):
    return any(it.lit for it in train.vehicles)


class Evening:
    def __init__(self, railway, sees, seed, shunts=True, declared=LONGEST):
        self.railway, self.shunts = RAILWAYS[railway], shunts
        self.rng = random.Random(f"{railway} {sees} {seed}")
        self.play = Play(self.railway.text(sees, declared, seed))
        self._place_reeds()
        self.judge = Judge(self.play.field)
        self.signaller = Signaller(self.play, self.judge, self.rng)
        self.bookings = duties.Bookings()
        self.crews, self.done = [], Counter()
        self.dwell = 60  # seconds at a platform, at most
        self.turning = self.reporting = False  # at the terminus: a loco has yet to run round; the line is taken
        self.history = deque(maxlen=60)
        self._dirty = {}
        self._alarms = []
        self._routes = {(it.start, it.end, it.shunts): it for it in self.play.box.kernel.table.routes.values()}
        self.play.box.listeners.append(self._note)
        self._duties = list(self._roster())

    @property
    def now(self):
        return self.play.bench.clock.now()

    def route(self, start, end, shunts):
        return self._routes[start, end, shunts]

    def sign_on(self, crew):
        self.crews.append(crew)
        return crew

    def crew_in(self, sections):
        return next((it for it in self.crews if set(sections) & set(it.train.sections)), None)

    def wagons_in(self, section):
        return next((it for it in self.play.field.trains if section in it.sections), None)

    def run(self, seconds=THREE_HOURS):
        """A failure carries the last events, and where the vehicles were."""
        end = self.now + seconds
        try:
            while self.now < end:
                self._tick()
        except AssertionError as error:
            error.add_note("\n".join(f"{when:8.1f} {event}   {where}" for when, event, where in self.history))
            raise
        return self

    def _place_reeds(self):
        """Anywhere, but so that the magnet of a loco that stands at a signal has passed the one in front of that."""
        for name, section in self.play.box.layout.sections.items():
            margin = 0.1 if name in self.play.box.layout.movables else 18 / section.length
            self.play.field.survey.reed_places[name] = self.rng.uniform(margin, 1 - margin)

    def _has_one_kind_of_detector(self):
        """Otherwise a train that comes from the line with unseen wagons first cannot be told from an intruder."""
        return len({it.sees for it in self.play.box.layout.sections.values()}) == 1

    def _roster(self):
        if self.railway.neighbour:
            yield duties.to_the_terminus(self, 100, ("goods", "goods", "coaches", "lit"))
            pushed = ["pushed"] if self._has_one_kind_of_detector() else []
            yield duties.to_the_terminus(self, 1001, ("railcar", "push-pull", *pushed))
            return
        au, berg = self.railway.stations
        yield duties.round_the_oval(self, "goods", "goods", berg, berg.tracks[1], WEST)
        yield duties.round_the_oval(self, "express", self.rng.choice(["coaches", "lit"]), au, au.tracks[0], EAST)
        yield duties.round_the_oval(self, "railcar", "railcar", berg, berg.tracks[0], EAST)

    def _tick(self):
        self.rng.shuffle(self._duties)
        for duty in self._duties:
            next(duty)
        self.bookings.tidy(self.play.field.trains)
        self.signaller.spare_moment()
        if self.crews and self.rng.random() < 0.03:
            self._soil(self.rng.choice(self.crews).train)
        self.play.bench.clock.advance(TICK)
        self.judge.check()
        if self._alarms:
            raise FalseAlarm(self._alarms[0])

    def _soil(self, train):
        """It stalls, or stands on dirt, until it gets a push; or it rolls on without contact for a moment."""
        if train in self._dirty or train.gone:
            return
        if stalls := train.standing or self.rng.random() < 0.5:
            train.stall()
        else:
            train.set_contact(False)
        self.done["stalls" if stalls else "flickers"] += 1
        # Behind a lit last coach, a loco that misses a whole section cannot be told from an intruder.
        seconds = self.rng.uniform(2, 40) if stalls else self.rng.uniform(0.2, 1 if _is_lit(train) else 2.5)
        self._dirty[train] = self.play.bench.clock.later(seconds, lambda: self._clean(train))

    def _clean(self, train):
        del self._dirty[train]
        if not train.gone:
            self.signaller.hear_of_regained_contact(train.sections)
            train.set_contact(True)
            train.resume()

    def _note(self, event, outcome):
        if not outcome.refusal and (outcome.touched or not isinstance(event, TimeUp)):
            self.history.append((self.now, event, {it.name: it.sections for it in self.play.field.trains}))
        notices = (it for it in outcome.effects if isinstance(it, Notice) and it.level is not Level.INFO)
        self._alarms += [it.message.render() for it in notices]
