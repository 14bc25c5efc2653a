"""`replay`, on evenings that were recorded on a virtual clock."""

import sqlite3
from datetime import datetime, timedelta

import pytest

from runtime.rig import TALHEIM, Rig, Simulated
from stellwerk.demo import StoryPlayer, evening
from stellwerk.journal import Reader, codec
from stellwerk.journal._store import FILE
from stellwerk.replay import Replay
from support import DEMO, DEMO_TIMETABLE, run_cli


@pytest.fixture
def state(tmp_path):
    return tmp_path / "state"


def run_as_case(tmp_path, text, case):
    (tmp_path / "layout.yaml").write_text(text)
    (tmp_path / "line.csv").write_text(DEMO_TIMETABLE)
    (tmp_path / "cut.case").write_text(case)
    return run_cli("test", tmp_path / "layout.yaml", tmp_path / "cut.case")


def test_the_demo_replays_through_the_same_states_and_as_a_case(tmp_path, state):
    box, seen = Simulated(state, DEMO, DEMO_TIMETABLE), []
    box.box.listeners.append(lambda event, _: seen.append((event, box.box.kernel.state.copy())))
    StoryPlayer(box.session, evening)
    box("wait 2min").kill()
    reader = Reader(state)
    replay = Replay(reader, 1)
    again = [(step.event, replay.kernel.state.copy()) for step in replay.steps()][-len(seen) :]
    reader.close()
    assert len(seen) > 200
    assert [(codec.encode(event), it) for event, it in again] == [(codec.encode(event), it) for event, it in seen]
    cut = run_cli("replay", state, "--case")
    assert (cut.returncode, cut.stderr) == (0, "")
    assert run_as_case(tmp_path, DEMO, cut.stdout).returncode == 0


def test_an_incident_on_real_buses_becomes_a_case(tmp_path, state, mock_pins):
    rig = Rig(mock_pins, path=state)("route F P1; wait 3s").drive("SO F0 W3 W2 G1")
    rig("block section G3; wait 10min; route A N2; wait 4s; refused point W1 right").occupy("G2")
    rig("wait 1s; expect signal A hp0").kill()
    told = run_cli("replay", state).stdout
    assert "> route A N2" in told
    assert "W1 cannot move" in told
    began = datetime.strptime(run_cli("replay", state, "--list").stdout.split()[2], "%H:%M:%S")
    case = run_cli("replay", "--state", state, "--from", f"{began + timedelta(minutes=5):%H:%M:%S}", "--case").stdout
    lines = [line for line in case.splitlines() if not line.startswith(("#", "wait"))]
    assert "route F P1" not in lines
    assert {"block section G3", "occupy G1"} <= set(lines[: lines.index("route A N2")])
    assert lines[-4:] == ["refused point W1 right", "occupy G2", "expect signal A hp0", "expect signal a vr0"]
    assert run_as_case(tmp_path, TALHEIM, case).returncode == 0
    assert run_as_case(tmp_path, TALHEIM, case.replace("occupy G2", "")).returncode == 1


def test_what_was_not_understood_is_a_comment_in_the_case(tmp_path, state):
    box = Simulated(state, DEMO, DEMO_TIMETABLE)
    for line in "say Guten Abend", "clock 25:99", "order 102 caution Adorf-Bstadt Tiere 20":
        assert box.session.execute(line).failure == "invalid"
    box("refused clear-again A; wait 1s").kill()
    cut = run_cli("replay", state, "--case")
    assert (cut.returncode, cut.stdout.count("# not understood"), "refused clear-again A" in cut.stdout) == (0, 3, True)
    assert run_as_case(tmp_path, DEMO, cut.stdout).returncode == 0


def test_a_replay_that_goes_another_way_says_where(state):
    Simulated(state)("route A N1; wait 3s").kill()
    connection = sqlite3.connect(state / FILE)
    with connection:
        connection.execute("UPDATE entries SET event = replace(event, 'N1', 'N2') WHERE command = 'route A N1'")
    connection.close()
    done = run_cli("replay", state)
    assert done.returncode == 1
    assert "the replay ends here: entry" in done.stderr


def test_mistakes(state):
    assert "there is no journal" in run_cli("replay", state).stderr
    Simulated(state).kill()
    assert "no time of day" in run_cli("replay", state, "--from", "late").stderr
    assert "no such evening" in run_cli("replay", state, "--evening", 7).stderr
    (state / FILE).write_text("rubbish" * 99)
    assert "cannot be read" in run_cli("replay", state).stderr
