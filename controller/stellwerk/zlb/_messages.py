"""`say`: from a wording to its rule."""

from stellwerk.books import Note, name_meant
from stellwerk.layout import PlaceKind
from stellwerk.text import Message as M
from stellwerk.timetable import time_of_day
from stellwerk.zlb import _permissions as permissions
from stellwerk.zlb import _reports as reports
from stellwerk.zlb._beyond import shunting_ends
from stellwerk.zlb._draft import RegisterDraft, refuse
from stellwerk.zlb._wording import BANKED, WAIT, Said, understand

_NOT_ASKED = M(
    "name the train whose request is meant; there is not just one", "Zug nennen; es gibt nicht genau eine Anfrage"
)
_NO_BOUNDARY = M("{train} is not on its way to a boundary", "{train} fährt auf keine Zugmeldestelle zu")
_NOT_ENTERING = M(
    "only a boundary reports a departure, and {train} has no Fahrerlaubnis from there",
    "die Abfahrt meldet nur eine Zugmeldestelle, und {train} hat von dort keine Fahrerlaubnis",
)
_NOBODY = M("there is nobody to tell next to {part}", "bei {part} ist niemand zu benachrichtigen")


def say(draft: RegisterDraft, *words: str) -> None:
    said = understand(" ".join(words))
    name = unit.name if (unit := draft.find(said.train)) else said.train
    place = draft.part(said.place) if said.place else -1
    if said.kind.startswith("ask") and draft.by_person:
        return _note_request(draft, said, place)
    match said.kind:
        case "ask" | "permit":
            permissions.permit(draft, name, place, said.banked)
        case "ask_closed" | "permit_closed":
            permissions.permit_closed(draft, name, place, said.more)
        case "ask_shunting" | "permit_shunting":
            permissions.permit_shunting(draft, place)
        case "wait":
            _wait(draft, name)
        case "offer" | "accept":
            _at_boundary(draft, name, said.kind)
        case "departed":
            _departed(draft, name, place, said.more)
        case "arrive":
            reports.arrive(draft, name, place, said.banked)
        case "banker_back":
            reports.banker_back(draft, name, place)
        case "leave":
            reports.leave(draft, name, place, said.banked)
        case "secure":
            reports.secure(draft, name, place if said.place else None, said.more)
        case "park":
            reports.park(draft, name, place, said.more)
        case "shunting_ends":
            shunting_ends(draft, place)
        case _:
            _tell(draft, said, place)
    return None


def _note_request(draft: RegisterDraft, said: Said, goal: int) -> None:
    """What is kept is the answer that would grant it."""
    where = draft.branch.name(goal)
    if said.kind == "ask_shunting":
        draft.asked[where] = f"Rangieren in {where} erlaubt."
        return draft.write("Rf", "Anfrage", goal, f"Darf in {where} rangiert werden?")
    unit = draft.unit(said.train)
    who = f"{'Zug' if said.kind == 'ask' else 'Sperrfahrt'} {unit.name}"
    where = f"km {said.more} Richtung {where} und zurück" if said.more else where
    draft.asked[unit.name] = f"{who} darf bis {where} fahren.{BANKED * said.banked}"
    return draft.write(unit.name, "Anfrage", unit.at, f"Darf {who} bis {where} fahren?{BANKED * said.banked}")


def _wait(draft: RegisterDraft, name: str) -> None:
    place = name_meant(name, [draft.branch.name(it) for it in draft.branch.parts[::2]])
    named = name if name in draft.asked else place
    meant = [it for it in draft.asked if not name or it == named]
    if len(meant) != 1:
        refuse(_NOT_ASKED)
    del draft.asked[meant[0]]
    unit, draft.answer = draft.find(meant[0]), WAIT
    draft.write(unit.name if unit else "Rf", "Nein", unit.at if unit else draft.part(meant[0]), WAIT)


def _at_boundary(draft: RegisterDraft, name: str, kind: str) -> None:
    unit, branch = draft.unit(name), draft.branch
    ends = [it for it in branch.parts[::2] if branch.place(it).kind is PlaceKind.BOUNDARY and it != unit.at]
    if (
        unit.at in branch.parts[:: len(branch.parts) - 1]
        and branch.place(unit.at).kind is PlaceKind.BOUNDARY
        and kind == "offer"
    ):
        ends = [unit.at]  # the neighbour offers it to us
    if not ends:
        refuse(_NO_BOUNDARY(train=unit.name), element=unit.name)
    heading = (
        unit.to - unit.at if unit.to is not None else unit.at - unit.came_from if unit.came_from is not None else 0
    )
    end = min(ends, key=lambda it: ((it - unit.at) * heading < 0, abs(it - unit.at)))
    if kind == "offer":
        return draft.write(unit.name, "Angebot", end, f"Wird Zug {unit.name} angenommen?")
    draft.marks[Note("accepted", unit.name, end)] = draft.minute
    return draft.write(unit.name, "Annahme", end, f"Zug {unit.name} ja.")


def _departed(draft: RegisterDraft, name: str, place: int, time: str) -> None:
    unit = draft.unit(name)
    if draft.branch.place(unit.at).kind is not PlaceKind.BOUNDARY or not unit.runs or place not in (-1, unit.at):
        refuse(_NOT_ENTERING(train=unit.name), "0002 2 (2)", unit.name)
    draft.write(unit.name, "Abmeldung", unit.at, f"Zug {unit.name} ab {time or time_of_day(draft.minute)}.")


def _tell(draft: RegisterDraft, said: Said, place: int) -> None:
    unit, branch = draft.unit(said.train), draft.branch
    if said.kind == "tell_site":
        beyond = draft.part(said.more)
        who, text = "work", f"Zug {unit.name} von {branch.name(place)} nach {branch.name(beyond)}."
        parts = [it for it in (place - 1, place + 1) if abs(it - beyond) == 1 and draft.has("work", it)]
    else:
        who, text = "keeper", f"Zug {unit.name} in {branch.name(place)} voraussichtlich ab {said.more}."
        parts = [it for it in (place - 1, place + 1) if it in branch.parts and branch.place(it).keeper]
    if not parts:
        refuse(_NOBODY(part=branch.name(place)))
    draft.marks |= {Note(f"told {who}", unit.name, part): draft.minute for part in parts}
    draft.write(unit.name, "Vermerk", parts[0], text)
