"""What a search has covered, assumed and left out. Each sentence appears only where it bears on the layout."""

from collections.abc import Iterator, Sequence

from stellwerk.layout import SignalKind, SiteKind
from stellwerk.table import plan_alone
from stellwerk.text import Message, listed
from stellwerk.verify.groups import MOST_REVERSED, Railway
from stellwerk.verify.telling._grammar import count, joined
from stellwerk.verify.telling._verdict import Verdict
from stellwerk.verify.world import World

_GROUPS = Message("{number} group", "{number} Gruppe"), Message("{number} groups", "{number} Gruppen")
_ROUTES = Message("{number} route", "{number} Fahrstraße"), Message("{number} routes", "{number} Fahrstraßen")
_PAIRS = Message("{number} pair", "{number} Paar"), Message("{number} pairs", "{number} Paare")
_STATES = Message("{number} state", "{number} Zustand"), Message("{number} states", "{number} Zustände")

_SIZE = Message(
    "{states} of the signal box itself, in {groups}: one for each route, set of keys and line.",
    "{states} des Stellwerks selbst, in {groups}: eine je Fahrstraße, Schlüsselabhängigkeit und Strecke.",
)
_EACH_ROUTE = Message(
    "{routes}, each with its train until it is free again: the signaller's commands, the box's times and the train's "
    "steps in every order. At the start its points lie normal or against it, or a vehicle stands in or beside its way. "
    "At every step, each point that matters to it is tried.",
    "{routes}, jede mit ihrem Zug bis zur Auflösung: Bedienungen, Zeitabläufe und Schritte des Zuges in jeder "
    "Reihenfolge. Am Anfang liegen ihre Weichen in Grundstellung oder falsch, oder ein Fahrzeug steht im Fahrweg "
    "oder daneben. Bei jedem Schritt wird versucht, jede Weiche umzustellen, auf die es ankommt.",
)
_AT_REST = Message(
    "That each of them clears, and is freed behind an ordinary movement with no counted action.",
    "Dass bei jeder das Signal auf Fahrt geht und sie sich nach einer gewöhnlichen Fahrt ohne Zählpflicht auflöst.",
)
_MISHAPS = Message(
    "A train that is too close to stop when its signal drops. And one mishap at a time: {mishaps}.",
    "Ein Zug, der nicht mehr halten kann, wenn sein Signal auf Halt fällt. Dazu jeweils eine Störung: {mishaps}.",
)
_OF_POINTS = Message(
    "a point with feedback sticks, loses its detection, or is trailed while no train relies on it",
    "eine Weiche mit Lagemeldung klemmt, verliert die Endlage oder wird aufgefahren, solange kein Zug auf sie baut",
)
_OF_DETECTORS = Message(
    "a detector fails, drops out or reports falsely; a vehicle that it sees runs away into or beside the way before "
    "the train has started",
    "ein Melder fällt aus, setzt aus oder meldet falsch; ein Fahrzeug, das er sieht, entläuft vor der Abfahrt in oder "
    "neben den Fahrweg",
)
_OF_TRAINS = Message("a train slips into its overlap", "ein Zug rutscht in seinen Durchrutschweg")
_UPSETS = Message(
    "Before a train starts, one at a time: 'stop', the emergency stop, a bus that fails, a blocked element, a "
    "shunting limit with no order, a protecting signal that reports proceed, and a vehicle that comes "
    "while a throw waits for its bus.",
    "Vor der Abfahrt, jeweils einzeln: 'stop', Nothalt, Ausfall eines Busses, ein gesperrtes Element, eine "
    "Rangiergrenze ohne Befehl, ein Schutzsignal, das Fahrt meldet, und ein Fahrzeug, das kommt, "
    "während ein Stellbefehl auf seinen Bus wartet.",
)
_EACH_PAIR = Message(
    "{pairs} of routes that touch, with both trains for as long as they have anything in common.",
    "{pairs} von Fahrstraßen, die sich berühren, mit beiden Zügen, solange sie etwas gemeinsam haben.",
)
_NOT_THOROUGH = Message(
    "Without --thorough the second is not taken back, and no mishap comes while both run; after a mishap, a route that "
    "would cross is only set and judged.",
    "Ohne --thorough wird die zweite nicht zurückgenommen, und während beide fahren, kommt keine Störung; nach einer "
    "Störung wird eine kreuzende Fahrstraße nur gestellt und beurteilt.",
)
_ONE_FOR_ALL = Message(
    "One route stands for all that meet another in the same way, which leaves {pairs}.",
    "Eine Fahrstraße steht für alle, die einer anderen auf gleiche Weise begegnen; es bleiben {pairs}.",
)
_LARGE = Message(
    "Less of all that, since the layout is large: once a train is under way, only what is under it or just ahead "
    "fails, and after a fault is mended its route is not taken back. A train that covers more than two sections "
    "meets no fault. No second train runs beside it, beside one on Zs 1, or beside one that has stopped. After a "
    "mishap, only the shortest routes into its way are tried. --thorough "
    "has none of these limits.",
    "Von alldem weniger, weil die Anlage groß ist: Ist ein Zug unterwegs, fällt nur aus, was unter oder gleich vor ihm "
    "liegt, und nach der Entstörung wird seine Fahrstraße nicht zurückgenommen. Ein Zug, der mehr als zwei Abschnitte "
    "besetzt, trifft auf keine Störung; neben ihm, einem auf Zs 1 oder einem liegen gebliebenen fährt kein zweiter. "
    "Nach einer Störung werden nur die kürzesten Fahrstraßen in seinen Weg versucht. "
    "--thorough spart nichts davon ein.",
)
_SITES = Message(
    "Keys and points at {sites} in every order, with one fault, and up to {most} points out of normal at a time.",
    "Schlüssel und Weichen bei {sites} in jeder Reihenfolge, mit einer Störung und bis zu {most} Weichen zugleich "
    "außerhalb der Grundstellung.",
)

_DEVICES = Message(
    "The file matches the track, and the disk works. Points that run together arrive together. While trains run, "
    "signals and buses work, nothing is blocked, and there is no emergency stop. Speeds are not judged.",
    "Die Datei stimmt mit der Anlage überein, der Datenträger arbeitet. Weichen, die zusammen umlaufen, kommen "
    "zusammen an. Während Züge fahren, arbeiten Signale und Busse, nichts ist gesperrt, und es gibt keinen Nothalt. "
    "Geschwindigkeiten werden nicht beurteilt.",
)
_PEOPLE = Message(
    "Two trains at most run at once. Apart from the mishaps they obey the signals, and stand before 'overlap_time' or "
    "'release_time' is up, unless a detector sees them run on. The signaller confirms only what is true, and no "
    "track that a train is running towards; he gives Zs 1 only for an empty way.",
    "Höchstens zwei Züge fahren zugleich. Von den Störungen abgesehen beachten sie die Signale und stehen, bevor "
    "'overlap_time' oder 'release_time' um ist, außer ein Melder sieht sie weiterfahren. Der Fahrdienstleiter "
    "bestätigt nur, was stimmt, und kein Gleis, auf das ein Zug zufährt; er gibt Zs 1 nur bei freiem Fahrweg.",
)
_REPORTS = Message(
    "Reports come one at a time. None comes falsely where it would look like a train arriving, or a shunting move "
    "turning back.",
    "Meldungen kommen einzeln. Keine falsche kommt dort, wo sie wie eine Ankunft oder wie eine umkehrende Rangierfahrt "
    "aussähe.",
)
_SEES_ALL = Message(
    "Detectors with 'sees: all', the default, see every vehicle, and in a station never drop out for as long as "
    "'clear_delay'. --unlit shows what happens if they miss the wagons.",
    "Melder mit 'sees: all' (Vorgabe) sehen jedes Fahrzeug und setzen im Bahnhof nie so lange aus wie 'clear_delay'. "
    "--unlit zeigt, was geschieht, wenn sie Wagen übersehen.",
)
_UNLIT = Message(
    "No detector sees a wagon, whatever the file says (--unlit).",
    "Kein Melder sieht einen Wagen, gleich was die Datei sagt (--unlit).",
)
_HIDING = Message(
    "Where wagons are unseen, none comes uncoupled, the loco leads unless the train shunts or has reversed, and while "
    "a train runs, no detector reports falsely except under it.",
    "Wo Wagen ungemeldet bleiben, kuppelt keiner ab, die Lok fährt vorn, außer beim Rangieren oder nach dem Wenden, "
    "und solange ein Zug fährt, meldet kein Melder falsch, außer unter ihm.",
)
_LENGTHS = Message(
    "No train is longer than {length:g} cm, and no section is shorter than its 'length'.",
    "Kein Zug ist länger als {length:g} cm, und kein Abschnitt ist kürzer als seine 'length'.",
)
_TAIL_TIME = Message(
    "The last wagon has left a section when 'tail_time' is up.",
    "Der letzte Wagen hat einen Abschnitt geräumt, wenn 'tail_time' um ist.",
)
_SHUNTING = Message(
    "Shunted vehicles roll no further than a signal at stop, a derailer or the next track where vehicles stand.",
    "Rangierte Fahrzeuge rollen höchstens bis zu einem Halt zeigenden Signal, einer Gleissperre oder dem nächsten "
    "Gleis, in dem Fahrzeuge stehen.",
)
_OPEN_LEGS = Message(
    "Vehicles beyond these legs, which have no flank protection, stay where they are: {names}.",
    "Fahrzeuge hinter diesen Strängen, die keinen Flankenschutz haben, bleiben stehen: {names}.",
)
_WAIVED = Message(
    "No train slips past {names}, where the file waives the overlap. --overrun tries that.",
    "Kein Zug rutscht an {names} durch, wo die Datei auf den Durchrutschweg verzichtet. --overrun probiert das.",
)
_UNPROVEN = Message(
    "These have no feedback, and always arrive within 'throw_time': {names}.",
    "Diese haben keine Lagemeldung und kommen immer binnen 'throw_time' an: {names}.",
)
_UNDETECTED = Message(
    "These have no detector: {names}. The signaller sends no train after another past a signal that has not dropped.",
    "Diese haben keinen Melder: {names}. Der Fahrdienstleiter lässt keinen zweiten Zug an einem Signal vorbei, das "
    "nicht auf Halt gefallen ist.",
)
_BY_HAND = Message(
    "Points worked on the spot move only when the box would allow it.",
    "Ortsbediente Weichen werden nur umgestellt, wenn das Stellwerk es erlauben würde.",
)
_CREWS = Message(
    "Between covering signals, crews run on sight and heed the panel's lamps.",
    "Zwischen Deckungssignalen fährt das Zugpersonal auf Sicht und beachtet die Lampen der Weichenbedientafel.",
)
_NEIGHBOURS = Message(
    "In the search of a route, neighbours accept any train, and send none against it.",
    "Bei der Suche für eine Fahrstraße nehmen Nachbarn jeden Zug an und schicken keinen entgegen.",
)
_ZUGLEITER = Message(
    "In the search of a route, the Zugleiter gives any Fahrerlaubnis that it needs.",
    "Bei der Suche für eine Fahrstraße gibt der Zugleiter jede Fahrerlaubnis, die sie braucht.",
)

_NOT_ASKED = Message("{groups} that you did not ask for.", "Nicht verlangt: {groups}.")
_ENDED = Message(
    "The search of these ended at their first finding, so there may be more: {names}. Search again after the mend.",
    "Hier endete die Suche beim ersten Befund, es kann weitere geben: {names}. Nach der Behebung noch einmal suchen.",
)
_CUT = Message("{groups} for lack of time or memory: {names}.", "{groups} aus Mangel an Zeit oder Speicher: {names}.")


def covered(railway: Railway, verdicts: Sequence[Verdict]) -> Iterator[Message]:
    done = [verdict for verdict in verdicts if verdict.complete]
    if done:
        yield _SIZE(states=count(sum(it.states for it in done), *_STATES), groups=count(len(done), *_GROUPS))
    if routes := [verdict.task.route for verdict in done if verdict.task.route]:
        yield _EACH_ROUTE(routes=count(len(routes), *_ROUTES))
        yield _AT_REST
        if mishaps := list(_mishaps(railway, routes)):
            yield _MISHAPS(mishaps=joined(mishaps, "; "))
        yield _UPSETS
        if pairs := list(_pairs(railway, routes)):
            yield joined(pairs)
        if not railway.is_small:
            yield _LARGE
    if sites := [str(verdict.task) for verdict in done if verdict.task.sites]:
        yield _SITES(sites=listed(sorted(sites)), most=MOST_REVERSED)


def _mishaps(railway: Railway, routes: Sequence[str]) -> Iterator[Message]:
    world = railway.world
    if world.layout.movables.keys() - world.equipment.unproven:
        yield _OF_POINTS
    if world.sees:
        yield _OF_DETECTORS
    if railway.scope.overrun or any(world.table.routes[it].overlap.sections for it in routes):
        yield _OF_TRAINS


def _pairs(railway: Railway, routes: Sequence[str]) -> Iterator[Message]:
    pairs, searched = (
        len({frozenset((route, other)) for route in routes for other in partners(route) if other != route})
        for partners in (railway.partners, railway.searched_with)
    )
    if pairs:
        yield _EACH_PAIR(pairs=count(pairs, *_PAIRS))
    if pairs and not railway.scope.thorough:
        yield _NOT_THOROUGH
    if searched < pairs:
        yield _ONE_FOR_ALL(pairs=count(searched, *_PAIRS))


def assumed(railway: Railway) -> Iterator[Message]:
    world = railway.world
    layout, routes = world.layout, world.table.routes.values()
    yield from (_DEVICES, _PEOPLE)
    if sight := list(_sight(world)):
        yield joined(sight)
    if any(it.shunts for it in routes) or any(it.kind is SiteKind.AREA for it in layout.sites.values()):
        yield _SHUNTING
    mains = (it for it in layout.signals.values() if it.kind is SignalKind.MAIN and not railway.scope.overrun)
    waived = {it.name for it in mains if not (layout.settings.overlaps if it.overlap is None else it.overlap)}
    lists = {
        _OPEN_LEGS: {str(leg) for it in routes if not it.shunts for leg in plan_alone(world.table, it).unprotected},
        _WAIVED: waived & {it.end for it in routes if not it.shunts},
        _UNPROVEN: set(world.equipment.unproven),
        _UNDETECTED: set(world.equipment.undetected),
    }
    yield from (words(names=listed(sorted(names))) for words, names in lists.items() if names)
    if any(it.points for it in layout.sites.values()):
        yield _BY_HAND
    if any(it.kind is SignalKind.COVERING for it in layout.signals.values()):
        yield _CREWS
    if world.original.layout.ends:
        yield _NEIGHBOURS
    if world.original.layout.branch.places:
        yield _ZUGLEITER


def _sight(world: World) -> Iterator[Message]:
    settings = world.layout.settings
    yield from [_REPORTS] * bool(world.sees)
    if world.sees.keys() - world.hiding:
        yield _SEES_ALL
    if world.hiding:
        yield from [_UNLIT] * world.unlit
        yield _HIDING
    if settings.train_length:
        yield _LENGTHS(length=settings.train_length)
    if world.hiding and settings.tail_time:
        yield _TAIL_TIME


def missed(verdicts: Sequence[Verdict], left_out: int) -> Iterator[Message]:
    if left_out:
        yield _NOT_ASKED(groups=count(left_out, *_GROUPS))
    for words, has_finding in (_ENDED, True), (_CUT, False):
        if names := sorted(str(it.task) for it in verdicts if bool(it.finding) is has_finding and not it.complete):
            yield words(groups=count(len(names), *_GROUPS), names=listed(names))
