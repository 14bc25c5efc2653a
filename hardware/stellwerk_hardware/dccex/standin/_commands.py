"""What the stand-in does with a command: power, accessories, turnouts, sensors, outputs. It has no locos."""

import re

from stellwerk_hardware.dccex.standin._rails import Packet, Rails

IDENTITY = "<iDCC-EX V-5.6.0 / MEGA / STANDARD_MOTOR_SHIELD G-master-202605011818Z>"
REJECTED = ["<X>"]
DONE = ["<O>"]
_REAL_PINS = range(2, 70)


def number(word: str) -> int:
    """A parameter as a signed 16-bit number. Digits wrap, and letters are hashed."""
    value = 0
    for char in word.removeprefix("-").upper():
        value = value * 10 + int(char) if char.isdigit() else (value * 33) ^ ord(char)
    return ((-value if word.startswith("-") else value) + 0x8000) % 0x10000 - 0x8000


def _from_linear(linear: int) -> tuple[int, int]:
    """Division as in C, which rounds towards zero."""
    quotient = int((linear - 1) / 4)
    return quotient + 1, linear - 1 - 4 * quotient


class Commands:
    """The station's memory. A reset makes a new one."""

    def __init__(self, rails: Rails, low_pins: set[int]) -> None:
        self._rails = rails
        self._low_pins = low_pins
        self._sensors: dict[int, tuple[int, int]] = {}  # pin and pull-up by id, oldest first
        self._active: set[int] = set()
        self._outputs: dict[int, tuple[int, int, int]] = {}  # pin, flags and state by id
        self.power = {"A": False, "B": False}
        self._turnouts: dict[int, tuple[int | None, bool]] = {}  # linear address (None for a pin), and thrown
        self._turnout_pins: dict[int, int] = {}
        self.paused = False
        self.cut_off = False  # by an overload
        self.pins: dict[int, bool] = {}
        self.queued: str | None = None  # the kind of packet that the last command queued

    def run(self, text: str) -> list[str]:
        """`text` is what stood between the brackets."""
        self.queued = None
        opcode, rest = text.lstrip(" ")[:1], text.lstrip(" ")[1:]
        if not opcode or not re.fullmatch(r"(?: *-?\w+\b)* *", rest, re.ASCII) or len(rest.split()) >= 10:
            return REJECTED
        values = [number(word) for word in rest.split()]
        match opcode:
            case "#":
                return ["<# 50>"]
            case "s":
                return [IDENTITY, *self.power_lines(), *self._turnout_states(), *self._sensor_states()]
            case "0" | "1":
                return self._switch(opcode == "1", rest.strip().upper())
            case "a":
                return self._basic(values)
            case "A" if len(values) == 2 and -3 <= values[0] <= 2044 and 0 <= values[1] <= 31:
                return self._queue(Packet("extended", *values))
            case "!" if not values:
                return self._queue(Packet("estop"))
            case "!" if rest in ("P", "R"):
                changed, self.paused = self.paused != (rest == "P"), rest == "P"
                word = "PAUSED" if self.paused else "RESUMED"
                return [f"<!{word}>", f"HmESTOP {word}"] * changed + (
                    self._queue(Packet("estop")) if self.paused else []
                )
            case "T":
                return self._turnout(rest.upper().split(), values)
            case "Q":
                return self._sensor_states()
            case "S":
                return self._sensor(values)
            case "Z":
                return self._output(values)
            case "z" if len(values) == 1 and values[0]:
                self._write(abs(values[0]), values[0] > 0)
                return []
            case "A" | "z" | "!":
                return REJECTED
        details = (f"<* p[{index}]={value} (0x{value & 0xFFFF:X}) *>" for index, value in enumerate(values))
        return [f"<* Opcode={opcode} params={len(values)} *>", *details, *REJECTED]

    def scan(self) -> list[str]:
        """Report the sensors whose pins have changed."""
        low = {sensor for sensor, (pin, _) in self._sensors.items() if pin in self._low_pins}
        changed, self._active = low ^ self._active, low
        return [self._sensor_state(sensor) for sensor in reversed(self._sensors) if sensor in changed]

    def power_lines(self) -> list[str]:
        main, prog = self.power["A"] and not self.cut_off, self.power["B"]
        lines = [f"<p{main:d} A>", f"<p{prog:d} B>"]
        lines += [f"<p{main:d}>"] if main == prog else []
        lines += ["<p1 MAIN>"] * main + ["<p1 PROG>"] * prog
        letters = ("X" if self.cut_off else "A" if main else "a") + ("B" if prog else "b")
        return [*lines, f'<@ 0 2 "PWR {("Off", "On")[main] if main == prog else letters}">']

    def _switch(self, on: bool, which: str) -> list[str]:
        if re.fullmatch("[C-H]", which):
            return [f"<* Error: Track {which} does not exist *>"]
        tracks = {"": "AB", "MAIN": "A", "A": "A", "PROG": "B", "B": "B"}.get(which)
        if tracks is None:
            return REJECTED
        before = dict(self.power)
        self.power.update(dict.fromkeys(tracks, on))
        self._rails.powered = self.power["A"] and not self.cut_off
        return [] if before == self.power else self.power_lines()

    def _basic(self, values: list[int]) -> list[str]:
        if len(values) == 2:
            values = [*_from_linear(values[0]), values[1]]
        values[1:2] = [subaddress % 256 for subaddress in values[1:2]]  # it is kept in a byte
        if len(values) not in (3, 4) or not all(0 <= v < n for v, n in zip(values, (512, 4, 2, 2), strict=False)):
            return REJECTED
        kind = "off" if values[3:] == [0] else "on"
        return self._queue(Packet(kind, (values[0] - 1) * 4 + values[1] + 1, values[2]), timed=len(values) == 3)

    def _queue(self, packet: Packet, timed: bool = False) -> list[str]:
        self.queued = "type=7 length=2" if timed else "type=0 length=3"
        self._rails.put(packet, timed)
        return []

    def _turnout(self, words: list[str], values: list[int]) -> list[str]:
        match words[1:], values:
            case _, []:
                return self._turnout_states() or REJECTED
            case [], [number] if self._turnouts.pop(number, None):
                return DONE
            case ["VPIN", _], [number, _, pin]:
                self._turnout_pins[number] = pin
                self._turnouts[number] = (None, False)
                return DONE
            case ["DCC", *_], [number, _, *address]:
                linear = address[0] if len(address) == 1 else (address[0] - 1) * 4 + address[1] + 1 if address else 0
                if 0 < linear <= 2048 and (len(address) == 1 or address[0] < 512):
                    self._turnouts[number] = (linear, True)
                    return DONE
            case [word], [number, _] if number in self._turnouts:
                return self._work_turnout(number, word)
        return REJECTED

    def _work_turnout(self, number: int, word: str) -> list[str]:
        linear, before = self._turnouts[number]
        if word == "X" and linear:
            where = "{} {} {:d}>".format(*_from_linear(linear), before)
            return [f"<H {number} DCC {where}", f"<H {number} {where}"]
        if word not in ("0", "1", "C", "T"):
            return REJECTED
        thrown = word in ("1", "T")
        self._turnouts[number] = (linear, thrown)
        if linear is None:
            self.pins[self._turnout_pins[number]] = not thrown
        elif linear <= 2044:
            self._queue(Packet("on", linear, thrown), timed=True)
        return [f"<H {number} {thrown:d}>"] * (thrown != before)

    def _turnout_states(self) -> list[str]:
        return [f"<H {number} {thrown:d}>" for number, (_, thrown) in self._turnouts.items()]

    def _sensor(self, values: list[int]) -> list[str]:
        match values:
            case []:
                return [f"<Q {sensor} {pin} {pull}>" for sensor, (pin, pull) in reversed(self._sensors.items())]
            case [sensor]:
                self._active.discard(sensor)
                return DONE if self._sensors.pop(sensor, None) else REJECTED
            case [sensor, pin, pull]:
                self._sensor([sensor])
                self._sensors[sensor] = (pin, pull)
                return DONE
        return REJECTED

    def _sensor_states(self) -> list[str]:
        return [self._sensor_state(sensor) for sensor in reversed(self._sensors)]

    def _sensor_state(self, sensor: int) -> str:
        return f"<{'Q' if sensor in self._active else 'q'} {sensor}>"

    def _output(self, values: list[int]) -> list[str]:
        match values:
            case [] if self._outputs:
                return [f"<Y {output} {pin} {flags} {on}>" for output, (pin, flags, on) in self._outputs.items()]
            case [output] if self._outputs.pop(output, None):
                return DONE
            case [output, on] if output in self._outputs:
                pin, flags, _ = self._outputs[output]
                self._outputs[output] = (pin, flags, on)
                self._write(pin, bool(on ^ (flags & 1)))
                return [f"<Y {output} {on}>"]
            case [output, pin, flags]:
                self._outputs[output] = (pin, flags, 0)
                self._write(pin, bool(flags & 1))
                return DONE
        return REJECTED

    def _write(self, pin: int, high: bool) -> None:
        if pin in _REAL_PINS:
            self.pins[pin] = high
