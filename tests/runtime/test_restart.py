"""Rule 33: what a box takes over from the one that was killed before it."""

import shutil
import sqlite3

import pytest

from runtime.rig import TALHEIM, Rig, Simulated
from stellwerk.interlocking.views import snapshot
from stellwerk.journal import Unusable
from stellwerk.journal import _store as store
from support import BSTADT, LINE, ROOT


def restarted(tmp_path, script, text=BSTADT, then=None):
    Simulated(tmp_path, text)(script).kill()
    return Simulated(tmp_path, then or text)


def test_a_route_stays_locked_with_its_signal_at_stop(tmp_path):
    box = restarted(tmp_path, "route A N2; wait 5s; expect signal A hp2")
    box("wait 10min; expect signal A hp0; expect point W1 left; expect point W1 locked; refused cancel A")
    assert "! Route A-N2 is still locked, with its signal at stop" in box.log
    box("release A; wait 31s; expect route A-N2 idle; expect counter release 1")


@pytest.mark.parametrize("script", ["route A N2", "route A N2; wait 5s; release A; wait 29s", "zs1 A"])
def test_whatever_a_route_was_doing_it_neither_clears_nor_frees_itself(tmp_path, script):
    restarted(tmp_path, script)("wait 10min; expect signal A hp0; expect point W1 locked")


def test_the_signaller_can_clear_it_again(tmp_path):
    restarted(tmp_path, "route A N2; wait 5s")("clear-again A; expect signal A hp2")


def test_bars_keys_and_counters_are_as_they_were_however_often_it_restarts(tmp_path):
    box = Simulated(tmp_path, LINE)
    box("block point W1; reminder add section G2 ') DROP TABLE entries --{x}; key issue ZF1 Müller")
    box("key insert Adorf; panel Adorf W12 right; hand-over Yard; fault point W2 trailed; zs1 N5; emergency-stop")
    box("wait 2min")
    before = snapshot(box.box.kernel)
    for _ in range(3):
        box.kill()
        box = Simulated(tmp_path, LINE)("wait 1min")
        assert snapshot(box.box.kernel) == before
    assert box.box.channels.simulation.held


def test_a_train_that_was_under_way_frees_its_route_and_nothing_moves_under_it(mock_pins, tmp_path):
    rig = Rig(mock_pins, path=tmp_path)("route A N2; wait 4s").drive("SW A0 W1")
    rig.kill()
    mock_pins.reset()
    rig = Rig(mock_pins, path=tmp_path, occupied=["W1"])
    assert [it for it in rig.start_up if it.startswith(("<a 1 ", "<a 2 "))] == ["<a 2 1>"]  # as it lay; W1 not at all
    rig("expect signal A hp0; expect point W1 locked").drive("W1 G2")
    rig("wait 10s; expect route A-N2 idle; expect point W1 left")
    assert "<a 1 0>" not in rig.cable.commands()


def test_a_relay_keeps_its_side_through_a_restart(mock_pins, tmp_path):
    text = TALHEIM.replace("drive: dcc 1}", "drive: gpio relay 26}")
    rig = Rig(mock_pins, text, tmp_path)
    rig.box.listeners.append(lambda event, _: type(event).__name__ == "ThrowSent" and rig.clock.hang())
    assert rig("point W1 left; wait 3s").pin(26).state
    rig.kill()
    mock_pins.reset()
    rig = Rig(mock_pins, text, tmp_path, occupied=["W1"])
    assert rig.pin(26).state


def test_a_changed_layout_keeps_what_applies_and_reports_the_rest(tmp_path):
    script = (
        "route P1 Adorf; route N2 Cheim; wait 5s; block section G3; block point W4; reminder add section G3 wet paint"
    )
    box = restarted(tmp_path, script, then=BSTADT.replace("G3", "G33").replace("N2", "N22"))
    box("expect route P1-Adorf stopped; expect point W4 blocked; expect point W3 blocked")
    for told in "G3 was blocked and is gone", "its reminder was: wet paint", "route N2-Cheim was locked":
        assert told in box.faults()
    assert not box("acknowledge").faults()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"not a database" * 99,
        lambda data: data[:4096],
        lambda data: data[:100] + bytes(reversed(data[100:])),
        lambda data: data.replace(b'"counters"', b'"c\xffunters"'),
        lambda data: data.replace(b'"W1"]', b'"W2"]'),
        lambda _: b"",
    ],
)
def test_a_damaged_database_is_set_aside_whole(tmp_path, damage):
    Simulated(tmp_path)("block point W1").kill()
    file = tmp_path / store.FILE
    file.write_bytes(damaged := damage(file.read_bytes()))
    box = Simulated(tmp_path)("block point W2")
    assert "set aside" in box.faults()
    assert [path.read_bytes() for path in tmp_path.glob("damaged-*.sqlite3")] == [damaged]
    box.kill()
    assert "set aside" in Simulated(tmp_path)("expect point W2 blocked").faults()


@pytest.mark.parametrize("spot", [20, -5000, None])
def test_a_damaged_log_is_noticed_and_kept(tmp_path, spot):
    box = Simulated(tmp_path / "live")("block point W1; block point W2")
    shutil.copytree(tmp_path / "live", tmp_path / "copy", ignore=shutil.ignore_patterns("*-shm"))
    box.kill()
    log = bytearray((tmp_path / "copy" / f"{store.FILE}-wal").read_bytes())
    if spot:
        log[spot] ^= 1
        (tmp_path / "copy" / f"{store.FILE}-wal").write_bytes(log)
    else:
        (tmp_path / "copy" / store.FILE).unlink()
    box = Simulated(tmp_path / "copy")
    assert "set aside" in box.faults()
    assert [path.read_bytes() for path in tmp_path.glob("copy/damaged-*-wal")] == [log]
    assert snapshot(box.box.kernel)["point"]["W1"]["blocked"] == (spot == -5000)


@pytest.mark.parametrize("change", ["journal", "layout"])
def test_with_its_locks_forgotten_it_throws_nothing_ahead_of_a_train(mock_pins, tmp_path, change):
    Rig(mock_pins, path=tmp_path)("route A N2; wait 4s").drive("SW A0").kill()
    mock_pins.reset()
    if change == "journal":
        (tmp_path / store.FILE).write_text("rubbish" * 99)
    rig = Rig(mock_pins, TALHEIM.replace("W1", "W01") if change == "layout" else TALHEIM, tmp_path, occupied=["A0"])
    assert not [it for it in rig.start_up if it.startswith("<a 1 ")]


def test_the_flank_and_overlap_of_a_route_that_is_gone_stay_barred(tmp_path):
    box = restarted(tmp_path, "route F P1; wait 5s", TALHEIM, TALHEIM.replace("P1", "P11"))
    box("refused derailer Gs1 off; refused point W1 left; refused route P2 Westerau")


def test_a_simulation_and_the_real_layout_share_no_folder(mock_pins, tmp_path):
    Rig(mock_pins, path=tmp_path).kill()
    with pytest.raises(Unusable, match="the real layout"):
        Simulated(tmp_path, TALHEIM)


def test_a_train_that_is_passing_a_stop_section_can_go_on(mock_pins, tmp_path):
    text = TALHEIM.replace("N1: {", "N1: {stop_section: gpio 26, ")
    rig = Rig(mock_pins, text, tmp_path).drive("G1")("route N1 Osterfeld; wait 1s")
    rig.occupy("W2")
    rig("wait 1s").kill()
    mock_pins.reset()
    assert Rig(mock_pins, text, tmp_path, occupied=["G1", "W2"]).pin(26).state


def test_a_newer_format_is_refused_and_left_alone(tmp_path):
    Simulated(tmp_path).kill()
    connection = sqlite3.connect(tmp_path / store.FILE)
    connection.execute("PRAGMA user_version = 2")
    connection.close()
    before = (tmp_path / store.FILE).read_bytes()
    with pytest.raises(Unusable, match="update Stellwerk"):
        Simulated(tmp_path)
    assert (tmp_path / store.FILE).read_bytes() == before


def test_a_start_does_the_same_work_however_long_the_journal_is(tmp_path):
    def steps():
        counted, opened = [], store.Store(tmp_path)
        opened.last()
        opened._connection.set_progress_handler(lambda: counted.append(1), 1)
        assert opened.last().memory
        opened.close()
        return len(counted)

    Simulated(tmp_path).kill()
    short = steps()
    for _ in range(2):
        Simulated(tmp_path)(";".join(["block point W1; unblock point W1"] * 550)).kill()
    assert steps() == short


def test_format_1_opens(tmp_path):
    """The dump is never made anew: a later release must take it as it is."""
    connection = sqlite3.connect(tmp_path / store.FILE)
    connection.executescript((ROOT / "tests/runtime/journal-format-1.sql").read_text())
    [text] = connection.execute("SELECT text FROM layouts").fetchone()
    connection.close()
    box = Simulated(tmp_path, text)
    box("expect route A-East stopped; expect point W left; expect point W locked")
    box("expect section G2 blocked; expect signal A blocked; expect counter zs1 1; expect key ZF1 issued")
    assert "emergency stop" in box.faults()
    box("expect place East occupied; refused order withdraw 1 at East; say Zug 1 in Adorf.; strike 5")
    assert snapshot(box.box.kernel)["order"]["1"]["state"] == "received"
