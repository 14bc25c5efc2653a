"""What one end of a line knows, as immutable data. Each tuple's order of fields is stored format, and is sent."""

from enum import StrEnum
from typing import NamedTuple

from stellwerk.books import Entry, Register
from stellwerk.layout import LineEnd
from stellwerk.text import Message

MOST_TRIPS = 10  # open at once, from one end; as many ended ones are kept for a neighbour who is silent
MOST_SAID = 10


class TripPurpose(StrEnum):
    TRAIN = "Zug"
    CLOSED_RUN = "Sperrfahrt"
    TROLLEY = "Kleinwagen"
    SHUNTING = "Rangierfahrt"
    CLOSURE = "Sperrung"


class TripStage(StrEnum):
    OFFERED = "offered"
    TAKEN = "taken"  # its route is set
    GONE = "gone"  # it has left; a closure is in force
    ENDED = "ended"  # kept until the neighbour has seen that


class Answer(StrEnum):
    NONE = "none"
    WAIT = "wait"
    YES = "yes"
    BACK = "back"  # reported back


class Permit(StrEnum):
    ACCEPTANCE = "acceptance"
    STANDING = "standing"  # double track, where trains are not offered
    BY_HAND = "by hand"  # counted; or a vehicle that has simply left


FRONT_PAST_POST, PAST_POST, FRONT_IN, WHOLLY_IN = 1, 2, 3, 4


class Trip(NamedTuple):
    """One use of a track. The sender alone changes it, but for the last five fields."""

    id: str
    train: str
    purpose: TripPurpose = TripPurpose.TRAIN
    wrong: bool = False  # on the track on which the sender's trains usually come
    stage: TripStage = TripStage.OFFERED
    permit: Permit = Permit.ACCEPTANCE
    after: str = ""  # the id of the opposing trip that must have arrived first
    banked: bool = False
    returns: bool = False  # the banking engine, or the Sperrfahrt, is yet to come back
    on_sight: bool = False
    route: str = ""
    on_line: bool = False  # it has been, or may have been, in the line's first section
    posts: int = 0  # the sender's block signals that it has passed
    answer: Answer = Answer.NONE
    progress: int = 0  # as the receiver's detectors have seen it
    past_post: bool = False  # wholly past the receiver's first block signal
    no_tail: bool = False
    forgotten: bool = False  # by the sender

    @property
    def label(self) -> str:
        return f"{self.purpose} {self.train}".strip()

    @property
    def under_way(self) -> bool:
        return self.stage in (TripStage.TAKEN, TripStage.GONE)

    @property
    def accepted(self) -> bool:
        return self.answer is Answer.YES and self.stage is not TripStage.ENDED

    @property
    def waiting(self) -> bool:
        return self.answer in (Answer.NONE, Answer.WAIT) and self.stage is TripStage.OFFERED

    @property
    def is_journey(self) -> bool:
        return self.purpose in (TripPurpose.TRAIN, TripPurpose.CLOSED_RUN, TripPurpose.TROLLEY)

    @property
    def is_train(self) -> bool:
        """A Sperrfahrt counts as one (FV § 31 (1))."""
        return self.purpose in (TripPurpose.TRAIN, TripPurpose.CLOSED_RUN)

    @property
    def by_hand(self) -> bool:
        return self.permit is Permit.BY_HAND

    @property
    def strayed(self) -> bool:
        return self.by_hand and self.train == "?"

    @property
    def ordinary(self) -> bool:
        """Only such trains follow each other from block signal to block signal (FV § 28 (3), § 29 (11), § 103 (1))."""
        return self.purpose is TripPurpose.TRAIN and not (self.wrong or self.returns or self.no_tail)


class Report(NamedTuple):
    """All that an end tells the other, each time anew. So a report that is lost or repeated does no harm."""

    mine: tuple[Trip, ...] = ()
    theirs: tuple[Trip, ...] = ()
    danger: bool = False
    said: tuple[Entry, ...] = ()
    unlocked: tuple[str, ...] = ()  # as in `Watch`. The first release neither sends nor reads it


class Watch(NamedTuple):
    """What an end has noticed since its box started. Without it, a person decides, or the track is looked at anew."""

    unlocked: tuple[str, ...] = ()  # for each track, a key lock on it that is not at rest, or ""; empty if none is
    their_unlocked: tuple[str, ...] = ()  # the same from the neighbour, in the order of our tracks
    shunted: frozenset[str] = frozenset()  # sections behind the exit signals that a shunting move was last to enter
    let_in: frozenset[str] = frozenset()  # the ids of their trips that have come in on an entry route
    only_told: frozenset[str] = frozenset()  # the ids of ours that were told to have left, and have passed no signal
    seen_coming: frozenset[str] = (
        frozenset()
    )  # the ids of ours, told by telephone, that the other end's detectors have seen
    lost: frozenset[str] = frozenset()  # the ids of trips whose train the detectors have lost, and not found again
    short_of_the_end: frozenset[str] = frozenset()  # the ids of ours on a line with posts, until its last section
    waits_for: Message | None = None  # why an end with no signaller does not accept


class EndState(NamedTuple):
    mine: tuple[Trip, ...] = ()  # oldest first
    theirs: tuple[Trip, ...] = ()
    begun: int = 0  # trips, for their ids
    danger: bool = False
    their_danger: bool = False
    direction: int = 0  # the Erlaubnis: 1 if the last train to be accepted was ours, -1 if theirs
    heard: tuple[Entry, ...] = ()  # `said` of the last report
    register: Register = Register()  # an entry's `way` is 1 if it was sent, -1 if it was received
    silent: Message | None = None  # from here on, nothing is stored
    rings: int = 0
    bell: int = 0  # the groups of strokes in the last ring; 0 is one stroke
    watch: Watch = Watch()

    def report(self) -> Report:
        said = [entry for entry in self.register.book[-4 * MOST_SAID :] if entry.way > 0]
        return Report(self.mine, self.theirs, self.danger, tuple(said[-MOST_SAID:]), self.watch.unlocked)

    def open_lock(self, track: int) -> str:
        """A key lock on this track that is not at rest, whichever end has it."""
        return next((it[track] for it in (self.watch.unlocked, self.watch.their_unlocked) if any(it[track:][:1])), "")

    def own_on(self, end: LineEnd, track: int) -> list[Trip]:
        return [it for it in self.mine if it.stage is not TripStage.ENDED and own_track(end, it) == track]

    def coming_on(self, end: LineEnd, track: int) -> list[Trip]:
        return [it for it in self.theirs if it.accepted and their_track(end, it) == track]


def own_track(end: LineEnd, trip: Trip) -> int:
    return int(end.double and trip.wrong)


def their_track(end: LineEnd, trip: Trip) -> int:
    return int(end.double and not trip.wrong)
