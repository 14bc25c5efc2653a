"""A stretch of a replay as a case file.

A case starts fresh and has a simulated field. So the cut begins at the last moment at which nothing was set or moving,
builds up the state of that moment, and then has the simulation do what the real field did.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

from stellwerk.books import UNCLEAR
from stellwerk.interlocking.elements import MINUTE
from stellwerk.interlocking.model import State
from stellwerk.interlocking.model import events as ev
from stellwerk.language import SimulatedBox
from stellwerk.layout import Kind, Sees, SignalKind, SiteKind
from stellwerk.line_block import BELL, report_from
from stellwerk.replay._replay import Replay, Replayed
from stellwerk.table import Table
from stellwerk.text import quoted

_LOOK_AGAIN = 0.1


def cut(replay: Replay, start: float, stop: float) -> tuple[list[str], list[str]]:
    """The lines of the case, and those of them that fail: a real field can do what the simulation cannot."""
    state, began, steps = replay.kernel.state.copy(), 0.0, list[Replayed]()
    timetable = ""
    for step in replay.steps():
        if step.entry.seconds > stop:
            break
        steps.append(step)
        timetable = step.event.text if isinstance(step.event, ev.Timetable) else timetable
        now = replay.kernel.state
        if step.entry.seconds < start and not (now.runs or now.timers - {MINUTE} or now.troubles or now.register.book):
            state, began, steps = now.copy(), step.entry.seconds, []
    writer = _Writer(replace(replay.kernel.table, timetable=timetable), state)
    writer.follow(steps, began)
    return writer.lines, writer.failing


class _Writer:
    """Every line is tried on a simulated box as it is written."""

    def __init__(self, table: Table, state: State) -> None:
        self._layout = table.layout
        self._bench = SimulatedBox(table)
        self._moving: set[str] = set()
        self._faulty: set[str] = set()
        self._occupied: set[str] = set()
        self._heard = {name: end.heard for name, end in state.ends.items()}
        self._origin = 0.0  # the recording's time at which the simulation began
        self.lines: list[str] = []
        self.failing: list[str] = []
        self._add(*self._build_up(state))
        for name, section in state.sections.items():
            if section.seen is not ev.Reading.CLEAR:
                self._section(name, section.seen)
            elif section.reading is not ev.Reading.CLEAR:
                self._add(f"confirm occupied {name}")

    def _add(self, *lines: str) -> None:
        for line in lines:
            self.lines.append(line)
            if not (reply := self._bench.execute(line)).ok:
                self.failing.append(f"{line}: {reply.reason}")

    def _build_up(self, state: State) -> Iterator[str]:
        layout = self._layout
        yield from (f"key issue {name} {key.holder}" for name, key in state.keys.items() if key.holder)
        yield from (f"key lost {name}" for name, key in state.keys.items() if key.lost)
        off_normal = {
            name: it.position for name, it in state.points.items() if it.position is layout.movables[name].normal.other
        }
        for name, site in layout.sites.items():
            slot = state.slots[name]
            if site.kind is SiteKind.AREA:
                yield from [f"hand-over {name}"] * slot.released
            elif site.kind is SiteKind.RELEASE:
                yield from [f"key release {name}"] * slot.released + [f"key remove {name}"] * (slot.inserted is False)
            elif slot.inserted:
                yield f"key insert {name} {slot.key or ''}".rstrip()
            for point in site.points if slot.inserted or slot.released else ():
                if point in off_normal:
                    yield from (f"throw {point} {off_normal.pop(point)}", f"wait {layout.settings.throw_time:g}s")
        yield from (f"{layout.movables[name].kind} {name} {position}" for name, position in off_normal.items())
        yield from [f"wait {layout.settings.throw_time:g}s"] * bool(off_normal)
        yield from (
            f"fault {layout.movables[name].kind} {name} trailed" for name, it in state.points.items() if it.trailed
        )
        yield from (f"block {kind} {name}" for kind, name in sorted(state.barred))
        yield from (
            f"reminder add {kind} {name} {it.text}" for (kind, name), all_ in state.reminders.items() for it in all_
        )
        yield from (f"stop {name}" for name in sorted(state.stopped))
        signals = self._bench.box.layout.signals
        for name in sorted(state.orders):
            yield f"permit {'passing' if signals[name].kind is SignalKind.COVERING else 'shunting'} {name}"
        yield from ["emergency-stop"] * state.emergency

    def follow(self, steps: Sequence[Replayed], began: float) -> None:
        self._origin = began - self._bench.clock.now()
        stuck = _throws_that_failed(steps)
        for index, step in enumerate(steps):
            throws = [effect.name for effect in step.outcome.effects if isinstance(effect, ev.Throw)]
            shows = [effect for effect in step.outcome.effects if isinstance(effect, ev.Show)]
            if shows or throws or not isinstance(step.event, ev.TimeUp | ev.ThrowSent | ev.Told):
                self._wait_until(step.entry.seconds)
            for name in throws:
                self._fault(name, "stuck" if (index, name) in stuck else None)
            self._moving.update(mate for name in throws for mate in self._layout.motors[name])
            self._act(step)
            for show in shows:
                self._expect(f"expect signal {show.signal} {show.aspect}")

    def _wait_until(self, seconds: float) -> None:
        if (gap := seconds - self._origin - self._bench.clock.now()) >= 0.002:
            self._wait(round(gap, 3))

    def _wait(self, seconds: float) -> None:
        self._bench.clock.advance(seconds)
        if self.lines and self.lines[-1].startswith("wait "):
            seconds += float(self.lines.pop()[5:-1])
        self.lines.append(f"wait {seconds:.3f}".rstrip("0").rstrip(".") + "s")

    def _expect(self, line: str) -> None:
        """A simulated point takes `throw_time`, where the real one may have been quicker. All that follows moves on."""
        waited = 0.0
        while not self._bench.execute(line).ok and waited < self._layout.settings.throw_timeout:
            self._wait(_LOOK_AGAIN)
            waited += _LOOK_AGAIN
        self._origin -= waited
        self._add(line)

    def _act(self, step: Replayed) -> None:
        match step.event:
            case ev.SectionRead(name, reading):
                self._section(name, reading)
            case ev.PointRead(name, None) if name not in self._moving:
                self._fault(name, "lost" if any(isinstance(it, ev.Notice) for it in step.outcome.effects) else None)
            case ev.PointRead(name, position) if position:
                self._moving.discard(name)
                self._fault(name, None)
                if (Kind.FAULT, "") in step.outcome.touched:  # it has gone over by itself
                    self._add(f"fault {self._layout.movables[name].kind} {name} trailed")
            case ev.PointForced(name):
                self._add(f"fault {self._layout.movables[name].kind} {name} trailed")
            case ev.KeyRead(site, inserted) if inserted is not None:
                if self._bench.box.kernel.state.slots[site].inserted is not inserted:
                    self._add(f"key {'insert' if inserted else 'remove'} {site}")
            case ev.Confirm(sections, clear) if any(map(self._is_trusted_in_simulation, sections)):
                for name in sections:
                    self._section(name, ev.Reading.CLEAR if clear else ev.Reading.OCCUPIED)
            case ev.Heard(end, report):
                said, opposite = report_from(json.loads(report)).said, self._layout.ends[end].opposite
                new = (it for it in said if it not in self._heard[end] and it.kind != BELL)
                self._add(*(f"tell {opposite} {entry.text}" for entry in new))
                self._heard[end] = said
            case _ if step.entry.command and step.outcome.refusal and step.outcome.refusal.rule == UNCLEAR:
                self._add(f"# not understood: {quoted(step.entry.command)}")  # `refused` needs a rule
            case _ if step.entry.command:
                self._add(f"refused {step.entry.command}" if step.outcome.refusal else step.entry.command)

    def _is_trusted_in_simulation(self, name: str) -> bool:
        section = self._layout.sections[name]
        return section.sees is Sees.ALL and not section.no_detector

    def _section(self, name: str, reading: ev.Reading) -> None:
        element = f"{Kind.SECTION} {name}"
        if self._layout.sections[name].no_detector:
            return
        if reading is not ev.Reading.UNKNOWN and (reading is ev.Reading.OCCUPIED) != (name in self._occupied):
            self._occupied ^= {name}
            self._add(f"{'occupy' if name in self._occupied else 'vacate'} {name}")
        self._switch_fault(element, "lost" if reading is ev.Reading.UNKNOWN else None)

    def _fault(self, name: str, fault: str | None) -> None:
        self._switch_fault(f"{self._layout.movables[name].kind} {name}", fault)

    def _switch_fault(self, element: str, fault: str | None) -> None:
        if bool(fault) != (element in self._faulty):
            self._faulty ^= {element}
            self._add(f"fault {element} {fault}" if fault else f"repair {element}")


def _throws_that_failed(steps: Sequence[Replayed]) -> set[tuple[int, str]]:
    """The steps at which a point was thrown that never arrived, or thrown back after that."""
    thrown_at: dict[str, int] = {}
    failed = set()
    for index, step in enumerate(steps):
        if isinstance(step.event, ev.TimeUp) and step.event.timer.purpose is ev.Purpose.THROW:
            name = step.event.timer.name
            failed |= {(thrown_at.get(name, index), name), (index, name)}
        thrown_at |= {effect.name: index for effect in step.outcome.effects if isinstance(effect, ev.Throw)}
    return failed
