"""Rule 35: routes onto the Zugleiter's branch need a Fahrerlaubnis, and the train that leaves uses it up."""

from stellwerk.books import Note, Unit
from stellwerk.interlocking.model import Entered, Left, Step, Turn
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions._branch_track import BranchTrack
from stellwerk.interlocking.permissions._line_trains import trains_on
from stellwerk.interlocking.permissions._register import may_shunt_past, register_draft
from stellwerk.interlocking.trains import hides_wagons, is_seen, number_in, set_number, trains_in
from stellwerk.layout import far_end, is_place, is_stretch, stretches_at
from stellwerk.table import Departure, Route
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule
from stellwerk.zlb import (
    CLOSED_RUN,
    LOOKED,
    LOST,
    RegisterDraft,
    has_left,
    is_banker,
    note_seen,
    seen_in,
    train_on,
    why_no_way_in,
    why_not_depart,
)

_OTHER_TRAIN = M(
    "the Fahrerlaubnis is for {train}, but {other} stands in {section}. If not, 'number {section} {train}'",
    "die Fahrerlaubnis gilt für {train}, aber in {section} steht {other}. Wenn nicht: 'number {section} {train}'",
)
_STRANGER = M(
    "{section} is occupied, but the register has no train in {part}",
    "{section} ist besetzt, aber laut Zugmeldebuch ist {part} frei",
)
_NO_FAHRERLAUBNIS = M(
    "Danger: a train with no Fahrerlaubnis has run into {section}, and {name} holds {part}. Stop them",
    "Gefahr: Ein Zug ohne Fahrerlaubnis ist nach {section} gefahren, und {name} beansprucht {part}. Anhalten",
)
_NOT_SECURED = M(
    "Danger: {train} enters {part} without a stop, but {cause}. Stop it",
    "Gefahr: {train} fährt ohne Halt in {part} ein, aber {cause}. Anhalten",
)
_COMING = M(
    "{train} has Fahrerlaubnis over it, and has not been seen on that stretch yet",
    "{train} hat Fahrerlaubnis darüber und wurde auf dieser Strecke noch nicht gesehen",
)


def why_no_permission(step: Step, route: Route) -> Refusal | None:
    if not step.layout.branch.places:
        return None
    if route.beyond in step.table.ties.limits and not may_shunt_past(step, route.beyond or ""):
        return Refusal(say.PAST_LIMIT(name=route.beyond), Rule(19, "Ril 436.0004 4 (8)"), route.start)
    if (departure := step.table.ties.departures.get(route.name)) is None:
        return None
    draft = register_draft(step)
    if refusal := why_not_depart(draft, departure.stretch, departure.place):
        return Refusal(refusal.cause, refusal.rule, route.start)
    unit, other = _leaving(draft, departure), draft.find(number_in(step, route.approach) or "")
    if unit and other and other != unit and other.at == departure.place and not other.runs_into(other.at):
        return Refusal(_OTHER_TRAIN(train=unit.name, other=other.name, section=route.approach), Rule(35), route.start)
    return None


def _leaving(draft: RegisterDraft, departure: Departure) -> Unit | None:
    return train_on(draft, departure.stretch, departure.place)


def name_train(turn: Turn) -> None:
    """What stands at the signal is the train that has the Fahrerlaubnis."""
    step, route = turn.step, turn.route
    departure = step.table.ties.departures.get(route.name) if step.layout.branch.places else None
    if (
        departure
        and route.approach
        and trains_in(step, route.approach)
        and (unit := _leaving(register_draft(step), departure))
    ):
        set_number(step, route.approach, unit.name)


def signal_passed(turn: Turn) -> None:
    """A train has passed the route's signal, or may have where no detector can tell."""
    step, ties = turn.step, turn.step.table.ties
    departure, place = ties.departures.get(turn.route.name), ties.arrivals.get(turn.route.name)
    if not step.layout.branch.places or not turn.run.shown or turn.run.entered or (not departure and place is None):
        return
    draft = register_draft(step)
    if departure and (unit := _leaving(draft, departure)):
        start = unit.at if departure.place is None else departure.place
        ahead = (it for it in unit.holds if it in stretches_at(start))
        note_seen(draft, unit, next(ahead, unit.at) if departure.stretch is None else departure.stretch)
        _give_number(step, turn.route.sections[0], unit)
    for alone in (it for it in draft.present() if it.alone and not departure and place is not None):
        note_seen(draft, alone, place or 0)
    step.state.register = draft.result()


def route_ends(turn: Turn) -> None:
    """With no detector to see a train leave, one may have left on any signal that has cleared."""
    sections = turn.route.sections
    if turn.route.name in turn.step.table.ties.departures and all(map(turn.step.cannot_report_entry, sections)):
        signal_passed(turn)


def entered(step: Step, move: Entered) -> M | None:
    """Returns an alarm, if there is cause for one."""
    ties, branch = step.table.ties, step.layout.branch
    part = ties.part_of.get(move.section)
    if part is None or not branch.places or step.layout.sections[move.section].siding:
        return None
    draft = register_draft(step)
    draft.marks.pop(Note(LOOKED, "", part), None)
    _note_found_again(draft, part)
    origins = {ties.part_of.get(it) for it in move.origins}
    if (named := draft.find(number_in(step, move.section) or "")) and named.runs and part in origins:
        note_seen(draft, named, part)  # a detector at the border may have missed it
    if part in origins:
        alarm = None
    elif is_stretch(part):
        sides = [it for it in (part - 1, part + 1) if it in origins]
        alarm = _comes_onto_stretch(step, draft, move.section, part, sides[0] if len(sides) == 1 else None)
    else:
        alarm = None
        _comes_into_place(step, draft, move, part)
    step.state.register = draft.result()
    if branch.is_kept(part) and not step.state.register.is_occupied(part) and not draft.has("work", part):
        return _STRANGER(section=move.section, part=branch.name(part))
    return alarm


def left(step: Step, move: Left) -> None:
    """A train has run out onto a stretch where no detector reports it, or has vanished from one."""
    if move.towards is None:
        _note_vanishing(step, move.section)
    place, stretch = (step.table.ties.part_of.get(it or "") for it in (move.section, move.towards))
    if place is None or stretch is None or is_stretch(place) or is_place(stretch):
        return
    draft = register_draft(step)
    if unit := train_on(draft, stretch, place):
        note_seen(draft, unit, stretch)
        step.state.register = draft.result()


def _note_found_again(draft: RegisterDraft, part: int) -> None:
    """A stretch holds one train. What turns up there counts as that one, and is lost anew if it vanishes too."""
    draft.marks = {it: value for it, value in draft.marks.items() if (it.kind, it.part) != (LOST, part)}


def _note_vanishing(step: Step, section: str) -> None:
    """A train that vanishes on its way to a place beyond the layout, short of the end, cannot be reported as arrived.

    At any other place the detectors tell whether it has.
    """
    ties = step.table.ties
    stretch = ties.part_of.get(section)
    if stretch is None or is_place(stretch) or all(it in ties.sections for it in (stretch - 1, stretch + 1)):
        return
    onward = [it.into for it in step.table.borders[section]]
    may_have_gone_on = any(it not in step.layout.sections or step.cannot_report_entry(it) for it in onward)
    if may_have_gone_on or hides_wagons(step, section) or trains_on(step, ties.sections[stretch]):
        return
    draft = register_draft(step)
    if (unit := train_on(draft, stretch, None)) and unit.to not in ties.sections:
        draft.marks[Note(LOST, unit.name, stretch)] = 0
        step.state.register = draft.result()


def _comes_into_place(step: Step, draft: RegisterDraft, move: Entered, place: int) -> None:
    """From a stretch; or from nowhere, which is how a train comes that no detector has seen on the stretch."""
    origins = {step.table.ties.part_of.get(it) for it in move.origins}
    stretches = [it for it in stretches_at(place) if it in origins or not move.origins]
    running = ((it, train_on(draft, it, far_end(it, place))) for it in stretches)
    coming = [unit for it, unit in running if unit and (move.origins or not _is_shown_on(step, it, unit))]
    for unit in coming if len(coming) == 1 else ():
        note_seen(draft, unit, place)
        if not number_in(step, move.section) and unit.name not in step.state.numbers.values():
            _give_number(step, move.section, unit)


def _is_shown_on(step: Step, stretch: int, unit: Unit) -> bool:
    """A detector there reports the train with its number, so what turns up elsewhere is something else."""
    seen = (it for it in step.table.ties.sections.get(stretch, ()) if is_seen(step, it))
    return any((number_in(step, it) or "").casefold() == unit.name.casefold() for it in seen)


def _comes_onto_stretch(step: Step, draft: RegisterDraft, section: str, stretch: int, place: int | None) -> M | None:
    """`place` is where it comes from, if that is known."""
    holders, unit = draft.others(stretch), train_on(draft, stretch, place)
    if unit and not _is_another_train(step, draft, section, unit, place):
        note_seen(draft, unit, stretch)
        _give_number(step, section, unit)
        return None
    goes_to_and_fro = any(it.shunts or it.to == it.at or is_banker(draft, it) for it in holders)
    if not holders or goes_to_and_fro or place is None:
        return None
    return _NO_FAHRERLAUBNIS(section=section, name=holders[0].name, part=draft.branch.name(stretch))


def _is_another_train(step: Step, draft: RegisterDraft, section: str, unit: Unit, place: int | None) -> bool:
    """It has another unit's number; or it has none, while the unit's own is on a train that has gone on before it."""
    if number := draft.find(number_in(step, section) or ""):
        return number != unit and place in (number.at, *number.holds)
    is_ahead = place is not None and has_left(draft, unit, place) and not unit.alone
    return is_ahead and any(it.casefold() == unit.name.casefold() for it in step.state.numbers.values())


def _give_number(step: Step, section: str, unit: Unit) -> None:
    if trains_in(step, section) and number_in(step, section) != unit.name:
        set_number(step, section, unit.name)


def why_not_secured(step: Step) -> M | None:
    """Something stands where a train with Fahrerlaubnis is to enter an unstaffed place without a stop."""
    running = [it for it in step.state.register.units if it.to not in (None, it.at)]
    if not running or not step.table.ties.sections:
        return None
    draft = register_draft(step)
    for unit in running:
        for place in (it for it in unit.holds if is_place(it) and it != unit.at and not draft.has(LOOKED, it)):
            is_outside = seen_in(draft, unit) != place and not has_left(draft, unit, place)
            if is_outside and not draft.stops_before(unit.name, place) and (why := why_no_way_in(draft, unit, place)):
                return _NOT_SECURED(train=unit.name, part=draft.branch.name(place), cause=why)
    return None


def why_lock_is_needed(step: Step, site: str) -> M | None:
    """A lock on a stretch is opened by the crew of the train that is there, or of a Sperrfahrt."""
    draft, track = register_draft(step), BranchTrack(step)
    for stretch in (it for it in step.layout.branch.parts[1::2] if step.layout.sites[site] in track.sites_in(it)):
        unit = train_on(draft, stretch, None)
        would_be_seen = not step.equipment.undetected.issuperset(step.table.ties.sections[stretch])
        if unit is None or unit.alone or draft.has(CLOSED_RUN, stretch, unit.name):
            continue
        has_yet_to_enter = seen_in(draft, unit) != stretch and not has_left(draft, unit, stretch)
        if would_be_seen and has_yet_to_enter:
            return _COMING(train=unit.name)
    return None
