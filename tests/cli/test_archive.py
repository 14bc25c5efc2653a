"""`archive`: old evenings leave the journal, and nothing is lost."""

import contextlib
import shutil
import sqlite3
import subprocess
import sys
from datetime import datetime

import pytest

from stellwerk.cli import main
from stellwerk.journal import LARGE, Folder, Reader, _archive, archives, journal_size
from support import BSTADT, CASES, ROOT, run_cli, table

RUN = ("run", CASES / "bstadt.yaml", "--simulate", "--port", 0, "--state")


def sql(path, statement, *values):
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, values).fetchall()


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """Three evenings, begun on 1, 2 and 3 March."""
    folder = tmp_path_factory.mktemp("recorded")
    for day, lines in enumerate(["block point W1\n" + "stop A\n" * 400, "emergency-stop\n", ""], 1):
        done = run_cli(*RUN, folder, stdin=lines + "quit\n")
        assert (done.returncode, "stellwerk archive" in done.stdout) == (0, False)
        began = datetime(2020, 3, day, 19).timestamp()
        sql(folder / "journal.sqlite3", "UPDATE evenings SET started = ? WHERE id = ?", began, day)
    return folder


@pytest.fixture
def state(recorded, tmp_path):
    return shutil.copytree(recorded, tmp_path / "state")


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return code, "".join(capsys.readouterr())

    return call


def evenings(*paths):
    found = []
    for path in paths:
        with contextlib.closing(Reader(path)) as it:
            found += [(n, it.evening(n), list(it.entries(n)), it.snapshots(n)) for n, *_ in it.evenings()]
    return found


def box_on(state):
    return Folder(state, BSTADT, table(BSTADT), simulated=True)


def memory(state):
    with contextlib.closing(box_on(state)) as folder, contextlib.closing(folder.store):
        return folder.memory


def test_evenings_move_and_replay_and_the_box_goes_on(state, cli):
    before, remembered, size = evenings(state), memory(state), journal_size(state)
    played = cli("replay", state, "--evening", 1)
    code, said = cli("archive", state, "--keep", 1)
    assert (code, "Evenings moved: 2" in said) == (0, True)
    [file] = archives(state)
    assert (evenings(file), evenings(state)) == (before[:2], before[2:])
    assert journal_size(state) < size
    assert remembered["emergency"]
    assert memory(state) == remembered
    assert played[0] == 0
    assert cli("replay", state, "--evening", 1) == cli("replay", file, "--evening", 1) == played
    assert run_cli(*RUN, state, stdin="quit\n").returncode == 0
    listed = cli("replay", state, "--list")[1].splitlines()
    assert [(int(it.split()[0]), file.name in it) for it in listed] == [(1, True), (2, True), (3, False), (4, False)]


@pytest.mark.parametrize(
    ("options", "left"),
    [
        ([], [1, 2, 3]),
        (["--keep", 2], [2, 3]),
        (["--before", "2.3.2020"], [2, 3]),
        (["--before", "2999-01-01"], [3]),
        (["--before", "0001-01-01"], [1, 2, 3]),
    ],
)
def test_which_evenings_stay(state, cli, options, left):
    assert cli("archive", state, *options)[0] == 0
    assert [it[0] for it in evenings(state)] == left


@pytest.mark.parametrize("step", ["_copy", "_write", "_remove", "_shrink"])
@pytest.mark.parametrize("keep", [1, 2])
def test_a_kill_after_any_step_loses_and_doubles_nothing(state, cli, step, keep):
    before, size = evenings(state), journal_size(state)
    script = (
        "import os, pathlib, sys; from stellwerk.journal import _archive as a\n"
        f"step = a.{step}; a.{step} = lambda *it: (step(*it), os._exit(9))\n"
        "a.archive_evenings(pathlib.Path(sys.argv[1]), keep=2)"
    )
    assert subprocess.run([sys.executable, "-c", script, state], check=False).returncode == 9
    assert cli("archive", state, "--keep", keep)[0] == 0
    assert evenings(*archives(state), state) == before
    assert sorted((state / "archive").iterdir()) == archives(state)
    assert journal_size(state) < size


def test_a_bad_copy_removes_nothing(state, cli, monkeypatch):
    before, copy = evenings(state), _archive._copy
    monkeypatch.setattr(_archive, "_copy", lambda *it: (copy(*it), sql(it[1], "DELETE FROM entries WHERE number = 2")))
    code, said = cli("archive", state, "--keep", 1)
    assert (code, "No evening is lost" in said) == (2, True)
    assert (evenings(state), list((state / "archive").iterdir())) == (before, [])


def test_a_foreign_file_is_left_alone(state, cli):
    foreign = state / "archive/2020-03-01-to-2020-03-02-evenings-1-2.sqlite3"
    foreign.parent.mkdir()
    foreign.write_text("minutes")
    assert "evenings-1-2_2.sqlite3" in cli("archive", state, "--keep", 1)[1]
    assert foreign.read_text() == "minutes"
    assert cli("replay", state, "--evening", 2)[0] == 0


def test_another_evening_of_the_same_number_is_not_taken_for_a_copy(state, recorded, cli):
    cli("archive", state, "--keep", 1)
    shutil.copy(recorded / "journal.sqlite3", state)
    sql(state / "journal.sqlite3", "UPDATE evenings SET started = started + 60")
    cli("archive", state, "--keep", 1)
    assert [it[0] for it in evenings(*archives(state))] == [1, 2, 1, 2]
    assert "several archives" in cli("replay", state, "--evening", 1)[1]


def test_it_refuses_while_a_box_runs(state, cli):
    with contextlib.closing(box_on(state)) as folder, contextlib.closing(folder.store):
        code, said = cli("archive", state, "--keep", 1, "--lang", "de")
    assert (code, "erst beenden" in said, archives(state)) == (2, True, [])


def test_a_replay_under_way_only_puts_off_the_shrinking(state, cli):
    size = journal_size(state)
    with contextlib.closing(Reader(state)) as reader:
        reader.evenings()
        assert cli("archive", state, "--keep", 1)[0] == 1
    assert cli("archive", state, "--keep", 1)[0] == 0
    assert journal_size(state) < size


def test_the_journal_may_be_named_and_a_moved_archive_is_asked_for(state, cli, tmp_path):
    assert cli("archive", state / "journal.sqlite3", "--keep", 1)[0] == 0
    moved = archives(state)[0].rename(tmp_path / "stick.sqlite3")
    assert "stellwerk replay FILE --evening 1" in cli("replay", state, "--evening", 1)[1]
    assert "FILE" not in cli("replay", state, "--evening", 4)[1]
    assert cli("replay", moved, "--evening", 1)[0] == 0


def test_bad_input(state, cli):
    for arguments, words in [
        ([], "name either"),
        ([state / "nowhere"], "no journal"),
        ([state / "last-entry"], "name the state folder"),
        ([state, "--keep", "9" * 23], "from 1 to 999999"),
        ([state, "--keep", 0], "whole number"),
        ([state, "--before", "31.2.2020"], "no date"),
        ([state, "--before", "1.2.20"], "no date"),
        ([state, "--before", "2020-01-01", "--keep", 1], "not allowed"),
    ]:
        code, said = cli("archive", *arguments)
        assert (code, words in said) == (2, True), said
    sql(state / "journal.sqlite3", "UPDATE snapshots SET crc = 0")
    assert "is damaged" in cli("archive", state, "--keep", 1)[1]
    (state / "journal.sqlite3").write_text("not a database at all")
    assert "is damaged" in cli("archive", state, "--keep", 1)[1]
    assert archives(state) == []


def test_format_1_is_taken_as_it_is(tmp_path, cli):
    with contextlib.closing(sqlite3.connect(tmp_path / "journal.sqlite3")) as connection:
        connection.executescript((ROOT / "tests/runtime/journal-format-1.sql").read_text())
    before = evenings(tmp_path)
    assert cli("archive", tmp_path, "--keep", 1)[0] == 0
    assert evenings(*archives(tmp_path), tmp_path) == before


@pytest.mark.parametrize(("language", "words"), [("en", "has grown to 100."), ("de", "ist auf 100,")])
def test_a_start_warns_of_a_large_journal(state, language, words):
    with (state / "journal.sqlite3").open("r+b") as file:
        file.truncate(LARGE)
    said = run_cli(*RUN, state, "--lang", language, stdin="quit\n").stdout
    assert words in said
    assert f"stellwerk archive {state}" in said
