"""Starter layouts, with comments, wired for one kind of bus."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from stellwerk.text import Language
from stellwerk.text import Message as M


class Starter(NamedTuple):
    name: str
    sketch: str
    tracks: tuple[str, ...]
    points: dict[str, str]  # with their normal positions
    signals: tuple[str, ...]
    sections: tuple[str, ...]
    route: str  # one to try first
    entries: tuple[str, ...]  # the signals that have both Hp 1 and Hp 2
    sidings: tuple[str, ...] = ()
    derailers: tuple[str, ...] = ()
    kinds: tuple[tuple[str, str], ...] = ()  # what is said of signals that are not main ones
    remark: M | None = None


PLANS = {
    "loop": Starter(
        "Kleinbach",
        r"""
                         <P2 ---- G2 ---- N2>
                        /                    \
West -SW- A> -A0- W1 -- <P1 ---- G1 ---- N1> -- W2 -F0- <F -SE- East""",
        (
            "West [SW] A> [A0] W1.tip",
            "W1.right <P1 [G1] N1> W2.left",
            "W1.left <P2 [G2] N2> W2.right",
            "W2.tip [F0] <F [SE] East",
        ),
        {"W1": "right", "W2": "left"},
        ("A", "F", "N1", "N2", "P1", "P2"),
        ("SW", "A0", "W1", "G1", "G2", "W2", "F0", "SE"),
        "A N2",
        ("A", "F"),
    ),
    "terminus": Starter(
        "Endingen",
        r"""
                              <P2 ---- G2 ---- ]
                             /
West -SW- A> -A0- Ls1> W1 -- W2 -- <P1 - G1 -- ]
                         \
                          Gs3 <Ls3 --- G3 ---- ]""",
        (
            "West [SW] A> [A0] Ls1> W1.tip",
            "W1.left W2.tip",
            "W2.right <P1 [G1] buffer",
            "W2.left <P2 [G2] buffer",
            "W1.right Gs3 <Ls3 [G3] buffer",
        ),
        {"W1": "left", "W2": "right"},
        ("A", "P1", "P2", "Ls1", "Ls3"),
        ("SW", "A0", "W1", "W2", "G1", "G2", "G3"),
        "A G2",
        ("A",),
        sidings=("G3",),
        derailers=("Gs3",),
        kinds=(("Ls1", "kind: shunt, with_trains: true"), ("Ls3", "kind: shunt")),
    ),
    "oval": Starter(
        "Rundweiler",
        r"""
             .-- G3 N3> --.
        .-- W2 - G2 N2> - W3 --.
 .-- W1 -------- G1 N1> ------- W4 --.
 |                                   |
 '-- <E -B2- <S --- G5 --- <A --B1---'""",
        (
            "W1.right [G1] N1> W4.left",
            "W1.left W2.tip",
            "W2.right [G2] N2> W3.left",
            "W2.left [G3] N3> W3.right",
            "W3.tip W4.right",
            "W4.tip [B1] A> [G5] S> [B2] E> W1.tip",
        ),
        {"W1": "right", "W2": "right", "W3": "left", "W4": "left"},
        ("E", "N1", "N2", "N3", "A", "S"),
        ("W1", "W2", "G1", "G2", "G3", "W3", "W4", "B1", "G5", "B2"),
        "E N3",
        ("E",),
        remark=M(
            "G1 to G3 are the hidden yard. No signal faces backwards there, so 'check' warns: let no train set back.",
            "G1 bis G3 sind der Schattenbahnhof. Rückwärts gilt kein Signal, daher warnt 'check': nie zurücksetzen.",
        ),
    ),
}


class Bus(NamedTuple):
    name: str
    entry: str
    note: M
    drive: str  # for a point; `{sides}` is a servo's
    signal: str
    entry_signal: str  # it shows Hp 1 and Hp 2
    detector: str
    outputs: range | tuple[int, ...]
    inputs: range | None = None  # None if they are pins like the outputs


_ADDRESSES = M("Change the addresses to your decoders'.", "Die Adressen an die eigenen Decoder anpassen.")
_SERVOS = M(
    "Points have servos, signals a relay or lamps. 'stellwerk commission' finds the servos' ends.",
    "Weichen haben Servos, Signale ein Relais oder Lampen. 'stellwerk commission' findet die Endlagen der Servos.",
)
_SERVO, _RELAY, _LAMPS = "servo {0} {sides}", "relay {0}", "lamps hp0={0} hp1={1} hp2={2}"
_EXTENDED = "extended {0} hp0=0 hp1=1 hp2=2"
BUSES = {
    "dccex": Bus(
        "dcc",
        "{type: dccex, port: /dev/ttyACM0}",
        _ADDRESSES,
        "{0}",
        "{0}",
        _EXTENDED,
        "{0}",
        range(1, 99),
        range(22, 50),
    ),
    "z21": Bus(
        "z21",
        "{type: z21, host: z21.invalid}",
        M("Put in your Z21's address as 'host'. {more}", "Bei 'host' die Adresse der Z21 eintragen. {more}")(
            more=_ADDRESSES
        ),
        "{0}",
        "{0}",
        _EXTENDED,
        "rbus {module}.{input}",
        range(1, 99),
        range(160),
    ),
    "gpio": Bus("gpio", "{type: gpio}", _SERVOS, _SERVO, _RELAY, _LAMPS, "{0}", (*range(16, 28), *range(4, 14))),
    "node": Bus("pico", "{type: node, port: /dev/ttyACM0}", _SERVOS, _SERVO, _RELAY, _LAMPS, "{0}", range(23)),
}
_NOTES = {
    "head": M(
        "Change this file until it is your railway. Lines that start with # are comments.\n"
        "  stellwerk run FILE --simulate   shows it, anew each time you save; try 'route {route}'\n"
        "  stellwerk check FILE            names every mistake",
        "Diese Datei ändern, bis sie die eigene Anlage ist. Zeilen mit # sind Kommentare.\n"
        "  stellwerk run DATEI --simulate   zeigt sie, bei jedem Speichern neu; zum Probieren: 'route {route}'\n"
        "  stellwerk check DATEI            nennt jeden Fehler",
    ),
    "tracks": M(
        "One line for each piece of track, from a point to the next, to a 'buffer' or to a neighbour.\n"
        "[G1] is a section. A> is a signal for trains from left to right, <F one for the other way.\n"
        "W1.left and W1.right are a point's legs, seen from its tip.",
        "Eine Zeile je Gleisstück: von einer Weiche zur nächsten, zum Prellbock ('buffer') oder zum Nachbarn.\n"
        "[G1] ist ein Abschnitt. A> ist ein Signal für Züge von links nach rechts, <F eines für die Gegenrichtung.\n"
        "W1.left und W1.right sind die Stränge einer Weiche, von der Spitze ('tip') aus gesehen.",
    ),
    "points": M(
        "'normal' is how a point lies at rest, and counts as straight. Each point is a section too.",
        "'normal' ist die Grundstellung und gilt als gerader Strang. Jede Weiche ist auch ein Abschnitt.",
    ),
    "derailers": M(
        "A derailer is on, unless a route takes it off.", "Eine Gleissperre liegt auf, bis eine Fahrstraße sie ablegt."
    ),
    "signals": M(
        "A signal is a main signal, unless 'kind' says otherwise.", "Ohne 'kind' ist ein Signal ein Hauptsignal."
    ),
    "sections": M(
        "No train route runs over a siding. On a wired layout, you confirm by hand what has no detector.",
        "Über Nebengleise ('siding') führt keine Zugstraße. Was keinen Melder hat, wird von Hand freigemeldet.",
    ),
    "settings": M("In seconds.", "In Sekunden."),
    "unwired": M(
        "With no 'buses', the layout is simulated. 'stellwerk new --bus dccex' shows how one is wired.",
        "Ohne 'buses' wird die Anlage simuliert. 'stellwerk new --bus dccex' zeigt eine Verdrahtung.",
    ),
}


def starter(plan: Starter, bus: Bus | None, language: Language) -> str:
    def comment(note: M) -> list[str]:
        return ["", *(f"# {line}".rstrip() for line in note.render(language).splitlines())]

    lines = [
        *comment(_NOTES["head"](route=plan.route))[1:],
        *(f"# {line}".rstrip() for line in plan.sketch.splitlines()),
        *(comment(plan.remark)[1:] if plan.remark else ()),
    ]
    lines += [
        "format: 1",
        f"name: {plan.name}",
        *comment(_NOTES["tracks"]),
        "tracks:",
        *(f"  - {it}" for it in plan.tracks),
    ]
    lines += [*comment(bus.note), "buses:", f"  {bus.name}: {bus.entry}"] if bus else comment(_NOTES["unwired"])
    for key, entries in _blocks(plan, bus):
        if rows := [f"  {name}: {{{', '.join(values)}}}" for name, values in entries.items() if values]:
            lines += [*comment(_NOTES[key]), f"{key}:", *rows]
    return "\n".join([*lines, *comment(_NOTES["settings"]), "settings:", "  throw_time: 2", "  overlap_time: 10", ""])


def _blocks(plan: Starter, bus: Bus | None) -> Iterator[tuple[str, dict[str, list[str]]]]:
    outputs = iter(bus.outputs if bus else itertools.count())
    inputs = iter(bus.inputs) if bus and bus.inputs else outputs

    def wired(key: str, phrase: str, numbers: Iterator[int], sides: str = "") -> list[str]:
        if bus is None:
            return []
        form: str = getattr(bus, phrase)
        taken = list(itertools.islice(numbers, 3 if form is _LAMPS else 1))
        words = form.format(*taken, sides=sides, module=taken[0] // 8 + 1, input=taken[0] % 8 + 1)
        return [f"{key}: {bus.name} {words}"]

    yield (
        "points",
        {
            it: [f"normal: {lies}", *wired("drive", "drive", outputs, "left=1300 right=1700")]
            for it, lies in plan.points.items()
        },
    )
    yield "derailers", {it: wired("drive", "drive", outputs, "on=1300 off=1700") for it in plan.derailers}
    yield (
        "signals",
        {
            it: [said for name, said in plan.kinds if name == it]
            + wired("drive", "entry_signal" if it in plan.entries else "signal", outputs)
            for it in plan.signals
        },
    )
    yield (
        "sections",
        {it: ["siding: true"] * (it in plan.sidings) + wired("detector", "detector", inputs) for it in plan.sections},
    )
