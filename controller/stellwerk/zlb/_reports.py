"""What crews report: everything that frees a part of the branch."""

from stellwerk.books import Note, Subject, Unit
from stellwerk.text import Message as M
from stellwerk.text import listed
from stellwerk.zlb._draft import RegisterDraft, refuse
from stellwerk.zlb._dues import check_not_due, check_reported_on_the_way
from stellwerk.zlb._evidence import check_has_come, check_has_left, check_off_main_tracks, check_way_in
from stellwerk.zlb._permissions import STAFFED, check_left_in_order
from stellwerk.zlb._wording import BANKED

LATE = 10

_NOT_PERMITTED = M(
    "{train} has no Fahrerlaubnis that leads to {part}", "{train} hat keine Fahrerlaubnis, die nach {part} führt"
)
_NOT_LEAVING = M("{train} has no Fahrerlaubnis out of {part}", "{train} hat keine Fahrerlaubnis aus {part} hinaus")
_NOT_STANDING = M(
    "{train} does not stand on a main track of {part}", "{train} steht nicht in einem Hauptgleis von {part}"
)
_NO_BANKER = M("{train} has no banking engine out", "zu {train} ist kein Schiebetriebfahrzeug unterwegs")
_NO_FIRST = M(
    "no first train stands alone in an unstaffed place ahead of {train}, with a track free and no spring points",
    "vor {train} steht kein erster Zug allein in einer unbesetzten Stelle mit freiem Gleis, ohne Rückfallweichen",
)
_WHICH = M("say which one is meant: {names}", "bitte angeben, was gemeint ist: {names}")
IS_LATE = M("Train {train} is {minutes} minutes late", "Zug {train} hat {minutes} Minuten Verspätung")


def seen_to_arrive(draft: RegisterDraft, name: str, _: str, where: str) -> None:
    """The signaller's word, where the detectors of that place have not seen it."""
    arrive(draft, name, draft.part(where), banked=False, seen=True)


def arrive(draft: RegisterDraft, name: str, place: int, banked: bool, seen: bool = False) -> None:
    unit, where = draft.unit(name), draft.branch.name(place)
    ahead = unit.to is not None and (place == unit.to or min(unit.at, unit.to) < place < max(unit.at, unit.to))
    if not ahead and not unit.alone:
        refuse(_NOT_PERMITTED(train=unit.name, part=where), element=unit.name)
    if why := draft.track.why_not_at_stop(place):
        refuse(why, "0001Z01 4 (4)", where)
    goal = place if unit.to is None else unit.to
    holds = draft.kept(range(min(place, goal), max(place, goal) + 1))
    check_reported_on_the_way(draft, unit, place)
    behind = [it for it in sorted({unit.at, *unit.holds}) if it != place and it not in holds]
    check_has_left(draft, unit, behind, banked)
    if not seen:
        check_has_come(draft, unit, place)
    origin = None if unit.alone or unit.at == place else unit.at
    moved = unit._replace(at=place, to=None if goal == place else goal, holds=holds, came_from=origin, alone=False)
    changed = [moved._replace(secured=None) if unit.secured == place else moved]
    if banked:
        banker = _banker_of(draft, unit)
        changed.append(banker._replace(at=place, to=place, holds=holds) if moved.runs else banker.ended())
    _note_progress(draft, unit, place)
    kind = "Rm" if draft.branch.place(place).kind == "boundary" else "Ak"
    draft.write(unit.name, kind, place, f"Zug {unit.name} in {where}.{BANKED * banked}", *changed)
    draft.warn_of_danger(place)
    _note_delay(draft, unit, place)


def _banker_of(draft: RegisterDraft, unit: Unit) -> Unit:
    banker = draft.find(f"Sch{unit.name}")
    if banker is None or not banker.runs:
        refuse(_NO_BANKER(train=unit.name), element=unit.name)
    return banker


def banker_back(draft: RegisterDraft, name: str, place: int) -> None:
    banker, where = draft.find(f"Sch{name}"), draft.branch.name(place)
    if banker is None or not banker.runs:
        refuse(_NO_BANKER(train=name), element=name)
    if place not in (banker.at, *banker.holds):
        refuse(_NOT_PERMITTED(train=banker.name, part=where), element=name)
    check_has_left(draft, banker, [it for it in banker.holds if it % 2])
    back = banker._replace(at=place, to=None, holds=(place,)) if draft.branch.is_kept(place) else banker.ended()
    draft.write(banker.name, "Ak", place, f"Schiebetriebfahrzeug von Zug {name} in {where}.", back)
    draft.warn_of_danger(place)


def leave(draft: RegisterDraft, name: str, place: int, banked: bool) -> None:
    unit, where = draft.unit(name), draft.branch.name(place)
    if not draft.branch.is_kept(place):
        refuse(STAFFED(part=where), "0002 1 (6)", where)
    if unit.to is None or unit.to == place or place not in unit.holds:
        refuse(_NOT_LEAVING(train=unit.name, part=where), element=unit.name)
    holds = tuple(part for part in unit.holds if (part - place) * (unit.to - place) > 0)
    check_reported_on_the_way(draft, unit, place)
    if unit.at != place:
        check_not_due(draft, unit, place, "Ak")
    check_has_left(draft, unit, [it for it in sorted({unit.at, *unit.holds}) if it not in holds], banked)
    changed = [unit._replace(at=place, holds=holds)]
    changed += [_banker_of(draft, unit)._replace(at=place, to=unit.to, holds=holds)] if banked else []
    _note_progress(draft, unit, place)
    draft.write(unit.name, "Ve", place, f"Zug {unit.name} hat {where} verlassen.{BANKED * banked}", *changed)


def secure(draft: RegisterDraft, name: str, named: int | None, track: str) -> None:
    """The wording names no place, so it is the nearest in which a first train stands."""
    unit = draft.unit(name)
    start = unit.at if unit.to is None else unit.to
    places = [
        it
        for it in draft.branch.parts[::2]
        if it != unit.at and named in (None, it) and draft.has_first_train(unit, it)
    ]
    nearest = [it for it in places if abs(it - start) == min(abs(other - start) for other in places)]
    if not nearest:
        refuse(_NO_FIRST(train=unit.name), "0002 1 (7)", unit.name)
    if len(nearest) > 1:
        refuse(_WHICH(names=listed([f"in {draft.branch.name(it)}" for it in nearest])), element=unit.name)
    check_way_in(draft, unit, nearest[0], track)
    text = f"Fahrweg für Zug {unit.name} nach Gleis {track} gesichert."
    draft.write(unit.name, "FsE", nearest[0], text, unit._replace(secured=nearest[0]))


def park(draft: RegisterDraft, name: str, place: int, track: str) -> None:
    """An unnamed Rangierfahrt is one with a Rangiererlaubnis, or else the one train that stands there."""
    where = draft.branch.name(place)
    if not draft.branch.is_kept(place):
        refuse(STAFFED(part=where), "0002 1 (8)", where)
    standing = [it for it in draft.others(place) if it.stands_in(place)]
    found = [draft.unit(name)] if name else [it for it in standing if it.shunts][-1:] or standing
    if len(found) > 1:
        refuse(_WHICH(names=listed([it.name for it in found])), element=where)
    if not found or found[0] not in standing:
        refuse(_NOT_STANDING(train=name or "Rf", part=where), "0002 1 (8)", where)
    [unit] = found
    check_off_main_tracks(draft, unit)
    check_left_in_order(draft, unit, "0004 4 (6)")
    text = (
        f"{'Rangierfahrt' if unit.shunts or not name else f'Zug {unit.name}'} in {where} in Gleis {track} abgestellt."
    )
    draft.write(unit.name, "As", place, text, unit.ended() if unit.shunts else unit._replace(holds=(), parked=True))


def _note_progress(draft: RegisterDraft, unit: Unit, place: int) -> None:
    passed = [part for part in range(min(unit.at, place), max(unit.at, place) + 1) if part != unit.at or part == place]
    for part in passed:
        if part % 2 == 0:
            draft.marks[Note("reached", unit.name, part)] = draft.minute
    draft.marks.pop(Note("accepted", unit.name, place), None)
    behind = [part for part in (unit.at, *passed) if part != place]
    used_up = {
        **dict.fromkeys((Subject.STOP, Subject.NO_STOP, Subject.CAUTION), passed),
        **dict.fromkeys((Subject.REPORT, Subject.SKIP, Subject.PASS), behind),
    }
    draft.orders = [
        it._replace(done=True, used_by=draft.next_number)
        if it.open and it.train == unit.name and it.part in used_up.get(it.subject, ())
        else it
        for it in draft.orders
    ]


def _note_delay(draft: RegisterDraft, unit: Unit, place: int) -> None:
    call = draft.plan.call(unit.name, place)
    if call and call.arrives is not None:
        delay = (draft.minute - call.arrives + 720) % 1440 - 720
        draft.marks[Note("late", unit.name)] = max(0, delay)
        draft.warnings += [IS_LATE(train=unit.name, minutes=delay)] * (delay >= LATE)
