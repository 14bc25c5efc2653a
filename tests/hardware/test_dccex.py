"""The DCC-EX driver against the stand-in, on a virtual clock."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.cable import Cable
from stellwerk_hardware.channels import Trouble, specs
from stellwerk_hardware.dccex import DccExBus
from stellwerk_hardware.dccex import _protocol as wire
from stellwerk_hardware.scheduling import VirtualClock


def nothing():
    pass


class Rig:
    def __init__(self, refresh=0, **options):
        self.clock = VirtualClock()
        self.cable = Cable(self.clock)
        self.firmware = self.cable.firmware
        self.bus = DccExBus(specs.DccExSpec("virtual", refresh=refresh, **options), self.clock, self.cable)
        self.troubles, self.levels = [], []
        self.signal = self.bus.display(specs.ExtendedPictures(500, {"stop": 0, "go": 2}), "stop")
        self.bus.input(specs.Sense(22, active_high=True)).watch(self.levels.append)
        self.firmware.pull(22, low=True)

    def start(self):
        self.bus.start(lambda status: self.troubles.append(status.trouble))
        self.clock.advance(4)
        self.setup = self.cable.commands()
        self.firmware.rails.log.clear()
        return self

    def throw(self, addresses):
        drives = [self.bus.drive(specs.Accessory(address)) for address in addresses]
        for drive in drives:
            drive.move(1, nothing)
        return drives


@pytest.fixture
def rig():
    return Rig().start()


def test_start_up_is_silent_then_defines_powers_and_shows():
    rig = Rig()
    rig.bus.start(lambda status: rig.troubles.append(status.trouble))
    rig.clock.advance(4)
    assert rig.cable.written[0][0] > 0.84
    assert rig.cable.commands() == ["<S 22 22 1>", "<1 MAIN>", "<A 500 0>"]
    assert rig.troubles == [Trouble.STARTING, None]
    assert rig.levels == [False]  # never the high level that a fresh sensor reports


def test_a_station_that_is_running_already_is_found():
    rig = Rig()
    rig.clock.advance(5)
    rig.firmware.receive(b"<1><a 7")
    rig.clock.advance(1)
    assert rig.start().troubles == [Trouble.STARTING, None]


def test_power_can_be_left_to_the_operator():
    rig = Rig(power_on=False).start()
    assert rig.troubles[-1] is Trouble.POWER_OFF
    rig.bus.set_power(True)
    rig.clock.advance(1)
    assert rig.troubles[-1] is None
    assert rig.cable.rails() == [("extended", 500, 0)]


def test_a_burst_arrives_whole_in_order_and_with_no_backlog(rig):
    rig.throw(range(101, 501))
    for _ in range(450):
        rig.clock.advance(0.1)
        assert rig.firmware.rails.waiting <= 3
    assert rig.cable.rails() == [("on", address, 1) for address in range(101, 501)]


def test_a_stop_goes_ahead_of_everything_waiting(rig):
    rig.throw(range(1, 51))
    rig.signal.show("stop", urgent=True)
    rig.clock.advance(0.05)
    assert rig.cable.commands() == ["<a 1 1>", "<A 500 0>"]


def test_a_stop_cancels_a_waiting_proceed(rig):
    rig.throw(range(1, 6))
    rig.signal.show("go", urgent=False)
    rig.clock.advance(0.2)
    rig.signal.show("stop", urgent=True)
    rig.clock.advance(3)
    assert [packet for packet in rig.cable.rails() if packet.kind == "extended"] == [("extended", 500, 0)]


def test_a_proceed_does_not_overtake_its_points(rig):
    rig.throw((11, 12, 13))
    rig.signal.show("go", urgent=False)
    rig.clock.advance(2)
    assert [packet.address for packet in rig.cable.rails()] == [11, 12, 13, 500]


def test_opposite_commands_never_have_both_coils_on(rig):
    (drive,) = rig.throw([11])
    drive.move(0, nothing, urgent=True)
    rig.clock.advance(2)
    assert [sent.packet for sent in rig.firmware.rails.log] == [
        ("on", 11, 1),
        ("off", 11, 1),
        ("on", 11, 0),
        ("off", 11, 0),
    ]


def test_hundreds_of_stops_do_not_flood_the_firmware(rig):
    for address in range(1, 401):
        rig.bus.drive(specs.Accessory(address)).move(0, nothing, urgent=True)
    rig.clock.advance(45)
    assert not rig.firmware.crashed
    assert len(rig.cable.rails()) == 400


def test_a_move_is_reported_when_it_leaves_and_can_be_withdrawn_before(rig):
    start, left = rig.clock.now(), []
    drives = rig.throw((1, 2))
    rig.bus.drive(specs.Accessory(3)).move(1, lambda: left.append(rig.clock.now() - start))
    drives[1].withdraw()
    rig.clock.advance(1)
    assert rig.cable.commands() == ["<a 1 1>", "<a 3 1>"]
    assert left == [pytest.approx(0.1)]


def test_polarity_and_the_lowest_addresses(rig):
    rig.bus.drive(specs.Accessory(7, swapped=True)).move(1, nothing)
    rig.throw((-3, 0, 2044))
    rig.clock.advance(1)
    assert rig.cable.rails() == [("on", 7, 0), ("on", -3, 1), ("on", 0, 1), ("on", 2044, 1)]


def test_pins_and_basic_pictures(rig):
    rig.bus.display(specs.Lamps({"r": (30,), "g": (31,)}, inverted=True), "r").show("g", urgent=False)
    rig.bus.display(specs.BasicPictures({"r": ((20, 0),), "y": ((20, 1), (21, 1))}), "r").show("y", urgent=False)
    rig.bus.drive(specs.Relay(32)).move(1, nothing)
    rig.clock.advance(1)
    assert rig.cable.commands() == ["<z 30>", "<z -31>", "<a 20 1>", "<a 21 1>", "<z 32>"]


def test_emergency_stop_goes_first(rig):
    rig.throw(range(1, 9))
    rig.signal.show("stop", urgent=True)
    rig.bus.emergency_stop(True)
    rig.clock.advance(0.05)
    assert rig.cable.commands() == ["<a 1 1>", "<!>", "<!P>", "<A 500 0>"]


def test_a_sensor_report_that_was_lost_is_caught_by_the_status_poll(rig):
    rig.clock.advance(0.3)
    rig.cable.from_station = False
    rig.firmware.pull(22, low=False)
    rig.clock.advance(0.03)
    rig.cable.from_station = True
    rig.clock.advance(5)
    assert rig.levels == [False, True]
    assert rig.troubles == [Trouble.STARTING, None]


def test_a_link_that_works_one_way_still_carries_stops(rig):
    rig.cable.from_station = False
    rig.clock.advance(2.1)
    assert (rig.troubles[-1], rig.levels[-1]) == (Trouble.NO_ANSWER, None)
    rig.throw([1])
    rig.signal.show("stop", urgent=True)
    rig.clock.advance(1)
    assert set(rig.cable.rails()) == {("extended", 500, 0)}
    rig.cable.from_station = True
    rig.clock.advance(10)
    assert (rig.troubles[-1], rig.levels[-1]) == (None, False)


def test_probes_leave_the_bootloader_time_to_finish(rig):
    rig.cable.to_station = False
    rig.clock.advance(4)
    rig.cable.written.clear()
    rig.clock.advance(60)
    times = [time for time, _ in rig.cable.written]
    assert len(times) > 5
    assert all(later - earlier > 6 for earlier, later in itertools.pairwise(times))


@pytest.mark.parametrize("moment", [0, 0.3, 0.6, 0.9])
def test_after_a_reset_everything_is_set_up_again(rig, moment):
    rig.clock.advance(moment)
    rig.firmware.reset()
    rig.clock.advance(20)
    assert rig.cable.commands()[-3:] == rig.setup
    assert rig.troubles[-1] is None
    assert rig.levels == [False, None, False]


def test_power_off_drops_waiting_moves_and_is_not_undone(rig):
    rig.throw(range(1, 30))
    rig.clock.advance(0.05)
    rig.firmware.receive(b"<0>")
    rig.clock.advance(1)
    assert rig.troubles[-1] is Trouble.POWER_OFF
    rig.firmware.reset()
    rig.clock.advance(20)
    assert not rig.firmware.rails.powered
    assert [command for command in rig.cable.commands() if command.startswith("<a")] == ["<a 1 1>"]


def test_an_overload_lasts_through_the_firmwares_retries(rig):
    rig.firmware.short_circuit(True)
    rig.clock.advance(120)
    assert rig.troubles[2:] == [Trouble.OVERLOAD]
    rig.firmware.short_circuit(False)
    rig.clock.advance(1)
    assert rig.troubles[-1] is None
    assert rig.cable.rails() == [("extended", 500, 0)]


def test_a_garbled_command_is_a_fault(rig):
    rig.firmware.receive(b"<a 7")
    rig.throw([1])
    rig.clock.advance(0.5)
    assert rig.troubles[-1] is Trouble.REJECTED


def test_finishing_waits_until_the_stops_are_on_the_rails(rig):
    rig.throw(range(1, 30))
    rig.signal.show("stop", urgent=True)
    on_rails = []
    rig.bus.finish(lambda: on_rails.extend(rig.cable.rails()))
    rig.clock.advance(5)
    assert on_rails == rig.cable.rails() == [("on", 1, 1), ("extended", 500, 0)]


@pytest.mark.parametrize(
    ("encode", "numbers"), [(wire.basic, (65537, 1)), (wire.basic, (1, 2)), (wire.extended, (1, 32))]
)
def test_numbers_that_the_firmware_would_wrap_are_never_sent(encode, numbers):
    with pytest.raises(ValueError, match="is not in"):
        encode(*numbers)


STREAM = b"<* PARSING:T 1 1> <Q 9>\n*>\nHmESTOP PAUSED\n<Q 5 164 1>\n<Q 7>\n<p1 MAIN>\n<p0 A>\n<a 1<q 8>\n<# 50>\n"


@given(st.lists(st.integers(0, len(STREAM))))
def test_replies_are_found_however_the_bytes_are_cut(cuts):
    parser, edges = wire.Parser(), [0, *sorted(cuts), len(STREAM)]
    replies = [reply for start, end in itertools.pairwise(edges) for reply in parser.feed(STREAM[start:end])]
    assert replies == [wire.Level(7, False), wire.Power("A", False), wire.Level(8, True), wire.Word.PONG]


@given(st.lists(st.binary(max_size=50) | st.sampled_from([b"<", b"<*", b">", b"x" * 1500])))
def test_the_parser_recovers_from_any_noise(chunks):
    parser = wire.Parser()
    for chunk in chunks:
        parser.feed(chunk)
        assert len(parser._buffer) < wire.LONGEST_FRAME
    assert parser.feed(b" *>\n<# 50>")[-1] is wire.Word.PONG
