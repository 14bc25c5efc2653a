"""What the search of the lines has covered and assumed, for the report."""

from collections.abc import Collection

from stellwerk.table import Table
from stellwerk.text import Message, listed
from stellwerk.verify.permissions._group import FEW_SIGNALS
from stellwerk.verify.permissions._lines import open_lines

_NEIGHBOURS = Message(
    "The line block of {lines}: a train each way from its offer until it is reported back, a second behind it where "
    "there are block signals, and shunting onto the line. In every state a further train is offered from each end, and "
    "every signal onto the line is tried.",
    "Der Streckenblock {lines}: ein Zug je Richtung vom Anbieten bis zur Rückmeldung, bei Blocksignalen ein zweiter "
    "dahinter, und Rangieren auf die Strecke. In jedem Zustand wird von jedem Ende ein weiterer Zug angeboten und "
    "jedes Signal auf die Strecke versucht.",
)
_BRANCH = Message(
    "The Zugleiter's register for {lines}: a train each way from its Fahrerlaubnis until it is reported in, and "
    "shunting onto the stretch. In every state a further train asks from each end, shunters ask, and every signal onto "
    "the stretch is tried.",
    "Das Zugmeldebuch des Zugleiters für {lines}: ein Zug je Richtung von der Fahrerlaubnis bis zur Ankunftsmeldung, "
    "und Rangieren auf die Strecke. In jedem Zustand fragen von jedem Ende ein weiterer Zug und Rangierer an, und "
    "jedes Signal auf die Strecke wird versucht.",
)
_MISHAPS = Message(
    "On each line, reports that come too early, and one of these: a detector that fails or drops out, vehicles left on "
    "the line, an exit route released by hand{sidings}.",
    "Auf jeder Strecke verfrühte Meldungen und eines davon: ein Melder, der ausfällt oder aussetzt, stehen gelassene "
    "Fahrzeuge, eine hilfsweise aufgelöste Ausfahrt{sidings}.",
)
_SIDINGS = Message(", a siding that is unlocked ({locks})", ", ein aufgeschlossener Anschluss ({locks})")
_SPARED = Message(
    "Those trains leave by the shortest exit route, and detectors fail only under or just ahead of them. After a "
    "mishap, {few} routes from each end are tried, no train follows, and a failed detector is not mended. "
    "--thorough has none of these limits.",
    "Diese Züge fahren über die kürzeste Ausfahrt, und Melder fallen nur unter oder dicht vor ihnen aus. Nach einer "
    "Störung werden {few} Fahrstraßen je Ende versucht, kein Zug folgt, und ein Melder bleibt gestört. "
    "--thorough hat keine dieser Grenzen.",
)
_PEOPLE = Message(
    "Neighbours and crews send trains only on the box's word. What they report is true, unless a detector can "
    "contradict it. Sperrfahrten, trolleys, banking engines, running on the wrong line, the timetable and the counted "
    "commands of the books are not searched.",
    "Nachbarn und Zugpersonal fahren nur auf das Wort des Stellwerks. Was sie melden, stimmt, außer wo ein Melder es "
    "widerlegen kann. Sperrfahrten, Kleinwagen, Nachschieben, Falschfahrten, der Fahrplan und die gezählten Befehle "
    "der Bücher werden nicht durchsucht.",
)
_LINKED = Message(
    "A neighbour in another box is searched as one on the telephone. The broker and a silent neighbour are not.",
    "Ein Nachbar in einem anderen Stellwerk gilt wie einer am Fernsprecher. Der Broker und ein stummer Nachbar werden "
    "nicht durchsucht.",
)
_STRETCHES = Message(
    "Each stretch is searched by itself, with the points of unstaffed places normal. Crossings there, and a "
    "Fahrerlaubnis over several stretches, are not.",
    "Jede Strecke wird für sich durchsucht, mit den Weichen unbesetzter Stellen in Grundstellung. Kreuzungen dort und "
    "eine Fahrerlaubnis über mehrere Strecken werden es nicht.",
)
_OWN_CREW = Message(
    "While a train is on a stretch, only its own crew works a siding there.",
    "Solange ein Zug auf einer Strecke ist, bedient nur sein eigenes Personal dort einen Anschluss.",
)
_UNTIED = Message(
    "The register is not searched for these stretches, which are not tied to track: {lines}.",
    "Für diese Strecken, die mit keinem Gleis verknüpft sind, wird das Zugmeldebuch nicht durchsucht: {lines}.",
)


def covered_and_assumed(
    table: Table, searched: Collection[str], thorough: bool = False
) -> tuple[list[Message], list[Message]]:
    """`table` is the one with its permissions, and `searched` has the `line` of each task that was completed."""
    layout, every = table.layout, open_lines(table)
    lines = [it for name, it in every.items() if name in searched]
    neighbours, stretches = ([it for it in lines if (it.stretch is None) is kind] for kind in (True, False))
    covered, assumed = list[Message](), list[Message]()
    for words, these in (_NEIGHBOURS, neighbours), (_BRANCH, stretches):
        covered += [words(lines=listed([it.name for it in these]))] if these else []
    if lines:
        locks = [locks[-1] for it in lines for locks in it.locks]
        covered.append(_MISHAPS(sidings=_SIDINGS(locks=listed(locks)) if locks else ""))
        covered += [] if thorough else [_SPARED(few=FEW_SIGNALS)]
        assumed.append(_PEOPLE)
    assumed += [_LINKED] * bool(neighbours and layout.broker)
    assumed += [_STRETCHES] * bool(stretches) + [_OWN_CREW] * any(it.locks for it in stretches)
    tied = {it.stretch for it in every.values()}
    if untied := [layout.branch.name(it) for it in layout.branch.parts[1::2] if it not in tied]:
        assumed.append(_UNTIED(lines=listed(untied)))
    return covered, assumed
