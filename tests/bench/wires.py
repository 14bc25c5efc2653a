"""The example bench on a virtual clock: two stand-in stations, joined pin to pin."""

from hardware.cable import Cable
from stellwerk.cli._cases import _run_case
from stellwerk.testing.opening import open_bench
from stellwerk.testing.rigs._clock import SteppedClock
from stellwerk.testing.wired import WiredRig
from support import EXAMPLES, table

STATION, BENCH = ((EXAMPLES / "bench" / name).read_text() for name in ("station.yaml", "bench.yaml"))


class Wires:
    """`crossed` leads a pin to another at the far end, or to None for a broken wire."""

    def __init__(self, monkeypatch, station=STATION, bench=BENCH, crossed=None):
        self.clock = SteppedClock()
        self.box, self.bench = Cable(self.clock.scheduler), Cable(self.clock.scheduler)
        self.crossed = crossed or {}
        for near, far in (self.box, self.bench), (self.bench, self.box):
            near.firmware.on_output = lambda pin, high, far=far: far.firmware.pull(self.crossed.get(pin, pin), not high)
        cables = {"box.port": self.box, "bench.port": self.bench}
        monkeypatch.setattr("stellwerk_hardware.dccex._bus.SerialPort", lambda port, *_: cables[port])
        self.clock.scheduler.advance(1)
        self.table = table(station)
        self.wiring = open_bench("bench.yaml", self.table.layout, bench)

    def start(self, vcd=None):
        return WiredRig(self.table, self.wiring, self.clock, vcd=vcd)

    def run(self, script):
        verdict, reason = _run_case(self.start, script.replace(";", "\n"))
        return verdict if verdict == "ok" else f"{verdict} {reason}"

    def high(self, cable):
        return {pin for pin, high in cable.firmware.commands.pins.items() if high}
