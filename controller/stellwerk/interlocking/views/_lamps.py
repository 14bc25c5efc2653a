"""What each lamp shows. Lamps keep no state: they are read off the kernel's."""

from collections.abc import Iterator
from enum import Enum, auto

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Phase, Reading
from stellwerk.interlocking.sites import is_open
from stellwerk.interlocking.views import _stop_sections as stop_sections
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
            return _lit(stop_sections.has_power(kernel, name))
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
        yield from stop_sections.depends_on(table, lamp.element)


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
