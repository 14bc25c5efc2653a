"""The `lamps` block. A lamp's name says what it shows: `W1.left`, `G1.occupied`."""

from dataclasses import replace

from stellwerk.layout import BOARDS, COUNTERS, Kind, Lamp, SiteKind
from stellwerk.layout.reading._elements import Elements
from stellwerk.layout.reading._sites import SiteReader
from stellwerk.layout.source import Record
from stellwerk.layout.wiring import phrases


def read_lamps(file: Record, elements: Elements, sites: SiteReader, wiring: phrases.Wiring) -> dict[str, Lamp]:
    """Those that panels and interfaces bring, those that the block lists, and the relays of stop sections."""
    lamps = dict(sites.lamps)
    if "lamps" in file:
        possible = _possible(elements, sites) | lamps
        block = file.record("lamps", "'lamps'", possible)
        lamps |= {name: replace(possible[name], wire=wiring.read(block, name, phrases.switch)) for name in block}
    switched = (signal for signal in elements.signals.values() if signal.stop_section)
    return lamps | {f"{it.name}.go": Lamp(Kind.SIGNAL, it.name, "go", it.stop_section) for it in switched}


def _possible(elements: Elements, sites: SiteReader) -> dict[str, Lamp]:
    lamps = [Lamp(Kind.COUNTER, name, "counter") for name in COUNTERS]
    lamps += [Lamp(Kind.SECTION, name, shows) for name in elements.sections for shows in ("set", "occupied")]
    for name, movable in elements.movables.items():
        lamps += [Lamp(movable.kind, name, shows) for shows in (*movable.sides, "locked", "fault")]
    for name, signal in elements.signals.items():
        lamps += [Lamp(Kind.SIGNAL, name, shows) for shows in ("stop", "proceed") if signal.kind not in BOARDS]
    lamps += [Lamp(Kind.SITE, name, "open") for name, site in sites.sites.items() if site.kind is not SiteKind.DESK]
    return {f"{lamp.element}.{lamp.shows}": lamp for lamp in lamps} | {"fault": Lamp(Kind.FAULT, "", "fault")}
