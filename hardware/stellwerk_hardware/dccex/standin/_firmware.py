"""The stand-in's board: bootloader, serial buffer and main loop. Too much input at once overruns it, as on a Mega."""

from collections import deque
from collections.abc import Callable

from stellwerk_hardware.dccex.standin._commands import IDENTITY, Commands
from stellwerk_hardware.dccex.standin._rails import Rails
from stellwerk_hardware.scheduling import Countdown, Scheduler

_BYTE = 10 / 115200
_RING = 63
_BOOT = 0.84
_BOOTLOADER_HOLD = 5.0
_SCAN = 0.015
_MOST_SLOTS = 361
# How long the main loop reads no input, fitted to the recorded bursts.
_COMMAND_TIME = 0.0014
_NEW_SLOT_TIME = 0.0086
_FIRST_SLOT_TIME = 0.03

_OFF = ["<p0 A>", "<p0 B>", "<p0>", '<@ 0 2 "PWR Off">']
_BANNER = [
    "<* License GPLv3 fsf.org (c) dcc-ex.com *>",
    *(f"<* WARNING: Check I2C {wire} line for short/pullup *>" for wire in ("SDA", "SCL")),
    "<* Scanning I2C bus for devices...\n  No I2C Devices found\n*>",
    *(f"<* MCP23017 I2C:{address:#x} Device not detected *>" for address in (0x20, 0x21)),
    *("<* Found PORTB pin 13 *>", "<* Pin 55 Max 1497mA (501) *>"),
    *("<* Found PORTB pin 12 *>", "<* Pin 54 Max 1497mA (501) *>"),
    "<* Timer 2 A=1 B=6 *>",
    *("<* HA mode *>", "<= A MAIN>", *_OFF, "<* HA mode *>", "<= B PROG>", *_OFF),
    *('<@ 0 0 "DCC-EX v5.6.0">', '<@ 0 1 "Lic GPLv3">', IDENTITY, '<@ 0 3 "Ready">', *_OFF),
]


class Firmware:
    def __init__(self, scheduler: Scheduler, send: Callable[[bytes], None]) -> None:
        self._scheduler = scheduler
        self._send = send
        self._low_pins: set[int] = set()
        self._wire: deque[tuple[float, int]] = deque()  # bytes on their way, each with its time of arrival
        self._loop, self._scan, self._overload = Countdown(scheduler), Countdown(scheduler), Countdown(scheduler)
        self.rails = Rails(scheduler)
        self.on_output: Callable[[int, bool], None] = lambda pin, high: None  # for a wire to another board
        self.reset()

    @property
    def booting(self) -> bool:
        return self._booting

    def reset(self) -> None:
        self.rails.reset()
        self.commands = Commands(self.rails, self._low_pins)
        self.crashed = False
        self._booting = True
        self._idle = False
        self._ring: deque[int] = deque()
        self._command: str | None = None
        self._quoted = 0
        self._slots = 0
        self._wire.clear()
        self._overload.cancel()
        self._loop.set(_BOOT, self._start)

    def receive(self, data: bytes) -> None:
        if self._booting:
            self._loop.set(_BOOTLOADER_HOLD, self._start)
            return
        start = max(self._scheduler.now(), self._wire[-1][0] if self._wire else 0)
        self._wire.extend((start + count * _BYTE, byte) for count, byte in enumerate(data, 1))
        if self._idle:
            self._run()

    def pull(self, pin: int, low: bool) -> None:
        """Hold an input pin low, or let it go high."""
        (self._low_pins.add if low else self._low_pins.discard)(pin)
        self._scan.set(_SCAN, self._report_sensors)

    def short_circuit(self, present: bool) -> None:
        if present:
            self._say(["<* TRACK A ALERT  2444mA *>"])
            self._draw_too_much(40)
        else:
            self._overload.cancel()
            self.commands.cut_off = False
            self.rails.powered = self.commands.power["A"]
            self._say(
                ["<* TRACK A POWER RESTORE (after   40msec) *>", "<* TRACK A NORMAL (after 20msec/20msec) 0mA *>"]
            )

    def _draw_too_much(self, pause: int) -> None:
        def cut() -> None:
            self.commands.cut_off, self.rails.powered = True, False
            self._say(
                [f"<* TRACK A POWER OVERLOAD 2444mA (max 1497mA) detected after  100msec. Pause {pause:4}msec *>"]
            )
            self._overload.set(pause / 1000, retry)

        def retry() -> None:
            self.commands.cut_off = False
            self._say([f"<* TRACK A POWER RESTORE (after {pause:4}msec) *>"])
            self._draw_too_much(min(2 * pause, 10000))

        self._say(["<* TRACK A CURRENT (100msec ignore) 2444mA *>"])
        self._overload.set(0.11, cut)

    def _start(self) -> None:
        self._booting = False
        self._say(_BANNER)
        self._run()

    def _say(self, lines: list[str]) -> None:
        if lines and not self.crashed and not self._booting:
            self._send("".join(f"{line}\n" for line in lines).encode("latin-1"))

    def _report_sensors(self) -> None:
        self._say(self.commands.scan())

    def _run(self) -> None:
        """One turn of the main loop: take in what has arrived, and carry out one command at most."""
        now, listening, self._idle = self._scheduler.now(), self._idle, False
        while self._wire and self._wire[0][0] <= now + 1e-6:
            byte = self._wire.popleft()[1]
            if len(self._ring) < _RING or listening:
                self._ring.append(byte)
        while self._ring and not self.crashed:
            if (command := self._take(chr(self._ring.popleft()))) is not None:
                self._loop.set(self._execute(command), self._run)
                return
        self._idle = True
        if self._wire and not self.crashed:
            self._loop.set(self._wire[0][0] - now, self._run)

    def _take(self, char: str) -> str | None:
        if self._command is None:
            self._command, self._quoted = ("" if char == "<" else None), 0
            return None
        if len(self._command) == _RING:
            self._command = None
            self._say(["<* Parse error: input buffer overflow *>"])
            return None
        self._command += char
        if self._quoted > 31:
            self._say(["<* Parse error: Unbalanced string *>"])
        elif self._quoted or char != ">":
            self._quoted = int(not self._quoted) if char == '"' else self._quoted + bool(self._quoted)
            return None
        command, self._command = self._command, None
        return command

    def _execute(self, text: str) -> float:
        """A '<' inside a command starts another, and what stood before it is refused."""
        busy = _COMMAND_TIME
        for part in text.split("<") if text.rstrip(">") else [text]:
            command, closed, _ = part.partition(">")
            before = dict(self.commands.pins)
            self._say(self.commands.run(command) if closed else ["<X>"])
            for pin, high in self.commands.pins.items() - before.items():
                self.on_output(pin, high)
            if command.startswith("S "):
                self._scan.set(_SCAN, self._report_sensors)
            if closed and self.commands.queued and self.rails.waiting > self._slots:
                slots = self._slots
                self._say([f"<* New DCC queue slot {self.commands.queued} loco=0 q1=0 q2={slots} created={slots} *>"])
                busy = _NEW_SLOT_TIME if slots else _FIRST_SLOT_TIME
                self._slots += 1
                self.crashed = self._slots > _MOST_SLOTS
        return busy
