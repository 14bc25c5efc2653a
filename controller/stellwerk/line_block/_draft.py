"""The working copy of one end's state for one message. A refusal is raised, and the copy is then thrown away."""

import re
from collections.abc import Iterable
from typing import Any, NoReturn, Protocol

from stellwerk.books import PAGE, Entry, No, Note, unclear, with_entry
from stellwerk.layout import LineEnd
from stellwerk.line_block import _words as say
from stellwerk.line_block._block import because, tidied
from stellwerk.line_block._state import MOST_TRIPS, EndState, Trip, TripPurpose, TripStage
from stellwerk.text import Message as M
from stellwerk.text import Refusal, quoted
from stellwerk.timetable import TRAIN_NUMBER, Plan

MOST_ENTRIES = 10 * PAGE  # older pages are left to the journal
MOST_MARKS = 200


class Field(Protocol):
    """What the interlocking can tell of the line's tracks at this end."""

    def why_not_clear(self, track: int, nearest_only: bool = False, unless_unknown: bool = False) -> M | None: ...

    def why_barred(self, track: int) -> M | None: ...

    def why_key_is_out(self, track: int) -> M | None: ...

    def why_not_seen_free(self, track: int, trip: Trip) -> M | None: ...

    def why_train_leaves(self, track: int, but: Trip | None = None) -> M | None: ...

    def why_not_arrived(self, track: int, trip: Trip) -> M | None: ...

    def why_not_at_stop(self, track: int) -> M | None: ...

    def why_seen_under_way(self, track: int, trip: Trip) -> M | None: ...

    def why_blind(self, track: int, with_inner: bool = False) -> M | None: ...

    def is_drawing_in(self, track: int) -> bool: ...

    def sees_departure(self, track: int) -> bool: ...

    def why_in_use(self, track: int) -> M | None: ...


class EndDraft:
    def __init__(
        self, end: LineEnd, state: EndState, field: Field, minute: int, plan: Plan, place: int | None, life: str
    ):
        """`place` is this station's in the timetable. `life` differs with each start, and so then do new trips' ids."""
        self.end, self.state, self.field, self.minute, self.plan, self.place = end, state, field, minute, plan, place
        self._life = life

    def refuse(self, cause: M, paragraph: str = "") -> NoReturn:
        raise No(because(self.end, cause, paragraph))

    def check(self, why: Refusal | M | None, paragraph: str = "") -> None:
        if why:
            raise No(why if isinstance(why, Refusal) else because(self.end, why, paragraph))

    def new_trip(self, train: str, purpose: TripPurpose = TripPurpose.TRAIN) -> Trip:
        """It is not yet among ours."""
        return Trip(f"{self._life}{self.state.begun + 1}", train, purpose)

    def add(self, trip: Trip) -> None:
        self.state = self.state._replace(mine=(*self.state.mine, trip), begun=self.state.begun + 1)

    def check_room(self) -> None:
        if sum(it.stage is not TripStage.ENDED for it in self.state.mine) >= MOST_TRIPS:
            self.refuse(say.TOO_MANY(most=MOST_TRIPS))

    def change_mine(self, trip: Trip) -> None:
        self.state = tidied(self.state._replace(mine=tuple(trip if it.id == trip.id else it for it in self.state.mine)))

    def change_theirs(self, trip: Trip) -> None:
        theirs = tuple(trip if it.id == trip.id else it for it in self.state.theirs)
        self.state = tidied(self.state._replace(theirs=theirs))

    def notice(self, **changes: Any) -> None:
        self.state = self.state._replace(watch=self.state.watch._replace(**changes))

    def mine(self, train: str, purpose: TripPurpose) -> Trip | None:
        return find((it for it in self.state.mine if it.stage is not TripStage.ENDED), train, purpose)

    def has(self, kind: str, train: str) -> bool:
        return any(mark == Note(kind, train.casefold()) for mark, _ in self.state.register.marks)

    def mark(self, kind: str, train: str, present: bool = True) -> None:
        mark = Note(kind, train.casefold())
        marks = [it for it in self.state.register.marks if it[0] != mark] + [(mark, self.minute)] * present
        self.state = self.state._replace(register=self.state.register._replace(marks=tuple(marks[-MOST_MARKS:])))

    def write(self, train: str, kind: str, text: str, way: int = 1) -> None:
        """With `way` 1 it is sent too."""
        book = self.state.register.book
        entry = Entry(book[-1].number + 1 if book else 1, self.minute, train, kind, 0, text, way=way)
        self.state = self.state._replace(
            register=self.state.register._replace(book=with_entry(book, entry, MOST_ENTRIES))
        )


def find(trips: Iterable[Trip], train: str, purpose: TripPurpose) -> Trip | None:
    return next((it for it in trips if it.purpose is purpose and it.train.casefold() == train.casefold()), None)


def train_number(word: str) -> str:
    return word if re.fullmatch(TRAIN_NUMBER, word) else unclear(say.BAD_NUMBER(word=quoted(word)))
