"""Signs that the event loop itself still turns, for watchers outside the process."""

import contextlib
import os
import socket

from stellwerk_hardware.channels import Display
from stellwerk_hardware.scheduling import Countdown, Scheduler

HALF_BEAT = 0.1


class Heartbeat:
    """A pin that toggles. Whatever watches it must need edges: a dead box may leave it at either level."""

    def __init__(self, pin: Display, scheduler: Scheduler) -> None:
        self._pin = pin
        self._alarm = Countdown(scheduler)

    def beat(self, on: bool = True) -> None:
        self._pin.show("on" if on else "off", urgent=True)
        self._alarm.set(HALF_BEAT, lambda: self.beat(not on))

    def stop(self) -> None:
        self._alarm.cancel()
        self._pin.show("off", urgent=True)


class Systemd:
    """The notification protocol of sd_notify(3). It does nothing unless systemd has named a socket."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._address = os.environ.get("NOTIFY_SOCKET", "")
        microseconds = os.environ.get("WATCHDOG_USEC", "")
        self._interval = int(microseconds) / 4e6 if microseconds.isdigit() else 0

    def start(self) -> None:
        self.say("READY=1")
        if self._address and self._interval:
            self._ping()

    def say(self, message: str) -> None:
        if self._address.startswith(("/", "@")):
            address = "\0" + self._address[1:] if self._address[0] == "@" else self._address
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender, contextlib.suppress(OSError):
                sender.setblocking(False)
                sender.sendto(message.encode(), address)

    def _ping(self) -> None:
        self.say("WATCHDOG=1")
        self._scheduler.later(self._interval, self._ping)
