"""A layout on a Z21: its file, the whole box, and the commands that read its wiring."""

import pytest

from end_to_end.harness import Process
from hardware.z21_station import Network, Server
from runtime.rig import Clock, Simulated
from stellwerk.commissioning import Installation
from stellwerk.commissioning._inputs import judge_input
from stellwerk.layout import Problems
from stellwerk.layout.wiring import read_bench
from stellwerk.runtime import wired
from stellwerk_hardware.z21 import Z21Bus
from support import eventually, layout, problems, run_cli, table

STATION = layout(
    "West [S] A> W1.tip\nW1.right [G1] East\nW1.left [G2] buffer",
    """
    buses: {z21: {type: z21, host: 127.0.0.1}}
    points:
      W1: {drive: z21 11, feedback: z21 rbus left=2.1 right=2.2}
    signals: {A: {drive: z21 extended 101 hp0=0 hp1=1 hp2=2}}
    sections:
      S: {detector: z21 rbus 1.3}
      W1: {detector: z21 rbus 20.8}
      G1: {detector: z21 loconet 17}
      G2: {detector: z21 can 1.1}
    settings: {clear_delay: 0}
    """,
)


def furnish(station):
    station.rbus, station.loconet, station.can = {(2, 2)}, {17: False}, {(1, 0): 0x0100}
    return station


class Box(Simulated):
    def __init__(self):
        self.table, self.clock, self.folder = table(STATION), Clock(), None
        network, plan = Network(self.clock), self.table.layout
        self.station = furnish(network.station)
        self._start(wired(plan, {"z21": Z21Bus(plan.buses["z21"], self.clock, network)}))
        self("wait 4s")


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        (", host: 127.0.0.1", "", "6: bus z21 has no 'host'"),
        ("127.0.0.1", "127.0.1", "6: the host cannot be"),
        ("127.0.0.1", "'127.0.0.1:21105'", "any port under 'port'"),
        ("127.0.0.1", "127.0.0.1, port: 0", "from 1 to 65535"),
        ("127.0.0.1}", "127.0.0.1}, b: {type: z21, host: 127.0.0.1}", "both use the Z21 at 127.0.0.1:21105"),
        ("rbus 1.3", "1.3", "11: the kind of input is missing"),
        ("rbus 1.3", "rbus", "the input is missing"),
        ("rbus 1.3", "rbus 3", "like 1.3"),
        ("rbus 1.3", "rbus 21.1", "module 21 is out of range"),
        ("rbus 1.3", "rbus 1.9", "input 9 is out of range"),
        ("rbus 1.3", "rbus 2.1", "input rbus 2.1 on bus z21 is used twice"),
        ("rbus 1.3", "rbus 1.3 pull=up", "no meaning here"),
        ("loconet 17", "loconet 4097", "from 1 to 4096"),
        ("z21 11", "z21 3 offset=-4", "address 3 is out of range"),
        ("z21 11", "z21 relay 3", "cannot be 'relay'"),
        ("z21 11", "z21 1017", "used to ask LocoNet detectors"),
        ("hp2=2", "hp2=2, stop_section: z21 4", "a Z21 has no pins"),
    ],
)
def test_mistakes(right, wrong, told):
    [problem] = problems(STATION.replace(right, wrong))
    assert told in problem


def test_contacts_that_fail_the_wrong_way_are_warned_of():
    assert not any("broken wire" in it for it in problems(STATION, warning=True))
    assert any("broken wire" in it for it in problems(STATION.replace("=2.2", "=2.2 closed=low"), warning=True))


def test_a_bench_cannot_be_a_z21():
    found = Problems()
    read_bench("format: 1\nbuses: {b: {type: z21, host: localhost, port: 1}}", table(STATION).layout, found)
    assert found.errors


def test_only_the_contacts_prove_a_point():
    box = Box()("route A G2; wait 3s; expect signal A hp0")
    assert box.station.turnouts[11] == 2
    box.station.set_rbus(2, 2, False)
    box.station.set_rbus(2, 1, True)
    box("wait 3s; expect signal A hp2")
    assert box.station.aspects[101] == 2


@pytest.mark.parametrize(
    ("mishap", "told"),
    [
        (lambda station: station.switch(11, 1), "W1 was thrown from another throttle"),
        (lambda station: station.set_aspect(101, 2), "A was worked from another throttle"),
        (lambda station: station.reboot(), "has restarted"),
        (lambda station: station.set_state(1), "turn every throttle to zero"),
    ],
)
def test_a_mishap_drops_the_signal_and_says_why(mishap, told):
    box = Box()("route A East; wait 1s; expect signal A hp1")
    mishap(box.station)
    box("wait 0.6s")
    assert told in box.faults()
    box("wait 4s; expect signal A hp0")
    assert box.station.aspects[101] == 0


def test_commissioning_finds_a_detector_on_another_input():
    class Installer:
        def tell(self, message):
            pass

    plan, clock = table(STATION).layout, Clock()
    site = Installation(plan, {"z21": Z21Bus(plan.buses["z21"], clock, Network(clock))}, clock, None, Installer())
    idle, elsewhere = dict.fromkeys(site.inputs, False), ("z21", plan.sections["G1"].detector.spec.pin)
    judge_input(site, "S", "detector", plan.sections["S"].detector, "occupied", idle, idle | {elsewhere: True})
    assert [it.phrase for it in site.corrections] == ["z21 loconet 17"]


@pytest.fixture
def served(tmp_path):
    with Server() as server:
        (tmp_path / "z21.yaml").write_text(STATION.replace("127.0.0.1", f"127.0.0.1, port: {server.port}"))
        yield tmp_path / "z21.yaml", furnish(server.station)


def test_wiring_and_watchdog(served, tmp_path):
    file, station = served
    assert run_cli("wiring", file, "--out", tmp_path).returncode == 0
    assert "rbus 20.8" in (tmp_path / "terminals.csv").read_text()
    parts = (tmp_path / "parts.csv").read_text()
    assert "Z21 command station" in parts
    assert "Resistor" not in parts
    refused = run_cli("watchdog", file, "--exrail")
    assert (refused.returncode, "a Z21 runs no EXRAIL" in refused.stderr) == (1, True)
    assert not station.clients


def test_commission_watches_inputs(served):
    with Process("commission", served[0], "--watch") as process:
        process.sees("z21 rbus 2.2: high  (W1 right)")
        process.type("")
        assert process.end() == 0


def test_a_real_box_over_udp(served):
    file, station = served
    with Process("run", file, "--port", 0) as box:
        box.until("section G1 clear")
        assert box.ask("route A East") == "ok"
        eventually(lambda: station.aspects[101] == 1)
        box.process.terminate()
        assert box.end() == 0
    assert station.aspects[101] == 0
    eventually(lambda: not station.clients)
