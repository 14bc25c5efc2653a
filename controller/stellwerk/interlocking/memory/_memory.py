"""What outlasts a restart, and how the kernel starts from it.

The memory is plain JSON data, and part of the state database's format. A start needs only this, never the old
events, so a later release can take it up whatever has changed in the kernel.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from stellwerk.books import Note, Register, as_data, as_row, as_rows, from_data, from_row
from stellwerk.interlocking.memory._cache import Elementwise, Piecewise
from stellwerk.interlocking.memory._trains import recall_trains, remember_trains
from stellwerk.interlocking.model import (
    Equipment,
    KeyState,
    Phase,
    PointState,
    Reminder,
    Request,
    Run,
    SectionState,
    State,
)
from stellwerk.interlocking.model import words as say
from stellwerk.layout import Kind, Layout, Lie, Position, SiteKind
from stellwerk.line_block import as_stored, from_stored
from stellwerk.table import WATCHED, Hold, Role, Table, by_element, in_order, plan_alone, protects_overlap
from stellwerk.text import Message
from stellwerk.timetable import Clock

Memory = dict[str, Any]


def remember(table: Table, state: State) -> Memory:
    return Rememberer(table).remember(state)


class Rememberer:
    """For one state after another. Neither a state that it was given nor a memory may be changed while it is in use."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._runs = Elementwise(partial(_run, table))
        self._points = Piecewise(_points)
        self._sections = Piecewise(_sections)

    def remember(self, state: State) -> Memory:
        sections = self._sections(state.sections)
        return {
            "routes": self._runs(state.runs),
            **self._points(state.points),
            "occupied": sections["occupied"],
            "blocked": sorted(map(list, state.barred)),
            "reminders": [
                [*element, *as_row(it)] for element, reminders in state.reminders.items() for it in reminders
            ],
            "last_reminder": state.last_reminder,
            "counters": dict(state.counters),
            "keys": {name: key._asdict() for name, key in state.keys.items() if key != KeyState()},
            "sites": {
                name: {"inserted": it.inserted, "key": it.key, "released": it.released}
                for name, it in state.slots.items()
            },
            "clock": as_row(state.clock),
            "register": {
                "places": [place.name for place in self._table.layout.branch.places],
                **as_data(state.register),
            },
            "ends": {name: as_stored(end) for name, end in state.ends.items()},
            **remember_trains(state, sections["wagons"]),
            "numbers": dict(state.numbers),
            "passing": sorted(state.passing),
            "stopped": sorted(state.stopped),
            "orders": sorted(state.orders),
            "emergency": state.emergency,
            "alarms": {source: alarm.in_all_languages() for source, alarm in state.alarms.items()},
        }


def _points(points: Mapping[str, PointState]) -> Memory:
    return {
        "positions": {
            name: lies
            for name, it in points.items()
            if (lies := it.target or it.position or it.restore or it.commanded)
        },
        "commanded": {name: sent for name, it in points.items() if (sent := it.target or it.commanded)},
        "due": {name: it.restore for name, it in points.items() if it.restore and it.position},
        "trailed": [name for name, it in points.items() if it.trailed],
    }


def _sections(sections: Mapping[str, SectionState]) -> Memory:
    return {
        "occupied": [name for name, it in sections.items() if not it.was_clear],
        "wagons": [name for name, it in sections.items() if it.wagons],
    }


def _run(table: Table, run: Run) -> Memory:
    route = table.routes[run.route]
    return {
        "sections": list(route.sections),
        "points": dict(route.lies),
        "holds": as_rows(Hold, run.holds),
        "arrived": run.state is Phase.ARRIVED,
        **{key: getattr(run, key) for key in ("entered", "complete", "reached", "released", "proved")},
        "requested": run.request is not None,
    }


def recall(table: Table, equipment: Equipment, memory: Mapping[str, Any], simulated: bool, same_layout: bool) -> State:
    """Raises KeyError, TypeError or ValueError for what is no memory. What no longer applies becomes an alarm."""
    layout = table.layout
    state = (State.at_rest if simulated else State.unknown)(layout, equipment)
    if not memory:
        return state
    state.counters |= {name: int(count) for name, count in memory["counters"].items()}
    state.last_reminder, state.emergency = int(memory["last_reminder"]), bool(memory["emergency"])
    state.alarms = {source: Message.verbatim(**texts) for source, texts in memory["alarms"].items()}
    state.stopped = {name for name in memory["stopped"] if name in layout.signals}
    state.orders = {name for name in memory["orders"] if name in layout.signals}
    state.passing = {name for name in memory["passing"] if name in layout.signals and not simulated}
    state.numbers = {it: str(train) for it, train in memory.get("numbers", {}).items() if it in layout.sections}
    _recall_points(layout, equipment, state, memory, simulated)
    for name in () if simulated else layout.sections.keys() - set(memory["occupied"]):
        state.sections[name] = state.sections[name]._replace(was_clear=True)
    gone = [
        *_recall_bars(layout, state, memory),
        *_recall_keys(layout, equipment, state, memory),
        *_recall_register(layout, state, memory),
        *_recall_ends(equipment, state, memory),
    ]
    for name, stored in memory["routes"].items():
        if not _recall_run(table, state, name, stored, same_layout):
            gone.append(say.ROUTE_GONE(route=name))
            _leave_reminders(layout, state, name, stored)
            leave_unthrown(state, layout.movables.keys() - memory["positions"].keys())
    state.holds = {
        key: in_order(holds) for key, holds in by_element(it for run in state.runs.values() for it in run.holds).items()
    }
    recall_trains(table, equipment, state, memory, simulated)
    for name, end in state.ends.items():
        mine = (it if it.route in state.runs else it._replace(route="") for it in end.mine)
        state.ends[name] = end._replace(mine=tuple(mine))
    for message in gone:
        state.alarms[f"layout {message.render()}"] = say.LAYOUT_CHANGED(what=message)
    return state


def leave_unthrown(state: State, names: Iterable[str]) -> None:
    """With locks forgotten, a train may be running towards these. They stay unknown until someone throws them."""
    for name in names:
        state.points[name] = state.points[name]._replace(restore=None)


def _exists(layout: Layout, kind: str, name: str) -> bool:
    if kind in (Kind.POINT, Kind.DERAILER):
        return name in layout.movables and layout.movables[name].kind == kind
    return name in (layout.signals if kind == Kind.SIGNAL else layout.sections)


def _recall_points(
    layout: Layout, equipment: Equipment, state: State, memory: Mapping[str, Any], simulated: bool
) -> None:
    for name, movable in layout.movables.items():
        lies, commanded, due = (
            Position(it) if (it := memory[key].get(name)) in movable.sides else None
            for key in ("positions", "commanded", "due")
        )
        point = state.points[name]._replace(trailed=name in memory["trailed"], commanded=commanded)
        if simulated and lies:
            # Points on one motor follow the one that has it.
            first = layout.motors[name][0]
            if (leader := memory["positions"].get(first)) in layout.movables[first].sides:
                lies = dict(layout.on_one_motor(Lie(first, Position(leader))))[name]
            point = PointState(lies, lies, trailed=point.trailed)
        elif name in equipment.unproven and lies:
            # Rule 28: thrown again, but to where it was. One that has no drive is taken as it was left.
            undriven = name in equipment.undriven
            point = point._replace(detected=point.detected and lies) if undriven else point._replace(restore=lies)
        state.points[name] = point._replace(restore=due or point.restore)


def _recall_bars(layout: Layout, state: State, memory: Mapping[str, Any]) -> Iterator[Message]:
    for kind, name in memory["blocked"]:
        if _exists(layout, kind, name):
            state.barred.add((Kind(kind), name))
        else:
            yield say.BAR_GONE(name=name)
    for kind, name, *row in memory["reminders"]:
        stored = from_row(Reminder, row)
        reminder = stored._replace(number=int(stored.number), text=str(stored.text))
        if _exists(layout, kind, name):
            _add_reminder(state, Kind(kind), name, reminder)
        else:
            yield say.REMINDER_GONE(name=name, text=reminder.text)
    yield from (say.TRAILED_GONE(name=name) for name in memory["trailed"] if name not in layout.movables)


def _add_reminder(state: State, kind: Kind, name: str, reminder: Reminder) -> None:
    state.reminders[kind, name] = (*state.reminders.get((kind, name), ()), reminder)


def _recall_keys(layout: Layout, equipment: Equipment, state: State, memory: Mapping[str, Any]) -> Iterator[Message]:
    for name, key in memory["keys"].items():
        if name in state.keys:
            state.keys[name] = KeyState(holder=key["holder"], lost=bool(key["lost"]))
            state.faults |= {f"key {name}": say.LOST(key=name)} if key["lost"] else {}
        else:
            yield say.KEY_GONE(key=name, holder=key["holder"] or "-")
    for name, slot in memory["sites"].items():
        if name not in layout.sites:
            yield from [say.SITE_GONE(site=name)] if slot["inserted"] or slot["released"] else []
            continue
        usual = state.slots[name]
        inserted = (
            usual.inserted if name in equipment.key_switches or slot["inserted"] is None else bool(slot["inserted"])
        )
        released = bool(slot["released"]) and layout.sites[name].kind in (SiteKind.AREA, SiteKind.RELEASE)
        state.slots[name] = usual._replace(
            inserted=inserted, key=slot["key"] if slot["key"] in state.keys else None, released=released
        )
        if layout.sites[name].kind is SiteKind.AREA and released:
            state.stopped.update(layout.sites[name].signals)  # Sh 1 does not come back by itself


def _recall_register(layout: Layout, state: State, memory: Mapping[str, Any]) -> Iterator[Message]:
    """With other places, the old entries would mean other track. Then the line is closed until it is looked at."""
    stored = dict(memory["register"])
    places, register = stored.pop("places"), from_data(stored)
    state.clock = from_row(Clock, memory["clock"])
    if places == [place.name for place in layout.branch.places]:
        state.register = register
    elif held := [unit.name for unit in register.units if unit.holds] + [
        it.kind for it, _ in register.marks if not it.train
    ]:
        closed = (Note("closed", "", part) for part in layout.branch.parts if layout.branch.is_kept(part))
        state.register = Register(marks=tuple((mark, state.clock.minute) for mark in closed))
        yield say.BRANCH_GONE(names=", ".join(held))


def _recall_ends(equipment: Equipment, state: State, memory: Mapping[str, Any]) -> Iterator[Message]:
    for name, stored in memory.get("ends", {}).items():
        end = from_stored(stored, name in equipment.linked)
        if name in state.ends:
            state.ends[name] = end._replace(silent=state.ends[name].silent)
        elif trips := [it.label for it in (*end.mine, *end.theirs) if it.accepted or it.under_way]:
            yield say.END_GONE(name=name, trips=", ".join(trips))


def _recall_holds(layout: Layout, route: str, stored: Mapping[str, Any]) -> Iterator[Hold]:
    """Those on elements that the layout still has."""
    for row in stored["holds"]:
        it = from_row(Hold, row, route=route)
        if _exists(layout, it.kind, it.name):
            position = it.position and Position(it.position)
            yield it._replace(stage=int(it.stage), role=Role(it.role), kind=Kind(it.kind), position=position)


def _recall_run(table: Table, state: State, name: str, stored: Mapping[str, Any], same_layout: bool) -> bool:
    """Whatever it was doing, it is now locked with its signal at stop, as if that had been cleared."""
    route = table.routes.get(name)
    if route is None or list(route.sections) != stored["sections"] or dict(route.lies) != stored["points"]:
        return False
    holds = tuple(_recall_holds(table.layout, name, stored))
    needed = () if same_layout else (it for it in plan_alone(table, route).holds if not protects_overlap(route, it))
    state.runs[name] = Run(
        name,
        Phase.ARRIVED if stored["arrived"] else Phase.OCCUPIED if stored["entered"] else Phase.STOPPED,
        holds,
        shown=True,
        entered=bool(stored["entered"]),
        complete=bool(stored["complete"]) and set(needed) <= set(holds),
        request=Request.CONSENT if stored["requested"] else None,
        proved=bool(stored["proved"]),
        reached=int(stored["reached"]),
        released=int(stored["released"]),
    )
    return True


def _leave_reminders(layout: Layout, state: State, route: str, stored: Mapping[str, Any]) -> None:
    """A route that the layout no longer has cannot hold anything, so what it held is barred instead."""
    barred = ((it.kind, it.name) for it in _recall_holds(layout, route, stored) if it.role in WATCHED)
    for kind, name in dict.fromkeys(barred):
        state.last_reminder += 1
        _add_reminder(state, kind, name, Reminder(state.last_reminder, f"{route}?"))
