"""Rule 35: a Fahrerlaubnis is for one train. The register notes how far the track has seen that train get."""

from stellwerk.books import Note, Subject, Unit
from stellwerk.layout import is_place, is_stretch
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule
from stellwerk.zlb._draft import RegisterDraft

SEEN = "seen"  # a mark on the last part that a unit was seen to enter, since it last set out
LOST = "lost"  # a mark on the stretch on which a unit's train has vanished, short of the end of the layout
CLOSED_RUN = "closed run"  # a mark on the stretch of a Sperrfahrt

_NONE = M("the Zugleiter has given no Fahrerlaubnis", "der Zugleiter hat keine Fahrerlaubnis erteilt")
_USED = M(
    "{train} has used its Fahrerlaubnis, and no other has one. If it is still here, 'strike {entry}' and ask anew",
    "{train} hat die einzige Fahrerlaubnis genutzt. Ist er noch hier: 'strike {entry}', neu anfragen",
)
_ELSEWHERE = M(
    "{train} is alone on the line, and was last seen in {part}. If it is here, report its arrival and ask anew",
    "{train} ist allein auf der Strecke und wurde zuletzt in {part} gesehen. Ist er hier: Ankunft melden, neu anfragen",
)
_CLOSED = M(
    "{part} has been closed since {train} got its Fahrerlaubnis",
    "{part} ist seit der Fahrerlaubnis für {train} gesperrt",
)
_SHARED = M("{name} holds {part} too", "auch {name} beansprucht {part}")
_NEEDED = {
    "staffed": Rule(35, "Ril 436.0004 2 (1)"),
    "unstaffed": Rule(35, "Ril 436.0004 3 (5)"),
    "boundary": Rule(35, "Ril 436.0002 2 (2)"),
}


def seen_in(draft: RegisterDraft, unit: Unit) -> int | None:
    return next((it.part for it in draft.marks if (it.kind, it.train) == (SEEN, unit.name)), None)


def last_known_in(draft: RegisterDraft, unit: Unit) -> int:
    seen = seen_in(draft, unit) if unit.runs else None
    return unit.at if seen is None else seen


def has_left(draft: RegisterDraft, unit: Unit, part: int) -> bool:
    """It has been seen beyond that place or stretch."""
    seen = seen_in(draft, unit)
    return seen is not None and (seen != part if unit.alone else _lies_beyond(unit, seen, part))


def note_seen(draft: RegisterDraft, unit: Unit, part: int) -> None:
    """Only the train that is alone on the line can come back, and leave again."""
    if unit.alone or _lies_beyond(unit, part, last_known_in(draft, unit)):
        draft.forget(SEEN, unit.name)
        draft.marks[Note(SEEN, unit.name, part)] = 0


def _lies_beyond(unit: Unit, part: int, other: int) -> bool:
    """In the direction of that unit's Fahrerlaubnis."""
    return (part - other) * _way(unit) > 0


def _way(unit: Unit) -> int:
    """Above 0 along the branch. One that is to come back heads for the stretch that it holds."""
    goal = unit.to if unit.to not in (None, unit.at) else next((it for it in unit.holds if is_stretch(it)), unit.at)
    return (goal or 0) - unit.at


def is_banker(draft: RegisterDraft, unit: Unit) -> bool:
    return unit.name.startswith("Sch") and unit.name[3:] in draft.units


def train_on(draft: RegisterDraft, stretch: int | None, place: int | None) -> Unit | None:
    """The one with Fahrerlaubnis over that stretch, coming from the side of that place. Either may be unknown."""
    for unit in (it for it in draft.present() if it.runs and not is_banker(draft, it)):
        held = [it for it in unit.holds if is_stretch(it) and stretch in (None, it)]
        if held and (unit.alone or place is None or _comes_by(unit, place, held)):
            return unit
    return None


def _comes_by(unit: Unit, place: int, stretches: list[int]) -> bool:
    return not _lies_beyond(unit, unit.at, place) and any(_lies_beyond(unit, it, place) for it in stretches)


def why_not_depart(draft: RegisterDraft, stretch: int | None, place: int | None) -> Refusal | None:
    unit = train_on(draft, stretch, place)
    if unit is None:
        return Refusal(_NONE, _NEEDED["staffed" if place is None else draft.branch.place(place).kind], "")
    if place is None:
        place = unit.at if stretch is None else stretch - (1 if _way(unit) > 0 else -1)
    if unit.alone and (where := last_known_in(draft, unit)) != place:
        return Refusal(_ELSEWHERE(train=unit.name, part=draft.branch.name(where)), Rule(35), "")
    if has_left(draft, unit, place):
        return Refusal(_USED(train=unit.name, entry=unit.entry), Rule(35), "")
    for part in (it for it in unit.holds if it != place and (unit.alone or _lies_beyond(unit, it, place))):
        name = draft.branch.name(part)
        if _is_closed_to(draft, unit, part):
            return Refusal(_CLOSED(part=name, train=unit.name), Rule(35), "")
        for other in (it for it in draft.others(part, unit.name) if is_stretch(part) and not is_banker(draft, it)):
            return Refusal(_SHARED(name=other.name, part=name), Rule(35), "")
    return None


def _is_closed_to(draft: RegisterDraft, unit: Unit, part: int) -> bool:
    """A Sperrfahrt runs in a closed stretch; a train may stop before a closed place, or be let into its loop."""
    stays_out = part == unit.to and (draft.stops_before(unit.name, part) or unit.secured == part)
    return draft.has("closed", part) and not draft.has(CLOSED_RUN, part, unit.name) and not stays_out


def may_pass(draft: RegisterDraft, signal: str, approach: int | None, number: str | None) -> int | None:
    """The number of a ZLB-Befehl b) for this signal that the train in front of it, in part `approach`, holds."""
    for order in (it for it in draft.orders if it.subject is Subject.PASS and it.open and it.received):
        unit = draft.find(order.train)
        is_for_here = (
            unit and order.detail.casefold() == signal.casefold() and order.part in (unit.at, unit.to, *unit.holds)
        )
        if unit and is_for_here and _may_be_at_the_signal(unit, approach, number):
            return order.number
    return None


def _may_be_at_the_signal(unit: Unit, approach: int | None, number: str | None) -> bool:
    """By its number; or on a stretch, as the one that holds it. In a place, trains with no number look alike."""
    if number:
        return number.casefold() == unit.name.casefold()
    return approach is None or is_place(approach) or approach in unit.holds
