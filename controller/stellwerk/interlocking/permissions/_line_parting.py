"""A train that the detectors show to have parted on the line, or that they have lost (rule 37)."""

from stellwerk.interlocking.model import Left, Level, Step
from stellwerk.interlocking.permissions._ends import end_draft
from stellwerk.interlocking.permissions._line_trains import routes_over, trains_on
from stellwerk.interlocking.trains import hides_wagons, is_seen, number_in
from stellwerk.line_block import FRONT_IN, EndDraft, Trip, TripStage
from stellwerk.text import Message as M

_PARTED = M(
    "{train} may have parted: vehicles have stayed behind in {section}. The line stays blocked until it is complete",
    "{train} kann sich getrennt haben: In {section} stehen Fahrzeuge. Die Strecke bleibt bis zur Räumung geblockt",
)
_VANISHED = M(
    "{train} is no longer detected on the line, and has not come in. {name} does not report it back; look for it",
    "{train} wird nicht mehr gemeldet und ist nicht eingefahren. {name} meldet ihn nicht zurück; nachsehen",
)


def note_parting(step: Step, draft: EndDraft, track: int, move: Left) -> None:
    """A train has gone on, and vehicles of it are still seen on the line. It counts as having no tail lamp."""
    left_behind = [it for it in move.rest if it in draft.end.tracks[track].sections and is_seen(step, it)]
    own = _running(draft.state.own_on(draft.end, track))
    running = [*own, *_running(draft.state.coming_on(draft.end, track))]
    is_their_work = draft.state.open_lock(track) or any(it.on_sight for it in running)  # to shunt, or to fetch wagons
    if not left_behind or is_their_work:
        return
    number = (number_in(step, move.towards) or "").casefold()
    for trip in [it for it in running if it.train.casefold() == number] or running:
        if trip.ordinary and not trip.strayed:
            (draft.change_mine if trip in own else draft.change_theirs)(trip._replace(no_tail=True))
            draft.write(trip.train, "Gefahr", f"Zugtrennung bei {trip.label} möglich, haltet Züge zurück")
            step.tell(Level.FAULT, _PARTED(train=trip.label, section=left_behind[0]))


def note_vanishing(step: Step, draft: EndDraft, track: int, move: Left) -> None:
    """Nothing is seen on the line any more, though a train has neither come in nor run off its far end."""
    sections = draft.end.tracks[track].sections
    if trains_on(step, sections) or draft.state.open_lock(track):  # it may have gone into the siding
        return
    coming = [it for it in _running(draft.state.coming_on(draft.end, track))[:1] if it.progress < FRONT_IN]
    for trip in coming if move.section in sections else ():
        draft.notice(lost=draft.state.watch.lost | {trip.id})
        if draft.end.automatic:  # with no signaller there, nobody else would notice
            step.tell(Level.FAULT, _VANISHED(train=trip.label, name=draft.end.station))
    would_be_seen_there = move.section not in step.equipment.undetected and not hides_wagons(step, move.section)
    if move.towards is None and move.section not in sections[-1:] and would_be_seen_there:
        for trip in _running(draft.state.own_on(draft.end, track))[-1:]:
            was_there = move.section in sections if trip.on_line else trip.route in _route_names(step, move.section)
            draft.notice(lost=draft.state.watch.lost.union([trip.id] if was_there else []))


def _route_names(step: Step, section: str) -> list[str]:
    return [it.name for it in routes_over(step, section)]


def note_coming(step: Step, draft: EndDraft, track: int) -> None:
    """A train has come in over the line end. The telephone can no longer say that it does not come."""
    if draft.end.opposite in step.state.ends:
        other = end_draft(step, draft.end.opposite)
        seen = other.state.watch.seen_coming
        trips = [it.id for it in draft.state.coming_on(draft.end, track) if it.is_journey and it.ordinary]
        other.notice(seen_coming=seen.intersection(trips).union([it for it in trips if it not in seen][:1]))
        step.state.ends[other.end.name] = other.state


def _running(trips: list[Trip]) -> list[Trip]:
    return [it for it in trips if it.is_journey and (it.stage is TripStage.GONE or it.progress)]
