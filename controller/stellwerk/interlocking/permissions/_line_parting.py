"""A train that the detectors show to have parted on the line, or that they have lost (rule 37)."""

from stellwerk.interlocking.model import Left, Level, Step
from stellwerk.interlocking.permissions._line_trains import trains_on
from stellwerk.interlocking.trains import is_seen, number_in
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


def tell_of_vanished_train(step: Step, draft: EndDraft, track: int) -> None:
    """With no signaller there, nobody else would notice."""
    if not trains_on(step, draft.end.tracks[track].sections):
        for trip in _running(draft.state.coming_on(draft.end, track))[:1]:
            if trip.progress < FRONT_IN:
                step.tell(Level.FAULT, _VANISHED(train=trip.label, name=draft.end.station))


def _running(trips: list[Trip]) -> list[Trip]:
    return [it for it in trips if it.is_journey and (it.stage is TripStage.GONE or it.progress)]
