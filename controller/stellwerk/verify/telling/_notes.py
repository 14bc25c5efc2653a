"""What ordinary movements ask of the signaller, and what would spare him that. None of it is an accident."""

from collections.abc import Iterator, Sequence

from stellwerk import __version__
from stellwerk.layout import Sees
from stellwerk.table import Route
from stellwerk.text import Message, listed
from stellwerk.verify.telling._advice import OUR_FAULT, for_freeing, for_unseen_wagons, lines_of_sections
from stellwerk.verify.telling._grammar import joined
from stellwerk.verify.telling._layout_file import LayoutFile, at
from stellwerk.verify.telling._verdict import Verdict
from stellwerk.verify.world import World

_ARRIVALS = Message(
    "Trains from these signals may need 'confirm arrival': {signals}.",
    "Züge ab diesen Signalen können 'confirm arrival' brauchen: {signals}.",
)
_NOW_AND_THEN = Message(
    "From {signals} that is only when the detectors lose track of a movement, as when it pushes or its loco has no "
    "contact. Resistor axles and 'sees: all' avoid it.",
    "Ab {signals} gilt das nur, wenn die Melder eine Fahrt aus den Augen verlieren, etwa weil sie schiebt oder die Lok "
    "keinen Kontakt hat. Widerstandsachsen und 'sees: all' vermeiden das.",
)
_SECTIONS = Message(
    "These may stay occupied behind a movement until 'confirm clear': {sections}. Their detectors cannot see the last "
    "wagon leave. One that sees every vehicle avoids that, with 'sees: all' for the section{at}.",
    "Diese Abschnitte können hinter einer Fahrt besetzt bleiben, bis 'confirm clear' kommt: {sections}. Ihre Melder "
    "sehen den letzten Wagen nicht räumen. Das vermeidet ein Melder, der jedes Fahrzeug sieht, mit 'sees: all' bei dem "
    "Abschnitt{at}.",
)
_CANCELS = Message(
    "These shunting routes may need 'cancel' after their move, where the detectors cannot see it end: {routes}.",
    "Diese Rangierstraßen können nach der Fahrt 'cancel' brauchen, wo die Melder deren Ende nicht sehen: {routes}.",
)
_ALARM = Message(
    'An ordinary movement over {routes} may be taken for a fault, such as: "{complaint}".',
    "Eine gewöhnliche Fahrt über {routes} kann als Störung gelten, etwa so: „{complaint}“.",
)
_ONE_KIND = Message(
    "Detectors of different kinds follow each other there, and may report out of order. "
    "Use one kind, with the same 'sees', in {sections}{at}.",
    "Dort folgen Melder verschiedener Art aufeinander, die in falscher Reihenfolge melden können. "
    "In {sections}{at} nur eine Art verwenden, mit demselben 'sees'.",
)
_SEE_ALL = Message(
    "The detectors there see too little to follow every movement. "
    "Ones that see every vehicle avoid that, with 'sees: all' for {sections}{at}.",
    "Die Melder dort sehen zu wenig, um jeder Fahrt zu folgen. "
    "Das vermeiden Melder, die jedes Fahrzeug sehen, mit 'sees: all' bei {sections}{at}.",
)
_EMPTY_APPROACH = Message(
    "These cannot be set for a train that already stands in front of the signal: {routes}. It occupies a section that "
    "the route needs clear. Give the track in front of the signal a section of its own{at}; on an oval, add a "
    "signal, or waive the overlap.",
    "Diese Fahrstraßen lassen sich nicht für einen Zug stellen, der schon vor dem Signal steht: {routes}. Er besetzt "
    "einen Abschnitt, der für sie frei sein muss. Dem Gleis vor dem Signal einen eigenen Abschnitt geben{at}; im "
    "Oval ein weiteres Signal setzen oder auf den Durchrutschweg verzichten.",
)


def notes(world: World, file: LayoutFile, verdicts: Sequence[Verdict]) -> Iterator[Message]:
    table = world.table
    if signals := sorted({it for verdict in verdicts for it in verdict.needs.arrivals}):
        routes = {it: [route.name for route in table.routes_from[it]] for it in signals}
        mends = list(for_freeing(table, file, (name for names in routes.values() for name in names)))
        if others := [it for it in signals if not any(for_freeing(table, file, routes[it]))]:
            mends.append(_NOW_AND_THEN(signals=listed(others)))
        yield joined([_ARRIVALS(signals=listed(signals)), *mends])
    if sections := sorted({it for verdict in verdicts for it in verdict.needs.sections}):
        yield _SECTIONS(sections=listed(sections), at=lines_of_sections(table, file, sections))
    if cancels := sorted({it for verdict in verdicts for it in verdict.needs.cancels}):
        yield _CANCELS(routes=listed(cancels))
    if alarms := {it.task.route: it.needs.complaint for it in verdicts if it.needs.complaint and it.task.route}:
        alarm = _ALARM(routes=listed(sorted(alarms)), complaint=alarms[min(alarms)])
        yield joined([alarm, _against_alarms(world, file, [table.routes[it] for it in alarms])])
    if waiting := sorted(it.task.route for it in verdicts if it.needs.empty_approach):
        starts = (table.routes[it].start for it in waiting)
        yield _EMPTY_APPROACH(routes=listed(waiting), at=at(*(file.track_with(f"{it}>", f"<{it}") for it in starts)))


def _against_alarms(world: World, file: LayoutFile, routes: Sequence[Route]) -> Message:
    sections = sorted({it for route in routes for it in (route.approach, *route.sections) if it and it in world.sees})
    kinds = {world.layout.sections[it].sees for it in sections}
    if world.unlit and Sees.ALL in kinds:
        return joined(for_unseen_wagons(world.table, file))
    if kinds <= {Sees.ALL}:
        return OUR_FAULT(path=file.path, version=__version__)
    mend = _ONE_KIND if len(kinds) > 1 else _SEE_ALL
    return mend(sections=listed(sections), at=lines_of_sections(world.table, file, sections))
