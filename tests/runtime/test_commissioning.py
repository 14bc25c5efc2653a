"""Commissioning, on a model of a layout whose true wiring differs from its file."""

import re

import pytest

from hardware.cable import Cable
from stellwerk.commissioning import Installation, stops, walk
from stellwerk_hardware.dccex import DccExBus
from stellwerk_hardware.gpio import GpioBus
from stellwerk_hardware.scheduling import VirtualClock
from support import layout, run_cli, table

TRUE = layout(
    "West [S] A> W1.tip\nW1.right [G1] N> East\nW1.left W2.tip\nW2.left [G2] buffer\nW2.right W3.tip\n"
    "W3.left [G3] buffer\nW3.right [G4] buffer",
    """
    buses: {dcc: {type: dccex, port: x, refresh: 0}, gpio: {type: gpio, pins: mock}}
    points:
      W1: {drive: gpio coils left=9 right=10, feedback: gpio left=4 right=5}
      W2: {drive: dcc 21}
      W3: {drive: gpio servo 18 left=1200 right=1800}
    signals:
      A: {drive: dcc extended 101 hp0=0 hp1=1 hp2=2}
      N: {drive: gpio lamps hp0=22 hp1=23, feedback: gpio 24}
    sections: {S: {detector: gpio 6}, G1: {detector: gpio 7}}
    point_panels: {P: {points: [W3], key: gpio out=16, buttons: {W3: gpio 17}}}
    lamps: {fault: gpio 25}
    settings: {throw_time: 1.5}
    """,
)


class Model:
    """The railway as TRUE describes it, and an installer who looks at it and does as he is told."""

    def __init__(self, pins, text):
        self.clock, self.pin = VirtualClock(), pins.pin
        self.cable, wrong = Cable(self.clock), table(text).layout
        buses = {
            "dcc": DccExBus(wrong.buses["dcc"], self.clock, self.cable),
            "gpio": GpioBus(wrong.buses["gpio"], self.clock),
        }
        self.site = Installation(wrong, buses, self.clock, self, self)
        self.lies, self.moved, self.aspect, self.width, self.lamp = dict.fromkeys(["W1", "W2"]), set(), "hp0", 0, []
        self.set({4: 1, 5: 1, 6: 0, 7: 0, 16: 0, 17: 1, 24: 0})
        self.site.start()

    def set(self, levels):
        for number, high in levels.items():
            (self.pin(number).drive_high if high else self.pin(number).drive_low)()

    def call(self, function):
        return function()

    def wait(self, seconds):
        for _ in range(round(seconds / 0.05)):
            self.clock.advance(0.05)
            self._follow()

    def _follow(self):
        for pin, side, contact in (9, "left", 4), (10, "right", 5):
            if self.pin(pin).state and self.lies["W1"] != side:
                self._move("W1", side)
                self.set({4: 1, 5: 1})
                self.clock.later(0.3, lambda contact=contact: self.set({contact: 0}))
        for kind, address, value in self.cable.rails():
            if (kind, address) == ("on", 21):
                self._move("W2", ("right", "left")[value])
            elif (kind, address) == ("extended", 101):
                self.aspect = f"hp{value}"
        self.cable.firmware.rails.log.clear()
        self.width = round(self.pin(18).state * 20000) or self.width
        self.set({24: not self.pin(22).state})
        self.lamp.append(bool(self.pin(25).state))

    def _move(self, name, side):
        self.moved |= {name} if self.lies[name] not in (None, side) else set()
        self.lies[name] = side

    def tell(self, message):
        pass

    def choose(self, question, choices):
        text, offered = question.render(), [it.render() for it in choices]
        if found := re.search(r"is at (\w+), (\d+)", text):
            gap = {"left": 1200, "right": 1800}[found[1]] - self.width
            return offered.index(f"{10 if gap > 0 else -10:+}" if gap else "yes")
        if not choices:
            return self._do(text)
        name = text.split()[0]
        seen = {
            "W3": "left" if self.width < 1500 else "right",
            "What": self.aspect if " A " in text else "hp0" if self.pin(22).state else "hp1",
            "fault": "it went off" if self.lamp[-1] else "it came on" if any(self.lamp[-30:]) else "nothing",
            "Try": "yes",
        } | {it: self.lies[it] if it in self.moved else "it did not move" for it in self.lies}
        return offered.index(seen[name])

    def _do(self, text):
        if "Press" in text:
            self.set({17: 0})
            self.wait(0.2)
        key_in = "Put the key" in text
        self.set({6: "loco into S" in text, 7: "loco into G1" in text, 16: key_in, 17: 1})
        return 0

    def corrections(self):
        route, tried = list(stops(self.site.layout)), []
        walk(self.site, route, tried)
        assert tried == route
        return self.site.corrections


def test_true_wiring_needs_no_correction(mock_pins):
    model = Model(mock_pins, TRUE)
    assert model.corrections() == []
    assert (model.lies, model.aspect, model.width) == ({"W1": "right", "W2": "right"}, "hp0", 1800)


@pytest.mark.parametrize(
    ("true", "planted", "reasons"),
    [
        ("left=9 right=10", "left=10 right=9", "positions are swapped"),
        ("left=4 right=5", "left=5 right=4", "contacts are swapped"),
        (
            "9 right=10, feedback: gpio left=4 right=5",
            "10 right=9, feedback: gpio left=5 right=4",
            "positions,contacts",
        ),
        ("left=4 right=5", "left=4 right=5 closed=high", "inverted"),
        ("dcc 21", "dcc 21 swapped", "positions are swapped"),
        ("dcc 21", "dcc 25", "off by -4"),
        ("dcc 21", "dcc 17 swapped", "off by +4,positions"),
        ("port: x", "port: x, offset: 4", "off by -4,off by -4"),
        ("hp1=1 hp2=2", "hp1=2 hp2=1", "mixed up"),
        ("hp0=22 hp1=23", "hp0=23 hp1=22", "mixed up"),
        ("gpio 24", "gpio 24 stop=high", "inverted"),
        ("gpio 6", "gpio 6 occupied=low", "inverted"),
        ("gpio 6}, G1: {detector: gpio 7", "gpio 7}, G1: {detector: gpio 6", "is on gpio 6,is on gpio 7"),
        ("gpio 17", "gpio 17 pressed=high", "inverted"),
        ("gpio 25", "gpio 25 inverted", "inverted"),
        ("left=1200 right=1800", "left=1830 right=1180", "positions,adjusted,adjusted"),
    ],
)
def test_a_planted_mistake_is_found_and_its_correction_mends_it(mock_pins, true, planted, reasons):
    text = TRUE.replace(true, planted)
    corrections = Model(mock_pins, text).corrections()
    told = [reason.render() for it in corrections for reason in it.reasons]
    assert all(part in reason for part, reason in zip(reasons.split(","), told, strict=True)), told
    mended = {it.wire.text: it.phrase for it in corrections}
    text = re.sub(f"({'|'.join(mended)})(?=[,}}])", lambda found: mended[found[1]], text)
    mock_pins.reset()
    assert Model(mock_pins, text).corrections() == []


@pytest.mark.parametrize(("true", "planted"), [("dcc 21", "dcc 40"), ("right=5", "right=26"), ("gpio 25", "gpio 26")])
def test_a_wire_that_leads_nowhere_is_reported_without_a_guess(mock_pins, true, planted):
    [found] = Model(mock_pins, TRUE.replace(true, planted)).corrections()
    assert (found.phrase, "check its" in found.reasons[0].render()) == (None, True)


def test_it_leaves_at_stop_what_really_is_stop(mock_pins):
    text = TRUE.replace("hp0=0 hp1=1", "hp0=1 hp1=0").replace("gpio 25", "gpio 25 inverted")
    model = Model(mock_pins, text.replace("hp0=22 hp1=23", "hp0=23 hp1=22 hp2=22"))
    assert "gpio lamps hp0=22 hp1=23 hp2=23" in [it.phrase for it in model.corrections()]
    model.site.finish(lambda: None)
    model.wait(1)
    assert (model.aspect, model.pin(22).state, model.pin(23).state, model.lamp[-1]) == ("hp0", True, False, False)


def test_at_the_terminal(tmp_path):
    file = tmp_path / "small.yaml"
    file.write_text(
        layout(
            "West [S] A> [G] East",
            "buses: {gpio: {type: gpio, pins: mock}}\nsignals: {A: {drive: gpio lamps hp0=22 hp1=23}}\n"
            "sections: {S: {detector: gpio 6}}\nsettings: {throw_time: 0}",
        )
    )
    done = run_cli("commission", file, stdin="\nwhat\n2\n1\ns\n")
    assert done.returncode == 1
    assert f"{file}:5: A drive: its aspects are mixed up; write: gpio lamps hp0=23 hp1=22" in done.stdout
    assert done.stdout.endswith("1 of 2 tried; 1 to mend.\n")
    assert run_cli("commission", file, "A", stdin="\n1\n2\n").returncode == 0
    assert "0 of 2 tried" in run_cli("commission", file).stdout
    assert "gpio 6: high  (S)" in run_cli("commission", file, "--watch", stdin="\n").stdout
    assert "did you mean 'A'" in run_cli("commission", file, "a").stderr


def test_ports_are_listed(mocker, capsys):
    from stellwerk.cli import main

    port = mocker.Mock(device="/dev/ttyACM1", description="Board in FS mode", hwid="USB VID:PID=2E8A:0005")
    mocker.patch("stellwerk.cli._commission.comports", return_value=[port])
    assert main(["commission", "--ports"]) == 0
    assert capsys.readouterr().out == "/dev/ttyACM1  Board in FS mode  USB VID:PID=2E8A:0005\n"
