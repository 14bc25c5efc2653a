"""`stellwerk run` on Bstadt, with a thread that plays the layout on gpiozero's mock pins."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml
from gpiozero.pins.mock import MockPWMPin

from stellwerk.cli import main
from stellwerk.interlocking.kernel import Interlocking
from support import BSTADT, eventually

DETECTORS = {"A0": 0, "W1": 1, "W2": 2, "G1": 3, "G2": 4, "W3": 5, "W4": 6, "F0": 7, "SC": 8}
A_RED, A_GREEN, A_YELLOW, N2_RELAY, N1_RELAY = 9, 10, 11, 12, 13
W2_LEFT, W2_RIGHT, W2_IS_LEFT, W2_IS_RIGHT, W4_LEFT, W4_RIGHT = 14, 15, 16, 17, 18, 19
W3_RELAY, W1_LEFT, W1_RIGHT, GS1_SERVO = 20, 21, 22, 23
JOURNEY_PINS = {*range(9, 16), W4_LEFT, W4_RIGHT, W3_RELAY}


def wired_bstadt():
    file = yaml.safe_load(BSTADT)
    file["buses"] = {"gpio": {"type": "gpio", "pins": "mock", "recharge": 0.01}}
    file["settings"] = {"throw_time": 0.3, "throw_timeout": 60, "clear_delay": 0.02, "overlap_time": 0.1}
    file["points"]["W1"]["drive"] = f"gpio motor left={W1_LEFT} right={W1_RIGHT}"
    file["points"]["W2"]["drive"] = f"gpio coils left={W2_LEFT} right={W2_RIGHT} pulse=0.05"
    file["points"]["W2"]["feedback"] = f"gpio left={W2_IS_LEFT} right={W2_IS_RIGHT}"
    file["points"]["W3"]["drive"] = f"gpio relay {W3_RELAY}"
    file["points"]["W4"]["drive"] = f"gpio coils left={W4_LEFT} right={W4_RIGHT} pulse=0.05"
    file["derailers"] = {"Gs1": {"drive": f"gpio servo {GS1_SERVO} on=1100 off=1900 travel=0.1"}}
    file["signals"]["A"] = {"drive": f"gpio lamps hp0={A_RED} hp1={A_GREEN} hp2={A_GREEN}+{A_YELLOW}"}
    file["signals"] |= {"N1": {"drive": f"gpio relay {N1_RELAY}"}, "N2": {"drive": f"gpio relay {N2_RELAY}"}}
    file["sections"] |= {name: {"detector": f"gpio {pin} occupied=low"} for name, pin in DETECTORS.items()}
    return yaml.safe_dump(file, sort_keys=False)


class Layout:
    def __init__(self, factory, commands, capture):
        self.pin = factory.pin
        self._commands = commands
        self._capture = capture
        self.output = ""
        self.changes = []

    def type(self, line):
        os.write(self._commands, f"{line}\n".encode())

    def printed(self):
        self.output += self._capture.read()
        return self.output

    def until(self, check):
        def holds():
            start = len(self.printed())
            self.type(f"expect {check}")
            replies = eventually(lambda: [it for it in self.printed()[start:].splitlines() if not it[:1].isdigit()])
            return replies[0] == "ok"

        eventually(holds, self.printed)

    def ready(self):
        eventually(lambda: "Bus gpio is ready" in self.printed(), self.printed)
        self.pin(W2_IS_RIGHT).drive_low()
        for check in "point W1 left", "point W2 right", "point W3 left", "point W4 left", "derailer Gs1 on":
            self.until(check)
        self.until("section SC clear")

    def drive(self, sections):
        names = sections.split()
        for behind, ahead in zip([None, *names], names, strict=False):
            self.pin(DETECTORS[ahead]).drive_low()
            self.until(f"section {ahead} occupied")
            if behind:
                self.pin(DETECTORS[behind]).drive_high()
                self.until(f"section {behind} clear")


@pytest.fixture
def run(tmp_path, mock_pins, monkeypatch, mocker):
    """Runs the command in this thread, as signal handlers need, and the scenario beside it."""

    def run(scenario):
        (tmp_path / "bstadt.yaml").write_text(wired_bstadt())
        reading, writing = os.pipe()
        with (
            open(reading) as stdin,
            open(tmp_path / "out", "w") as stdout,
            open(tmp_path / "out") as capture,
            monkeypatch.context() as patch,
            ThreadPoolExecutor() as pool,
        ):
            patch.setattr(sys, "stdin", stdin)
            patch.setattr(sys, "stdout", stdout)
            layout = Layout(mock_pins, writing, capture)
            change = MockPWMPin._change_state

            def note(pin, value):
                if (number := int(pin.info.name[4:])) in JOURNEY_PINS and pin.state != value:
                    layout.changes.append(number if value else -number)
                return change(pin, value)

            mocker.patch.object(MockPWMPin, "_change_state", note)
            played = pool.submit(scenario, layout)
            played.add_done_callback(lambda _: (layout.type("quit"), os.close(writing)))
            code = main(["run", str(tmp_path / "bstadt.yaml")])
            played.result()
        return code, layout

    return run


def test_a_train_runs_through_the_loop(run):
    def scenario(layout):
        layout.ready()
        assert layout.changes[0] == A_RED
        assert sorted(layout.changes[1:]) == sorted([W3_RELAY, W4_LEFT, -W4_LEFT])  # those without feedback
        assert (layout.pin(W1_LEFT).state, layout.pin(W1_RIGHT).state) == (1, 0)
        assert 0.055 in [state.state for state in layout.pin(GS1_SERVO).states]
        layout.changes.clear()

        layout.type("route A N2")
        eventually(lambda: -W2_LEFT in layout.changes)
        layout.pin(W2_IS_RIGHT).drive_high()
        layout.until("route A-N2 setting")
        layout.pin(W2_IS_LEFT).drive_low()
        layout.until("signal A hp2")
        eventually(lambda: A_YELLOW in layout.changes)  # a proceed aspect waits for the journal
        layout.drive("A0 W1 W2 G2")
        layout.until("route A-N2 idle")
        layout.type("route N2 Cheim")
        eventually(lambda: N2_RELAY in layout.changes)
        layout.drive("G2 W3 W4 F0 SC")
        layout.until("route N2-Cheim idle")

    code, layout = run(scenario)
    assert code == 0
    assert layout.changes == [
        *(W2_LEFT, -W2_LEFT),
        *(-A_RED, A_GREEN, A_YELLOW),
        *(-A_GREEN, -A_YELLOW, A_RED),
        *(W4_RIGHT, -W3_RELAY, -W4_RIGHT),
        *(N2_RELAY, -N2_RELAY),
    ]


@pytest.mark.parametrize("crash", [None, ZeroDivisionError, SystemExit])
def test_29_signals_go_to_stop_on_the_way_out(run, mocker, capsys, crash):
    def scenario(layout):
        layout.ready()
        layout.type("route A N1")
        eventually(lambda: layout.pin(A_GREEN).state)
        if crash:
            mocker.patch.object(Interlocking, "handle", side_effect=crash)
            layout.pin(DETECTORS["G2"]).drive_low()
            eventually(lambda: layout.pin(A_RED).state)

    code, layout = run(scenario)
    assert code == (1 if crash else 0)
    assert layout.changes[-3:] == [A_GREEN, -A_GREEN, A_RED]
    assert layout.pin(A_RED).function == "output"
    assert ("internal error" in capsys.readouterr().err) == bool(crash)
