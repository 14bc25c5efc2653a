"""Points, crossings, derailers, signals and sections: what the track lines name, with what their entries add."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from stellwerk.layout import (
    BOARDS,
    Aspect,
    Hazard,
    Kind,
    Movable,
    Position,
    Section,
    Sees,
    Signal,
    SignalKind,
    Spot,
    Word,
    suggest,
)
from stellwerk.layout.reading._tracks import Graph
from stellwerk.layout.source import Record, is_known
from stellwerk.layout.wiring import Wiring, phrases
from stellwerk.text import quoted

KEYS = {
    Kind.POINT: ("section", "normal", "straight", "coupled", "three_way", "spring", "drive", "feedback"),
    Kind.CROSSING: ("section",),
    Kind.DERAILER: ("section", "normal", "hazard", "drive", "feedback"),
    Kind.SIGNAL: (
        "kind",
        "shunt",
        "overlap",
        "follows",
        "at",
        "with_trains",
        "hazard",
        "backed_by",
        "drive",
        "feedback",
        "stop_section",
    ),
    Kind.SECTION: ("siding", "detector", "needs_track_power", "sees", "length"),
}
LONGEST_OVERLAP = 20

_SIDES = (Position.LEFT, Position.RIGHT)
_ASPECTS = {
    SignalKind.MAIN: (Aspect.HP0, Aspect.HP1, Aspect.HP2, Aspect.ZS1, Aspect.SH1),
    SignalKind.SHUNT: (Aspect.HP0, Aspect.SH1),
    SignalKind.COVERING: (Aspect.HP0, Aspect.KENNLICHT),
    SignalKind.DISTANT: (Aspect.VR0, Aspect.VR1, Aspect.VR2, Aspect.DARK),
}
_PROTECTING = (SignalKind.MAIN, SignalKind.SHUNT)
_ONLY_FOR = {
    **dict.fromkeys(("shunt", "overlap"), (SignalKind.MAIN,)),
    "stop_section": (SignalKind.MAIN, SignalKind.COVERING),
    **dict.fromkeys(("follows", "at"), (SignalKind.DISTANT,)),
    **dict.fromkeys(("hazard", "backed_by"), _PROTECTING),
    "with_trains": (SignalKind.SHUNT,),
    "feedback": (*_PROTECTING, SignalKind.COVERING),
    "drive": tuple(_ASPECTS),
}


class Elements:
    def __init__(self, file: Record, graph: Graph, wiring: Wiring, sees: Sees) -> None:
        self._sees = sees
        self._file = file
        self._graph = graph
        self._wiring = wiring
        self._section_lines = dict(graph.lines[Kind.SECTION])

        points = self._entries(Kind.POINT, graph.lines[Kind.POINT])
        self.movables = {name: self._point(name, entry) for name, entry in points.items()}
        self._pair_points(points)
        crossings = self._entries(Kind.CROSSING, graph.lines[Kind.CROSSING])
        self.crossings = {name: self._own_section(name, entry) for name, entry in crossings.items()}
        sections = self._entries(Kind.SECTION, self._section_lines)
        self.sections = {name: self._section(name, entry) for name, entry in sections.items()}
        signals = self._entries(Kind.SIGNAL, graph.lines[Kind.SIGNAL])
        self.signals = {name: self._signal(name, entry) for name, entry in signals.items()}
        self._check_partners(signals)
        for name, entry in self._entries(Kind.DERAILER, graph.lines[Kind.DERAILER]).items():
            self.movables[name] = self._derailer(name, entry)

    def motors(self) -> dict[str, tuple[str, ...]]:
        groups = {name: [name] for name, movable in self.movables.items() if not movable.coupled}
        for name, movable in self.movables.items():
            if movable.coupled:
                groups[movable.coupled].append(name)
        return {name: tuple(groups[movable.coupled or name]) for name, movable in self.movables.items()}

    def signals_of(self, *kinds: SignalKind) -> dict[str, Signal]:
        return {name: signal for name, signal in self.signals.items() if signal.kind in kinds}

    def _entries(self, kind: Kind, known: Mapping[str, int]) -> dict[str, Record]:
        """An entry for every element of a kind; an empty one where the file has none."""
        block = self._file.record(f"{kind}s", f"'{kind}s'")
        entries = {name: Record(block.problems, f"{kind} {name}", line, None) for name, line in known.items()}
        for name in block:
            entry = block.record(name, f"{kind} {name}", KEYS[kind])
            if name in known or (kind is Kind.SIGNAL and ("follows" in entry or "at" in entry)):
                entries[name] = entry
            else:
                block.error(name, f"unknown {kind} {quoted(name)}: no track line has it", self._hint(name, known))
        return entries

    def _hint(self, name: str, known: Collection[str]) -> str:
        for kind in KEYS:
            if name in self._graph.lines[kind]:
                return f"the track lines have it as a {kind}"
        return suggest(name, known, "add it to a track line, or take it out")

    def _own_section(self, name: str, entry: Record) -> str:
        section = entry.name("section") or name
        self._section_lines.setdefault(section, entry.line)
        return section

    def _point(self, name: str, entry: Record) -> Movable:
        normal = entry.choice("normal", _SIDES, Position.RIGHT)
        sections = (self._own_section(name, entry),)
        straight = entry.choice("straight", _SIDES, normal)
        point = Movable(Kind.POINT, name, entry.line, sections, normal, straight, spring=entry.flag("spring", False))
        return self._wired(point, entry)

    def _wired(self, movable: Movable, entry: Record) -> Movable:
        feedback = self._wiring.read(entry, "feedback", partial(phrases.feedback, sides=movable.sides))
        return replace(
            movable,
            drive=self._wiring.read(entry, "drive", partial(phrases.drive, sides=movable.sides)),
            feedback=feedback,
            no_feedback="feedback" in entry and feedback is None,
        )

    def _pair_points(self, entries: Mapping[str, Record]) -> None:
        for name, entry in entries.items():
            if other := self._other_point(name, entry, "coupled"):
                if "coupled" in entries[other]:
                    entry.error("coupled", f"{other} is itself coupled", "name the point that has the drive")
                elif "drive" in entry:
                    entry.error("drive", f"{name} is moved by the motor of {other}", f"give the drive to {other} only")
                else:
                    self.movables[name] = replace(self.movables[name], coupled=other)
        coupled = {name for point in self.movables.values() if point.coupled for name in (point.name, point.coupled)}
        for name, entry in entries.items():
            if self.movables[name].spring and name in coupled:
                entry.error("spring", f"{name} cannot both spring back and share a motor", "take one out")
            if other := self._other_point(name, entry, "three_way"):
                halves = self.movables[name], self.movables[other]
                if {name, other} & coupled or any(half.three_way not in (None, name, other) for half in halves):
                    entry.error("three_way", f"{name} or {other} is paired already", "a point has one partner at most")
                else:
                    self.movables[name] = replace(halves[0], three_way=other)
                    self.movables[other] = replace(halves[1], three_way=name)

    def _other_point(self, name: str, entry: Record, key: str) -> str | None:
        other = entry.text(key)
        if other == name:
            entry.error(key, f"{name} cannot be paired with itself", "name the other point")
        elif other and is_known(entry.problems, Word(other, entry.line_of(key)), "point", self.movables):
            return other
        return None

    def _section(self, name: str, entry: Record) -> Section:
        detector = self._wiring.read(entry, "detector", phrases.detector)
        return Section(
            name,
            entry.line,
            siding=entry.flag("siding", False),
            detector=detector,
            no_detector="detector" in entry and detector is None,
            needs_track_power=entry.flag("needs_track_power", True),
            sees=entry.choice("sees", Sees, self._sees),
            length=entry.length("length"),
        )

    def _signal(self, name: str, entry: Record) -> Signal:
        implied = SignalKind.DISTANT if "follows" in entry or "at" in entry else SignalKind.MAIN
        kind = entry.choice("kind", SignalKind, implied)
        for key, wanted in _ONLY_FOR.items():
            if key in entry and kind not in wanted:
                entry.error(
                    key, f"'{key}' is for {' or '.join(wanted)} signals, and {name} is a {kind} signal", "take it out"
                )
        overlap = entry.whole("overlap", range(LONGEST_OVERLAP + 1), 1, zero=("none", "false", "no"))
        return Signal(
            name,
            entry.line,
            kind,
            self._graph.beyond.get((Kind.SIGNAL, name)),
            shunt=entry.flag("shunt", False),
            overlap=overlap if "overlap" in entry else None,
            follows=entry.text("follows"),
            at=entry.text("at"),
            drive=self._wiring.read(entry, "drive", partial(phrases.display, aspects=_ASPECTS[kind]))
            if kind not in BOARDS
            else None,
            feedback=self._wiring.read(entry, "feedback", phrases.stop_proof),
            stop_section=self._wiring.read(entry, "stop_section", phrases.switch),
            with_trains=entry.flag("with_trains", False),
            hazard=entry.choice("hazard", (Hazard.NONE, Hazard.LOCAL), Hazard.NONE),
            backed_by=entry.text("backed_by"),
        )

    def _check_partners(self, entries: Mapping[str, Record]) -> None:
        mains = self.signals_of(SignalKind.MAIN)
        for name, entry in entries.items():
            signal = self.signals[name]
            for key, main in ("follows", signal.follows), ("at", signal.at):
                if main:
                    is_known(entry.problems, Word(main, entry.line_of(key)), "main signal", mains)
            if signal.backed_by:
                others = [other for other in self.signals_of(*_PROTECTING) if other != name]
                is_known(entry.problems, Word(signal.backed_by, entry.line_of("backed_by")), "second signal", others)
            if signal.follows and signal.at:
                entry.error("at", f"{name} has both 'follows' and 'at'", "keep one")

    def _derailer(self, name: str, entry: Record) -> Movable:
        entry.choice("normal", (Position.ON,), Position.ON)
        named = entry.text("section")
        if named and is_known(entry.problems, Word(named, entry.line_of("section")), "section", self.sections):
            sections: tuple[str, ...] = (named,)
        else:
            sections = self._sections_beside(name) if self._graph.sound else ()
        hazard = entry.choice("hazard", Hazard, Hazard.NONE)
        return self._wired(
            Movable(Kind.DERAILER, name, entry.line, sections, Position.ON, Position.ON, hazard=hazard), entry
        )

    def _sections_beside(self, derailer: str) -> tuple[str, ...]:
        """Of its two neighbours, the one that a derailer most likely lies in; both if nothing tells them apart."""
        spot = self._graph.beyond[Kind.DERAILER, derailer]
        track = self._graph.tracks[spot.origin]
        ways = (Spot(track.end, len(track.marks) - spot.passed), spot)
        found = [neighbour for way in ways if (neighbour := self._neighbour(way))]
        return tuple(dict.fromkeys(section for doubt, section in found if doubt == min(found)[0]))

    def _neighbour(self, spot: Spot) -> tuple[tuple[bool, bool, bool], str] | None:
        """The next section, with three doubts: it lies behind a signal, is a siding, is plain track."""
        track = self._graph.tracks[spot.origin]
        behind_signal = False
        for mark in track.marks[spot.passed :]:
            if mark.kind is Kind.SECTION:
                return (behind_signal, self.sections[mark.name].siding, True), mark.name
            behind_signal |= mark.kind is Kind.SIGNAL
        if track.end.kind is Kind.POINT:
            return (behind_signal, False, False), self.movables[track.end.name].sections[0]
        if track.end.kind is Kind.CROSSING:
            return (behind_signal, False, False), self.crossings[track.end.name]
        return None
