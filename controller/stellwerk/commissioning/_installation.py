"""The layout as commissioning sees it: every input's history, the outputs, and a person to ask."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Protocol, TypeVar

from stellwerk.commissioning._corrections import Correction
from stellwerk.layout import Layout, Wire
from stellwerk.layout.wiring import Job, Terminal, pin_name, terminals
from stellwerk.runtime import Heartbeat, bus_news
from stellwerk.text import Message as M
from stellwerk_hardware.channels import Bus, BusStatus, Chatter, Display, Meddled
from stellwerk_hardware.scheduling import Scheduler

R = TypeVar("R")
Pin = tuple[str, int]
SETTLE = 0.5

_READS = M("{bus} {pin}: {level}  ({label})", "{bus} {pin}: {level}  ({label})")
_LEVELS = {True: M("high", "high"), False: M("low", "low"), None: M("unknown", "unbekannt")}


class Skip(Exception):
    """The installer passes over this element."""


class Installer(Protocol):
    def tell(self, message: M) -> None:
        """From any thread."""

    def choose(self, question: M, choices: Sequence[M]) -> int:
        """With no choices, it waits until something has been done. Raises Skip."""


class Runner(Protocol):
    """How the questions, which block, reach the scheduler's thread."""

    def call(self, function: Callable[[], R]) -> R: ...

    def wait(self, seconds: float) -> None: ...


class Installation:
    """Make it before the scheduler runs."""

    def __init__(
        self, layout: Layout, buses: Mapping[str, Bus], scheduler: Scheduler, runner: Runner, installer: Installer
    ) -> None:
        self.layout, self.buses, self.runner, self.installer = layout, buses, runner, installer
        self.inputs = {
            (it.wire.bus, it.number): it for it in terminals(layout) if it.sense and it.job is not Job.INTERRUPT
        }
        self.active: dict[Pin, bool | None] = dict.fromkeys(self.inputs)
        self.history: list[dict[Pin, bool | None]] = []  # since it was last cleared
        self.troubles = set(buses)
        self.watching = False
        self.corrections: list[Correction] = []
        signals, switches = layout.signals.values(), [*layout.lamps.values()]
        self.signals = {it.name: buses[it.drive.bus].display(it.drive.spec, it.rest) for it in signals if it.drive}
        self.drives = {it.name: buses[it.drive.bus].drive(it.drive.spec) for it in layout.movables.values() if it.drive}
        wires = [*(it.wire for it in switches), *(it.magnet for it in layout.sites.values()), layout.heartbeat]
        self.switches = {id(wire): buses[wire.bus].display(wire.spec, "off") for wire in wires if wire}
        # By wire: what really is stop or off, as far as that is known.
        self.resting: dict[int, tuple[Display, str]] = {key: (it, "off") for key, it in self.switches.items()}
        self.resting |= {id(it.drive): (self.signals[it.name], it.rest) for it in signals if it.drive}
        self._heartbeat = layout.heartbeat and Heartbeat(self.switches[id(layout.heartbeat)], scheduler)
        for pin, terminal in self.inputs.items():
            assert terminal.sense
            buses[pin[0]].input(terminal.sense).watch(partial(self._changed, pin, terminal))

    def start(self) -> None:
        for name, bus in self.buses.items():
            bus.start(partial(self._heard, name))
        if self._heartbeat:
            self._heartbeat.beat()

    def finish(self, done: Callable[[], None]) -> None:
        for display, picture in self.resting.values():
            display.show(picture, urgent=True)
        unfinished = set(self.buses)

        def finished(name: str) -> None:
            unfinished.discard(name)
            if not unfinished:
                done()

        for name, bus in self.buses.items():
            bus.finish(partial(finished, name))

    def close(self) -> None:
        if self._heartbeat:
            self._heartbeat.stop()
        for bus in self.buses.values():
            bus.close()

    def read(self, wait: float = SETTLE) -> dict[Pin, bool | None]:
        self.runner.wait(wait)
        return self.runner.call(lambda: dict(self.active))

    def wrong(self, element: str, key: str, wire: Wire[Any], reason: M) -> Correction:
        """Note a finding. The caller mends the phrase, if that can be done."""
        self.installer.tell(reason)
        found = next((it for it in self.corrections if it.wire is wire), None)
        if found is None:
            self.corrections.append(found := Correction(element, key, wire))
        found.reasons.append(reason)
        return found

    def _changed(self, pin: Pin, terminal: Terminal, active: bool | None) -> None:
        self.active[pin] = active
        if self.watching:
            assert terminal.sense
            level = _LEVELS[None if active is None else active == terminal.sense.active_high]
            self.installer.tell(_READS(bus=pin[0], pin=pin_name(self.layout, *pin), level=level, label=terminal.label))
        elif len(self.history) < 1000:
            self.history.append(dict(self.active))

    def _heard(self, bus: str, news: BusStatus | Chatter | Meddled) -> None:
        if isinstance(news, BusStatus):
            (self.troubles.add if news.trouble else self.troubles.discard)(bus)
            if trouble := bus_news.trouble(bus, news):
                self.installer.tell(trouble)
        elif isinstance(news, Chatter) and (fault := bus_news.chatter(self.layout, bus, news).fault):
            self.installer.tell(fault)
