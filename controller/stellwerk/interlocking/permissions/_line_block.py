"""The line block's hold on routes (rules 36 to 38)."""

from stellwerk.interlocking.elements import UNDER_VEHICLES, why_not_clear
from stellwerk.interlocking.model import Reading, Run, Step, Turn
from stellwerk.interlocking.permissions._ends import end_draft, put_back
from stellwerk.interlocking.permissions._line_trains import trains_on
from stellwerk.interlocking.permissions._line_watch import is_occupied
from stellwerk.interlocking.trains import number_in, set_number
from stellwerk.line_block import WHOLLY_IN, EndDraft, Permit, Trip, TripPurpose, TripStage, block, trips
from stellwerk.line_block import words as say
from stellwerk.table import LineUse, Route, Use
from stellwerk.text import Refusal

# Guards


def line_is_ours(turn: Turn) -> Refusal | None:
    """Rules 36 and 38: the neighbour has accepted a train for this route, and nothing else has the line."""
    if (use := turn.step.table.line_uses.get(turn.route.name)) is None:
        return None
    draft = end_draft(turn.step, use.end)
    if use.use is Use.THEIR_POST:
        return _why_not_past_their_post(turn, draft, use)
    if use.use is Use.POST:
        return _why_not_past_post(turn, draft, use)
    trip = _trip_for(turn.step, draft, use, turn.route)
    if isinstance(trip, Refusal):
        return trip
    ahead = any(it.posts or it.past_post for it in draft.state.own_on(draft.end, use.track))
    follows = ahead and trip.ordinary and trip.stage is TripStage.OFFERED
    return block.why_not_go(draft.end, draft.state, trip) or (_why_too_close(turn, draft, use) if follows else None)


def _why_too_close(turn: Turn, draft: EndDraft, use: LineUse) -> Refusal | None:
    """For a train that follows another. Not even Zs 1 is given until the tail of that one has left the block."""
    for section in turn.route.sections:
        if section in draft.end.tracks[use.track].sections and is_occupied(turn.step, section):
            why = why_not_clear(turn.step, section, UNDER_VEHICLES)
            return why and block.because(draft.end, why.cause, "12 (1)")
    return None


def signal_is_for_it(turn: Turn) -> Refusal | None:
    """Rule 36: what runs on sight, or on the wrong line, gets no main aspect; nor does a train that it runs towards."""
    use = turn.step.table.line_uses.get(turn.route.name)
    if use is None or use.use is Use.SHUNT:
        return None
    draft = end_draft(turn.step, use.end)
    if unlocked := _why_siding_ahead_is_open(draft, use):
        return unlocked
    if use.use is not Use.EXIT:
        return _why_post_stays_at_stop(draft, use)
    trip = _trip_for(turn.step, draft, use, turn.route)
    return trip if isinstance(trip, Refusal) else block.why_no_main_aspect(draft.end, trip)


def _why_siding_ahead_is_open(draft: EndDraft, use: LineUse) -> Refusal | None:
    """A block post's route looks after the sidings in this box. One that the train has left behind does not matter."""
    is_in_other_box = draft.end.remote and any(draft.state.watch.their_unlocked[use.track :][:1])
    is_ahead = use.use is Use.EXIT or (use.use is Use.POST and is_in_other_box)
    return block.why_unlocked(draft.end, draft.state, use.track) if is_ahead else None


def _why_post_stays_at_stop(draft: EndDraft, use: LineUse) -> Refusal | None:
    end, state = draft.end, draft.state
    own, coming = state.own_on(end, use.track), state.coming_on(end, use.track)
    for trip in coming if use.use is Use.POST else own:
        if trip.purpose is not TripPurpose.CLOSURE and (trip.under_way or (trip.on_sight and trip.accepted)):
            return block.because(end, say.TOWARDS(train=trip.label), "12 (1)")
    before = [it for it in own if it.posts < use.posts] if use.use is Use.POST else coming
    first = next((it for it in before if it.under_way and it.is_journey and not it.past_post), None)
    return block.why_no_main_aspect(end, first) if first and first.on_sight else None


def _trip_for(step: Step, draft: EndDraft, use: LineUse, route: Route) -> Trip | Refusal:
    end, own = draft.end, draft.state.own_on(draft.end, use.track)
    if route.name in step.state.runs and not route.shunts:
        bound = next((it for it in draft.state.mine if it.route == route.name), None)
        if bound and _is_at_its_signal(draft, bound, step.state.runs[route.name]):
            return bound
        return block.because(end, say.USED(train=bound.label if bound else route.name, end=end.name))
    if route.shunts:
        unused = [it for it in own if it.stage is not TripStage.GONE or it.route == route.name]
        trip = next((it for it in own if it.purpose is TripPurpose.SHUNTING), None)
        trip = trip or next((it for it in unused if it.purpose is TripPurpose.TROLLEY), None)
        if not trip and end.double and use.track == 0:  # no train comes on this track, unless it was accepted
            return Trip("", "", TripPurpose.SHUNTING, permit=Permit.STANDING)
        return trip or block.because(end, say.NO_CONSENT(name=end.neighbour, end=end.name), "80 (2)")
    number = number_in(step, route.approach)
    trip = next((it for it in own if _is_yet_to_leave(draft, it)), None)
    if trip and number and trip.train.casefold() != number.casefold():
        return block.because(end, say.OTHER_TRAIN(other=number, section=route.approach, train=trip.label), "22 (3)")
    if not trip and not end.offers and use.track == 0:
        return draft.new_trip(number or "?")._replace(permit=Permit.STANDING)
    if trip:
        return trip
    nobody = draft.new_trip("?")
    why = block.why_silent(draft.state, nobody) or block.why_opposed(
        end, draft.state, nobody._replace(wrong=bool(use.track))
    )
    why = why or block.why_not_follow(end, draft.state, nobody._replace(wrong=bool(use.track)))
    return why or block.because(end, say.NONE_ACCEPTED(name=end.neighbour, end=end.name), "22 (3)")


def _is_at_its_signal(draft: EndDraft, trip: Trip, run: Run) -> bool:
    """It has not left, or only in words; or it has begun to, and is neither past the signal nor on the line."""
    if trip.stage is TripStage.TAKEN or trip.id in draft.state.watch.only_told:
        return True
    return trip.stage is TripStage.GONE and not (trip.on_line or run.past_signal)


def _is_yet_to_leave(draft: EndDraft, trip: Trip) -> bool:
    is_told_early = not trip.route and trips.is_still_here(draft, trip)
    return trip.is_journey and (trip.stage is TripStage.OFFERED or is_told_early)


def _why_not_past_their_post(turn: Turn, draft: EndDraft, use: LineUse) -> Refusal | None:
    """It clears once for each train that comes. What stands before it after that may be the rest of that train."""
    end, route = draft.end, turn.route
    coming = [it for it in draft.state.coming_on(end, use.track) if it.is_journey]
    waiting = (number_in(turn.step, route.approach) or "").casefold()
    for trip in () if any(it.on_sight for it in coming) else coming:
        if trip.no_tail and trip.progress and trip.train.casefold() != waiting:
            return block.because(end, say.NO_TAIL(train=trip.label), "32 (3)")
    is_outermost = end.tracks[use.track].post_gate[:1] == (route.approach,) and route.name not in turn.step.state.runs
    all_have_passed = is_outermost and all(it.ordinary and it.past_post for it in coming)
    if not coming or all_have_passed:
        return block.because(end, say.NO_TRAIN_FOR_POST(signal=route.start), "22 (2)")
    follows = any(it.ordinary for it in coming[1:])  # a telephone may not have told of its departure
    if (danger := block.why_danger(end, draft.state)) or not follows:
        return danger
    return _why_too_close(turn, draft, use) or _why_one_is_missing(turn.step, draft, use, coming)


def _why_one_is_missing(step: Step, draft: EndDraft, use: LineUse, coming: list[Trip]) -> Refusal | None:
    """No block is free for reading clear while a train that has passed the posts is neither shown there nor in."""
    track = draft.end.tracks[use.track]
    inside = track.sections[: track.sections.index(track.post_gate[0])] if track.post_gate else track.sections
    due = [it for it in coming if 0 < it.progress < WHOLLY_IN]
    if len(trains_on(step, inside)) < len(due):
        return block.because(draft.end, say.AHEAD(train=due[0].label, name=draft.end.station), "12 (1)")
    return None


def _why_not_past_post(turn: Turn, draft: EndDraft, use: LineUse) -> Refusal | None:
    """Our own detectors watch each block but the last, which ends in another station."""
    end, state = draft.end, draft.state
    running = [it for it in state.own_on(end, use.track) if it.under_way and it.is_journey]
    trip = next((it for it in running if it.posts < use.posts), None)
    if trip is None:
        return block.because(end, say.NO_TRAIN_FOR_POST(signal=turn.route.start), "22 (2)")
    last = use.posts == len(end.tracks[use.track].posts)
    earlier = [] if trip.on_sight else running[: running.index(trip)]
    for ahead in earlier:
        if ahead.no_tail:
            return block.because(end, say.NO_TAIL(train=ahead.label), "32 (3)")
        is_in_next_block = (last or ahead.posts <= use.posts) and not ahead.past_post
        if is_in_next_block:
            return block.because(end, say.AHEAD(train=ahead.label, name=end.neighbour), "12 (1)")
    return block.why_danger(end, state) or (_why_too_close(turn, draft, use) if earlier else None)


# Actions


def take_acceptance(turn: Turn) -> None:
    step, route = turn.step, turn.route
    if (use := step.table.line_uses.get(route.name)) and use.use in (Use.EXIT, Use.SHUNT):
        draft = end_draft(step, use.end)
        trip = _trip_for(step, draft, use, route)
        assert isinstance(trip, Trip)
        if trip.id:
            trips.take(draft, trip, route.name)
        if (
            route.approach
            and trip.train not in ("", "?")
            and step.state.sections[route.approach].reading is not Reading.CLEAR
        ):
            set_number(step, route.approach, trip.train)
        put_back(step, draft)


def block_line(turn: Turn) -> None:
    """A train has passed the signal."""
    use = turn.step.table.line_uses.get(turn.route.name)
    if use is None or not turn.run.shown or turn.run.entered:
        return
    draft = end_draft(turn.step, use.end)
    for trip in draft.state.own_on(draft.end, use.track):
        if use.use is Use.POST and trip.stage is TripStage.GONE and trip.is_journey and trip.posts < use.posts:
            draft.change_mine(trip._replace(posts=use.posts))
            break
        if trip.route == turn.route.name and trip.stage is TripStage.TAKEN:
            trips.leave(draft, trip)
        elif trip.route == turn.route.name:
            draft.notice(only_told=draft.state.watch.only_told - {trip.id})
    put_back(turn.step, draft)


def give_back_acceptance(turn: Turn) -> None:
    step = turn.step
    if use := step.table.line_uses.get(turn.route.name):
        draft = end_draft(step, use.end)
        unseen = turn.run.shown and not draft.field.sees_departure(use.track)
        for trip in draft.state.mine:
            if trip.route == turn.route.name:
                trips.give_back(draft, trip._replace(on_line=trip.on_line or unseen))
        put_back(step, draft)
