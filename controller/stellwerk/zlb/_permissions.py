"""Fahrerlaubnis and Rangiererlaubnis: everything that lets something into a part of the branch."""

import itertools

from stellwerk.books import No, Note, Subject, Unit
from stellwerk.layout import PlaceKind
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule
from stellwerk.timetable import time_of_day
from stellwerk.zlb._draft import RegisterDraft, refuse
from stellwerk.zlb._dues import check_not_due
from stellwerk.zlb._evidence import LOOKED, check_empty, check_way_in, check_way_out
from stellwerk.zlb._whereabouts import CLOSED_RUN, LOST, SEEN
from stellwerk.zlb._wording import BANKED

EARLIEST = 10  # minutes before the departure
TOLD_FOR = 5

_HELD = M("{part} is occupied by {name}", "{part} ist durch {name} besetzt")
_NEEDS_STOP = M(
    "{part} is occupied by {name} or promised to it, and {train} has no order to stop at the Trapeztafel",
    "{part} ist durch {name} besetzt oder beansprucht, und {train} hat keinen Auftrag zum Halt an der Trapeztafel",
)
CLOSED = M("{part} is closed", "{part} ist gesperrt")
_NOT_CLOSED = M(
    "a Sperrfahrt goes into a closed stretch next to its place", "eine Sperrfahrt fährt ins gesperrte Nachbargleis"
)
_THERE = M("{train} is in {part} already", "{train} ist schon in {part}")
_UNDER_WAY = M("{train} has not reported its arrival", "für {train} fehlt die Ankunftsmeldung")
_NO_TRAIN_YET = M(
    "{train} is a shunting move; make it a train first", "{train} ist eine Rangierfahrt; erst zum Zug machen"
)
_ASK_AGAIN = M("the Fahrerlaubnis can go only as far as {part}", "die Fahrerlaubnis kann nur bis {part} reichen")
_NOT_ACCEPTED = M("{part} has not accepted {train}", "{part} hat {train} nicht angenommen")
_NOT_TOLD = M(
    "the {who} in {part} has not been told of {train} within the last 5 minutes",
    "{who} in {part} wurde in den letzten 5 Minuten nicht über {train} benachrichtigt",
)
_WHO = {"work": M("work site", "die Arbeitsstelle"), "keeper": M("crossing keeper", "der Schrankenwärter")}
_MAGNET = M(
    "a magnet in {part} has failed, and {train} has no ZLB-Befehl a) for reason 34",
    "ein Magnet in {part} ist gestört, und {train} hat keinen ZLB-Befehl a) mit Grund 34",
)
_KEY = M(
    "key {key} is lost, and {train} has no order about it",
    "Schlüssel {key} ist verloren, und {train} hat keinen Befehl dazu",
)
_MEETS = M("{train} must wait for {name} in {part}", "{train} muss in {part} auf {name} warten")
_EARLY = M("{train} leaves at {time}, in more than 10 minutes", "{train} fährt erst um {time}, in mehr als 10 Minuten")
_COMING = M("{name} has Fahrerlaubnis into {part}", "{name} hat Fahrerlaubnis nach {part}")
STAFFED = M("{part} has entry signals and sees to that itself", "{part} hat Einfahrsignale und regelt das selbst")
_BANKER = M("{train} is still elsewhere on the line", "{train} ist noch anderswo auf der Strecke")
_NO_STUB = M("the line has a boundary at both ends", "die Strecke ist keine Stichstrecke")


def permit(draft: RegisterDraft, name: str, goal: int, banked: bool) -> None:
    unit, branch = draft.unit(name), draft.branch
    start = unit.at if unit.to is None else unit.to
    way = 1 if goal > start else -1
    draft.answer = f"Zug {unit.name} darf bis {branch.name(goal)} fahren.{BANKED * banked}"
    banker = draft.find(f"Sch{unit.name}")
    if unit.to == goal != unit.at and (not banked or (banker and banker.runs)):
        return
    _check_start(draft, unit, start, goal, way)
    if unit.to is not None:
        check_not_due(draft, unit, start, "Ak")
        _check_passage(draft, unit, start)
    path = range(start + way, goal + way, way)
    for part in path:
        if part % 2:
            _check_stretch(draft, unit, part, start)
        elif part != goal:
            check_not_due(draft, unit, part, "Fe", "As")
            _check_passage(draft, unit, part)
    _check_meetings(draft, unit, range(start, goal, 2 * way))
    _check_entry(draft, unit, goal, way)
    holds = draft.kept((*unit.holds, *path, *([start] if unit.parked else ())))
    changed = [unit._replace(to=goal, holds=holds, parked=False)]
    if banked:
        if banker and (banker.runs or banker.at != start):
            refuse(_BANKER(train=banker.name))
        changed.append(Unit(f"Sch{unit.name}", start, start, draft.kept((start, *path))))
    _grant(draft, start, *changed)


def permit_closed(draft: RegisterDraft, name: str, towards: int, km: str) -> None:
    """With `km`, it turns back there."""
    unit = draft.unit(name)
    stretch, way = (unit.at + towards) // 2, 1 if towards > unit.at else -1
    if unit.runs:
        refuse(_UNDER_WAY(train=unit.name), element=unit.name)
    if abs(towards - unit.at) != 2 or not draft.has("closed", stretch):
        refuse(_NOT_CLOSED, element=unit.name)
    _check_start(draft, unit, unit.at, towards, way)
    _check_free(draft, unit, stretch)
    if why := draft.track.why_route_leads_onto(stretch):  # vehicles that stand there may be what it goes for
        refuse(why, element=draft.branch.name(stretch))
    _check_told(draft, unit, stretch, unit.at)
    if not km:
        _check_entry(draft, unit, towards, way)
    goal = f"km {km} Richtung {draft.branch.name(towards)} und zurück" if km else draft.branch.name(towards)
    draft.answer = f"Sperrfahrt {unit.name} darf bis {goal} fahren."
    holds = draft.kept((unit.at, stretch, unit.at if km else towards))
    _grant(draft, unit.at, unit._replace(to=unit.at if km else towards, holds=holds, parked=False))
    draft.marks[Note(CLOSED_RUN, unit.name, stretch)] = draft.minute


def permit_alone(draft: RegisterDraft, name: str) -> None:
    unit, branch = draft.unit(name), draft.branch
    if branch.places[0].kind is branch.places[-1].kind is PlaceKind.BOUNDARY:
        refuse(_NO_STUB, "0003 1 (7)")
    _check_start(draft, unit, unit.at, -1, 0)
    for part in branch.parts:
        _check_free(draft, unit, part)
        check_empty(draft, part, but=unit)
        if draft.has("closed", part):
            refuse(CLOSED(part=branch.name(part)), "0002 1 (4)")
        if part % 2:
            _check_stretch(draft, unit, part, -9)
    draft.answer = f"Zug {unit.name} darf alle Fahrten bis zur Rückkehr fahren."
    _grant(draft, unit.at, unit._replace(alone=True, parked=False, holds=draft.kept(branch.parts)))


def permit_shunting(draft: RegisterDraft, place: int) -> None:
    if not draft.branch.is_kept(place):
        refuse(STAFFED(part=draft.branch.name(place)), "0001 2 (8)")
    check_not_halted(draft)
    check_nobody_runs_in(draft, place)
    name = next(it for it in (f"Rf{number}" for number in itertools.count(1)) if not draft.find(it))
    draft.answer = f"Rangieren in {draft.branch.name(place)} erlaubt."
    draft.asked.pop(draft.branch.name(place), None)
    draft.write(name, "Re", place, draft.answer, Unit(name, place, holds=(place,), shunts=True))


def check_nobody_runs_in(draft: RegisterDraft, place: int) -> None:
    """Before anything comes onto its main tracks."""
    for other in draft.others(place):
        if other.runs_into(place) and not (other.to == place and draft.stops_before(other.name, place)):
            refuse(_COMING(name=other.name, part=draft.branch.name(place)), element=other.name)


def check_not_halted(draft: RegisterDraft) -> None:
    if why := draft.track.why_halted():
        raise No(Refusal(why, Rule(31), ""))


def check_left_in_order(draft: RegisterDraft, unit: Unit, source: str) -> None:
    """The last to leave an unstaffed place has the key in hand, and leaves nothing on the main tracks."""
    place = draft.branch.place(unit.at)
    if place.unstaffed and not any(it.stands_in(unit.at) for it in draft.others(unit.at, unit.name)):
        if why := draft.track.why_unlocked(unit.at):
            refuse(why, source, place.name)
        check_empty(draft, unit.at, but=unit)


def _grant(draft: RegisterDraft, start: int, unit: Unit, *more: Unit) -> None:
    draft.asked.pop(unit.name, None)
    sets_out = not draft.units[unit.name].runs
    for kind in ("told work", "told keeper", *[SEEN, LOST, CLOSED_RUN] * sets_out):
        draft.forget(kind, unit.name)
    for part in unit.holds:
        draft.marks.pop(Note(LOOKED, "", part), None)
    draft.write(unit.name, "Fe", start, draft.answer, unit, *more, red=[it for it in unit.holds if it != start])


def _check_start(draft: RegisterDraft, unit: Unit, start: int, goal: int, way: int) -> None:
    check_not_halted(draft)
    if unit.shunts:
        refuse(_NO_TRAIN_YET(train=unit.name), "0004 4 (5)", unit.name)
    if unit.alone or (unit.to is not None and (unit.to - unit.at) * way <= 0):
        refuse(_UNDER_WAY(train=unit.name), element=unit.name)
    if goal == start:
        refuse(_THERE(train=unit.name, part=draft.branch.name(goal)), element=unit.name)
    if unit.to is not None and (not draft.branch.is_kept(start) or draft.others(start, unit.name)):
        refuse(_UNDER_WAY(train=unit.name), "0003 1 (3)", unit.name)
    if unit.parked:
        check_nobody_runs_in(draft, start)
    else:
        check_not_due(draft, unit, start, "As")
    if unit.to is None:
        check_left_in_order(draft, unit, "0002 1 (4)")
    if way:
        check_way_out(draft, unit, start + way)
    if (key := draft.track.lost_key()) and not draft.in_force(unit.name, Subject.LOST_KEY):
        refuse(_KEY(key=key, train=unit.name), "0005 5 (2)", key)
    call = draft.plan.call(unit.name, start)
    if call and call.leaves is not None and EARLIEST < (call.leaves - draft.minute) % 1440 < 720:
        refuse(_EARLY(train=unit.name, time=time_of_day(call.leaves)), "0002 1 (4)", unit.name)


def _check_free(draft: RegisterDraft, unit: Unit, part: int) -> None:
    for other in draft.others(part, unit.name):
        refuse(_HELD(part=draft.branch.name(part), name=other.name), "0003 1 (1)", draft.branch.name(part))


def _check_stretch(draft: RegisterDraft, unit: Unit, part: int, start: int) -> None:
    name = draft.branch.name(part)
    _check_free(draft, unit, part)
    if draft.has("closed", part):
        refuse(CLOSED(part=name), "0002 1 (4)", name)
    if why := draft.track.why_unlocked(part) or draft.track.why_barred(part):
        refuse(why, element=name)
    check_empty(draft, part, but=unit)
    _check_told(draft, unit, part, start)


def _check_told(draft: RegisterDraft, unit: Unit, part: int, start: int) -> None:
    """The driver knows of a failed magnet, and keeper and work site know of the train."""
    name = draft.branch.name(part)
    reasons = [it.detail for it in draft.in_force(unit.name, Subject.CAUTION) if it.part == part]
    if draft.has("magnet", part) and "34" not in reasons:
        refuse(_MAGNET(part=name, train=unit.name), "0005 6", name)
    present = {"work": draft.has("work", part) and "23" not in reasons, "keeper": draft.branch.place(part).keeper}
    for who in filter(present.get, present):
        if start >= 0 and abs(part - start) > 1:
            refuse(_ASK_AGAIN(part=draft.branch.name(part + (1 if start > part else -1))), "0002 3 (2)", name)
        told = draft.marks.get(Note(f"told {who}", unit.name, part))
        if told is None or not 0 <= draft.minute - told <= TOLD_FOR:
            refuse(_NOT_TOLD(who=_WHO[who], part=name, train=unit.name), "0002 3 (2)", name)


def _check_passage(draft: RegisterDraft, unit: Unit, place: int) -> None:
    name = draft.branch.name(place)
    if not draft.branch.is_kept(place):
        refuse(_ASK_AGAIN(part=name), "0003 1 (3)", name)
    _check_free(draft, unit, place)
    _check_is_in_order(draft, unit, place)
    if draft.has("closed", place):
        refuse(CLOSED(part=name), "0002 1 (4)", name)


def _check_is_in_order(draft: RegisterDraft, unit: Unit, place: int) -> None:
    """For a train that enters without a stop, where no other crew sees to the points."""
    check_empty(draft, place, but=unit)
    if not draft.others(place, unit.name) and (why := draft.track.why_unlocked(place, to_enter=True)):
        refuse(why, element=draft.branch.name(place))


def _check_entry(draft: RegisterDraft, unit: Unit, goal: int, way: int) -> None:
    place = draft.branch.place(goal)
    if place.kind is PlaceKind.BOUNDARY and place.offers and not draft.has("accepted", goal, unit.name):
        refuse(_NOT_ACCEPTED(part=place.name, train=unit.name), "0002 2 (3)", place.name)
    if place.unstaffed and draft.track.is_plain_line(goal, goal - way):
        _check_free(draft, unit, goal)
    elif not place.unstaffed or draft.stops_before(unit.name, goal):
        return
    if unit.secured == goal:
        check_way_in(draft, unit, goal)  # the points may have been moved since
        return
    _check_is_in_order(draft, unit, goal)
    if draft.has("closed", goal) or (place.spring_points and draft.has("narrowed", goal)):
        refuse(CLOSED(part=place.name), "0002 1 (4)", place.name)
    for other in draft.others(goal, unit.name):
        origin = other.came_from if other.at == goal else other.at
        keeps_its_side = place.spring_points and origin is not None and (origin - goal) * way > 0
        waits_outside = other.to == goal != other.at and draft.stops_before(other.name, goal)
        if not waits_outside and not (keeps_its_side and other.to in (None, goal)):
            refuse(_NEEDS_STOP(part=place.name, name=other.name, train=unit.name), "0003 1 (2)", place.name)
    if place.spring_points:
        check_way_in(draft, unit, goal)  # the train that is there may have changed tracks


def meetings(draft: RegisterDraft, train: str) -> set[tuple[str, int]]:
    """Whom it must wait for, and where. A meeting is off only when the other train knows that too, or does not run."""
    planned = {(other, call.place) for call in draft.plan.trains.get(train, ()) for other in call.waits_for}
    for order in draft.in_force(train, Subject.MEET):
        other, _, role = order.detail.partition(" ")
        theirs = [it for it in draft.orders if it.subject is Subject.MEET and it.received and not it.withdrawn]
        agreed = any((it.train, it.detail.split()[0], it.part) == (other, train, order.part) for it in theirs)
        if agreed or draft.has("cancelled", train=other):
            planned = {meeting for meeting in planned if meeting[0] != other}
        if order.part is not None and role != "overtakes":
            planned.add((other, order.part))
    return planned


def _check_meetings(draft: RegisterDraft, unit: Unit, places: range) -> None:
    for other, place in sorted(meetings(draft, unit.name)):
        if place in places and not draft.has("reached", place, other):
            refuse(_MEETS(train=unit.name, name=other, part=draft.branch.name(place)), "0003 2 (4)", other)
