"""The kernel's state as the outside sees it: one word for each element, and a few facts more."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Phase, Reading, Run
from stellwerk.interlocking.views import _register as register
from stellwerk.interlocking.views._lamps import Light, light_of
from stellwerk.interlocking.views._line_ends import WORDS, end_facts
from stellwerk.layout import BOARDS, Aspect, Kind, SiteKind
from stellwerk.table import WATCHED, Role

Facts = dict[str, str | bool | int | list[str]]


def _common(kernel: Interlocking, kind: Kind, name: str, word: str) -> Facts:
    holds = [hold for hold in kernel.state.held(kind, name) if hold.role not in (Role.NO_SHUNTING, Role.SHUNTS_FROM)]
    reminders = kernel.state.reminders.get((kind, name), ())
    return {
        "state": word,
        # Flank space is watched, not locked.
        "locked": any(kind is not Kind.SECTION or hold.role in (Role.PATH, Role.OVERLAP) for hold in holds),
        "blocked": (kind, name) in kernel.state.barred or bool(reminders),
        "reminders": [f"{reminder.number}: {reminder.text}" for reminder in reminders],
        "use": next((role.value for role in WATCHED if any(hold.role is role for hold in holds)), ""),
        "routes": list(dict.fromkeys(hold.route for hold in holds)),
    }


def _signal(kernel: Interlocking, name: str) -> Facts:
    aspect = kernel.state.aspects[name]
    faulty = aspect is Aspect.HP0 and not kernel.state.at_stop.get(name, True)
    return _common(kernel, Kind.SIGNAL, name, aspect.value) | {"faulty": faulty}


def _movable(kernel: Interlocking, name: str) -> Facts:
    point = kernel.state.points[name]
    word = "trailed" if point.trailed else "moving" if point.target else str(point.position or "unknown")
    kind = kernel.table.layout.movables[name].kind
    if kind is Kind.DERAILER and point.trailed:
        word = "unknown"
    return _common(kernel, kind, name, word) | {
        "unproven": name in kernel.equipment.unproven,
        "target": str(point.target or ""),
        "trailed": point.trailed,
    }


def _section(kernel: Interlocking, name: str) -> Facts:
    reading = kernel.state.sections[name].reading
    facts = _common(kernel, Kind.SECTION, name, "clear" if reading is Reading.CLEAR else "occupied")
    facts["no_shunting"] = any(hold.role is Role.NO_SHUNTING for hold in kernel.state.held(Kind.SECTION, name))
    facts["inferred"] = reading is Reading.OCCUPIED and kernel.state.sections[name].seen is not Reading.OCCUPIED
    facts["sees"] = kernel.table.layout.sections[name].sees.value
    facts["train"] = kernel.state.numbers.get(name, "")
    return facts | {"unknown": reading is Reading.UNKNOWN, "detector": name not in kernel.equipment.undetected}


def _route(kernel: Interlocking, name: str) -> Facts:
    run = kernel.state.runs.get(name)
    return {
        "state": (run.state if run else Phase.IDLE).value,
        "locked": run is not None,
        "asks": bool(run and run.asks),
        "train": _train_in(kernel, run) if run and run.reached else "",
    }


def _train_in(kernel: Interlocking, run: Run) -> str:
    """The number where its front has got to, unless that may be another train's."""
    section = kernel.table.routes[run.route].sections[run.reached - 1]
    return kernel.state.numbers.get(section, "") if len(kernel.state.trains.get(section, ())) == 1 else ""


def _counter(kernel: Interlocking, name: str) -> Facts:
    return {"state": str(kernel.state.counters[name])}


def _lamp(kernel: Interlocking, name: str) -> Facts:
    light = light_of(kernel, kernel.table.layout.lamps[name])
    return {"state": "off" if light is Light.OFF else "on", "blinking": light is Light.BLINKING}


def _key(kernel: Interlocking, name: str) -> Facts:
    key = kernel.state.keys[name]
    site = next((site for site, slot in kernel.state.slots.items() if slot.key == name), "")
    word = "lost" if key.lost else "inserted" if site else "issued" if key.holder else "stored"
    return {"state": word, "holder": key.holder or "", "site": site}


def _site(kernel: Interlocking, name: str) -> Facts:
    slot, kind = kernel.state.slots[name], kernel.table.layout.sites[name].kind
    if kind is SiteKind.AREA:
        return {"state": "local" if slot.released else "central", "kind": kind.value}
    word = "unknown" if slot.inserted is None else "in" if slot.inserted else "out"
    return {
        "state": word,
        "kind": kind.value,
        "key": slot.key or "",
        "released": slot.released,
        "magnet": slot.magnet,
        "wired": name in kernel.equipment.key_switches,
    }


def _signals(kernel: Interlocking) -> list[str]:
    return [name for name, signal in kernel.table.layout.signals.items() if signal.kind not in BOARDS]


def _sites(kernel: Interlocking) -> list[str]:
    return [name for name, site in kernel.table.layout.sites.items() if site.kind is not SiteKind.DESK]


def _movables(kind: Kind) -> Callable[[Interlocking], Iterable[str]]:
    return lambda kernel: [name for name, it in kernel.table.layout.movables.items() if it.kind is kind]


_FLAGS = ("locked", "unlocked", "blocked")


class View(NamedTuple):
    names: Callable[[Interlocking], Iterable[str]]
    facts: Callable[[Interlocking, str], Facts]
    words: tuple[str, ...]  # that its state can be; none for a number
    flags: tuple[str, ...] = _FLAGS  # further facts that can be expected


VIEWS = {
    "signal": View(_signals, _signal, tuple(map(str, Aspect))),
    "point": View(_movables(Kind.POINT), _movable, ("left", "right", "moving", "unknown", "trailed")),
    "derailer": View(_movables(Kind.DERAILER), _movable, ("on", "off", "moving", "unknown")),
    "section": View(
        lambda kernel: kernel.table.layout.sections, _section, ("clear", "occupied"), (*_FLAGS, "inferred")
    ),
    "route": View(lambda kernel: kernel.table.routes, _route, tuple(map(str, Phase)), ("locked", "unlocked", "asks")),
    "lamp": View(lambda kernel: kernel.table.layout.lamps, _lamp, ("on", "off"), ("blinking",)),
    "site": View(_sites, _site, ("in", "out", "unknown", "local", "central"), ("released",)),
    "key": View(lambda kernel: kernel.state.keys, _key, ("stored", "issued", "inserted", "lost"), ()),
    "counter": View(lambda kernel: kernel.state.counters, _counter, ()),
    "line": View(lambda kernel: kernel.state.ends, end_facts, WORDS, ()),
    "stretch": View(lambda kernel: register.names(kernel, True), register.part_facts, ("clear", "occupied"), ()),
    "place": View(lambda kernel: register.names(kernel, False), register.part_facts, ("clear", "occupied"), ()),
}


def snapshot(kernel: Interlocking, without: Collection[str] = ()) -> dict[str, dict[str, Facts]]:
    views = ((kind, view) for kind, view in VIEWS.items() if kind not in without)
    state = {kind: {name: view.facts(kernel, name) for name in view.names(kernel)} for kind, view in views}
    state["fault"] = {
        source: {"state": "alarm" if source in kernel.state.alarms else "active", **fault.in_all_languages()}
        for source, fault in kernel.state.all_faults().items()
    }
    return state | register.register_facts(kernel)
