"""The Zugleiter's register in the kernel: its messages, and the orders that open a shunting limit or a signal."""

from collections.abc import Callable

from stellwerk.books import Entry, No, Subject
from stellwerk.interlocking.elements import bars
from stellwerk.interlocking.model import Level, Step
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions._branch_track import BranchTrack
from stellwerk.interlocking.trains import number_in, set_number
from stellwerk.layout import Kind
from stellwerk.text import Message as M
from stellwerk.text import Refusal
from stellwerk.zlb import RegisterDraft, call_back, carry_out, is_let_out, let_out, may_pass, messages_with

_LOOKED = M(
    "Confirmation no. {count}: {name}, against its detectors", "Bestätigung Nr. {count}: {name}, entgegen den Meldern"
)
_SAID = M("{speaker} to {listener}: {text}", "{speaker} an {listener}: {text}")
_CANNOT_PERMIT = M("No shunting past {name}: {cause}", "Kein Rangieren über {name} hinaus: {cause}")


def register_draft(step: Step, by_person: bool = False) -> RegisterDraft:
    state = step.state
    return RegisterDraft(
        step.layout.branch, state.plan, state.register, state.clock.minute, BranchTrack(step), by_person
    )


def dispatch(step: Step, event: ev.Dispatch) -> Refusal | None:
    draft = register_draft(step, event.by_person)
    if refusal := carry_out(draft, event.action, event.values):
        return refusal
    step.state.answer = draft.answer
    keep(step, draft)
    if event.action in ("confirm_empty", "train_arrived"):
        step.tell(Level.COUNTED, _LOOKED(count=step.count("confirm"), name=event.values[-1]))
    elif event.action == "train_from":
        _renumber(step, event.values[-1], event.values[0])
    return None


def keep(step: Step, draft: RegisterDraft) -> None:
    """The draft becomes the register, and the track acts on what has changed."""
    before, step.state.register = step.state.register, draft.result()
    last = before.book[-1].number if before.book else 0
    for entry in (it for it in draft.book[-2:] if it.number > last):
        for line in _log_lines(draft, entry):
            step.tell(Level.INFO, line)
        if entry.kind in ("Ak", "Rm"):
            step.state.seen_at_stop.difference_update(BranchTrack(step).entry_signals(entry.part))
    for warning in draft.warnings:
        step.tell(Level.FAULT, warning)
    last_order = before.orders[-1].number if before.orders else 0
    for order in (it for it in draft.orders[-1:] if it.number > last_order and it.subject is Subject.BEYOND):
        opened = [(it.at, order.part) for it in draft.others(order.part or 0) if it.shunts]
        for limit in [name for name, tie in step.table.ties.limits.items() if tie in opened][:1]:
            step.tell(Level.COUNTED, say.ORDER_GIVEN(count=step.count("order"), name=limit))
    named = (it.detail for it in draft.orders if it.subject is Subject.PASS and it.detail in step.layout.signals)
    step.touched.update(((Kind.SIGNAL, it), None) for it in named)  # for their stop sections
    step.routes_to_review.update(dict.fromkeys(step.state.runs))


def _log_lines(draft: RegisterDraft, entry: Entry) -> list[M]:
    """The entry, and the messages with a boundary that go with it."""
    own = M.verbatim(entry.text, entry.text)
    before, after = list[M](), list[M]()
    for it in (it for it in messages_with(draft.branch, draft.plan, draft.book, entry) if not it.typed):
        speaker, listener = (draft.branch.name(it.boundary), "Zugleiter")[:: -1 if it.by_zugleiter else 1]
        (before if it.comes_first else after).append(_SAID(speaker=speaker, listener=listener, text=it.text))
    return [*before, own, *after]


def _renumber(step: Step, old: str, new: str) -> None:
    for section in [name for name, it in step.state.numbers.items() if it.casefold() == old.casefold()]:
        set_number(step, section, new)


def _tied(step: Step, limit: str) -> tuple[int, int] | None:
    return step.table.ties.limits.get(limit) if step.layout.branch.places else None


def permit_shunting(step: Step, limit: str, permitted: bool) -> Refusal | None:
    """Rule 19. Where the limit leads onto the Zugleiter's branch, the order is his ZLB-Befehl e)."""
    if (tie := _tied(step, limit)) is None:
        bars.permit_passing(step, limit, permitted)
        return None
    draft = register_draft(step)
    if permitted and is_let_out(draft, *tie):
        return None
    action: Callable[[RegisterDraft, int, int], None] = let_out if permitted else call_back
    try:
        action(draft, *tie)
    except No as no:
        return no.refusal.within(_CANNOT_PERMIT, name=limit)
    keep(step, draft)
    return None


def may_shunt_past(step: Step, limit: str) -> bool:
    tie = _tied(step, limit)
    return is_let_out(register_draft(step), *tie) if tie else limit in step.state.orders


def has_order_to_pass(step: Step, signal: str, approach: str) -> bool:
    """Rule 22: the train in front of this signal holds ZLB-Befehl b) for it, or the signaller's order."""
    return signal in step.state.orders or _order_to_pass(step, signal, approach) is not None


def use_order_to_pass(step: Step, signal: str, approach: str) -> None:
    if (number := _order_to_pass(step, signal, approach)) is None:
        step.state.orders.discard(signal)
        return
    register = step.state.register
    orders = tuple(it._replace(done=True) if it.number == number else it for it in register.orders)
    step.state.register = register._replace(orders=orders)


def _order_to_pass(step: Step, signal: str, approach: str) -> int | None:
    if not any(it.subject is Subject.PASS and it.open for it in step.state.register.orders):
        return None
    return may_pass(register_draft(step), signal, step.table.ties.part_of.get(approach), number_in(step, approach))
