"""Where the model of trains has vehicles, on one track of a line and on the ways out to it."""

from collections.abc import Iterator
from itertools import pairwise

from stellwerk.interlocking.model import Reading, Step, Train
from stellwerk.interlocking.trains import number_in, trains_in
from stellwerk.layout import Kind, LineEnd, LineTrack, SignalKind
from stellwerk.line_block import Trip
from stellwerk.table import Role, Route, Use


def is_blind(step: Step, section: str) -> bool:
    """It has a detector, whose state is not known."""
    return section not in step.equipment.undetected and step.state.sections[section].seen is Reading.UNKNOWN


def has_working_detector(step: Step, section: str) -> bool:
    return section not in step.equipment.undetected and not is_blind(step, section)


def has_number_of(step: Step, train: Train, trip: Trip) -> bool:
    number = number_in(step, train.front)
    return number is not None and number.casefold() == trip.train.casefold()


def trains_on(step: Step, sections: tuple[str, ...]) -> list[Train]:
    return list(dict.fromkeys(it for section in sections for it in trains_in(step, section)))


def last_block(step: Step, track: LineTrack) -> tuple[str, ...]:
    """From the station out to the nearest block signal for trains that come."""
    for count, (near, far) in enumerate(pairwise(track.sections), 1):
        signals = (name for way in step.table.borders[near] if way.into == far for name in way.opposing)
        if any(step.layout.signals[it].kind is SignalKind.MAIN for it in signals):
            return track.sections[:count]
    return track.sections


def routes_over(step: Step, section: str) -> list[Route]:
    return [step.table.routes[it.route] for it in step.state.held(Kind.SECTION, section) if it.role is Role.PATH]


def exits(step: Step, end: LineEnd, track: int) -> Iterator[Route]:
    for name, use in step.table.line_uses.items():
        if (use.end, use.track, use.use) == (end.name, track, Use.EXIT):
            yield step.table.routes[name]


def trains_past_exit_signals(step: Step, end: LineEnd, track: int) -> Iterator[Train]:
    """Those that head for this track and have not reached it. A shunting move stops at its limit, and is not one."""
    ways = list(exits(step, end, track))
    shunted = step.state.ends[end.name].watch.shunted
    for route in ways:
        for stage, section in enumerate(route.sections):
            if section in end.tracks[track].sections:
                break
            is_sent_elsewhere = any(
                step.state.runs[it.name].entered and it not in ways for it in routes_over(step, section)
            )
            for train in () if section in shunted or is_sent_elsewhere else trains_in(step, section):
                if train.front == section and train.behind(0) == route.before(stage):
                    yield train
