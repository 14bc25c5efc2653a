"""The one entrance for what a signaller says and writes, and the one for what he hears."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence

from stellwerk.books import MOST_ORDERS, No, Order, Subject, check_length
from stellwerk.line_block import _block as block
from stellwerk.line_block import _closing as closing
from stellwerk.line_block import _running_order as running_order
from stellwerk.line_block import _trips as trips
from stellwerk.line_block import _wording as wording
from stellwerk.line_block import _words as say
from stellwerk.line_block._draft import EndDraft, train_number
from stellwerk.line_block._state import Answer, Permit, Report, Trip, TripPurpose, TripStage
from stellwerk.line_block._wording import Said
from stellwerk.text import Refusal

REST, DANGER = 3, 6  # groups of strokes; a train is rung out with one or two, by its direction

_MESSAGES: dict[str, Callable[[EndDraft, Said], None]] = {
    "offer": trips.offer,
    "accept": trips.accept,
    "wait": trips.wait,
    "withdraw": trips.withdraw,
    "departed": trips.departed,
    "back": trips.report_back,
    "complete": trips.report_back,
    "run_ends": trips.run_ends,
    "banker_home": trips.banker_home,
    "no_tail": trips.no_tail,
    "ask_closure": closing.ask_closure,
    "agree_closure": closing.agree_closure,
    "close": closing.close,
    "open": closing.open_again,
    "ask_shunting": closing.ask_shunting,
    "agree_shunting": closing.agree_shunting,
    "shunting_ends": closing.shunting_ends,
    "danger": closing.danger,
    "no_danger": closing.danger,
    **dict.fromkeys(running_order.MESSAGES, running_order.tell),
}
_USUAL_ORDERS = {
    Subject.BEFEHL_A: "fährt in {station} am Halt zeigenden Signal vorbei; was zurückkehrt, hält am Einfahrsignal",
    Subject.BEFEHL_B: "befährt zwischen {station} und {neighbour} das falsche Gleis und hält vor dem Bahnhof",
    Subject.VORSICHT: "fährt zwischen {station} und {neighbour} auf Sicht, höchstens 25 km/h",
}


def _tell(draft: EndDraft, _: str, *words: str) -> None:
    said = wording.understand(" ".join(words), draft.end)
    _MESSAGES[said.kind](draft, said)


def _order(draft: EndDraft, train: str, word: str, _: str, *words: str) -> None:
    """Whoever writes it hands it over."""
    register, end = draft.state.register, draft.end
    subject = next(subject for subject, it in block.ORDER_WORDS.items() if it == word)
    if subject is Subject.BEFEHL_B and not end.double:
        draft.refuse(say.SINGLE, "10 (3)")
    text = " ".join(words) or _USUAL_ORDERS[subject].format(station=end.station, neighbour=end.neighbour)
    number = register.orders[-1].number + 1 if register.orders else 1
    order = Order(number, draft.minute, train_number(train), subject, text, received=True)
    draft.state = draft.state._replace(register=register._replace(orders=(*register.orders[1 - MOST_ORDERS :], order)))
    draft.write(train, "Befehl", f"{subject} Nr. {number} für Zug {train}: {text}", way=0)


def _void(draft: EndDraft, train: str, *_: str) -> None:
    if not _close_orders(draft, train, withdrawn=True):
        draft.refuse(say.NO_ORDER(train=train))
    draft.write(train, "Befehl", f"Befehle für Zug {train} zurückgezogen", way=0)


def _close_orders(draft: EndDraft, train: str, withdrawn: bool) -> bool:
    register = draft.state.register
    orders = tuple(
        it._replace(withdrawn=withdrawn, done=True) if it.open and it.train == train else it for it in register.orders
    )
    draft.state = draft.state._replace(register=register._replace(orders=orders))
    return orders != register.orders


def _send(draft: EndDraft, _: str, __: str, train: str) -> None:
    """In place of an acceptance that cannot come. All else that this end knows still counts."""
    end, state = draft.end, draft.state
    if not state.silent:
        draft.refuse(say.NOT_SILENT(name=end.neighbour), "18 (1)")
    earlier = draft.mine(train_number(train), TripPurpose.TRAIN)
    if earlier and earlier.stage is TripStage.GONE:
        draft.refuse(say.HAS_LEFT(train=earlier.label))
    trip = (earlier or draft.new_trip(train))._replace(permit=Permit.BY_HAND)
    draft.check(block.why_opposed(end, state, trip) or block.why_not_follow(end, state, trip))
    if not earlier:
        draft.check_room()
        draft.add(trip)
    draft.change_mine(trip)
    draft.write(train, "Annahme", f"Zug {train} ja (durch Fernsprecher)")


def _clear(draft: EndDraft, *_: str) -> None:
    """Both signallers have made sure that the line is empty. A closure is left to an end that can lift it."""
    state = draft.state
    mine = [it for it in state.mine if it.stage is not TripStage.ENDED and it.purpose is not TripPurpose.CLOSURE]
    theirs = [
        it
        for it in state.theirs
        if it.accepted and (it.purpose is not TripPurpose.CLOSURE or it.forgotten or state.silent)
    ]
    if not mine and not theirs and not state.their_danger:
        closed = any(
            it.stage is TripStage.GONE for it in (*state.mine, *state.theirs) if it.purpose is TripPurpose.CLOSURE
        )
        draft.refuse(say.NOT_CLOSED_HERE if closed else say.NOTHING_TO_CLEAR, "30 (8)" if closed else "")
    for track in range(len(draft.end.tracks)):
        draft.check(draft.field.why_in_use(track) or draft.field.why_not_clear(track, unless_unknown=True), "14 (2)")
    for trip in mine:
        trips.end_trip(draft, trip, f"{trip.label} von Hand ausgetragen")
    for trip in theirs:
        draft.change_theirs(trip._replace(answer=Answer.BACK))
    draft.state = draft.state._replace(their_danger=state.their_danger and not state.silent)
    draft.write("", "Vermerk", "Strecke geprüft und frei, Block von Hand in Grundstellung")


def _accept(draft: EndDraft, _: str, __: str, train: str) -> None:
    """The signaller has seen that the line is free, whatever the detectors say."""
    trip = _named((it for it in draft.state.theirs if it.waiting), train) or trips.offered(
        draft, train, TripPurpose.TRAIN
    )
    draft.write(trip.train, "Vermerk", f"Strecke für {trip.label} geprüft und frei, entgegen den Meldern", way=0)
    first = next((it.label for it in draft.state.mine if it.id == trip.after and it.stage is not TripStage.ENDED), "")
    trips.agree(draft, trip, first, has_looked=True)


def _arrived(draft: EndDraft, _: str, __: str, train: str) -> None:
    """The signaller has seen its last vehicle come in, whatever the detectors say. Other trips stay as they are."""
    trip = _named((it for it in draft.state.theirs if it.accepted and it.is_journey), train) or trips.coming(
        draft, train, TripPurpose.TRAIN
    )
    draft.write(trip.train, "Vermerk", f"{trip.label} vollständig eingefahren, entgegen den Meldern", way=0)
    trips.clear_back(draft, trip, has_looked=True)


def _named(among: Iterable[Trip], word: str) -> Trip | None:
    return next((it for it in among if (it.train or it.purpose).casefold() == word.casefold()), None)


END_ACTIONS: dict[str, Callable[..., None]] = {
    "tell": _tell,
    "write_order": _order,
    "void_order": _void,
    "block_send": _send,
    "block_clear": _clear,
    "block_accept": _accept,
    "block_arrived": _arrived,
}
COUNTED = ("block_send", "block_clear", "block_accept", "block_arrived")


def carry_out(draft: EndDraft, action: str, values: Sequence[str]) -> Refusal | None:
    before = draft.state
    try:
        check_length(values)
        END_ACTIONS[action](draft, *values)
    except No as no:
        draft.state = before
        return no.refusal
    _use_up_orders(draft, before.mine)
    return None


def _use_up_orders(draft: EndDraft, before: Sequence[Trip]) -> None:
    left = {it.id for it in draft.state.mine if it.stage is not TripStage.ENDED}
    for trip in before:
        if trip.stage is TripStage.GONE and trip.id not in left:
            _close_orders(draft, trip.train, withdrawn=False)


def hear(draft: EndDraft, report: Report) -> None:
    before = draft.state
    draft.state = block.agreed(before, report)._replace(heard=report.said)
    _use_up_orders(draft, before.mine)
    bells = []
    for entry in (it for it in report.said if it not in before.heard):
        draft.write(entry.train, entry.kind, entry.text, way=-1)
        if entry.kind != "Abmeldung":  # its train has been rung out
            bells.append(_bell(draft, entry.kind, entry.text))
        with contextlib.suppress(No):
            running_order.note(draft, wording.understand(entry.text, draft.end), heard=True)
    if bells:
        draft.state = draft.state._replace(rings=before.rings + 1, bell=max(bells))


def _bell(draft: EndDraft, kind: str, text: str) -> int:
    if kind == trips.BELL:
        return REST if text == trips.AT_REST else 1 + (draft.end.neighbour.casefold() > draft.end.station.casefold())
    return DANGER if kind == "Gefahr" else 0


def next_messages(draft: EndDraft) -> Iterator[str]:
    """What the signaller is likely to say next. He is told why, if one of these cannot be said yet."""
    end, state = draft.end, draft.state
    for trip in state.theirs:
        first = next((it.label for it in state.mine if it.id == trip.after and it.stage is not TripStage.ENDED), "")
        if trip.waiting:
            yield wording.acceptance(end, trip, first)
            yield from [f"{trip.label + ', ' if trip.train else ''}{wording.WAIT}"] * (trip.answer is Answer.NONE)
        elif trip.accepted and trip.train:
            yield wording.arrival(end, trip)
    for trip in (it for it in state.mine if it.stage is not TripStage.ENDED):
        track = wording.track_of(end, trip.wrong)
        if trip.purpose is TripPurpose.CLOSURE and trip.stage is TripStage.GONE:
            yield f"Sperrung des Gleises {track} aufgehoben"
        elif trip.purpose is TripPurpose.SHUNTING:
            yield "Rangieren beendet"
        elif trip.stage is TripStage.GONE:
            yield from [wording.arrival(end, trip)] * (trip.purpose is TripPurpose.CLOSED_RUN)
            yield from [f"Schlz von {trip.label} hier"] * (trip.banked and trip.returns)
        else:
            yield from [f"{trip.label} ab" if trip.train else f"Gleis {track} gesperrt"] * trip.accepted
            yield from [f"{trip.label} {'kommt nicht' if trip.train else 'entfällt'}"] * (not trip.route)
    yield from [wording.NO_DANGER] * state.danger
