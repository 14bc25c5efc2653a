"""What follows from a timetable: crossings, overtakings, and the messages that each train owes (436.0003 1 (3))."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from stellwerk.layout import Branch, GiveUp, PlaceKind, Problem, Problems
from stellwerk.timetable._clock import DAY
from stellwerk.timetable._csv import Row, read_timetable


class Call(NamedTuple):
    """One train in one place."""

    place: int
    arrives: int | None
    leaves: int | None
    track: str
    note: str
    crosses: tuple[str, ...]
    overtakes: tuple[str, ...]
    overtaken_by: tuple[str, ...]
    stops_outside: str  # the train that stops at the Trapeztafel
    owes: tuple[str, ...]  # its own messages
    told_as: tuple[str, ...]  # column 9 of the Buchfahrplan

    @property
    def waits_for(self) -> tuple[str, ...]:
        return self.crosses + self.overtaken_by

    @property
    def meets(self) -> tuple[str, ...]:
        return self.waits_for + self.overtakes


@dataclass(frozen=True)
class Plan:
    trains: Mapping[str, tuple[Call, ...]] = field(default_factory=dict)

    def call(self, train: str, place: int) -> Call | None:
        return next((it for it in self.trains.get(train, ()) if it.place == place), None)


class _Stay(NamedTuple):
    comes: int
    goes: int
    train: str
    way: int
    row: Row


def plan_from(text: str, branch: Branch) -> tuple[Plan, tuple[Problem, ...]]:
    """With mistakes, the plan is empty."""
    problems = Problems()
    try:
        trains = read_timetable(text, branch, problems)
    except GiveUp:
        trains = {}
    if problems.errors:
        return Plan(), problems.in_order()
    journeys = {train: _stays(train, rows) for train, rows in trains.items()}
    _move_past_midnight(journeys)
    at: dict[int, list[_Stay]] = {}
    for stay in (it for stays in journeys.values() for it in stays):
        at.setdefault(stay.row.place, []).append(stay)
    _warn_of_clashes(branch, journeys, problems)
    calls = {
        train: tuple(_call(branch, it, stays, at[it.row.place]) for it in stays) for train, stays in journeys.items()
    }
    return Plan(calls), problems.in_order()


def _stays(train: str, rows: list[Row]) -> list[_Stay]:
    way = 1 if rows[-1].place > rows[0].place else -1
    times = [[it for it in (row.arrives, row.leaves) if it is not None] for row in rows]
    return [_Stay(both[0], both[-1], train, way, row) for row, both in zip(rows, times, strict=True)]


def _move_past_midnight(journeys: dict[str, list[_Stay]]) -> None:
    """The evening begins after the longest pause between two departures."""
    starts = sorted({stays[0].comes % DAY for stays in journeys.values()})
    first = max(zip(starts, [starts[-1] - DAY, *starts], strict=False), key=lambda pair: pair[0] - pair[1])[0]
    for train, stays in journeys.items():
        if stays[0].comes < first:
            journeys[train] = [it._replace(comes=it.comes + DAY, goes=it.goes + DAY) for it in stays]


def _call(branch: Branch, stay: _Stay, journey: list[_Stay], here: list[_Stay]) -> Call:
    row, place = stay.row, branch.place(stay.row.place)
    others = [it for it in here if it.train != stay.train and it.comes <= stay.goes and stay.comes <= it.goes]
    others = others if place.kind is not PlaceKind.BOUNDARY else []
    crosses = [it for it in others if it.way != stay.way]
    overtakes = [it for it in others if it.way == stay.way and it.comes < stay.comes and it.goes > stay.goes]
    overtaken = [it for it in others if it.way == stay.way and it.comes > stay.comes and it.goes < stay.goes]
    met = [*crosses, *overtakes, *overtaken]
    first, last = stay is journey[0], stay is journey[-1]
    entering = branch.place(journey[0].row.place).kind is PlaceKind.BOUNDARY
    halts = [it for it in journey[1:] if it.row.arrives is not None]
    keeper = 0 <= row.place + stay.way < len(branch.parts) and branch.place(row.place + stay.way).keeper
    leaving = (
        row.place + 2 * stay.way == journey[-1].row.place
        and branch.place(journey[-1].row.place).kind is PlaceKind.BOUNDARY
    )
    owed = set(row.messages)
    owed |= (
        {"Ak"}
        if not first and (last or met or not place.unstaffed or leaving or (entering and halts[:1] == [stay]))
        else set()
    )
    owed |= {"Fe"} if not last and (first or met or not place.unstaffed or keeper or leaving) else set()
    owes = tuple(it for it in ("FsE", "Ak", "Fe", "Ve", "As") if it in owed)
    second = max([stay, *met], key=lambda it: (it.comes, it.train))
    by_hand = bool(met) and place.unstaffed and not place.spring_points
    joined = "+".join(owes)
    if not place.unstaffed:
        asks = "öBfFdl" if place.kind is PlaceKind.STAFFED else "Fdl"
        told = [f"{asks if it == 'Fe' or asks == 'Fdl' else 'Zf'} {it}" for it in owes]
    elif by_hand and second is stay:
        told = [f"Zf {min(met).train} {joined}"]
    else:
        told = [f"Zf {joined}"] * bool(owes)
        if by_hand and stay < min(met):
            theirs = ["FsE"] * ("FsE" in second.row.messages) + ["Ak"] * (second.row.arrives is not None)
            told.append(f"Zf f. {second.train} {'+'.join(theirs + ['Fe'] * (second.row.leaves is not None))}")
    outside = by_hand and "FsE" not in second.row.messages and second.row.arrives is not None
    return Call(
        row.place,
        None if row.arrives is None else stay.comes,
        None if row.leaves is None else stay.goes,
        row.track,
        row.note,
        tuple(it.train for it in crosses),
        tuple(it.train for it in overtakes),
        tuple(it.train for it in overtaken),
        second.train if outside else "",
        owes,
        tuple(told),
    )


def _warn_of_clashes(branch: Branch, journeys: Mapping[str, list[_Stay]], problems: Problems) -> None:
    runs: dict[int, list[tuple[int, int, str, int]]] = {}
    for train, stays in journeys.items():
        for one, other in pairwise(stays):
            if abs(one.row.place - other.row.place) == 2:
                runs.setdefault(one.row.place + one.way, []).append((one.goes, other.comes, train, one.row.line))
    for part, found in runs.items():
        found.sort()
        for one_run, next_run in pairwise(found):
            if next_run[0] < one_run[1]:
                cause = f"trains {one_run[2]} and {next_run[2]} would both be in {branch.name(part)}"
                problems.warn(next_run[3], cause, "let one wait, or the register will make it")
