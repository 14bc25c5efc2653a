"""An end's report, and its state, from JSON data. What comes from another box is checked first."""

from enum import Enum
from typing import Any, TypeVar

from stellwerk.books import Entry, as_data, as_rows, from_data, from_row
from stellwerk.line_block._state import MOST_SAID, MOST_TRIPS, Answer, EndState, Report, Trip, TripStage

LONGEST_TEXT = 400
MOST_TRACKS = 2
T = TypeVar("T", Trip, Entry)


def _like(sample: T, row: Any) -> T:
    """Fields that a later release has added are left out."""
    if not isinstance(row, list | tuple) or len(row) < len(sample):
        raise ValueError("a row is too short")
    return type(sample)(*map(_value, sample, row))


def _value(sample: object, value: Any) -> Any:
    if isinstance(sample, Enum):
        return type(sample)(value)
    if isinstance(sample, tuple):
        return ()
    if type(value) is not type(sample):
        raise ValueError("a value is of the wrong type")
    if isinstance(value, str) and (len(value) > LONGEST_TEXT or not value.isprintable()):
        raise ValueError("a text is too long, or not printable")
    return value


def _rows(sample: T, rows: Any, most: int) -> tuple[T, ...]:
    if not isinstance(rows, list | tuple) or len(rows) > most:
        raise ValueError("a list is too long")
    return tuple(_like(sample, row) for row in rows)


def _trips(rows: Any) -> tuple[Trip, ...]:
    return _rows(Trip("", ""), rows, 10 * MOST_TRIPS)


def _entries(rows: Any) -> tuple[Entry, ...]:
    return _rows(Entry(0, 0, "", "", 0, ""), rows, MOST_SAID)


def _locks(names: Any) -> tuple[str, ...]:
    if not isinstance(names, list | tuple) or len(names) > MOST_TRACKS:
        raise ValueError("it is no list of tracks")
    return tuple(_value("", name) for name in names)


def report_from(data: Any) -> Report:
    """Raises ValueError."""
    match data:
        case [mine, theirs, bool(danger), said, *later]:
            return Report(_trips(mine), _trips(theirs), danger, _entries(said), _locks(later[0]) if later else ())
    raise ValueError("it is no report")


def as_stored(state: EndState) -> dict[str, Any]:
    return {
        "mine": as_rows(Trip, state.mine),
        "theirs": as_rows(Trip, state.theirs),
        **{key: getattr(state, key) for key in ("begun", "danger", "their_danger", "direction")},
        "heard": as_rows(Entry, state.heard),
        "register": as_data(state.register),
    }


def from_stored(data: dict[str, Any], linked: bool) -> EndState:
    """While the box was off, a train may have left. An acceptance from another box must be heard again to count."""
    own, theirs = (_trips([from_row(Trip, row) for row in data[key]]) for key in ("mine", "theirs"))
    mine = (it._replace(on_line=it.on_line or it.under_way) for it in own)
    return EndState(
        mine=tuple(it._replace(answer=Answer.NONE) if linked and it.stage is TripStage.OFFERED else it for it in mine),
        theirs=theirs,
        begun=int(data["begun"]),
        danger=bool(data["danger"]),
        their_danger=bool(data["their_danger"]),
        direction=int(data["direction"]),
        heard=_entries([from_row(Entry, row) for row in data["heard"]]),
        register=from_data(data["register"]),
    )
