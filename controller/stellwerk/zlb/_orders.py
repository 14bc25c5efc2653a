"""ZLB-Befehle: writing, receiving and withdrawing them."""

import re

from stellwerk.books import MOST_ORDERS, Order, Subject, Unit, unclear
from stellwerk.text import Message as M
from stellwerk.text import listed, quoted
from stellwerk.zlb._draft import RegisterDraft, refuse, whole
from stellwerk.zlb._permissions import CLOSED, STAFFED

ON_SIGHT = "auf Sicht"
# Each reason for a), and what it orders. Where that is empty, the Zugleiter gives the speed.
REASONS = {
    1: ("Gleis kann besetzt sein", ON_SIGHT),
    2: ("Fahrzeuge im Gleis", ON_SIGHT),
    3: ("mehrere Sperrfahrten", ON_SIGHT),
    4: ("Einfahrt in ein Stumpfgleis", "30"),
    5: ("Einfahrgleis teilweise besetzt oder kurz", "20"),
    6: ("Durchrutschweg besetzt oder zu kurz", "30"),
    7: ("Verständigung gestört", ON_SIGHT),
    8: ("Arbeitsruhe auf der Strecke", "50"),
    9: ("Reisezug über Güterzuggleis", "40"),
    10: ("Bahnübergang nicht ausreichend gesichert", "20"),
    11: ("Eis und Schnee in Spurrillen", "30"),
    12: ("Reisendenübergang nicht gesichert", "5"),
    20: ("Bauarbeiten", ""),
    21: ("unbefahrbare Stelle im gesperrten Gleis", ON_SIGHT),
    22: ("Zustand nach Bauarbeiten", ""),
    23: ("Arbeitsstelle nicht benachrichtigt", ON_SIGHT),
    24: ("langsamer als in der La", ""),
    25: ("Beschäftigte im gesperrten Gleis", f"20 {ON_SIGHT}"),
    30: ("Mängel am Oberbau", ""),
    31: ("Verdacht auf Oberleitungsschäden", ON_SIGHT),
    32: ("Verdacht auf Unwetterschäden", ON_SIGHT),
    33: ("Verdacht auf Eiszapfen im Tunnel", ON_SIGHT),
    34: ("PZB-Streckeneinrichtung gestört", "50"),
    35: ("Weichen außer Signalabhängigkeit", "50"),
    36: ("Weiche mit HV 73 ohne Sperrvorrichtung", "5"),
    40: ("Engstelle für Lü-Sendung", "10"),
    41: ("Tragfähigkeit für Schwerwagen eingeschränkt", ""),
    42: ("Spitzensignal unvollständig", "40"),
}
_MEETS = {"crosses": "kreuzt mit", "overtakes": "überholt", "overtaken-by": "wird überholt von"}

_NO_REASON = M("{word} is no reason; choose from {all}", "{word} ist kein Grund; möglich: {all}")
_SPEED = M("reason {reason} needs a speed", "Grund {reason} braucht eine Geschwindigkeit")
_FIXED = M("reason {reason} has a speed of its own", "Grund {reason} hat eine feste Geschwindigkeit")
_NO_MESSAGES = M(
    "write messages like Ak+Fe, from Fe, Ak, Ve, As and FsE", "Meldungen wie Ak+Fe angeben: Fe, Ak, Ve, As, FsE"
)
_NO_ORDER = M("no order {number} is open", "Befehl {number} ist nicht offen")
_RECEIVED = M("order {number} has been received already", "Befehl {number} ist schon quittiert")
_RELIED_ON = M(
    "{train} must stop before {part}, until {name} has left it or has received an order to stop there itself",
    "{train} muss vor {part} halten, bis {name} dort weg ist oder selbst den Befehl zum Halt erhalten hat",
)
_ELSEWHERE = M("the register does not have {train} in {part}", "laut Zugmeldebuch ist {train} nicht in {part}")
_NO_SIGNAL = M("{part} has no signal {word}; it has {names}", "{part} hat kein Signal {word}; dort stehen {names}")
_TOO_LATE = M(
    "{train} has Fahrerlaubnis beyond {part} already; strike that first",
    "{train} hat schon Fahrerlaubnis über {part} hinaus; erst diese streichen",
)
_TOO_MANY = M("{most} open orders are the limit", "mehr als {most} offene Befehle gehen nicht")


def entry_order(draft: RegisterDraft, train: str, word: str, where: str) -> None:
    unit, place = draft.unit(train), draft.part(where)
    name = draft.branch.name(place)
    if not draft.branch.is_kept(place):
        refuse(STAFFED(part=name), "0001 2 (8)", name)
    if word == "stop-at-trapeztafel":
        return write_order(
            draft, unit, Subject.STOP, f"fährt in {name} als zweiter Zug ein und hält an der Trapeztafel", place
        )
    _check_stop_is_not_needed(draft, unit, place)
    return write_order(
        draft, unit, Subject.NO_STOP, f"fährt in {name} als erster Zug ein und hält nicht an der Trapeztafel", place
    )


def caution(draft: RegisterDraft, train: str, _: str, where: str, number: str, speed: str = "") -> None:
    part = draft.part(where, None)
    if number not in map(str, REASONS):
        unclear(_NO_REASON(word=quoted(number), all=listed(list(map(str, REASONS)), 99)))
    why, ordered = REASONS[int(number)]
    if bool(speed) == bool(ordered):
        unclear((_FIXED if speed else _SPEED)(reason=number))
    how = re.sub(
        r"(\d+)( ?)",
        lambda it: f"mit höchstens {it[1]} km/h{' und ' * len(it[2])}",
        ordered or str(whole(speed, 5, 80)),
    )
    branch = draft.branch
    where = f"zwischen {branch.name(part - 1)} und {branch.name(part + 1)}" if part % 2 else f"in {branch.name(part)}"
    magnet = f"; f) 2000-Hz-Magnet {where} gestört" if number == "34" and draft.has("magnet", part) else ""
    write_order(
        draft, draft.unit(train), Subject.CAUTION, f"fährt {how} {where}. Grund {number}: {why}{magnet}", part, number
    )


def pass_signal(draft: RegisterDraft, train: str, _: str, signal: str, where: str) -> None:
    place = draft.part(where)
    elsewhere = (name for it in draft.branch.parts[::2] for name in draft.track.signals_of(it) or ())
    signals = draft.track.signals_of(place)
    if signals is not None or signal.casefold() in map(str.casefold, elsewhere):
        signals = signals or ()
        unknown = _NO_SIGNAL(part=draft.branch.name(place), word=quoted(signal), names=listed(signals) or "-")
        signal = next((it for it in signals if it.casefold() == signal.casefold()), None) or refuse(unknown)
    text = f"fährt vorbei am Halt zeigenden oder gestörten Signal {signal} in {draft.branch.name(place)}"
    write_order(draft, draft.unit(train), Subject.PASS, text, place, signal)


def meet(draft: RegisterDraft, train: str, role: str, other: str, where: str = "") -> None:
    unit, place = draft.unit(train), draft.part(where) if where else None
    other = found.name if (found := draft.find(other)) else other
    planned = next((it.place for it in draft.plan.trains.get(unit.name, ()) if other in it.meets), None)
    instead = "" if planned in (None, place) else f" anstatt in {draft.branch.name(planned or 0)}"
    if place is None:
        text = f"Kreuzung oder Überholung mit Zug {other} entfällt"
    else:
        text = f"{_MEETS[role]} Zug {other} in {draft.branch.name(place)}{instead}"
    same = [
        it
        for it in draft.orders
        if (it.train, it.subject) == (unit.name, Subject.MEET) and it.detail.split()[0] == other
    ]
    draft.orders = [it._replace(done=True) if it in same else it for it in draft.orders]
    write_order(draft, unit, Subject.MEET, text, place, f"{other} {role}")


def messages(draft: RegisterDraft, train: str, word: str, where: str, which: str) -> None:
    place = draft.part(where)
    if not re.fullmatch(r"((Fe|Ak|Ve|As|FsE)\+)*(Fe|Ak|Ve|As|FsE)", which):
        unclear(_NO_MESSAGES)
    subject, text = (Subject.REPORT, "gibt ab oder holt ein") if word == "reports" else (Subject.SKIP, "es entfallen")
    unit = draft.unit(train)
    runs_through = unit.to is not None and min(unit.at, unit.to) < place < max(unit.at, unit.to)
    if subject is Subject.REPORT and runs_through and {"Fe", "As"} & {*which.split("+")}:
        refuse(_TOO_LATE(train=unit.name, part=draft.branch.name(place)), element=unit.name)
    write_order(draft, unit, subject, f"{text} in {draft.branch.name(place)}: {which}", place, which)


def lost_key(draft: RegisterDraft, train: str, _: str) -> None:
    text = "fährt über Weichen der freien Strecke höchstens 40 km/h, in Bahnhöfen auf Sicht (Schlüssel verloren)"
    write_order(draft, draft.unit(train), Subject.LOST_KEY, text)


def free_text(draft: RegisterDraft, train: str, _: str, *words: str) -> None:
    write_order(draft, draft.unit(train), Subject.TEXT, " ".join(words))


def receive(draft: RegisterDraft, _: str, number: str) -> None:
    order = _open(draft, number)
    if order.received:
        refuse(_RECEIVED(number=number))
    unit = draft.unit(order.train)
    if order.subject is Subject.NO_STOP and order.part is not None:
        _check_stop_is_not_needed(draft, unit, order.part)
    draft.orders[draft.orders.index(order)] = order._replace(received=True)
    draft.write(order.train, "Befehl", unit.at, f"Befehl {order.number} erhalten.")


def withdraw(draft: RegisterDraft, _: str, number: str, __: str, where: str) -> None:
    """The driver must have said where his train is."""
    order, part = _open(draft, number), draft.part(where, None)
    unit = draft.unit(order.train)
    if part not in (unit.at, *unit.holds):
        refuse(_ELSEWHERE(train=unit.name, part=draft.branch.name(part)), "0001 5 (3)", unit.name)
    if order.subject is Subject.STOP and order.part is not None and unit.to == order.part:
        _check_stop_is_not_needed(draft, unit, order.part)
    draft.orders[draft.orders.index(order)] = order._replace(withdrawn=True)
    draft.write(
        order.train, "Befehl", part, f"Befehl {order.number} zurückgezogen. Standort {draft.branch.name(part)}."
    )


def _check_stop_is_not_needed(draft: RegisterDraft, unit: Unit, place: int) -> None:
    """So the train that was to be first is told first."""
    if draft.has("closed", place) and unit.secured != place:
        refuse(CLOSED(part=draft.branch.name(place)), element=unit.name)
    call = draft.plan.call(unit.name, place)
    due = [
        it
        for it in (call.meets if call else ())
        if not draft.has("cancelled", train=it) and not draft.has("reached", place, it)
    ]
    moved = {it.detail.split()[0] for it in draft.in_force(unit.name, Subject.MEET) if it.part != place}
    names = [it for it in due if it not in moved and not draft.stops_before(it, place)]
    names += [
        it.name for it in draft.others(place, unit.name) if it.at == place or not draft.stops_before(it.name, place)
    ]
    if names and unit.secured != place:
        source = "0003 2 (3)" if names[0] in due else "0003 1 (2)"
        refuse(_RELIED_ON(train=unit.name, part=draft.branch.name(place), name=names[0]), source, unit.name)


def _open(draft: RegisterDraft, number: str) -> Order:
    wanted = whole(number, 1, 10**8)
    return next((it for it in draft.orders if it.number == wanted and it.open), None) or refuse(
        _NO_ORDER(number=number)
    )


def write_order(
    draft: RegisterDraft,
    unit: Unit,
    subject: Subject,
    text: str,
    part: int | None = None,
    detail: str = "",
    *changed: Unit,
) -> None:
    """With the program as Zugleiter, whoever types an order has it."""
    number = draft.orders[-1].number + 1 if draft.orders else 1
    if len(draft.orders) == MOST_ORDERS:
        draft.orders.remove(
            next((it for it in draft.orders if not it.open), None) or refuse(_TOO_MANY(most=MOST_ORDERS))
        )
    draft.orders.append(
        Order(number, draft.minute, unit.name, subject, text, part, detail, received=not draft.by_person)
    )
    draft.answer = f"ZLB-Befehl {number} für Zug {unit.name}: {subject[0]}) {text}."
    draft.write(unit.name, "Befehl", unit.at, draft.answer, *changed)
