"""The book's tables, as rows of text and numbers."""

from collections.abc import Iterable, Sequence

from stellwerk.layout import Layout
from stellwerk.layout.wiring import Job, Terminal
from stellwerk.reports import Sheet, SheetValue
from stellwerk.reports.wiring_book._circuits import circuit_of
from stellwerk.reports.wiring_book._jobs import JOBS, purpose
from stellwerk.reports.wiring_book._parts import parts
from stellwerk.reports.wiring_book._pinouts import pinout_of, printed_name
from stellwerk.text import Language, Message
from stellwerk_hardware.channels import PluginSpec, Z21Spec

_BUS, _PIN, _JOB, _FOR = Message("Bus", "Bus"), Message("Pin", "Pin"), Message("Job", "Aufgabe"), Message("For", "Für")
_ADDRESS = Message("Address", "Adresse")
_Z21_COUNTS = Message("{note} A Z21 may count decoders from 0.", "{note} Eine Z21 kann Decoder ab 0 zählen.")
_MAKERS = Message("as its maker says", "nach Herstellerangabe")
_MODULE_TEST = Message(
    "Occupied with a loco, clear without. A loose wire may read as clear.",
    "Mit Lok besetzt, ohne frei. Ein loser Draht kann frei melden.",
)
_BEFORE_POWER = (
    Message("No short between any supply and ground.", "Kein Kurzschluss zwischen einer Versorgung und Masse."),
    Message("All grounds are joined, and none to a rail.", "Alle Massen sind verbunden, und keine mit einer Schiene."),
    Message(
        "With the boards unplugged, no wire to a pin has more than the board's logic voltage.",
        "Bei abgezogenen Platinen führt kein Draht zu einem Pin mehr als deren Logikspannung.",
    ),
    Message(
        "While the boards start, no coil or magnet pulls and no signal shows proceed.",
        "Beim Start der Platinen zieht keine Spule und kein Magnet an, und kein Signal zeigt Fahrt.",
    ),
)


def terminal_list(layout: Layout, terminals: Sequence[Terminal], language: Language) -> Sheet:
    def row(it: Terminal) -> Sequence[SheetValue | Message]:
        bus = layout.buses[it.wire.bus]
        name, pinout = printed_name(bus, it.number), pinout_of(bus)
        physical = pinout.position(name) if pinout else ""
        circuit = _MAKERS if isinstance(bus, Z21Spec | PluginSpec) else circuit_of(it).name
        return it.wire.bus, name, physical, JOBS[it.job].name, purpose(it, language), _level(it), circuit

    note = Message(
        "The circuits are in Stellwerk's wiring/README.md. They are calculated, not built.",
        "Die Schaltungen stehen in Stellwerks wiring/README.md. Sie sind berechnet, nicht aufgebaut.",
    )
    physical, level = Message("Physical pin", "Anschluss"), Message("Active", "Aktiv")
    head = _BUS, _PIN, physical, _JOB, _FOR, level, Message("Circuit", "Schaltung")
    rows = (row(it) for it in terminals if it.is_pin)
    return _sheet(Message("Terminal list", "Klemmenliste"), note, head, rows, language)


def address_list(layout: Layout, terminals: Sequence[Terminal], language: Language) -> Sheet:
    note = Message(
        "Addresses include any offset. Address 1 is output 1 of decoder 1; r is direction 0, g is 1.",
        "Die Adressen enthalten den Versatz. Adresse 1 ist Ausgang 1 von Decoder 1; r ist Richtung 0, g ist 1.",
    )
    if any(isinstance(bus, Z21Spec) for bus in layout.buses.values()):
        note = _Z21_COUNTS(note=note)
    head = _BUS, _ADDRESS, Message("Decoder", "Decoder"), Message("Output", "Ausgang"), Message("Kind", "Art"), _FOR
    rows = (
        (
            it.wire.bus,
            it.number,
            (it.number + 3) // 4,
            (it.number + 3) % 4 + 1,
            JOBS[it.job].name,
            purpose(it, language),
        )
        for it in terminals
        if not it.is_pin
    )
    return _sheet(Message("DCC addresses", "DCC-Adressen"), note, head, rows, language)


def parts_list(layout: Layout, terminals: Sequence[Terminal], language: Language) -> Sheet:
    note = Message(
        "For the standard circuits, without wire, terminal blocks and spares. Resistors are 0.25 W unless stated.",
        "Für die Standardschaltungen, ohne Draht, Klemmen und Ersatz. Widerstände 0,25 W, wenn nicht angegeben.",
    )
    rows = sorted(
        ((count, it) for it, count in parts(layout, terminals).items()), key=lambda it: it[1].render(language)
    )
    head = Message("Count", "Anzahl"), Message("Part", "Teil")
    return _sheet(Message("Parts list", "Stückliste"), note, head, rows, language)


def checklist(layout: Layout, terminals: Sequence[Terminal], language: Language) -> Sheet:
    def row(it: Terminal) -> Sequence[SheetValue | Message]:
        where = printed_name(layout.buses[it.wire.bus], it.number) if it.is_pin else f"DCC {it.number}"
        on_module = it.job is Job.DETECTOR and isinstance(layout.buses[it.wire.bus], Z21Spec)
        test = _MODULE_TEST if on_module else JOBS[it.job].test
        return it.wire.bus, where, JOBS[it.job].name, purpose(it, language), test, ""

    note = Message(
        "Begin with the rows that name no pin. 'stellwerk commission' helps with the others.",
        "Zuerst die Zeilen ohne Pin. Bei den übrigen hilft 'stellwerk commission'.",
    )
    head = _BUS, _PIN, _JOB, _FOR, Message("Test", "Prüfung"), Message("OK", "OK")
    rows = [*(("", "", "", "", test, "") for test in _BEFORE_POWER), *map(row, terminals)]
    return _sheet(Message("Test sheet", "Prüfblatt"), note, head, rows, language)


def _level(pin: Terminal) -> str:
    if pin.sense is None:
        return "low" if pin.inverted else "high"
    return ("high" if pin.sense.active_high else "low") + (
        "" if pin.sense.pull == "none" else f", pull-{pin.sense.pull}"
    )


def _sheet(
    title: Message,
    note: Message,
    head: Sequence[Message],
    rows: Iterable[Sequence[SheetValue | Message]],
    language: Language,
) -> Sheet:
    cells = [[it.render(language) if isinstance(it, Message) else it for it in row] for row in rows]
    return Sheet(title.render(language), note.render(language), [it.render(language) for it in head], cells)
