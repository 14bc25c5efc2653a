"""A box on its real buses, facing a bench. After each line, both ends of every wire must agree before the next."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from threading import Event

from stellwerk.interlocking.model import events as ev
from stellwerk.language import BadCommand, Failure, Reply, simulate, split
from stellwerk.layout import Aspect, SiteKind
from stellwerk.layout.wiring import BenchWiring
from stellwerk.live import LONGEST_SHUTDOWN
from stellwerk.runtime import bus_news, open_buses, wired
from stellwerk.simulation import SimulatedField
from stellwerk.table import Table
from stellwerk.testing import SetupError, Unsupported
from stellwerk.testing.rigs import Rig, RigClock, why_unsupported
from stellwerk.testing.wired._inputs import Inputs
from stellwerk.testing.wired._outputs import Outputs
from stellwerk.text import Language
from stellwerk.text import Message as M
from stellwerk_hardware.channels import Bus, BusStatus, HardwareError, Trouble

_MOST_REASONS = 6
_AT_STOP = (Aspect.HP0, Aspect.VR0, Aspect.DARK)
_WIRE = M(
    "{kind} {name} is {bench} at the bench, but {box} at the box",
    "{kind} {name} ist am Prüfstand {bench}, am Stellwerk aber {box}",
)
_QUEUED = M("the command for {name} has not left its bus", "der Befehl für {name} hat seinen Bus nicht verlassen")
_OF_BENCH = M("on the bench, {trouble}", "am Prüfstand: {trouble}")
_NOT = M("{kind} {name} is not {word}", "{kind} {name} ist nicht {word}")
_APART = M("after {seconds:g} s, {reasons}", "nach {seconds:g} s: {reasons}")
_NO_START = M("no clean start after {seconds:g} s: {reasons}", "kein sauberer Start nach {seconds:g} s: {reasons}")
_BRIEFLY = M("{reason}, less than {seconds:g} s later", "{reason}, keine {seconds:g} s später")
_NOT_SURE = M(
    "a bus was not working at the end. Look at the signals: they may not be at stop",
    "am Ende war ein Bus gestört. Signale ansehen: sie stehen vielleicht nicht auf Halt",
)


class WiredRig(Rig):
    def __init__(
        self, table: Table, wiring: BenchWiring, clock: RigClock, language: Language = "en", vcd: str | None = None
    ) -> None:
        super().__init__(clock, language, vcd)
        self._layout = table.layout
        self._wiring = wiring
        self._field = SimulatedField(table.layout, clock.scheduler)
        self._box_buses: dict[str, Bus] = {}
        self._bench_buses: dict[str, Bus] = {}
        self._bench_troubles = dict.fromkeys(wiring.buses, BusStatus(Trouble.STARTING))
        self._built = self._ready = self._ending = self._doubtful = False
        self._ended = Event()
        self._error: BaseException | None = None
        self._probes.listeners.append(lambda _: clock.scheduler.post(lambda: self._look()))
        try:
            clock.open(self._failed, self.close)
            self._start(table)
        except BaseException as error:
            self.close()
            if isinstance(error, HardwareError):
                raise SetupError(str(error).replace("add --simulate", "leave out the bench")) from None
            raise

    def execute(self, line: str) -> Reply:
        self._must_be_open()
        try:
            words = split(line)
            if not words:
                return Reply()
            action, values = self._session.grammar.parse(words)
            if why := why_unsupported(self._layout, self._wiring, action, values):
                raise Unsupported(why.render(self._language))
            if action == "expect":
                reply = self._expect(line, values)
            else:
                reply = self._clock.call(partial(self._carry_out, line, action, values))
        except BadCommand as error:
            return Reply(Failure.INVALID, error.message.render(self._language))
        if reply.wait:
            self._until(lambda: False, reply.wait)
        return self._in_step(reply)

    def wait_for(self, check: str, seconds: float) -> Reply:
        return self._in_step(super().wait_for(check, seconds))

    def _carry_out(self, line: str, action: str, values: Sequence[str]) -> Reply:
        if action in ("occupy", "vacate", "fault", "repair", "drive"):
            simulate(self._field, action, values)
        elif action == "turn_key" and values[1] in self._wiring.keys:
            self._outputs.set("key", values[1], "in" if values[0] == "insert" else "out")
        elif action == "power":
            self.box.set_power(values[0] == "on")
            self._field.set_power(values[0] == "on")
            if self._wiring.track_power:
                self._outputs.set("power", "track", values[0])
        else:
            return self._session.execute(line)
        return Reply()

    def _expect(self, line: str, values: Sequence[str]) -> Reply:
        """That something does not happen must stay true for a while. A signal gets no long time to drop, either."""
        negative, settle = len(values) == 4, self._wiring.settle
        stop = values[0] == "signal" and (values[-1] in _AT_STOP) != negative and values[-1] in tuple(Aspect)
        reply = super().wait_for(line, settle if stop else self._wiring.timeout)

        def broken() -> bool:
            nonlocal reply
            reply = self._session.execute(line)
            return not reply.ok

        if reply.ok and (stop or negative) and self._until(broken, settle):
            return replace(reply, reason=_BRIEFLY(reason=reply.reason, seconds=settle).render(self._language))
        return reply

    def _in_step(self, reply: Reply) -> Reply:
        if reply.ok and (reason := self._unmet(self._disagreements, self._wiring.timeout, _APART)):
            return Reply(Failure.UNEXPECTED, reason)
        return reply

    def _disagreements(self) -> Iterator[M]:
        yield from self._troubles_of_bench()
        levels, state = self._probes.levels, self.box.kernel.state
        if self._field.powered:
            yield from state.troubles.values() or (_QUEUED(name=name) for name in sorted(self._probes.queued))
        elif not state.troubles and any(bus.feeds_track for bus in self._box_buses.values()):
            yield _NOT(kind="power", name="track", word="off")
        for probe, level in levels.items():
            if probe.owner == "bench":
                at_box = levels[probe._replace(owner="box")]
                if at_box != level:
                    yield _WIRE(kind=probe.kind, name=probe.name, bench=level or "unknown", box=at_box or "unknown")
                elif probe.kind == "key" and state.slots[probe.name].inserted is None:  # it must rest first
                    yield _NOT(kind="key", name=probe.name, word=level)

    def _troubles_of_bench(self) -> Iterator[M]:
        return (_OF_BENCH(trouble=bus_news.trouble(*it)) for it in self._bench_troubles.items())

    def _unmet(self, reasons: Callable[[], Iterator[M]], seconds: float, wording: M) -> str | None:
        """Wait until there are no reasons. Otherwise, say which were left."""
        left: list[M] = []

        def none_left() -> bool:
            left[:] = reasons()
            return not left

        if self._until(none_left, seconds):
            return None
        said = [it.render(self._language) for it in left[:_MOST_REASONS]] + ["..."] * (len(left) > _MOST_REASONS)
        return wording(seconds=seconds, reasons="; ".join(said)).render(self._language)

    def _until(self, condition: Callable[[], bool], seconds: float) -> bool:
        met = super()._until(lambda: self._error is not None or condition(), seconds)
        self._must_be_sound()
        return met

    def _must_be_sound(self) -> None:
        if self._error:
            raise SetupError(f"the box has stopped on {self._error!r}") from self._error

    # Starting

    def _start(self, table: Table) -> None:
        steps: tuple[tuple[Callable[[], None], Callable[[], Iterator[M]]], ...] = (
            (partial(self._build, table), self._troubles_of_bench),
            (lambda: self.box.start(), self._not_clear),
            (self._set_to_normal, self._not_normal),
        )
        for step, reasons in steps:
            self._clock.call(step)
            if reason := self._unmet(reasons, self._wiring.start_timeout, _NO_START):
                raise SetupError(reason)
        self._ready = True
        self._log.clear()

    def _build(self, table: Table) -> None:
        layout, wiring, scheduler = table.layout, self._wiring, self._clock.scheduler
        self._box_buses = open_buses(layout, scheduler)
        normal = {name: movable.normal for name, movable in layout.movables.items()}
        self._make_box(table, wired(layout, self._box_buses, normal))
        self.box.listeners.append(lambda *_: self._hold_trains())
        self._bench_buses = open_buses(replace(layout, buses=wiring.buses, interrupts=wiring.interrupts), scheduler)
        self._outputs = Outputs(wiring, self._bench_buses, self._field, self._probes)
        self._inputs = Inputs(wiring, self._bench_buses, self._field, self._probes)
        self._built = True
        for name, bus in self._bench_buses.items():
            bus.start(partial(self._heard, name))

    def _hold_trains(self) -> None:
        if self._field.held != self.box.kernel.state.emergency:
            self._field.hold_trains(not self._field.held)

    def _heard(self, bus: str, news: object) -> None:
        if isinstance(news, BusStatus):
            self._bench_troubles.pop(bus, None)
            self._bench_troubles |= {bus: news} if news.trouble else {}
            self._look()

    def _not_clear(self) -> Iterator[M]:
        state = self.box.kernel.state
        yield from state.troubles.values() or self._disagreements()
        for name in () if state.troubles else self.box.channels.detectors:
            if state.sections[name].reading is not ev.Reading.CLEAR:
                yield _NOT(kind="section", name=name, word="clear")

    def _set_to_normal(self) -> None:
        """As a simulation starts, in which every section has a detector unless the layout says `none`."""
        self._inputs.following = True
        for bus in self._box_buses.values():
            bus.emergency_stop(False)  # a command station may still hold that of an earlier case
        unwired = tuple(it.name for it in self._layout.sections.values() if not (it.detector or it.no_detector))
        self.box.command(ev.Confirm(unwired, True))
        for name, movable in self._layout.movables.items():
            if self.box.kernel.state.points[name].position is movable.normal.other:
                self.box.command(ev.Move(name, movable.normal))

    def _not_normal(self) -> Iterator[M]:
        yield from self._disagreements()
        state, equipment = self.box.kernel.state, self.box.kernel.equipment
        for name, movable in self._layout.movables.items():
            point = state.points[name]
            if (point.target or name not in equipment.unproven) and point.position is not movable.normal:
                yield _NOT(kind=movable.kind, name=name, word=movable.normal)
        for name in equipment.key_switches:
            home = self._layout.sites[name].kind is SiteKind.RELEASE
            if state.slots[name].inserted is not home:
                yield _NOT(kind="key", name=name, word="in" if home else "out")

    # Ending

    def _failed(self, error: BaseException) -> None:
        self._error = self._error or error
        self._end()
        self._look()

    def _shut_down(self) -> None:
        self._clock.call(self._end)
        self._clock.wait(self._ended)
        if self._ready and self._doubtful:
            raise SetupError(_NOT_SURE.render(self._language)) from self._error
        if self._ready:
            self._must_be_sound()

    def _end(self) -> None:
        """Signals first, so that the trace shows them drop."""
        if self._ending:
            return
        self._ending = True
        if not self._built:
            self._let_go()
            return
        self._clock.scheduler.later(LONGEST_SHUTDOWN, partial(self._let_go, in_time=False))
        self._doubtful = bool(self.box.inputs.buses_in_trouble) and self._field.powered
        try:
            self.box.shut_down(self._rest_bench)
        except Exception as error:
            self._error = self._error or error
            self._let_go(in_time=False)

    def _rest_bench(self) -> None:
        self._outputs.rest()
        unfinished = set(self._bench_buses)

        def finished(name: str) -> None:
            unfinished.discard(name)
            if not unfinished:
                self._let_go()

        for name, bus in self._bench_buses.items():
            bus.finish(partial(finished, name))
        finished("")

    def _let_go(self, in_time: bool = True) -> None:
        if self._ended.is_set():
            return
        self._doubtful |= not in_time
        try:
            if self._built:
                self._outputs.rest()
                self.box.close()
            for bus in (*(() if self._built else self._box_buses.values()), *self._bench_buses.values()):
                bus.close()
        finally:
            self._ended.set()
