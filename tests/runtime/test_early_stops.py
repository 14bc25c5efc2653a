"""A stop for an occupied section goes out before the kernel is asked, and is always one that the kernel gives too."""

import pytest

from runtime.rig import Rig
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Phase, Reading, Show
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Aspect
from stellwerk.runtime._early_stops import EarlyStops
from support import CASES, LINE, Play, table


@pytest.fixture
def cleared(mock_pins):
    rig = Rig(mock_pins)("route A N2; wait 4s; expect signal A hp2")
    rig.cable.commands()
    return rig


def test_it_goes_out_before_the_kernel_is_asked_and_only_once(cleared, mocker):
    sent, handle = [], cleared.box.kernel.handle

    def asked(event):
        sent.append(cleared.cable.commands())
        return handle(event)

    mocker.patch.object(cleared.box.kernel, "handle", asked)
    cleared.occupy("W1")
    cleared("wait 1s; expect signal A hp0")
    assert sent[0] == ["<A 101 0>"]
    assert [it for later in (*sent[1:], cleared.cable.commands()) for it in later] == ["<A 103 0>"]


def test_a_kernel_that_thinks_otherwise_is_told_to_stop_that_signal(cleared, mocker):
    mocker.patch.object(EarlyStops, "if_not_clear", return_value=[Show("A", Aspect.HP0)])
    cleared.occupy("G1")
    cleared("wait 1s; expect signal A hp0; expect route A-N2 stopped")


@pytest.mark.parametrize("name", ["bstadt", "fburg", "unlit", "reeds", "line"])
def test_they_are_the_kernels_own_for_every_route_and_section(name):
    text = LINE if name == "line" else (CASES / f"{name}.yaml").read_text()
    found = 0
    for route in (locking := table(text)).routes.values():
        play = Play(locking)
        play.bench.execute(f"{'shunt' if route.shunts else 'route'} {route.start} {route.target}")
        state = play("wait 10s").box.kernel.state
        stops, cleared = EarlyStops(locking), [it.route for it in state.runs.values() if it.state is Phase.CLEARED]
        for section in locking.layout.sections if cleared else ():
            early = stops.if_not_clear(state, section)
            for reading in Reading.OCCUPIED, Reading.UNKNOWN:
                kernel = Interlocking(locking, play.box.kernel.equipment, state.copy())
                effects = kernel.handle(ev.SectionRead(section, reading)).effects
                assert all(it in effects for it in early), (route.name, section, reading)
            assert route.shunts or section not in route.sections or early == [Show(route.start, Aspect.HP0)]
            found += len(early)
    assert found
