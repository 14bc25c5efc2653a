"""The real process, killed outright."""

import random
import re
import time

import pytest

from end_to_end.harness import Process, Served
from support import CASES, LINE, run_cli

KILLS = 14
BUSY = LINE.replace("release_time: 10", "release_time: 0.02")
ROUTES = ["A N1", "N2 TC", "60B G5", "P1 TF"]
BLOCKABLE = ["G3", "G7", "G25", "G22"]


def next_line(chance, number):
    """A command, the fact that it is about, and what that then is. None is for either way."""
    route, section = chance.choice(ROUTES), chance.choice(BLOCKABLE)
    return chance.choice(
        [
            (f"route {route}", ("route", route.replace(" ", "-"), "locked"), True),
            (f"release {route}", ("route", route.replace(" ", "-"), "locked"), None),
            (f"block section {section}", ("section", section, "blocked"), True),
            (f"unblock section {section}", ("section", section, "blocked"), False),
            (f"key issue ZF1 crew {number}", ("key", "ZF1", "holder"), f"crew {number}"),
            ("key return ZF1", ("key", "ZF1", "holder"), ""),
            (f"reminder add signal Ls5 note {number}", None, None),
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_no_lock_and_no_acknowledged_entry_is_lost(tmp_path, seed):
    chance, file, state = random.Random(seed), tmp_path / "busy.yaml", tmp_path / "state"
    file.write_text(BUSY)
    possible, notes, releases, acknowledged, locks = {}, set(), 0, 0, 0
    for kill in range(KILLS + 1):
        with Process("run", file, "--simulate", "--state", state, "--port", 0) as box:
            found = Served(box).request("/api/state")[1]
            for (kind, name, fact), values in possible.items():
                assert None in values or found[kind][name][fact] in values, (kill, kind, name)
                locks += kind == "route" and values == {True}
            assert notes <= {it.partition(": ")[2] for it in found["signal"]["Ls5"]["reminders"]}
            assert int(found["counter"]["release"]["state"]) >= releases
            assert not {it["state"] for it in found["signal"].values()} & {"hp1", "hp2", "zs1", "sh1", "vr1", "vr2"}
            assert found["fault"] == {}
            possible = {key: {found[key[0]][key[1]][key[2]]} for key in possible}
            releases = int(found["counter"]["release"]["state"])

            start, sent = len(box.lines), [next_line(chance, f"{kill}.{it}") for it in range(chance.randint(5, 40))]
            for line, _, _ in sent:
                box.type(line)
                time.sleep(chance.random() * 0.004)
        replies = [line for line in box.lines[start:] if re.fullmatch(r"(?!\d\d:).*\n", line)]
        for index, (line, key, value) in enumerate(sent):
            if index >= len(replies) and key in possible:
                possible[key].add(value)
            elif index < len(replies) and replies[index] == "ok\n":
                acknowledged += 1
                releases += line.startswith("release")
                notes |= {line.split(maxsplit=4)[4]} if key is None else set()
                possible |= {key: {value}} if key else {}
    assert acknowledged > 3 * KILLS
    assert locks > KILLS / 4
    assert run_cli("replay", state, "--evening", KILLS // 2).returncode == 0


def test_two_boxes_cannot_share_a_state_folder(tmp_path):
    command = ("run", CASES / "bstadt.yaml", "--state", tmp_path, "--port", 0)
    with Process(*command) as box:
        box.sees("http://")
        done = run_cli(*command)
        assert (done.returncode, "another box is using" in done.stderr) == (2, True)
        assert box.ask("route A N1") == "ok"


def test_a_simulation_stores_nothing_unless_it_is_asked_to(tmp_path):
    assert run_cli("run", CASES / "bstadt.yaml", "--port", 0, stdin="block point W1\nquit\n").returncode == 0
    assert list(tmp_path.iterdir()) == []
