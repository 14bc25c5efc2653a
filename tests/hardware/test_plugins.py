"""Drivers from other packages, found through their entry point."""

import os
import sys

import pytest

from end_to_end.harness import Process
from hardware.example_plugin import EXAMPLE, install
from runtime.rig import Clock
from stellwerk_hardware import driver
from stellwerk_hardware.channels import BusStatus, Trouble, specs
from stellwerk_hardware.plugin import PluginBus, make
from support import eventually, layout, problems, run_cli

STATION = layout(
    "West [S] A> [G1] East",
    """
    buses: {board: {type: folder, path: PATH}}
    signals: {A: {drive: board lamps hp0=1 hp1=2}}
    sections: {S: {detector: board 3}, G1: {detector: board 4}}
    settings: {clear_delay: 0}
    """,
)


@pytest.fixture
def site(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    monkeypatch.syspath_prepend(tmp_path / "site")
    yield tmp_path / "site"
    sys.modules.pop("folder_board", None)


def test_the_public_module_stays_as_it_is():
    assert driver.__all__ == ["Driver"]
    assert driver.Driver.__abstractmethods__ == {"__init__", "open", "write", "read", "close"}


def test_a_box_runs_on_an_installed_driver(site, tmp_path):
    env = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, [str(install(site)), os.getenv("PYTHONPATH")]))}
    (file := tmp_path / "station.yaml").write_text(STATION.replace("PATH", str(tmp_path)))
    for pin in "34":
        (tmp_path / pin).write_text("0")
    assert run_cli("wiring", file, "--out", tmp_path / "book", env=env).returncode == 0
    assert "Board for the driver folder" in (tmp_path / "book/parts.csv").read_text()
    with Process("run", file, "--port", 0, env=env) as box:
        box.until("section G1 clear")
        assert box.ask("route A East") == "ok"
        eventually(lambda: (tmp_path / "2").read_text() == "1")
        box.process.terminate()
        assert box.end() == 0
    assert [(tmp_path / pin).read_text() for pin in "12"] == ["1", "0"]


@pytest.mark.parametrize(
    ("source", "told"),
    [
        (None, "no such driver is built in or installed"),
        ("import no_such_library", "package folder_board is broken (No module named 'no_such_library')"),
        ("raise SystemExit('no licence')", "is broken (no licence)"),
        ("FolderBoard = 3", "is not a subclass of"),
        (EXAMPLE.replace("def read", "def reed"), "abstract"),
        (EXAMPLE.replace("range(32)", "32"), "its 'pins' is not a range"),
    ],
    ids=["missing", "import", "exit", "no class", "incomplete", "pins"],
)
def test_a_missing_or_broken_driver_is_named_with_its_line(site, source, told):
    if source:
        install(site, source)
    [problem] = problems(STATION)
    assert problem.startswith("4: ")
    assert told in problem


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("path:", "paht:", "refuses bus board: it takes one key, 'path'"),
        ("type: folder", "type: foldr", "did you mean 'folder'?"),
        ("board 4", "board 32", "from 0 to 31"),
        ("board 4", "board 4 pull=up", "'pull=' has no meaning here"),
        ("lamps hp0=1 hp1=2", "coils stop=1 proceed=2", "cannot be 'coils'"),
    ],
)
def test_mistakes_in_the_file(site, right, wrong, told):
    install(site)
    assert problems(STATION) == []
    [problem] = problems(STATION.replace(right, wrong))
    assert told in problem


def test_two_packages_with_one_name_are_refused_and_a_built_in_name_is_kept(site):
    install(site)
    install(site, "raise SystemExit", "other", "folder = other:Board\ngpio = other:Board")
    assert "folder_board and other each have a driver 'folder'" in problems(STATION)[0]
    assert problems(STATION.replace("folder, path: PATH", "gpio")) == []


def test_a_driver_that_hangs_is_a_fault(site, tmp_path):
    install(site)
    clock, news, levels = Clock(), [], []
    (tmp_path / "3").write_text("0")
    bus = PluginBus(make("folder", {"path": str(tmp_path)}), clock)
    bus.input(specs.Sense(3, True)).watch(levels.append)
    bus.start(news.append)
    clock.advance(1)
    clock.hang()
    clock.advance(1)
    assert (news[-1], levels) == (BusStatus(Trouble.DRIVER_HUNG), [False, None])
    clock.recover()
    clock.advance(1)
    assert (news[-1], levels) == (BusStatus(), [False, None, False])


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_a_dead_pin_keeps_no_other_signal_from_stop(site, tmp_path, mocker, error):
    install(site)
    clock, board = Clock(), make("folder", {"path": str(tmp_path)})
    bus, write = PluginBus(board, clock), board.write
    signals = [bus.display(specs.Lamps({"stop": (pin,), "go": (pin + 1,)}), "stop") for pin in (1, 3)]
    bus.start(lambda news: news.trouble and [it.show("stop", urgent=True) for it in signals])
    signals[1].show("go", urgent=False)
    clock.advance(1)
    assert (tmp_path / "4").read_text() == "1"
    mocker.patch.object(
        board, "write", lambda pin, high: write(pin, high) if pin > 2 else mocker.Mock(side_effect=error)()
    )
    signals[0].show("go", urgent=False)
    clock.advance(0.1)
    assert [(tmp_path / pin).read_text() for pin in "34"] == ["1", "0"]
