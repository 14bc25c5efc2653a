"""The memory of a box's processes together, and what they do with a core while nothing happens."""

import time
from collections.abc import Iterator

from benchmarks._report import Size, require, row
from benchmarks._rig import Process, Rig


def measure(size: Size) -> Iterator[str]:
    with Rig() as rig:
        bare, _ = rig.bare_loop()
        demo = rig.start("stellwerk", "demo", "--port", 0, "--lang", "en", ready="http://")
        box, _ = rig.box(size.points)
        with rig.browsers(box, size.browsers, stations=size.points // 2 - 1):
            rig.serve(size.seconds / 2)
        with rig.browsers(demo, 1), rig.browsers(box, 1):
            rig.serve(size.seconds / 10)
            idle, asleep = _percent_of_a_core(rig, size.seconds, box, bare)
        rig.await_text(demo, "> clock")  # its story is being played
        require("! " not in box.output().partition("Bus dcc is ready")[2], "the box had a fault")
        least = bare.peak_megabytes()
        for what, process, most in ("the demo", demo, 90), (f"{size.points:,} points", box, 190):
            peak = process.peak_megabytes()
            figures = f"{peak:.1f} MB", f"{least:.1f} MB, bare pyserial", f"{peak / least:.2f}"
            yield row(f"memory of all processes, {what}", *figures, f"at most {most} MB", peak <= most)
    what = f"idle, {size.points:,} points"
    yield row(what, f"{idle:.1f}% of a core", f"{asleep:.1f}%, bare pyserial", "", "under 1%", idle < 1)


def _percent_of_a_core(rig: Rig, seconds: float, *processes: Process) -> list[float]:
    began, before = time.monotonic(), [it.cpu_seconds() for it in processes]
    rig.serve(seconds)
    passed = time.monotonic() - began
    return [(it.cpu_seconds() - used) / passed * 100 for it, used in zip(processes, before, strict=True)]
