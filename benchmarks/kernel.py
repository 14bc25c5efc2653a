"""The kernel's cost for a route, and whether a journey costs more on a larger layout. Both in CPU time."""

import statistics
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from types import SimpleNamespace

from transitions import Machine

from benchmarks._first_release import against_first_release
from benchmarks._layouts import table_of, unwired
from benchmarks._report import Size, compared, require
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Equipment, State
from stellwerk.interlocking.model import events as ev
from stellwerk.language import SimulatedBox

Work = Callable[[], int]  # returns how often it has done what is measured
_JOURNEYS = "from benchmarks.kernel import _journeys; work = _journeys(10, 3)"


def measure(size: Size) -> Iterator[str]:
    route, trigger = _in_turns(size, _set_and_cancel(size.repeats), _bare_trigger(size.repeats * 20))
    yield compared("setting and cancelling a route", route, trigger, "µs", "one bare trigger", 25)
    large, small = _in_turns(size, *(_journeys(points, size.repeats // 40 + 1) for points in (size.points, 10)))
    yield compared(f"a train's journey, {size.points:,} points", large, small, "µs", "10 points", 1.5)
    if ratio := against_first_release(_JOURNEYS, size.rounds * 20):
        yield compared("the same, 10 points, against the first release", *ratio, "µs", "commit 19ab37f", 1.5)


def _in_turns(size: Size, *works: Work) -> list[float]:
    """The median microseconds of each."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(size.rounds * 4):
        for work, taken in zip(works, times, strict=True):
            began = time.process_time()
            count = work()
            taken.append((time.process_time() - began) / count * 1e6)
    return [statistics.median(taken) for taken in times]


def _bare_trigger(repeats: int) -> Work:
    """With no guard and no action, and called as the kernel calls it."""
    rows = [["go", "here", "there"], ["go", "there", "here"]]
    machine = Machine(model=None, states=["here", "there"], initial="here", transitions=rows, auto_transitions=False)
    model, trigger = SimpleNamespace(state="here"), machine.events["go"].trigger

    def work() -> int:
        require(all(trigger(model) for _ in range(repeats)), "a trigger was not taken")
        return repeats

    return work


def _set_and_cancel(repeats: int) -> Work:
    """Two routes take turns, so each setting throws a point. A route whose signal has cleared cannot be cancelled."""
    table = table_of(unwired(10))
    kernel = Interlocking(table, Equipment(), State.at_rest(table.layout, Equipment()))
    settings, cancel = [ev.SetRoute("A2", "N2b"), ev.SetRoute("A2", "N2a")] * (repeats // 2), ev.Cancel("A2")

    def work() -> int:
        for setting in settings:
            effects, refusal = kernel.handle(setting).effects, kernel.handle(cancel).refusal
            require(ev.Throw in map(type, effects) and not refusal, "a route was not set and cancelled")
        require(not kernel.state.holds, "a lock was left")
        return len(settings)

    return work


def _journeys(points: int, repeats: int) -> Work:
    """Through the station in the middle, by typed commands: in, out, and on to the next."""
    bench, n = SimulatedBox(table_of(unwired(points))), points // 4

    def over(sections: str) -> list[str]:
        return [it for a, b in pairwise(sections.split()) for it in (f"occupy {b}", f"vacate {a}", "wait 1s")]

    def journey(track: str, aspect: str) -> list[str]:
        return [
            *(f"occupy S{n}", f"route A{n} N{n}{track}", "wait 3s", f"expect signal A{n} {aspect}"),
            *over(f"S{n} A{n} W{n} G{n}{track}"),
            *("wait 11s", f"route N{n}{track} A{n + 1}", "wait 3s", f"expect signal N{n}{track} {aspect}"),
            *over(f"G{n}{track} V{n} F{n} S{n + 1}"),
            *(f"vacate S{n + 1}", "wait 11s"),
        ]

    script = (journey("b", "hp2") + journey("a", "hp1")) * repeats

    def work() -> int:
        for line in script:
            reply = bench.execute(line)
            require(reply.ok, reply.reason)
        require(not bench.box.kernel.state.holds, "the train left a lock behind")
        return 2 * repeats

    return work
