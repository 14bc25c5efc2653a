"""What a layout or a bench file says of its hardware: buses, wiring phrases, terminals, and the traps of each board."""

from stellwerk.layout.wiring import _phrases as phrases
from stellwerk.layout.wiring._bench_file import BenchWiring, read_bench
from stellwerk.layout.wiring._boards import check_boards
from stellwerk.layout.wiring._buses import BUS_KEYS, read_buses
from stellwerk.layout.wiring._phrases import EXPANDER_PINS, SERVO_MICROSECONDS, Wiring
from stellwerk.layout.wiring._terminals import Job, Terminal, pin_name, terminals

__all__ = [
    "BUS_KEYS",
    "EXPANDER_PINS",
    "SERVO_MICROSECONDS",
    "BenchWiring",
    "Job",
    "Terminal",
    "Wiring",
    "check_boards",
    "phrases",
    "pin_name",
    "read_bench",
    "read_buses",
    "terminals",
]
