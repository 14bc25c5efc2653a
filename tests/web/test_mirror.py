"""The replica always equals the box, and the JSON that is kept up to date element by element a whole snapshot."""

import json
import random

import pytest

from stellwerk.interlocking.views import snapshot
from stellwerk.web.link import Frames, frame, messages
from stellwerk.web.server._mirror import Mirror
from stellwerk.web.server._replica import Replica
from support import BSTADT, CASES, DEMO, Play


def whole(frozen):
    return json.loads(json.dumps(snapshot(frozen.kernel) | frozen.simulation_facts))


def follow(states):
    """Returns the kinds that changed."""
    mirror, before, kinds = Mirror(), None, set()
    for frozen in states:
        change, now = json.loads(mirror.follow(frozen)), whole(frozen)
        assert mirror.whole() == json.dumps(now)
        expected = {
            kind: {name: now[kind].get(name) for name in old | now[kind] if old.get(name) != now[kind].get(name)}
            for kind, old in (before or {}).items()
        }
        assert change == {kind: elements for kind, elements in expected.items() if elements}
        before, kinds = now, kinds | change.keys()
    return kinds


def sent(message):
    [received] = Frames().feed(frame(message))
    return received


def replica_of(play):
    kernel = play.box.kernel
    replica = Replica(*sent((kernel.table, kernel.equipment)))
    replica.begin(sent(messages.FullState(kernel.state, (), None)))
    return replica


def states_of(text, lines):
    """The replica's, one after each event. The lines need not be accepted."""
    play = Play(text)
    replica = replica_of(play)
    states = [replica.frozen()]

    def follow(event, outcome):
        assert replica.follow(sent(messages.Happened(0, event, outcome)))
        assert replica.kernel.state == play.box.kernel.state
        states.append(replica.frozen())

    play.box.listeners.append(follow)
    for line in lines:
        play.bench.execute(line)
        assert replica.kernel.state == play.box.kernel.state
    return states


@pytest.mark.parametrize("case", sorted(CASES.glob("*.case")), ids=lambda path: path.stem)
def test_it_follows_each_event_of_a_case(case):
    text = (CASES / f"{case.stem.partition('-')[0]}.yaml").read_text()
    assert follow(states_of(text, case.read_text().splitlines()))


def test_it_follows_random_commands_and_states_in_any_order():
    rng, table = random.Random(1), Play(DEMO).box.kernel.table
    layout = table.layout
    elements = [f"signal {name}" for name in layout.signals] + [f"section {name}" for name in layout.sections]
    elements += [f"{it.kind} {name}" for name, it in layout.movables.items()]
    choices = [
        [f"{verb} {it.start} {it.end}" for it in table.routes.values() for verb in ("route", "shunt")],
        [f"{verb} {name}" for name in layout.signals for verb in ("stop", "cancel", "release", "zs1")],
        [f"{verb} {name}" for name in layout.sections for verb in ("occupy", "vacate")],
        [f"{it.kind} {name} {side}" for name, it in layout.movables.items() for side in it.sides],
        [line for it in elements for line in (f"block {it}", f"unblock {it}", f"reminder add {it} look")],
        ["wait 5s", "reminder remove 1", "emergency-stop", "emergency-lift", "key issue ZF1 crew", "key return ZF1"],
    ]
    states = states_of(DEMO, [rng.choice(rng.choice(choices)) for _ in range(200)])
    assert follow(states) >= {"signal", "point", "derailer", "section", "route", "fault", "key"}
    assert follow(rng.sample(states, 50))


def test_it_follows_a_signal_that_fails_to_show_stop():
    replica = replica_of(Play(BSTADT))
    sound, faulty = replica.frozen(), replica.frozen()
    faulty.kernel.state.at_stop["A"] = False
    assert "signal" in follow([sound, faulty, sound])


def test_messages_may_come_in_any_pieces():
    data, frames = frame("one") + frame(["two"] * 200), Frames()
    assert [it for byte in data for it in frames.feed(bytes([byte]))] == ["one", ["two"] * 200]
