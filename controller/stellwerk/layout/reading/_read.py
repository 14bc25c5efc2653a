"""The text of a layout file to a `Layout`."""

from collections.abc import Mapping
from types import MappingProxyType

from stellwerk.layout import GiveUp, Hints, Layout, Problems, Sees, Settings, Wire
from stellwerk.layout.reading._corrections import SPEEDS, read_corrections
from stellwerk.layout.reading._elements import Elements
from stellwerk.layout.reading._lamps import read_lamps
from stellwerk.layout.reading._neighbours import with_neighbours
from stellwerk.layout.reading._sites import SiteReader
from stellwerk.layout.reading._tracks import read_tracks
from stellwerk.layout.reading._trains import check_tails_can_be_told, read_train_lengths, train_length
from stellwerk.layout.reading._zlb import read_zlb
from stellwerk.layout.source import Entries, Record, Shape, is_known, parse
from stellwerk.layout.wiring import phrases, read_buses
from stellwerk.text import quoted
from stellwerk_hardware.channels import BusSpec, ExpanderSpec, Sense

FORMAT = "1"
FILE_KEYS = (
    *("format", "name", "tracks", "points", "crossings", "derailers", "signals", "sections", "routes", "settings"),
    *("buses", "track_power", "point_panels", "interfaces", "zlb", "keys", "key_locks", "local_areas"),
    *("desks", "lamps", "diagram", "heartbeat", "neighbours", "timetable", "mqtt", "trains"),
)
TIMES = ("throw_time", "throw_timeout", "clear_delay", "overlap_time", "release_time", "zs1_time")
SETTINGS_KEYS = (*TIMES, "overlaps", "speed", "stop_on_overrun", "sees", "train_length", "tail_time")


def read_layout(text: str, problems: Problems, shape: Shape | None = None) -> Layout:
    """Raises GiveUp if the track is not whole. Other errors still give a layout, for further checks only."""
    root = parse(text, problems)
    if not isinstance(root, Entries):
        raise problems.fatal(root.line, "this is not a layout", "start it with 'format: 1', 'name:' and 'tracks:'")
    file = Record(problems, "the layout", root.line, root, shape=shape)
    _check_format(file)
    file.allow(FILE_KEYS)
    name = " ".join((file.text("name") or "Stellwerk").split())
    if not name.isprintable() or len(name) > 200:
        file.error("name", f"the layout cannot be called {quoted(name)}", "use up to 200 ordinary characters")
    if not file.nodes("tracks") and "zlb" not in file:
        raise problems.fatal(file.line_of("tracks"), "the layout has no tracks", "list its track lines under 'tracks:'")

    places = [*file.peek("neighbours", "name"), *file.peek("zlb", "places", "name")]
    graph = read_tracks(file.words("tracks"), places, problems)
    buses = read_buses(file.record("buses", "'buses'"))
    wiring = phrases.Wiring(buses)
    settings = _settings(given := file.record("settings", "'settings'", SETTINGS_KEYS))
    elements = Elements(file, graph, wiring, settings.sees)
    check_tails_can_be_told(given, settings, elements.sections.values())
    sites = SiteReader(file, elements, graph, wiring)
    layout = Layout(
        name=name,
        tracks=MappingProxyType(graph.tracks),
        movables=MappingProxyType(elements.movables),
        crossings=MappingProxyType(elements.crossings),
        signals=MappingProxyType(elements.signals),
        sections=MappingProxyType(elements.sections),
        motors=MappingProxyType(elements.motors()),
        settings=settings,
        train_lengths=MappingProxyType(read_train_lengths(file.record("trains", "'trains'"), given, settings)),
        corrections=MappingProxyType(read_corrections(file.record("routes", "'routes'"), elements)),
        sites=MappingProxyType(sites.sites),
        keys=sites.keys,
        lamps=MappingProxyType(read_lamps(file, elements, sites, wiring)),
        hints=_hints(file.record("diagram", "'diagram'", ("rows", "columns", "cut")), elements),
        branch=read_zlb(file, elements.sections),
        interrupts=MappingProxyType(_interrupts(file, buses, wiring)),
        buses=MappingProxyType({name: bus for name, bus in buses.items() if bus}),
        track_power=wiring.read(file, "track_power", phrases.track_power),
        heartbeat=wiring.read(file, "heartbeat", phrases.heartbeat),
    )
    if not graph.sound:
        raise GiveUp
    return with_neighbours(layout, file, wiring)


def _interrupts(file: Record, buses: Mapping[str, BusSpec | None], wiring: phrases.Wiring) -> dict[str, Wire[Sense]]:
    block = file.record("buses", "'buses'")
    expanders = (name for name, bus in buses.items() if isinstance(bus, ExpanderSpec))
    wires = {name: wiring.read(block.record(name, f"bus {name}"), "interrupt", phrases.interrupt) for name in expanders}
    return {name: wire for name, wire in wires.items() if wire}


def _hints(block: Record, elements: Elements) -> Hints:
    junctions = {*elements.movables, *elements.crossings}
    rows = block.record("rows", "'rows'", sorted({*junctions, *elements.sections}))
    columns = block.record("columns", "'columns'", sorted(junctions))
    return Hints(
        {name: rows.whole(name, range(-1000, 1001), 0) for name in rows},
        {name: columns.whole(name, range(10_001), 0) for name in columns},
        frozenset(
            word.text for word in block.words("cut") if is_known(block.problems, word, "section", elements.sections)
        ),
    )


def _check_format(file: Record) -> None:
    if "format" not in file:
        file.problems.warn(file.line, "the file does not say its format", f"add 'format: {FORMAT}' at the top")
    elif (found := file.text("format")) not in (None, FORMAT):
        raise file.problems.fatal(
            file.line_of("format"),
            f"this release reads format {FORMAT}, not {quoted(found or '')}",
            "update Stellwerk if the file was written for a newer one",
        )


def _settings(block: Record) -> Settings:
    usual = Settings()
    times = {key: block.seconds(key, getattr(usual, key)) for key in TIMES}
    settings = Settings(
        **times,
        tail_time=block.seconds("tail_time", usual.tail_time, least=1),
        overlaps=block.flag("overlaps", usual.overlaps),
        speed=block.whole("speed", SPEEDS, usual.speed),
        stop_on_overrun=block.flag("stop_on_overrun", usual.stop_on_overrun),
        sees=block.choice("sees", Sees, usual.sees),
        train_length=train_length(block, "train_length"),
    )
    if settings.throw_timeout <= settings.throw_time:
        block.problems.warn(
            block.line_of("throw_timeout" if "throw_timeout" in block else "throw_time"),
            "throw_timeout is not longer than throw_time, so points will be given up before they arrive",
            "raise throw_timeout",
        )
    return settings
