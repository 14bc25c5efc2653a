"""Real keys and buttons. What bounces, sticks or comes in threes is sorted out here; the kernel gets clean events."""

from collections.abc import Callable, Mapping
from functools import partial

from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Site, SiteKind
from stellwerk.text import Message
from stellwerk_hardware.channels import Input, PositionSensor, Sensed
from stellwerk_hardware.scheduling import Countdown, Scheduler

KEY_STEADY = 0.3  # a key switch must rest this long before its position counts
THIRD_BUTTON = 0.15  # how long a desk waits for a third button before it acts on two
SECOND_BUTTON = 3.0  # the second must follow the first within this time
STUCK = 5.0

_STUCK = Message("{site}: button {button} is stuck, and is ignored", "{site}: Taste {button} hängt und wird übergangen")


class KeySwitch:
    """Any change makes the key's position unknown at once, which the kernel treats as turned."""

    def __init__(self, site: str, sensor: PositionSensor, scheduler: Scheduler, post: Callable[[Event], None]) -> None:
        self._site = site
        self._post = post
        self._steady = Countdown(scheduler)
        sensor.watch(self._changed)

    def _changed(self, sensed: Sensed) -> None:
        self._steady.cancel()
        self._post(ev.KeyRead(self._site, None))
        if sensed is not Sensed.NEITHER:
            self._steady.set(KEY_STEADY, partial(self._post, ev.KeyRead(self._site, sensed is Sensed.SIDE_1)))


class Buttons:
    """The buttons of one site. A press is all that goes down before all are up again, and gives one event at most."""

    def __init__(self, site: Site, inputs: Mapping[str, Input], scheduler: Scheduler, post: Callable[[Event], None]):
        self._site = site.name
        self._needed = 2 if site.kind is SiteKind.DESK else 1
        self._scheduler = scheduler
        self._post = post
        self._armed: set[str] = set()  # seen up, so that going down is someone's doing
        self._down: set[str] = set()
        self._press: list[str] = []
        self._began = 0.0
        self._over = False  # this press has had its event
        self._decide = Countdown(scheduler)
        self._stuck = {name: Countdown(scheduler) for name in inputs}
        self._reported: set[str] = set()
        for name, button in inputs.items():
            button.watch(partial(self._changed, name))

    def _changed(self, name: str, down: bool | None) -> None:
        self._stuck[name].cancel()
        if down:
            self._stuck[name].set(STUCK, partial(self._is_stuck, name))
            if name in self._armed:
                self._went_down(name)
        elif down is None:
            self._forget(name)
        else:
            self._armed.add(name)
            if name in self._reported:
                self._reported.remove(name)
                self._post(ev.FaultChanged(f"button {self._site} {name}", None))
            if name in self._down:
                self._send(*self._press)
                self._let_up(name)

    def _went_down(self, name: str) -> None:
        now = self._scheduler.now()
        if not self._down:
            self._press, self._began, self._over = [], now, False
        self._down.add(name)
        self._press.append(name)
        if now - self._began > SECOND_BUTTON:
            self._send(name)
        elif len(self._press) >= self._needed:
            self._decide.set(THIRD_BUTTON, lambda: self._send(*self._press))

    def _send(self, *buttons: str) -> None:
        """A wrong number of buttons goes to the kernel too, which refuses it and so reports it."""
        self._decide.cancel()
        if not self._over:
            self._over = True
            self._post(ev.Press(self._site, buttons))

    def _is_stuck(self, name: str) -> None:
        self._forget(name)
        self._reported.add(name)
        self._post(ev.FaultChanged(f"button {self._site} {name}", _STUCK(site=self._site, button=name)))

    def _forget(self, name: str) -> None:
        self._armed.discard(name)
        if name in self._down:
            self._over = True
            self._let_up(name)

    def _let_up(self, name: str) -> None:
        self._down.remove(name)
        self._decide.cancel()
