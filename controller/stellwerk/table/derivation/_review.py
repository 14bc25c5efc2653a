"""What `check` can only see once the table is there."""

from collections import defaultdict

from stellwerk.layout import BOARDS, Aspect, End, Kind, Layout, Problems, Signal, SignalKind, Site, SiteKind
from stellwerk.layout.wiring import check_boards
from stellwerk.table import Table, plan_alone
from stellwerk.text import listed
from stellwerk_hardware.channels import Accessory, DrivenPictures, Servo

_DEAD_LINK = 2  # seconds until a command station that has gone is missed
_ANNOUNCED = {Aspect.HP1: Aspect.VR1, Aspect.HP2: Aspect.VR2}


def review(table: Table, problems: Problems) -> None:
    _unprotected_legs(table, problems)
    for signal in table.layout.signals.values():
        if signal.kind is SignalKind.MAIN:
            _main_signal(table, signal, problems)
        _aspects_are_wired(table, signal, problems)
        if signal.kind is SignalKind.COVERING and (Kind.SIGNAL, signal.name) not in table.sites_of:
            cause = f"covering signal {signal.name} belongs to no panel or lock, so it stays at stop"
            problems.warn(signal.line, cause, "list it under 'signals' of the one that it covers")
    for site in table.layout.sites.values():
        if site.kind is SiteKind.AREA:
            _area_is_closed(table, site, problems)
    if table.layout.buses and not problems.errors:
        _unwired_elements(table.layout, problems)
        check_boards(table.layout, problems)


def _unprotected_legs(table: Table, problems: Problems) -> None:
    layout = table.layout
    routes: dict[End, list[str]] = defaultdict(list)
    for route in table.routes.values():
        for leg in () if route.shunts else plan_alone(table, route).unprotected:
            routes[leg].append(route.name)
    for leg, names in routes.items():
        element = layout.movables.get(leg.name) or layout.sections[layout.crossings[leg.name]]
        problems.warn(
            element.line,
            f"{leg} is unprotected: no flank protection there for {listed(names, 4)}",
            "do not shunt there while such a route is set, or add a signal, derailer or trap point",
        )


def _area_is_closed(table: Table, area: Site, problems: Problems) -> None:
    """An area's signals show Sh 1 whichever way its points lie."""
    for signal in area.signals:
        for name, correction in table.layout.corrections.items():
            if correction.drop and name.startswith(f"{signal}-"):
                cause = f"{name} cannot be dropped: in area {area.name}, {signal} clears for every way"
                problems.error(correction.line, cause, "keep the route, or take the signal out of the area")
        for route in table.routes_from.get(signal, ()):
            if outside := [section for section in route.sections if section not in area.sections]:
                cause = f"{signal} would let shunting out of area {area.name}, into {outside[0]}"
                return problems.error(area.line, cause, "take the signal out of the area, or add the section")
    return None


def _main_signal(table: Table, signal: Signal, problems: Problems) -> None:
    routes = table.routes_from[signal.name]
    for route in routes:
        if route.approach in (*route.sections, *route.overlap.sections) and not route.shunts:
            problems.warn(
                signal.line,
                f"a train waiting at {signal.name} occupies {route.approach}, which its route needs clear",
                "end the section at the signal, add a signal further on, or waive the overlap",
            )


def _aspects_are_wired(table: Table, signal: Signal, problems: Problems) -> None:
    if signal.drive is None:
        return
    if signal.at:
        mains = [route.end for route in table.routes_from.get(signal.at, ())]
    else:
        mains = [table.follows.get(signal.name, signal.name)]
    needed = {route.aspect for main in mains for route in table.routes_from.get(main, ())}
    if signal.kind is SignalKind.DISTANT or isinstance(signal.drive.spec, DrivenPictures):
        needed.discard(Aspect.SH1)
    if signal.kind is SignalKind.COVERING:
        needed.add(Aspect.KENNLICHT)
    two_aspects = isinstance(signal.drive.spec, DrivenPictures)
    if two_aspects and len(needed) > 1:
        problems.warn(
            signal.drive.line,
            f"signal {signal.name} has one proceed aspect, so drivers cannot tell its slow routes from its fast ones",
            "wire each aspect separately if the model can show both",
        )
    for aspect in sorted(needed):
        shown = _ANNOUNCED[aspect] if signal.kind is SignalKind.DISTANT else aspect
        if shown not in signal.drive.spec.pictures:
            cause = f"signal {signal.name} must show {shown}, which is not wired"
            problems.error(signal.drive.line, cause, f"add {shown}=...")


def _unwired_elements(layout: Layout, problems: Problems) -> None:
    locked = {name for site in layout.sites.values() if site.kind is SiteKind.LOCK for name in site.points}
    for movable in layout.movables.values():
        drive = layout.movables[layout.motors[movable.name][0]].drive
        if drive is None and (movable.spring or movable.name in locked):
            continue
        if drive is None:
            use = "can use it only as its feedback finds it" if movable.feedback else "cannot use it"
            problems.warn(movable.line, f"{movable.kind} {movable.name} has no drive, so routes {use}", "add 'drive'")
        elif isinstance(drive.spec, Servo) and not movable.feedback and drive.spec.travel >= layout.settings.throw_time:
            cause = f"{movable.name} would count as in position while its servo still moves"
            problems.error(drive.line, cause, "make throw_time longer than travel=")
        elif isinstance(drive.spec, Accessory) and not movable.feedback and layout.settings.throw_time < _DEAD_LINK:
            cause = f"{movable.name} would count as in position before a failed link to the station is noticed"
            problems.warn(drive.line, cause, f"make throw_time {_DEAD_LINK} or more, or add 'feedback'")
    for signal in layout.signals.values():
        if signal.drive is None and signal.kind not in BOARDS:
            problems.warn(signal.line, f"signal {signal.name} has no drive and shows on the screen only", "add 'drive'")
    for section in layout.sections.values():
        if section.detector is None and not section.no_detector:
            cause = f"section {section.name} has no detector, so the signaller must confirm it clear"
            problems.warn(section.line, cause, "add 'detector', or write 'detector: none'")
