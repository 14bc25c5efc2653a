"""The blocks `neighbours`, `timetable` and `mqtt`. What belongs to a line is found by walking along it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from stellwerk.layout import (
    Branch,
    Broker,
    End,
    Kind,
    Lamp,
    Layout,
    LineEnd,
    LineTrack,
    Mark,
    Place,
    PlaceKind,
    SignalKind,
    SiteKind,
    Spot,
    suggest,
)
from stellwerk.layout.reading._zlb import sound_alike
from stellwerk.layout.source import Record, Reporting, Wrong, as_place_name
from stellwerk.layout.wiring import phrases
from stellwerk.text import listed, quoted

NEIGHBOUR_KEYS = ("name", "station", "entry", "out", "offers", "automatic", "bell")
TIMETABLE_KEYS = ("file", "stations")
MQTT_KEYS = ("host", "port", "prefix", "username", "password_file", "tls", "ca_file", "clock")
MOST_NEIGHBOURS = 50
_ON_THE_LINE = "a point on the open line needs a key lock"


class _Walk(NamedTuple):
    """A track from the station's last point outwards. A signal `applies` if it is for trains that leave."""

    marks: list[Mark]
    start: End
    end: End


def with_neighbours(layout: Layout, file: Record, wiring: phrases.Wiring) -> Layout:
    ends: dict[str, LineEnd] = {}
    lamps = dict(layout.lamps)
    if len(file.nodes("neighbours")) > MOST_NEIGHBOURS:
        file.error("neighbours", f"there are more neighbours than the limit of {MOST_NEIGHBOURS}", "split the file")
    for entry in file.records("neighbours", "a neighbour", NEIGHBOUR_KEYS, MOST_NEIGHBOURS):
        with Reporting(file.problems, entry.line):
            near, far = _line(layout, entry)
            _check_alone(near, ends)
            ends |= {near.name: near, far.name: far}
            if wire := wiring.read(entry, "bell", phrases.magnet):
                lamps[f"{near.name}.bell"] = Lamp(Kind.BELL, near.name, "bell", wire)
    return replace(layout, ends=ends, lamps=lamps, schedule=_schedule(layout, file, ends), broker=_broker(file))


def _check_alone(new: LineEnd, ends: dict[str, LineEnd]) -> None:
    if new.name in ends or new.opposite in ends:
        raise Wrong(f"the line {new.name} is listed twice", "list each line once, from either of its ends")
    mine = {section for track in new.tracks for section in track.sections}
    for other in ends.values():
        if shared := mine.intersection(section for track in other.tracks for section in track.sections):
            raise Wrong(f"section {min(shared)} is on the line {other.name} already", "check 'entry' and 'out'")


def _line(layout: Layout, entry: Record) -> tuple[LineEnd, LineEnd]:
    name, station = entry.place_name("name"), entry.place_name("station") or layout.name
    if name is None:
        raise Wrong("a neighbour has no 'name'", "write '- {name: Cheim}'")
    if station.casefold() == name.casefold() or sound_alike(station, name) or not _is_sayable(station):
        raise Wrong(f"this station cannot be called {quoted(station)}", "give it a name of its own with 'station'")
    signal, out = entry.name("entry"), entry.name("out")
    walk = _walk(layout, _at_signal(layout, signal, turned=True) if signal else _at_line_end(layout, name))
    remote = walk.end.kind is Kind.LINE
    inward = [it.name for it in walk.marks if it.kind is Kind.SIGNAL and not it.applies and _is_main(layout, it)]
    if not signal and len(inward) > 1:
        raise Wrong(f"any of {listed(inward)} could be the entry signal from {name}", "name it with 'entry'")
    tracks = [_both_ways(layout, walk, signal, None, remote)]
    if out:
        far = None if remote else out
        walk = _walk(layout, _at_signal(layout, far, turned=False) if far else _towards_line_end(layout, out))
        tracks.insert(0, _both_ways(layout, walk, None, far, remote))
        if set(tracks[0][0].sections) & set(tracks[1][0].sections):
            raise Wrong("'out' and 'entry' are on the same track", "for a single line, take 'out' away")
    elif not remote and not tracks[0][1].entry:
        cause = f"the line reaches {walk.end} without an entry signal of {name}"
        raise Wrong(cause, f"add one, or 'out' for two tracks; {_ON_THE_LINE}")
    if not tracks[-1][0].entry:
        raise Wrong(f"trains from {name} reach {walk.start} without an entry signal", f"add one; {_ON_THE_LINE}")
    offers = entry.flag("offers", True)
    if not offers and not out:
        raise Wrong("on a single line every train must be offered", "take 'offers' away")
    near = LineEnd(station, name, tuple(it[0] for it in tracks), remote, offers, entry.flag("automatic", False))
    return near, LineEnd(
        name, station, tuple(it[1] for it in reversed(tracks)), False, offers, near.automatic and not remote
    )


def _is_sayable(station: str) -> bool:
    """The layout's name stands in for the station's, and may be a whole title."""
    try:
        return " " not in station or bool(as_place_name(station))
    except Wrong:
        return False


def _at_signal(layout: Layout, name: str, turned: bool) -> Spot:
    mains = [it.name for it in layout.signals.values() if it.kind is SignalKind.MAIN]
    if name not in mains or (spot := layout.signals[name].beyond) is None:
        raise Wrong(f"unknown main signal {quoted(name)}", suggest(name, mains))
    return layout.turned(spot) if turned else spot


def _at_line_end(layout: Layout, name: str) -> Spot:
    found = [end for end in layout.tracks if end.kind is Kind.LINE and end.name == name]
    if len(found) != 1:
        cause = f"{'more than one' if found else 'no'} track line ends at {name}"
        raise Wrong(cause, "name this station's entry signal from there with 'entry'")
    return layout.turned(Spot(found[0]))


def _towards_line_end(layout: Layout, name: str) -> Spot:
    """`name` is the line end, or a section on the way there."""
    for origin, track in layout.tracks.items():
        if Mark(Kind.SECTION, name) in track.marks and _along(layout, Spot(origin))[1].kind is Kind.LINE:
            return Spot(origin)
    if sum(end.kind is Kind.LINE and end.name == name for end in layout.tracks) != 1:
        raise Wrong(f"{quoted(name)} is not on just one track that leaves the layout", "name a section of that track")
    return _at_line_end(layout, name)


def _along(layout: Layout, spot: Spot) -> tuple[list[Mark], End]:
    """Up to the next point that is not locked by hand, as those of a siding on the open line are."""
    locked = {name for site in layout.sites.values() if site.kind is SiteKind.LOCK for name in site.points}
    marks: list[Mark] = []
    while True:
        track = layout.tracks[spot.origin]
        marks += track.marks[spot.passed :]
        end = track.end
        ways = [
            way for way, side in layout.ways_on(end) if end.name in locked and side is layout.movables[end.name].normal
        ]
        if not ways:
            return marks, end
        locked.remove(end.name)
        marks.append(Mark(Kind.SECTION, layout.movables[end.name].sections[0]))
        spot = Spot(ways[0])


def _walk(layout: Layout, outwards: Spot) -> _Walk:
    (behind, start), (ahead, end) = _along(layout, layout.turned(outwards)), _along(layout, outwards)
    if Kind.RING in (start.kind, end.kind):
        raise Wrong("this track is a ring, and has no two ends", "take the neighbour out")
    return _Walk([*_turned(behind), *ahead], start, end)


def _turned(marks: list[Mark]) -> Iterator[Mark]:
    return (it._replace(applies=it.kind is Kind.SIGNAL and not it.applies) for it in reversed(marks))


def _both_ways(
    layout: Layout, walk: _Walk, near: str | None, far: str | None, remote: bool
) -> tuple[LineTrack, LineTrack]:
    marks = [it for it in walk.marks if it.kind is Kind.SECTION or (it.kind is Kind.SIGNAL and _is_main(layout, it))]
    inward = [index for index, it in enumerate(marks) if it.kind is Kind.SIGNAL and not it.applies]
    outward = [index for index, it in enumerate(marks) if it.applies]
    first = next((index for index in inward if near in (None, marks[index].name)), -1)
    last = next(
        (it for it in reversed(outward) if not remote and it > first and far in (None, marks[it].name)), len(marks)
    )
    inside, line, beyond = marks[: max(first, 0)], marks[first + 1 : last], marks[last + 1 :]
    entries = [marks[index].name if 0 <= index < len(marks) else None for index in (first, last)]
    mine = _track(line, entries[0], _section_in(inside[::-1]) or layout.section_at(walk.start), remote)
    if remote:
        return mine, LineTrack()
    return mine, _track(list(_turned(line)), entries[1], _section_in(beyond) or layout.section_at(walk.end), False)


def _is_main(layout: Layout, mark: Mark) -> bool:
    return layout.signals[mark.name].kind is SignalKind.MAIN


def _section_in(marks: list[Mark]) -> str | None:
    return next((it.name for it in marks if it.kind is Kind.SECTION), None)


def _track(line: list[Mark], entry: str | None, inner: str | None, remote: bool) -> LineTrack:
    sections = tuple(dict.fromkeys(it.name for it in line if it.kind is Kind.SECTION))
    if not sections or inner is None or inner in sections:
        where = f"each side of {entry}" if entry else "the open line, beyond the last point"
        raise Wrong("no section ends where the station does", f"put a section of its own on {where}")
    posts = tuple(it.name for index, it in enumerate(line) if it.applies and _section_in(line[:index]))
    theirs = [index for index, it in enumerate(line) if remote and it.kind is Kind.SIGNAL and not it.applies][::-1]
    gate = (_section_in(line[theirs[0] :]), _section_in(line[: theirs[0]][::-1])) if theirs else ()
    return LineTrack(
        sections,
        inner,
        entry,
        posts,
        tuple(line[it].name for it in theirs),
        tuple(filter(None, gate)) if all(gate) else (),
    )


def _schedule(layout: Layout, file: Record, ends: dict[str, LineEnd]) -> Branch:
    if "timetable" not in file:
        return layout.branch
    block = file.record("timetable", "'timetable'", TIMETABLE_KEYS)
    block.require(*TIMETABLE_KEYS)
    if layout.branch.places:
        file.error("timetable", "a layout with a Zugleiter has its timetable under 'zlb'", "name it there")
    places = []
    for word in block.words("stations"):
        with Reporting(file.problems, word.line):
            places.append(Place(as_place_name(word.text), PlaceKind.STAFFED))
    names = [place.name for place in places]
    if len(set(names)) < len(names) or not any(end.station in names for end in ends.values() if end.is_here):
        block.error(
            "stations", "these stations are no line through this one", "list each once, in order, with this one"
        )
    return Branch(tuple(places), timetable=block.text("file"), timetable_line=block.line_of("file"))


def _broker(file: Record) -> Broker | None:
    if "mqtt" not in file:
        return None
    block = file.record("mqtt", "'mqtt'", MQTT_KEYS)
    block.require("host")
    host, prefix = block.text("host"), block.text("prefix") or "stellwerk"
    if host and not re.fullmatch(r"([\w-]{1,63}\.?){1,10}|[0-9a-fA-F:]+", host):
        block.error("host", f"{quoted(host)} is no host", "give a name or an address alone, and the port as 'port'")
    if not re.fullmatch(r"[\w-]{1,64}(/[\w-]{1,64}){0,3}", prefix):
        block.error("prefix", f"{quoted(prefix)} cannot begin a topic", "use letters, digits, '-' and '/'")
    if "password_file" in block:
        block.require("username")
    tls = block.flag("tls", "ca_file" in block)
    if "ca_file" in block and not tls:
        block.error("tls", "a 'ca_file' is of no use without TLS", "take one of the two out")
    port = block.whole("port", range(1, 65536), 8883 if tls else 1883)
    texts = {key: block.text(key) for key in ("username", "password_file", "ca_file", "clock")}
    return Broker(host or "", port, prefix, tls=tls, **texts)
