"""The Z21 driver against the stand-in, on a virtual clock."""

import itertools
import random
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.z21_station import OFF, PROGRAMMING, SHORT, STOPPED, Network, loopback, record
from stellwerk_hardware.channels import BusStatus, Meddled, Trouble, specs
from stellwerk_hardware.scheduling import VirtualClock
from stellwerk_hardware.z21 import Z21Bus
from stellwerk_hardware.z21 import _protocol as wire

INPUTS = {"rbus": (12, 3), "loconet": (0, 300), "can": (2, 8)}


def nothing():
    pass


class Rig:
    def __init__(self, sockets=None, refresh=0, **options):
        self.clock = VirtualClock()
        self.wait = self.clock.advance
        self.network = Network(self.clock, sockets)
        self.station = self.network.station
        self.bus = Z21Bus(specs.Z21Spec("127.0.0.1", refresh=refresh, **options), self.clock, self.network)
        self.signal = self.bus.display(specs.ExtendedPictures(101, {"stop": 0, "go": 2}), "stop")
        self.arm = self.bus.display(specs.DrivenPictures(specs.Accessory(30), {"stop": 0, "go": 1}), "stop")
        self.points = [self.bus.drive(specs.Accessory(address)) for address in range(11, 16)]
        self.news, self.levels = [], {name: [] for name in INPUTS}
        for name, place in INPUTS.items():
            self.bus.input(specs.Sense(specs.Z21_SOURCES[name].pin(*place), True)).watch(self.levels[name].append)

    def start(self):
        self.bus.start(self.news.append)
        self.wait(3)
        self.at_start = self.station.heard()
        self.station.rails.clear()
        return self

    @property
    def troubles(self):
        return [it.trouble for it in self.news if isinstance(it, BusStatus)]

    @property
    def meddled(self):
        return [it for it in self.news if isinstance(it, Meddled)]

    def longest_pulse(self):
        since, longest = {}, 0
        for time, kind, *output in self.station.rails:
            if kind == "on":
                since.setdefault(tuple(output), time)
            elif kind == "off":
                longest = max(longest, time - since.pop(tuple(output), time))
        assert not since
        return longest


@pytest.fixture
def rig():
    return Rig().start()


def test_published_bytes():
    assert wire.basic(21, 0, True).hex(" ") == "09 00 40 00 53 00 14 88 cf"
    assert wire.basic(21, 0, False).hex(" ") == "09 00 40 00 53 00 14 80 c7"
    assert wire.basic(21, 1, True).hex(" ") == "09 00 40 00 53 00 14 89 ce"
    assert wire.extended(1, 5).hex(" ") == "0a 00 40 00 54 00 04 05 00 55"
    assert wire.ask(wire.Output(21)).hex(" ") == "08 00 40 00 43 00 14 57"
    assert wire.subscribe(wire.mask_for({1, 10001, 20001})).hex(" ") == "08 00 50 00 03 01 08 08"
    damaged, sound = "09 00 40 00 43 00 14 02 56", "09 00 40 00 43 00 14 01 56"
    assert list(wire.parse(bytes.fromhex(damaged + sound + "0F 00 80"))) == [wire.Memory(wire.Output(21), 0)]


@given(st.sampled_from([0x18, 0x40, 0x51, 0x80, 0x84, 0xA4, 0xC4]), st.binary(max_size=18), st.binary(max_size=3))
def test_a_record_gives_one_reply_at_most(kind, data, rest):
    assert len(list(wire.parse(record(kind, data) + rest))) <= 1


def test_start_shows_stop_and_moves_no_point(rig):
    assert rig.troubles == [Trouble.STARTING, None]
    assert rig.at_start == [("extended", 101, 0), ("on", 30, 0)]


@pytest.mark.parametrize(
    ("state", "power_on", "trouble"),
    [(OFF, True, None), (OFF, False, Trouble.POWER_OFF), (STOPPED, True, Trouble.STOPPED)],
)
def test_start_switches_power_on_but_ends_no_emergency_stop(state, power_on, trouble):
    rig = Rig(power_on=power_on)
    rig.station.state = state
    assert rig.start().troubles == [Trouble.STARTING, trouble]
    assert rig.station.state == (state if trouble else 0)


def evening(rig):
    station = rig.station
    station.state, station.loconet, station.can = OFF, {300: False}, {(2, 7): 0x0100}
    rig.bus.start(rig.news.append)
    rig.wait(4)
    rig.points[0].move(1, nothing)
    rig.signal.show("go", urgent=False)
    rig.arm.show("go", urgent=False)
    rig.wait(1.5)
    station.set_rbus(12, 3, True)
    station.set_loconet(300, True)
    station.set_can(2, 7, 0x1100)
    station.turnouts[11] = 1
    station.broadcast(1, station._turnout(11))
    rig.signal.show("stop", urgent=True)
    rig.arm.show("stop", urgent=True)
    rig.bus.emergency_stop(True)
    rig.wait(1.5)
    count = rig.network.count
    rig.wait(4.5)
    return count


def test_each_datagram_is_dropped_in_turn():
    with loopback() as near, loopback() as far:
        total = evening(Rig((near, far)))
        assert total > 100
        for victim in range(1, total + 1):
            rig = Rig((near, far))
            rig.network.loses = lambda *_, network=rig.network, victim=victim: network.count == victim
            evening(rig)
            heard = [it for it, _ in itertools.groupby(rig.station.heard())]
            assert heard[:2] == [("extended", 101, 0), ("on", 30, 0)], victim
            assert heard[2:5] == [("on", 11, 1), ("extended", 101, 2), ("on", 30, 1)], victim
            assert heard[5:] == [("extended", 101, 0), ("on", 30, 0)], victim
            assert rig.longest_pulse() < 0.45, victim
            assert rig.troubles == [Trouble.STARTING, None], victim
            assert rig.meddled == [Meddled(11)], victim
            assert [levels[-1] for levels in rig.levels.values()] == [True] * 3, victim
            assert rig.station.state == STOPPED, victim


@pytest.mark.parametrize("seed", range(30))
def test_on_a_bad_network_a_throw_arrives_or_is_a_fault_and_all_ends_safe(rig, seed):
    chance = random.Random(seed)
    rig.network.loses = lambda *_: chance.random() < 0.15
    rig.network.delay = lambda _: chance.choice([0.002, 0.002, 0.05, 0.12])
    for _ in range(8):
        rig.station.rails.clear()
        before, side, left = len(rig.troubles), chance.randrange(2), []
        ready = rig.troubles[-1] is None
        rig.points[0].move(side, lambda left=left: left.append(True))
        for each in rig.signal, rig.arm:
            each.show("go", urgent=False)
        rig.wait(chance.random())
        for each in rig.signal, rig.arm:
            each.show("stop", urgent=True)
        rig.wait(5)
        assert ("on", 11, side) in rig.station.heard() or not ready or any(rig.troubles[before:])
        assert rig.troubles[-1] or (rig.station.aspects[101], rig.station.turnouts[30]) == (0, 1)
    rig.network.cut(False, False)
    rig.wait(6)
    assert (rig.troubles[-1], rig.station.coils) == (None, set())
    assert (rig.station.aspects[101], rig.station.turnouts[30]) == (0, 1)


def test_a_lost_repeat_is_not_taken_for_delivered(rig):
    """The station remembers the same side already, so its memory alone would agree."""
    rig.station.turnouts[11] = 2
    lost = []
    rig.network.loses = lambda _, data: wire.basic(11, 1, True) in data and not lost and not lost.append(data)
    rig.points[0].move(1, nothing)
    rig.wait(2)
    assert lost
    assert rig.station.heard() == [("on", 11, 1)]


def test_a_lost_proceed_is_not_repeated_after_a_stop(rig):
    rig.network.cut()
    rig.signal.show("go", urgent=False)
    rig.wait(0.1)
    rig.network.cut(False, False)
    rig.signal.show("stop", urgent=True)
    rig.wait(2)
    assert rig.station.heard() == [("extended", 101, 0)]


def test_tries_are_bounded_and_end_in_a_fault_within_two_seconds(rig):
    tries = []
    rig.network.loses = lambda _, data: wire.basic(11, 1, True) in data and not tries.append(data)
    rig.points[0].move(1, lambda: rig.clock.later(2, lambda: rig.news.append("two seconds")))
    rig.wait(20)
    assert len(tries) == 4
    assert rig.news[2:4] == [BusStatus(Trouble.UNCONFIRMED, "DCC 11"), "two seconds"]


def test_stops_go_out_blind_when_answers_are_lost(rig):
    rig.network.cut(outward=False)
    rig.wait(2)
    assert rig.troubles[-1] is Trouble.NO_ANSWER
    rig.wait(3)
    rig.station.rails.clear()
    rig.points[0].move(1, nothing)
    rig.signal.show("go", urgent=False)
    rig.arm.show("stop", urgent=True)
    rig.wait(2)
    assert rig.station.heard() == [("on", 30, 0)]
    assert rig.longest_pulse() < 0.2


@pytest.mark.parametrize("mishap", ["cable", "short", "close", "reboot"])
def test_every_on_gets_its_off(rig, mishap):
    rig.points[0].move(1, nothing)
    rig.wait(0.06)
    assert rig.station.coils == {(11, 1)}
    short = partial(rig.station.set_state, SHORT | OFF)
    {"cable": rig.network.cut, "short": short, "close": rig.bus.close, "reboot": rig.station.reboot}[mishap]()
    rig.wait(5)
    rig.network.cut(False, False)
    rig.station.set_state(0)
    rig.wait(3)
    assert not rig.station.coils


def test_the_off_is_sent_even_if_the_loop_stands(rig):
    failsafes = []
    rig.clock.failsafe = lambda delay, callback: failsafes.append(callback)
    rig.points[0].move(1, nothing)
    rig.wait(0.06)
    failsafes[0]()
    rig.wait(0.01)
    assert rig.station.heard("on", "off") == [("on", 11, 1), ("off", 11, 1)]


def test_a_stop_overtakes_points_and_one_coil_is_on_at_a_time(rig):
    for point in rig.points:
        point.move(1, nothing)
    rig.wait(0.06)
    rig.points[3].withdraw()
    rig.arm.show("stop", urgent=True)
    rig.wait(3)
    pulses = [(11, 1), (30, 0), (12, 1), (13, 1), (15, 1)]
    assert rig.station.heard("on", "off") == [(kind, *it) for it in pulses for kind in ("on", "off")]


def test_a_coil_keeps_its_duty_and_holds_up_no_other(rig):
    for turn in range(240):
        rig.points[0].move(turn % 2, nothing)
        rig.wait(0.25)
    assert 6 <= len(rig.station.heard()) * 0.15 <= 1.5 + 6
    rig.points[1].move(1, nothing)
    rig.wait(0.5)
    assert ("on", 12, 1) in rig.station.heard()


def test_a_station_that_never_confirms_burns_no_coil():
    rig = Rig()
    rig.network.loses = lambda outward, data: not outward and data[4:7] == bytes([0x43, 0, 29])
    rig.start().wait(300)
    assert rig.news == [BusStatus(Trouble.STARTING), BusStatus(Trouble.UNCONFIRMED, "DCC 30")]
    assert 10 < len(rig.station.heard("on")) * 0.15 <= 1.5 + 30


def test_a_started_throw_is_seen_through_if_its_successor_is_withdrawn(rig):
    rig.wait(0.05)
    rig.network.cut()
    rig.points[0].move(1, lambda: rig.network.cut(False, False))
    rig.points[0].move(0, nothing)
    rig.points[0].withdraw()
    rig.wait(2)
    assert rig.station.heard() == [("on", 11, 1)]


def test_detectors_are_unknown_until_they_report(rig):
    assert rig.levels == {"rbus": [False], "loconet": [], "can": []}
    rig.station.set_loconet(300, False)
    for value in 0x0100, 0x1000, 0x0000, 0x0100:
        rig.station.set_can(2, 7, value)
    rig.wait(10)
    assert (rig.levels["loconet"], rig.levels["can"]) == ([False], [False, True, None, False])
    rig.station.can.clear()
    rig.wait(5)
    assert rig.levels["can"][-1] is None


def test_a_reboot_between_two_probes_is_noticed(rig):
    rig.station.set_loconet(300, False)
    rig.wait(0.1)
    rig.station.loconet.clear()
    rig.station.reboot(OFF)
    rig.wait(4)
    assert rig.troubles[2:] == [Trouble.RESTARTED, None]
    assert rig.levels == {"rbus": [False, None, False], "loconet": [False, None], "can": []}
    assert (rig.station.aspects, rig.station.state, rig.meddled) == ({101: 0}, 0, [])


@pytest.mark.parametrize(
    ("state", "more", "trouble"),
    [
        (OFF, 0, Trouble.POWER_OFF),
        (OFF | SHORT, 0, Trouble.OVERLOAD),
        (0, 0x04, Trouble.OVERLOAD),
        (PROGRAMMING, 0, Trouble.PROGRAMMING),
        (STOPPED, 0, Trouble.STOPPED),
    ],
)
def test_the_track_is_watched_even_without_a_broadcast(rig, state, more, trouble):
    rig.station.state, rig.station.more = state, more
    rig.wait(3)
    assert rig.troubles[2:] == [trouble]
    rig.station.more = 0
    rig.bus.set_power(True)
    rig.wait(3)
    assert rig.troubles[2:] == [trouble, None]


def test_a_reconnection_does_not_switch_power_on(rig):
    rig.network.cut()
    rig.wait(3)
    rig.station.set_state(OFF)
    rig.network.cut(False, False)
    rig.wait(3)
    assert rig.troubles[2:] == [Trouble.NO_ANSWER, Trouble.POWER_OFF]


def test_the_emergency_stop_holds_until_it_is_lifted_and_power_on_is_given(rig):
    rig.points[0].move(1, nothing)
    rig.bus.emergency_stop(True)
    rig.wait(0.01)
    assert rig.station.state == STOPPED
    for release in lambda: rig.station.set_state(0), lambda: rig.bus.set_power(True), rig.station.reboot:
        release()
        rig.wait(3)
        assert (rig.station.state, rig.troubles[-1]) == (STOPPED, None)
    rig.bus.emergency_stop(False)
    rig.wait(3)
    assert (rig.station.state, rig.troubles[-1]) == (STOPPED, Trouble.STOPPED)
    rig.bus.set_power(True)
    rig.wait(1)
    assert (rig.station.state, rig.troubles[-1]) == (0, None)


def test_another_throttle_is_reported_but_not_old_memories():
    rig = Rig()
    rig.station.turnouts[12] = 2
    rig.start().station.switch(99, 1)
    rig.station.switch(13, 0)
    rig.station.set_aspect(101, 2)
    rig.wait(5)
    assert rig.meddled == [Meddled(13), Meddled(101, extended=True)]


@pytest.mark.parametrize(
    ("flaw", "status"),
    [
        ({"locked": True}, BusStatus(Trouble.LOCKED)),
        ({"knows_extended": False}, BusStatus(Trouble.UNCONFIRMED, "extended 101")),
    ],
)
def test_a_station_that_cannot_do_it_is_never_ready(flaw, status):
    rig = Rig()
    vars(rig.station).update(flaw)
    rig.start().wait(20)
    assert rig.news == [BusStatus(Trouble.STARTING), status]


def test_pictures_are_refreshed_and_the_station_keeps_hearing_from_us():
    rig = Rig(refresh=10).start()
    rig.wait(20)
    assert rig.station.heard() == [("extended", 101, 0), ("on", 30, 0)] * 2
    assert rig.station.clients
    rig.bus.close()
    rig.wait(1)
    assert not rig.station.clients


def hold_up(rig, record, seconds, doubled=False):
    """The next datagram with this record."""

    def loses(outward, data):
        if outward and record in data:
            rig.network.cut(False, False)
            rig.clock.later(seconds, partial(rig.station.receive, data, "box"))
            return not doubled
        return False

    rig.network.loses = loses


@pytest.mark.parametrize("doubled", [False, True])
@pytest.mark.parametrize("seconds", [0.2, 0.6, 5])
def test_an_on_that_comes_after_its_off_gets_another(rig, seconds, doubled):
    hold_up(rig, wire.basic(11, 1, True), seconds, doubled)
    rig.points[0].move(1, nothing)
    rig.wait(8)
    assert len(rig.station.heard("on")) == 2
    assert rig.longest_pulse() < 0.45


def test_a_late_power_on_does_not_undo_a_power_off(rig):
    rig.station.set_state(OFF)
    hold_up(rig, wire.POWER_ON, 1)
    rig.bus.set_power(True)
    rig.wait(0.5)
    rig.bus.set_power(False)
    rig.wait(3)
    assert (rig.station.state, rig.troubles[-1]) == (OFF, Trouble.POWER_OFF)


def test_a_station_that_will_not_stop_is_switched_off_until_the_emergency_is_lifted(rig):
    rig.station.knows_stop = False
    rig.bus.emergency_stop(True)
    rig.wait(1.5)
    assert rig.station.state == OFF
    for holding, state in (True, OFF), (False, 0):
        rig.bus.emergency_stop(holding)
        rig.bus.set_power(True)
        rig.wait(0.5)
        assert rig.station.state == state


def test_a_reboot_ends_no_throttles_emergency_stop(rig):
    rig.station.set_state(STOPPED)
    rig.wait(1)
    rig.station.reboot(OFF)
    rig.wait(5)
    assert (rig.station.state, rig.troubles[-1]) == (OFF, Trouble.POWER_OFF)


def test_a_loconet_report_counts_while_the_r_bus_is_still_scanned():
    rig = Rig()
    rig.bus.start(rig.news.append)
    rig.wait(0.5)
    rig.station.set_loconet(300, False)
    rig.wait(0.1)
    assert (rig.levels["loconet"], rig.levels["rbus"]) == ([False], [])
