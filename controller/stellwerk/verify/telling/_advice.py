"""What to change in the layout file, for each cause."""

from collections.abc import Iterable, Iterator, Sequence

from stellwerk import __version__
from stellwerk.layout import Sees, SiteKind
from stellwerk.table import Route, Table
from stellwerk.table.derivation import Gap, why_never_freed
from stellwerk.text import Message, listed
from stellwerk.verify.judge import Harm
from stellwerk.verify.telling._causes import Flaw
from stellwerk.verify.telling._grammar import joined
from stellwerk.verify.telling._layout_file import LayoutFile, at
from stellwerk.verify.telling._verdict import Finding

_SITES = {
    SiteKind.PANEL: "point_panels",
    SiteKind.AREA: "local_areas",
    SiteKind.INTERFACE: "interfaces",
    SiteKind.LOCK: "key_locks",
    SiteKind.RELEASE: "key_locks",
    SiteKind.DESK: "desks",
}

_TRUSTS_DETECTORS = Message(
    "The box takes it that the detectors see every vehicle ('sees: all'), but most wagons draw no current.",
    "Das Stellwerk geht davon aus, dass die Melder jedes Fahrzeug sehen ('sees: all'), aber die meisten Wagen "
    "ziehen keinen Strom.",
)
_SAY_LOCOS = Message(
    "Write 'sees: locos' under 'settings'{at}.", "Deshalb 'sees: locos' unter 'settings' eintragen{at}."
)
_SAY_LOCOS_THERE = Message(
    "Change 'sees' to 'locos' for {sections}{at}.", "Bei {sections}{at} 'sees' in 'locos' ändern."
)
_GIVE_TRAIN_LENGTH = Message(
    "Give your longest train in cm as 'train_length' in 'settings', and each section its 'length' in 'sections'.",
    "Den längsten Zug in cm als 'train_length' in 'settings' angeben, und in 'sections' zu jedem Abschnitt "
    "seine 'length'.",
)
_OR_AXLES = Message(
    "Or give every wagon a resistor axle or lights; then the file is right as it is.",
    "Oder jedem Wagen eine Widerstandsachse oder Beleuchtung geben; dann stimmt die Datei, wie sie ist.",
)
_WAIVED_HERE = Message(
    "{signal} has no overlap, so nothing is kept free for a train that slips past it. "
    "Change its 'overlap' to 1{at}, unless your trains always stop in time.",
    "{signal} hat keinen Durchrutschweg, also wird für einen Zug, der durchrutscht, nichts frei gehalten. "
    "Sein 'overlap' auf 1 setzen{at}, außer wenn die Züge immer rechtzeitig halten.",
)
_WAIVED_EVERYWHERE = Message(
    "The file waives the overlaps, so nothing is kept free for a train that slips past its signal. "
    "Change 'overlaps' under 'settings' to 'true'{at}, unless your trains always stop in time.",
    "Die Datei verzichtet auf Durchrutschwege, also wird für einen Zug, der durchrutscht, nichts frei gehalten. "
    "Unter 'settings' den Wert von 'overlaps' in 'true' ändern{at}, außer wenn die Züge immer rechtzeitig halten.",
)
_ONE_MOTOR = Message(
    "{name} and {other} share a motor, so the one in the overlap lies wrongly while the other lies for the route. "
    "Give {name} a motor of its own, and take out its 'coupled'{at}. "
    "Or begin a further section between each signal and the point, so that the overlap ends there.",
    "{name} und {other} haben einen gemeinsamen Antrieb: Liegt die eine für die Fahrstraße, so liegt die andere im "
    "Durchrutschweg falsch. {name} einen eigenen Antrieb geben und ihr 'coupled' streichen{at}. "
    "Oder zwischen jedem Signal und der Weiche einen weiteren Abschnitt anlegen, in dem der Durchrutschweg endet.",
)
_IDLE_PROTECTOR = Message(
    "What 'protect' names for {leg} in route {route}{at} does not keep vehicles from that leg. "
    "Build a derailer, a trap point or a signal in front of it, and add that to the track line{track}. "
    "Or take that entry out: then 'check' warns that {leg} is unprotected, and nothing may move there meanwhile.",
    "Was 'protect' bei der Fahrstraße {route} für {leg} nennt{at}, gibt dort keinen Flankenschutz. "
    "Davor eine Gleissperre, eine Schutzweiche oder ein Signal einbauen und in die Gleiszeile eintragen{track}. "
    "Oder den Eintrag streichen: Dann warnt 'check', dass {leg} ungeschützt ist, und während der Fahrt darf sich dort "
    "nichts bewegen.",
)
_POINT_LEFT_OUT = Message(
    "{name} lies behind a covering signal of {site}, but the signal does not depend on it. "
    "Add {name} to the 'points' of {site}{at}.",
    "{name} liegt hinter einem Deckungssignal von {site}, aber das Signal hängt nicht von ihr ab. "
    "{name} bei {site} unter 'points' ergänzen{at}.",
)
_SIGNAL_LEFT_OUT = Message(
    "{name} covers points of {site}, but does not depend on them. Add {name} to the 'signals' of {site}{at}.",
    "{name} deckt Weichen von {site}, hängt aber nicht von ihnen ab. {name} bei {site} unter 'signals' ergänzen{at}.",
)
_WRONG_NORMAL = Message(
    "With all points normal, {name} lies against a train that runs through. "
    "Under 'points', give {name} 'normal: {position}'{at}.",
    "In Grundstellung liegt {name} für einen durchfahrenden Zug falsch. "
    "Unter 'points' bei {name} 'normal: {position}' eintragen{at}.",
)
_DERAILER_IN_THE_WAY = Message(
    "The derailer {name} lies in the track that trains run through on Kennlicht. "
    "Move it from this track line{at} to that of the siding which it guards, or take it out of the file.",
    "Die Gleissperre {name} liegt in dem Gleis, das Züge bei Kennlicht durchfahren. "
    "Sie aus dieser Gleiszeile{at} in die des Nebengleises versetzen, das sie sichert, oder aus der Datei streichen.",
)
_POINT_UNDER_KEY = Message(
    "{name} belongs to {site}, so the box cannot throw it for a route. "
    "If no train is to run there on a signal, write {drops} under 'routes'{routes}. "
    "Otherwise take {name} out of the 'points' of {site}{at}, and let the box work it.",
    "{name} gehört zu {site}, also kann das Stellwerk sie für keine Fahrstraße umstellen. "
    "Soll dort kein Zug auf Signal fahren, unter 'routes'{routes} {drops} eintragen. "
    "Sonst {name} bei {site} aus 'points' streichen{at} und vom Stellwerk stellen lassen.",
)
_MENDS = {
    Gap.NO_DETECTOR: Message(
        "No detector reports a train in {sections}: wire one, and name it as 'detector'{at}.",
        "In {sections} meldet kein Melder den Zug: einen anschließen und als 'detector' eintragen{at}.",
    ),
    Gap.SHUNTED: Message(
        "Shunting may leave wagons unseen in {sections}: only resistor axles and 'sees: all' there help{at}.",
        "Beim Rangieren können in {sections} Wagen ungemeldet stehen bleiben: Dagegen helfen nur Widerstandsachsen "
        "und dort 'sees: all'{at}.",
    ),
    Gap.TAIL: Message(
        "Nothing tells that the last wagon has left {sections}{at}: between there and the route's last section, give "
        "sections whose 'length' adds up to 'train_length'. 'stellwerk check' says how much is missing.",
        "Nichts zeigt, dass der letzte Wagen {sections}{at} geräumt hat: Zwischen dort und dem letzten Abschnitt der "
        "Fahrstraße müssen Abschnitte liegen, deren 'length' zusammen 'train_length' erreicht. 'stellwerk check' "
        "sagt, wie viel fehlt.",
    ),
}
_OR_DROP = Message(
    "If you do not need the route, write {drops} under 'routes'{routes}.",
    "Wird die Fahrstraße nicht gebraucht, unter 'routes'{routes} {drops} eintragen.",
)
OUR_FAULT = Message(
    "Nothing in the file explains this, so it is a fault in Stellwerk. Please send its makers {path}, the files that "
    "--out writes, the command that you typed, and the version ({version}). Until it is mended, do not rely on the "
    "box for this movement.",
    "Nichts in der Datei erklärt das, also ist es ein Fehler in Stellwerk. Bitte den Entwicklern {path} schicken, dazu "
    "die Dateien, die --out schreibt, den eingegebenen Befehl und die Version ({version}). Bis zur Behebung ist bei "
    "dieser Fahrt kein Verlass auf das Stellwerk.",
)


def advice(table: Table, file: LayoutFile, found: Sequence[Finding]) -> Message:
    """For findings that have one cause."""
    layout, (flaw, name, other) = table.layout, found[0].cause
    routes = [it.accident.element for it in found if it.accident.kind is Harm.NEVER_CLEARS]
    drops, under_routes = listed(f"'{it}: {{drop: true}}'" for it in routes), at(file.line_of("routes"))

    def in_site(key: str) -> Message | str:
        return at(file.nearest(_SITES[layout.sites[other].kind], other, key))

    match flaw:
        case Flaw.UNSEEN_WAGONS:
            return joined(for_unseen_wagons(table, file))
        case Flaw.WAIVED_OVERLAP if name:
            return _WAIVED_HERE(signal=name, at=at(file.nearest("signals", name, "overlap")))
        case Flaw.WAIVED_OVERLAP:
            return _WAIVED_EVERYWHERE(at=at(file.nearest("settings", "overlaps")))
        case Flaw.ONE_MOTOR:
            return _ONE_MOTOR(name=name, other=other, at=at(file.line_of("points", name, "coupled")))
        case Flaw.IDLE_PROTECTOR:
            entry = at(file.nearest("routes", name, "protect", other))
            return _IDLE_PROTECTOR(route=name, leg=other, at=entry, track=at(file.track_with(other)))
        case Flaw.POINT_LEFT_OUT:
            return _POINT_LEFT_OUT(name=name, site=other, at=in_site("points"))
        case Flaw.SIGNAL_LEFT_OUT:
            return _SIGNAL_LEFT_OUT(name=name, site=other, at=in_site("signals"))
        case Flaw.WRONG_NORMAL:
            position = layout.movables[name].normal.other
            return _WRONG_NORMAL(name=name, position=position, at=at(file.nearest("points", name, "normal")))
        case Flaw.DERAILER_IN_THE_WAY:
            return _DERAILER_IN_THE_WAY(name=name, at=at(file.track_with(name)))
        case Flaw.POINT_UNDER_KEY:
            return _POINT_UNDER_KEY(name=name, site=other, drops=drops, routes=under_routes, at=in_site("points"))
        case Flaw.BLIND_ROUTE:
            return joined(for_freeing(table, file, [name]))
        case Flaw.NONE:
            ours = OUR_FAULT(path=file.path, version=__version__)
            return joined([ours, _OR_DROP(drops=drops, routes=under_routes)]) if routes else ours


def for_unseen_wagons(table: Table, file: LayoutFile) -> Iterator[Message]:
    layout = table.layout
    yield _TRUSTS_DETECTORS
    if layout.settings.sees is Sees.ALL:
        yield _SAY_LOCOS(at=at(file.nearest("settings", "sees")))
    trusted = (name for name, it in layout.sections.items() if it.sees is Sees.ALL)
    if lines := {name: line for name in trusted if (line := file.line_of("sections", name, "sees"))}:
        yield _SAY_LOCOS_THERE(sections=listed(lines), at=at(*lines.values()))
    if not layout.settings.train_length:
        yield _GIVE_TRAIN_LENGTH
    yield _OR_AXLES


def for_freeing(table: Table, file: LayoutFile, routes: Iterable[str]) -> Iterator[Message]:
    """What would let the detectors free these routes."""
    obstacles = [it for route in routes for it in _obstacles(table, table.routes[route])]
    for gap, mend in _MENDS.items():
        if sections := sorted({section for kind, section in obstacles if kind is gap}):
            yield mend(sections=listed(sections), at=lines_of_sections(table, file, sections))


def _obstacles(table: Table, route: Route) -> Iterator[tuple[Gap, str]]:
    """A shunting move may push, so each section that hides its wagons is one."""
    obstacle = why_never_freed(table, route)
    if obstacle and obstacle.gap is Gap.SHUNTED:
        sections = filter(None, (route.approach, *route.sections))
        yield from ((Gap.SHUNTED, it) for it in sections if table.layout.sections[it].sees is not Sees.ALL)
    elif obstacle:
        yield obstacle.gap, obstacle.section


def lines_of_sections(table: Table, file: LayoutFile, sections: Iterable[str]) -> Message | str:
    return at(*(file.line_of("sections", it) or table.layout.sections[it].line for it in sections))
