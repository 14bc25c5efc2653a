"""Faults are planted in the derivation and the kernel, one at a time, and `verify` finds the accident of each.

This is the quick sample; `make mutants` takes a large one.
"""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import NamedTuple

import pytest

from stellwerk.interlocking.elements import _points
from stellwerk.interlocking.trains import _detectors, _occupation, _tails
from stellwerk.table import _claims, _flank, _overlap
from support import layout
from verify.searching import finding, is_clean

FORK = "West [S] A> [A0] W1.tip\nW1.right [E] East\n"
DERAILER = layout(FORK + "W1.left Gs [G] buffer", "sections: {G: {siding: true}}")
TRAP_POINT = layout(FORK + "W1.left W2.left\nW2.right [T] buffer\nW2.tip [G] buffer", "sections: {G: {siding: true}}")
SIGNAL = layout(FORK + "W1.left [X] <P [G] buffer")
BACKED_UP = DERAILER.replace("Gs [G]", "Gs <P [G]")
MERGE = layout("West [S] A> [G1] N1> W1.left\nNorth [G2] N2> W1.right\nW1.tip [E] East")
TERMINUS = "West [S] A> [A0] W1.tip\nW1.right [G1] [G2] buffer\nW1.left [G3] buffer"
LIT = layout(TERMINUS)
LENGTHS = "sections: {A0: {length: 40}, W1: {length: 25}, G1: {length: 100}, G2: {length: 100}}"
UNLIT = layout(TERMINUS, f"settings: {{sees: locos, train_length: 150}}\n{LENGTHS}")
REEDS = UNLIT.replace("locos", "passing")
YARD = layout(
    "buffer [S] Ls> W1.tip\nW1.right [G1] buffer\nW1.left [G2] buffer",
    """
    settings: {sees: locos, train_length: 100}
    signals: {Ls: {kind: shunt}}
    sections: {S: {length: 120}, W1: {length: 25}, G1: {length: 120}}
    """,
)

FLANK, UNDER = "flank collision", "point moved under a train"


class Fault(NamedTuple):
    function: Callable
    right: str
    wrong: str
    layout: str
    route: str
    accident: str


FAULTS = {
    "flank protection is freed before the train has passed": Fault(
        _claims._Planner.plan, "_protect(number,", "_protect(max(number - 1, 0),", TRAP_POINT, "A-East", FLANK
    ),
    "an overlap leaves out its trailing points": Fault(
        _overlap.find_overlap, "if position:", "if position and end.leg == 'tip':", MERGE, "A-N1", "point run through"
    ),
    "the flank search overlooks a derailer": Fault(
        _flank.FlankSearch._follow, "behind = Spot(spot.origin, index + 1)", "continue", DERAILER, "A-East", FLANK
    ),
    "it takes the signal behind a derailer instead": Fault(
        _flank.FlankSearch._follow, "behind = Spot(spot.origin, index + 1)", "continue", BACKED_UP, "A-East", FLANK
    ),
    "it calls a leg unprotected that a point could protect": Fault(
        _flank.FlankSearch._meet,
        "self._found(Protector(end.kind, end.name, Position(end.leg).other, behind), passed)",
        "self._vehicles_stand(passed)",
        TRAP_POINT,
        "A-East",
        FLANK,
    ),
    "it calls a leg unprotected that a signal could protect": Fault(
        _flank.FlankSearch._follow,
        "_found_signal(mark.name, passed)",
        "_vehicles_stand(passed)",
        SIGNAL,
        "A-East",
        FLANK,
    ),
    "an unknown detector counts as a train having left": Fault(
        _detectors.read,
        "    if seen is Reading.CLEAR:",
        "    if seen is Reading.CLEAR or (seen is Reading.UNKNOWN and trains_in(step, section)):",
        LIT,
        "A-G2",
        "collision",
    ),
    "a trailed point is ignored": Fault(
        _points.forced, "if not point.trailed and", "if point.trailed and", LIT, "A-G2", "proceed over a damaged point"
    ),
    "a section counts as clear once the loco has left it": Fault(
        _occupation.recount, "known.wagons or section in step.state.trains", "known.wagons", UNLIT, "A-G2", "collision"
    ),
    "the front's own section counts towards the train's length": Fault(
        _tails._front_is_a_length_beyond, "certain[0] + 1 :", "certain[0] :", UNLIT, "A-G2", UNDER
    ),
    "a reed contact's silence counts as an empty section": Fault(
        _tails._rearmost_empty,
        "if is_proved_empty(step, section):",
        "if is_proved_empty(step, section) or (index and not is_seen(step, section)):",
        REEDS,
        "A-G2",
        UNDER,
    ),
    "a shunting move is believed to leave no wagons": Fault(
        _occupation.leave_wagons, "if hides_wagons(", "if not left and hides_wagons(", YARD, "Ls-G1", UNDER
    ),
}

is_sound = functools.cache(is_clean)


def plant(monkeypatch, fault):
    """Others hold the function itself, so it is its code that is swapped."""
    source = textwrap.dedent(inspect.getsource(fault.function))
    assert source.count(fault.right) == 1
    changed = {}
    exec(source.replace(fault.right, fault.wrong), fault.function.__globals__, changed)
    monkeypatch.setattr(fault.function, "__code__", changed[fault.function.__name__].__code__)


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_verify_finds_it(fault, monkeypatch):
    assert is_sound(fault.layout, fault.route)
    plant(monkeypatch, fault)
    assert finding(fault.layout, fault.route).accident.kind == fault.accident
