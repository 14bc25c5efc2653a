"""Nothing is believed against the detectors (rule 48), unless the signaller has looked."""

from collections.abc import Iterable

from stellwerk.books import No, Note, Unit
from stellwerk.layout import is_place, is_stretch
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule
from stellwerk.zlb._draft import RegisterDraft
from stellwerk.zlb._whereabouts import LOST, has_left, seen_in

LOOKED = "looked"  # a mark on a part, until a train is let into it or enters it

_OR_LOOK = M(
    "{cause}. If you have looked, and that is not so: 'confirm empty {part}' (counted)",
    "{cause}. Wenn das nachweislich nicht stimmt: 'confirm empty {part}' (gezählt)",
)
_OR_SEEN = M(
    "{cause}. If you have seen it arrive: 'train {train} arrived {part}' (counted)",
    "{cause}. Wer die Ankunft gesehen hat: 'train {train} arrived {part}' (gezählt)",
)
_LOST = M(
    "{train} was lost by the detectors before it got to the end of the layout",
    "{train} wurde vor dem Ende der Anlage nicht mehr gemeldet",
)


def confirm_empty(draft: RegisterDraft, _: str, where: str) -> None:
    part = draft.part(where, None)
    draft.marks[Note(LOOKED, "", part)] = draft.minute
    draft.write(
        "",
        "Vermerk",
        part,
        f"{draft.branch.name(part)}: durch Hinsehen geprüft, Meldung der Gleisfreimeldung gilt nicht.",
    )


def check_empty(draft: RegisterDraft, part: int, but: Unit | None = None) -> None:
    """Where the register has nobody else."""
    if draft.branch.is_kept(part) and not draft.others(part, but.name if but else ""):
        _check(draft, part, draft.track.why_not_empty(part, but))


def check_has_left(draft: RegisterDraft, unit: Unit, parts: Iterable[int], banked: bool = False) -> None:
    """Before a report frees these. Wagons that it has left in a place do not make its report untrue."""
    for part in sorted(parts, key=lambda it: -abs(it - unit.at)):
        others = [it for it in draft.others(part, unit.name) if not (banked and it.name == f"Sch{unit.name}")]
        if is_stretch(part) and not others:
            _check(draft, part, draft.track.why_not_empty(part))
        _check(draft, part, draft.track.why_still_there(unit, part))
        if is_place(part) and draft.branch.place(part).unstaffed and not has_left(draft, unit, part):
            _check(draft, part, draft.track.why_more_trains(part, _count_there(draft, others, part)))


def check_off_main_tracks(draft: RegisterDraft, unit: Unit) -> None:
    others = draft.others(unit.at, unit.name)
    _check(draft, unit.at, draft.track.why_still_there(unit, unit.at))
    _check(draft, unit.at, draft.track.why_more_trains(unit.at, _count_there(draft, others, unit.at)))
    if not others:
        _check(draft, unit.at, draft.track.why_not_empty(unit.at))


def _count_there(draft: RegisterDraft, units: list[Unit], place: int) -> int:
    """One that only has Fahrerlaubnis into the place, or has been seen to leave it, explains no train there."""
    return sum(
        seen_in(draft, it) == place or (it.at == place and not (it.runs and has_left(draft, it, place))) for it in units
    )


def check_way_in(draft: RegisterDraft, unit: Unit, place: int, track: str = "") -> None:
    _check(draft, place, why_no_way_in(draft, unit, place, track))


def why_no_way_in(draft: RegisterDraft, unit: Unit, place: int, track: str = "") -> M | None:
    return draft.track.why_no_way_in(unit, place, way_from(unit, place), track)


def way_from(unit: Unit, place: int) -> int:
    """The stretch by which it comes into that place."""
    side = unit.at if unit.at != place else next((it for it in unit.holds if is_stretch(it)), place)
    return place + (1 if side > place else -1)


def check_has_come(draft: RegisterDraft, unit: Unit, place: int) -> None:
    """A train that detectors have been following must have been seen to get there, and be clear of any that waits."""
    seen, others = seen_in(draft, unit), [it for it in draft.present() if it.at == place and it != unit]
    is_followed = seen is not None or (not draft.others(unit.at, unit.name) and draft.track.is_known_in(unit))
    has_run_through = unit.to not in (None, unit.at) and has_left(draft, unit, place)
    why = None
    if is_followed and seen != place and not has_run_through:
        why = draft.track.why_not_there(place, _count_there(draft, others, place))
        if seen == way_from(unit, place):  # other vehicles in the place do not explain where it has gone
            why = why or draft.track.why_not_come_from(place, seen)
    if draft.has(LOST, way_from(unit, place), unit.name):
        why = why or _LOST(train=unit.name)
    if draft.others(place, unit.name):
        why = why or draft.track.why_not_clear_of_points(unit, place, way_from(unit, place))
    if why:
        name = draft.branch.name(place)
        raise No(Refusal(_OR_SEEN(cause=why, train=unit.name, part=name), Rule(48), name))


def check_way_out(draft: RegisterDraft, unit: Unit, stretch: int) -> None:
    """In a place with no signals, no other train stands between it and the stretch."""
    if draft.branch.place(unit.at).unstaffed and not unit.runs:
        _check(draft, unit.at, draft.track.why_another_fouls_points(unit, stretch))


def _check(draft: RegisterDraft, part: int, why: M | None) -> None:
    if why and not draft.has(LOOKED, part):
        name = draft.branch.name(part)
        raise No(Refusal(_OR_LOOK(cause=why, part=name), Rule(48), name))
