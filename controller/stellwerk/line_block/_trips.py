"""Messages about one trip: offering, accepting, departure and arrival (FV §§ 13 to 16, 28, 29, 31, 32 and 103)."""

from stellwerk.books import Subject
from stellwerk.line_block import _block as block
from stellwerk.line_block import _hindrances as hindrances
from stellwerk.line_block import _wording as wording
from stellwerk.line_block import _words as say
from stellwerk.line_block._draft import EndDraft, find, train_number
from stellwerk.line_block._running_order import check_may_be_offered
from stellwerk.line_block._state import Answer, Permit, Trip, TripPurpose, TripStage, own_track, their_track
from stellwerk.line_block._wording import Said
from stellwerk.timetable import time_of_day

BELL = "Läutesignal"
AT_REST = "Ruhesignal"


def offer(draft: EndDraft, said: Said) -> None:
    end, train = draft.end, train_number(said.train)
    if said.here and _coming(draft, said.other, TripPurpose.TRAIN):
        report_back(draft, said._replace(what="", train=said.other, banked="any"))
    if said.wrong and not end.double:
        draft.refuse(say.SINGLE, "28 (1)")
    trip = draft.new_trip(train, said.purpose)
    trip = trip._replace(banked=bool(said.banked), returns=bool(said.returns), wrong=bool(said.wrong))
    if trip.purpose is TripPurpose.CLOSED_RUN:
        only_theirs = end.double and not block.closure_of(end, draft.state, 0)
        on_sight = block.has_order(draft.state, train, Subject.VORSICHT)
        trip = trip._replace(wrong=trip.wrong or only_theirs, on_sight=on_sight)
    first = None
    if said.conditional:
        if end.double:
            draft.refuse(say.NO_CONDITION, "28 (4)")
        first = coming(draft, said.other, TripPurpose.TRAIN)
        trip = trip._replace(after=first.id)
    if trip.purpose is TripPurpose.TRAIN:
        check_may_be_offered(draft, train, first.train if first else "")
    ask(draft, trip, first.label if first else "")


def ask(draft: EndDraft, trip: Trip, first: str = "") -> None:
    """To ask again for what was not accepted replaces the old question."""
    if earlier := draft.mine(trip.train, trip.purpose):
        if earlier.waiting:
            draft.change_mine(earlier._replace(stage=TripStage.ENDED))
        elif trip.purpose is not TripPurpose.CLOSURE:
            draft.refuse(say.TWICE(train=trip.label))
    end, state = draft.end, draft.state
    draft.check_room()
    draft.check(block.why_silent(state, trip) or block.why_danger(end, state))
    draft.check(
        block.why_opposed(end, state, trip, trip.after) or block.why_not_follow(end, state, trip, offering=True)
    )
    draft.add(trip)
    draft.write(trip.train, "Angebot", wording.question(end, trip, first))


def accept(draft: EndDraft, said: Said) -> None:
    trip = offered(draft, said.train, said.purpose)
    first = next((it for it in draft.state.mine if it.id == trip.after and it.stage is not TripStage.ENDED), None)
    condition = said.other.casefold() if said.conditional else None
    if (
        (first and condition != first.train.casefold())
        or (condition and not trip.after)
        or bool(said.wrong) != trip.wrong
    ):
        text = wording.acceptance(draft.end, trip, first.label if first else "")
        draft.refuse(say.OTHER_WORDING(text=text), "28 (4)" if trip.wrong else "13 (8)" if first else "13 (7)")
    agree(draft, trip, first.label if first else "")


def agree(draft: EndDraft, trip: Trip, first: str = "", has_looked: bool = False) -> None:
    draft.check(block.why_not_accept(draft.end, draft.state, trip))
    draft.check(hindrances.hindrance_to_accepting(draft, trip), "13 (9)")
    draft.check(None if has_looked else hindrances.doubt_about_accepting(draft, trip), "13 (9)")
    draft.write(trip.train, "Annahme", wording.acceptance(draft.end, trip, first))
    draft.change_theirs(trip._replace(answer=Answer.YES))


def offered(draft: EndDraft, train: str, purpose: TripPurpose) -> Trip:
    trip = find((it for it in draft.state.theirs if it.waiting), train, purpose)
    return trip or draft.refuse(say.NOT_OFFERED(name=draft.end.neighbour, train=f"{purpose} {train}".strip()))


def wait(draft: EndDraft, said: Said) -> None:
    waiting = (
        [offered(draft, said.train, said.purpose)] if said.train else [it for it in draft.state.theirs if it.waiting]
    )
    if len(waiting) != 1:
        draft.refuse(say.WHICH)
    draft.change_theirs(waiting[0]._replace(answer=Answer.WAIT))
    draft.write(waiting[0].train, "Nein", wording.WAIT)


def withdraw(draft: EndDraft, said: Said) -> None:
    trip = ours(draft, said.train, said.purpose)
    if trip.id in draft.state.watch.seen_coming:
        draft.refuse(say.WAS_SEEN(train=trip.label, end=draft.end.opposite))
    if trip.stage is TripStage.GONE:
        if not is_still_here(draft, trip):
            draft.refuse(say.HAS_LEFT(train=trip.label))
        draft.mark("passed", trip.train, present=False)
    end_trip(draft, trip, f"{trip.label} {'entfällt' if not trip.train else 'kommt nicht'}")


def is_still_here(draft: EndDraft, trip: Trip) -> bool:
    """Its "ab" came early: it has passed no signal, and the detectors that would have seen it go have not."""
    is_told_by_telephone = not draft.end.is_here
    return (
        trip.id in draft.state.watch.only_told
        and (is_told_by_telephone or not trip.on_line)
        and not draft.field.why_seen_under_way(own_track(draft.end, trip), trip)
    )


def ours(draft: EndDraft, train: str, purpose: TripPurpose) -> Trip:
    label = f"{purpose} {train}".strip()
    return draft.mine(train, purpose) or draft.refuse(say.NOT_OURS(train=label, name=draft.end.neighbour))


def end_trip(draft: EndDraft, trip: Trip, text: str) -> None:
    if trip.route:
        draft.refuse(say.ROUTE_SET(route=trip.route, train=trip.label))
    draft.change_mine(trip._replace(stage=TripStage.ENDED))
    draft.write(trip.train, "Vermerk", text)


def departed(draft: EndDraft, said: Said) -> None:
    """Where no detector has reported it. On double track it also gives a number to a train that had none."""
    end, train = draft.end, train_number(said.train)
    trip = draft.mine(train, said.purpose) or draft.mine("?", said.purpose)
    if trip is None and not end.offers and said.purpose is TripPurpose.TRAIN:
        draft.check_room()
        draft.add(trip := draft.new_trip(train)._replace(permit=Permit.STANDING))
    trip = trip or ours(draft, train, said.purpose)
    if trip.stage is not TripStage.GONE:
        draft.check(block.why_not_go(end, draft.state, trip))
        if trip.permit is Permit.STANDING:  # no acceptance has shut the sidings for it
            draft.check(block.why_unlocked(end, draft.state, own_track(end, trip)))
    # Where a detector will see it go, it may still stand at its signal, which must not drop in front of it.
    on_line = trip.on_line or not draft.field.sees_departure(own_track(end, trip))
    leave(draft, trip._replace(train=train if trip.train == "?" else trip.train, on_line=on_line))
    if trip.stage is not TripStage.GONE and trip.is_train and not (on_line and end.is_here):
        draft.notice(only_told=draft.state.watch.only_told | {trip.id})


def leave(draft: EndDraft, trip: Trip) -> None:
    """Vorblocken, with the Abmeldung."""
    draft.change_mine(trip._replace(stage=TripStage.GONE))
    draft.mark("passed", trip.train)
    where = f" in {draft.end.station}" * (trip.purpose is TripPurpose.CLOSED_RUN)
    if trip.purpose is not TripPurpose.SHUNTING:
        draft.write(trip.train, "Abmeldung", f"{wording.named(trip)}{where} ab {time_of_day(draft.minute)}")


def take(draft: EndDraft, trip: Trip, route: str) -> None:
    """Its route is set. Only trains are rung out (FV § 16 (4), § 31 (10), § 103 (2))."""
    if trip not in draft.state.mine:
        draft.add(trip)
    draft.change_mine(
        trip._replace(stage=TripStage.GONE if trip.stage is TripStage.GONE else TripStage.TAKEN, route=route)
    )
    if trip.purpose is TripPurpose.TRAIN:
        draft.write(trip.train, BELL, f"Abläutesignal für {trip.label}")


def give_back(draft: EndDraft, trip: Trip) -> None:
    """Its route is free again. If it has neither passed the signal nor been on the line, its acceptance is good."""
    trip = trip._replace(route="")
    if trip.on_line or trip.stage in (TripStage.GONE, TripStage.ENDED):
        draft.change_mine(trip)
        if trip.stage is TripStage.TAKEN:
            leave(draft, trip)
        return
    draft.change_mine(trip._replace(stage=TripStage.ENDED if trip.permit is Permit.STANDING else TripStage.OFFERED))
    if trip.purpose is TripPurpose.TRAIN:
        draft.write(trip.train, BELL, AT_REST)


def _coming(draft: EndDraft, train: str, purpose: TripPurpose) -> Trip | None:
    accepted = [it for it in draft.state.theirs if it.accepted]
    return find(accepted, train, purpose) or find(accepted, "?", purpose)


def coming(draft: EndDraft, train: str, purpose: TripPurpose) -> Trip:
    cause = say.NOT_COMING(train=f"{purpose} {train}", name=draft.end.neighbour)
    return _coming(draft, train, purpose) or draft.refuse(cause)


def report_back(draft: EndDraft, said: Said) -> None:
    trip = coming(draft, said.train, said.purpose)
    if trip.no_tail and said.kind != "complete":
        draft.refuse(say.NO_TAIL(train=trip.label), "32 (8)")
    if trip.banked and not trip.returns and not said.banked and said.kind != "complete":
        draft.refuse(say.OTHER_WORDING(text=wording.arrival(draft.end, trip)), "29 (6)")
    clear_back(draft, trip)


def clear_back(draft: EndDraft, trip: Trip, has_looked: bool = False) -> None:
    """Rückmelden and Rückblocken are one."""
    if trip.returns and trip.banked:
        draft.refuse(say.BANKER_OUT(train=trip.label), "29 (11)")
    track = their_track(draft.end, trip)
    first = next((it for it in draft.state.coming_on(draft.end, track) if it.ordinary and it.under_way), trip)
    if trip.ordinary and first.id != trip.id:
        draft.refuse(say.OUT_OF_ORDER(train=trip.label, other=first.label))
    draft.check(None if has_looked else hindrances.doubt_about_reporting_back(draft, trip), "14 (3)")
    draft.check(draft.field.why_not_at_stop(track), "14 (3)")
    draft.change_theirs(trip._replace(answer=Answer.BACK))
    draft.mark("passed", trip.train)
    draft.write(trip.train, "Rückmeldung", wording.arrival(draft.end, trip))


def run_ends(draft: EndDraft, said: Said) -> None:
    """A Sperrfahrt has arrived at either end, or a trolley has been lifted off."""
    trip = draft.mine(said.train, said.purpose)
    if said.purpose is TripPurpose.TRAIN or (said.purpose is TripPurpose.TROLLEY) == bool(said.place):
        draft.refuse(
            say.OTHER_WORDING(text=f"{said.purpose} {said.train} hier"),
            "14 (4)" if said.purpose is TripPurpose.TRAIN else "",
        )
    if said.place and said.place.casefold() != draft.end.station.casefold():
        draft.refuse(say.WRONG_PLACE(word=said.place, names=draft.end.station))
    if trip is None:
        return clear_back(draft, coming(draft, said.train, said.purpose))
    if trip.stage is not TripStage.GONE:
        draft.refuse(say.NOT_LEFT(train=trip.label))
    draft.check(
        draft.field.why_not_clear(own_track(draft.end, trip), nearest_only=trip.on_sight),
        "31 (18)" if said.place else "",
    )
    return end_trip(draft, trip, wording.arrival(draft.end, trip) if said.place else f"{trip.label} ausgesetzt")


def banker_home(draft: EndDraft, said: Said) -> None:
    trip = ours(draft, said.train, TripPurpose.TRAIN)
    if not (trip.banked and trip.returns and trip.stage is TripStage.GONE):
        draft.refuse(say.NO_BANKER_OUT(train=trip.label))
    draft.check(draft.field.why_not_clear(own_track(draft.end, trip), nearest_only=True), "29 (7)")
    draft.change_mine(trip._replace(banked=False, returns=False))
    draft.write(trip.train, "Rückmeldung", f"Schlz von {trip.label} hier")


def no_tail(draft: EndDraft, said: Said) -> None:
    if (trip := draft.mine(said.train, said.purpose)) and trip.stage is TripStage.GONE:
        draft.change_mine(trip._replace(no_tail=True))
    else:
        draft.change_theirs((trip := coming(draft, said.train, said.purpose))._replace(no_tail=True))
    draft.write(trip.train, "Gefahr", f"{trip.label} ohne Schlusssignal, haltet Züge zurück")
