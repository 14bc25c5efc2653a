"""What stands in the way of an acceptance, or of reporting a train back (rules 36 and 37).

A *hindrance* is something that a person has done, and can undo. A *doubt* comes from a detector, which may be wrong: a
signaller who has looked overrules it with a counted command.
"""

from stellwerk.line_block import _words as say
from stellwerk.line_block._draft import EndDraft
from stellwerk.line_block._state import Trip, TripPurpose, TripStage, their_track
from stellwerk.text import Message as M


def hindrance_to_accepting(draft: EndDraft, trip: Trip) -> M | None:
    """A shunting route, a reminder, a block, or a key that is out. Only what runs on sight may go up to those."""
    track = their_track(draft.end, trip)
    in_use = None if _waits_for(draft, trip) else draft.field.why_in_use(track)
    if in_use or not trip.is_journey:
        return in_use
    if not trip.on_sight and (barred := draft.field.why_barred(track)):
        return _or_on_sight(trip, say.LIFT_IT(cause=barred))
    key = None if _goes_to_help(draft, trip) else draft.field.why_key_is_out(track)
    return key and say.SHUT_IT(cause=key)


def doubt_about_accepting(draft: EndDraft, trip: Trip) -> M | None:
    """A train of ours on its way out, a siding that is not known to be shut, or a line that is not seen to be free."""
    track = their_track(draft.end, trip)
    if trip.purpose is TripPurpose.CLOSURE:
        return None
    if leaves := draft.field.why_train_leaves(track, but=_waits_for(draft, trip)):
        return _or_by_hand(draft, trip, leaves)
    if not trip.is_journey:
        return None
    if (lock := draft.state.open_lock(track)) and not _goes_to_help(draft, trip):
        return _or_by_hand(draft, trip, say.UNLOCKED(site=lock))
    unseen = None if trip.on_sight else draft.field.why_not_seen_free(track, trip)
    return unseen and _or_on_sight(trip, _or_by_hand(draft, trip, unseen))


def doubt_about_reporting_back(draft: EndDraft, trip: Trip) -> M | None:
    """The detectors do not show it in; or the report would let the next train go towards an open siding."""
    end, track = draft.end, their_track(draft.end, trip)
    doubt = draft.field.why_not_arrived(track, trip)
    another_may_follow = not end.offers or any(
        it.ordinary and it.id != trip.id for it in draft.state.coming_on(end, track)
    )
    is_let_go_elsewhere = end.remote and not end.tracks[track].their_posts
    if not doubt and another_may_follow and is_let_go_elsewhere and trip.ordinary:
        doubt = draft.field.why_key_is_out(track)
    return doubt and say.OR_ARRIVED(cause=doubt, command=f"line {end.name} arrived {trip.train}")


def _waits_for(draft: EndDraft, trip: Trip) -> Trip | None:
    """Our own train, which a conditional offer lets go first."""
    return next((it for it in draft.state.mine if it.id == trip.after and it.stage is not TripStage.ENDED), None)


def _goes_to_help(draft: EndDraft, trip: Trip) -> bool:
    """On sight, to a train that is out on the line. That one may be stuck on the siding's point."""
    track = their_track(draft.end, trip)
    others = (*draft.state.own_on(draft.end, track), *draft.state.coming_on(draft.end, track))
    return trip.on_sight and any(it.is_journey and it.stage is TripStage.GONE for it in others)


def _or_by_hand(draft: EndDraft, trip: Trip, cause: M) -> M:
    return say.OR_ACCEPT(cause=cause, command=f"line {draft.end.name} accept {trip.train or trip.purpose}")


def _or_on_sight(trip: Trip, cause: M) -> M:
    return say.OR_ON_SIGHT(cause=cause) if trip.purpose is TripPurpose.CLOSED_RUN else cause
