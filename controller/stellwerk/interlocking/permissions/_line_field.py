"""What the track can tell one end of a line: is it free, and has a train come or gone (rules 36 and 37)?"""

from collections.abc import Iterable

from stellwerk.interlocking.elements import UNDER_VEHICLES, why_barred, why_not_clear
from stellwerk.interlocking.model import Reading, Step
from stellwerk.interlocking.permissions._line_trains import (
    exits,
    has_number_of,
    has_working_detector,
    is_blind,
    last_block,
    routes_over,
    trains_on,
    trains_past_exit_signals,
)
from stellwerk.interlocking.permissions._sidings import is_known_open, locks_on
from stellwerk.interlocking.permissions._signal_proof import why_not_known_at_stop
from stellwerk.interlocking.sites import why_open
from stellwerk.interlocking.trains import hides_wagons, is_seen, trains_in
from stellwerk.layout import Kind, LineEnd
from stellwerk.line_block import FRONT_IN, WHOLLY_IN, EndState, Trip, TripStage
from stellwerk.text import Message as M

_NOT_IN = M("{train} has not been seen to come in whole", "{train} ist nicht vollständig eingefahren")
_TAIL_UNSEEN = M(
    "{train} has not been seen to come in whole: {cause}", "{train} ist nicht vollständig eingefahren: {cause}"
)
_NOT_AT_STOP = M(
    "the entry signal {name} is not at stop, for all that is known: {cause}",
    "das Einfahrsignal {name} steht nicht sicher auf Halt: {cause}",
)
_SHUNTING = M("shunting route {route} leads onto the line", "Rangierstraße {route} führt auf die Strecke")
_BLIND = M("the state of the detector of {name} is not known", "die Meldung von {name} fehlt")
_LEAVES = M(
    "a train in {name} is past its exit signal, and heads for the line",
    "ein Zug in {name} ist am Ausfahrsignal vorbei und fährt auf die Strecke zu",
)
_LOST = M(
    "{train} was lost by the detectors before it got to the end of our part of the line",
    "{train} wurde vor dem Ende unseres Streckenteils nicht mehr gemeldet",
)
_NOT_REACHED = M("{train} has not been seen to reach {name}", "{train} wurde in {name} noch nicht gemeldet")
_STILL_IN = M("{train} is still in {name}", "{train} ist noch in {name}")


class LineField:
    def __init__(self, step: Step, end: LineEnd) -> None:
        self._step = step
        self._end = end

    # Is the line free?

    def why_not_clear(self, track: int, nearest_only: bool = False, unless_unknown: bool = False) -> M | None:
        return self._why_taken(self._end.tracks[track].sections[: 1 if nearest_only else None], unless_unknown)

    def _why_taken(self, sections: Iterable[str], unless_unknown: bool = False) -> M | None:
        """What has no detector is the signaller's to look at."""
        step = self._step
        for section in sections:
            unseen = section in step.equipment.undetected
            unseen |= unless_unknown and step.state.sections[section].reading is Reading.UNKNOWN
            if not unseen and (refusal := why_not_clear(step, section, UNDER_VEHICLES)):
                return refusal.cause
        return None

    def why_blind(self, track: int, with_inner: bool = False) -> M | None:
        found = self._end.tracks[track]
        sections = (*found.sections, found.inner if with_inner else None)
        return next((_BLIND(name=it) for it in sections if it and is_blind(self._step, it)), None)

    def why_not_seen_free(self, track: int, trip: Trip) -> M | None:
        """Every detector works, and shows no vehicle where no train that we know of can be."""
        found, state = self._end.tracks[track], self._state
        own = [it for it in state.own_on(self._end, track) if it.under_way and it.is_journey]
        ahead = [it for it in state.coming_on(self._end, track) if it.under_way and it.is_journey]
        if not own and not ahead:
            must_be_empty = found.sections
        elif not own and found.post_gate and all(it.past_post for it in ahead):
            must_be_empty = found.sections[found.sections.index(found.post_gate[0]) :]
        else:
            must_be_empty = ()
        return self.why_blind(track) or self._why_taken(must_be_empty)

    def why_barred(self, track: int) -> M | None:
        """Rule 18: a barred point may be run over as it lies, so only sections count."""
        bars = (why_barred(self._step, Kind.SECTION, it) for it in self._end.tracks[track].sections)
        return next((it.cause for it in bars if it), None)

    def why_key_is_out(self, track: int) -> M | None:
        """On a person's word. Where only a contact says so, that may be wrong, and is merely a doubt."""
        step = self._step
        for site in locks_on(step, self._end.tracks[track]):
            by_word = site not in step.equipment.key_switches or step.state.slots[site].released
            if by_word and is_known_open(step, site) and (refusal := why_open(step, site)):
                return refusal.cause
        return None

    def why_in_use(self, track: int) -> M | None:
        step, found = self._step, self._end.tracks[track]
        for route in (it for section in (found.inner, *found.sections) if section for it in routes_over(step, section)):
            if route.shunts and (use := step.table.line_uses.get(route.name)) and use.end == self._end.name:
                return _SHUNTING(route=route.name)
        return None

    def why_train_leaves(self, track: int, but: Trip | None = None) -> M | None:
        """No signal is left to stop it. A train that the block knows to be on its way is the block's business."""
        step, own = self._step, self._state.own_on(self._end, track)
        for train in trains_past_exit_signals(step, self._end, track) if self._end.is_here else ():
            routes = {it.name for it in routes_over(step, train.front)}
            known = (it for it in own if it.under_way or it == but)
            if not any(it.route in routes or has_number_of(step, train, it) for it in known):
                return _LEAVES(name=train.front)
        return None

    # Has a train gone?

    def sees_departure(self, track: int) -> bool:
        return not all(map(self._step.cannot_report_entry, self._end.tracks[track].sections[:1]))

    def why_seen_under_way(self, track: int, trip: Trip) -> M | None:
        """For a train that is said to be still at its station. The telephone's word is checked by our detectors."""
        if self._end.is_here:
            leaving = next(trains_past_exit_signals(self._step, self._end, track), None)
            return leaving and _LEAVES(name=leaving.front)
        here, index = self._other_end(track)
        coming = [it for it in here._state.coming_on(here._end, index) if it.under_way and it.is_journey]
        if any(it.id == trip.id and it.progress for it in coming):
            return _STILL_IN(train=trip.label, name=here._end.station)
        sections = here._end.tracks[index].sections
        return here._why_taken(sections[-1:] if len(coming) > 1 else sections)

    # Has a train come?

    def why_not_arrived(self, track: int, trip: Trip) -> M | None:
        if why := self._why_not_in(track, trip):
            return why
        if not self._end.is_here:
            here, index = self._other_end(track)
            return here._why_not_gone(index, trip)
        return self._why_something_is_left(track, trip)

    def _why_not_in(self, track: int, trip: Trip) -> M | None:
        """Its front, and then its tail, have passed the entry signal. The rest of a parted train may be lifted off."""
        step, found = self._step, self._end.tracks[track]
        if not found.sections or not step.equipment.undetected.isdisjoint((found.inner, found.sections[0])):
            return None if trip.stage is TripStage.GONE else _NOT_IN(train=trip.label)
        if trip.progress >= (FRONT_IN if trip.no_tail else WHOLLY_IN):
            return None
        nearest = found.sections[0]
        only_inferred = trip.progress == FRONT_IN and hides_wagons(step, nearest) and not is_seen(step, nearest)
        cause = self._why_taken([nearest]) if only_inferred else None
        return _TAIL_UNSEEN(train=trip.label, cause=cause) if cause else _NOT_IN(train=trip.label)

    def _why_something_is_left(self, track: int, trip: Trip) -> M | None:
        """On the part of the line that no other train may be in."""
        found = self._end.tracks[track]
        others = [it for it in self._state.coming_on(self._end, track) if it.is_journey and it.id != trip.id]
        if any(it.progress for it in others):  # our own post has let one on behind it
            return None
        running = [it for it in others if it.under_way]
        if trip.on_sight or any(it.on_sight for it in running):
            must_be_empty = found.sections[:1]
        else:
            must_be_empty = last_block(self._step, found) if running else found.sections
        return self.why_not_clear(track, nearest_only=True) or self._why_taken(must_be_empty, unless_unknown=True)

    def _why_not_gone(self, track: int, trip: Trip) -> M | None:
        """For our own train, which the telephone reports back: it has run off the last section that we can see."""
        if trip.id in self._state.watch.lost:
            return _LOST(train=trip.label)
        own = self._state.own_on(self._end, track)
        others = [it for it in own if it.is_journey and it.stage is TripStage.GONE and it.id != trip.id]
        return (
            self._why_still_shown(track, trip, is_alone=not others)
            or self._why_under_a_failed_detector(track, trip)
            or (self._why_not_through_last_block(track, trip, others) if others and trip.ordinary else None)
            or self._why_still_at_its_signal(track, trip)
        )

    def _watched(self, track: int) -> list[str]:
        return [it for it in self._end.tracks[track].sections if has_working_detector(self._step, it)]

    def _why_still_shown(self, track: int, trip: Trip, is_alone: bool) -> M | None:
        step, watched = self._step, self._watched(track)
        for train in (*trains_past_exit_signals(step, self._end, track), *trains_on(step, tuple(watched))):
            is_it = has_number_of(step, train, trip) or is_alone
            seen = [it for it in train.sections if is_seen(step, it)]
            is_short_of_the_end = bool(watched) and train.front != watched[-1]
            if is_it and (seen or is_short_of_the_end):
                return _STILL_IN(train=trip.label, name=(*seen, train.front)[0])
        return None

    def _why_under_a_failed_detector(self, track: int, trip: Trip) -> M | None:
        """A working one further out has yet to see it."""
        step, sections, watched = self._step, self._end.tracks[track].sections, self._watched(track)
        before_the_last = sections[: sections.index(watched[-1])] if watched else ()
        for train in trains_on(step, before_the_last):
            if train.front in before_the_last and has_number_of(step, train, trip):
                return _STILL_IN(train=trip.label, name=train.front)
        return None

    def _why_not_through_last_block(self, track: int, trip: Trip, others: list[Trip]) -> M | None:
        """With trains behind it. A dropout may have mixed up their numbers, but none of them can have overtaken it."""
        step, found = self._step, self._end.tracks[track]
        last = found.sections[-1]
        if not has_working_detector(step, last):
            return None
        if trip.id in self._state.watch.short_of_the_end:
            return _NOT_REACHED(train=trip.label, name=last)
        is_alone_there = all(it.posts < len(found.posts) and not it.past_post for it in others)
        return _STILL_IN(train=trip.label, name=last) if is_alone_there and is_seen(step, last) else None

    def _why_still_at_its_signal(self, track: int, trip: Trip) -> M | None:
        step, run = self._step, self._step.state.runs.get(trip.route)
        for route in exits(step, self._end, track):
            is_seen_waiting = run and not run.entered and is_seen(step, route.approach)
            may_be_there = is_seen_waiting or trip.id in self._state.watch.only_told
            if may_be_there and any(has_number_of(step, it, trip) for it in trains_in(step, route.approach)):
                return _STILL_IN(train=trip.label, name=route.approach)
        return None

    def is_drawing_in(self, track: int) -> bool:
        """A train's front is just behind the entry signal, on a route that goes further."""
        step, found = self._step, self._end.tracks[track]
        routes = (it for it in routes_over(step, found.inner or "") if it.start == found.entry and not it.shunts)
        is_there = any(it.front == found.inner for it in trains_in(step, found.inner))
        return is_there and any(step.state.runs[it.name].entered and len(it.sections) > 1 for it in routes)

    def why_not_at_stop(self, track: int) -> M | None:
        entry = self._end.tracks[track].entry
        cause = why_not_known_at_stop(self._step, entry) if entry else None
        return cause and _NOT_AT_STOP(name=entry, cause=cause)

    @property
    def _state(self) -> EndState:
        return self._step.state.ends[self._end.name]

    def _other_end(self, track: int) -> tuple["LineField", int]:
        return LineField(self._step, self._step.layout.ends[self._end.opposite]), len(self._end.tracks) - 1 - track
