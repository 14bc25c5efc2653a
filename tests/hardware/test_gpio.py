"""The GPIO bus on gpiozero's mock pins and a virtual clock."""

import asyncio
import sys
import threading

import pytest
from gpiozero.pins.mock import MockPWMPin

from stellwerk_hardware.channels import Contacts, HardwareError, Sensed, specs
from stellwerk_hardware.gpio import GpioBus
from stellwerk_hardware.real_time import LoopScheduler
from stellwerk_hardware.scheduling import VirtualClock

LAMPS = {"red": (4,), "green": (5,), "slow": (5, 6)}


class Rig:
    def __init__(self, factory, mocker, **options):
        self.clock = VirtualClock()
        self.pin = factory.pin
        self.bus = GpioBus(specs.GpioSpec("mock", **options), self.clock)
        self.changes = []  # (time, pin, level), of all pins in order
        change = MockPWMPin._change_state

        def note(pin, value):
            if changed := change(pin, value):
                self.changes.append((round(self.clock.now(), 3), int(pin.info.name[4:]), value))
            return changed

        mocker.patch.object(MockPWMPin, "_change_state", note)
        self.bus.start(lambda status: None)  # for outputs; inputs need `start` once they are made

    def start(self):
        self.bus.start(lambda status: None)
        self.clock.advance(0.1)

    def watch(self, channel):
        seen = []
        channel.watch(seen.append)
        self.start()
        return seen

    def drive_pin(self, number, high, seconds):
        (self.pin(number).drive_high if high else self.pin(number).drive_low)()
        self.clock.advance(seconds)


@pytest.fixture
def rig(mock_pins, mocker):
    return Rig(mock_pins, mocker)


def nothing():
    pass


def test_nothing_but_the_first_picture_comes_on_at_start(rig):
    rig.bus.display(specs.Lamps(LAMPS), "red")
    for spec in specs.Coils((7, 8)), specs.Motor((9, 10)), specs.Relay(11), specs.Servo(12, (1000, 2000)):
        rig.bus.drive(spec)
    rig.start()
    assert rig.changes == [(0, 4, 1)]
    assert rig.pin(12).frequency is None


def test_an_inverted_output_is_claimed_high_in_one_step(rig, mocker):
    claim = mocker.spy(MockPWMPin, "output_with_state")
    rig.bus.drive(specs.Coils((7, 8), inverted=True))
    assert [call.args[1] for call in claim.call_args_list] == [True, True]
    assert rig.changes == [(0, 7, 1), (0, 8, 1)]


def test_lamps_go_out_before_others_come_on(rig):
    display = rig.bus.display(specs.Lamps(LAMPS), "red")
    rig.changes.clear()
    for picture in "slow", "green", "red":
        display.show(picture, urgent=False)
    assert [change[1:] for change in rig.changes] == [(4, 0), (5, 1), (6, 1), (6, 0), (5, 0), (4, 1)]


def test_a_swapped_relay_display_starts_in_its_first_picture(rig):
    display = rig.bus.display(specs.DrivenPictures(specs.Relay(4, swapped=True), {"a": 0, "b": 1}), "a")
    rig.start()
    display.show("b", urgent=False)
    assert rig.changes == [(0, 4, 1), (0.1, 4, 0)]


def test_a_coil_is_pulsed_and_its_twin_waits(rig):
    coil = rig.bus.drive(specs.Coils((7, 8), pulse=0.2))
    coil.move(0, nothing)
    coil.move(1, nothing)
    rig.clock.advance(5)
    assert rig.changes == [(0, 7, 1), (0.2, 7, 0), (0.3, 8, 1), (0.5, 8, 0)]


def test_a_pulse_is_bounded_whatever_is_asked(rig):
    rig.bus.drive(specs.Coils((7, 8), pulse=60)).move(0, nothing)
    rig.clock.advance(100)
    assert rig.changes == [(0, 7, 1), (1, 7, 0)]


def test_only_so_many_coils_at_once_and_urgent_ones_first(mock_pins, mocker):
    rig = Rig(mock_pins, mocker, coils_at_once=2)
    started = []
    coils = [rig.bus.drive(specs.Coils((pin, pin + 1), pulse=0.1)) for pin in range(4, 16, 2)]
    for number, coil in enumerate(coils):
        coil.move(0, lambda number=number: started.append((number, rig.clock.now())), urgent=number == 5)
    coils[3].withdraw()
    rig.clock.advance(5)
    assert started == [(0, 0), (1, 0), (5, 0.2), (2, 0.2), (4, 0.4)]


def test_closing_puts_coils_off_and_leaves_the_lamps_lit(rig):
    rig.bus.display(specs.Lamps(LAMPS), "red")
    for pins in (7, 8), (9, 10):
        rig.bus.drive(specs.Coils(pins)).move(0, nothing)
    rig.bus.close()
    assert rig.pin(7).state == 0
    rig.clock.advance(5)
    assert [change[1:] for change in rig.changes] == [(4, 1), (7, 1), (7, 0)]


def test_finishing_delivers_urgent_moves_only(rig):
    coils = [rig.bus.drive(specs.Coils((pin, pin + 1))) for pin in (4, 6, 8)]
    for coil in coils:
        coil.move(0, nothing, urgent=coil is coils[2])
    done = []
    rig.bus.finish(lambda: done.append(rig.clock.now()))
    rig.clock.advance(5)
    assert [pin for _, pin, level in rig.changes if level] == [4, 8]
    assert done == [0.5]


def test_a_coil_goes_off_even_if_the_loop_never_runs_again(mock_pins, mocker):
    loop = asyncio.new_event_loop()
    bus = GpioBus(specs.GpioSpec("mock"), LoopScheduler(loop))
    coil = bus.drive(specs.Coils((7, 8), pulse=0.01))
    bus.start(lambda status: None)
    coil.move(0, nothing)
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.join()
    loop.close()
    assert [state.state for state in mock_pins.pin(7).states] == [0, 1, 0]


def test_no_coil_is_pulsed_before_the_bus_has_started(mock_pins):
    bus = GpioBus(specs.GpioSpec("mock"), VirtualClock())
    bus.display(specs.DrivenPictures(specs.Coils((7, 8)), {"down": 0, "up": 1}), "down")
    assert mock_pins.pin(7).state == 0
    bus.start(lambda status: None)
    assert mock_pins.pin(7).state == 1


def test_a_stall_motor_is_never_driven_both_ways(rig):
    motor = rig.bus.drive(specs.Motor((7, 8)))
    motor.move(0, nothing)
    motor.move(1, nothing)
    assert [change[1:] for change in rig.changes] == [(7, 1), (7, 0), (8, 1)]


def test_a_servo_sweeps_and_then_rests(rig):
    servo = rig.bus.drive(specs.Servo(18, (1000, 2000), travel=1))
    servo.move(0, nothing)
    assert (rig.pin(18).frequency, rig.pin(18).state) == (50, 0.05)
    rig.clock.advance(1)
    assert rig.pin(18).frequency is None
    servo.move(1, nothing)
    rig.clock.advance(0.49)
    assert rig.pin(18).state == pytest.approx(0.075)
    rig.clock.advance(0.6)
    assert rig.pin(18).state == 0.1
    rig.clock.advance(0.5)
    assert rig.pin(18).frequency is None


@pytest.mark.parametrize("active_high", [True, False])
def test_an_input_of_either_polarity(rig, active_high):
    seen = rig.watch(rig.bus.input(specs.Sense(17, active_high)))
    rig.drive_pin(17, False, 0.1)
    assert seen == [active_high, not active_high]


def test_bounce_is_swallowed_and_the_last_level_is_not_lost(rig):
    seen = rig.watch(rig.bus.input(specs.Sense(17, True, debounce=0.02)))
    for high in False, True, False, True, False:
        rig.drive_pin(17, high, 0.005)
    assert seen == [True]
    rig.clock.advance(0.02)
    assert seen == [True, False]


def test_the_prompt_level_counts_at_once_however_short(rig):
    seen = rig.watch(rig.bus.input(specs.Sense(17, False, prompt=True)))
    rig.pin(17).drive_low()
    rig.drive_pin(17, True, 0)
    assert seen == [False, True]
    rig.clock.advance(0.02)
    assert seen == [False, True, False]


def test_two_contacts_give_a_position_only_if_they_agree(rig):
    seen = rig.watch(Contacts({side: rig.bus.input(specs.Sense(20 + side, False)) for side in (0, 1)}))
    for pin, high in (20, False), (21, False), (20, True), (21, True):
        rig.drive_pin(pin, high, 0.1)
    assert seen == [Sensed.SIDE_0, Sensed.NEITHER, Sensed.SIDE_1, Sensed.NEITHER]


def test_one_contact_stands_for_both_ends(rig):
    seen = rig.watch(Contacts({1: rig.bus.input(specs.Sense(20, False))}))
    rig.drive_pin(20, False, 0.1)
    assert seen == [Sensed.SIDE_0, Sensed.SIDE_1]


def test_no_fall_back_to_mock_pins(mock_pins, monkeypatch):
    monkeypatch.setenv("GPIOZERO_PIN_FACTORY", "mock")
    monkeypatch.setitem(sys.modules, "lgpio", None)
    with pytest.raises(HardwareError, match=r"cannot be opened through lgpio.*python3-lgpio"):
        GpioBus(specs.GpioSpec(), VirtualClock())


def test_a_pin_that_cannot_be_had_is_named(rig):
    with pytest.raises(HardwareError, match="GPIO pin 99 cannot be used"):
        rig.bus.drive(specs.Relay(99))


def test_on_lgpio_outputs_do_not_blip_and_servos_are_not_rounded(mocker):
    """gpiozero's real lgpio back end, on a mock of the lgpio library."""
    lgpio = mocker.MagicMock()
    lgpio.gpio_get_mode.return_value = 2  # an output
    mocker.patch.dict(sys.modules, lgpio=lgpio)
    mocker.patch("gpiozero.pins.local.LocalPiFactory._get_revision", return_value=0xA02082)
    mocker.patch("gpiozero.pins.local.LocalPiFactory.pins", {})
    bus = GpioBus(specs.GpioSpec(), VirtualClock())
    handle = lgpio.gpiochip_open.return_value
    bus.drive(specs.Relay(7, inverted=True))
    assert lgpio.gpio_claim_output.call_args_list == [mocker.call(handle, 7, 1)]
    bus.drive(specs.Servo(18, (1150, 1900))).move(0, nothing)
    assert lgpio.tx_pwm.call_args.args == (handle, 18, 50, pytest.approx(5.75))
