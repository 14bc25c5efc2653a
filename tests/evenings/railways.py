"""The two layouts, and what their crews know of them. Lengths are in cm, and the longest train has 150."""

import json
import random
from typing import NamedTuple

LONGEST = 150
WEST, EAST = "west", "east"
OTHER = {WEST: EAST, EAST: WEST}


class Track(NamedTuple):
    """A platform track."""

    sections: tuple  # from west to east
    signals: dict  # by the way that they face
    ways: tuple = (WEST, EAST)  # in which trains run into it

    def towards(self, heading):
        return self.sections if heading == EAST else self.sections[::-1]


class Neck(NamedTuple):
    """Where a shunting move changes ends."""

    section: str
    signal: str  # that sends it back


class Station(NamedTuple):
    name: str
    tracks: tuple
    entries: dict  # signals, by the heading of the trains that they let in
    lines: dict  # by heading: the sections of the line on that side, outwards
    necks: dict | None = None  # by side
    siding: Neck | None = None  # it is reached from the western neck

    def beside(self, track):
        return next(it for it in self.tracks if it != track)


class Railway(NamedTuple):
    file: dict
    stations: tuple
    neighbour: str | None = None

    def text(self, sees, longest=LONGEST, seed=0):
        """`mixed` has all three kinds in most routes. `shuffled` draws each section's kind by the seed."""
        kinds = ("locos", "all", "passing", "locos", "passing", "all", "all") if sees == "mixed" else (sees,)
        if sees == "shuffled":
            kinds = random.Random(seed).choices(("all", "locos", "passing"), k=len(self.file["sections"]))
        sections = {
            name: {"length": length, "sees": kinds[index % len(kinds)], "siding": name in ("G3", "G9")}
            for index, (name, length) in enumerate(self.file["sections"].items())
        }
        return json.dumps(self.file | {"format": 1, "settings": {"train_length": longest}, "sections": sections})


def _track(name, west, east, ways=(WEST, EAST)):
    return Track((f"{name}a", f"{name}b"), {WEST: west, EAST: east}, ways)


_SHUNTING = {name: {"shunt": True} for name in ("P1", "P2", "N1", "N2")}
_SHUNTING |= {name: {"kind": "shunt"} for name in ("Ls1", "Ls2", "Ls3")}

#                                     .- <P2 G2a G2b N2> -.
# Strecke -Sb-Sa- A> -A0- Ls1> W1 - W2 - <P1 G1a G1b N1> - W3 <Ls2 G9 ]
#                               '- Gs1 <Ls3 G3 ]
TERMINUS = Railway(
    {
        "name": "Ende",
        "tracks": [
            "Strecke [Sb] [Sa] A> [A0] Ls1> W1.tip",
            "W1.right Gs1 <Ls3 [G3] buffer",
            "W1.left W2.tip",
            "W2.right <P1 [G1a] [G1b] N1> W3.left",
            "W2.left <P2 [G2a] [G2b] N2> W3.right",
            "W3.tip <Ls2 [G9] buffer",
        ],
        "points": {"W1": {"normal": "left"}, "W3": {"normal": "left"}},
        "signals": _SHUNTING | {name: {"shunt": True, "overlap": "none"} for name in ("N1", "N2")},
        "sections": {"Sb": 200, "Sa": 200, "A0": 170, "W1": 25, "W2": 25, "G1a": 160, "G1b": 60}
        | {"G2a": 160, "G2b": 40, "W3": 25, "G9": 50, "G3": 260},
        "neighbours": [{"name": "Strecke"}],
    },
    (
        Station(
            "Ende",
            (_track("G1", "P1", "N1"), _track("G2", "P2", "N2")),
            {EAST: "A"},
            {WEST: ("Sa", "Sb")},
            {WEST: Neck("A0", "Ls1"), EAST: Neck("G9", "Ls2")},
            Neck("G3", "Ls3"),
        ),
    ),
    "Strecke",
)

# A single track. Each track of Au holds a train in either section; those of Berg have a short one for braking.
#
#                          .- <P2 G2a G2b N2> -.                               .- <Q2 H2a H2b M2> -.
# .- A> -A0- Ls1> W1 --- W2 - <P1 G1a G1b N1> - W3 <Ls2 F0 <F -La-Lb- B> B0 - V1 - <Q1 H1a H1b M1> - V2 E0 <E -.
# |                '- Gs1 <Ls3 G3 ]                                                                            |
# '------------------------------------------------- Kb - Ka --------------------------------------------------'
OVAL = Railway(
    {
        "name": "Oval",
        "tracks": [
            "V2.tip [E0] <E [Ka] [Kb] A> [A0] Ls1> W1.tip",
            "W1.right Gs1 <Ls3 [G3] buffer",
            "W1.left W2.tip",
            "W2.right <P1 [G1a] [G1b] N1> W3.left",
            "W2.left <P2 [G2a] [G2b] N2> W3.right",
            "W3.tip <Ls2 [F0] <F [La] [Lb] B> [B0] V1.tip",
            "V1.right <Q1 [H1a] [H1b] M1> V2.left",
            "V1.left <Q2 [H2a] [H2b] M2> V2.right",
        ],
        "points": {"W1": {"normal": "left"}, "W3": {"normal": "left"}, "V2": {"normal": "left"}},
        "signals": _SHUNTING,
        "sections": {"Ka": 160, "Kb": 200, "A0": 170, "W1": 25, "W2": 25, "G1a": 150, "G1b": 155, "G2a": 155}
        | {"G2b": 150, "W3": 25, "F0": 170, "La": 200, "Lb": 160, "B0": 40, "V1": 25, "H1a": 160, "H1b": 40}
        | {"H2a": 40, "H2b": 160, "V2": 25, "E0": 40, "G3": 260},
    },
    (
        Station(
            "Au",
            (_track("G1", "P1", "N1"), _track("G2", "P2", "N2")),
            {EAST: "A", WEST: "F"},
            {WEST: ("Kb", "Ka"), EAST: ("La", "Lb")},
            {WEST: Neck("A0", "Ls1"), EAST: Neck("F0", "Ls2")},
            Neck("G3", "Ls3"),
        ),
        Station(
            "Berg",
            (_track("H1", "Q1", "M1", (EAST,)), _track("H2", "Q2", "M2", (WEST,))),
            {EAST: "B", WEST: "E"},
            {WEST: ("Lb", "La"), EAST: ("Ka", "Kb")},
        ),
    ),
)

RAILWAYS = {"oval": OVAL, "terminus": TERMINUS}
