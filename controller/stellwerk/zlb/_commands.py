"""The register's one entrance."""

from collections.abc import Callable, Sequence

from stellwerk.books import UNCLEAR, No, check_length, unclear
from stellwerk.text import Message as M
from stellwerk.text import Refusal
from stellwerk.zlb import _bookkeeping as keeping
from stellwerk.zlb import _orders as orders
from stellwerk.zlb._beyond import order_beyond
from stellwerk.zlb._draft import RegisterDraft
from stellwerk.zlb._evidence import confirm_empty
from stellwerk.zlb._messages import say
from stellwerk.zlb._permissions import permit_alone
from stellwerk.zlb._reports import seen_to_arrive
from stellwerk.zlb._wording import WAIT, understand

_NO_LINE = M(
    "this layout has no 'zlb'; for a neighbour, use 'tell'", "diese Anlage hat kein 'zlb'; für Nachbarn gilt 'tell'"
)
_WAIT = M(WAIT + " {cause}", WAIT + " {cause}")

REGISTER_ACTIONS: dict[str, Callable[..., None]] = {
    "say": say,
    "train_at": keeping.enter,
    "train_from": keeping.turn_into,
    "train_arrived": seen_to_arrive,
    "train_joins": keeping.join,
    "train_off": keeping.take_off,
    "train_cancelled": keeping.cancel,
    "train_late": keeping.late,
    "train_alone": lambda draft, train, _: permit_alone(draft, train),
    "order_entry": orders.entry_order,
    "order_caution": orders.caution,
    "order_pass": orders.pass_signal,
    "order_meet": orders.meet,
    "order_messages": orders.messages,
    "order_beyond": order_beyond,
    "confirm_empty": confirm_empty,
    "order_lost_key": orders.lost_key,
    "order_text": orders.free_text,
    "order_received": orders.receive,
    "order_withdraw": orders.withdraw,
    "line_close": keeping.close,
    "line_work": keeping.work,
    "strike": keeping.strike,
}


def carry_out(draft: RegisterDraft, action: str, values: Sequence[str]) -> Refusal | None:
    try:
        if not draft.branch.places:
            unclear(_NO_LINE)
        check_length(values)
        REGISTER_ACTIONS[action](draft, *values)
    except No as no:
        return no.refusal.within(_WAIT) if no.refusal.rule != UNCLEAR and is_request(action, values) else no.refusal
    return None


def kind_of(values: Sequence[str]) -> str | None:
    """Of a message; None if it is not understood."""
    try:
        return understand(" ".join(values)).kind
    except No:
        return None


def is_request(action: str, values: Sequence[str]) -> bool:
    return action == "say" and (kind_of(values) or "").startswith("ask")
