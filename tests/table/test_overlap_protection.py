"""Flank protection of the overlap (rule 12), which must never cost another route."""

import itertools
import random
from dataclasses import replace

import pytest

import plans
from random_runs.generator import generate
from runtime.rig import Simulated
from stellwerk.interlocking.memory import recall, remember
from stellwerk.interlocking.model import Equipment
from stellwerk.loading import load
from stellwerk.reports.locking_plan import locking_plan, printable_plan, routes_data
from stellwerk.table import (
    Claim,
    FlankSearch,
    by_element,
    is_held_against,
    plan,
    plan_overlap_protection,
    protects_overlap,
)
from support import BSTADT, CASES, EXAMPLES, Play, layout, routes, table

NOTHING = {"points": {}, "derailers": [], "signals": []}
SIDING = "West [S] A> [G] N> W.right\nW.tip [X] East\nW.left {}"
# V leads from the south to the overlap's point W, or else to the north.
NEIGHBOUR = """
    West [S] A> [G] N> W.right
    W.tip [X] East
    W.left V.left
    V.right [Y] North
    V.tip <F [T] South
"""


@pytest.mark.parametrize(
    ("text", "route", "protectors"),
    [
        (BSTADT, "A-N1", {"points": {"W3": "left"}}),
        (BSTADT, "F-P1", {"signals": ["P2"]}),
        (BSTADT, "N1-Cheim", {}),
        (layout(SIDING.format("Gs [Y] buffer")), "A-N", {"derailers": ["Gs"]}),
        (layout(SIDING.format("[Y] buffer")), "A-N", {}),
        (layout(SIDING.format("Gs <F [Y] buffer"), "key_locks: {L: {points: Gs}}"), "A-N", {"signals": ["F"]}),
        (layout(NEIGHBOUR), "A-N", {"points": {"V": "right"}}),
        (layout(NEIGHBOUR, "signals: {N: {overlap: none}}"), "A-N", {}),
    ],
)
def test_the_table_has_the_nearest_protector_that_is_the_signallers(text, route, protectors):
    assert routes(text)[route]["overlap_flank"] == NOTHING | protectors


def test_a_point_that_another_route_needs_the_other_way_is_left_to_it():
    text = layout(f"{NEIGHBOUR.replace('[Y] North', 'U.right')}U.tip [Y] <E [Z] North\nU.left [H] <D [I] buffer")
    assert routes(text)["E-I"]["flank"]["points"] == {"V": "left"}
    assert routes(text)["A-N"]["overlap_flank"] == NOTHING  # and F, behind it, is needed for F-North
    Play(text)("route A N; wait 3s; route E I; wait 3s; expect signal A hp1; expect signal E hp2")


def test_the_printed_table_shows_it():
    derived = table(BSTADT)
    data = routes_data(derived)
    text = "\n".join(locking_plan(derived.layout, data, "en", 120))
    assert "  1 A-N1            |  +   |   +   |  +D  | (+)D | (+) |" in text
    assert "    overlap's flank   W3 left" in text
    page = printable_plan(derived.layout, data, "", "de")
    assert "<td>+D<td>(+)D" in page
    assert "<th>Schutz des D-Wegs" in page


def test_it_is_thrown_locked_and_freed_with_the_overlap():
    play = Play()("point W3 right; wait 3s; route A N1; expect signal A hp0; wait 3s; expect signal A hp1")
    play("expect point W3 left").drive("SA A0 W1 W2 G1")("expect route A-N1 arrived")
    assert "A-N1" in play.refusal("point W3 right")
    play("wait 10s; expect route A-N1 idle; point W3 right")


def test_it_is_watched_like_any_protector():
    Play()("route A N1; expect signal A hp1; fault point W3 lost; expect signal A hp0")


@pytest.mark.parametrize(
    "hindrance",
    [
        "point W3 right; wait 3s; occupy W3",
        "point W3 right; wait 3s; block point W3",
        "point W3 right; wait 3s; fault point W3 stuck",
        "fault point W3 lost",
    ],
)
def test_the_route_goes_without_one_that_cannot_serve_and_says_so(hindrance):
    play = Play()(f"{hindrance}; route A N1; wait 10s; expect signal A hp1; expect point W3 unlocked")
    assert "the overlap of route A-N1 goes without the flank protection of W3" in "\n".join(play.log)


def test_zs1_locks_it_only_if_it_lies_right():
    Play()("zs1 A; expect point W3 locked")
    Play()("point W3 right; wait 3s; zs1 A; wait 3s; expect point W3 right; expect point W3 unlocked")


def test_it_outlasts_a_restart(tmp_path):
    Simulated(tmp_path)("route A N1; wait 3s").kill()
    box = Simulated(tmp_path)
    assert "A-N1" in box.refusal("point W3 right")
    box("release A; wait 40s; point W3 right").kill()


def test_a_route_that_was_stored_without_it_may_clear_again_after_the_layout_has_changed():
    derived = table(BSTADT)
    memory = remember(derived, Play(as_first_released(derived))("route A N1; wait 3s").box.kernel.state)
    run = recall(derived, Equipment(), memory, simulated=True, same_layout=False).runs["A-N1"]
    assert run.complete
    assert not any(protects_overlap(derived.routes["A-N1"], hold) for hold in run.holds)


def test_a_derailer_at_the_far_end_is_left_on_for_a_route_that_it_protects():
    text = layout("West [S] A> [G] N> [X] Gs [Y] W.left\nW.tip <F [Z] East\nW.right [T] South")
    assert routes(text)["A-N"]["overlap"]["derailers"] == []
    for order in itertools.permutations(("route A N", "route F South")):
        Play(text)("; wait 3s; ".join(order))("wait 3s; expect signal A hp1; expect signal F hp1")


# No route is barred


def as_first_released(derived):
    """An overlap had no protectors, and did not lock a derailer at its far end."""
    derailers = (name for name, it in derived.layout.movables.items() if it.kind == "derailer")
    return replace(derived, overlap_protectors={}, spared=frozenset(itertools.product(derived.routes, derailers)))


def after_setting(derived, route, holds):
    """All holds once the route is set too; None if it is refused."""
    index = by_element(holds)
    claim = plan(derived, route, index)
    if not isinstance(claim, Claim):
        return None
    offered = plan_overlap_protection(derived, route, index)
    taken = (more for more in offered if not any(is_held_against(derived, it, index) for it in more))
    return [*holds, *claim.holds, *itertools.chain.from_iterable(taken)]


def assert_no_route_is_barred(derived):
    """Each ordered pair, also once the first train is in its last section; then longer runs of routes."""
    tables, every = (derived, as_first_released(derived)), list(derived.routes.values())
    for first in every:
        whole = [after_setting(it, first, []) for it in tables]
        arrived = [[hold for hold in holds if hold.stage >= len(first.stages) - 1] for holds in whole]
        for now, before in whole, arrived:
            indexes = by_element(now), by_element(before)
            for second in every:
                if second is not first and not isinstance(plan(derived, second, indexes[0]), Claim):
                    assert not isinstance(plan(tables[1], second, indexes[1]), Claim), (first.name, second.name)
    rng = random.Random(1)
    for _ in range(4):
        held = [], []
        for route in rng.sample(every, len(every)):
            now, before = (after_setting(it, route, holds) for it, holds in zip(tables, held, strict=True))
            assert (now is None) == (before is None), (route.name, {it.route for it in held[0]})
            held = (now, before) if now else held


@pytest.mark.parametrize("path", sorted([*EXAMPLES.glob("*.yaml"), *CASES.glob("*.yaml")]), ids=lambda it: it.stem)
def test_no_route_is_barred_on_our_layouts(path):
    assert_no_route_is_barred(table(path.read_text()))


@pytest.mark.parametrize("name", ["lite", "standard", "full"])
def test_no_route_is_barred_on_swtbahn(reference, name):
    derived = table((reference / "layouts" / f"swtbahn-{name}.yaml").read_text())
    assert derived.overlap_protectors
    assert_no_route_is_barred(derived)


def test_no_route_is_barred_on_special_and_random_track():
    special = [plans.OVAL, plans.HIDDEN_YARD, plans.DOUBLE_SLIP, plans.CROSSOVER, plans.THREE_WAY, plans.zwieschutz()]
    tables = [it for text in (*special, *(generate(seed).text() for seed in range(200))) if (it := load(text).table)]
    assert sum(bool(it.overlap_protectors) for it in tables) > 30
    assert any(it.spared for it in tables)
    for derived in tables:
        assert_no_route_is_barred(derived)


def test_the_search_is_linear_beside_a_long_track_with_no_signals(mocker):
    """There each protector can pass its duty to the next, all the way along."""

    def searches(count):
        lines = ["West [S] W0.right", "buffer [Y] V0.tip", f"W{count}.tip [E] East", f"V{count}.right [Z] buffer"]
        lines += [f"W{n}.left V{n}.left" for n in range(count + 1)]
        for n in range(count):
            lines += [f"W{n}.tip [A{n}] N{n}> W{n + 1}.right", f"V{n}.right V{n + 1}.tip"]
        before = spy.call_count
        assert len(table(layout("\n".join(lines))).routes) == count
        return spy.call_count - before

    spy = mocker.spy(FlankSearch, "run")
    assert searches(300) < 2.3 * searches(150)
