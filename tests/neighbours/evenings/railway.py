"""Stations in a row or round an oval, as one railway. Its signal boxes may each know only a part of it.

                .- <P2 G2a G2b N2> -.                  .- G9 ]
    - A> -A0- W1 - <P1 G1a G1b N1> - W2 -F0- <F -La- W9 -Lb-Lc- Bk> <Bl -Ld-Le- to the next station

Every name has its station's letter in front. Trains run east through track 1, and west through track 2.
"""

import json
from typing import NamedTuple

from neighbours.room import Connection
from runtime.rig import Clock
from stellwerk.broker import Exchange
from stellwerk.language import Session
from stellwerk.runtime import Box, Channels
from stellwerk.simulation import SimulatedField
from support import table

LONGEST = 120
EAST, WEST = "east", "west"
_STATION = {"A0": 130, "W1": 25, "G1a": 130, "G1b": 40, "G2a": 40, "G2b": 130, "W2": 25, "F0": 130}
_LINE = {"La": 200, "W9": 25, "Lb": 130, "Lc": 130, "Ld": 130, "Le": 200}
_MIXED = ("locos", "all", "passing", "locos", "passing", "all", "all")


class Line(NamedTuple):
    west: str
    east: str

    def __getattr__(self, name):
        """Its elements have the letter of its western station."""
        return self.west + name

    @property
    def sections(self):
        return [self.west + it for it in _LINE]

    def ends(self, heading):
        return (self.west, self.east) if heading == EAST else (self.east, self.west)


class Plan(NamedTuple):
    sees: str
    automatic: bool
    posts: bool
    cut: str = ""  # the first section of the line that the eastern box has; with none, there is one box
    oval: bool = False

    @property
    def stations(self):
        return "BCD" if self.oval else "BC"

    @property
    def lines(self):
        names = self.stations
        return [Line(*it) for it in zip(names, names[1:] + names[0] * self.oval, strict=False)]

    def _tracks(self):
        tracks = [] if self.oval else ["West [BIn] BA> [BA0] BW1.tip", "CW2.tip [CF0] <CF [COut] East"]
        for s in self.stations:
            tracks += [f"{s}W1.right <{s}P1 [{s}G1a] [{s}G1b] {s}N1> {s}W2.left"]
            tracks += [f"{s}W1.left <{s}P2 [{s}G2a] [{s}G2b] {s}N2> {s}W2.right"]
        for s, t in self.lines:
            posts = f"{s}Bk> <{s}Bl " * self.posts
            tracks += [f"{s}W2.tip [{s}F0] <{s}F [{s}La] {s}W9.tip", f"{s}W9.left [{s}G9] buffer"]
            tracks += [f"{s}W9.right [{s}Lb] [{s}Lc] {posts}[{s}Ld] [{s}Le] {t}A> [{t}A0] {t}W1.tip"]
        return tracks

    def file(self, station=None):
        """The whole railway, or one station's box."""
        tracks, more = self._tracks(), {}
        ends = [(s, t, f"{s}F") for s, t in self.lines]
        if station:
            west, east = tracks.pop().split(f"[B{self.cut}]")
            tracks = [it for it in tracks if it.removeprefix("West [")[0] == station]
            tracks.append(f"{west}C" if station == "B" else f"B [B{self.cut}]{east}")
            ends = [("B", "C", "BF") if station == "B" else ("C", "B", "CA")]
            more = {"name": station, "mqtt": {"host": "unused.invalid"}}
        words = {word.strip("[]").partition(".")[0] for line in tracks for word in line.split()}
        lengths = {s + name: cm for s in self.stations for name, cm in (_STATION | _LINE | {"G9": 150}).items()}
        sections = {
            name: {"length": cm, "sees": _MIXED[n % 7] if self.sees == "mixed" else self.sees, "siding": "G9" in name}
            for n, (name, cm) in enumerate((lengths | {"BIn": 200, "COut": 200}).items())
            if name in words
        }
        locks = {it.Lock: {"points": [it.W9]} for it in self.lines if it.W9 in words}
        file = {"format": 1, "name": "All", "settings": {"train_length": LONGEST}, "tracks": tracks}
        neighbours = [{"station": s, "name": t, "entry": it, "automatic": self.automatic} for s, t, it in ends]
        return json.dumps(file | {"sections": sections, "key_locks": locks, "neighbours": neighbours} | more)


class Railway:
    """One simulated field. Each box is wired to its own part of it."""

    def __init__(self, plan):
        self.plan, self.clock = plan, Clock()
        self.connections, self.sent, self.deaf = [], [], False
        whole = table(plan.file())
        self.field = SimulatedField(whole.layout, self.clock)
        self.field.lay = lambda _: None  # every point begins normal, also those that a box does not know
        if plan.cut:
            self.sessions = {it: self._box(table(plan.file(it))) for it in plan.stations}
        else:
            self.sessions = dict.fromkeys(plan.stations, self._box(whole))
        self.boxes = list(dict.fromkeys(it.box for it in self.sessions.values()))
        self.clock.advance(1)

    def _box(self, own):
        field, layout = self.field, own.layout
        signals = {name: field.signals[name] for name in layout.signals}
        channels = Channels(
            drives={name: field.machines[name] for name in layout.movables},
            feedback={name: field.blades[name] for name in layout.movables},
            detectors={name: field.detectors[name] for name in layout.sections},
            displays=signals,
            stop_proofs=signals,
            simulation=field,
        )
        channels.linked = bool(self.plan.cut)
        box = Box(own, channels, self.clock)
        box.start()
        if channels.linked:
            Exchange(box, Connection(self)).start()
        return Session(box)

    def deliver(self, topic, payload):
        self.sent.clear()
        for receiver in [it.receivers[topic] for it in self.connections if topic in it.receivers]:
            self.clock.post(lambda receiver=receiver: receiver(payload.encode(), False))

    def station_of(self, element):
        """The one whose box has it."""
        layouts = ((name, it.box.layout) for name, it in self.sessions.items())
        return next(name for name, it in layouts if any(element in kind for kind in (it.sections, it.signals)))
