"""A servo on one pin."""

from collections.abc import Callable
from typing import Any

from stellwerk_hardware.channels import Servo, Side, Unqueued
from stellwerk_hardware.scheduling import Countdown, Scheduler

_SERVO_HERTZ = 50
SERVO_HOLD = 0.5  # pulses go on this long after the last step, then stop so that the servo does not hum


class ServoDrive(Unqueued):
    """No pulses until the first move. That one, and an urgent one, go at the servo's own speed."""

    def __init__(self, pin: Any, spec: Servo, scheduler: Scheduler) -> None:
        self._pin = pin
        self._spec = spec
        self._alarm = Countdown(scheduler)
        self._width: float | None = None
        self.moving = False
        pin.output_with_state(False)

    def move(self, side: Side, started: Callable[[], None], *, urgent: bool = False) -> None:
        self._go(self._spec.microseconds[side], at_once=urgent)
        started()

    def hold(self, microseconds: int) -> None:
        self._go(microseconds, at_once=True)

    def _go(self, goal: int, at_once: bool) -> None:
        if self._width is None or at_once:
            self._width = goal
        self.moving = True
        self._pin.frequency = _SERVO_HERTZ
        self._step(goal)

    def rest(self) -> None:
        self._alarm.cancel()
        self.moving = False
        self._pin.frequency = None

    def _step(self, goal: int) -> None:
        assert self._width is not None
        first, second = self._spec.microseconds
        stride = abs(second - first) / max(1, self._spec.travel * _SERVO_HERTZ)
        self._width = min(max(goal, self._width - stride), self._width + stride)
        self._pin.state = self._width * _SERVO_HERTZ / 1e6
        if self._width == goal:
            self._alarm.set(SERVO_HOLD, self.rest)
        else:
            self._alarm.set(1 / _SERVO_HERTZ, lambda: self._step(goal))
