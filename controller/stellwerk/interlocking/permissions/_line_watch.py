"""What the detectors tell a line end of the trains that leave and come (rules 36 and 37)."""

from stellwerk.interlocking.model import Reading, Step
from stellwerk.interlocking.permissions._ends import end_draft, put_back
from stellwerk.interlocking.trains import set_number
from stellwerk.layout import Kind
from stellwerk.line_block import FRONT_IN, FRONT_PAST_POST, PAST_POST, EndDraft, Permit, TripPurpose, TripStage, trips
from stellwerk.text import Message as M

_STRAY = M(
    "A vehicle has left for {name} without being accepted. The line is blocked",
    "Ein Fahrzeug ist ohne Annahme nach {name} ausgefahren. Die Strecke ist geblockt",
)


def section_changed(step: Step, name: str, reading: Reading) -> M | None:
    """It has become occupied, unknown or clear. Returns an alarm, if there is cause for one."""
    alarm = None
    for end in step.table.ends_of.get((Kind.SECTION, name), ()):
        draft = end_draft(step, end)
        for index, track in enumerate(draft.end.tracks):
            if name == track.sections[0] and reading is not Reading.CLEAR:
                alarm = _onto_line(step, draft, index, reading) or alarm
            for gate, level in (track.post_gate, FRONT_PAST_POST), ((track.sections[0], track.inner), FRONT_IN):
                _through_gate(step, draft, index, gate, level, name, reading)
            if reading is Reading.CLEAR:
                _still_at_post(step, draft, index, name)
            if name == track.sections[-1] and reading is Reading.OCCUPIED and draft.end.remote:
                _show_coming(step, draft, index, name)
        put_back(step, draft)
    return alarm


def is_occupied(step: Step, section: str | None) -> bool:
    return section is not None and step.state.sections[section].reading is Reading.OCCUPIED


def _onto_line(step: Step, draft: EndDraft, track: int, reading: Reading) -> M | None:
    own = [it for it in draft.state.own_on(draft.end, track) if it.purpose is not TripPurpose.CLOSURE]
    leaving = next((it for it in own if it.under_way and not it.on_line), None)
    from_inside = reading is Reading.OCCUPIED and is_occupied(step, draft.end.tracks[track].inner)
    if leaving:
        draft.change_mine(leaving._replace(on_line=True))
    if not from_inside or (not leaving and _may_be_coming(step, draft, track)):
        return None
    holds = step.state.held(Kind.SECTION, draft.end.tracks[track].sections[0])
    if not leaving and any(step.table.routes[it.route].shunts for it in holds):
        return None
    if trip := leaving or next(
        (it for it in own if it.stage is not TripStage.GONE and (it.accepted or it.permit is Permit.BY_HAND)), None
    ):
        if trip.stage is not TripStage.GONE:
            trips.leave(draft, trip._replace(on_line=True))
        return None
    gone = (it for it in own if it.stage is TripStage.GONE)
    if any(not it.ordinary or ((it.route or it.strayed) and not it.posts) for it in gone):
        return None  # that one may go to and fro, or is still leaving; or the line is blocked for a stray already
    stray = draft.new_trip("?")._replace(wrong=bool(track), permit=Permit.BY_HAND, on_line=True)
    draft.add(stray)
    trips.leave(draft, stray)
    return _STRAY(name=draft.end.neighbour)


def _may_be_coming(step: Step, draft: EndDraft, track: int) -> bool:
    """With something standing inside, a train that comes looks like one that leaves, unless it is clear beyond."""
    seen_clear = not all(map(step.is_blind, draft.end.tracks[track].sections[1:2]))
    return any(
        it.is_journey
        and (it.stage is TripStage.GONE or draft.state.silent)
        and (it.progress >= FRONT_IN or not seen_clear)
        for it in draft.state.coming_on(draft.end, track)
    )


def _through_gate(
    step: Step, draft: EndDraft, track: int, gate: tuple[str | None, ...], level: int, name: str, reading: Reading
) -> None:
    """A train is through when the section behind the signal has been occupied, and then the one in front is clear."""
    coming = [it for it in draft.state.coming_on(draft.end, track) if it.is_journey]
    if gate and name == gate[1] and reading is Reading.OCCUPIED and is_occupied(step, gate[0]):
        trip = next((it for it in coming if it.progress < level), None)
        if trip and (trip.under_way or draft.state.silent or _is_let_in(step, gate[0], name)):
            draft.change_theirs(trip._replace(progress=level))
    elif gate and name == gate[1] and reading is Reading.CLEAR and is_occupied(step, gate[0]):
        for trip in (it for it in coming if it.progress == level):  # it drew back, or that was something else
            draft.change_theirs(trip._replace(progress=level - 1))
    elif gate and name == gate[0] and reading is Reading.CLEAR:
        for trip in (it for it in coming if it.progress == level):
            draft.change_theirs(trip._replace(progress=level + 1, past_post=trip.past_post or level + 1 == PAST_POST))
    elif level == FRONT_IN and name == gate[0] and reading is Reading.OCCUPIED and is_occupied(step, gate[1]):
        running = [it for it in coming if it.under_way or it.progress]
        if len(running) == 1 and running[0].progress > level:  # no other follows, so it has set back
            draft.change_theirs(running[0]._replace(progress=level))


def _still_at_post(step: Step, draft: EndDraft, track: int, cleared: str) -> None:
    """Beyond a post it is clear again. Unless another train has followed, what is in front of it has not passed."""
    gone = [it for it in draft.state.own_on(draft.end, track) if it.stage is TripStage.GONE and it.ordinary]
    if gone and (posts := gone[-1].posts):
        for route in step.table.routes_from[draft.end.tracks[track].posts[posts - 1]][:1]:
            if route.sections[0] == cleared and is_occupied(step, route.approach):
                draft.change_mine(gone[-1]._replace(posts=posts - 1))


def _is_let_in(step: Step, outer: str | None, inner: str) -> bool:
    routes = (step.table.routes[it.route] for it in step.state.held(Kind.SECTION, inner))
    return any(it.approach == outer and not it.shunts for it in routes)


def _show_coming(step: Step, draft: EndDraft, track: int, section: str) -> None:
    shown = set(step.state.numbers.values())
    for trip in draft.state.coming_on(draft.end, track):
        if trip.train not in shown and trip.is_journey and not trip.progress and section not in step.state.numbers:
            set_number(step, section, trip.train)
