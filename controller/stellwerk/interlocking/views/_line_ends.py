"""A line to a neighbour as the outside sees it, from one end."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Step
from stellwerk.interlocking.permissions import end_draft
from stellwerk.line_block import Answer, EndDraft, Trip, TripPurpose, TripStage, named, next_messages
from stellwerk.table import Route, Use
from stellwerk.timetable import time_of_day

WORDS = ("silent", "closed", "occupied", "accepted", "offered", "free")  # the first that applies is its state
_SHOWN = 3  # entries of the book


def end_facts(kernel: Interlocking, name: str) -> dict[str, Any]:
    draft = end_draft(Step(kernel.table, kernel.equipment, kernel.state), name)
    end, state = draft.end, draft.state
    trips = [
        (it, way)
        for way, found in (("to", state.mine), ("from", state.theirs))
        for it in found
        if it.stage is not TripStage.ENDED and it.answer is not Answer.BACK
    ]
    words = {
        "silent" if state.silent else "closed" if state.danger or state.their_danger else "free",
        *(_word(it) for it, _ in trips),
    }
    offers = [
        f"Wird Zug {train} angenommen?"
        for train in dict.fromkeys(_due(kernel, draft))
        if not draft.mine(train, TripPurpose.TRAIN)
    ]
    return {
        "state": min(words, key=WORDS.index),
        "station": end.station,
        "neighbour": end.neighbour,
        "direction": {1: "to", -1: "from"}.get(state.direction, "") if not end.double else "",
        "trips": [f"{named(it)} {way} {end.neighbour}: {_word(it)}" for it, way in trips],
        "messages": [*next_messages(draft), *offers[:3]],
        "book": [f"{time_of_day(it.minute)} {'·→←'[it.way]} {it.text}" for it in state.register.book[-_SHOWN:]],
        "rings": state.rings,
        "bell": state.bell,
    }


def _word(trip: Trip) -> str:
    if trip.stage is TripStage.GONE:
        return "closed" if trip.purpose is TripPurpose.CLOSURE else "occupied"
    return "offered" if trip.waiting else "accepted"


def _has_come_round(kernel: Interlocking, route: Route) -> bool:
    """Round an oval, a train that has been on this line faces its exit signal again."""
    trains = (it for it in kernel.state.trains.get(route.approach or "", ()) if it.front == route.approach)
    return route.name not in kernel.state.runs and any(it.behind(0) not in (None, route.sections[0]) for it in trains)


def _due(kernel: Interlocking, draft: EndDraft) -> Iterator[str]:
    """The trains that stand at an exit signal towards there; then those that the timetable sends that way next."""
    table, end = kernel.table, draft.end
    for route, use in table.line_uses.items():
        if (
            use.end == end.name
            and use.use is Use.EXIT
            and (train := kernel.state.numbers.get(table.routes[route].approach or ""))
        ):
            yield from [train] * (not draft.has("passed", train) or _has_come_round(kernel, table.routes[route]))
    onward = table.layout.schedule.by_name.get(end.neighbour)
    due = [
        (call.leaves or 0, train)
        for train, calls in draft.plan.trains.items()
        for call, after in pairwise(calls)
        if (call.place, after.place) == (draft.place, onward)
        and not draft.has("passed", train)
        and not draft.has("cancelled", train)
    ]
    yield from (train for _, train in sorted(due)[:1])
