"""A probe on each of the box's channels. Every level is a word, or None while it is not known."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from stellwerk.layout import BOARDS, Aspect, Layout, Signal, SignalKind
from stellwerk.runtime import Channels
from stellwerk_hardware.channels import Blinker, Display, Drive, Input, PositionSensor, Sensed, Side
from stellwerk_hardware.scheduling import Scheduler

OnLevel = Callable[[str | None], None]
NEITHER = "neither"
KEY_SIDES = ("out", "in")
TRUE_FALSE = {
    "detector": ("occupied", "clear"),
    "proof": ("stop", "proceed"),
    "button": ("pressed", "up"),
    "power": ("on", "off"),
}


class Probe(NamedTuple):
    owner: str  # box or bench
    kind: str
    name: str


class Probes:
    def __init__(self, scheduler: Scheduler, recording: bool) -> None:
        self._scheduler = scheduler
        self._began = scheduler.now()
        self._recording = recording
        self.words: dict[Probe, Sequence[str]] = {}  # those that get a line in the trace
        self.levels: dict[Probe, str | None] = {}
        self.history: list[tuple[float, Probe, str | None]] = []
        self.queued: set[str] = set()  # drives with a move that has not left its bus's queue
        self.listeners: list[Callable[[Probe], None]] = []

    @property
    def elapsed(self) -> float:
        return self._scheduler.now() - self._began

    def add(self, probe: Probe, words: Sequence[str], first: str | None = None) -> OnLevel:
        self.words[probe] = words
        self._note(probe, first)
        return partial(self._note, probe)

    def _note(self, probe: Probe, level: str | None) -> None:
        if self._recording and self.levels.get(probe) != level:
            self.history.append((self.elapsed, probe, level))
        self.levels[probe] = level
        for listener in self.listeners:
            listener(probe)


def aspects_of(signal: Signal) -> Sequence[str]:
    if signal.kind is SignalKind.DISTANT:
        return Aspect.VR0, Aspect.VR1, Aspect.VR2, Aspect.DARK
    if signal.kind is SignalKind.MAIN:
        return Aspect.HP0, Aspect.HP1, Aspect.HP2, Aspect.ZS1, *[Aspect.SH1] * signal.shunts
    return () if signal.kind in BOARDS else (Aspect.HP0, Aspect.SH1 if signal.shunts else Aspect.KENNLICHT)


def probed(channels: Channels, layout: Layout, probes: Probes) -> Channels:
    def switch(kind: str, name: str, real: Input, first: str | None = None) -> Input:
        true, false = TRUE_FALSE[kind]
        return _Watched(real, probes.add(Probe("box", kind, name), (true,), first), {True: true, False: false})

    def sensor(kind: str, name: str, real: PositionSensor, sides: Sequence[str]) -> PositionSensor:
        words = {Sensed.SIDE_0: sides[0], Sensed.SIDE_1: sides[1], Sensed.NEITHER: NEITHER}
        return _Watched(real, probes.add(Probe("box", kind, name), sides, NEITHER), words)

    def display(kind: str, name: str, real: Display, words: Sequence[str] = ("on",), first: str = "off") -> Display:
        if isinstance(real, Blinker) and kind == "lamp":
            return _Blinking(real, probes.add(Probe("box", kind, name), (*words, "blinking"), first))
        return _Shown(real, probes.add(Probe("box", kind, name), words, first))

    def drive(name: str, real: Drive) -> Drive:
        movable = layout.movables[name]
        note = probes.add(Probe("box", "drive", name), movable.sides, movable.normal)
        return _Driven(real, note, movable.sides, name, probes.queued)

    signals, movables = layout.signals, layout.movables
    at_start = "stop" if channels.simulation else None  # a simulated signal reports only when it is worked
    return replace(
        channels,
        displays={
            name: display("signal", name, it, aspects_of(signals[name]), signals[name].rest)
            for name, it in channels.displays.items()
        },
        drives={name: drive(name, it) for name, it in channels.drives.items()},
        feedback={name: sensor("feedback", name, it, movables[name].sides) for name, it in channels.feedback.items()},
        detectors={name: switch("detector", name, it) for name, it in channels.detectors.items()},
        stop_proofs={name: switch("proof", name, it, at_start) for name, it in channels.stop_proofs.items()},
        key_switches={name: sensor("key", name, it, KEY_SIDES) for name, it in channels.key_switches.items()},
        buttons={
            site: {label: switch("button", f"{site}_{label}", it) for label, it in buttons.items()}
            for site, buttons in channels.buttons.items()
        },
        magnets={name: display("magnet", name, it) for name, it in channels.magnets.items()},
        lamps={name: display("lamp", name, it) for name, it in channels.lamps.items()},
        track_power=channels.track_power and switch("power", "track", channels.track_power),
        heartbeat=channels.heartbeat and display("heartbeat", "box", channels.heartbeat),
    )


@dataclass(eq=False)
class _Watched:
    real: Input | PositionSensor
    note: OnLevel
    words: Mapping[Any, str]

    def watch(self, report: Callable[[Any], None]) -> None:
        def changed(value: object) -> None:
            if value is not Sensed.FORCED:
                self.note(self.words.get(value))
            report(value)

        self.real.watch(changed)


@dataclass
class _Shown:
    real: Display
    note: OnLevel

    def show(self, picture: str, *, urgent: bool) -> None:
        self.real.show(picture, urgent=urgent)
        self.note(picture)


class _Blinking(_Shown):
    def blink(self, picture: str) -> None:
        assert isinstance(self.real, Blinker)
        self.real.blink(picture)
        self.note("blinking")


@dataclass
class _Driven:
    real: Drive
    note: OnLevel
    sides: Sequence[str]
    name: str
    queued: set[str]

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        def leaves() -> None:
            self.queued.discard(self.name)
            self.note(self.sides[side])
            started()

        self.queued.add(self.name)
        self.real.move(side, leaves, urgent=urgent)

    def withdraw(self) -> None:
        self.queued.discard(self.name)
        self.real.withdraw()
