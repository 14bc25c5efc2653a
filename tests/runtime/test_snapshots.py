"""A snapshot that is made from the one before has the same bytes as one that is made whole."""

import json
import random

import pytest

from stellwerk.interlocking.memory import Rememberer, _cache, _memory, remember
from stellwerk.journal._snapshot_text import SnapshotText
from support import BSTADT, Play


@pytest.mark.parametrize("piece", [1, 3])
def test_the_bytes_are_the_same_in_any_order_of_states(mocker, piece):
    play, rng = Play(BSTADT + "settings: {sees: locos, tail_time: 5}\n"), random.Random(piece)
    table, states = play.box.kernel.table, []
    play.box.listeners.append(lambda *_: states.append(play.box.kernel.state.copy()))
    routes, sections, points = list(table.routes.values()), list(table.layout.sections), list(table.layout.movables)
    play("route A N2; wait 3s; release A; wait 10min; route A N1; wait 3s")
    for _ in range(300):
        route, section, point = rng.choice(routes), rng.choice(sections), rng.choice(points)
        lines = [f"route {route.start} {route.end}", f"release {route.start}", f"point {point} left"]
        lines += [f"{verb} {section}" for verb in ("occupy", "vacate", "confirm clear", "confirm occupied")]
        lines += [f"fault point {point} trailed", f"repair point {point}", f"reset point {point}", "acknowledge"]
        play.bench.execute(rng.choice(lines))
        play.bench.clock.advance(rng.choice([0, 1, 30]))
    states += rng.sample(states, 100)
    whole = [remember(table, it) for it in states]
    for key in "routes", "positions", "commanded", "trailed", "occupied", "wagons":
        assert len({json.dumps(it[key]) for it in whole}) > 1, key
    mocker.patch.object(_cache, "PIECE", piece)
    rememberer, text = Rememberer(table), SnapshotText()
    for state, memory in zip(states, whole, strict=True):
        assert text.of(rememberer.remember(state)) == json.dumps(memory)


def test_only_what_has_changed_is_worked_out_and_encoded(mocker):
    mocker.patch.object(_cache, "PIECE", 1)
    points, runs = mocker.spy(_memory, "_points"), mocker.spy(_memory, "_run")
    play = Play(BSTADT)("route A N1; wait 3s")
    kernel, text = play.box.kernel, SnapshotText()
    rememberer = Rememberer(kernel.table)
    text.of(before := rememberer.remember(kernel.state.copy()))
    kernel.state.points["W4"] = kernel.state.points["W4"]._replace(commanded=kernel.state.points["W4"].position)
    mocker.resetall()
    dumps = mocker.spy(json, "dumps")
    text.of(after := rememberer.remember(kernel.state.copy()))
    encoded = [call.args[0] for call in dumps.call_args_list]
    assert ([list(call.args[0]) for call in points.call_args_list], runs.call_count) == ([["W4"]], 0)
    assert any(it is after["commanded"] for it in encoded)
    assert not any(it in (before["positions"], before["routes"], before["routes"]["A-N1"]) for it in encoded)
