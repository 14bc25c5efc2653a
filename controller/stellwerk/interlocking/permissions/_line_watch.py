"""What the model of trains tells a line end of the trains that leave and come (rules 36 and 37)."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Entered, Left, Reading, Step
from stellwerk.interlocking.permissions._ends import end_draft, put_back
from stellwerk.interlocking.permissions._line_parting import note_coming, note_parting, note_vanishing
from stellwerk.interlocking.permissions._line_trains import has_working_detector, routes_over
from stellwerk.interlocking.trains import number_in, set_number
from stellwerk.layout import Kind, LineTrack
from stellwerk.line_block import (
    FRONT_IN,
    FRONT_PAST_POST,
    PAST_POST,
    EndDraft,
    Permit,
    Trip,
    TripPurpose,
    TripStage,
    trips,
)
from stellwerk.table import OFF_LAYOUT
from stellwerk.text import Message as M

_STRAY = M(
    "A vehicle has left for {name} without being accepted. The line is blocked",
    "Ein Fahrzeug ist ohne Annahme nach {name} ausgefahren. Die Strecke ist geblockt",
)


def entered(step: Step, move: Entered) -> M | None:
    """Returns an alarm, if there is cause for one."""
    alarm = None
    for draft, index, track in _tracks_at(step, move.section):
        if move.section == track.sections[0]:
            expected = _note_on_line(draft, index)
            if expected and expected.train != "?" and move.origins == (track.inner,):
                _give_number(step, move.section, expected)
            if track.inner in move.origins:
                in_doubt = len(move.origins) > 1 or not move.ordered
                if not expected:
                    alarm = _goes_out(step, draft, index, in_doubt) or alarm
                _note_setting_back(draft, index)
        for (outer, inner), level in _gates(track):
            may_be_a_shunter = len(move.origins) > 1 and not _is_let_in(step, outer, inner)
            if move.section == inner and outer in move.origins and not may_be_a_shunter:
                _front_through_gate(step, draft, index, outer, inner, level)
        if move.section == track.sections[-1] and draft.end.remote:
            _note_end_reached(draft, index)
            _show_coming(step, draft, index, move.section)
        if draft.end.remote and _comes_from_outside(step, track, move):
            note_coming(step, draft, index)
        if move.section in track.sections and draft.state.watch.lost:
            draft.notice(lost=frozenset())
        _note_shunting(step, draft, move.section)
    _note_let_in(step, move)
    return alarm


def left(step: Step, move: Left) -> None:
    """A train is through a gate when its front has passed the signal, and then its tail."""
    for section in move.rest:
        for draft, index, _ in _tracks_at(step, section):
            note_parting(step, draft, index, move)
    for draft, index, track in _tracks_at(step, move.section):
        for (outer, inner), level in _gates(track):
            for trip in [it for it in _coming(draft, index) if it.progress == level]:
                if (move.section, move.towards) == (outer, inner):  # its tail has passed
                    past_post = trip.past_post or level + 1 == PAST_POST
                    draft.change_theirs(trip._replace(progress=level + 1, past_post=past_post))
                elif (move.section, move.towards) == (inner, outer):  # it drew back, or that was something else
                    draft.change_theirs(trip._replace(progress=level - 1))
        _still_at_post(step, draft, index, move)
        note_vanishing(step, draft, index, move)


def lost(step: Step, section: str) -> None:
    """Its detector is no longer known, so a train that is leaving may be there."""
    for draft, index, track in _tracks_at(step, section):
        if section == track.sections[0]:
            _note_on_line(draft, index)
        if section == track.sections[-1]:  # our trains may pass it unseen, so the telephone's word must do again
            draft.notice(short_of_the_end=draft.state.watch.short_of_the_end - {it.id for it in _own(draft, index)})


def _tracks_at(step: Step, section: str) -> Iterator[tuple[EndDraft, int, LineTrack]]:
    """Each track of the line ends that watch this section. What is changed on a draft is kept."""
    for end in step.table.ends_of.get((Kind.SECTION, section), ()):
        draft = end_draft(step, end)
        for index, track in enumerate(draft.end.tracks):
            yield draft, index, track
        put_back(step, draft)


def _comes_from_outside(step: Step, track: LineTrack, move: Entered) -> bool:
    """Over the line end, or into the first section whose detector could report it."""
    if move.section not in track.sections:
        return False
    further_out = track.sections[track.sections.index(move.section) + 1 :]
    if not further_out:
        return OFF_LAYOUT in move.origins
    is_unwatched = not any(has_working_detector(step, it) for it in further_out)
    return is_unwatched and {*move.origins} <= {*further_out, OFF_LAYOUT}


def _gates(track: LineTrack) -> Iterator[tuple[tuple[str, str], int]]:
    """The sections before and behind each signal that a coming train passes, and its progress once it has."""
    if track.post_gate:
        yield (track.post_gate[0], track.post_gate[1]), FRONT_PAST_POST
    if track.inner:
        yield (track.sections[0], track.inner), FRONT_IN


def _coming(draft: EndDraft, track: int) -> list[Trip]:
    return [it for it in draft.state.coming_on(draft.end, track) if it.is_journey]


def is_occupied(step: Step, section: str | None) -> bool:
    return section is not None and step.state.sections[section].reading is Reading.OCCUPIED


def _own(draft: EndDraft, track: int) -> list[Trip]:
    return [it for it in draft.state.own_on(draft.end, track) if it.purpose is not TripPurpose.CLOSURE]


def _note_on_line(draft: EndDraft, track: int) -> Trip | None:
    """The train that had left here and was not yet seen on the line, if there is one. Now it is."""
    leaving = next((it for it in _own(draft, track) if it.under_way and not it.on_line), None)
    if leaving:
        draft.change_mine(leaving._replace(on_line=True))
    if leaving and draft.end.remote and draft.end.tracks[track].posts:
        draft.notice(short_of_the_end=draft.state.watch.short_of_the_end | {leaving.id})
    return leaving


def _note_end_reached(draft: EndDraft, track: int) -> None:
    """By the foremost of our trains that had yet to get to the last section."""
    short = draft.state.watch.short_of_the_end
    draft.notice(short_of_the_end=short.difference([it.id for it in _own(draft, track) if it.id in short][:1]))


def _give_number(step: Step, section: str, trip: Trip) -> None:
    """To one that was not yet at its signal when its route was set. The number tells it from a train that follows."""
    if trip.is_train and not number_in(step, section):
        set_number(step, section, trip.train)


def _goes_out(step: Step, draft: EndDraft, track: int, in_doubt: bool) -> M | None:
    """A vehicle has run from the station onto the line, and no exit route has let it go."""
    own, holds = _own(draft, track), step.state.held(Kind.SECTION, draft.end.tracks[track].sections[0])
    nearest = FRONT_PAST_POST if draft.end.tracks[track].post_gate else 0
    is_coming = _is_one_coming(draft, track, at_least=nearest if in_doubt else FRONT_IN)
    is_found_again = any(it.id in draft.state.watch.lost for it in _coming(draft, track))
    if is_coming or is_found_again or any(step.table.routes[it.route].shunts for it in holds):
        return None
    for trip in own:
        if trip.stage is not TripStage.GONE and (trip.accepted or trip.permit is Permit.BY_HAND):
            trips.leave(draft, trip._replace(on_line=True))  # it has left on an order
            return None
    for trip in (it for it in own if it.stage is TripStage.GONE):
        may_go_to_and_fro = not trip.ordinary
        is_still_leaving, is_known_stray = trip.route and not trip.posts, trip.strayed and not trip.posts
        if may_go_to_and_fro or is_still_leaving or is_known_stray:
            return None
    stray = draft.new_trip("?")._replace(wrong=bool(track), permit=Permit.BY_HAND, on_line=True)
    draft.add(stray)
    trips.leave(draft, stray)
    return _STRAY(name=draft.end.neighbour)


def _is_one_coming(draft: EndDraft, track: int, at_least: int) -> bool:
    return any(
        (it.stage is TripStage.GONE or draft.state.silent) and it.progress >= at_least for it in _coming(draft, track)
    )


def _note_setting_back(draft: EndDraft, track: int) -> None:
    """A train that was wholly in is on the line again, unless that is one which follows it."""
    running = [it for it in _coming(draft, track) if it.under_way or it.progress]
    if len(running) == 1 and running[0].progress > FRONT_IN:
        draft.change_theirs(running[0]._replace(progress=FRONT_IN))


def _front_through_gate(step: Step, draft: EndDraft, track: int, outer: str, inner: str, level: int) -> None:
    trip = next((it for it in _coming(draft, track) if it.progress < level), None)
    if trip and (trip.under_way or draft.state.silent or _is_let_in(step, outer, inner)):
        draft.change_theirs(trip._replace(progress=level))


def _note_shunting(step: Step, draft: EndDraft, section: str) -> None:
    """On the way from an exit signal to the line, a shunting move is told from a train by how it came there."""
    if any(section in it.sections for it in draft.end.tracks):
        return
    is_handed_over = any(step.state.slots[it].released for it in step.table.sites_of.get((Kind.SECTION, section), ()))
    shunts = is_handed_over or any(it.shunts and step.state.runs[it.name].shown for it in routes_over(step, section))
    shunted = draft.state.watch.shunted
    draft.notice(shunted=shunted | {section} if shunts else shunted - {section})


def _note_let_in(step: Step, move: Entered) -> None:
    """A train has run on along its entry route. A single report behind the signal could be anything."""
    for route in (it for it in routes_over(step, move.section) if not it.shunts):
        run, stage = step.state.runs[route.name], route.sections.index(move.section)
        is_proof = stage > 0 or step.equipment.undetected.issuperset(route.sections[1:])
        if run.shown and is_proof and move.origins == (route.before(stage),):
            for name in step.table.ends_of.get((Kind.SIGNAL, route.start), ()):
                draft = end_draft(step, name)
                inside = [it.id for it in _coming(draft, len(draft.end.tracks) - 1) if it.progress >= FRONT_IN]
                draft.notice(let_in=draft.state.watch.let_in.union(inside[-1:]))
                put_back(step, draft)


def _still_at_post(step: Step, draft: EndDraft, track: int, move: Left) -> None:
    """What had passed one of our block posts has drawn back behind it, or was never the train."""
    gone = [it for it in draft.state.own_on(draft.end, track) if it.stage is TripStage.GONE and it.is_train]
    if gone and (posts := gone[-1].posts):
        for route in step.table.routes_from[draft.end.tracks[track].posts[posts - 1]][:1]:
            if (move.section, move.towards) == (route.sections[0], route.approach):
                draft.change_mine(gone[-1]._replace(posts=posts - 1))


def _is_let_in(step: Step, outer: str | None, inner: str) -> bool:
    routes = (step.table.routes[it.route] for it in step.state.held(Kind.SECTION, inner))
    return any(it.approach == outer and not it.shunts for it in routes)


def _show_coming(step: Step, draft: EndDraft, track: int, section: str) -> None:
    shown = set(step.state.numbers.values())
    for trip in draft.state.coming_on(draft.end, track):
        if trip.train not in shown and trip.is_journey and not trip.progress and section not in step.state.numbers:
            set_number(step, section, trip.train)
