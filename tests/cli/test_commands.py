"""The command line's contract: output, exit codes, and no tracebacks."""

import json
import os
import subprocess

import pytest

from end_to_end.harness import Process
from support import BSTADT, CASES, STELLWERK, routes, run_cli

LAYOUT = CASES / "bstadt.yaml"


def test_check_passes_with_a_warning():
    done = run_cli("check", LAYOUT)
    assert done.returncode == 0
    assert done.stdout.startswith(f"{LAYOUT}:22: warning: W3.left is unprotected")
    assert done.stdout.endswith("Bstadt is in order: 17 routes, 1 warning.\n")


@pytest.mark.parametrize("command", ["check", "table", "run", "console"])
def test_a_wrong_layout_is_exit_1_with_file_and_line(tmp_path, command):
    (tmp_path / "x.yaml").write_text(BSTADT.replace("W2: {normal", "W2: {norml"))
    done = run_cli(command, "x.yaml", cwd=tmp_path)
    assert done.returncode == 1
    assert "x.yaml:21: unknown key 'norml' in point W2; did you mean 'normal'?" in done.stdout + done.stderr


@pytest.mark.parametrize(
    "arguments",
    [(), ("frobnicate",), ("check",), ("check", "missing.yaml"), ("table", CASES), ("test", LAYOUT, "missing.case")],
)
def test_a_wrong_call_is_exit_2(arguments):
    done = run_cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr


def test_table_as_json():
    printed = json.loads(run_cli("table", LAYOUT, "--json").stdout)
    listed = {route["name"]: route for route in printed["routes"]}
    assert list(listed) == [*routes(BSTADT), "Ls1-G1", "Ls1-G2", "Ls1-G3", "Ls3-A0", "P1-A0", "P2-A0"]
    assert all(name in listed[other]["conflicts"] for name in listed for other in listed[name]["conflicts"])
    assert listed["A-N1"]["points"] == {"W1": "left", "W2": "right"}
    assert [route["name"] for route in printed["routes_on_order"]] == ["Ls3-SA", "P1-SA", "P2-SA"]


def test_table_as_a_verschlussplan():
    lines = run_cli("table", LAYOUT).stdout.splitlines()
    assert "No. Route           |  W1  |   W2  |  W4  |  W3  | Gs1 |" in lines
    assert "  2 A-N2            |  +   |   -   | (+)D |  +D  | (+) |" in lines
    assert any(line.startswith("  4 N1-Cheim |   |   |   | \\ |   | X | X | X |") for line in lines)
    assert "N2-Cheim | Cheim | G4             | signaller  | row 1, at W3.left" in lines
    assert "    flank protection  Gs1 on, P2 Hp 0" in lines


def test_table_in_german_on_a_narrow_page():
    done = run_cli("table", LAYOUT, env=os.environ | {"COLUMNS": "45", "STELLWERK_LANG": "de"})
    grid = [line for line in done.stdout.splitlines() if line.endswith("|")]
    assert max(map(len, grid)) <= 45
    assert sum("Grundstellung" in line for line in grid) == 2


def test_the_same_output_whatever_the_hash_seed():
    script = "route N2 Cheim\nroute A N2\nwait 5s\nemergency-stop\nrelease A\nwait 1min\n"
    runs = [
        run_cli("console", LAYOUT, "--json", stdin=script, env=os.environ | {"PYTHONHASHSEED": seed}).stdout
        for seed in "12"
    ]
    assert runs[0] == runs[1] != ""


@pytest.mark.parametrize("station", sorted({it.stem.partition("-")[0] for it in CASES.glob("*.case")}))
def test_the_cases_pass(station):
    done = run_cli("test", CASES / f"{station}.yaml", *sorted(CASES.glob(f"{station}-*.case")))
    assert done.returncode == 0
    assert done.stdout.endswith(" passed, 0 failed\n")


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("route A N1\n\n# now\nexpect signal A hp2", "x.case:4: expected signal A hp2, but it is hp1"),
        ("route A N1\nroute F P1", "x.case:2: Route F-P1 cannot be set"),
        ("refused route A N1", "x.case:1: expected a refusal"),
        ("refused route A N9", "x.case:1: unknown route end 'N9'"),
        ("refused rout A N1", "x.case:1: unknown command 'rout'; did you mean 'route'?"),
        ("# only a comment", "x.case:1: the case has no commands"),
    ],
)
def test_a_case_fails_at_its_line(tmp_path, case, message):
    (tmp_path / "x.case").write_bytes(case.replace("\n", "\r\n").encode("utf-16"))
    done = run_cli("test", LAYOUT, "x.case", CASES / "bstadt-entry.case", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.startswith(message)
    assert done.stdout.endswith("1 passed, 1 failed\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_console_answers_every_line_with_one_line_of_json(encoding):
    lines = ["route A N1", "", "# Grüße", "point W2 left", "nonsense", "x" * 200_000, "expect signal A hp1"]
    done = run_cli("console", LAYOUT, "--json", stdin="\r\n".join(lines).encode(encoding))
    replies = [json.loads(line) for line in done.stdout.splitlines()]
    assert [reply["ok"] for reply in replies] == [True, True, True, False, False, False, True]
    assert replies[3]["reason"] == "W2 cannot move: locked by route A-N1 (FV § 23 (6))"
    assert (replies[3]["rule"], replies[4]["rule"]) == ("FV § 23 (6)", "")
    assert replies[4]["state"]["point"]["W2"].items() >= {"state": "right", "locked": True}.items()
    assert done.returncode == 0


def test_console_answers_before_the_next_line_comes():
    with Process("console", LAYOUT, "--json") as console:
        assert json.loads(console.ask("route A N1"))["state"]["signal"]["A"]["state"] == "hp1"


def test_a_terminal_without_umlauts_is_no_crash():
    done = run_cli(
        "console", LAYOUT, stdin="block section G1\nroute A N1", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert "FV \\xa7 23" in done.stdout


def test_a_reader_that_has_gone_is_no_crash():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*STELLWERK, "table", LAYOUT], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_run_without_wiring_is_simulated_and_outlives_its_input():
    with Process("run", LAYOUT) as box:
        box.type("route A N2")
        box.process.stdin.close()
        box.sees("simulated")
        box.sees("A shows hp2")
        box.process.terminate()
        assert box.end() == 0


def test_run_does_not_pretend_to_have_pins(tmp_path):
    (tmp_path / "lgpio.py").write_text("raise ImportError('no lgpio here')")
    (tmp_path / "x.yaml").write_text(BSTADT + "buses: {gpio: {type: gpio}}")
    done = run_cli("run", "x.yaml", cwd=tmp_path)
    assert done.returncode == 1
    assert "cannot be opened through lgpio (no lgpio here)" in done.stderr
    assert run_cli("run", "x.yaml", "--simulate", stdin="quit", cwd=tmp_path).returncode == 0
