"""Records are stored as rows of bare values. The table here says which field each place in a row is.

To store one more field, give it a default in its class, and add it here under a new format of the journal. Whatever a
release has written stays in the table as it is. A field that has its default is left off the end of a row, so the
snapshots of old evenings still match their replay.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

R = TypeVar("R", bound=NamedTuple)

# By class, and by the format of the journal that brought them.
STORED_FIELDS: Mapping[str, Mapping[int, str]] = {
    "Unit": {1: "name at to holds came_from secured shunts parked alone gone entry before"},
    "Order": {1: "number minute train subject text part detail received withdrawn done used_by"},
    "Entry": {1: "number minute train kind part text red green way struck carried"},
    "Note": {1: "kind train part"},
    "Trip": {
        1: "id train purpose wrong stage permit after banked returns on_sight route on_line posts"
        " answer progress past_post no_tail forgotten"
    },
    "Clock": {1: "minute rate running"},
    "Hold": {1: "stage role kind name position"},
    "Reminder": {1: "number text"},
}


def _columns(kind: type[R]) -> tuple[tuple[str, ...], int]:
    """The fields of a row, and how many of them every row has."""
    formats = STORED_FIELDS[kind.__name__]
    return tuple(" ".join(formats.values()).split()), len(formats[min(formats)].split())


def as_rows(kind: type[R], records: Iterable[R]) -> list[Sequence[Any]]:
    names, least = _columns(kind)
    if kind._fields == names[:least]:
        return list(records)  # each is its own row, which spares copying a full book at every write
    rows: list[Sequence[Any]] = []
    for record in records:
        row = [getattr(record, name) for name in names]
        while len(row) > least and row[-1] == kind._field_defaults[names[len(row) - 1]]:
            row.pop()
        rows.append(row)
    return rows


def as_row(record: NamedTuple) -> Sequence[Any]:
    return as_rows(type(record), [record])[0]


def from_row(kind: type[R], row: Any, **unstored: Any) -> R:
    """Fields that came after the row was written get their defaults. Raises ValueError for what is no such row."""
    names, least = _columns(kind)
    if not isinstance(row, list | tuple) or not least <= len(row) <= len(names):
        raise ValueError(f"it is no stored {kind.__name__}")
    make: Any = kind
    record: R = make(**dict(zip(names, map(as_tuples, row), strict=False)), **unstored)
    return record


def as_tuples(value: Any) -> Any:
    return tuple(map(as_tuples, value)) if isinstance(value, list | tuple) else value
