"""The emergency stop, blocks and faults in the wiring: `verify` finds a box that does not heed them."""

import pytest

from stellwerk.interlocking.elements import _points
from stellwerk.interlocking.routes import _guards, _selection
from stellwerk.interlocking.supervision import _protection
from support import LINE, layout
from verify.searching import is_clean, search

FORK = layout("West [S] A> W1.tip\nW1.right [E] East\nW1.left <P [G] buffer")
PANEL = layout(
    "West [S] DA> W1.tip\nW1.right [G1] <DF [E] East\nW1.left [G2] buffer",
    "signals: {DA: {kind: covering}, DF: {kind: covering}}\npoint_panels: {P: {points: [W1], signals: [DA, DF]}}",
)
LIMIT = layout("buffer [G] Ls> [G0] <F [E] East", "signals: {Ls: {kind: shunt}}")
FINDINGS = {
    "stop": (_selection.stop, FORK, "A lets a train go"),
    "a shunting limit": (_guards.within_shunting_limit, LIMIT, "Ls lets a train go"),
    "the emergency stop": (_protection.emergency_stop, FORK, "A lets a train go"),
    "a route after it": (_guards.may_permit, FORK, "A lets a train go"),
    "a bus": (_guards.buses_work, FORK, "A lets a train go"),
    "a bus, at a panel": (_points.why_no_bus, PANEL, "DA lets a train go"),
    "a blocked signal": (_guards.nothing_barred, FORK, "A lets a train go"),
    "a block, at a panel": (_points.why_barred, PANEL, "DA lets a train go"),
    "a signal at proceed untold": (_guards.protecting_signals_at_stop, FORK, "although P could"),
    "a throw that waits": (_points._withdraw, FORK, "W1 moves under"),
}


def found(text):
    return [it.finding.accident.text.render() for it in search(text, *["A-East"] * (text is FORK)) if it.finding]


def test_the_box_heeds_them():
    assert is_clean(FORK, "A-East")
    assert is_clean(PANEL)
    assert is_clean(LIMIT)
    assert is_clean(LINE, "P1-SB")  # past a limit, with Kennlicht elsewhere


@pytest.mark.parametrize(("function", "text", "words"), FINDINGS.values(), ids=FINDINGS)
def test_one_that_does_not_is_found(function, text, words, monkeypatch):
    monkeypatch.setattr(function, "__code__", (lambda *_: None).__code__)
    assert words in found(text)[0]


@pytest.mark.parametrize(("kind", "words"), [("section", "which is blocked"), ("point", "although it is blocked")])
def test_so_is_one_that_overlooks_one_kind_of_block(kind, words, monkeypatch):
    usual = _points.why_barred
    monkeypatch.setattr(_points, "why_barred", lambda step, it, name: None if it == kind else usual(step, it, name))
    assert words in found(FORK)[0]
