"""Whether a stop goes ahead of the point commands that wait for the rails."""

from collections.abc import Iterator

from benchmarks._layouts import SIGNAL_ADDRESS
from benchmarks._report import Size, require, row
from benchmarks._rig import PATIENCE, Rig
from benchmarks._wiring import DETECTOR_PINS

STOP, PROCEED = (b"<A %d %d>" % (SIGNAL_ADDRESS, aspect) for aspect in (0, 1))


def measure(size: Size) -> Iterator[str]:
    stations = size.waiting // 2 + 2
    names = [f"{letter}{n}" for n in range(1, stations) for letter in "WV"][: size.waiting + 1]
    with Rig() as rig:
        box, station = rig.box(2 * stations, on_rails=True)
        box.type("route A0 N0a")
        rig.await_command(station, PROCEED)
        station.heard.clear()
        box.type("\n".join(f"point {name} left" for name in names))
        # The first leaves when the rails are free, and the rest wait behind it.
        require(rig.serve(PATIENCE, lambda: bool(station.heard)), "no point was thrown")
        rig.serve(0.05)
        station.heard.clear()
        station.detect(DETECTOR_PINS["G0a"], True)
        rig.await_command(station, STOP)
        waited = rig.serve(PATIENCE, lambda: len(station.heard) > size.waiting)
        require(waited, f"only {len(station.heard) - 1} point commands were waiting")
        place = list(station.heard).index(STOP) + 1
    what, in_turn = f"a stop behind {size.waiting} point commands", f"number {len(station.heard)}, if it queued"
    yield row(what, f"sent as number {place}", in_turn, "", "the next sent", place == 1)
