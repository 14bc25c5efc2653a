"""The line block: when a trip may be accepted, when it may go, and how two ends come to agree.

An end lets nothing go without an acceptance, nor while it has itself accepted a trip that is not yet back. For two
opposing trips to go, each end would have had to accept after its own trip went and before the other's did. So safety
needs no message to arrive. For trains that are not offered, an end also accepts nothing while its own is under way.
"""

from stellwerk.books import Subject
from stellwerk.layout import LineEnd
from stellwerk.line_block import _words as say
from stellwerk.line_block._state import (
    MOST_TRIPS,
    Answer,
    EndState,
    Permit,
    Report,
    Trip,
    TripPurpose,
    TripStage,
    Watch,
    own_track,
    their_track,
)
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule

SILENCE = Rule(38)


def because(end: LineEnd, cause: M, paragraph: str = "") -> Refusal:
    """`paragraph` is the one of the FV that says so, if one does."""
    return Refusal(cause, Rule(36, paragraph and f"FV § {paragraph}"), end.neighbour)


def why_not_accept(end: LineEnd, state: EndState, trip: Trip) -> Refusal | None:
    for own in state.own_on(end, their_track(end, trip)):
        if (own.under_way or own.accepted) and own.id != trip.after and not _may_share(trip, own):
            return _in_the_way(end, own, say.OURS_FIRST)
    return why_danger(end, state)


def why_not_go(end: LineEnd, state: EndState, trip: Trip) -> Refusal | None:
    if refusal := why_danger(end, state) or why_silent(state, trip) or why_opposed(end, state, trip):
        return refusal
    if trip.permit is Permit.ACCEPTANCE and not trip.accepted:
        paragraph = "13 (7)" if trip.purpose is TripPurpose.TRAIN else ""
        return because(end, say.NOT_ACCEPTED(train=trip.label, name=end.neighbour), paragraph)
    return why_not_follow(end, state, trip) or _why_no_order(end, state, trip)


def why_danger(end: LineEnd, state: EndState) -> Refusal | None:
    if state.danger or state.their_danger:
        return because(end, say.DANGER(name=end.station if state.danger else end.neighbour), "30 (7)")
    return None


def why_unlocked(end: LineEnd, state: EndState, track: int) -> Refusal | None:
    """No main aspect leads onto a track with an open siding, even one that only the other end can see."""
    return because(end, say.UNLOCKED(site=lock)) if (lock := state.open_lock(track)) else None


def why_silent(state: EndState, trip: Trip) -> Refusal | None:
    return Refusal(state.silent, SILENCE, "") if state.silent and trip.permit is not Permit.BY_HAND else None


def why_opposed(end: LineEnd, state: EndState, trip: Trip, despite: str = "") -> Refusal | None:
    for other in state.coming_on(end, own_track(end, trip)):
        if other.after != trip.id and other.id != despite and not _may_share(trip, other):
            return _in_the_way(end, other, say.OPPOSED)
    return None


def why_not_follow(end: LineEnd, state: EndState, trip: Trip, offering: bool = False) -> Refusal | None:
    """A train may be offered, or go, once the one before it is under the cover of the next signal."""
    track = own_track(end, trip)
    own = state.own_on(end, track)
    for other in own[: own.index(trip)] if trip.under_way and trip in own else own:
        covered = (
            other.stage is TripStage.GONE and (other.past_post or other.posts) and other.ordinary and trip.ordinary
        )
        if other.id != trip.id and (other.under_way or offering) and not covered and not _may_share(trip, other):
            if other.purpose is TripPurpose.CLOSURE and other.stage is not TripStage.GONE:
                return because(end, say.CLOSURE_ASKED)
            return _in_the_way(end, other, say.AHEAD if other.stage is TripStage.GONE else say.STILL_OFFERED)
    if trip.purpose is TripPurpose.CLOSED_RUN and not closure_of(end, state, track):
        return because(end, say.NOT_CLOSED, "31 (1)")
    return None


def closure_of(end: LineEnd, state: EndState, track: int) -> Trip | None:
    trips = (*state.own_on(end, track), *state.coming_on(end, track))
    return next((it for it in trips if it.purpose is TripPurpose.CLOSURE and it.stage is TripStage.GONE), None)


def _may_share(trip: Trip, other: Trip) -> bool:
    """A Sperrfahrt runs in a closed track; with a Vorsichtsbefehl, also up to what has gone in before it."""
    kinds = {trip.purpose, other.purpose}
    return kinds == {TripPurpose.CLOSED_RUN, TripPurpose.CLOSURE} or (trip.on_sight and other.stage is TripStage.GONE)


def _in_the_way(end: LineEnd, trip: Trip, wording: M) -> Refusal:
    if trip.purpose is TripPurpose.CLOSURE:
        return because(end, say.CLOSED(name=end.name))
    if trip.no_tail:
        return because(end, say.NO_TAIL(train=trip.label), "32 (3)")
    return because(end, wording(train=trip.label, name=end.neighbour), "" if wording is say.STILL_OFFERED else "12 (1)")


def has_order(state: EndState, train: str, subject: Subject) -> bool:
    return any(it.open and (it.train, it.subject) == (train, subject) for it in state.register.orders)


def _why_no_order(end: LineEnd, state: EndState, trip: Trip) -> Refusal | None:
    wrong_way = trip.wrong and trip.purpose in (TripPurpose.TRAIN, TripPurpose.CLOSED_RUN)
    subject = Subject.BEFEHL_B if wrong_way or (trip.returns and end.double) else Subject.BEFEHL_A
    if (wrong_way or trip.returns) and not has_order(state, trip.train, subject):
        cause = say.NEEDS_ORDER(
            train=trip.label, order=subject, command=f"order {trip.train} {ORDER_WORDS[subject]} {end.name}"
        )
        return because(end, cause, "28 (6)" if wrong_way else "29 (2)" if trip.banked else "31 (7)")
    return None


ORDER_WORDS = {Subject.BEFEHL_A: "befehl-a", Subject.BEFEHL_B: "befehl-b", Subject.VORSICHT: "vorsichtsbefehl"}


def why_no_main_aspect(end: LineEnd, trip: Trip) -> Refusal | None:
    if trip.wrong or trip.purpose is TripPurpose.TROLLEY or trip.on_sight or (trip.returns and not trip.banked):
        paragraph = "28 (3)" if trip.wrong else "31 (7)" if trip.returns else ""
        paragraph = "102 (4)" if trip.purpose is TripPurpose.TROLLEY else paragraph
        return because(end, say.NO_SIGNAL(train=trip.label), paragraph)
    return None


def agreed(state: EndState, report: Report) -> EndState:
    """Each end takes the other's word for what is the other's. A trip that the other has forgotten stays."""
    copies, known = {it.id: it for it in report.theirs}, {it.id: it for it in state.theirs}
    mine = [_answered(it, copies.get(it.id)) for it in state.mine]
    mine = [it for it in mine if not (it.id in copies and copies[it.id].stage is TripStage.ENDED is it.stage)]
    listed = {it.id for it in report.mine}
    forgotten = [it._replace(forgotten=True) for it in state.theirs if it.id not in listed and it.accepted]
    theirs = [*forgotten, *(_coming(it, known.get(it.id)) for it in report.mine)]
    watch = state.watch._replace(their_unlocked=report.unlocked[::-1])
    return tidied(state._replace(mine=tuple(mine), theirs=tuple(theirs), their_danger=report.danger, watch=watch))


def _answered(trip: Trip, copy: Trip | None) -> Trip:
    if copy is None:
        return trip
    stage = TripStage.ENDED if copy.answer is Answer.BACK else trip.stage
    no_tail = trip.no_tail or copy.no_tail
    return trip._replace(stage=stage, answer=copy.answer, past_post=copy.past_post, no_tail=no_tail)


def _coming(trip: Trip, known: Trip | None) -> Trip:
    """What is under way counts as accepted, and so does an acceptance that we have forgotten giving."""
    if known:
        trip = trip._replace(
            answer=known.answer,
            progress=known.progress,
            past_post=known.past_post,
            no_tail=trip.no_tail or known.no_tail,
        )
    claims = trip.under_way or trip.permit is Permit.BY_HAND
    return trip._replace(answer=Answer.YES) if claims and trip.answer is not Answer.BACK else trip


def tidied(state: EndState) -> EndState:
    ended = [it for it in state.mine if it.stage is TripStage.ENDED][:-MOST_TRIPS]
    ways = [way for way, trips in ((1, state.mine), (-1, state.theirs)) if any(it.accepted for it in trips)]
    return state._replace(
        mine=tuple(it for it in state.mine if it not in ended),
        direction=ways[0] if len(ways) == 1 else state.direction,
        watch=_without_past_trips(state),
    )


def _without_past_trips(state: EndState) -> Watch:
    watch = state.watch
    if not (watch.let_in or watch.only_told or watch.short_of_the_end):
        return watch
    return watch._replace(
        let_in=watch.let_in.intersection(it.id for it in state.theirs if it.accepted),
        only_told=watch.only_told.intersection(it.id for it in state.mine if it.stage is TripStage.GONE),
        short_of_the_end=watch.short_of_the_end.intersection(it.id for it in state.mine if it.under_way),
    )
