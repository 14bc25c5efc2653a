"""ZLB-Befehl d): messages that a train has been ordered to give in a place. It does not get past without them."""

from collections.abc import Iterable

from stellwerk.books import Subject, Unit
from stellwerk.text import Message as M
from stellwerk.zlb._draft import RegisterDraft, refuse

_DUE = M(
    "by ZLB-Befehl d), {train} owes {message} in {part}", "laut ZLB-Befehl d) schuldet {train} in {part} {message}"
)
_NAMES = {
    "Fe": M("a request for Fahrerlaubnis", "die Anfrage zur Fahrerlaubnis"),
    "Ak": M("its Ankunftsmeldung", "die Ankunftsmeldung"),
    "Ve": M("its Verlassensmeldung", "die Verlassensmeldung"),
    "As": M("its Abstellmeldung", "die Abstellmeldung"),
}


def changed_by_orders(draft: RegisterDraft, train: str, place: int, owed: Iterable[str] = ()) -> list[str]:
    """The later order counts."""
    due = list(owed)
    for order in sorted(draft.in_force(train, Subject.REPORT) + draft.in_force(train, Subject.SKIP)):
        if order.part == place:
            named = order.detail.split("+")
            due = [it for it in due if it not in named]
            if order.subject is Subject.REPORT:
                due += named
    return due


def check_not_due(draft: RegisterDraft, unit: Unit, place: int, *messages: str) -> None:
    for message in (it for it in messages if it in changed_by_orders(draft, unit.name, place)):
        refuse(_DUE(train=unit.name, message=_NAMES[message], part=draft.branch.name(place)), "0003 1 (6)", unit.name)


def check_reported_on_the_way(draft: RegisterDraft, unit: Unit, place: int) -> None:
    """Before it reports from that place."""
    way = 2 if place > unit.at else -2
    for passed in () if unit.alone else range(unit.at, place, way):
        if passed != unit.at:
            check_not_due(draft, unit, passed, "Ak")
        if passed in unit.holds:
            check_not_due(draft, unit, passed, "Ve")
