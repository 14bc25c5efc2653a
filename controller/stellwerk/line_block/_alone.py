"""An end with no signaller. It acts only on what is proved, and leaves the rest to a person."""

import contextlib

from stellwerk.books import No
from stellwerk.line_block import _hindrances as hindrances
from stellwerk.line_block import _trips as trips
from stellwerk.line_block import _wording as wording
from stellwerk.line_block import _words as say
from stellwerk.line_block._draft import EndDraft
from stellwerk.line_block._state import WHOLLY_IN, Answer, Trip, their_track
from stellwerk.text import Message as M


def report_back_alone(draft: EndDraft) -> M | None:
    """Returns what a person must see to, if a train seems to be in and cannot be reported back."""
    for trip in draft.state.theirs:
        has_come = trip.progress == WHOLLY_IN and not draft.field.is_drawing_in(their_track(draft.end, trip))
        if trip.accepted and trip.is_journey and (has_come or trip.no_tail) and (why := _report_back(draft, trip)):
            command = f"tell {draft.end.name} {wording.arrival(draft.end, trip)}"
            return say.LEFT_TO_YOU(name=draft.end.station, train=trip.label, cause=why, command=command)
    return None


def _report_back(draft: EndDraft, trip: Trip) -> M | None:
    if why := _why_not_proved_in(draft, trip):
        return why
    try:
        trips.clear_back(draft, trip)
    except No as no:
        return no.refusal.cause
    return None


def _why_not_proved_in(draft: EndDraft, trip: Trip) -> M | None:
    """Rule 37: nobody has seen its tail lamp, so every detector must have."""
    if trip.no_tail:
        return say.MAY_HAVE_PARTED
    if not trip.ordinary or trip.banked:
        return say.NOT_ORDINARY
    if trip.id not in draft.state.watch.let_in:
        return say.NOT_LET_IN
    return draft.field.why_blind(their_track(draft.end, trip), with_inner=True)


def accept_alone(draft: EndDraft, linked: bool) -> None:
    """Ordinary trains that are offered outright. One that it cannot accept stays offered, and is looked at again."""
    waits_for = None
    for trip in draft.state.theirs:
        is_conditional = any(it.id == trip.after for it in draft.state.mine)
        is_its_turn = not is_conditional and not (linked and _own_offer_comes_first(draft, trip))
        if trip.waiting and trip.answer is Answer.NONE and trip.ordinary and is_its_turn:
            why = hindrances.hindrance_to_accepting(draft, trip) or hindrances.doubt_about_accepting(draft, trip)
            waits_for = why and say.NOT_YET(name=draft.end.station, train=trip.label, cause=why)
            with contextlib.suppress(No):
                trips.agree(draft, trip)
    draft.notice(waits_for=waits_for)


def _own_offer_comes_first(draft: EndDraft, trip: Trip) -> bool:
    """Two boxes that accepted each other's offers at once could send neither train. So they go by their names."""
    own = draft.state.own_on(draft.end, their_track(draft.end, trip))
    is_unanswered = any(it.waiting and it.answer is Answer.NONE and it.ordinary for it in own)
    return is_unanswered and draft.end.station < draft.end.neighbour
