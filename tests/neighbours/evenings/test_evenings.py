"""Between two boxes, in one file and round an oval: no two trains meet, none finds a siding open, and all move."""

import itertools
import os
import re

import pytest

from neighbours.evenings.evening import Evening
from neighbours.evenings.judge import Standstill, Unsafe
from neighbours.evenings.railway import Plan
from stellwerk.interlocking.permissions import _line_field, _line_watch, _locks
from stellwerk.line_block import _trips

SHAPES = {
    "one file": {"posts": False},
    "one file with a post": {"posts": True},
    "two boxes": {"posts": False, "cut": "Lc"},
    "the post in the eastern box": {"posts": True, "cut": "Lc"},
    "the post in the western box": {"posts": True, "cut": "Le"},
    "oval": {"posts": True, "oval": True},
}
KINDS = ("all", "locos", "passing", "mixed")
SEEDS = range(int(os.environ.get("STELLWERK_EVENINGS", "0")))
LENGTH = 1200  # seconds


def plans(faults):
    """Every combination for `make evenings`. Otherwise each shape twice, with the kinds of detector in turn."""
    if SEEDS:
        return list(itertools.product(SHAPES, (False, True), KINDS, SEEDS))
    pairs = itertools.product(SHAPES, (False, True))
    return [(*it, KINDS[(n + n // 4 + 2 * faults) % 4], 0) for n, it in enumerate(pairs)]


@pytest.mark.parametrize(("shape", "automatic", "sees", "seed"), plans(faults=False))
def test_ordinary_traffic_needs_no_counted_action(shape, automatic, sees, seed):
    evening = Evening(Plan(sees, automatic, **SHAPES[shape]), seed).run(LENGTH)
    assert evening.judge.arrivals >= 8
    assert evening.counted == 0
    assert [it for box in evening.railway.boxes for it in box.kernel.state.alarms] == []


@pytest.mark.parametrize(("shape", "automatic", "sees", "seed"), plans(faults=True))
def test_with_detectors_that_drop_out_and_trains_that_part(shape, automatic, sees, seed):
    evening = Evening(Plan(sees, automatic, **SHAPES[shape]), seed, faults=True).run(LENGTH)
    assert evening.judge.arrivals >= 4


def test_an_evening_has_all_that_it_is_meant_to():
    evening = Evening(Plan("all", True, posts=True, cut="Lc"), 1, faults=True).run(2 * LENGTH)
    happenings = {"early", "withdrawn", "not believed", "served", "unlocked", "parted", "detector", "dirt", "broker"}
    assert happenings <= set(+evening.done)
    assert evening.judge.followed


TWO_BOXES = Plan("all", False, posts=False, cut="Lc")


@pytest.mark.parametrize(
    ("plan", "faults", "removed", "verdict"),
    [
        (
            TWO_BOXES,
            False,
            [(_line_field.LineField, "why_not_arrived"), (_line_field.LineField, "why_not_seen_free")],
            "meet|two trains|proceed towards",
        ),
        (TWO_BOXES, False, [(_locks, "lines_that_need")], "unlocked|W9"),
        (
            Plan("all", True, posts=True, cut="Lc"),
            True,
            [(_line_watch, "note_parting"), (_line_field.LineField, "why_not_seen_free")],
            "two trains|proceed towards",
        ),
        (TWO_BOXES, False, [(_trips, "is_still_here")], "nothing has arrived"),
    ],
    ids=["any report is believed", "any key turns", "parting goes unnoticed", "an early departure is final"],
)
def test_the_judge_finds_a_box_without_one_of_its_rules(mocker, plan, faults, removed, verdict):
    for owner, name in removed:
        mocker.patch.object(owner, name, return_value=() if name == "lines_that_need" else None)
    assert any(re.search(verdict, it) for it in verdicts(plan, faults))


def verdicts(plan, faults):
    for seed in range(10):
        try:
            Evening(plan, seed, faults).run(LENGTH)
        except (Unsafe, Standstill) as error:
            yield str(error)
