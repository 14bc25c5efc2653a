"""A timetable's CSV, as spreadsheets save it."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from stellwerk.layout import TRAIN_NUMBER, Branch, Problems, suggest
from stellwerk.text import quoted, spelt_like
from stellwerk.timetable._clock import DAY

MOST_ROWS = 2000
_HEADINGS = {
    "train": ("zug", "zugnummer", "zugnr", "train"),
    "place": ("ort", "bahnhof", "betriebsstelle", "zuglaufstelle", "place", "station"),
    "arrives": ("an", "ankunft", "arr", "arrival", "arrives"),
    "leaves": ("ab", "abfahrt", "dep", "departure", "leaves"),
    "messages": ("meldungen", "messages"),
    "track": ("gleis", "track"),
    "note": ("bemerkung", "bemerkungen", "hinweis", "note"),
}
_MESSAGES = {it.casefold(): it for it in ("Fe", "Ak", "Ve", "As", "FsE")}


class Row(NamedTuple):
    """Times are minutes from the first midnight."""

    line: int
    place: int
    arrives: int | None
    leaves: int | None
    messages: tuple[str, ...]
    track: str
    note: str


def read_timetable(text: str, branch: Branch, problems: Problems) -> dict[str, list[Row]]:
    """By train. May raise GiveUp."""
    trains: dict[str, list[Row]] = {}
    places = {branch.name(part): part for part in branch.parts[::2]}
    train = ""
    for count, (number, cells) in enumerate(_rows(text, problems)):
        if count == MOST_ROWS:
            raise problems.fatal(number, f"more rows than the limit of {MOST_ROWS}", "keep one evening in a file")
        train = "".join(cells["train"].split()) or train
        place = places.get(spelt_like(cells["place"], places) or "")
        if not re.fullmatch(TRAIN_NUMBER, train):
            problems.error(number, f"{quoted(train)} is no train number", "use up to 12 letters and digits")
        elif place is None:
            problems.error(
                number,
                f"unknown place {quoted(cells['place'])}",
                suggest(cells["place"], [it.name for it in branch.places]),
            )
        else:
            rows = trains.setdefault(train, [])
            rows.append(_row(number, place, cells, rows, problems))
    for train, rows in trains.items():
        _check_journey(train, rows, problems)
    if not trains and not problems.errors:
        problems.error(1, "the timetable has no trains", "add a row for each train and place")
    return trains


def _rows(text: str, problems: Problems) -> Iterator[tuple[int, dict[str, str]]]:
    """Whichever separator gives a row of headings is the file's."""
    for separator in ";,\t":
        reader = csv.reader(text.splitlines(keepends=True), delimiter=separator, skipinitialspace=True)
        columns: dict[str, int] = {}
        try:
            for row in reader:
                named = [re.sub(r"[\W_]", "", cell).casefold() for cell in row]
                found = {key: index for index, cell in enumerate(named) for key in _HEADINGS if cell in _HEADINGS[key]}
                if found.keys() >= {"train", "place", "arrives", "leaves"}:
                    columns = found
                elif columns:
                    cells = {
                        key: " ".join(row[at].split()) if (at := columns.get(key, len(row))) < len(row) else ""
                        for key in _HEADINGS
                    }
                    if cells["place"] or cells["arrives"] or cells["leaves"]:
                        yield reader.line_num, cells
        except csv.Error as error:
            raise problems.fatal(reader.line_num, f"this is no CSV ({error})", "save it again as CSV") from error
        if columns:
            return
    raise problems.fatal(1, "no row has the headings", "add one with Zug;Ort;An;Ab, or train,place,arrival,departure")


def _row(number: int, place: int, cells: dict[str, str], earlier: list[Row], problems: Problems) -> Row:
    latest = max((it for row in earlier for it in (row.arrives, row.leaves) if it is not None), default=0)
    times: list[int | None] = []
    for text in cells["arrives"], cells["leaves"]:
        # A spreadsheet that takes 17.30 for a number saves it as 17.3.
        found = re.fullmatch(r"([0-3]?[0-9])(?:[:.,]([0-5][0-9]?)(?::00)?)?(?: ?(?:Uhr|([AaPp])[Mm]))?", text)
        if not found:
            if text.strip("-\u2013|"):
                problems.error(number, f"{quoted(text)} is no time", "write 17:35 or 17.35")
            times.append(None)
            continue
        hour = int(found[1]) % 12 + 12 * (found[3] in "Pp") if found[3] else int(found[1])
        minute = hour * 60 + int((found[2] or "").ljust(2, "0"))
        minute += DAY * (latest - minute > DAY // 2)
        if minute < latest:
            problems.error(
                number, f"{text} is before the train's last time", "put its rows in the order of its journey"
            )
        times.append(latest := minute)
    words = re.findall(r"\w+", cells["messages"])
    for word in (it for it in words if it.casefold() not in _MESSAGES):
        problems.error(number, f"unknown message {quoted(word)}", "choose from Fe, Ak, Ve, As, FsE")
    messages = tuple(_MESSAGES[it.casefold()] for it in words if it.casefold() in _MESSAGES)
    return Row(number, place, times[0], times[1], messages, cells["track"][:20], cells["note"][:200])


def _check_journey(train: str, rows: list[Row], problems: Problems) -> None:
    places = [row.place for row in rows]
    if len(rows) < 2 or places not in (sorted(set(places)), sorted(set(places), reverse=True)):
        cause = f"train {train} does not run through two or more places in one direction"
        problems.error(rows[-1].line, cause, "give the way back a number of its own")
    for row in rows:
        if row.arrives is None and row.leaves is None and not problems.errors:
            problems.error(row.line, f"train {train} has no time here", "add one, or take the row out")
