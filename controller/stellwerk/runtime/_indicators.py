"""Wired lamps, counters and stop sections, kept in step with the kernel."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.views import Light, depends_on, light_of
from stellwerk.layout import Kind
from stellwerk_hardware.channels import Blinker, CoilHeat, Display
from stellwerk_hardware.scheduling import Countdown, Scheduler

BLINK = 0.5
COUNTER_PULSE = 0.15
LONGEST_RINGING = 20.0
STROKE, STROKES_IN_A_GROUP, STROKE_GAP = 0.08, 3, 0.4


class Indicators:
    def __init__(
        self, kernel: Interlocking, outputs: Mapping[str, Display], scheduler: Scheduler, settled: Callable[[], bool]
    ) -> None:
        """`settled` says that no permission is waiting for the journal."""
        self._settled = settled
        self._held_back: dict[str, None] = {}
        self._kernel = kernel
        self._lamps = kernel.table.layout.lamps
        self._outputs = outputs
        self._scheduler = scheduler
        self._lit: set[str] = set()
        self._blinking: dict[str, None] = {}
        self._left: set[str] = set()  # blinking by themselves
        self._blink = Countdown(scheduler)
        self._stopped = False
        self._bells: dict[str, CoilHeat] = defaultdict(CoilHeat)
        self._ringing_until: dict[str, float] = defaultdict(float)
        self._showing: dict[tuple[Kind, str], list[str]] = defaultdict(list)
        for name in outputs:
            for element in dict.fromkeys(depends_on(kernel.table, self._lamps[name])):
                self._showing[element].append(name)

    def start(self) -> None:
        self.update(element for element in self._showing if element[0] not in (Kind.COUNTER, Kind.BELL))

    def update(self, touched: Iterable[tuple[Kind, str]]) -> None:
        for element in touched:
            for name in self._showing.get(element, ()):
                if element[0] is Kind.COUNTER:
                    self._switch(name, True)
                    self._scheduler.later(COUNTER_PULSE, partial(self._switch, name, False))
                elif element[0] is Kind.BELL:
                    self._ring(name, self._kernel.state.ends[element[1]].bell)
                else:
                    self._show(name, light_of(self._kernel, self._lamps[name]))

    def permit(self) -> None:
        """The journal has caught up a little."""
        waiting, self._held_back = self._held_back, {}
        for name in waiting:
            self._show(name, light_of(self._kernel, self._lamps[name]))

    def stop(self) -> None:
        """A lamp left lit would go on vouching for something."""
        self._stopped = True
        self._blink.cancel()
        for name in sorted(self._lit):
            self._outputs[name].show("off", urgent=True)

    def _show(self, name: str, light: Light) -> None:
        if light is Light.ON and self._lamps[name].shows == "go" and not self._settled():
            self._held_back[name] = None
        elif isinstance(output := self._outputs[name], Blinker) and (light is Light.BLINKING or name in self._left):
            self._leave_to(output, name, light)
        elif light is not Light.BLINKING:
            self._blinking.pop(name, None)
            self._switch(name, light is Light.ON)
        elif name not in self._blinking:
            self._blinking[name] = None
            if len(self._blinking) == 1:
                self._flash(True)

    def _leave_to(self, output: Blinker, name: str, light: Light) -> None:
        if light is not Light.BLINKING:
            self._left.remove(name)
            if light is Light.ON:
                self._lit.remove(name)  # so that it counts as a change
            self._switch(name, light is Light.ON)
        elif name not in self._left and not self._stopped:
            self._left.add(name)
            self._lit.add(name)
            output.blink("on")

    def _ring(self, name: str, groups: int) -> None:
        """After whatever is still ringing. A bell's coil gets hot too, and then strokes are left out."""
        now, heat = self._scheduler.now(), self._bells[name]
        beats = [group * (STROKES_IN_A_GROUP + 1) + it for group in range(groups) for it in range(STROKES_IN_A_GROUP)]
        start = max(now, self._ringing_until[name])
        for at in (start + beat * STROKE_GAP for beat in beats or [0]):
            if heat.free_at(STROKE) <= at < now + LONGEST_RINGING:
                heat.pulsed(at, STROKE)
                self._ringing_until[name] = at + 3 * STROKE_GAP
                self._scheduler.later(at - now, partial(self._switch, name, True))
                self._scheduler.later(at - now + STROKE, partial(self._switch, name, False))

    def _flash(self, on: bool) -> None:
        for name in self._blinking:
            self._switch(name, on)
        if self._blinking:
            self._blink.set(BLINK, partial(self._flash, not on))

    def _switch(self, name: str, on: bool) -> None:
        if on != (name in self._lit) and not self._stopped:
            (self._lit.add if on else self._lit.discard)(name)
            self._outputs[name].show("on" if on else "off", urgent=not on and self._lamps[name].shows == "go")
