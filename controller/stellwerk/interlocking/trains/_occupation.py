"""Rule 40: a section counts as occupied while its detector says so, or a train or wagons may be in it."""

from collections.abc import Iterable, Sequence

from stellwerk.interlocking.model import Left, Purpose, Reading, Recounted, State, Step, Timer, Train
from stellwerk.interlocking.trains._numbers import pass_number
from stellwerk.interlocking.trains._sight import hides_wagons
from stellwerk.layout import Kind


def trains_in(step: Step, section: str | None) -> list[Train]:
    """Those that are in it, not those that may only reach into it."""
    return [it for it in step.state.trains.get(section or "", ()) if section in it.sections]


def put(step: Step, old: Train | None, *new: Train) -> None:
    """Replace a train by what has become of it. The first of those keeps its number."""
    index = step.state.trains
    if old:
        pass_number(step, old, new[0].front if new else None)
    before = (*old.sections, *old.reach) if old else ()
    for section in before:
        if others := tuple(it for it in index.get(section, ()) if it != old):
            index[section] = others
        else:
            index.pop(section, None)
    for train in new:
        enter_under_sections(step.state, train)
    for section in dict.fromkeys((*before, *(it for train in new for it in (*train.sections, *train.reach)))):
        if hides_wagons(step, section):
            recount(step, section)
            if all(it.front == section for it in trains_in(step, section)):
                step.cancel(Timer(Purpose.TAIL, section))


def enter_under_sections(state: State, train: Train) -> None:
    for section in dict.fromkeys((*train.sections, *train.reach)):
        if train not in (others := state.trains.get(section, ())):
            state.trains[section] = (*others, train)


def doubt_lengths(step: Step, trains: Iterable[Train]) -> None:
    """Vehicles may have been coupled to these, so each counts as the longest train from now on."""
    for train in dict.fromkeys(trains):
        put(step, train, train._replace(length_unknown=True))


def report_left(step: Step, sections: Sequence[str], towards: str | None) -> None:
    """A train has gone from all these sections, which are given front first. Its tail has left the last one first."""
    for section, ahead in reversed(list(zip(sections, (towards, *sections), strict=False))):
        step.movements.append(Left(section, ahead))


def leave_wagons(step: Step, sections: Iterable[str], left: bool = True) -> None:
    """Rule 43: where detectors would not see them, they count as standing there until the signaller has looked."""
    for section in sections:
        if hides_wagons(step, section) and step.state.sections[section].wagons != left:
            step.state.sections[section] = step.state.sections[section]._replace(wagons=left)
            recount(step, section)


def see(step: Step, section: str, seen: Reading) -> None:
    known = step.state.sections[section]
    was_clear = known.was_clear if seen is Reading.UNKNOWN else seen is Reading.CLEAR
    step.state.sections[section] = known._replace(seen=seen, was_clear=was_clear)
    step.touched[Kind.SECTION, section] = None
    if hides_wagons(step, section):
        step.changed(Kind.SECTION, section)  # though it may count as before
    recount(step, section)


def recount(step: Step, section: str) -> None:
    known = step.state.sections[section]
    reading = known.seen
    if reading is Reading.CLEAR and hides_wagons(step, section) and (known.wagons or section in step.state.trains):
        reading = Reading.OCCUPIED
    if reading is not known.reading:
        step.state.sections[section] = known._replace(reading=reading)
        step.movements.append(Recounted(section))
