"""Single pins, on gpiozero's pin layer. Its devices would let go of their pins whenever they are collected."""

from collections.abc import Callable
from functools import partial
from typing import Any

from stellwerk_hardware.channels import Chatter, DebouncedInput, Sense
from stellwerk_hardware.scheduling import Scheduler


class OutputPin:
    def __init__(self, pin: Any, inverted: bool, on: bool = False) -> None:
        self._pin = pin
        self._inverted = inverted
        pin.output_with_state(on != inverted)

    def set(self, on: bool) -> None:
        self._pin.state = on != self._inverted


class InputPin(DebouncedInput):
    """Debounced by us, not by the back end: some back ends drop an edge that comes soon after another."""

    def __init__(self, pin: Any, spec: Sense, scheduler: Scheduler, tell: Callable[[Chatter], None]) -> None:
        super().__init__(spec, scheduler, lambda: bool(pin.state), tell)
        self._pin = pin
        self._scheduler = scheduler
        pin.input_with_pull("floating" if spec.pull == "none" else spec.pull)

    def start(self) -> None:
        self._pin.bounce = None
        self._pin.edges = "both"
        self._pin.when_changed = self._edge
        self.changed(bool(self._pin.state))

    def close(self) -> None:
        super().close()
        self._pin.when_changed = None

    def _edge(self, _ticks: float, level: int) -> None:
        """On the back end's thread."""
        if not self._breaker.swallows():
            self._scheduler.post(partial(self.changed, bool(level)))
