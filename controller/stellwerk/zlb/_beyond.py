"""Shunting beyond the limit: ZLB-Befehl e). A shunting move holds the stretch until 'Rangieren in ... beendet'."""

from stellwerk.books import Note, Subject, Unit
from stellwerk.layout import far_end, is_stretch, stretches_at
from stellwerk.text import Message as M
from stellwerk.zlb._draft import RegisterDraft, refuse
from stellwerk.zlb._evidence import LOOKED, check_empty, check_has_left
from stellwerk.zlb._orders import write_order
from stellwerk.zlb._permissions import check_not_halted
from stellwerk.zlb._whereabouts import last_known_in

_NOT_NEXT = M("{part} is not next to where {train} stands", "{part} grenzt nicht an den Standort von {train}")
_BARRED = M("{part} is closed, or has a work site", "{part} ist gesperrt oder hat eine Arbeitsstelle")
_IN_THE_WAY = M(
    "{name} is in {part}, or has Fahrerlaubnis into it", "{name} ist in {part} oder hat Fahrerlaubnis dorthin"
)
_NOT_BEYOND = M("nobody is shunting beyond the limit of {part}", "in {part} rangiert niemand über die Grenze hinaus")


def order_beyond(draft: RegisterDraft, train: str, _: str, where: str) -> None:
    unit, stretch = draft.unit(train), draft.part(where, True)
    if abs(stretch - unit.at) != 1 or unit.runs:
        refuse(_NOT_NEXT(part=draft.branch.name(stretch), train=unit.name), element=unit.name)
    let_out(draft, unit.at, stretch, unit)


def let_out(draft: RegisterDraft, place: int, stretch: int, unit: Unit | None = None) -> None:
    """With no unit, the signaller has the order for whatever he shunts with."""
    branch = draft.branch
    check_not_halted(draft)
    move = Unit(f"Rf{unit.name if unit else ''}/{stretch}", place, holds=draft.kept((place, stretch)), shunts=True)
    for other in (*draft.others(stretch), *(it for it in draft.present() if it.to == place)):
        is_alone_and_here = other.alone and last_known_in(draft, other) == place
        if not is_alone_and_here and other not in _moves(draft, place, stretch):
            part = stretch if stretch in other.holds else place
            refuse(_IN_THE_WAY(name=other.name, part=branch.name(part)), "0004 4 (8)", other.name)
    if draft.has("closed", stretch) or draft.has("work", stretch):
        refuse(_BARRED(part=branch.name(stretch)), element=move.name)
    check_empty(draft, stretch, but=unit or move)
    draft.marks.pop(Note(LOOKED, "", stretch), None)
    here, towards = branch.name(place), branch.name(far_end(stretch, place))
    text = f"Rangieren in {here} über die Einfahrweiche hinaus Richtung {towards} erlaubt"
    write_order(draft, unit or move, Subject.BEYOND, text, stretch, "", *_moves(draft, place, stretch) or [move])


def is_let_out(draft: RegisterDraft, place: int, stretch: int) -> bool:
    orders = (it for it in draft.orders if it.subject is Subject.BEYOND and it.part == stretch)
    return bool(_moves(draft, place, stretch)) and any(it.open and it.received for it in orders)


def call_back(draft: RegisterDraft, place: int, stretch: int) -> None:
    """The limit is shut at once. The stretch is free only if nothing is seen there."""
    if moves := _moves(draft, place, stretch):
        if draft.track.why_not_empty(stretch) and not draft.has(LOOKED, stretch):
            _use_up_orders(draft, moves)
        else:
            _end(draft, place, moves)


def shunting_ends(draft: RegisterDraft, place: int) -> None:
    moves = [it for stretch in stretches_at(place) for it in _moves(draft, place, stretch)]
    if not moves:
        refuse(_NOT_BEYOND(part=draft.branch.name(place)))
    for move in moves:
        check_has_left(draft, move, [it for it in move.holds if is_stretch(it)])
    _end(draft, place, moves)


def _moves(draft: RegisterDraft, place: int, stretch: int) -> list[Unit]:
    return [it for it in draft.others(stretch) if it.shunts and it.at == place]


def _end(draft: RegisterDraft, place: int, moves: list[Unit]) -> None:
    _use_up_orders(draft, moves)
    text = f"Rangieren in {draft.branch.name(place)} beendet."
    draft.write(moves[0].name, "Vermerk", place, text, *(it.ended() for it in moves))


def _use_up_orders(draft: RegisterDraft, moves: list[Unit]) -> None:
    held = {part for it in moves for part in it.holds}
    draft.orders = [
        it._replace(done=True, used_by=draft.next_number)
        if it.open and it.subject is Subject.BEYOND and it.part in held
        else it
        for it in draft.orders
    ]
