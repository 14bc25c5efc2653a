"""The real drivers at both ends of the wires, on a virtual clock."""

import pytest
from gpiozero.pins.mock import MockPWMPin
from vcdvcd import VCDVCD

from bench.wires import BENCH, STATION, Wires
from stellwerk.bench import SetupError
from stellwerk.cli._cases import _run_case
from stellwerk.testing.acceptance import Acceptance
from stellwerk.testing.opening import open_bench
from stellwerk.testing.rigs import SimulatedRig
from support import layout, table

CASES = {case.name: "\n".join(case.lines) for case in Acceptance(table(STATION)).cases()}
AT_REST = {22, 23, 24, 25, 26, 31, 32}  # high: occupied, and contacts open


def failures(wires):
    return {name: result for name, text in CASES.items() if (result := wires.run(text)) != "ok"}


def test_the_acceptance_cases_pass_one_after_the_other(monkeypatch):
    assert len(CASES) == 12
    assert failures(Wires(monkeypatch)) == {}


def test_swapped_detectors_fail_and_are_named(monkeypatch):
    failed = failures(Wires(monkeypatch, crossed={25: 26, 26: 25}))
    assert {"section-G1", "section-G2", "route-A-G1", "lost-A-G2"} <= failed.keys()
    assert "section-A0" not in failed
    assert "detector G1 is occupied at the bench, but clear at the box" in failed["section-G1"]
    assert "detector G2 is clear at the bench, but occupied at the box" in failed["section-G1"]


@pytest.mark.parametrize(
    ("crossed", "case", "reason"),
    [
        ({41: 42, 42: 41}, "route-A-G1", "signal A is no aspect at the bench, but hp1 at the box"),
        ({40: 41, 41: 40}, "section-SW", "signal A is hp1 at the bench, but hp0 at the box"),
        ({31: 32, 32: 31}, "point-W1", "feedback W1 is right at the bench, but left at the box"),
        ({30: None}, "point-W1", "drive W1 is left at the bench, but right at the box"),
        ({23: None}, "section-A0", "detector A0 is clear at the bench, but occupied at the box"),
    ],
)
def test_other_wrong_wires_are_named(monkeypatch, crossed, case, reason):
    assert reason in Wires(monkeypatch, crossed=crossed).run(CASES[case])


def test_a_detector_whose_broken_wire_reads_clear_fails(monkeypatch):
    station = STATION.replace("dcc 25", "dcc 25 occupied=low")
    wires = Wires(monkeypatch, station, BENCH.replace("bench 25", "bench 25 occupied=low"))
    assert wires.run(CASES["route-A-G1"]) == "ok"
    assert "expected signal A hp0, but it is hp1" in wires.run(CASES["lost-A-G1"])


@pytest.mark.parametrize(
    "script",
    [
        "fault point W1 stuck; route A G2; wait 7s; expect signal A hp0; expect route A-G2 idle",
        "fault point W1 trailed; expect point W1 trailed; wait 1s; reset point W1; expect point W1 right",
        "occupy G1; refused route A G1; vacate G1; wait 0.1s; route A G1",
        "drive from A; route A G1; wait 60s; expect section G1 occupied; expect route A-G1 idle",
        "power off; refused route A G1; power on; wait 1s; route A G1; expect signal A hp1",
    ],
)
def test_field_commands_do_the_same_on_both(monkeypatch, script):
    assert _run_case(lambda: SimulatedRig(table(STATION)), script.replace(";", "\n"))[0] == "ok"
    assert Wires(monkeypatch).run(script) == "ok"


def test_expect_waits_up_to_the_timeout(monkeypatch):
    wires = Wires(monkeypatch)
    assert wires.run("route A G2; expect signal A hp2") == "ok"
    assert "2: expected signal A hp1, but it is hp2, after waiting 5 s" in wires.run("route A G2; expect signal A hp1")


@pytest.mark.parametrize("check", ["hp0", "not hp2"])
def test_a_check_for_stop_does_not_pass_by_being_early(monkeypatch, check):
    result = Wires(monkeypatch).run(f"route A G2; wait 0.45s; expect signal A {check}")
    assert f"3: expected signal A {check}, but it is hp2, less than 0.2 s later" in result


def test_a_check_for_stop_does_not_wait_for_the_signal_to_drop_by_itself(monkeypatch):
    wires = Wires(monkeypatch, STATION.replace("settings: {", "settings: {zs1_time: 2, "), BENCH.replace("  A: ", "#"))
    assert "expected signal A hp0, but it is zs1" in wires.run("zs1 A; expect signal A hp0")


def test_what_the_bench_cannot_do_is_skipped(monkeypatch):
    wires = Wires(monkeypatch)
    assert wires.run("fault signal A stuck") == "skipped 1: skipped: the bench has no output for the feedback of A"
    wires = Wires(monkeypatch, STATION.replace("dcc left=31 right=32", "dcc right=32"), BENCH.replace("left=31 ", ""))
    assert wires.run("route A G2; expect signal A hp2") == "ok"
    assert "W1 has one contact" in wires.run("fault point W1 lost")
    assert wires.run("occupy G9").startswith("failure 1: unknown section")


def test_each_case_starts_clean(monkeypatch):
    wires = Wires(monkeypatch)
    assert wires.run("route A G2; expect signal A hp2; occupy G1; block section G1; emergency-stop") == "ok"
    assert wires.run("expect point W1 right; expect section G1 clear; route A G1; expect signal A hp1") == "ok"
    assert not wires.box.firmware.commands.paused


@pytest.mark.parametrize("end", ["", "quit", "expect signal A hp2", "fault signal A stuck"])
def test_every_end_of_a_case_leaves_stop_and_rest(monkeypatch, end):
    wires = Wires(monkeypatch)
    wires.run(f"route A G1; expect signal A hp1; {end}")
    assert (wires.high(wires.box), wires.high(wires.bench)) == ({40}, AT_REST)


def test_a_bus_that_is_silent_is_an_error(monkeypatch):
    wires = Wires(monkeypatch)
    wires.bench.to_station = False
    assert "on the bench, the command station on bus bench does not answer" in wires.run("show")
    wires = Wires(monkeypatch)
    rig = wires.start()
    wires.box.from_station = False
    assert "does not answer" in rig.execute("wait 3s").reason
    with pytest.raises(SetupError, match="they may not be at stop"):
        rig.close()


def test_the_trace_has_both_ends_of_a_wire(monkeypatch, tmp_path):
    rig = Wires(monkeypatch).start(str(tmp_path / "a.vcd"))
    assert rig.execute("route A G1").ok
    rig.close()
    trace = VCDVCD(str(tmp_path / "a.vcd"))
    sent, seen = ([time for time, bit in trace[f"{it}.{it}_signal_A_hp1"].tv if bit == "1"] for it in ("box", "bench"))
    assert len(sent) == len(seen) == 1
    assert sent < seen


GPIO = layout(
    "West [S] A> W1.tip\nW1.right [G1] buffer\nW1.left W2.tip\nW2.right D> [G2] buffer\nW2.left [G3] buffer",
    """
    buses: {gpio: {type: gpio, pins: mock}}
    points: {W1: {drive: gpio coils left=9 right=10, feedback: gpio left=11 right=12}, W2: {drive: gpio relay 26}}
    signals: {A: {drive: gpio relay 4, feedback: gpio 5}, D: {kind: covering}}
    sections: {W1: {detector: gpio 6}}
    point_panels: {X: {points: [W2], signals: [D], key: gpio out=7}}
    track_power: gpio 8
    """,
)
GPIO_BENCH = """format: 1
buses: {pi: {type: gpio, pins: mock}}
points: {W1: {drive: pi coils left=19 right=20, feedback: pi left=21 right=22}}
signals: {A: {drive: pi relay 14, feedback: pi 15}}
sections: {W1: {detector: pi 16}}
sites: {X: {key: pi out=17}}
track_power: pi 18
"""


def test_one_raspberry_pi_with_jumpers(monkeypatch, mock_pins):
    wires = Wires(monkeypatch, GPIO, GPIO_BENCH)
    jumpers = {near: near + 10 for near in (4, 9, 10)} | {near + 10: near for near in (5, 6, 7, 8, 11, 12)}

    def conduct():
        for output, input_ in jumpers.items():
            if (pin := mock_pins.pin(input_, pin_class=MockPWMPin)).function == "input":
                (pin.drive_high if mock_pins.pin(output).state else pin.drive_low)()
        wires.clock.scheduler.later(0.01, conduct)

    conduct()
    assert wires.run("point W1 left; expect point W1 left; point W1 right; route A G1; expect signal A hp1") == "ok"
    assert wires.run("key insert X; expect signal D hp0; panel X W2 left; key remove X; expect site X out") == "ok"
    assert wires.run("power off; expect section W1 occupied; power on; expect section W1 clear") == "ok"
    assert wires.run("route A G1; fault signal A stuck; stop A; expect signal A hp0; repair signal A") == "ok"
    assert "no output for the detector of G1" in wires.run("occupy G1")
    assert "the key of X has contacts" in wires.run("refused key remove X")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("G1:", "G11:", "14: unknown section 'G11'; did you mean 'G1'?"),
        ("bench 25", "bench 24", "14: pin 24 on bus bench is used twice"),
        ("bench 25", "dcc 25", "14: unknown bus 'dcc'"),
        ("bench.port", "box.port", "4: bus bench is a device that the box uses too"),
        (" hp2=41+42", "", "9: hp2 is wired in the layout, but not here"),
        ("left=31 ", "", "7: these are not the contacts that the layout has; write right=PIN left=PIN"),
        ("relay 30", "30", "7: the kind of device is missing"),
        ("41+42}", "41+42, feedback: bench 50}", "9: the layout wires no 'feedback' for this to face"),
        ("settle: 0.2", "settle: 0", "17: 'settle' 0 is out of range"),
        (BENCH, STATION, "5: this is not a bench file"),
        (BENCH, "", "1: the file is empty"),
    ],
    ids=lambda text: text[:20],
)
def test_mistakes_in_a_bench_file(old, new, message):
    with pytest.raises(SetupError) as raised:
        open_bench("bench.yaml", table(STATION).layout, BENCH.replace(old, new))
    assert str(raised.value).startswith(f"bench.yaml:{message}")


def test_the_bench_cannot_take_a_pin_of_the_box():
    with pytest.raises(SetupError, match=r"b:5: pin 9 on bus pi is used twice: .* W1 left in the layout"):
        open_bench("b", table(GPIO).layout, GPIO_BENCH.replace("pi 16", "pi 9"))
