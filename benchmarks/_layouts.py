"""Layouts of any size: a single line with passing stations, numbered from 0. Each has two points and eight routes.

-- [S0] A0> [A0] W0 -- <P0a [G0a] N0a> -- V0 [F0] <F0 [S1] ...
                    \\- <P0b [G0b] N0b> -/
"""

import itertools
import json
from collections.abc import Iterator, Mapping

from benchmarks._report import Failed
from benchmarks._wiring import DETECTOR_PINS, SIGNAL_PIN
from stellwerk.loading import load
from stellwerk.table import Table

SIGNAL_ADDRESS = 2000
_QUICK = {"throw_time": 0.05, "clear_delay": 0, "release_time": 0.05}


def _tracks(stations: int) -> Iterator[str]:
    yield "West [S0] A0> [A0] W0.tip"
    for n in range(stations):
        yield f"W{n}.right <P{n}a [G{n}a] N{n}a> V{n}.right"
        yield f"W{n}.left <P{n}b [G{n}b] N{n}b> V{n}.left"
        onward = f"A{n + 1}> [A{n + 1}] W{n + 1}.tip" if n + 1 < stations else "East"
        yield f"V{n}.tip [F{n}] <F{n} [S{n + 1}] {onward}"


def unwired(points: int) -> str:
    return "format: 1\ntracks:\n" + "".join(f"  - {line}\n" for line in _tracks(points // 2))


def wired(points: int, port: str | None, on_rails: bool = False) -> str:
    """Everything is on the pins of one DCC-EX station, since the rails would pace a benchmark to 10 commands a second.

    With `on_rails`, the points and the signal A0 are DCC accessories instead. Without a `port`, all is on mock GPIO.
    """
    numbers, pins, addresses = range(points // 2), itertools.count(100 if port else 0), itertools.count(1)
    bus, sense = ("dcc", "") if port else ("gpio", " occupied=low debounce=1ms")
    spec = {"type": "dccex", "port": port, "boot_wait": 0, "refresh": 0} if port else {"type": "gpio", "pins": "mock"}
    movables = [f"{letter}{n}" for n in numbers for letter in "WV"]
    signals = [it.format(n) for n in numbers for it in ("A{}", "F{}", "N{}a", "N{}b", "P{}a", "P{}b")]
    sections = [it.format(n) for n in numbers for it in ("S{}", "A{}", "G{}a", "G{}b", "F{}")]
    sections += [*movables, f"S{len(numbers)}"]
    first = f"dcc extended {SIGNAL_ADDRESS} hp0=0 hp1=1 hp2=2" if on_rails else f"{bus} relay {SIGNAL_PIN}"
    blocks: dict[str, Mapping[str, object]] = {
        "buses": {bus: spec},
        "points": {
            it: {"drive": f"dcc {next(addresses)}" if on_rails else f"{bus} relay {next(pins)}"} for it in movables
        },
        "signals": {it: {"drive": first if it == "A0" else f"{bus} relay {next(pins)}"} for it in signals},
        "sections": {it: {"detector": f"{bus} {DETECTOR_PINS.get(it) or next(pins)}{sense}"} for it in sections},
        "settings": _QUICK,
    }
    return unwired(points) + "".join(
        f"{key}:\n" + "".join(f"  {name}: {json.dumps(value)}\n" for name, value in block.items())
        for key, block in blocks.items()
    )


def table_of(text: str) -> Table:
    loaded = load(text)
    if loaded.table is None:
        raise Failed(f"the layout has mistakes: {[it for it in loaded.problems if not it.warning][:3]}")
    return loaded.table
