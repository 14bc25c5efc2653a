"""The expander driver against a register-level model."""

import asyncio

import pytest

from hardware.mcp23017_model import Expander, I2cBus
from stellwerk_hardware.channels import Trouble, specs
from stellwerk_hardware.gpio import GpioBus
from stellwerk_hardware.mcp23017 import ExpanderBus
from stellwerk_hardware.real_time import LoopScheduler
from stellwerk_hardware.scheduling import VirtualClock


class Rig:
    def __init__(self, interrupt):
        self.clock = VirtualClock()
        self._interrupted = lambda active: None
        self.chip = Expander(lambda active: self.clock.post(lambda: self._interrupted(active)))
        self.i2c = I2cBus({0x21: self.chip})
        self.bus = ExpanderBus(specs.ExpanderSpec(0x21), self.clock, self if interrupt else None, lambda _: self.i2c)
        self.lamps = self.bus.display(specs.Lamps({"red": (0,), "green": (9,)}, inverted=True), "red")
        self.seen, self.troubles = [], []
        self.bus.input(specs.Sense(12, active_high=False, prompt=True)).watch(self.seen.append)
        self.bus.start(lambda status: self.troubles.append(status.trouble))
        self.clock.advance(1)

    def watch(self, report):
        self._interrupted = report


@pytest.fixture(params=[True, False], ids=["interrupt", "polled"])
def rig(request):
    return Rig(request.param)


def test_outputs_start_at_their_level_and_follow(rig):
    assert rig.chip.history == [(0, False), (9, True)]
    rig.lamps.show("green", urgent=False)
    rig.clock.advance()
    assert rig.chip.history[2:] == [(0, True), (9, False)]


def test_inputs_have_their_pull_up_and_follow(rig):
    rig.chip.drive(12, False)
    rig.clock.advance(0.03)
    assert rig.seen == [False, True]
    rig.chip.drive(12, None)
    rig.clock.advance(0.05)
    assert rig.seen == [False, True, False]


def test_a_pulse_between_two_reads_is_not_lost(rig):
    rig.chip.drive(12, False)
    rig.chip.drive(12, None)
    rig.clock.advance(0.1)
    assert rig.seen == [False, True, False]


def test_an_interrupt_line_saves_polling():
    assert Rig(interrupt=True).i2c.transfers * 3 < Rig(interrupt=False).i2c.transfers


@pytest.mark.parametrize("vanishes", [True, False], ids=["vanishes", "is reset"])
def test_its_inputs_are_unknown_until_it_is_set_up_again(rig, vanishes):
    rig.chip.reset()
    rig.chip.present = not vanishes
    rig.clock.advance(0.3)
    assert (rig.troubles, rig.seen) == ([None, Trouble.GONE], [False, None])
    rig.lamps.show("green", urgent=False)
    rig.chip.present = True
    rig.clock.advance(2)
    assert (rig.troubles[-1], rig.seen[-1]) == (None, False)
    assert (rig.chip.output(0), rig.chip.output(9)) == (True, False)


def test_a_bus_that_hangs_counts_as_gone(rig, mocker):
    mocker.patch.object(rig.clock, "offload")
    rig.clock.advance(1)
    assert (rig.troubles[-1], rig.seen[-1]) == (Trouble.GONE, None)


def test_finishing_waits_for_the_last_write(rig):
    levels = []
    rig.lamps.show("green", urgent=True)
    rig.bus.finish(lambda: levels.append(rig.chip.output(9)))
    rig.clock.advance(1)
    assert levels == [False]


def test_with_the_real_library_and_thread_a_missing_device_is_reported():
    loop, statuses = asyncio.new_event_loop(), []
    bus = ExpanderBus(specs.ExpanderSpec(0x20, i2c=255), LoopScheduler(loop))
    bus.start(lambda status: (statuses.append(status), "i2c" in status.detail and loop.stop()))
    loop.call_later(60, loop.stop)
    loop.run_forever()
    loop.close()
    assert "/dev/i2c-255" in statuses[-1].detail


def test_an_interrupt_that_comes_straight_after_the_last_is_answered_at_once(mock_pins):
    """As when a reed contact bounces. While the line waits for its answer, the chip catches no other pulse."""
    clock, line = VirtualClock(), mock_pins.pin(4)
    gpio = GpioBus(specs.GpioSpec("mock"), clock)
    interrupt = gpio.input(specs.Sense(4, active_high=False, debounce=0, prompt=True))
    chip = Expander(lambda active: line.drive_low() if active else line.drive_high())
    i2c, seen = I2cBus({0x20: chip}), []
    bus = ExpanderBus(specs.ExpanderSpec(0x20), clock, interrupt, lambda _: i2c)
    bus.input(specs.Sense(0, active_high=False, prompt=True))
    bus.input(specs.Sense(1, active_high=False, prompt=True)).watch(seen.append)
    for each in gpio, bus:
        each.start(lambda _: None)
    clock.advance(1.1)
    read = i2c.read_i2c_block_data

    def read_and_bounce(*arguments):
        data = read(*arguments)
        chip.drive(0, None)
        return data

    i2c.read_i2c_block_data = read_and_bounce
    chip.drive(0, False)
    clock.advance(0.01)
    chip.drive(1, False)
    clock.advance(0.025)
    chip.drive(1, None)
    clock.advance(1)
    assert seen == [False, True, False]
