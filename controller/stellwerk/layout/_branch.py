"""The branch that a Zugleiter works (Zugleitstrecke)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property


class PlaceKind(StrEnum):
    BOUNDARY = "boundary"
    STAFFED = "staffed"
    UNSTAFFED = "unstaffed"


@dataclass(frozen=True, slots=True)
class Place:
    """A Zuglaufstelle, or the station in which the branch ends. `keeper` and `onward` are of the next stretch."""

    name: str
    kind: PlaceKind
    km: float | None = None
    spring_points: bool = False
    offers: bool = False
    keeper: bool = False
    sections: tuple[str, ...] = ()
    onward: tuple[str, ...] = ()

    @property
    def unstaffed(self) -> bool:
        return self.kind is PlaceKind.UNSTAFFED


@dataclass(frozen=True)
class Branch:
    """Its *parts* are numbered along it: place n is part 2n, and the stretch after that is part 2n + 1."""

    places: tuple[Place, ...] = ()
    by_person: bool = False
    timetable: str | None = None  # a file's name
    timetable_line: int = 0
    speeds: Mapping[float, int] = field(default_factory=dict)  # from each km on
    line: int = 0  # of the file, where its places begin

    def place(self, part: int) -> Place:
        return self.places[part // 2]

    def name(self, part: int) -> str:
        return f"{self.place(part).name}-{self.place(part + 1).name}" if part % 2 else self.place(part).name

    def is_kept(self, part: int) -> bool:
        """Whether the register shows it as occupied or clear. A place with entry signals looks after itself."""
        return bool(part % 2) or self.place(part).unstaffed

    @property
    def parts(self) -> range:
        return range(2 * len(self.places) - 1)

    @cached_property
    def by_name(self) -> dict[str, int]:
        """A stretch may be named from either end."""
        backwards = {f"{self.place(it + 1).name}-{self.place(it).name}": it for it in self.parts[1::2]}
        return backwards | {self.name(part): part for part in self.parts}

    @cached_property
    def by_section(self) -> dict[str, int]:
        return {
            it: part for part in self.parts for it in (self.place(part).sections, self.place(part).onward)[part % 2]
        }


def is_stretch(part: int) -> bool:
    return part % 2 == 1


def is_place(part: int) -> bool:
    return part % 2 == 0


def far_end(stretch: int, place: int) -> int:
    """The place at its other end."""
    return 2 * stretch - place


def stretches_at(place: int) -> tuple[int, int]:
    """At an end of the branch, one of them is no part of it."""
    return place - 1, place + 1
