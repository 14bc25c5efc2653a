"""What a search found, covered and assumed, in words."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from stellwerk.layout import SignalKind
from stellwerk.table import plan_alone
from stellwerk.text import counted, listed
from stellwerk.verify.groups import MOST_REVERSED, Railway
from stellwerk.verify.telling._verdict import Finding, Verdict

MOST_SHOWN = 3


def findings(verdicts: Iterable[Verdict]) -> list[Finding]:
    """The shortest for each kind of accident at each element."""
    found: dict[tuple[str, str], Finding] = {}
    for it in sorted(filter(None, (verdict.finding for verdict in verdicts)), key=lambda it: (len(it.case), it.case)):
        found.setdefault(it.accident[:2], it)
    return list(found.values())


def report(railway: Railway, verdicts: Sequence[Verdict], left_out: int, width: int) -> Iterator[str]:
    found = findings(verdicts)
    for number, finding in enumerate(found, 1):
        yield f"Finding {number}. {finding.case[0][2:]}"
        if number <= MOST_SHOWN:
            yield from ("", *(f"    {line}" for line in finding.case[1:]), "")
    parts = {
        "Covered": _covered(railway, verdicts),
        "Assumed": _assumed(railway),
        "Not covered": _missed(verdicts, left_out),
        "Note": _notes(verdicts),
    }
    for title, points in parts.items():
        if lines := [
            textwrap.fill(it, width, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False)
            for it in points
        ]:
            yield from (f"{title}:", *lines)
    name = railway.world.layout.name
    if found:
        yield f"{name}: {counted(len(found), 'finding')}."
    elif all(verdict.complete for verdict in verdicts):
        yield f"{name}: no accident in what is covered, under these assumptions."
    else:
        yield f"{name}: not shown. The search was cut short; give it more time with --seconds."


def _covered(railway: Railway, verdicts: Sequence[Verdict]) -> Iterator[str]:
    done = [verdict for verdict in verdicts if verdict.complete]
    routes = [verdict.task.route for verdict in done if verdict.task.route]
    pairs = {frozenset((route, other)) for route in routes for other in railway.partners(route) if other != route}
    searched = {
        frozenset((route, other)) for route in routes for other in railway.searched_with(route) if other != route
    }
    scope = railway.scope
    yield f"{sum(it.states for it in done):,} states of the signal box itself, in {counted(len(done), 'group')}."
    if routes:
        yield (
            f"{counted(len(routes), 'route')}, each from setting until it is free, with its train: every order of "
            "route, shunt, stop, clear-again, cancel, release, zs1, key moves, timers and train steps. It starts with "
            "the points all normal or all against it, or with vehicles in one of its sections. In every state, each "
            "point that it has to do with is tried."
        )
        yield (
            "One fault, coming and mended at any moment, in anything that the route holds: a point that sticks, loses "
            "its detection or reports trailing; a detector that is unknown or falsely occupied; a train that overruns "
            "its end signal."
        )
        second = "with every command too" if scope.thorough else "which is set and run over, but not taken back"
        yield (
            f"{counted(len(pairs), 'pair')} of routes that touch. In each state of the first, the second is tried, "
            f"{second}. Both trains run for as long as the two have anything in common."
        )
    if routes and not railway.is_small:
        yield (
            f"With more than 500 pairs, the two trains run without a fault. After a fault, each route that would "
            "cross the train's way is tried and judged, but its train does not run. "
            f"And of routes that hold the same of the first, in the same order, one stands for all: "
            f"{len(searched):,} pairs were searched. --thorough has neither limit."
        )
    if sites := [str(verdict.task) for verdict in done if verdict.task.sites]:
        yield (
            f"Keys and points at {listed(sorted(sites))}: every order of them, with a train and one fault, and up to "
            f"{MOST_REVERSED} points out of normal at a time."
        )


def _assumed(railway: Railway) -> Iterator[str]:
    world = railway.world
    layout, equipment = world.layout, world.equipment
    yield (
        "Signals show what they are told, detectors see every vehicle, buses and the disk work, and commands leave at "
        "once. Points that run together arrive together, unless one sticks. Blocks and the emergency stop are not used."
    )
    yield (
        "A train covers up to 2 sections. It stops at a signal at stop, unless the signaller took that "
        "back in front of it. It stands before overlap_time or release_time is up, unless a detector sees it run on."
    )
    yield (
        "Vehicles move only on a signal or in a handed-over area. Those being shunted may roll either way, up to a "
        "signal at stop, a derailer or the next track where vehicles stand. Zs 1 is given only for a way that is seen "
        "to be clear."
    )
    yield "Aspects and speeds are not judged. An overrun is judged by where it would lead; no detector is shown it."
    if legs := sorted(
        {str(leg) for route in world.table.routes.values() for leg in plan_alone(world.table, route).unprotected}
    ):
        yield f"Vehicles that stand beyond these legs stay where they are; 'check' warns of them: {listed(legs)}."
    mains = [it for it in layout.signals.values() if it.kind is SignalKind.MAIN]
    waived = [it.name for it in mains if (not layout.settings.overlaps if it.overlap is None else not it.overlap)]
    if waived and not railway.scope.overrun:
        yield f"No train overruns {listed(waived)}, where the file waives the overlap. --overrun tries that."
    if equipment.unproven:
        yield f"These have no feedback, and arrive within throw_time: {listed(sorted(equipment.unproven))}."
    if equipment.undetected:
        yield (
            f"These have no detector: {listed(sorted(equipment.undetected))}. The signaller confirms only what is "
            "true, and sends no train after another past a signal that has not dropped."
        )
    if world.table.has_unseen_wagons:
        yield (
            "Every vehicle is seen, although the file says otherwise: unseen wagons, reed pulses and the lengths are "
            "not searched. The signaller confirms clear only what is."
        )
    if layout.sites:
        yield (
            "Points worked by hand move only when the box would allow it. "
            "Between covering signals, crews run on sight and heed the panel's lamps."
        )
    if world.original.layout.ends:
        yield "Neighbours accept any train, and send none against it. The line block is not searched."
    if world.original.layout.branch.places:
        yield "The Zugleiter gives any Fahrerlaubnis that a route needs. His register is not searched."


def _missed(verdicts: Sequence[Verdict], left_out: int) -> Iterator[str]:
    if left_out:
        yield f"{counted(left_out, 'group')} that you did not ask for."
    if ended := sorted(str(it.task) for it in verdicts if it.finding and not it.complete):
        yield f"{counted(len(ended), 'group')} beyond the first finding in each: {listed(ended)}."
    if cut := sorted(str(it.task) for it in verdicts if not it.finding and not it.complete):
        yield f"{counted(len(cut), 'group')} for lack of time or memory: {listed(cut)}."


def _notes(verdicts: Sequence[Verdict]) -> Iterator[str]:
    if signals := sorted({it for verdict in verdicts for it in verdict.needs.arrivals}):
        yield f"Trains from these signals may need 'confirm arrival': {listed(signals)}."
    if sections := sorted({it for verdict in verdicts for it in verdict.needs.sections}):
        yield f"These may stay occupied behind a movement until 'confirm clear': {listed(sections)}."
    for verdict in verdicts:
        if verdict.needs.complaint:
            yield f"A movement over {verdict.task} may be taken for a fault: {verdict.needs.complaint.render()}"
    if routes := sorted(verdict.task.route for verdict in verdicts if verdict.needs.empty_approach):
        yield f"These cannot be set for a train that already stands in front of the signal: {listed(routes)}."
