"""Where trains were. After a restart they are still there, until detectors or the signaller say otherwise."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from stellwerk.interlocking.model import Equipment, Follower, Reading, State, Train
from stellwerk.interlocking.trains import enter_under_sections
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT, Table


def remember_trains(state: State, wagons: list[str]) -> dict[str, Any]:
    trains = (it for section, held in state.trains.items() for it in held if it.front == section)
    return {
        "trains": [it._asdict() for it in sorted(trains, key=lambda it: it.sections)],
        "wagons": wagons,
        "progress": {
            name: {
                "left": sorted(it.left),
                "past_signal": it.past_signal,
                "setting_back": it.setting_back,
                "intruders": sorted(it.intruders),
            }
            for name, it in state.runs.items()
        },
    }


def recall_trains(table: Table, equipment: Equipment, state: State, memory: Mapping[str, Any], simulated: bool) -> None:
    """The runs have been recalled by now. A simulation starts with an empty track, as far as detectors can tell."""
    sections = table.layout.sections
    hiding = {name for name, it in sections.items() if it.sees is not Sees.ALL} - equipment.undetected
    wagons = set(memory.get("wagons", ()))
    for train in map(_train, memory["trains"]) if "trains" in memory else _trains_in_routes(table, state):
        if _fits(table, train) and (not simulated or hiding.issuperset(train.sections)):
            enter_under_sections(state, train)
        else:
            wagons.update(train.sections, train.reach)
    # What a detector that was trusted until now has last seen, it may not see again.
    wagons.update(name for name in memory["occupied"] if "trains" not in memory and name not in state.trains)
    for name in hiding.intersection((*wagons, *state.trains)):
        known = state.sections[name]
        reading = Reading.OCCUPIED if known.seen is Reading.CLEAR else known.seen
        state.sections[name] = known._replace(reading=reading, wagons=name in wagons)
    for name, stored in memory.get("progress", {}).items():
        if run := state.runs.get(name):
            run.left, run.intruders = frozenset(map(int, stored["left"])), frozenset(map(str, stored["intruders"]))
            run.past_signal, run.setting_back = bool(stored["past_signal"]), bool(stored["setting_back"])


def _train(stored: Mapping[str, Any]) -> Train:
    """Fields are stored by name, and one that is missing takes its default."""
    train = Train(**stored)
    train = train._replace(yet_to_report=tuple(train.yet_to_report))
    return train._replace(sections=tuple(train.sections), reach=tuple(train.reach), follower=Follower(train.follower))


def _trains_in_routes(table: Table, state: State) -> Iterable[Train]:
    """The first release stored only how far each route's train had come."""
    for name, run in state.runs.items():
        route = table.routes[name]
        if sections := route.sections[run.released : run.reached]:
            yield Train(sections[::-1], route.before(run.released) or OFF_LAYOUT)


def _fits(table: Table, train: Train) -> bool:
    """Whether the layout still has its sections, one next to the other."""
    named = (*train.sections, *train.reach, *filter(None, (train.came_from, train.set_back_into)))
    if not train.sections or not all(it in table.layout.sections for it in named):
        return False
    return all(any(it.into == other for it in table.borders.get(one, ())) for one, other in pairwise(train.sections))
