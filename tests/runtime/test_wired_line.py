"""The example line on all its buses, worked only through pins: mock GPIO, expander models and the DCC-EX stand-in."""

import itertools

import pytest

from hardware.cable import Cable
from hardware.mcp23017_model import Expander, I2cBus
from stellwerk.language import Session, log_lines
from stellwerk.runtime import Box, open_buses, wired
from stellwerk_hardware.scheduling import VirtualClock
from support import LINE, table

LINE_TABLE = table(
    LINE.replace("type: gpio", "type: gpio, pins: mock").replace("type: dccex", "type: dccex, refresh: 0")
)
LAYOUT = LINE_TABLE.layout


class Club:
    def __init__(self, pins, mocker):
        self.clock, self.gpio = VirtualClock(), pins.pin
        self.cable = Cable(self.clock)
        self.chips = {"desk": Expander(self._line(4)), "desk-lamps": Expander(), "keys": Expander(self._line(5))}
        i2c = I2cBus({LAYOUT.buses[name].address: chip for name, chip in self.chips.items()})
        mocker.patch("smbus2.SMBus", return_value=i2c)
        mocker.patch("stellwerk_hardware.dccex._bus.SerialPort", return_value=self.cable)
        self.box = Box(LINE_TABLE, wired(LAYOUT, open_buses(LAYOUT, self.clock)), self.clock)
        self.log = []
        self.box.listeners.append(lambda _, outcome: self.log.extend(log_lines(outcome, "en")))
        self.box.start()
        for name in LAYOUT.sections:
            self.occupy(name, False)
        for name, site in LAYOUT.sites.items():
            if site.key and name != "Fburg":
                self.key_contact(name, closed=True)
        self.set(LAYOUT.signals["60B"].feedback, low=True)
        self.wait(12)
        self.log.clear()

    def _line(self, number):
        return lambda active: (self.gpio(number).drive_low if active else self.gpio(number).drive_high)()

    def wait(self, seconds):
        self.clock.advance(seconds)

    def set(self, wire, low, sense=None):
        pin = (sense or wire.spec).pin
        if wire.bus == "gpio":
            (self.gpio(pin).drive_low if low else self.gpio(pin).drive_high)()
        elif wire.bus == "dcc":
            self.cable.firmware.pull(pin, low)
        else:
            self.chips[wire.bus].drive(pin, False if low else None)

    def occupy(self, section, occupied=True):
        self.set(LAYOUT.sections[section].detector, low=not occupied)

    def drive(self, sections):
        for behind, ahead in itertools.pairwise(sections.split()):
            self.occupy(ahead)
            self.wait(0.5)
            self.occupy(behind, False)
            self.wait(0.5)

    def key_contact(self, site, closed):
        wire = LAYOUT.sites[site].key
        self.set(wire, closed, *wire.spec.values())

    def hold(self, site, buttons, down=True):
        for name in buttons.split():
            self.set(LAYOUT.sites[site].buttons[name], low=down)
            self.wait(0.06)

    def press(self, site, buttons):
        self.hold(site, buttons)
        self.wait(0.3)
        self.hold(site, buttons, down=False)

    def level(self, wire):
        (pin,) = wire.spec.pins
        return bool(self.gpio(pin).state if wire.bus == "gpio" else self.chips[wire.bus].output(pin))

    def lamp(self, name):
        """On, off or blinking, by watching it for a second."""
        seen = set()
        for _ in range(4):
            seen.add(self.level(LAYOUT.lamps[name].wire))
            self.wait(0.25)
        return "blinking" if len(seen) == 2 else "on" if True in seen else "off"

    def covering(self):
        lit = [pin for pin in (6, 7, 8, 9) if self.gpio(pin).state]
        return {(6, 8): "red", (7, 9): "white"}[tuple(lit)]

    def pulses(self):
        """The coils that were pulsed since the last look."""
        coils = {10: "W11 left", 11: "W11 right", 12: "W12 left", 13: "W12 right"}
        pulsed = [name for pin, name in coils.items() if [it.state for it in self.gpio(pin).states] == [0, 1, 0]]
        assert all(len(self.gpio(pin).states) in (1, 3) for pin in coils)
        for pin in coils:
            self.gpio(pin).clear_states()
        return pulsed

    def expect(self, check):
        reply = Session(self.box).execute(f"expect {check}")
        assert reply.ok, reply.reason


@pytest.fixture
def club(mock_pins, mocker):
    return Club(mock_pins, mocker)


def test_a_whole_crossing_at_adorf_by_pins_and_lamps(club):
    assert club.pulses() == ["W11 right", "W12 left"]
    assert (club.covering(), club.lamp("W11.right"), club.lamp("W12.left")) == ("white", "on", "on")
    club.press("Adorf", "W12")  # without the key
    assert (club.pulses(), club.covering()) == ([], "white")

    club.drive("SF A10 W11 G11")  # the first train
    club.key_contact("Adorf", closed=False)
    club.wait(0)
    assert club.covering() == "red"
    club.wait(1)
    club.press("Adorf", "W12")
    assert (club.lamp("W12.right"), club.pulses()) == ("blinking", ["W12 right"])
    club.wait(1)
    assert (club.lamp("W12.right"), club.lamp("W12.left")) == ("on", "off")

    club.drive("SB F10 W12")  # the second, on an order past DF
    club.press("Adorf", "W12")  # under it
    assert club.pulses() == []
    club.drive("W12 G12")
    club.wait(3)
    assert (club.pulses(), club.lamp("W12.left"), club.covering()) == (["W12 left"], "on", "red")

    club.press("Adorf", "W11")
    club.wait(2)
    assert (club.pulses(), club.lamp("W11.left")) == (["W11 left"], "on")
    club.drive("G12 W11")
    club.key_contact("Adorf", closed=True)  # the key comes out while the train is still on the point
    club.wait(5)
    assert (club.pulses(), club.covering()) == ([], "red")
    club.drive("W11 A10 SF")
    assert (club.pulses(), club.covering()) == (["W11 right"], "red")
    club.wait(2)
    assert (club.covering(), club.lamp("W11.right")) == ("white", "on")

    club.drive("G11 W12 F10 SB")  # the first goes on
    club.wait(5)
    assert (club.pulses(), club.covering()) == ([], "white")


def test_a_key_switch_that_bounces_stays_red(club):
    for closed in [False, True] * 10:
        club.key_contact("Adorf", closed)
        club.wait(0.1)
        assert club.covering() == "red"
    club.wait(0.5)
    assert club.covering() == "white"


def test_a_command_cannot_override_a_real_key(club):
    club.key_contact("Adorf", closed=False)  # or its wire breaks
    club.wait(1)
    assert "a real key switch is wired" in Session(club.box).execute("key remove Adorf").reason
    assert club.covering() == "red"


def test_the_interface_on_an_expander(club):
    assert (club.lamp("LM5"), club.lamp("SHM5")) == ("off", "on")
    club.press("Fburg", "route")
    assert club.log == ["! Fburg: no key is in Fburg (Ril 436.0001Z01 2 (2))"]
    club.key_contact("Fburg", closed=True)
    club.wait(1)
    club.press("Fburg", "route")
    assert (club.lamp("LM5"), club.cable.rails()[-1] == ("on", 11, 1)) == ("on", False)
    club.press("Fburg", "consent")
    assert club.cable.rails()[-1] == ("on", 11, 1)
    club.drive("G5 B0 SF")
    club.wait(1)
    club.set(LAYOUT.signals["60B"].feedback, low=False)
    club.wait(0.1)
    assert (club.lamp("LM5"), club.lamp("SHM5")) == ("off", "off")


def test_the_desk_with_buttons_on_two_buses(club):
    club.press("Bstadt", "WGT W2")
    assert club.lamp("W2.left") == "blinking"
    club.press("Bstadt", "A N2")
    club.wait(2)
    assert [club.lamp(name) for name in ("A.proceed", "G2.set", "W2.locked", "G1.set")] == ["on", "on", "on", "off"]
    club.chips["desk-lamps"].history.clear()
    club.press("Bstadt", "FHT A")
    assert [level for pin, level in club.chips["desk-lamps"].history if pin == 14] == [True, False]
    club.occupy("G1")
    club.wait(31)
    assert [club.lamp(name) for name in ("A.proceed", "G2.set", "G1.occupied")] == ["off", "off", "on"]


@pytest.mark.parametrize("buttons", ["A", "A N1 N2", "N1 A F"])
def test_one_button_or_three_do_nothing_and_are_reported(club, buttons):
    club.press("Bstadt", buttons)
    (said,) = club.log
    assert "exactly two buttons" in said
    assert not club.box.kernel.state.runs


def test_a_stuck_button_does_nothing_and_does_not_lame_the_desk(club):
    club.hold("Bstadt", "A")
    club.wait(3.5)
    club.press("Bstadt", "N1")
    club.wait(2)
    assert "! Bstadt: button A is stuck, and is ignored" in club.log
    club.press("Bstadt", "N1")
    assert (club.box.kernel.state.runs, club.lamp("fault")) == ({}, "blinking")
    club.press("Bstadt", "F P1")
    club.expect("route F-P1 cleared")
    club.hold("Bstadt", "A", down=False)
    assert club.lamp("fault") == "off"


def test_buttons_that_are_down_when_their_expander_returns_do_nothing(club):
    club.press("Bstadt", "F P1")
    club.chips["desk"].present = False
    club.wait(1)
    club.hold("Bstadt", "P1 TF")
    assert club.lamp("fault") == "blinking"
    club.chips["desk"].present = True
    club.wait(3)
    club.expect("route P1-TF idle")
    club.expect("signal F hp1")  # that expander has only buttons


def test_an_expander_that_vanishes_makes_its_keys_unknown(club):
    club.press("Bstadt", "N1 TC")
    club.expect("signal N1 hp1")
    club.chips["keys"].present = False
    club.wait(0.3)
    for check in "signal N1 hp0", "site Ssp31 unknown", "point W31 unknown", "lamp SHM5 off":
        club.expect(check)


def test_a_lock_that_is_opened_under_a_route_drops_the_signal(club):
    club.press("Bstadt", "N1 TC")
    club.key_contact("W31", closed=False)
    club.wait(0.2)
    assert ("extended", 105, 0) in club.cable.rails()[-1:]


def test_the_release_magnet_and_the_way_out(club):
    magnet = LAYOUT.sites["Ssp31"].magnet
    club.press("Ssp31", "request")
    assert not club.level(magnet)
    assert Session(club.box).execute("key release Ssp31").ok
    club.press("Ssp31", "request")
    assert club.level(magnet)
    done = []
    club.box.shut_down(lambda: done.append(True))
    club.wait(5)
    assert (done, club.level(magnet), club.lamp("SHM5"), club.covering()) == ([True], False, "off", "red")
