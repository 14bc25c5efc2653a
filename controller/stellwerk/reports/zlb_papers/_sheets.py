"""The papers as plain tables, for a page or for CSV."""

from collections.abc import Iterator

from stellwerk.books import Entry, Register
from stellwerk.layout import Branch
from stellwerk.reports import Sheet
from stellwerk.timetable import Call, Plan, time_of_day
from stellwerk.zlb import BoundaryMessage, Zugmeldung, boundaries, boundary_messages

_HEADINGS = {**{it: it.value for it in Zugmeldung}, Zugmeldung.DEPARTURE: "Abfahrt", Zugmeldung.BACK: "Rückmeldung"}


def book(branch: Branch, plan: Plan, register: Register) -> Sheet:
    """One row for each entry. The Zugmeldungen with a boundary have columns of their own."""
    messages = boundary_messages(branch, plan, register.book)
    columns = [(end, kind) for end in boundaries(branch) for kind in Zugmeldung]
    rows = []
    for it in register.book:
        said = {(message.boundary, message.kind): message.text for message in messages.get(it.number, ())}
        row = [*_head(it), branch.name(it.part), it.text, _parts(branch, it.red), _parts(branch, it.green)]
        rows.append([*row, "ja" * it.struck, *(said.get(column, "") for column in columns)])
    head = ["Nr.", "Zeit", "Zug", "Art", "Ort", "Wortlaut", "besetzt", "frei", "gestrichen"]
    return Sheet("Zugmeldebuch", "", head + [f"{_HEADINGS[kind]} {branch.name(end)}" for end, kind in columns], rows)


def neighbours_book(name: str, register: Register) -> Sheet:
    ways = {1: "abgegeben", -1: "eingegangen", 0: ""}
    rows = [[*_head(it), ways[it.way], it.text] for it in register.book]
    return Sheet(f"Zugmeldebuch {name}", "", ["Nr.", "Zeit", "Zug", "Art", "", "Wortlaut"], rows)


def telephone_books(branch: Branch, plan: Plan, register: Register) -> Iterator[Sheet]:
    messages = boundary_messages(branch, plan, register.book)
    for part in branch.parts[::2]:
        rows = [row for it in register.book for row in _calls(part, it, messages.get(it.number, []))]
        yield Sheet(f"Fernsprechbuch {branch.name(part)}", "", ["Nr.", "Zeit", "Zug", "Art", "Wortlaut"], rows)


def _calls(part: int, entry: Entry, messages: list[BoundaryMessage]) -> list[list[str | int]]:
    """What that place has said and heard of one entry."""
    struck = " (gestrichen)" * entry.struck
    before, after = list[list[str | int]](), list[list[str | int]]()
    for it in (it for it in messages if it.boundary == part and not it.typed):
        (before if it.comes_first else after).append(
            ["", time_of_day(entry.minute), it.train, it.kind.value, it.text + struck]
        )
    return [*before, *[[*_head(entry), entry.text + struck]] * (entry.part == part), *after]


def train_sheets(branch: Branch, plan: Plan) -> Iterator[Sheet]:
    head = [
        "ab km: km/h",
        "Betriebsstelle",
        "km",
        "An der Trapeztafel hält Zug",
        "Ankunft",
        "Abfahrt",
        "Kreuzt mit Zug",
    ]
    for train, calls in plan.trains.items():
        rows = [
            [
                _speeds(branch, call, after),
                branch.name(call.place),
                _km(branch.place(call.place).km),
                call.stops_outside + " Halt" * (call.stops_outside == train),
                *_times(call),
                " ".join(call.crosses),
                _overtaking(call),
                ", ".join(call.told_as),
            ]
            for call, after in zip(calls, [*calls[1:], None], strict=True)
        ]
        note = "; ".join(call.note for call in calls if call.note)
        yield Sheet(f"Buchfahrplan Zug {train}", note, [*head, "Überholung", "Zuglaufmeldungen"], rows)


def place_sheets(branch: Branch, plan: Plan) -> Iterator[Sheet]:
    head = ["Ankunft", "Abfahrt", "Zug", "Gleis", "von", "nach", "Kreuzt mit Zug", "Überholung", "Zuglaufmeldungen"]
    for part in branch.parts[::2]:
        calls = [(call, train) for train in plan.trains if (call := plan.call(train, part))]
        calls.sort(key=lambda it: it[0].leaves or 0 if it[0].arrives is None else it[0].arrives)
        rows = [
            [
                *_times(call),
                train,
                call.track,
                *(branch.name(plan.trains[train][end].place) for end in (0, -1)),
                " ".join(call.crosses),
                _overtaking(call),
                ", ".join(call.told_as),
            ]
            for call, train in calls
        ]
        yield Sheet(f"Fahrplan für {branch.name(part)}", "", head, rows)


def _head(entry: Entry) -> list[str | int]:
    return [entry.number, time_of_day(entry.minute), entry.train, entry.kind]


def _parts(branch: Branch, parts: tuple[int, ...]) -> str:
    return ", ".join(map(branch.name, parts))


def _times(call: Call) -> list[str]:
    return ["" if it is None else time_of_day(it) for it in (call.arrives, call.leaves)]


def _overtaking(call: Call) -> str:
    return ", ".join([*(f"überholt {it}" for it in call.overtakes), *(f"durch {it}" for it in call.overtaken_by)])


def _km(km: float | None) -> str:
    return "" if km is None else f"{km:.1f}".replace(".", ",")


def _speeds(branch: Branch, call: Call, after: Call | None) -> str:
    """On the way to the next place."""
    start, end = branch.place(call.place).km, after and branch.place(after.place).km
    if start is None or end is None:
        return ""
    cuts = sorted(
        {start, end, *(it for it in branch.speeds if min(start, end) < it < max(start, end))}, reverse=end < start
    )
    limits = [
        (km, max((it for it in branch.speeds if it <= min(km, cuts[n + 1])), default=None))
        for n, km in enumerate(cuts[:-1])
    ]
    return "; ".join(f"{_km(km)}: {branch.speeds[since]}" for km, since in limits if since is not None)
