"""What each lamp shows. Lamps keep no state: they are read off the kernel's."""

from collections.abc import Iterator
from enum import Enum, auto

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Phase, Reading
from stellwerk.interlocking.sites import is_open
from stellwerk.layout import Aspect, Kind, Lamp, SignalKind
from stellwerk.table import Role, Table


class Light(Enum):
    OFF = auto()
    ON = auto()
    BLINKING = auto()


def light_of(kernel: Interlocking, lamp: Lamp) -> Light:
    state, name = kernel.state, lamp.element
    match lamp.kind:
        case Kind.POINT | Kind.DERAILER:
            return _point(kernel, lamp)
        case Kind.SECTION if lamp.shows == "set":
            return _lit(any(hold.role in (Role.PATH, Role.OVERLAP) for hold in state.held(Kind.SECTION, name)))
        case Kind.SECTION:
            reading = state.sections[name].reading
            return Light.BLINKING if reading is Reading.UNKNOWN else _lit(reading is Reading.OCCUPIED)
        case Kind.SIGNAL if lamp.shows == "stop":
            return _lit(_shows_stop(kernel, name))
        case Kind.SIGNAL if lamp.shows == "go":
            return _lit(_trains_may_run(kernel, name))
        case Kind.SIGNAL:
            return _lit(state.aspects[name] not in (Aspect.HP0, Aspect.VR0, Aspect.DARK))
        case Kind.ROUTE:
            # Rule 24: from when the crew's route is set until their train is wholly on the line.
            run = state.runs.get(name)
            return _lit(bool(run and run.request and run.proved and run.state not in (Phase.ARRIVED, Phase.RELEASING)))
        case Kind.SITE:
            return _lit(is_open(kernel.table.layout.sites[name], state.slots[name]))
        case Kind.FAULT:
            faulty = state.all_faults() or any(point.trailed for point in state.points.values())
            return Light.BLINKING if faulty else Light.OFF
    return Light.OFF  # a counter or a bell is only pulsed


def depends_on(table: Table, lamp: Lamp) -> Iterator[tuple[Kind, str]]:
    """The elements with which a lamp can change."""
    yield lamp.kind, lamp.element
    if lamp.shows == "go":
        yield Kind.FAULT, ""
        if approach := _approach_of(table, lamp.element):
            yield Kind.SECTION, approach
            yield from ((Kind.SIGNAL, signal) for signal in table.signals_after[approach])
            yield from ((Kind.ROUTE, name) for name, route in table.routes.items() if approach in route.sections)


def _approach_of(table: Table, signal: str) -> str | None:
    return next((route.approach for route in table.routes_from[signal]), None)


def _trains_may_run(kernel: Interlocking, signal: str) -> bool:
    """Rule 32: a stop section has power for a train that may pass its signal, and for one that runs the other way."""
    state, table = kernel.state, kernel.table

    def lets_go(name: str) -> bool:
        return state.aspects[name] is not Aspect.HP0 or name in state.passing

    approach = _approach_of(table, signal)
    if lets_go(signal) or state.emergency or approach is None:
        return lets_go(signal)
    behind = {route.sections[0] for route in table.routes_from[signal]}
    coming = [hold for hold in state.held(Kind.SECTION, approach) if hold.role is Role.PATH]
    for hold in coming:
        route, run = table.routes[hold.route], state.runs[hold.route]
        comes_from = route.before(hold.stage)
        if comes_from in behind and signal not in (route.end, route.up_to):
            return run.shown
    return not coming and any(map(lets_go, table.signals_after[approach]))


def _point(kernel: Interlocking, lamp: Lamp) -> Light:
    """The lamp of the position it is going to blinks; both do if it is in none."""
    point = kernel.state.points[lamp.element]
    lost = not point.target and not point.position
    if lamp.shows == "locked":
        return _lit(bool(kernel.state.held(lamp.kind, lamp.element)))
    if lost or point.target == lamp.shows:
        return Light.BLINKING
    return _lit(point.position == lamp.shows)


def _shows_stop(kernel: Interlocking, name: str) -> bool:
    """Rule 25. A signal that cannot report is believed only while its commands get through."""
    state = kernel.state
    main = kernel.table.layout.signals[name].kind is SignalKind.MAIN
    commanded = state.aspects[name] in (Aspect.HP0, Aspect.VR0) or (main and state.aspects[name] is Aspect.SH1)
    return commanded and bool(state.at_stop.get(name, not state.troubles))


def _lit(on: bool) -> Light:
    return Light.ON if on else Light.OFF
