"""Key-locked sidings on a line to a neighbour: which there are, and for whom one must stay shut (rule 36)."""

from collections.abc import Iterator

from stellwerk.interlocking.model import Step, Train
from stellwerk.interlocking.permissions._line_trains import has_number_of, has_working_detector, trains_on
from stellwerk.interlocking.trains import number_in
from stellwerk.layout import Kind, LineEnd, LineTrack, SiteKind
from stellwerk.line_block import Trip, TripPurpose, TripStage, block
from stellwerk.text import Message as M

_ACCEPTED = M(
    "{train} is accepted over it; wait for it, or have it withdrawn with '{train} kommt nicht'",
    "{train} ist darüber angenommen; abwarten, oder mit '{train} kommt nicht' zurücknehmen lassen",
)
_RUNNING = M(
    "{train} is on its way, and has not reached the point. If it has stopped beside it, close the track first: "
    "'tell {end} Gleis von {one} nach {other} gesperrt'",
    "{train} ist unterwegs und hat die Weiche nicht erreicht. Hält er davor, erst das Gleis sperren: "
    "'tell {end} Gleis von {one} nach {other} gesperrt'",
)
_NOT_THERE = M("{train} is on its way, and is not yet beside the point", "{train} ist noch nicht an der Weiche")
_UNOFFERED = M(
    "trains come on this track without being offered; close it first: "
    "'tell {end} Kann Gleis von {one} nach {other} gesperrt werden?'",
    "auf diesem Gleis kommen Züge ohne Anbieten; erst sperren: "
    "'tell {end} Kann Gleis von {one} nach {other} gesperrt werden?'",
)


def locks_on(step: Step, track: LineTrack) -> list[str]:
    """With the locks and releases through which their keys come."""
    return list(dict.fromkeys(site for site, _ in _locked_sections(step, track)))


def _locked_sections(step: Step, track: LineTrack) -> Iterator[tuple[str, str]]:
    for section in track.sections:
        for point in step.table.movables_in.get(section, ()):
            if step.layout.movables[point].kind is Kind.POINT and section in step.layout.movables[point].sections:
                yield from ((site, section) for site in step.table.sites_of.get((Kind.POINT, point), ()))


def is_known_open(step: Step, site: str) -> bool:
    """Unlike one whose contact says nothing."""
    slot = step.state.slots[site]
    return slot.released or slot.magnet or key_opens(step, site, slot.inserted)


def key_opens(step: Step, site: str, inserted: bool | None) -> bool:
    """A lock is open with its key in, a key release with its key out. None is a contact that says nothing."""
    if inserted is None:
        return False
    return not inserted if step.layout.sites[site].kind is SiteKind.RELEASE else inserted


def lines_that_need(step: Step, site: str) -> Iterator[tuple[LineEnd, M]]:
    """Each end for whose trains it must stay shut, and why. Once a siding's first key is out, that has been settled."""
    points = (it for it in step.table.dependents.get(site, ()) if it[0] is Kind.POINT)
    for name in dict.fromkeys(end for point in points for end in step.table.ends_of.get(point, ())):
        end = step.layout.ends[name]
        for index, track in enumerate(end.tracks):
            locked = list(_locked_sections(step, track))
            for section in (section for it, section in locked if it == site):
                is_settled = any(is_known_open(step, it) for it, there in locked if there == section)
                if not is_settled and (why := _why_needed(step, end, index, section)):
                    yield end, why


def _why_needed(step: Step, end: LineEnd, track: int, section: str) -> M | None:
    """Only the crew that is at the siding opens it, and only while no other train can get there."""
    state = step.state.ends[end.name]
    own = [it for it in state.own_on(end, track) if it.is_journey and (it.accepted or it.under_way or it.by_hand)]
    coming = [it for it in state.coming_on(end, track) if it.is_journey]
    is_closed = block.closure_of(end, state, track) is not None
    one, other = (end.neighbour, end.station) if track else (end.station, end.neighbour)
    for trips, outwards in (own, True), (coming, False):
        for trip in trips:
            if trip.stage is not TripStage.GONE:
                return _ACCEPTED(train=trip.label)
            if _runs_on_sight(trip) or _is_held_behind(trip, trips[0]):
                continue
            if _has_reached(step, end.tracks[track], section, trip, outwards):
                continue
            if is_closed and not _may_be_beside(step, section, trip):
                return _NOT_THERE(train=trip.label)
            if not is_closed:
                return _RUNNING(train=trip.label, end=end.name, one=one, other=other)
    if end.remote and track and not end.offers and not (is_closed or coming):
        return _UNOFFERED(end=end.name, one=one, other=other)
    return None


def _runs_on_sight(trip: Trip) -> bool:
    return trip.on_sight or trip.purpose is TripPurpose.TROLLEY


def _is_held_behind(trip: Trip, first: Trip) -> bool:
    """It follows another train, so a block signal stands between them."""
    return trip != first and trip.ordinary and first.ordinary and not trip.strayed


def _has_reached(step: Step, track: LineTrack, section: str, trip: Trip, outwards: bool) -> bool:
    """It is on the point, beyond it or in the siding. Short of it, no detector can tell that it has stopped."""
    way = track.sections if outwards else track.sections[::-1]
    siding = (it.into for it in step.table.borders[section] if it.into in step.layout.sections)
    off_the_line = (it for it in siding if it not in (*way, track.inner) and step.layout.sections[it].siding)
    return any(_may_be(step, it, trip) for it in trains_on(step, (*way[way.index(section) :], *off_the_line)))


def _may_be_beside(step: Step, section: str, trip: Trip) -> bool:
    near = (section, *(it.into for it in step.table.borders[section] if it.into in step.layout.sections))
    cannot_tell = not all(has_working_detector(step, it) for it in near)
    return cannot_tell or any(_may_be(step, it, trip) for it in trains_on(step, near))


def _may_be(step: Step, train: Train, trip: Trip) -> bool:
    """It has the trip's number; or it has none, and has run here."""
    return has_number_of(step, train, trip) or (not number_in(step, train.front) and train.came_from is not None)
