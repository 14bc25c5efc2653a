"""What the box relies on from every bus. Each bench has a signal, a point and an input, and sees their far ends."""

import asyncio
import sys

import pytest

from firmware.nodes import MICROPYTHON, Bus, Pico
from hardware.cable import Cable
from hardware.example_plugin import install
from hardware.mcp23017_model import Expander, I2cBus
from hardware.z21_station import Network
from stellwerk_hardware.channels import BusStatus, HardwareError, specs
from stellwerk_hardware.dccex import DccExBus
from stellwerk_hardware.gpio import GpioBus
from stellwerk_hardware.mcp23017 import ExpanderBus
from stellwerk_hardware.node import BAUD, NodeBus, NodeCable
from stellwerk_hardware.plugin import PluginBus, make
from stellwerk_hardware.real_time import LoopScheduler, SerialPort
from stellwerk_hardware.scheduling import VirtualClock
from stellwerk_hardware.z21 import Z21Bus

INPUT = 12


class Bench:
    signal_spec = specs.Lamps({"stop": (4,), "go": (5,)})
    point_spec = specs.Motor((6, 8))
    foreign_spec = specs.Accessory(11)
    shortest_pulse = 0  # as the manual gives it

    def __init__(self, request):
        self.clock = VirtualClock()
        self.folder = request.getfixturevalue("tmp_path")
        self.bus = self.connect(request)
        self.statuses, self.levels = [], []
        self.signal = self.bus.display(self.signal_spec, "stop")
        self.point = self.bus.drive(self.point_spec)
        self.bus.input(specs.Sense(INPUT, active_high=True, prompt=True)).watch(self.levels.append)
        self.set_input(False)

    def start(self):
        self.bus.start(self.statuses.append)
        self.until(lambda: self.ready and self.levels and self.shows() == "stop")
        return self

    @property
    def ready(self):
        return self.statuses[-1:] == [BusStatus()]

    def wait(self, seconds):
        self.clock.advance(seconds)

    def until(self, condition):
        for _ in range(3000):
            if condition():
                return
            self.wait(0.02)
        pytest.fail(f"gave up waiting, with {self.statuses} and {self.levels}")

    def shows(self):
        return {(True, False): "stop", (False, True): "go"}.get((bool(self.pin(4)), bool(self.pin(5))))

    def lies(self):
        return {(True, False): 0, (False, True): 1}.get((bool(self.pin(6)), bool(self.pin(8))))


class Gpio(Bench):
    def connect(self, request):
        self._pins = request.getfixturevalue("mock_pins")
        return GpioBus(specs.GpioSpec("mock"), self.clock)

    def pin(self, number):
        return self._pins.pin(number).state

    def set_input(self, high):
        (self._pins.pin(INPUT).drive_high if high else self._pins.pin(INPUT).drive_low)()


class Mcp23017(Bench):
    shortest_pulse = 0.025

    def connect(self, request):
        self._chip = Expander()
        self.pin = self._chip.output
        return ExpanderBus(specs.ExpanderSpec(0x20), self.clock, None, lambda _: I2cBus({0x20: self._chip}))

    def set_input(self, high):
        self._chip.drive(INPUT, high)

    def plug(self, present):
        self._chip.present = present


class Node(Bench):
    """The real firmware, and so real time."""

    def connect(self, request):
        if not MICROPYTHON:
            pytest.skip("no micropython on the PATH")
        self._loop, self._pico = asyncio.new_event_loop(), Pico(self.folder / "pico")
        self._line, self.pin = Bus(self._pico), self._pico.level
        for each in self._loop, self._pico, self._line:
            request.addfinalizer(each.close)
        scheduler = LoopScheduler(self._loop)
        line = NodeCable(SerialPort(self._line.path, BAUD, scheduler), scheduler)
        return NodeBus(specs.NodeSpec(self._line.path, fade=0), scheduler, line)

    def wait(self, seconds):
        self._loop.run_until_complete(asyncio.sleep(min(seconds, 0.2)))

    def set_input(self, high):
        self._pico.hold_low(*([] if high else [INPUT]))

    def plug(self, present):
        self._line.tamper = lambda frame: frame if present else b""


class Plugin(Bench):
    shortest_pulse = 0.025

    def connect(self, request):
        request.getfixturevalue("monkeypatch").syspath_prepend(install(self.folder / "site"))
        request.addfinalizer(lambda: sys.modules.pop("folder_board"))
        self._board, self._away = self.folder / "board", self.folder / "away"
        self._board.mkdir()
        return PluginBus(make("folder", {"path": str(self._board)}), self.clock)

    def pin(self, number):
        return any(file.read_text() == "1" for file in self.folder.glob(f"*/{number}"))

    def set_input(self, high):
        (self._board / str(INPUT)).write_text(str(int(high)))

    def plug(self, present):
        self._away.rename(self._board) if present else self._board.rename(self._away)


class Station(Bench):
    signal_spec = specs.ExtendedPictures(101, {"stop": 0, "go": 2})
    point_spec = specs.Accessory(11)
    foreign_spec = specs.Servo(7, (1100, 1900))

    def shows(self):
        return {0: "stop", 2: "go"}.get(self._last("extended", 101))

    def lies(self):
        return self._last("on", 11)

    def _last(self, *output):
        return next((it[2] for it in reversed(self.rails()) if it[:2] == output), None)


class DccEx(Station):
    shortest_pulse = 0.021

    def connect(self, request):
        self._cable = Cable(self.clock)
        self.rails = self._cable.rails
        return DccExBus(specs.DccExSpec("virtual"), self.clock, self._cable)

    def set_input(self, high):
        self._cable.firmware.pull(INPUT, low=not high)

    def plug(self, present):
        self._cable.to_station = self._cable.from_station = present


class Z21(Station):
    def connect(self, request):
        self._network = Network(self.clock)
        self.rails = self._network.station.heard
        return Z21Bus(specs.Z21Spec("127.0.0.1"), self.clock, self._network)

    def set_input(self, high):
        self._network.station.set_rbus(2, 4, high)

    def plug(self, present):
        self._network.cut(not present, not present)


KINDS = [Gpio, Mcp23017, Node, Plugin, DccEx, Z21]


@pytest.fixture(params=KINDS, ids=lambda kind: kind.__name__)
def bench(request):
    bench = request.param(request)
    yield bench
    bench.bus.close()


def test_it_starts_at_stop_moves_no_point_and_reads_no_input_falsely(bench):
    assert bench.levels == []
    bench.start().wait(1)
    assert (bench.shows(), bench.lies(), bench.levels) == ("stop", None, [False])


def test_outputs_and_inputs_follow(bench):
    started = []
    bench.start()
    for side, picture in (1, "go"), (0, "stop"):
        bench.point.move(side, lambda side=side: started.append(side))
        bench.signal.show(picture, urgent=not side)
        bench.set_input(bool(side))
        wanted = side, picture, bool(side), [side]
        bench.until(lambda wanted=wanted: (bench.lies(), bench.shows(), bench.levels[-1], started[-1:]) == wanted)
    assert (started, bench.levels) == ([1, 0], [False, True, False])


@pytest.mark.parametrize("bench", [it for it in KINDS if it is not Node], ids=lambda it: it.__name__, indirect=True)
def test_a_reed_contacts_pulse_is_reported_whenever_it_comes(bench):
    bench.start()
    for pulses in range(1, 21):
        bench.wait(1.001)
        bench.set_input(True)
        bench.wait(bench.shortest_pulse)
        bench.set_input(False)
        bench.wait(1)
        assert bench.levels == [False, *[True, False] * pulses]


def test_the_last_word_counts(bench):
    bench.start()
    for side in 0, 1, 0, 1:
        bench.point.move(side, lambda: None)
        bench.signal.show("go", urgent=False)
    bench.signal.show("stop", urgent=True)
    bench.until(lambda: bench.lies() == 1)
    bench.wait(3)
    assert (bench.shows(), bench.lies(), bench.ready) == ("stop", 1, True)


def test_finishing_delivers_the_stop(bench):
    bench.start().signal.show("go", urgent=False)
    bench.until(lambda: bench.shows() == "go")
    finished = []
    bench.signal.show("stop", urgent=True)
    bench.bus.finish(lambda: finished.append(bench.shows()))
    bench.until(lambda: finished)
    bench.wait(1)
    assert finished == ["stop"]


def test_what_it_cannot_work_is_refused(bench):
    with pytest.raises(HardwareError, match="cannot work"):
        bench.bus.drive(bench.foreign_spec)
    bench.start()


@pytest.mark.parametrize("bench", [it for it in KINDS if it is not Gpio], ids=lambda it: it.__name__, indirect=True)
def test_a_lost_board_is_trouble_its_inputs_are_unknown_and_a_missed_stop_is_made_up(bench):
    bench.start().signal.show("go", urgent=False)
    bench.until(lambda: bench.shows() == "go")
    bench.plug(False)
    bench.until(lambda: not bench.ready and bench.levels[-1] is None)
    bench.signal.show("stop", urgent=True)
    bench.wait(3)
    bench.plug(True)
    bench.until(lambda: bench.ready)
    assert bench.shows() == "stop"
    bench.until(lambda: bench.levels[-1] is False)
    bench.plug(False)
    finished = []
    bench.bus.finish(lambda: finished.append(True))
    bench.until(lambda: finished)
