"""Sound layouts pass, wrong ones do not, and the command says how far it got."""

import itertools
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import plans
from plans import OPEN_FLANK
from stellwerk.verify import Railway, Scope, Task
from stellwerk.verify._tasks import search_one
from stellwerk.verify.groups import RouteGroup
from stellwerk.verify.states import Search, Store
from support import ADORF, BSTADT, CASES, FBURG, LINE, Play, layout, run_cli, table
from verify.searching import finding, is_clean, search

TWO_ENTRIES = layout("""
    West [SW] A> W1.tip
    W1.right <P1 [G1] N1> W2.right
    W1.left <P2 [G2] N2> W2.left
    W2.tip <F [SO] East
""")


@pytest.mark.parametrize(
    "text",
    [ADORF, FBURG, OPEN_FLANK, plans.CROSSING, plans.CROSSOVER, plans.BLOCK_LINE],
    ids=["panel", "interface", "open flank", "crossing", "crossover", "block line"],
)
def test_a_sound_layout_has_no_finding(text):
    assert is_clean(text)


def test_nor_have_shunting_and_locks_on_the_example_line():
    assert is_clean(BSTADT, "Ls1-G3")
    assert is_clean(LINE, "Ls5-G7")


def test_a_protector_that_does_not_protect():
    found = finding(OPEN_FLANK + "routes: {A-East: {protect: {W1.left: [Other]}}}")
    assert found.accident[:2] == ("flank collision", "W1.left")
    assert {"route A East", "expect signal A hp1"} <= set(found.case)
    assert is_clean(OPEN_FLANK + "routes: {A-East: {protect: {W1.left: [Ls]}}}", "A-East")


@pytest.mark.parametrize(
    "text",
    [
        plans.BLOCK_LINE + "sections: {B1: {detector: none}, B2: {detector: none}, B3: {detector: none}}",
        layout("West [S] A> [G1] W1.tip\nW1.right N1> [E1] East1\nW1.left N2> [E2] East2"),
    ],
    ids=["no detectors", "signals behind a point"],
)
def test_no_false_alarm(text):
    assert is_clean(text)


def test_a_waived_overlap_is_believed_unless_overruns_are_asked_for():
    waived = TWO_ENTRIES + "signals: {N1: {overlap: 0}}"
    assert is_clean(waived, "A-N1")
    assert "past N1" in finding(waived, "A-N1", overrun=True).accident.text.render()


def test_a_panel_that_has_forgotten_a_point():
    found = finding(ADORF.replace("points: [W11, W12]", "points: [W11]"))
    assert found.accident[:2] == ("Kennlicht over a wrong point", "W12")
    assert "point W12 right" in found.case


def test_a_route_over_a_panels_reversed_point_can_never_clear():
    text = ADORF.replace("[SF] DA>", "[SF] A> [X] DA>").replace("[SB] Bstadt", "[SB] B> [Y] Bstadt")
    found = finding(text, "A-B/2")
    assert found.accident.kind == "route that can never clear"
    assert "refused route A B/2" in found.case


def test_a_route_whose_overlap_is_its_own_approach_is_noted():
    [outcome] = search(layout("W1.tip S> [B2] T> W1.right\nW1.left [G] buffer"), "S-T")
    assert (outcome.needs.empty_approach, outcome.complete, outcome.finding) == (True, True, None)


def test_the_thorough_search_covers_more_and_agrees():
    usual, thorough = (search(plans.BLOCK_LINE, "S1-S2", thorough=it)[0] for it in (False, True))
    assert thorough.complete
    assert not thorough.finding
    assert thorough.states > usual.states


def test_what_is_remembered_is_what_the_kernel_would_do(mocker):
    def states():
        railway = Railway(table(BSTADT), Scope())
        found = Search(railway.world.store, RouteGroup(railway, "Ls1-G3", stands=True), time.time() + 3600)
        return sum(1 for _ in found.states()), found.complete

    remembered = states()
    mocker.patch.object(Store, "_keep")
    assert states() == remembered


@given(st.lists(st.lists(st.integers(0, 2), min_size=4, max_size=4), max_size=40))
def test_a_store_gives_each_state_its_own_result(rows):
    store = Store()
    variables = [store.variable(0) for _ in range(4)]

    def chase():
        second = store.read(variables[1 + store.read(variables[0])])
        return second, store.read(variables[second])

    def put(row):
        for variable, value in zip(variables, row, strict=True):
            store.write(variable, value)
        return True

    for row in rows:
        values = store.run({}, (put, row)).after({})
        assert store.call(values, (chase,)).value == (row[1 + row[0]], row[row[1 + row[0]]])


def test_a_search_that_is_cut_short_is_not_complete(mocker):
    mocker.patch("time.time", side_effect=itertools.count())
    outcome = search_one(Railway(table(BSTADT), Scope()), Task("A-N1"), deadline=50)
    assert outcome.states
    assert not outcome.complete
    assert not outcome.finding


def test_hurrying_lets_one_time_run_out_alone():
    play = Play()("route A N2; hurry point W2; expect point W2 left; expect point W3 left")
    play("occupy SC; vacate SC; occupy SA; vacate SA; hurry section SA; expect section SA clear")
    play("expect section SC occupied; release A; hurry route A-N2; expect route A-N2 idle")
    play("fault point W1 stuck; point W1 right; hurry point W1; expect point W1 left")


def test_the_command_passes_a_sound_layout_and_says_what_it_assumed():
    done = run_cli("verify", CASES / "fburg.yaml")
    assert done.returncode == 0
    assert all(words in done.stdout for words in ("Covered:", "2 routes", "Assumed:", "no accident in what is covered"))
    assert "Not covered" not in done.stdout


def test_a_finding_is_a_case_that_passes_until_the_layout_is_mended(tmp_path):
    (tmp_path / "right.yaml").write_text(ADORF)
    (tmp_path / "wrong.yaml").write_text(ADORF.replace("points: [W11, W12]", "points: [W11]"))
    done = run_cli("verify", "wrong.yaml", "--out", "found", cwd=tmp_path)
    assert done.returncode == 1
    assert "Kennlicht over a wrong point" in done.stdout
    assert "no accident" not in done.stdout
    case = "found/Kennlicht-over-a-wrong-point-W12.case"
    assert [run_cli("test", it, case, cwd=tmp_path).returncode for it in ("wrong.yaml", "right.yaml")] == [0, 1]


def test_the_command_never_passes_what_it_cut_short(reference):
    done = run_cli("verify", reference / "layouts/swtbahn-full.yaml", "--seconds", 1, "--thorough")
    assert done.returncode == 1
    assert "for lack of time" in done.stdout
    assert "no accident" not in done.stdout


def test_routes_are_chosen_by_name():
    assert "16 groups that you did not ask for" in run_cli("verify", CASES / "bstadt.yaml", "Ls1-G3").stdout
    done = run_cli("verify", CASES / "bstadt.yaml", "A-N3")
    assert (done.returncode, "did you mean" in done.stderr) == (2, True)


PANEL = layout(
    "West [SW] DA> [A0] W1.tip\nW1.right [G1] <DF [SE] East\nW1.left Gs1 [G2] buffer",
    "sections: {G2: {siding: true}}\nsignals: {DA: {kind: covering}, DF: {kind: covering}}\n"
    "point_panels: {Adorf: {points: [W1, Gs1], signals: [DA, DF]}}",
)


def test_a_panel_that_has_forgotten_a_sidings_derailer():
    assert is_clean(PANEL)
    assert finding(PANEL.replace("[W1, Gs1]", "[W1]")).accident[:2] == ("Kennlicht over a wrong point", "Gs1")


def test_an_overrun_on_plain_track_meets_the_train_ahead():
    waived = plans.BLOCK_LINE + "settings: {overlaps: false}"
    assert is_clean(waived, "S1-S2")
    assert finding(waived, "S1-S2", overrun=True).accident[:2] == ("collision", "B2")


@pytest.mark.parametrize("name", ["unlit", "reeds"])
def test_unseen_wagons_are_safe_where_the_file_declares_them(name):
    assert is_clean((CASES / f"{name}.yaml").read_text(), "N1-East")


def test_unlit_shows_what_a_wrong_sees_all_costs():
    split = (CASES / "split.yaml").read_text()
    assert is_clean(split, "A-N1")
    assert finding(split, "A-N1", unlit=True).accident.kind in ("collision", "point moved under a train")


def test_a_block_of_two_contacts_holds_a_train_that_arrives_over_a_failed_one():
    reeds = "settings: {sees: passing, train_length: 100}\nsections: {A: {length: 120}, B: {length: 30}}"
    assert is_clean(layout("West [S] S1> [A] [B] S2> [C] East", reeds), "S1-S2")


def test_what_ordinary_movements_need_is_a_note():
    short = "settings: {sees: locos, train_length: 100}\nsections: {W1: {length: 20}, G1: {length: 200}}"
    [verdict] = search(layout("West [S] A> W1.tip\nW1.right [G1] buffer\nW1.left [G2] buffer", short), "A-G1")
    assert (verdict.complete, verdict.finding, verdict.needs.arrivals) == (True, None, {"A"})


def test_a_shunting_route_that_only_cancel_frees_is_a_note(mocker):
    yard = layout("West [S] L> W1.tip\nW1.right [G1] buffer\nW1.left [G2] buffer", "signals: {L: {kind: shunt}}")
    assert not search(yard, "L-G1")[0].needs.cancels
    mocker.patch("stellwerk.interlocking.routes._progress._note_going_back")
    assert search(yard, "L-G1")[0].needs.cancels == {"L-G1"}


def test_a_line_with_no_detectors_comes_free_with_no_counted_action():
    blind = "sections: {F0: {detector: none}, S: {detector: none}}\nneighbours: [{name: Cheim, entry: F}]"
    assert is_clean(layout("buffer [G1] N1> [F0] <F [S] Cheim", blind))


def test_sh1_that_shows_for_a_train_lets_no_shunting_move_go():
    track = "West [S] A> [A0] Ls1> W1.tip\nW1.right [E] East\nW1.left Gs <Ls3 [G] buffer"
    assert is_clean(layout(track, "signals: {Ls1: {kind: shunt, with_trains: true}, Ls3: {kind: shunt}}"), "Ls1-G")


def test_a_point_that_one_route_wants_both_ways_leaves_both_flanks_to_the_signal_behind_it():
    track = """
        West [S] A> W1.tip
        W1.right [M] W2.right
        W1.left Wz.left
        W2.left Wz.right
        Wz.tip <Z [Y] buffer
        W2.tip [E] East
    """
    assert is_clean(layout(track, "signals: {Z: {kind: shunt}}"), "A-East")
