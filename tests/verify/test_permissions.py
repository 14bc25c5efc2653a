"""The search of the lines passes sound layouts, and finds an accident when the kernel has lost a guard."""

import random
from functools import cache

import pytest

from neighbours.lines import DOUBLE, POST, SINGLE, THEIR_POST
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.permissions import (
    _branch_trains,
    _line_block,
    _line_watch,
    _locks,
    _sidings,
)
from stellwerk.interlocking.permissions._branch_track import BranchTrack
from stellwerk.interlocking.permissions._line_field import LineField
from stellwerk.language import SimulatedBox
from stellwerk.line_block import _block, _hindrances, _trips
from stellwerk.verify import Railway, Scope, Task, all_tasks, search_all
from stellwerk.verify.judge import Harm
from stellwerk.verify.permissions import LineGroup, covered_and_assumed, open_lines
from stellwerk.verify.permissions._messages import messages_for
from stellwerk.verify.states import gist_of_end, gist_of_register
from stellwerk.verify.world import Pause, World
from stellwerk.zlb import _beyond, _evidence, _permissions, _reports, _whereabouts
from support import BSTADT, CASES, DEMO, Play, layout, table

SIDING, AUTO, TIED = ((CASES / f"{name}.yaml").read_text() for name in ("siding", "auto", "tied"))
POSTS, THEIR_POSTS = (it.replace("name: C", "name: C, automatic: true") for it in (POST, THEIR_POST))
UNOFFERED = DOUBLE.replace("out: Out", "out: Out, offers: false")
BRANCH_SIDING = layout(
    "buffer [G1] N1> [F0] <F [S] W9.tip\nW9.left [G9] buffer\nW9.right [T] Cheim",
    """
    sections: {G9: {siding: true}}
    key_locks: {L: {points: [W9]}}
    zlb: {places: [{name: B, kind: staffed, sections: [G1, F0], onward: [S, W9, G9, T]}, {name: Cheim}]}
    """,
)
HALT = layout(
    "buffer [G1] N1> [F0] <F [S] [H] [T] A> [A0] <P [G2] buffer",
    """
    zlb:
      places:
        - {name: Bad Ems, kind: staffed, sections: [G1, F0], onward: [S]}
        - {name: Halt, sections: [H], onward: [T], keeper: true}
        - {name: C, kind: boundary, offers: true, sections: [A0, G2]}
    """,
)
TWO, OPEN, HELD = Harm.TWO_ON_THE_LINE, Harm.OPEN_SIDING, Harm.LINE_NEVER_FREE
TO_BSTADT = "Adorf-Bstadt"


@cache
def railway(text):
    return Railway(table(text), Scope())


def verdicts(text, line=None):
    tasks = [Task(line=line)] if line else [it for it in all_tasks(railway(text)) if it.line]
    return search_all(text, railway(text), tasks, seconds=3600, jobs=1)


def finding(text, line=None):
    """The first. Its case must play on the simulation."""
    found = next(it.finding for it in verdicts(text, line) if it.finding)
    assert "does not play" not in " ".join(found.case)
    Play(text)("\n".join(it.partition("#")[0] for it in found.case))
    assert found.accident.text.render("de") != found.accident.text.render("en")
    return found


@pytest.fixture
def take_out(monkeypatch):
    """Other modules hold the functions themselves, so it is their code that is swapped."""
    return lambda function, stand_in=lambda *_, **__: None: monkeypatch.setattr(function, "__code__", stand_in.__code__)


SOUND = {
    "siding": (SIDING, 1),
    "automatic end": (AUTO, 1),
    "tied": (TIED, 2),
    "packaged example": (DEMO, 3),
    "block post": (POSTS, 1),
    "their block post": (THEIR_POSTS, 1),
    "double track, unoffered": (UNOFFERED, 1),
    "siding on a branch": (BRANCH_SIDING, 1),
    "halt, keeper and boundary": (HALT, 2),
    "no detectors": (TIED + "buses: {gpio: {type: gpio}}", 2),
    "emergency stop on an overrun": (SINGLE + "settings: {stop_on_overrun: true}", 1),
    "shunt signal on the line": (SINGLE.replace("[S] C", "[S] <Ls [T] C") + "signals: {Ls: {kind: shunt}}", 1),
    "no neighbour": (BSTADT, 0),
}


@pytest.mark.parametrize(("text", "lines"), SOUND.values(), ids=SOUND)
def test_a_sound_layout_passes(text, lines):
    assert [(it.complete, it.finding) for it in verdicts(text)] == [(True, None)] * lines


# Where guards stand in for each other, all of them are taken out.
GUARDS = [
    (SIDING, TWO, _block.why_not_accept),
    (SIDING, TWO, _block.why_not_go),
    (SIDING, TWO, _block.why_opposed),
    (SIDING, TWO, _block.why_not_follow),
    (SIDING, TWO, _hindrances.doubt_about_accepting),
    (SIDING, TWO, _hindrances.doubt_about_reporting_back),
    (SINGLE, TWO, LineField.why_not_seen_free),
    (AUTO, TWO, LineField.why_in_use),
    (SINGLE, TWO, LineField._why_not_in),
    (SINGLE, TWO, LineField._why_not_gone),
    (SINGLE, TWO, LineField._why_still_at_its_signal),
    (SINGLE, TWO, LineField.why_blind, LineField._why_taken),
    (POSTS, TWO, _line_block._why_too_close),
    (POSTS, TWO, _line_block._why_not_past_post),
    (THEIR_POSTS, TWO, _line_block._why_not_past_their_post),
    (THEIR_POSTS, TWO, _line_block._why_one_is_missing),
    (AUTO, TWO, _line_watch._comes_from_outside),
    (SIDING, OPEN, _sidings._why_needed),
    (SIDING, OPEN, _locks.why_stays_shut),
    (BRANCH_SIDING, OPEN, _branch_trains.why_lock_is_needed),
    (BRANCH_SIDING, OPEN, BranchTrack.why_unlocked),
    (TIED, TWO, _branch_trains.why_no_permission),
    (TIED, TWO, _whereabouts.why_not_depart),
    (TIED, TWO, _whereabouts.note_seen),
    (TIED, TWO, _permissions._check_free),
    (TIED, TWO, _permissions._check_entry),
    (TIED, TWO, _permissions.check_nobody_runs_in),
    (TIED, TWO, _evidence.check_empty),
    (TIED, TWO, _evidence.check_has_left),
    (TIED, TWO, _evidence.check_has_come),
    (TIED, TWO, _evidence.check_way_in),
    (TIED, TWO, BranchTrack.why_not_come_from),
    (TIED, TWO, _branch_trains._is_shown_on),
    (BRANCH_SIDING, TWO, _branch_trains._note_vanishing),
    (SINGLE, HELD, _trips.clear_back),
    (SINGLE, HELD, _line_watch.left),
    (TIED, HELD, _reports.arrive),
]


@pytest.mark.parametrize("row", GUARDS, ids=lambda row: row[2].__name__)
def test_without_a_guard(row, take_out):
    text, harm, *guards = row
    for guard in guards:
        take_out(guard)
    assert finding(text).accident.kind is harm


def test_a_second_train_on_one_fahrerlaubnis(take_out):
    take_out(_whereabouts.has_left)
    case = finding(TIED, TO_BSTADT).case
    assert sum(it.startswith("say Darf") for it in case) == 1
    assert sum(it.startswith(("route P", "zs1 P")) for it in case) == 2


def test_shunting_that_is_permitted_against_a_train(monkeypatch):
    let_out = _beyond.let_out

    def heedless(draft, *arguments):
        trains, draft.units = draft.units, {}
        let_out(draft, *arguments)
        draft.units |= trains

    monkeypatch.setattr("stellwerk.interlocking.permissions._register.let_out", heedless)
    case = finding(DEMO, TO_BSTADT).case
    assert "permit shunting A" in case


def test_an_early_arrival_that_is_believed(take_out):
    take_out(_evidence.check_has_left)
    take_out(_evidence.check_has_come)
    case = finding(TIED, TO_BSTADT).case
    assert any(it.startswith("say Zug 901 in") for it in case)


def test_an_automatic_end_that_reports_back_on_a_dropout(monkeypatch):
    def by_occupation_alone(draft):
        is_in = _line_watch.is_occupied(draft.field._step, "F0") and not draft.field.why_not_clear(0)
        for trip in draft.state.coming_on(draft.end, 0) if is_in and not draft.field.why_not_at_stop(0) else ():
            _trips.clear_back(draft, trip, has_looked=True)

    monkeypatch.setattr("stellwerk.interlocking.requests._unstaffed.report_back_alone", by_occupation_alone)
    case = finding(AUTO).case
    assert "shunt N1 F0" in case
    assert any("no contact in S1" in it for it in case)
    assert not any(it.endswith("hier") for it in case)


def test_an_acceptance_with_the_siding_open(take_out):
    take_out(_hindrances.hindrance_to_accepting)
    take_out(_hindrances.doubt_about_accepting, lambda draft, trip: draft.field.why_not_seen_free(0, trip))
    found = finding(SIDING)
    assert found.accident[:2] == (OPEN, "W9")
    assert found.case.index("key insert Siding") < found.case.index("tell Bstadt-Cheim Zug 903 ja")


def test_a_case_plays_on_a_layout_with_a_timetable(take_out):
    text = SINGLE + "timetable: {file: evening.csv, stations: [B, C]}"
    planned = table(text, "Zug;Ort;An;Ab\n901;B;;17.31\n901;C;17.40;\n")
    take_out(_block.why_opposed)
    [verdict] = search_all(text, Railway(planned, Scope()), [Task(line="B-C")], seconds=3600, jobs=1)
    assert any(it.endswith("Sonderzug 902 verkehrt") for it in verdict.finding.case)
    Play(planned)("\n".join(it.partition("#")[0] for it in verdict.finding.case))


def test_a_line_that_stays_held_is_told_with_the_boxs_reason(take_out):
    take_out(_line_watch.left)
    assert "has not been seen to come in whole" in finding(SINGLE).accident.text.render()


@pytest.mark.parametrize(
    "text", [SIDING, POSTS, UNOFFERED, TIED, HALT], ids=["siding", "posts", "unoffered", "tied", "halt"]
)
def test_a_box_that_keeps_its_whole_books_does_the_same(text):
    """Along random stories, it takes the same commands, refuses the same signals, and has the same gist."""
    choose = random.Random(0).choice
    line = [*open_lines(table(text)).values()][-1]
    world = World(table(text), permissions=True)
    group, store = LineGroup(world, line, thorough=True), world.store
    entries = 0
    for _ in range(12):
        bench, values = SimulatedBox(world.original), {}
        for _ in range(40):
            options = group.options(values)
            if not (moves := [it for it in options.moves if store.call(values, it).code]):
                break
            world.script = []
            values = store.run(values, choose(moves)).after(values)
            script, world.script = world.script, None
            for it in script:
                commands = [f"hurry {name}" for name in it.elements] if isinstance(it, Pause) else [it]
                assert all(bench.execute(it).ok for it in commands if isinstance(it, str))
            whole = bench.box.kernel.state
            store.look_at(values)
            assert {name: gist_of_end(it) for name, it in whole.ends.items()} == dict(world.state.ends)
            assert gist_of_register(whole.register) == world.state.register
            assert (whole.aspects, whole.numbers) == (dict(world.state.aspects), dict(world.state.numbers))
            _assert_same_answers(world, line, values, bench.box.kernel)
        entries += len(whole.register.book) + sum(len(it.register.book) for it in whole.ends.values())
    assert entries > 12


def _assert_same_answers(world, line, values, kernel):
    for course in line.train_courses:
        messages = messages_for(world, line)
        scripts = [it.script for it in messages.requests(course, "903", "901")] + [messages.arrived(course, "901")]
        signals = tuple(ev.SetRoute(it.start, it.target) for it in course.exits)
        for script in scripts:
            copy = Interlocking(kernel.table, kernel.equipment, kernel.state.copy())
            answers = [bool(copy.handle(it).refusal) for it in script + signals]
            assert world.store.run(values, (_answers, world, script + signals)).value == answers


def _answers(world, events):
    return [bool(world.kernel.handle(it).refusal) for it in events]


def test_the_report_claims_only_what_was_searched():
    covered, assumed = covered_and_assumed(table(DEMO), ["Bstadt-Cheim"])
    words = " ".join(it.render() for it in covered)
    assert "Bstadt-Cheim" in words
    assert "W31" in words
    assert "Adorf" not in words
    assert all(it.render("de") != it.render("en") for it in covered + assumed)
    assert covered_and_assumed(table(BSTADT), []) == ([], [])
    covered, [untied] = covered_and_assumed(table("format: 1\nzlb: {places: [{name: A}, {name: B}]}"), [])
    assert not covered
    assert "not tied to track: A-B" in untied.render()
