"""From a detector's report to the stop command, timed from outside the process."""

import random
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator

from benchmarks._report import Size, compared, require
from benchmarks._rig import Field, Process, Rig
from benchmarks._wiring import DETECTOR_PINS, PROCEED, STOP


def measure(size: Size) -> Iterator[str]:
    times: dict[str, list[float]] = defaultdict(list)
    with Rig() as rig:
        (_, loop), (_, callback) = rig.bare_loop(), rig.bare_callback()
        serial, gpio = _cleared(rig, *rig.box(2)), _cleared(rig, *rig.gpio_box())
        for _ in range(size.rounds):
            large = _cleared(rig, *rig.box(size.points))  # a new one, which has drawn nothing yet
            for _ in range(size.repeats):
                times["pyserial"].append(_stop(rig, loop))
                times["serial"].append(_stop_and_clear(rig, *serial))
                times["gpiozero"].append(_stop(rig, callback))
                times["gpio"].append(_stop_and_clear(rig, *gpio))
                times["idle"].append(_stop_and_clear(rig, *large))
            with rig.browsers(large[0], size.browsers, stations=size.points // 2 - 1, wait=False) as browsers:
                for name, until in ("drawing", "drawn\n"), ("loading", "open\n"):
                    while True:
                        times[name].append(_stop_and_clear(rig, *large))
                        if browsers.has_said(until):
                            break
                times["working"] += [_stop_and_clear(rig, *large) for _ in range(size.repeats)]
            large[0].kill()
    for what, ours, bare, most in ("detector", "serial", "pyserial", 2.5), ("GPIO pin", "gpio", "gpiozero", 3):
        medians = statistics.median(times[ours]), statistics.median(times[bare])
        yield compared(f"{what} to stop, median", *medians, "µs", f"bare {bare}", most)
    loaded = times["drawing"] + times["loading"] + times["working"]
    what = f"a stop under load, {size.points:,} points, p99"
    yield compared(what, _p99(loaded), _p99(times["serial"]), "µs", "one station, no load", 1.5)
    for name, figure in ("mean", statistics.mean), ("p99", _p99):
        what = f"a stop while the diagram is first drawn, {name}"
        yield compared(what, figure(times["drawing"]), figure(times["idle"]), "µs", "the same box, idle", 1.5)


def _cleared(rig: Rig, box: Process, field: Field) -> tuple[Process, Field]:
    field.heard.clear()
    box.type("route A0 N0a")
    rig.await_command(field, PROCEED)
    field.heard.clear()
    return box, field


def _stop(rig: Rig, field: Field) -> float:
    """Microseconds. Detectors take turns, since the box cuts off one that is restless for long."""
    pin = list(DETECTOR_PINS.values())[int(time.monotonic() / 3) % 2]
    rig.serve(random.uniform(0.002, 0.012))
    require(STOP not in field.heard, "the signal went to stop by itself")
    sent = field.detect(pin, True)
    came = rig.await_command(field, STOP)
    field.heard.clear()
    field.detect(pin, False)
    return (came - sent) * 1e6


def _stop_and_clear(rig: Rig, box: Process, field: Field) -> float:
    taken = _stop(rig, field)
    for _ in range(500):  # it is refused until the box has taken the section for clear
        rig.serve(0.002)
        box.type("clear-again A0")
        if rig.serve(0.05, lambda: PROCEED in field.heard):
            break
    require(PROCEED in field.heard, "the signal did not clear again")
    return taken


def _p99(times: list[float]) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[98] if len(times) > 1 else times[0]
