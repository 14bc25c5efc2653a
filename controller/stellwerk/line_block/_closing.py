"""Taking the line for something other than a journey: closing a track, shunting past the limit, and danger."""

from stellwerk.books import unclear
from stellwerk.line_block import _block as block
from stellwerk.line_block import _trips as trips
from stellwerk.line_block import _wording as wording
from stellwerk.line_block import _words as say
from stellwerk.line_block._draft import EndDraft
from stellwerk.line_block._state import Permit, Trip, TripPurpose, TripStage, own_track, their_track
from stellwerk.line_block._wording import Said


def _track(draft: EndDraft, said: Said) -> int:
    """A track of a double line is named by the way its trains run."""
    end = draft.end
    if {said.place.casefold(), said.goal.casefold()} != {end.station.casefold(), end.neighbour.casefold()}:
        unclear(say.WRONG_PLACE(word=f"{said.place}-{said.goal}", names=end.name))
    return int(end.double and said.goal.casefold() == end.station.casefold())


def _ours(draft: EndDraft, track: int) -> Trip | None:
    return next((it for it in draft.state.own_on(draft.end, track) if it.purpose is TripPurpose.CLOSURE), None)


def ask_closure(draft: EndDraft, said: Said) -> None:
    trips.ask(draft, draft.new_trip("", TripPurpose.CLOSURE)._replace(wrong=bool(_track(draft, said))))


def agree_closure(draft: EndDraft, said: Said) -> None:
    trip = trips.offered(draft, "", TripPurpose.CLOSURE)
    if their_track(draft.end, trip) != _track(draft, said):
        draft.refuse(say.OTHER_WORDING(text=wording.acceptance(draft.end, trip)), "30 (5)")
    trips.agree(draft, trip)


def close(draft: EndDraft, said: Said) -> None:
    """No consent is needed while a train cannot get through (FV § 30 (5))."""
    end, state, track = draft.end, draft.state, _track(draft, said)
    if block.closure_of(end, state, track):
        draft.refuse(say.CLOSED(name=end.name))
    trip = _ours(draft, track)
    if trip and trip.accepted:
        draft.check(block.why_not_go(end, state, trip))
    elif (
        any(it.stage is TripStage.GONE for it in (*state.own_on(end, track), *state.coming_on(end, track))) and not trip
    ):
        draft.add(trip := draft.new_trip("", TripPurpose.CLOSURE)._replace(wrong=bool(track), permit=Permit.BY_HAND))
    else:
        draft.refuse(say.NOT_AGREED(name=end.neighbour), "30 (5)")
    draft.change_mine(trip._replace(stage=TripStage.GONE))
    draft.write("", "Sperrung", f"Gleis {wording.track_of(end, trip.wrong)} gesperrt")


def open_again(draft: EndDraft, said: Said) -> None:
    end, track = draft.end, _track(draft, said)
    trip = _ours(draft, track)
    if trip is None or trip.stage is not TripStage.GONE:
        if block.closure_of(end, draft.state, track):
            draft.refuse(say.NOT_CLOSED_HERE, "30 (8)")
        draft.refuse(say.NOT_CLOSED)
    for other in (*draft.state.own_on(end, track), *draft.state.coming_on(end, track)):
        if other.purpose is not TripPurpose.CLOSURE and (other.under_way or other.accepted):
            draft.refuse(say.STILL_OUT(train=other.label), "30 (8)")
    draft.check(draft.field.why_not_clear(track, unless_unknown=True), "30 (8)")
    trips.end_trip(draft, trip, f"Sperrung des Gleises {wording.track_of(end, trip.wrong)} aufgehoben")


def ask_shunting(draft: EndDraft, _: Said) -> None:
    trips.ask(draft, draft.new_trip("", TripPurpose.SHUNTING)._replace(wrong=draft.end.double))


def agree_shunting(draft: EndDraft, _: Said) -> None:
    trips.agree(draft, trips.offered(draft, "", TripPurpose.SHUNTING))


def shunting_ends(draft: EndDraft, _: Said) -> None:
    trip = trips.ours(draft, "", TripPurpose.SHUNTING)
    track = own_track(draft.end, trip)
    draft.check(draft.field.why_in_use(track) or draft.field.why_not_clear(track), "80 (2)")
    trips.end_trip(draft, trip._replace(route=""), "Rangieren beendet")


def danger(draft: EndDraft, said: Said) -> None:
    present = said.kind == "danger"
    if not present and not draft.state.danger:
        draft.refuse(say.NO_DANGER)
    draft.state = draft.state._replace(danger=present)
    draft.write("", "Gefahr" if present else "Vermerk", wording.DANGER if present else wording.NO_DANGER)
